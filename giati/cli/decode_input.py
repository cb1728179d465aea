"""The input of `giati decode`: reading it as it arrives, and cutting it into pieces for the threads.

A *batch* is as many inputs as have arrived at once, and a *piece* is one thread's share of a batch. An input is a line
of text, a line with the start of its translation, a lattice, or an InputError in place of one that could not be read.
"""

import argparse
import itertools
import logging
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..formats.lattices.reading import read_lattices
from ..system.inputs import display_name
from ..system.lines import stream_batches

PIECE_LINES = 500  # the most lines in a piece, when each has one translation
_BATCH_LINES = 8 * PIECE_LINES
_SAMPLE_WORDS = 500  # how many of the first words show whether the text suits the model
_SAMPLE_LINE_LENGTH = 10_000  # Only so many characters of a line are tokenised for that.

_log = logging.getLogger("giati")


class InputPiece(NamedTuple):
    """Some consecutive inputs, and the index of the first among all the inputs, counted from 0."""

    first_index: int
    inputs: list[Any]


def read_batches(args: argparse.Namespace, translator: Any) -> Iterator[list[Any]]:
    """Return an iterator of the batches of --input. Each lattice is a batch by itself."""
    from ..decoding.decoders import kind_of

    if args.input_format != "text":
        lattices = read_lattices(args.input, args.input_format, encoding=args.encoding)
        return ([lattice] for lattice in lattices)
    batches: Iterator[list[Any]] = stream_batches(args.input, encoding=args.encoding, size=_BATCH_LINES)
    if args.prefixed:
        batches = ([_split_off_prefix(line) for line in batch] for batch in batches)
    elif kind_of(translator.contents.settings).pronounces and not translator.reads_tags:
        batches = _without_answers(batches, translator, display_name(args.input))
    return _with_check_of_vocabulary(batches, translator)


def _source_of_row(line: Any, translator: Any) -> Any:
    """Return what a model of a word list is to read of an input: of a row such as word<TAB>answer, the first column.

    A tab in running text is only a blank.
    """
    if not isinstance(line, str):
        return line
    first_column, _, rest = line.partition("\t")
    if not first_column.strip() or not rest.strip():
        return line
    is_word = len(first_column.split()) == 1
    return first_column if is_word or translator.is_one_entry(first_column) else line


def _without_answers(batches: Iterator[list[Any]], translator: Any, name: str) -> Iterator[list[Any]]:
    """Pass the batches on with only the source of each row, and warn of the first row that had more."""
    has_warned = False
    line_numbers = itertools.count(1)
    for batch in batches:
        sources = [_source_of_row(line, translator) for line in batch]
        for line, source, number in zip(batch, sources, line_numbers, strict=False):
            if source != line and not has_warned:
                _log.warning("warning: %s:%d has several columns. Only the first column is translated.", name, number)
                has_warned = True
        yield sources


def _split_off_prefix(line: Any) -> Any:
    """Turn a line of --prefixed, source<TAB>prefix, into a `Prefixed`. Any other input stays as it is."""
    from ..decoding.lines.constraints import Prefixed

    if not isinstance(line, str) or "\t" not in line:
        return line
    source, prefix = line.rsplit("\t", 1)
    return Prefixed(source, prefix)


def _with_check_of_vocabulary(batches: Iterator[list[Any]], translator: Any) -> Iterator[list[Any]]:
    """Pass the batches on, and warn once if the model does not know most of the first words.

    No batch is held back for that, since a pipe may be waiting for its translation.
    """
    sample: list[str] = []
    for batch in batches:
        _extend_sample(sample, batch, translator)
        if len(sample) >= _SAMPLE_WORDS:
            _warn_if_mostly_unknown(sample, translator)
            yield batch
            # The check is done, so the rest pass untouched.
            yield from batches
            return
        yield batch
    # The input ended before the sample was full.
    _warn_if_mostly_unknown(sample, translator)


def _extend_sample(sample: list[str], batch: list[Any], translator: Any) -> None:
    """Add the words of a batch's lines to `sample` until it is large enough. Tokens with no letter do not count."""
    source_tokenizer = translator.tokenizers[0]
    for line in batch:
        if len(sample) >= _SAMPLE_WORDS:
            return
        if isinstance(line, str):
            tokens = source_tokenizer.split(line[:_SAMPLE_LINE_LENGTH])
            sample += [token for token in tokens if any(map(str.isalpha, token))]


def _warn_if_mostly_unknown(sample: list[str], translator: Any) -> None:
    known_words = translator.vocabularies[0].ids
    unknown_count = sum(word not in known_words for word in sample)
    if unknown_count > len(sample) / 2:
        _log.warning(
            "warning: %d of the first %d words are unknown to the model. Is the text in its source language, "
            "and tokenised and cased as in training?",
            unknown_count,
            len(sample),
        )


def cut_into_pieces(batches: Iterable[list[Any]], piece_count: int, max_size: int) -> Iterator[list[InputPiece]]:
    """Yield the pieces of each batch: up to `piece_count` equal ones, or more if those would exceed `max_size`."""
    first_index = 0
    for batch in batches:
        equal_share = math.ceil(len(batch) / piece_count)
        size = max(min(equal_share, max_size), 1)
        yield [InputPiece(first_index + start, batch[start : start + size]) for start in range(0, len(batch), size)]
        first_index += len(batch)
