r"""Reads and writes the escapes that stand for one 16-bit unit of UTF-16, such as \u00e9.

An emoji takes two units, which are called *surrogates*. A text that was cut between them has a lone one. No encoding
can hold that, so it must be written as an escape again.
"""

import re

# The characters that are only safe as escapes: lone surrogates, control characters other than a tab and a line feed,
# and the two further ones that XML forbids.
_NEEDS_ESCAPE = re.compile("[\ud800-\udfff\0-\x08\x0b-\x1f\ufffe\uffff]")
# The escape of one unit. Group 1 is its number.
_ESCAPE = re.compile(r"\\[uU]([0-9A-Fa-f]{4})")


def join_surrogates(text: str) -> str:
    """Return a text with each pair of surrogates as one character. A lone one stays as it is."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def escape_unwritable(text: str, prefix: str = "\\u", *, like: str = "") -> str:
    """Escape the characters that a file cannot safely hold. An escape that the text `like` has is spelt as there."""
    if not _NEEDS_ESCAPE.search(text):
        return text
    spellings = {chr(int(escape[1], 16)): escape[0] for escape in _ESCAPE.finditer(like)}
    return _NEEDS_ESCAPE.sub(lambda match: spellings.get(match[0], f"{prefix}{ord(match[0]):04X}"), text)
