"""The errors giati raises for causes its user can repair, and the checks of options that raise them."""

import math
import platform
import sys
from collections.abc import Sequence


class GiatiError(Exception):
    """Base of every error whose message is meant for the user: place, cause and remedy."""


class InputError(GiatiError, ValueError):
    """A file, value or option that cannot be used."""


class ModelError(GiatiError):
    """A model file that is missing, incomplete, damaged or of an unknown version."""


def _remedy_without_wheel(extra: str) -> str | None:
    """On the systems where the markers of setup.cfg leave an extra empty."""
    system = sys.platform, platform.machine()
    if extra == "wfst" and sys.platform == "win32":
        return "Pynini does not run on Windows itself. Install giati under WSL, with: pip install '.[wfst]'"
    if extra == "wfst" and system != ("linux", "x86_64"):
        return "pip has no build of Pynini for this system. Run: conda install -c conda-forge pynini"
    if extra == "neural" and system in (("darwin", "x86_64"), ("win32", "ARM64")):
        return "pip has no current PyTorch for this system. Train on another: the model then runs here without it."
    return None


def missing_extra(extra: str, purpose: str) -> GiatiError:
    """The error for an optional dependency that is not installed, with the way to get it on this system."""
    quote = '"' if sys.platform == "win32" else "'"
    remedy = _remedy_without_wheel(extra) or f"In giati's folder, run: pip install {quote}.[{extra}]{quote}"
    return GiatiError(f"{purpose} needs the '{extra}' extra. {remedy}")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} {value!r} is not known. Choose one of: {', '.join(choices)}.")


def check_number(name: str, value: object, least: float, most: float = math.inf, *, whole: bool = True) -> None:
    if isinstance(value, bool) or not isinstance(value, int if whole else int | float) or not least <= value <= most:  # type: ignore[operator]
        span = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
        raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r}.")
