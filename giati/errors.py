"""The errors that giati raises for causes which its user can repair, and the checks of options that raise them."""

import math
import platform
import sys
from collections.abc import Sequence


class GiatiError(Exception):
    """The base of every error whose message is meant for the user. The message gives the place, cause and remedy.

    It is raised itself when the trouble lies outside the input: an output cannot be written, an optional dependency
    is missing, or a cluster has stopped. The command line prints the message and exits with status 2.

    Example:
        >>> issubclass(giati.InputError, giati.GiatiError) and issubclass(giati.ModelError, giati.GiatiError)
        True
    """


class InputError(GiatiError, ValueError):
    """A file, value or option cannot be used. It is also a `ValueError`.

    Example:
        >>> giati.train([("la casa", "the house")], threads=0)
        Traceback (most recent call last):
        giati.errors.InputError: threads must be a whole number from 1 to 1024, not 0
    """


class ModelError(GiatiError):
    """A model file is missing, incomplete, damaged or of an unknown version.

    Example:
        >>> giati.load("missing.giati")
        Traceback (most recent call last):
        giati.errors.ModelError: missing.giati: cannot read the model: No such file or directory
    """


def _remedy_without_wheel(extra: str) -> str | None:
    """Return advice for a system on which pip cannot install an extra, or None on a system where it can.

    These are the systems on which the markers in setup.cfg leave that extra empty.
    """
    system = (sys.platform, platform.machine())
    if extra == "wfst" and sys.platform == "win32":
        return "Pynini does not run on Windows itself. Install giati under WSL, with: pip install '.[wfst]'"
    if extra == "wfst" and system != ("linux", "x86_64"):
        return "pip has no build of Pynini for this system. Run: conda install -c conda-forge pynini"
    if extra == "neural" and system in (("darwin", "x86_64"), ("win32", "ARM64")):
        return "pip has no current PyTorch for this system. Train on another: the model then runs here without it."
    return None


def missing_extra(extra: str, purpose: str) -> GiatiError:
    """Return the error for an optional dependency that is not installed, with the way to get it on this system.

    `extra` is its group in setup.cfg, such as "serve". `purpose` names what needs it, and begins the message.
    """
    quote = '"' if sys.platform == "win32" else "'"
    remedy = _remedy_without_wheel(extra) or f"In giati's folder, run: pip install {quote}.[{extra}]{quote}"
    return GiatiError(f"{purpose} needs the '{extra}' extra. {remedy}")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Raise InputError unless the option called `name` has one of the `choices` as its value."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} {value!r} is not known. Choose one of: {', '.join(choices)}.")


def check_number(name: str, value: object, least: float, most: float = math.inf, *, whole: bool = True) -> None:
    """Raise InputError unless the option called `name` is a number from `least` to `most`, and an int if `whole`."""
    # To Python, True and False are ints.
    if isinstance(value, int | float) and not isinstance(value, bool):
        has_right_type = isinstance(value, int) or not whole
        if has_right_type and least <= value <= most:
            return
    kind = "whole number" if whole else "number"
    limits = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
    raise InputError(f"{name} must be a {kind} {limits}, not {value!r}.")
