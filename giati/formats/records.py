"""What the corpus readers share: the pair they yield, and the file and options they are given."""

import dataclasses
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..system.files import checked_lines

_HEAD = 1 << 16  # characters examined to recognise a format


class Pair(NamedTuple):
    """Two sentences, and the place they (or their links, when given) came from.

    `links` are (source index, target index) from 0. `segments` are the (source words, target words)
    lengths of a monotone bilingual segmentation.
    """

    source: str
    target: str
    links: Sequence[tuple[int, int]] | None = None
    segments: Sequence[tuple[int, int]] | None = None
    origin: str = ""
    line: int = 0


@dataclasses.dataclass(frozen=True)
class Options:
    """The user's answers to what a file may leave open."""

    format: str | None = None
    columns: tuple[str, str] | None = None
    header: bool | None = None
    source_lang: str | None = None
    target_lang: str | None = None


class Document:
    """An open corpus file. `head` is its beginning; `pieces` or `lines()` reads all of it, once.

    `skipped` and `directions` (pairs of languages, and where each was first met) span the whole corpus.
    """

    def __init__(
        self,
        name: str,
        pieces: Iterator[str],
        options: Options,
        skipped: dict[str, list],
        directions: dict[tuple[str, str], str],
    ) -> None:
        self.directions = directions
        self.name, self.options, self._skipped = name, options, skipped
        start = ""
        while len(start) <= _HEAD and (piece := next(pieces, None)) is not None:
            start += piece
        self.head = start[:_HEAD].lstrip("\ufeff")
        self.pieces = itertools.chain([start.lstrip("\ufeff")], pieces)
        lines = self.head.split("\n" if "\n" in self.head else "\r")
        self.head_lines = [line.rstrip("\r") for line in (lines[:-1] or lines if start[_HEAD:] else lines)]

    def lines(self) -> Iterator[str]:
        return checked_lines(self.pieces, self.name)

    def pair(self, source: str, target: str, line: int) -> Pair:
        return Pair(source, target, None, None, self.name, line)

    def skip(self, reason: str, line: int) -> None:
        self._skipped.setdefault(reason, [0, f"{self.name}:{line}"])[0] += 1

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}:{line}: {message}")


def without_blank_end(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Drop the wholly empty pairs after the last one that has text."""
    held: list[Pair] = []
    for pair in pairs:
        if not (pair.source.strip() or pair.target.strip()):
            held.append(pair)
            continue
        if held:
            yield from held
            held.clear()
        yield pair


def shown(value: Any) -> str:
    """A value as messages quote it: escaped, and cut short."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
