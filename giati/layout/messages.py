"""The form in which a document's parser hands text over to be translated.

A *message* is one unit of a document, such as a paragraph or an entry of a catalogue. It is a list of *pieces*, each
either text or markup, together with the way to spell a translation in the document's format.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from .pairs import tag_partners
from .reading_aids import without_reading_aids
from .spans import Kind

# A line break with all the blanks round it. The group makes `split` return it too.
_LINE_BREAK = re.compile(r"((?:(?<![ \t])[ \t]++)?\n[ \t\n]*)")
_LETTER = regex.compile(r"\p{L}")
# The kinds of piece that are left outside the text when they stand at an edge of it: the format's own marks, breaks
# that end a sentence, line breaks that read as a space, and the gaps between subtitles.
_LAYOUT_KINDS = (Kind.MARK, Kind.BREAK, Kind.WRAP, Kind.CUE)
# Unicode's object replacement character, which stands for a piece of markup in `Message.text`.
_MARKUP_CHARACTER = "\ufffc"


class Piece(NamedTuple):
    """A run of text, or one item of markup."""

    kind: Kind
    # How the file spells it.
    raw: str
    # For text, what it says once escapes are undone. For a tag, the name that pairs OPEN with CLOSE.
    text: str = ""


def flowing_pieces(raw: str, read: Callable[[str], str] = str) -> list[Piece]:
    """Cut text into pieces, for a format in which a line break is only a space. `read` undoes the format's escapes."""
    pieces = []
    for index, part in enumerate(_LINE_BREAK.split(raw)):
        is_line_break = index % 2 == 1
        if is_line_break:
            pieces.append(Piece(Kind.WRAP, part))
        elif part:
            pieces.append(Piece(Kind.TEXT, part, read(part)))
    return pieces


def single_spaced(text: str) -> str:
    """Return the text with each run of blanks as one space, which is how formats such as HTML show it."""
    return re.sub(r"[ \t]+", " ", text)


def has_words(pieces: Iterable[Piece]) -> bool:
    """Tell whether any piece of text holds a letter, so that there is something to translate."""
    return any(piece.kind is Kind.TEXT and _LETTER.search(piece.text) for piece in pieces)


def raw_text(pieces: Iterable[Piece]) -> str:
    """Return the pieces as the file spells them."""
    return "".join(piece.raw for piece in pieces)


def element_as_placeholder(first: Piece, rest: Iterator[Piece], name: str) -> Piece:
    """Return one placeholder for a whole element, whose content is not to be translated.

    `first` is its start tag. Pieces are taken from `rest` up to and including the end tag with this `name`.
    """
    element = [first]
    for piece in rest:
        element.append(piece)
        if piece.kind is Kind.CLOSE and piece.text == name:
            break
    return Piece(Kind.PLACEHOLDER, raw_text(element))


def peel_layout(pieces: Sequence[Piece]) -> tuple[str, list[Piece], str]:
    """Take the blanks, the layout and the tags round the whole off the two ends of a message.

    Return what was taken off the start, as the file spells it, then the remaining pieces, then what was taken off the
    end. A tag without a partner counts as layout.

    What is taken off is copied round the translation as it is, so the search never has to place it.
    """
    closers = tag_partners([(piece.kind, piece.text) for piece in pieces])
    paired = {*closers, *closers.values()}
    pieces = list(pieces)
    for index, piece in enumerate(pieces):
        if piece.kind in (Kind.OPEN, Kind.CLOSE) and index not in paired:
            pieces[index] = Piece(Kind.BREAK, piece.raw)
    start = 0
    end = len(pieces)
    while start < end:
        if _is_layout(pieces[start]):
            start += 1
        elif _is_layout(pieces[end - 1]):
            end -= 1
        elif closers.get(start) == end - 1:
            start += 1
            end -= 1
        else:
            break
    return raw_text(pieces[:start]), pieces[start:end], raw_text(pieces[end:])


def _is_layout(piece: Piece) -> bool:
    return piece.kind in _LAYOUT_KINDS or (piece.kind is Kind.TEXT and not piece.text.strip())


def _without_reading_aids(piece: Piece) -> Piece:
    if piece.kind is not Kind.TEXT:
        return piece
    return Piece(Kind.TEXT, piece.raw, without_reading_aids(piece.text))


def _reading_of(piece: Piece) -> str:
    """Return what stands for a piece in `Message.text`. Markup takes one character: a blank if it reads as one."""
    if piece.kind is Kind.TEXT:
        return piece.text
    if piece.kind in (Kind.WRAP, Kind.CUE):
        return " "
    return _MARKUP_CHARACTER


class Message:
    """One unit of a document to be translated, with what is needed to write its translation back.

    Args:
        pieces: Its text and markup, in order.
        escape: Spells plain text as the format does.
        raw: The whole message as the file spells it. By default it is made from the pieces.
        accepts: Says whether the format can hold a finished translation. By default it can hold any but an empty one.
        placeholders: Finds what the format is sure is a placeholder, as when gettext flags an entry as c-format.

    Attributes:
        before, after: The layout at the two ends, which is copied round the translation.
        pieces: The pieces between them.
        text: Those pieces as one string, with one character for each piece of markup.
        previous: An earlier source of the same entry and its translation, if the file has them.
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
        self.raw = raw_text(pieces) if raw is None else raw
        self.escape = escape
        self.accepts = accepts
        self.placeholders = placeholders
        self.before, self.pieces, self.after = peel_layout(list(map(_without_reading_aids, pieces)))
        self.has_words = has_words(self.pieces)
        self.text = "".join(map(_reading_of, self.pieces))

    def __len__(self) -> int:
        return len(self.text)

    @property
    def _has_markup(self) -> bool:
        return any(piece.kind is not Kind.TEXT for piece in self.pieces)

    @property
    def is_plain(self) -> bool:
        """Whether it has words, no markup and none of the format's placeholders."""
        if self._has_markup or not self.has_words:
            return False
        return not (self.placeholders and self.placeholders.search(self.text))

    def spelling(self, translation: str) -> str | None:
        """Return a translation that has no markup as the file would hold it.

        Return None if the message has markup, which the translation would lose, or if the format refuses it.
        """
        text = self.before + self.escape(translation) + self.after
        if self._has_markup or not self.accepts(text):
            return None
        return text
