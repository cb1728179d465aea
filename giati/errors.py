"""The errors giati raises for causes its user can repair, and the checks of options that raise them."""

import math
from collections.abc import Sequence


class GiatiError(Exception):
    """Base of every error whose message is meant for the user: place, cause and remedy."""


class InputError(GiatiError, ValueError):
    """A file, value or option that cannot be used."""


class ModelError(GiatiError):
    """A model file that is missing, incomplete, damaged or of an unknown version."""


def missing_extra(extra: str, purpose: str) -> GiatiError:
    """The error for an optional dependency that is not installed."""
    return GiatiError(f"{purpose} needs the '{extra}' extra. In giati's folder, run: pip install '.[{extra}]'")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} {value!r} is not known. Choose one of: {', '.join(choices)}.")


def check_number(name: str, value: object, least: float, most: float = math.inf, *, whole: bool = True) -> None:
    if isinstance(value, bool) or not isinstance(value, int if whole else int | float) or not least <= value <= most:  # type: ignore[operator]
        span = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
        raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r}.")
