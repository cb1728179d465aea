"""Reads word alignments that were made elsewhere, and checks that they fit their sentences.

A *link* (i, j) says that source word i translates as target word j, both counted from 0. There are three formats:

    0-0 1-2 2-1                                     one line of links for each pair

    # Sentence pair (1) ...                         GIZA++'s A3 file: three lines for each pair, of which the last
    a double room                                   lists after each word those of the line above that it gave,
    NULL ({ }) una ({ 1 }) habitación ({ 3 }) ...   counted from 1

    una | habitación doble ||| a | double room      *segments*, which are phrases that translate each other in order
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...system.inputs import Path, display_name
from ...system.lines import read_lines
from ...system.wording import counted
from ...text.tokenization import split_blanks
from ..records import CorpusFile, Pair, quote_value, without_blank_end
from .tables import BARS

# How each record of an A3 file starts.
GIZA_HEADER = "# Sentence pair"
_LINK = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
# A word of an A3 file with its links, as in "una ({ 1 2 })". The groups are the word and the numbers.
_GIZA_WORD = re.compile(r"[ \t]*([^ \t]+) \(\{((?: +[0-9]{1,9})*) *\}\)")
# In a file of segments, a word that is made of bars has a backslash before it.
_ESCAPED_BARS = re.compile(r"\\+\|+")


class PairLinks(NamedTuple):
    """The links of one pair, and the line of the file at which they start."""

    line: int
    links: list[tuple[int, int]]
    # The words that the first and the second indices count. Only an A3 file states them.
    words: tuple[list[str], list[str]] | None = None


def parse_links(text: str, place: str) -> list[tuple[int, int]]:
    """Return the links on one line of `i-j` items. `place` starts the message of an error."""
    links = []
    for item in text.split():
        match = _LINK.fullmatch(item)
        if not match:
            raise InputError(f"{place}: {quote_value(item)} is not a link. Expected links such as '0-0 1-2', from 0.")
        links.append((int(match[1]), int(match[2])))
    return links


def attach_links(pairs: Iterator[Pair], corpus_name: str, path: Path, encoding: str | None) -> Iterator[Pair]:
    """Yield each pair with its links from a file of `i-j` lines or an A3 file. Only empty lines may be left over."""
    name = display_name(path)
    linked_count = 0
    rows = itertools.zip_longest(pairs, _read_links(read_lines(path, encoding=encoding), name))
    for number, (pair, pair_links) in enumerate(rows, 1):
        if pair is not None and pair_links is not None:
            linked_count = number
            links = _oriented_links(pair, pair_links, name)
            yield Pair(pair.source, pair.target, links, None, name, pair_links.line)
        elif pair is not None or pair_links.links:
            # One file has ended. The rest of the other is counted only for the message.
            longer_count = number + sum(1 for _ in rows)
            pair_count = linked_count if pair is None else longer_count
            links_count = linked_count if pair_links is None else longer_count
            raise InputError(
                f"{corpus_name} has {counted(pair_count, 'pair')} but {name} has links for {links_count}. "
                "Every pair needs a line of links, even an empty one."
            )


def _read_links(lines: Iterable[str], name: str) -> Iterator[PairLinks]:
    """Yield the links of each pair. The first line shows which of the two formats the file has."""
    lines = iter(lines)
    first_line = next(lines, None)
    if first_line is None:
        return
    numbered = enumerate(itertools.chain([first_line], lines), 1)
    if first_line.startswith(GIZA_HEADER):
        yield from _read_giza_records(numbered, name)
    else:
        for number, line in numbered:
            yield PairLinks(number, parse_links(line, f"{name}:{number}"))


def _read_giza_records(lines: Iterator[tuple[int, str]], name: str) -> Iterator[PairLinks]:
    """Yield the links of each record of an A3 file. Their first index counts the words that carry the braces."""
    for number, header in lines:
        if not header.strip():
            continue
        _, plain_line = next(lines, (0, ""))
        _, annotated_line = next(lines, (0, ""))
        annotated = _parse_annotated_line(annotated_line.strip(" \t"))
        if not header.startswith(GIZA_HEADER) or annotated is None:
            raise InputError(
                f"{name}:{number}: expected the three lines of a GIZA++ A3 record: "
                f"'{GIZA_HEADER} ...', a sentence, and 'NULL ({{ }}) word ({{ 1 }}) ...'."
            )
        words = [word for word, _ in annotated]
        links = [(i, j - 1) for i, (_, positions) in enumerate(annotated) for j in positions]
        yield PairLinks(number, links, (words, split_blanks(plain_line)))


def _parse_annotated_line(line: str) -> list[tuple[str, list[int]]] | None:
    """Return each word after NULL on the last line of an A3 record, with its numbers, or None if it is malformed."""
    annotated = []
    position = 0
    while match := _GIZA_WORD.match(line, position):
        word, numbers = match.groups()
        annotated.append((word, list(map(int, numbers.split()))))
        position = match.end()
    if position < len(line) or not annotated:
        return None
    first_word, _ = annotated[0]
    return annotated[1:] if first_word == "NULL" else None


def _oriented_links(pair: Pair, pair_links: PairLinks, name: str) -> list[tuple[int, int]]:
    """Return a pair's links with the source index first. An A3 file may run either way, and its words tell which."""
    if not pair_links.words:
        return pair_links.links
    source = split_blanks(pair.source)
    target = split_blanks(pair.target)
    first, second = pair_links.words
    forward = _count_agreeing_words((source, target), (first, second))
    backward = _count_agreeing_words((source, target), (second, first))
    if max(forward, backward) < 0:
        raise InputError(
            f"{name}:{pair_links.line}: this record aligns {len(first)} words with {len(second)}, "
            f"but {pair.origin}:{pair.line} has {len(source)} and {len(target)}. "
            "Give the corpus that GIZA++ aligned, or the A3 file alone as --bitext with --format giza."
        )
    if backward > forward:
        return sorted((j, i) for i, j in pair_links.links)
    return pair_links.links


def _count_agreeing_words(in_corpus: Sequence[list[str]], in_record: Sequence[list[str]]) -> int:
    """Count the words that two pairs of sentences have in the same places, in any case; -1 if their lengths differ."""
    if list(map(len, in_corpus)) != list(map(len, in_record)):
        return -1
    word_pairs = zip(itertools.chain(*in_corpus), itertools.chain(*in_record), strict=True)
    return sum(corpus_word.lower() == record_word.lower() for corpus_word, record_word in word_pairs)


def read_giza(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of an A3 file, with their links. The source is the sentence that carries the braces."""
    for record in _read_giza_records(enumerate(file.lines(), 1), file.name):
        source, target = map(" ".join, record.words or ())
        yield Pair(source, target, record.links, None, file.name, record.line)


def read_segments(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of a file of segments, with the lengths of those."""
    return without_blank_end(_parse_segments(file, line, number) for number, line in enumerate(file.lines(), 1))


def _parse_segments(file: CorpusFile, line: str, number: int) -> Pair:
    """Return the pair on a line such as `una | habitación doble ||| a | double room`."""
    if not line.strip():
        return Pair("", "", segments=[], origin=file.name, line=number)
    sides = BARS.split(line)
    if len(sides) != 2:
        raise file.error(number, "expected 'source | phrases ||| target | phrases'. Write the word ||| as \\|||.")
    source_phrases, target_phrases = map(_split_phrases, sides)
    if len(source_phrases) != len(target_phrases):
        counts = f"{counted(len(source_phrases), 'source phrase')} but {counted(len(target_phrases), 'target phrase')}"
        raise file.error(number, f"{counts}. Each side needs the same number of ' | '.")
    source = " ".join(itertools.chain.from_iterable(source_phrases))
    target = " ".join(itertools.chain.from_iterable(target_phrases))
    if source and not all(source_phrases):
        raise file.error(number, "a source phrase is empty. Join its translation to a neighbouring phrase.")
    segments = list(zip(map(len, source_phrases), map(len, target_phrases), strict=True))
    return Pair(source, target, segments=segments, origin=file.name, line=number)


def _split_phrases(side: str) -> list[list[str]]:
    """Return the words of each phrase of one side of a line."""
    phrases: list[list[str]] = [[]]
    for word in split_blanks(side):
        if word == "|":
            phrases.append([])
        elif _ESCAPED_BARS.fullmatch(word):
            phrases[-1].append(word[1:])
        else:
            phrases[-1].append(word)
    return phrases


def check_links(pair: Pair, source_length: int, target_length: int) -> None:
    """Raise `InputError` unless the pair's links, or segments, fit sentences of these lengths in tokens."""
    links = pair.links if pair.links is not None else ()
    place = f"{pair.origin}:{pair.line}" if pair.origin else f"pair {pair.line}"
    lengths = f"the source has {counted(source_length, 'word')} and the target {target_length}"
    for i, j in links:
        if not (0 <= i < source_length and 0 <= j < target_length):
            hint = _guess_why_links_overflow(links, source_length, target_length)
            raise InputError(f"{place}: link {i}-{j}, but {lengths}. {hint}")
    if pair.segments:
        source_covered, target_covered = map(sum, zip(*pair.segments, strict=True))
        if source_covered != source_length or target_covered != target_length:
            raise InputError(
                f"{place}: the segments cover {source_covered} and {target_covered} words, but {lengths}. "
                "Give --tokenize none."
            )


def _guess_why_links_overflow(links: Sequence[tuple[int, int]], source_length: int, target_length: int) -> str:
    """Return a hint for links that do not fit: they would if they were swapped, or if they counted from 1."""
    hints = []
    if all(0 <= j < source_length and 0 <= i < target_length for i, j in links):
        hints.append("The links look swapped: the source index comes first.")
    if all(0 < i <= source_length and 0 < j <= target_length for i, j in links):
        hints.append("The links look 1-based: words count from 0.")
    return " ".join(hints) or "Was it aligned with another tokenisation?"
