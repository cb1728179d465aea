"""Reads and writes HTML's character references, such as `&copy;` and `&#169;`, which other formats use too."""

import html
import re
from collections.abc import Callable

from ..layout.messages import single_spaced

# A decimal reference. Group 1 has its first eight digits, which reach past Unicode's last character already.
_DECIMAL_REFERENCE = re.compile(r"&#0*(\d{1,8})\d*")
# A reference by name or by number.
_REFERENCE = re.compile(r"&#?\w{1,32};")


def without_references(raw: str) -> str:
    """Return a text with each reference replaced by its character.

    Numbers are cut short first, since Python refuses to read one of thousands of digits.
    """
    return html.unescape(_DECIMAL_REFERENCE.sub(r"&#\1", raw))


def unescape(raw: str) -> str:
    """Return a text as a browser shows it: without references, and with one space for each run of blanks."""
    return without_references(single_spaced(raw))


def escape(text: str) -> str:
    """Spell a text so that HTML takes none of it for markup."""
    return html.escape(text, quote=False)


def with_references(escape_text: Callable[[str], str], raw: str) -> Callable[[str], str]:
    """Return a function that escapes a text, and spells each character beyond ASCII by its reference in `raw`."""
    spellings = {}
    for reference in _REFERENCE.findall(raw):
        character = html.unescape(reference)
        if len(character) == 1 and not character.isascii():
            spellings[ord(character)] = reference
    return lambda text: escape_text(text).translate(spellings)
