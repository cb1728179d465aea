"""Hides the parts of a line that are not language, each behind one private-use character.

Such a part is a *span*: a placeholder, a tag, a path, or a pair of quotes with all that it holds. Once the spans are
hidden, later steps can cut and search the line as a plain string, and cannot damage them.
"""

import enum
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from ..errors import InputError

# Span k of a line is hidden behind the character with this code plus k...
_FIRST_SPAN_CODE = 0x100000
# ...or with this code plus k if it is a *break*, which is a span that no sentence goes on across.
_FIRST_BREAK_CODE = 0x108000
# The most spans in a line, so that their characters fit in either range.
MAX_SPANS = 0x7F00

# For character classes in patterns: the characters that hide spans within a sentence.
SPAN = "\U00100000-\U00107fff"
# Likewise, those that hide breaks.
BREAK = "\U00108000-\U0010fffd"
# Matches one hidden span of either sort.
HIDDEN = re.compile(f"[{SPAN}{BREAK}]")


class Kind(enum.Enum):
    """What a span is, which decides how it may move in a translation."""

    TEXT = enum.auto()  # words; a span of them is a glossary's term, which layout must not take apart
    PLACEHOLDER = enum.auto()  # a program fills it in, and it moves as a word does
    LITERAL = enum.auto()  # a name that is copied as it is: a path, an option, code
    OPEN = enum.auto()  # a start tag
    CLOSE = enum.auto()  # an end tag
    MARK = enum.auto()  # a document's layout: it stays at an edge if it is at one, and else is a placeholder
    BREAK = enum.auto()  # no sentence goes on across it
    WRAP = enum.auto()  # a line break that reads as a space, and is put back where there is room
    CUE = enum.auto()  # the gap between two subtitles, which must be put back
    # The rest are *pairs*: an opener and a closer, with the text between them.
    TAGS = enum.auto()
    QUOTES = enum.auto()
    BRACKETS = enum.auto()


class Span(NamedTuple):
    """One hidden part of a line."""

    kind: Kind
    # The span as written. For a pair, this is only its opener.
    text: str
    # What a pair holds, with its own spans hidden.
    inner: str = ""
    # What ends a pair. It is empty for every other span.
    closer: str = ""
    # Whether a document's parser handed the span over. Its text is then in that format's spelling.
    from_document: bool = False


class Spans(list[Span]):
    """The spans of one line, in the order in which they were hidden.

    Spans of the `break_kinds` are hidden as breaks, as those of `Kind.BREAK` always are.
    """

    def __init__(self, break_kinds: Collection[Kind] = ()) -> None:
        self._break_kinds = (Kind.BREAK, *break_kinds)

    def hide(self, span: Span) -> str:
        """Store a span, and return the character that stands for it."""
        index = len(self)
        if index == MAX_SPANS:
            raise InputError(f"the line has over {MAX_SPANS:,} placeholders and marks. Put one sentence on each line.")
        self.append(span)
        first_code = _FIRST_BREAK_CODE if span.kind in self._break_kinds else _FIRST_SPAN_CODE
        return chr(first_code + index)

    def of(self, character: str) -> Span:
        """Return the span that a hidden character stands for."""
        # The remainder is the span's index whichever of the two ranges the character lies in.
        return self[(ord(character) - _FIRST_SPAN_CODE) % (_FIRST_BREAK_CODE - _FIRST_SPAN_CODE)]

    def unhide(self, text: str) -> str:
        """Return `text` with every hidden span written out as it was in the source."""

        def write_out(match: re.Match) -> str:
            span = self.of(match[0])
            if span.closer:
                return self.unhide(span.text + span.inner + span.closer)
            return span.text

        return HIDDEN.sub(write_out, text)

    def outline(self, text: str, should_unfold: Callable[[str], bool] = bool) -> str:
        """Return `text` with its pairs unfolded: a pair's character stands before what it holds, and again after it.

        `should_unfold` is asked about each pair's character. By default all pairs are unfolded.

        That lets the words inside a pair be read with those round it, while its two ends stay hidden.
        """

        def unfold(match: re.Match) -> str:
            character = match[0]
            span = self.of(character)
            if span.closer and should_unfold(character):
                return character + self.outline(span.inner, should_unfold) + character
            return character

        return HIDDEN.sub(unfold, text)


def is_hidden(character: str) -> bool:
    """Tell whether a character hides a span, which may be a break."""
    return character >= "\U00100000"


def is_break(character: str) -> bool:
    """Tell whether a character hides a span that no sentence goes on across."""
    return character >= "\U00108000"
