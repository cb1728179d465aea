"""The `Corpus`, which is how the rest of giati sees parallel text, and the ways to make one from files or memory."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ...errors import InputError
from ...locales.tags import language_code, language_tag, same_language
from ...system.inputs import Path, check_path, display_name
from ...system.wording import counted
from ..records import CorpusOptions, CorpusReading, OptionNeeded, Pair, quote_value
from .bitext import FORMATS
from .collections import files_read, read_path
from .file_pairs import read_file_pair
from .in_memory import convert_pairs
from .links import attach_links, check_links

__all__ = ["FORMATS", "Corpus", "Pair", "as_corpus", "check_links", "read_corpus", "read_terms"]

# An argument that names no file, one, or several.
Paths = Path | Sequence[Path] | None

# The path that stands for standard input.
_STDIN = "-"
# The most digits in the number of a column.
_MAX_COLUMN_DIGITS = 4


class Corpus:
    """An iterable of `Pair`, which is read afresh each time. Make one with `read_corpus` or `as_corpus`.

    Attributes:
        aligned: Whether the pairs say which words, or which phrases, translate each other.
        tokenized: Whether they were given as lists of tokens.
        files: A function that lists the files that it reads.
        skipped: For each reason for which the last reading left something out, [how often, the first place].
        directions: For each (source language, target language) that files named, the first place where one did.
    """

    def __init__(
        self,
        read: Callable[[CorpusReading], Iterable[Pair]],
        reading: CorpusReading | None = None,
        *,
        aligned: bool = False,
        tokenized: bool = False,
        files: Callable[[], list[Path]] = list,
    ) -> None:
        self._read = read
        self._reading = reading or CorpusReading()
        self.aligned = aligned
        self.tokenized = tokenized
        self.files = files
        self.skipped = self._reading.skipped
        self.directions = self._reading.directions
        self._begun: Iterator[Pair] | None = None

    def __iter__(self) -> Iterator[Pair]:
        """Read the corpus again, forgetting what the last reading found so that nothing is counted twice."""
        if self._begun is not None:
            pairs = self._begun
            self._begun = None
            return pairs
        self.skipped.clear()
        self.directions.clear()
        self._reading.languages.clear()
        return iter(self._read(self._reading))

    def look_ahead(self) -> Iterator[Pair]:
        """Begin a reading that the next iteration takes over from its start, so that a pipe is read only once."""
        ahead, self._begun = itertools.tee(self)
        return ahead

    def for_training(self, *, skips_bad_rows: bool, listing: list[tuple[str, ...]] | None) -> "Corpus":
        """Return the same corpus, read with those two choices of `CorpusReading`."""
        if skips_bad_rows and self.aligned:
            raise InputError("--skip-bad would put the pairs out of step with their links. Leave it out.")
        reading = dataclasses.replace(self._reading, skips_bad_rows=skips_bad_rows, listing=listing)
        return Corpus(self._read, reading, aligned=self.aligned, tokenized=self.tokenized, files=self.files)

    def skip(self, pair: Pair, reason: str) -> None:
        """Count one of its pairs, which is not used, among what the last reading left out."""
        self._reading.skip(reason, pair.place, pair.source, pair.target)

    def list_skipped(self, pair: Pair, reason: str) -> None:
        """Put a pair that is counted elsewhere into the listing of what was left out, if one is wanted."""
        if self._reading.listing is not None:
            self._reading.listing.append((pair.place, reason, pair.source, pair.target))

    @property
    def names_languages(self) -> bool:
        """Whether the files read so far state their target language."""
        return any(target for _, target in self._reading.languages)

    def languages(self, source: str | None = None, target: str | None = None) -> tuple[str | None, str | None]:
        """Return the tags of the source's language and the target's, or None for one that is not known.

        Each is the one given here, or else the one given to `read_corpus`, or else what the files read so far agree on.
        """
        options = self._reading.options
        source = source or options.source_lang
        target = target or options.target_lang
        source_names = [source] if source else [name for name, _ in self._reading.languages if name]
        target_names = [target] if target else [name for _, name in self._reading.languages if name]
        return _agreed_language(source_names), _agreed_language(target_names)


def _agreed_language(names: Sequence[str]) -> str | None:
    """Return the tag that all the names mean, or else their common code: "pt" for pt-BR and pt-PT. Else None."""
    tags = sorted(set(map(language_tag, names)))
    if len(tags) == 1:
        return tags[0]
    if tags and all(same_language(tag, tags[0]) for tag in tags):
        return language_code(tags[0])
    return None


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
    """Return a corpus that is read from files, afresh each time it is iterated.

    Each of the first four arguments is a path or a list of paths. One path may be "-", for standard input.

    Args:
        source, target: Files in which line N of one translates line N of the other. Files of an application's strings,
            such as Android's, are paired by key instead.
        bitext: Files that hold both sides, or folders or zip archives of files. They are read after the `source` files.
        alignments: A file of word links for each `source` file and then for each `bitext`.
        format: The format of the `bitext` files, such as "tsv" or "tmx". By default it is recognised.
        columns: The source's and the target's column of a table, by title or by number from 1: "2,4" or ("en", "fr").
            A third is the column of a word list's tags.
        header: Whether a table's first row has titles. By default that is guessed.
        source_lang, target_lang: The languages to take from files that have several.
        encoding: The files' encoding, if it is not UTF-8.

    Returns:
        An iterable whose items have a `source`, a `target` and `tags`, which are strings. Only a word list has tags.

    Raises:
        InputError: The arguments do not fit together or, once the iteration begins, a file cannot be read.

    Example:
        If the file rooms.tsv has the line "una cama<TAB>a bed":

        >>> [(pair.source, pair.target) for pair in giati.read_corpus(bitext="rooms.tsv")]
        [('una cama', 'a bed')]
    """
    sources = _list_paths(source)
    targets = _list_paths(target)
    bitexts = _list_paths(bitext)
    link_files = _list_paths(alignments)
    _check_files(sources, targets, bitexts, link_files)
    _check_format(format, has_other_files=bool(sources or link_files))
    options = CorpusOptions(format, _parse_columns(columns), header, source_lang, target_lang)
    uses_stdin = _STDIN in sources + targets + bitexts + link_files
    earlier_readings = itertools.count()

    def read(reading: CorpusReading) -> Iterator[Pair]:
        """Yield the pairs of all the files in turn. The corpus calls this each time it is iterated."""
        if next(earlier_readings) > 0 and uses_stdin:
            raise InputError("Standard input can be read only once. Save the corpus to a file.")
        for index, path in enumerate(sources + bitexts):
            name = display_name(path)
            if index < len(sources):
                pairs = read_file_pair(path, targets[index], reading)
            else:
                pairs = read_path(path, reading)
            pairs = _refuse_if_empty(pairs, name, reading)
            if link_files:
                pairs = attach_links(pairs, name, link_files[index], encoding)
            yield from pairs

    def files() -> list[Path]:
        paths = sources + targets + link_files
        for path in bitexts:
            paths += files_read(path, CorpusReading(options, encoding))
        return paths

    aligned = bool(link_files) or bool(format and FORMATS[format].aligned)
    return Corpus(read, CorpusReading(options, encoding), aligned=aligned, files=files)


def read_terms(path: Path, encoding: str | None, kind: str, *, has_notes: bool = False) -> Corpus:
    """Read a file of terms at once. `kind` is what errors call it, such as "glossary".

    With `has_notes`, a table's later columns and its lines of comment are passed over. No option says how to read
    such a file, so an error that would ask for one suggests a plain table instead.
    """
    check_path(path)
    reading = CorpusReading(CorpusOptions(has_notes=has_notes), encoding)
    try:
        pairs = list(_refuse_if_empty(read_path(path, reading), display_name(path), reading))
    except OptionNeeded as error:
        raise InputError(f"{error.cause}. Save the {kind} with two columns: term, tab, translation.") from None
    return Corpus(lambda reading: pairs, files=lambda: [path])


def as_corpus(pairs: Any) -> Corpus:
    """Return a `Corpus` of (source, target) or (source, target, links) items, or of NLTK's `AlignedSent`s.

    Sentences are strings or lists of tokens, and links are (i, j) pairs or an "i-j" string. A corpus stays as it is.
    """
    if isinstance(pairs, Corpus):
        return pairs
    converted, tokenized = convert_pairs(pairs)
    is_aligned = [pair.links is not None or pair.segments is not None for pair in converted]
    if any(is_aligned) and not all(is_aligned):
        number = is_aligned.index(False) + 1
        raise InputError(f"pair {number}: it has no links, but others do. Give them for all or none.")
    return Corpus(lambda reading: converted, aligned=any(is_aligned), tokenized=tokenized)


def _list_paths(paths: Paths) -> list[Path]:
    if paths is None:
        return []
    listed: list[Any] = list(paths) if isinstance(paths, list | tuple) else [paths]
    for path in listed:
        check_path(path)
    return listed


def _check_files(sources: list[Path], targets: list[Path], bitexts: list[Path], link_files: list[Path]) -> None:
    """Raise `InputError` unless the numbers of the files fit together."""
    corpus_count = len(sources) + len(bitexts)
    if len(sources) != len(targets):
        raise InputError(
            f"Each --source needs its --target, but got {counted(len(sources), 'source file')} and "
            f"{counted(len(targets), 'target file')}."
        )
    if not corpus_count:
        raise InputError("No corpus was given. Name one with --source and --target, or with --bitext.")
    if link_files and len(link_files) != corpus_count:
        raise InputError(
            f"Each corpus needs its --alignments, but got {counted(len(link_files), 'file')} of links for "
            f"{corpus_count}."
        )
    if (sources + targets + bitexts + link_files).count(_STDIN) > 1:
        raise InputError("Only one file can be standard input ('-'). Send both sides through --bitext -.")


def _check_format(format: str | None, *, has_other_files: bool) -> None:
    """Raise `InputError` if a format is unknown, or holds links and comes with files other than bitexts."""
    if format is None:
        return
    if format not in tuple(FORMATS):  # A tuple, since a caller's wrong value may not be hashable.
        raise InputError(f"--format {format} is not known. Choose one of: {', '.join(FORMATS)}.")
    if FORMATS[format].aligned and has_other_files:
        raise InputError(f"--format {format} holds its own alignment. Give only --bitext files with it.")


def _parse_columns(columns: str | Sequence[str | int] | None) -> tuple[str, ...] | None:
    """Return the title or the number of the source's column, the target's and perhaps the tags', as strings."""
    if columns is None:
        return None
    items = columns if isinstance(columns, list | tuple) else str(columns).split(",")
    names = [str(item).strip() for item in items]
    numbers = [name for name in names if name.isdecimal()]
    numbers_fit = all(len(number) <= _MAX_COLUMN_DIGITS and int(number) > 0 for number in numbers)
    if len(names) not in (2, 3) or not all(names) or len(set(names)) < len(names) or not numbers_fit:
        raise InputError(f"--columns needs two titles or numbers from 1, as in 2,4, but got {quote_value(columns)}.")
    return tuple(names)


def _refuse_if_empty(pairs: Iterator[Pair], name: str, reading: CorpusReading) -> Iterator[Pair]:
    """Yield a file's pairs, or raise InputError if it is empty. A file whose entries are all skipped is not empty."""
    skipped_before = _count_skipped(reading)
    first = next(pairs, None)
    if first is not None:
        yield first
        yield from pairs
    elif _count_skipped(reading) == skipped_before:
        raise InputError(f"{name}:1: the corpus is empty. Expected a sentence, or a pair, on each line.")


def _count_skipped(reading: CorpusReading) -> int:
    return sum(count for count, _ in reading.skipped.values())
