"""Parallel corpora, from files or from memory."""

import itertools
import operator
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...errors import InputError
from ...system.encodings import Path, check_path, display_name
from ...system.files import read_lines
from ...text.languages import language_code, language_tag
from ...text.tokenization import split_blanks
from ..records import Options, Pair, Reading, shown
from .bitext import FORMATS
from .collections import files_read, read_path, read_sides
from .links import check_links, parse_links, read_alignments, with_links

__all__ = ["FORMATS", "Corpus", "Pair", "as_corpus", "check_links", "read_corpus", "read_terms"]

Paths = Path | Sequence[Path] | None
Skipped = dict[str, list]

_SHAPE = "Give pairs as [(source, target), ...] or [(source, target, links), ...]"


class Corpus:
    """An iterable of `Pair`, read afresh each time.

    `aligned`: the pairs carry links or segments. `tokenized`: they were given as lists of tokens.
    `skipped` maps a reason to [count, first place] for what the last reading left out.
    `directions` maps the (source, target) languages that files named to the first place they did.
    `files()` lists the files that it reads.
    """

    def __init__(
        self,
        read: Callable[[Reading], Iterable[Pair]],
        reading: Reading | None = None,
        *,
        aligned: bool = False,
        tokenized: bool = False,
        files: Callable[[], list[Path]] = list,
    ) -> None:
        self.files = files
        self._read = read
        self._reading = reading or Reading()
        self.aligned = aligned
        self.tokenized = tokenized
        self.skipped, self.directions = self._reading.skipped, self._reading.directions

    def __iter__(self) -> Iterator[Pair]:
        for found in (self.skipped, self.directions, self._reading.languages):
            found.clear()
        return iter(self._read(self._reading))

    @property
    def names_languages(self) -> bool:
        """Whether the files read so far state their target language."""
        return any(target for _, target in self._reading.languages)

    def languages(self, source: str | None = None, target: str | None = None) -> tuple[str | None, str | None]:
        """Each side's language: as given here or to `read_corpus`, or else as the files read so far agree."""
        options, tags = self._reading.options, []
        for side, given in enumerate((source or options.source_lang, target or options.target_lang)):
            names = [given] if given else [pair[side] for pair in self._reading.languages if pair[side]]
            agreed = (set(map(spelling, names)) for spelling in (language_tag, language_code))
            tags.append(next((found.pop() for found in agreed if len(found) == 1), None))
        return tags[0], tags[1]


def read_corpus(
    *,
    source: Paths = None,
    target: Paths = None,
    bitext: Paths = None,
    alignments: Paths = None,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
) -> Corpus:
    """A corpus in line-aligned `source` and `target` files, in `bitext` files, or in both.

    Each is a path or a list of paths; a `bitext` may be a folder or a zip archive.
    `alignments` has one file for each corpus, line-aligned ones first.
    `columns` names two columns by title or by number from 1, as "2,4" or ("en", "fr").
    """
    sources, targets, bitexts, links = map(_paths, (source, target, bitext, alignments))
    _check_files(sources, targets, bitexts, links, format)
    options = Options(format, _columns(columns), header, source_lang, target_lang)
    uses_stdin = "-" in sources + targets + bitexts + links
    readings = itertools.count()

    def read(reading: Reading) -> Iterator[Pair]:
        if next(readings) and uses_stdin:
            raise InputError("Standard input can be read only once. Save the corpus to a file.")
        for index, path in enumerate(sources + bitexts):
            name = display_name(path)
            pairs = read_sides(path, targets[index], reading) if index < len(sources) else read_path(path, reading)
            pairs = _not_empty(pairs, name, reading.skipped)
            yield from _linked(pairs, name, links[index], encoding) if links else pairs

    def files() -> list[Path]:
        inside = (file for path in bitexts for file in files_read(path, Reading(options, encoding)))
        return [*sources, *targets, *links, *inside]

    aligned = bool(links) or bool(format and FORMATS[format].aligned)
    return Corpus(read, Reading(options, encoding), aligned=aligned, files=files)


def read_terms(path: Path, encoding: str | None, kind: str) -> Corpus:
    """A glossary or a dictionary. No flag says how to read it, so an ambiguous one gets another remedy."""
    try:
        pairs = list(read_corpus(bitext=path, encoding=encoding))
    except InputError as error:
        cause, _, remedy = str(error).rpartition(". ")
        if not re.search("--(columns|source-lang|format|header)", remedy):
            raise
        raise InputError(f"{cause}. Save the {kind} with two columns: term, tab, translation.") from None
    return Corpus(lambda reading: pairs, files=lambda: [path])


def _paths(paths: Paths) -> list[Path]:
    listed: list[Any] = list(paths) if isinstance(paths, list | tuple) else [] if paths is None else [paths]
    for path in listed:
        check_path(path)
    return listed


def _check_files(
    sources: list[Path], targets: list[Path], bitexts: list[Path], links: list[Path], format: str | None
) -> None:
    corpora = len(sources) + len(bitexts)
    if len(sources) != len(targets):
        raise InputError(f"Each --source needs its --target, but there are {len(sources)} and {len(targets)}.")
    if not corpora:
        raise InputError("No corpus was given. Name one with --source and --target, or with --bitext.")
    if links and len(links) != corpora:
        raise InputError(f"Each corpus needs its --alignments, but there are {corpora} and {len(links)}.")
    if (sources + targets + bitexts + links).count("-") > 1:
        raise InputError("Only one file can be standard input ('-'). Send both sides through --bitext -.")
    if format is not None and format not in tuple(FORMATS):
        raise InputError(f"--format {format} is not known. Choose one of: {', '.join(FORMATS)}.")
    if format and FORMATS[format].aligned and (links or sources):
        raise InputError(f"--format {format} holds its own alignment. Give only --bitext files with it.")


def _columns(columns: str | Sequence[str | int] | None) -> tuple[str, str] | None:
    if columns is None:
        return None
    names = [str(name).strip() for name in (columns if isinstance(columns, list | tuple) else str(columns).split(","))]
    numbers_fit = all(len(name) < 5 and int(name) > 0 for name in names if name.isdecimal())
    if len(names) != 2 or not all(names) or names[0] == names[1] or not numbers_fit:
        raise InputError(f"--columns needs two titles or numbers from 1, as in 2,4, but got {shown(columns)}.")
    return names[0], names[1]


class EmptyCorpus(InputError):
    """A file that holds no unit at all."""


def _not_empty(pairs: Iterator[Pair], name: str, skipped: Skipped) -> Iterator[Pair]:
    """An empty file is an error; one whose units are all skipped, such as a new catalogue, is not."""
    before = sum(count for count, _ in skipped.values())
    if (first := next(pairs, None)) is not None:
        yield first
        yield from pairs
    elif sum(count for count, _ in skipped.values()) == before:
        raise EmptyCorpus(f"{name}:1: the corpus is empty. Expected a sentence, or a pair, on each line.")


def _linked(pairs: Iterator[Pair], corpus: str, path: Path, encoding: str | None) -> Iterator[Pair]:
    name = display_name(path)
    ended = 0
    rows = itertools.zip_longest(pairs, read_alignments(read_lines(path, encoding=encoding), name))
    for number, (pair, alignment) in enumerate(rows, 1):
        if pair is not None and alignment is not None:
            ended = number
            yield with_links(pair, alignment, name)
        elif pair is not None or alignment.links:
            longer = number + sum(1 for _ in rows)
            counts = (ended, longer) if pair is None else (longer, ended)
            raise InputError(
                f"{corpus} has {counts[0]} pairs but {name} has links for {counts[1]}. "
                "Every pair needs a line of links, even an empty one."
            )


def as_corpus(pairs: Any) -> Corpus:
    """A `Corpus` from (source, target) or (source, target, links) items, or NLTK's `AlignedSent`.

    Sentences are strings or lists of tokens; links are (i, j) pairs or an "i-j" string.
    """
    if isinstance(pairs, Corpus):
        return pairs
    if isinstance(pairs, str | bytes | os.PathLike | Mapping) or not isinstance(pairs, Iterable):
        raise InputError(f"{shown(pairs)} is not a corpus. {_SHAPE}, or read files with read_corpus().")
    converted, tokenized = [], False
    for number, item in enumerate(pairs, 1):
        if isinstance(item, Pair):
            converted.append(item)
            continue
        source, target, links = _fields(item, number)
        tokenized = tokenized or not isinstance(source, str) or not isinstance(target, str)
        texts = _sentence(source, number), _sentence(target, number)
        converted.append(Pair(*texts, _links(links, number), None, "", number))
    given = [pair.links is not None or pair.segments is not None for pair in converted]
    if any(given) and not all(given):
        raise InputError(f"pair {given.index(False) + 1}: it has no links, but others do. Give them for all or none.")
    return Corpus(lambda reading: converted, aligned=any(given), tokenized=tokenized)


def _fields(item: Any, number: int) -> tuple[Any, Any, Any]:
    if hasattr(item, "words") and hasattr(item, "mots"):
        return item.words, item.mots, item.alignment or None
    fields = list(item) if _is_ordered(item) else []
    if len(fields) not in (2, 3):
        raise InputError(f"pair {number}: {shown(item)} is not a pair. {_SHAPE}; zip(sources, targets) does.")
    return fields[0], fields[1], fields[2] if len(fields) == 3 else None


def _is_ordered(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set | frozenset)


def _sentence(sentence: Any, number: int) -> str:
    if not isinstance(sentence, str):
        tokens: list[Any] = list(sentence) if _is_ordered(sentence) else [None]
        if not all(isinstance(token, str) for token in tokens):
            raise InputError(f"pair {number}: {shown(sentence)} is neither a string nor a list of strings.")
        sentence = " ".join(tokens)
        if split_blanks(sentence) != tokens:
            raise InputError(f"pair {number}: a token of {shown(tokens)} is empty or holds a blank. {_SHAPE}.")
    if not sentence.isprintable() and any("\ud800" <= character <= "\udfff" for character in sentence):
        raise InputError(f"pair {number}: {shown(sentence)} holds a lone surrogate. Check how it was decoded.")
    return sentence


def _links(links: Any, number: int) -> list[tuple[int, int]] | None:
    if links is None:
        return None
    if isinstance(links, str):
        return parse_links(links, f"pair {number}")
    try:  # NLTK writes None for the null word
        return sorted((operator.index(i), operator.index(j)) for i, j, *_ in links if None not in (i, j))
    except (TypeError, ValueError):
        raise InputError(f"pair {number}: {shown(links)} are not links such as [(0, 0), (1, 2)].") from None
