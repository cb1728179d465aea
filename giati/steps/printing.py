"""Printing the values of the three steps, which may have millions of lines."""

from collections.abc import Iterable
from itertools import islice

_MAX_PRINTED_LINES = 40


def abridged_listing(title: str, lines: Iterable[str], count: int) -> str:
    """Return a title and the first few of `count` lines, and then say how many were left out."""
    first_lines = list(islice(lines, _MAX_PRINTED_LINES))
    listing = [title, *first_lines]
    if count > len(first_lines):
        listing.append(f"and {count - len(first_lines):,} more")
    return "\n".join(listing)
