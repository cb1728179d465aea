"""What the corpus readers share: the pair they yield, and the file and options they are given."""

import dataclasses
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..system.files import checked_lines
from ..text.tokenization import split_blanks

_HEAD = 1 << 16  # characters examined to recognise a format
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class Pair(NamedTuple):
    """Two sentences, and the place they (or their links, when given) came from.

    `links` are (source index, target index) from 0. `segments` are the (source words, target words)
    lengths of a monotone bilingual segmentation. `written` has the two strings as a catalogue holds them, with
    their line breaks and blanks.
    """

    source: str
    target: str
    links: Sequence[tuple[int, int]] | None = None
    segments: Sequence[tuple[int, int]] | None = None
    origin: str = ""
    line: int = 0
    written: tuple[str, str] | None = None


@dataclasses.dataclass(frozen=True)
class Options:
    """The user's answers to what a file may leave open."""

    format: str | None = None
    columns: tuple[str, str] | None = None
    header: bool | None = None
    source_lang: str | None = None
    target_lang: str | None = None


@dataclasses.dataclass
class Reading:
    """One reading of a corpus: how its files are to be read, and what has been found in them.

    `skipped` maps a reason to [count, first place]. `languages` maps each (source, target) that was named, as it was
    written, to the first place; `directions` does so by code, for files whose direction was taken as they state it.
    """

    options: Options = Options()
    encoding: str | None = None
    skipped: dict[str, list] = dataclasses.field(default_factory=dict)
    directions: dict[tuple[str, str], str] = dataclasses.field(default_factory=dict)
    languages: dict[tuple[str, str], str] = dataclasses.field(default_factory=dict)

    def skip(self, reason: str, place: str) -> None:
        self.skipped.setdefault(reason, [0, place])[0] += 1


class Document:
    """An open corpus file. `head` is its beginning; `pieces` or `lines()` reads all of it, once."""

    def __init__(self, name: str, pieces: Iterator[str], reading: Reading) -> None:
        self.name, self.options, self.reading = name, reading.options, reading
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

    def unit(self, source: str, target: str, line: int) -> Iterator[Pair]:
        """The pair of a catalogue's entry, on one line, unless it lacks a side."""
        written = (source, target)
        source = " ".join(split_blanks(source))
        target = " ".join(split_blanks(target))
        if source and target and not _NOT_TEXT.search(source + target):
            yield Pair(source, target, None, None, self.name, line, written)
        else:
            self.skip("a control character" if source and target else "untranslated", line)

    def skip(self, reason: str, line: int) -> None:
        self.reading.skip(reason, f"{self.name}:{line}")

    def name_languages(self, names: Sequence[str], line: int) -> None:
        """The source's and the target's. Either is empty if it is not known."""
        self.reading.languages.setdefault((names[0], names[1]), f"{self.name}:{line}")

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
