"""Text with inline markup: as the model reads it, with numbered tags, and as the file holds it."""

import bisect
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import regex

from ..text.pretokenizer import UNSPACED


class Kind(Enum):
    TEXT = auto()
    OPEN = auto()
    CLOSE = auto()
    CODE = auto()  # stands for words, as a variable or inline code does, and moves with them
    MARK = auto()  # layout, which stays at an edge if it is at one
    BREAK = auto()  # a line break that the reader sees, and that no sentence crosses
    WRAP = auto()  # a line break that reads as a space, and is put back where there is room
    CUE = auto()  # the gap between two subtitles, which must be put back


class Piece(NamedTuple):
    """`raw` is how the file spells it. `text` is what text reads as, or the name that pairs OPEN with CLOSE."""

    kind: Kind
    raw: str
    text: str = ""


_BREAKS = (Kind.WRAP, Kind.CUE)
_TAG = re.compile(r"(</?g\d+>|\{x\d+\}|<x\d+/>|<br n=\"\d+\"/>)")
_LOOSE_TAG = re.compile(r"<g\d+> +|(?<! ) +</g\d+>")
_SPELLING = {Kind.OPEN: "<g{}>", Kind.CODE: "{{x{}}}", Kind.MARK: "<x{}/>", Kind.BREAK: '<br n="{}"/>'}
_LINE_END = re.compile(r"([ \t]*\n[ \t\n]*)")
_LETTER = regex.compile(r"\p{L}")
_GAPS = {
    Kind.WRAP: regex.compile(r"(?<=\S)(?<!<br) (?=\p{L})"),
    Kind.CUE: regex.compile(
        rf"(?<=\S)(?<!<br) (?=[^\s?!:;»”.,])|(?<=[、。！？]|{UNSPACED.pattern})(?={UNSPACED.pattern})(?!\p{{M}})",
        regex.V1,
    ),
}
_MAX_TAGS = 100  # in a message that is translated whole; placing them takes time in the square of their number
_PAUSE = tuple(",.;:!?…、。！？")
_PULL_OF_A_PAUSE = 12  # characters by which a break moves to follow punctuation, if it did in the source


def flowing(raw: str, read: Callable[[str], str] = str) -> list[Piece]:
    """Text in which a line break is only a space. `read` undoes the format's escapes."""
    parts = enumerate(_LINE_END.split(raw))
    return [Piece(Kind.WRAP, part) if k % 2 else Piece(Kind.TEXT, part, read(part)) for k, part in parts if part]


def single_spaced(text: str) -> str:
    """For formats that show a run of blanks as one."""
    return re.sub(r"[ \t]+", " ", text)


def paired(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces, with each OPEN or CLOSE that lacks a well-nested partner made a MARK."""
    result, opened = list[Piece](), list[tuple[int, Piece]]()
    for piece in pieces:
        if piece.kind is Kind.OPEN:
            opened.append((len(result), piece))
        elif piece.kind is Kind.CLOSE and any(other.text == piece.text for _, other in opened[-20:]):
            while (last := opened.pop())[1].text != piece.text:
                pass
            result[last[0]] = last[1]
            result.append(piece)
            continue
        result.append(Piece(Kind.MARK, piece.raw) if piece.kind in (Kind.OPEN, Kind.CLOSE) else piece)
    return result


def has_words(pieces: Iterable[Piece]) -> bool:
    return any(piece.kind is Kind.TEXT and _LETTER.search(piece.text) for piece in pieces)


def spelt(pieces: Iterable[Piece]) -> str:
    return "".join(piece.raw for piece in pieces)


def peeled(pieces: Sequence[Piece]) -> tuple[str, list[Piece], str]:
    """What comes before the text, the text, and what follows it: blanks, layout and tags round the whole."""
    pieces, partner, opened = paired(pieces), {}, []
    for place, piece in enumerate(pieces):
        if piece.kind is Kind.OPEN:
            opened.append(place)
        elif piece.kind is Kind.CLOSE:
            partner[opened.pop()] = place
    blank = [p.kind in (Kind.MARK, Kind.BREAK, *_BREAKS) or p.kind is Kind.TEXT and not p.text.strip() for p in pieces]
    start, end = 0, len(pieces)
    while start < end:
        if blank[start]:
            start += 1
        elif blank[end - 1]:
            end -= 1
        elif partner.get(start) == end - 1:
            start, end = start + 1, end - 1
        else:
            break
    return spelt(pieces[:start]), pieces[start:end], spelt(pieces[end:])


def _plain(text: str) -> list[str]:
    """The words and tags, without the differences that tokenising alone makes."""
    return " ".join(_TAG.split(unicodedata.normalize("NFC", text.replace("\xad", "").replace("’", "'")))).split()


class Message:
    """`source` is what the model translates, and `written` turns its answer into the format's own spelling.

    `escape` spells text. `accepts` may refuse a finished translation; then `parts` are translated one by one, with
    every tag, and every match of `fixed`, left where it is.
    """

    def __init__(
        self,
        pieces: Sequence[Piece],
        escape: Callable[[str], str] = str,
        *,
        raw: str | None = None,
        accepts: Callable[[str], bool] = bool,
        fixed: re.Pattern[str] | None = None,
    ) -> None:
        self.raw = spelt(pieces) if raw is None else raw
        self.accepts, self._escape, self._fixed = accepts, escape, fixed
        self._before, self._pieces, self._after = peeled(pieces)
        self.has_words = has_words(self._pieces)
        self.words = " ".join(piece.text for piece in self._pieces if piece.kind is Kind.TEXT)
        self._tags: dict[str, Piece] = {}
        self._breaks: list[tuple[Piece, int]] = []  # each with its place in `source`
        tagged = self._tagged()
        self.source, self.is_crowded = tagged.strip(), len(self._tags) > _MAX_TAGS
        lead = len(tagged) - len(tagged.lstrip())
        self._blanks = tagged[:lead], tagged[lead + len(self.source) :]
        self._breaks = [(piece, place - lead) for piece, place in self._breaks]

    def _tagged(self) -> str:
        literal = "".join(piece.text for piece in self._pieces if piece.kind is Kind.TEXT)
        taken = {re.sub(r"\D", "", tag) for tag in _TAG.findall(literal)}
        numbers = (n for n in itertools.count(1) if str(n) not in taken)
        parts, opened, length = [], list[str](), 0
        for piece in self._pieces:
            if piece.kind is Kind.TEXT:
                part = piece.text
            elif piece.kind in _BREAKS:
                self._breaks.append((piece, length))
                part = " "
            else:
                part = (
                    "</" + opened.pop()[1:] if piece.kind is Kind.CLOSE else _SPELLING[piece.kind].format(next(numbers))
                )
                opened += [part] * (piece.kind is Kind.OPEN)
                self._tags[part] = piece
            parts.append(part)
            length += len(part)
        return "".join(parts)

    def _nesting(self, text: str) -> list[tuple[str, str]] | None:
        """Each tag, with the one round it if it opens a pair. None unless they are well nested."""
        found, opened = [], [""]
        for tag in _TAG.findall(text):
            kind = self._tags[tag].kind if tag in self._tags else Kind.TEXT
            found.append((tag, opened[-1] if kind is Kind.OPEN else ""))
            if kind is Kind.OPEN:
                opened.append(tag)
            elif kind is Kind.CLOSE and (len(opened) == 1 or opened.pop()[1:] != tag[2:]):
                return None
        return sorted(found)

    def written(self, translation: str) -> str | None:
        """None if the translation is empty, has other tags than its source, or is not accepted."""
        translation = translation.strip()
        if _plain(translation) == _plain(self.source):
            return self.raw
        translation = _LOOSE_TAG.sub(lambda tag: tag[0] if tag[0] in self.source else tag[0].strip(), translation)
        if not _TAG.sub("", translation).strip() or self._nesting(translation) != self._nesting(self.source):
            return None
        if (breaks := self._placed(translation)) is None:
            return None
        parts, done = [self._before, self._escape(self._blanks[0])], 0
        for start, end, raw in [*breaks, (len(translation), 0, self._escape(self._blanks[1]) + self._after)]:
            for part in _TAG.split(translation[done:start]):
                parts.append(self._tags[part].raw if part in self._tags else self._escape(part))
            parts.append(raw)
            done = end
        return result if self.accepts(result := "".join(parts)) else None

    def _gaps(self, text: str, kind: Kind) -> Iterator[tuple[int, int]]:
        """Where a break may go. No pair of tags may span two subtitles."""
        depth, counted = 0, 0
        for gap in _GAPS[kind].finditer(text):
            kinds = [self._tags[tag].kind for tag in _TAG.findall(text, counted, gap.start()) if tag in self._tags]
            depth, counted = depth + kinds.count(Kind.OPEN) - kinds.count(Kind.CLOSE), gap.start()
            if kind is Kind.WRAP or not depth:
                yield gap.span()

    def _placed(self, text: str) -> list[tuple[int, int, str]] | None:
        """Each break as (start, end, spelling), about as far into the translation as it was into the source."""
        cues = [(piece, place) for piece, place in self._breaks if piece.kind is Kind.CUE]
        gaps, placed, low = list(self._gaps(text, Kind.CUE)) if cues else [], [], 0
        if len(gaps) < len(cues):
            return None
        for left, (piece, place) in zip(range(len(cues) - 1, -1, -1), cues, strict=True):
            aim, pull = place * len(text) / len(self.source), self.source.endswith(_PAUSE, 0, place) * _PULL_OF_A_PAUSE
            costs = [abs(at - aim) - pull * text.endswith(_PAUSE, 0, at) for at, _ in gaps[low : len(gaps) - left]]
            low += costs.index(min(costs)) + 1
            placed.append((*gaps[low - 1], piece.raw))
        ours, theirs = [0, *(place for _, place in cues), len(self.source)], [0, *(p[0] for p in placed), len(text)]
        gaps, wraps = list(self._gaps(text, Kind.WRAP)) if self._breaks else [], {}
        for piece, place in self._breaks:
            if piece.kind is Kind.WRAP:
                k = max(min(bisect.bisect(ours, place), len(ours) - 1), 1)
                aim = theirs[k - 1] + (place - ours[k - 1]) * (theirs[k] - theirs[k - 1]) / (ours[k] - ours[k - 1])
                at = bisect.bisect(gaps, (aim,))
                near = [gap for gap in gaps[max(at - 1, 0) : at + 1] if theirs[k - 1] < gap[0] < theirs[k]]
                if near:
                    wraps[min((abs(gap[0] - aim), gap) for gap in near)[1]] = piece.raw
        return sorted(placed + [(*gap, raw) for gap, raw in wraps.items()])

    def parts(self) -> list["Message"]:
        """Messages without tags, whose spellings join to this one's."""
        pieces = [Piece(Kind.MARK, self._before)]
        for piece in self._pieces:
            if piece.kind is Kind.TEXT and self._fixed:
                for k, text in enumerate(self._fixed.split(piece.text)):
                    pieces.append(Piece(Kind.MARK if k % 2 else Kind.TEXT, self._escape(text), text))
            else:
                pieces.append(piece if piece.kind in (Kind.TEXT, Kind.WRAP) else Piece(Kind.MARK, piece.raw))
        pieces.append(Piece(Kind.MARK, self._after))
        runs = itertools.groupby(pieces, lambda piece: piece.kind is Kind.MARK)
        return [Message(list(run), self._escape, accepts=self._adds_nothing_fixed) for _, run in runs]

    def _adds_nothing_fixed(self, written: str) -> bool:
        return not (self._fixed and self._fixed.search(written))
