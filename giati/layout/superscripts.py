"""Keeps a power, an index or the mark of a footnote with what it is attached to.

Here a *superscript* is any pair of tags that holds only digits or signs and touches what is before it. Treated as
other tags are, its digits would run into the word before them. There are three cases:

    H<sub>2</sub>O          After a symbol of a few letters, the whole is one name, which is copied.
    evidence<sup>3</sup>    After a word, it becomes the end tag of a pair round that word, and so follows the word.
    It is so.<sup>3</sup>   After punctuation, it is taken for a footnote, and the line is cut there as between
                            sentences. That keeps it in its place, also after a comma.

A *place* is the range of the text that will be hidden from the search as one tag or name. Its `raw` is how the
document's file spells it, or None if it was found in the text itself.
"""

import re
from collections.abc import Callable

import regex

from .places import Place
from .spans import Kind

# What a superscript holds.
_CONTENT = re.compile(r"[\d+−*†‡,\[\]-]{1,8}")
# What it is attached to: a word, which is group 1, or punctuation.
_BASE = re.compile(r"(\w+)$|[.,;:!?]$")
# How many characters before a superscript are searched for its base.
_MAX_BASE_LENGTH = 40
# A base of at most so many characters is a symbol, and not a word.
_MAX_SYMBOL_LENGTH = 3
# The rest of a symbol after a superscript: the O of H<sub>2</sub>O.
_REST_OF_SYMBOL = regex.compile(r"[A-Za-z0-9]{0,4}")


def attach_superscripts(text: str, places: list[Place], escape: Callable[[str], str]) -> list[Place]:
    """Return the places with the two tags of each superscript replaced as the module describes.

    `escape` spells text as the document's format does, for text that becomes a part of the document's markup.
    """
    result: list[Place] = []
    for place in places:
        base = None
        if place.kind is Kind.CLOSE and result and result[-1].kind is Kind.OPEN:
            # The base may not reach into the place before the start tag.
            previous_end = result[-2].end if len(result) > 1 else 0
            base = _find_base(text, result[-1], place, previous_end)
        if base:
            opener = result.pop()
            result += _places_of_superscript(text, base, opener, place, escape)
        else:
            result.append(place)
    return result


def _find_base(text: str, opener: Place, closer: Place, earliest: int) -> re.Match | None:
    """Find what a pair of tags is attached to, from `earliest` on. Return None if the pair is no superscript."""
    if not _CONTENT.fullmatch(text, opener.end, closer.start):
        return None
    return _BASE.search(text, max(earliest, opener.start - _MAX_BASE_LENGTH), opener.start)


def _places_of_superscript(
    text: str, base: re.Match, opener: Place, closer: Place, escape: Callable[[str], str]
) -> list[Place]:
    """Return the places that replace a superscript's two tags."""

    def cover(start: int, end: int, kind: Kind) -> Place:
        """Make a place that takes in both tags. If they are a document's, all of it is in that format's spelling."""
        if not closer.raw:  # The tags stand in the text itself, or the file spells them with nothing.
            return Place(start, end, kind, raw=closer.raw)
        head = escape(text[start : opener.start])
        content = escape(text[opener.end : closer.start])
        tail = escape(text[closer.end : end])
        return Place(start, end, kind, raw=f"{head}{opener.raw}{content}{closer.raw}{tail}")

    word = base[1]
    if not word:
        return [cover(opener.start, closer.end, Kind.BREAK)]
    if len(word) <= _MAX_SYMBOL_LENGTH:
        symbol_end = _REST_OF_SYMBOL.match(text, closer.end).end()
        return [cover(base.start(), symbol_end, Kind.LITERAL)]
    # The pair round the word needs a start tag, so it gets one that writes nothing.
    empty_start_tag = Place(base.start(), base.start(), Kind.OPEN, raw=None if closer.raw is None else "")
    return [empty_start_tag, cover(opener.start, closer.end, Kind.CLOSE)]
