"""A document's text as its parser hands it over: in pieces, with the way to spell a translation."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from .pairs import tag_partners
from .spans import Kind

_LINE_END = re.compile(r"((?:(?<![ \t])[ \t]++)?\n[ \t\n]*)")
_LETTER = regex.compile(r"\p{L}")
_LAYOUT = (Kind.MARK, Kind.BREAK, Kind.WRAP, Kind.CUE)
# The last of `unmet` when no translation could be trusted.
UNTRANSLATED = "no translation passed the check, so the source is left as it is"


class Piece(NamedTuple):
    """`raw` is how the file spells it. `text` is what text reads as, or the name that pairs OPEN with CLOSE."""

    kind: Kind
    raw: str
    text: str = ""


def flowing(raw: str, read: Callable[[str], str] = str) -> list[Piece]:
    """Text in which a line break is only a space. `read` undoes the format's escapes."""
    parts = enumerate(_LINE_END.split(raw))
    return [Piece(Kind.WRAP, part) if k % 2 else Piece(Kind.TEXT, part, read(part)) for k, part in parts if part]


def single_spaced(text: str) -> str:
    """For formats that show a run of blanks as one."""
    return re.sub(r"[ \t]+", " ", text)


def has_words(pieces: Iterable[Piece]) -> bool:
    return any(piece.kind is Kind.TEXT and _LETTER.search(piece.text) for piece in pieces)


def spelt(pieces: Iterable[Piece]) -> str:
    return "".join(piece.raw for piece in pieces)


def as_one(first: Piece, rest: Iterator[Piece], name: str) -> Piece:
    """A placeholder for `first` and all that follows, up to the end tag with this `name`."""
    taken = [first]
    for piece in rest:
        taken.append(piece)
        if piece.kind is Kind.CLOSE and piece.text == name:
            break
    return Piece(Kind.PLACEHOLDER, spelt(taken))


def peeled(pieces: Sequence[Piece]) -> tuple[str, list[Piece], str]:
    """What comes before the text, the text, and what follows it: blanks, layout and tags round the whole.

    A tag without a partner is layout.
    """
    partner = tag_partners([(piece.kind, piece.text) for piece in pieces])
    lone = {k for k, p in enumerate(pieces) if p.kind in (Kind.OPEN, Kind.CLOSE)} - {*partner, *partner.values()}
    pieces = [Piece(Kind.BREAK, piece.raw) if k in lone else piece for k, piece in enumerate(pieces)]
    blank = [piece.kind in _LAYOUT or (piece.kind is Kind.TEXT and not piece.text.strip()) for piece in pieces]
    start = 0
    end = len(pieces)
    while start < end:
        if blank[start]:
            start += 1
        elif blank[end - 1]:
            end -= 1
        elif partner.get(start) == end - 1:
            start, end = start + 1, end - 1
        else:
            break
    return spelt(pieces[:start]), list(pieces[start:end]), spelt(pieces[end:])


class Message:
    """A unit's text. `escape` spells text as the format does, and `accepts` may refuse a finished translation.

    `placeholders` finds those that the format is sure of in the text, as a flag of gettext makes it. `previous`
    is an earlier source of the same entry, with its translation.
    """

    previous: tuple[str, str] | None = None

    def __init__(
        self,
        pieces: Sequence[Piece],
        escape: Callable[[str], str] = str,
        *,
        raw: str | None = None,
        accepts: Callable[[str], bool] = bool,
        placeholders: re.Pattern[str] | regex.Pattern | None = None,
    ) -> None:
        self.raw = spelt(pieces) if raw is None else raw
        self.escape, self.accepts, self.placeholders = escape, accepts, placeholders
        self.before, self.pieces, self.after = peeled(pieces)
        self.has_words = has_words(self.pieces)
        # One character stands for each piece of markup: a blank for what reads as one.
        self.text = "".join(
            piece.text if piece.kind is Kind.TEXT else " " if piece.kind in (Kind.WRAP, Kind.CUE) else "\ufffc"
            for piece in self.pieces
        )

    def __len__(self) -> int:
        return len(self.text)

    @property
    def _is_text(self) -> bool:
        return all(piece.kind is Kind.TEXT for piece in self.pieces)

    @property
    def is_plain(self) -> bool:
        """Whether it is text, with no markup and none of the format's placeholders."""
        return self._is_text and self.has_words and not (self.placeholders and self.placeholders.search(self.text))

    def spelling(self, translation: str) -> str | None:
        """How the file would hold a translation that has no markup. None if the message has some, or refuses it."""
        text = self.before + self.escape(translation) + self.after
        return text if self._is_text and self.accepts(text) else None
