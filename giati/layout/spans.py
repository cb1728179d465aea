"""Hiding what is not language behind one character of private use each."""

import enum
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from ..errors import InputError

# Span k of a line is hidden behind the character _FIRST + k, or _FIRST_BREAK + k if no sentence goes on across it.
_FIRST, _FIRST_BREAK, MAX_SPANS = 0x100000, 0x108000, 0x7F00
SPAN, BREAK = "\U00100000-\U00107fff", "\U00108000-\U0010fffd"
HIDDEN = re.compile(f"[{SPAN}{BREAK}]")


class Kind(enum.Enum):
    TEXT = enum.auto()  # words; a span of them is a glossary's term, which layout must not take apart
    PLACEHOLDER = enum.auto()  # a program fills it in, and it moves as a word does
    LITERAL = enum.auto()  # a path, an option, code
    OPEN = enum.auto()
    CLOSE = enum.auto()
    MARK = enum.auto()  # a document's layout: it stays at an edge if it is at one, and else is a placeholder
    BREAK = enum.auto()  # no sentence goes on across it
    WRAP = enum.auto()  # a line break that reads as a space, and is put back where there is room
    CUE = enum.auto()  # the gap between two subtitles, which must be put back
    # Pairs, which hold text.
    TAGS = enum.auto()
    QUOTES = enum.auto()
    BRACKETS = enum.auto()


class Span(NamedTuple):
    """A pair has `text` before what it holds, which is `inner`, and `closer` after it.

    One that `is_given` came from a document's parser, and its text is in that format's spelling.
    """

    kind: Kind
    text: str
    inner: str = ""
    closer: str = ""
    is_given: bool = False


class Spans(list[Span]):
    """What a line's hidden characters stand for. Spans of the kinds in `apart` are breaks too."""

    def __init__(self, apart: Collection[Kind] = ()) -> None:
        self._breaks = (Kind.BREAK, *apart)

    def hide(self, span: Span) -> str:
        if len(self) == MAX_SPANS:
            raise InputError(f"the line has over {MAX_SPANS:,} placeholders and marks. Put one sentence on each line.")
        self.append(span)
        return chr((_FIRST_BREAK if span.kind in self._breaks else _FIRST) + len(self) - 1)

    def of(self, character: str) -> Span:
        return self[(ord(character) - _FIRST) % (_FIRST_BREAK - _FIRST)]

    def written(self, text: str) -> str:
        """The text as it was before it was hidden."""

        def shown(match: re.Match) -> str:
            span = self.of(match[0])
            return self.written(span.text + span.inner + span.closer) if span.closer else span.text

        return HIDDEN.sub(shown, text)

    def outline(self, text: str, wanted: Callable[[str], bool] = bool) -> str:
        """The text with each `wanted` pair unfolded: its character stands before what it holds, and again after it."""

        def unfolded(match: re.Match) -> str:
            span = self.of(match[0])
            return (
                match[0] + self.outline(span.inner, wanted) + match[0] if span.closer and wanted(match[0]) else match[0]
            )

        return HIDDEN.sub(unfolded, text)


def is_hidden(character: str) -> bool:
    return character >= "\U00100000"


def is_break(character: str) -> bool:
    return character >= "\U00108000"
