"""Reads and writes HTML, whole or a fragment.

`html_tokens.py` cuts it into tags and text, and `html_messages.py` groups those into the texts to translate. This
module makes units of them, and sees to what a page says of itself: its encoding and its direction.
"""

import html
import re

from ..layout.messages import Message
from ..layout.spans import Kind
from ..locales.tags import is_right_to_left
from .character_references import without_references
from .html_messages import messages_of
from .html_tokens import tokens_of
from .units import STORED, FileText, Skipped, Units, escaped, in_place

# Finds the encoding that a page's bytes declare, which is group 1.
DECLARED_ENCODING = re.compile(rb"""(?i)<meta\s[^>]*charset\s*=\s*["']?([\w.-]+)""")

# What shows that a text is a whole page.
_WHOLE_PAGE = re.compile(r"(?i)<html[\s>]")
# What may tell a browser a page's encoding.
_NAMES_AN_ENCODING = re.compile(r"(?i)charset|<\?xml")
# The start tag of a page, whose quoted values may hold angle brackets.
_PAGE_START_TAG = re.compile(r"""(?i)<html\b(?:"[^"]*"|'[^']*'|[^<>"']){0,2000}>""")
# An attribute that fixes the direction of writing. Group 1 is its quote.
_FIXED_DIRECTION = re.compile(r"""(?i)(?<=\s)dir\s*=\s*(["']?)(?:ltr|rtl)\1""")
# That attribute with any value, such as "auto".
_ANY_DIRECTION = re.compile(r"(?i)\sdir\s*=")
# The start tag of an option that has no value, at the end of a text.
_OPTION_WITHOUT_VALUE = re.compile(r"(?i)<option\b(?![^<>]*\svalue\b)[^<>]*>\Z")
# How many characters before a message are searched for that tag.
_MAX_OPTION_TAG_LENGTH = 500


def read(file: FileText) -> Units:
    """Yield the units of a page."""
    for start, message in messages_of(file.text):
        if _OPTION_WITHOUT_VALUE.search(file.text, max(start - _MAX_OPTION_TAG_LENGTH, 0), start):
            yield from _option_units(start, message)
        else:
            yield from in_place(start, message)


def _option_units(start: int, message: Message) -> Units:
    """Yield the unit of an option that has no value. A form sends such an option's text, so that becomes its value."""
    if any(piece.kind not in (Kind.TEXT, Kind.WRAP) for piece in message.pieces):
        yield Skipped(start, STORED)
        return
    value = html.escape(" ".join(without_references(message.raw).split()))
    closing_bracket = start - 1
    end = start + len(message.raw)
    yield from escaped(closing_bracket, end, message, lambda translation: f' value="{value}">{translation}')


def outline(file: FileText) -> list[tuple[int, str]]:
    """Return the tags of a page, whatever their order. A translation leaves out <wbr>, so that is not among them."""
    markup = [token for token in tokens_of(file.text) if token.kind is not Kind.TEXT and token.name != "wbr"]
    return sorted((token.kind.value, token.name) for token in markup)


def encode(text: str, codec: str, original: str) -> bytes:
    """Encode a translation as its original was, with a reference for each character that the encoding lacks.

    A whole page in ASCII that names no encoding stays in ASCII, since a browser may not take it for UTF-8.
    """
    is_ascii_page = codec == "utf-8" and original.isascii() and _WHOLE_PAGE.search(original)
    if is_ascii_page and not _NAMES_AN_ENCODING.search(original):
        codec = "ascii"
    return text.encode(codec, "xmlcharrefreplace")


def with_direction(file: FileText, translation: str) -> str:
    """Make a whole page state the direction of its new language, if that is not the one it had."""
    start_tag = _PAGE_START_TAG.search(translation)
    if not file.language or not start_tag:
        return translation
    direction = "rtl" if is_right_to_left(file.language) else "ltr"
    new_tag = _FIXED_DIRECTION.sub(rf"dir=\g<1>{direction}\g<1>", start_tag[0])
    if direction == "rtl" and not _ANY_DIRECTION.search(new_tag):
        new_tag = new_tag.removesuffix(">") + ' dir="rtl">'
    return translation[: start_tag.start()] + new_tag + translation[start_tag.end() :]
