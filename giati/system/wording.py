"""Wording that many messages share."""


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 pair" or "1,200 pairs". The noun's plural must be made by adding an s."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"
