"""Reading an amount of memory or disk as people write it, for options such as `--memory 4G`."""

import re

from ..errors import InputError

_SIZE = re.compile(
    r"""
    (?P<number> \d{1,15} (?: \.\d+ )? )     # 500 or 1.5
    [ ]?
    (?: (?P<prefix> [KMGT] ) i? )?          # M or Mi
    B?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_BYTES_BY_PREFIX = {"": 1, "K": 1024, "M": 1024**2, "G": 1024**3, "T": 1024**4}


def parse_size(size: int | str, name: str) -> int:
    """Return a size in bytes, from a number of them or from text such as "500M" or "1.5GB", in powers of 1024.

    Anything else, and zero, raises an InputError that calls the option `name`.
    """
    match = _SIZE.fullmatch(str(size).strip())
    if not match or float(match["number"]) == 0:
        raise InputError(f"{name} needs a size such as 500M or 4G, not {size!r}.")
    prefix = (match["prefix"] or "").upper()
    return int(float(match["number"]) * _BYTES_BY_PREFIX[prefix])
