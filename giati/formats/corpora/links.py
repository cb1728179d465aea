"""Given alignments: `i-j` links, GIZA++ A3 files and bilingual segmentations."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...errors import InputError
from ...text.tokenization import split_blanks
from ..records import Document, Pair, shown, without_blank_end
from .tables import BARS

GIZA_HEADER = "# Sentence pair"
_LINK = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_GIZA_WORD = re.compile(r"[ \t]*([^ \t]+) \(\{((?: +[0-9]{1,9})*) *\}\)")


class Alignment(NamedTuple):
    """One pair's links. A3 files also state the words that the first and second indices count."""

    line: int
    links: list[tuple[int, int]]
    words: tuple[list[str], list[str]] | None = None


def parse_links(text: str, place: str) -> list[tuple[int, int]]:
    """The links on one line of `i-j` pairs."""
    links = []
    for item in text.split():
        if not (match := _LINK.fullmatch(item)):
            raise InputError(f"{place}: {shown(item)} is not a link. Expected links such as '0-0 1-2', from 0.")
        links.append((int(match[1]), int(match[2])))
    return links


def read_alignments(lines: Iterable[str], name: str) -> Iterator[Alignment]:
    """The links of each pair, from `i-j` lines or an A3 file."""
    numbered = enumerate(lines, 1)
    for first in numbered:
        everything = itertools.chain([first], numbered)
        if first[1].startswith(GIZA_HEADER):
            yield from _giza_alignments(everything, name)
        else:
            yield from (Alignment(n, parse_links(line, f"{name}:{n}")) for n, line in everything)


def _giza_alignments(lines: Iterator[tuple[int, str]], name: str) -> Iterator[Alignment]:
    for number, header in lines:
        if not header.strip():
            continue
        plain = next(lines, (0, ""))[1]
        annotated = next(lines, (0, ""))[1].strip(" \t")
        entries, position = [], 0
        while match := _GIZA_WORD.match(annotated, position):
            entries.append(match.groups())
            position = match.end()
        if not header.startswith(GIZA_HEADER) or not entries or annotated[position:] or entries[0][0] != "NULL":
            raise InputError(
                f"{name}:{number}: expected the three lines of a GIZA++ A3 record: "
                f"'{GIZA_HEADER} ...', a sentence, and 'NULL ({{ }}) word ({{ 1 }}) ...'."
            )
        links = [(i, int(j) - 1) for i, (_, linked) in enumerate(entries[1:]) for j in linked.split()]
        yield Alignment(number, links, ([word for word, _ in entries[1:]], split_blanks(plain)))


def with_links(pair: Pair, alignment: Alignment, name: str) -> Pair:
    """The pair with its links. An A3 file may run in either direction: its words tell which."""
    links = alignment.links
    if alignment.words:
        ours = split_blanks(pair.source), split_blanks(pair.target)
        forward = _likeness(ours, alignment.words)
        backward = _likeness(ours, alignment.words[::-1])
        if max(forward, backward) < 0:
            raise InputError(
                f"{name}:{alignment.line}: this record aligns {len(alignment.words[0])} words with "
                f"{len(alignment.words[1])}, but {pair.origin}:{pair.line} has "
                f"{len(ours[0])} and {len(ours[1])}. "
                "Give the corpus that GIZA++ aligned, or the A3 file alone as --bitext with --format giza."
            )
        if backward > forward:
            links = sorted((j, i) for i, j in links)
    return Pair(pair.source, pair.target, links, None, name, alignment.line)


def _likeness(ours: tuple[list[str], ...], theirs: tuple[list[str], ...]) -> int:
    """How many words agree, or -1 if the lengths do not."""
    if list(map(len, ours)) != list(map(len, theirs)):
        return -1
    return sum(a.lower() == b.lower() for a, b in zip(ours[0] + ours[1], theirs[0] + theirs[1], strict=True))


def read_giza(document: Document) -> Iterator[Pair]:
    """An A3 file as a whole corpus. The source is the sentence that carries the braces."""
    for line, links, words in _giza_alignments(enumerate(document.lines(), 1), document.name):
        source, target = map(" ".join, words or ())
        yield Pair(source, target, links, None, document.name, line)


def read_segments(document: Document) -> Iterator[Pair]:
    """Lines such as `una | habitación doble ||| a | double room`."""
    return without_blank_end(_segmented(document, line, n) for n, line in enumerate(document.lines(), 1))


def _segmented(document: Document, line: str, number: int) -> Pair:
    if not line.strip():
        return Pair("", "", None, [], document.name, number)
    sides = [_phrases(side) for side in BARS.split(line)]
    if len(sides) != 2:
        raise document.error(number, "expected 'source | phrases ||| target | phrases'. Write the word ||| as \\|||.")
    if len(sides[0]) != len(sides[1]):
        counts = f"{len(sides[0])} source phrases but {len(sides[1])} target phrases"
        raise document.error(number, f"{counts}. Each side needs the same number of ' | '.")
    source, target = (" ".join(itertools.chain.from_iterable(side)) for side in sides)
    if source and not all(sides[0]):
        raise document.error(number, "a source phrase is empty. Join its translation to a neighbouring phrase.")
    segments = [(len(ours), len(theirs)) for ours, theirs in zip(*sides, strict=True)]
    return Pair(source, target, None, segments, document.name, number)


def _phrases(side: str) -> list[list[str]]:
    phrases: list[list[str]] = [[]]
    for word in split_blanks(side):
        if word == "|":
            phrases.append([])
        else:
            phrases[-1].append(word[1:] if re.fullmatch(r"\\+\|+", word) else word)
    return phrases


def check_links(pair: Pair, source_length: int, target_length: int) -> None:
    """Raise unless the pair's links, or segments, fit sentences of these lengths in tokens."""
    links = pair.links if pair.links is not None else ()
    place = f"{pair.origin}:{pair.line}" if pair.origin else f"pair {pair.line}"
    lengths = f"the source has {source_length} words and the target {target_length}"
    for i, j in links:
        if not (0 <= i < source_length and 0 <= j < target_length):
            hints = []
            if all(0 <= b < source_length and 0 <= a < target_length for a, b in links):
                hints.append("The links look swapped: the source index comes first.")
            if all(0 < a <= source_length and 0 < b <= target_length for a, b in links):
                hints.append("The links look 1-based: words count from 0.")
            hint = " ".join(hints) or "Was it aligned with another tokenisation?"
            raise InputError(f"{place}: link {i}-{j}, but {lengths}. {hint}")
    if pair.segments:
        covered = tuple(map(sum, zip(*pair.segments, strict=True)))
        if covered != (source_length, target_length):
            raise InputError(
                f"{place}: the segments cover {covered[0]} and {covered[1]} words, but {lengths}. Give --tokenize none."
            )
