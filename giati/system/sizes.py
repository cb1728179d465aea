"""Amounts of memory as people write them."""

import re

from ..errors import InputError


def parse_size(size: int | str, name: str) -> int:
    """Bytes, from a number of them or from text such as "500M" or "1.5GB" (powers of 1024)."""
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([KMGT])i?)?B?", str(size).strip(), re.IGNORECASE)
    if not match or not float(match[1]):
        raise InputError(f"{name} needs a size such as 500M or 4G, not {size!r}.")
    return int(float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper()))
