"""The errors giati raises for causes its user can repair."""


class GiatiError(Exception):
    """Base of every error whose message is meant for the user: place, cause and remedy."""


class InputError(GiatiError, ValueError):
    """A file, value or option that cannot be used."""


class ModelError(GiatiError):
    """A model file that is missing, incomplete, damaged or of an unknown version."""


def missing_extra(extra: str, purpose: str) -> GiatiError:
    """The error for an optional dependency that is not installed."""
    return GiatiError(f"{purpose} needs the '{extra}' extra. In giati's folder, run: pip install '.[{extra}]'")
