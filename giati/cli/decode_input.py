"""The input of `giati decode`: read as it arrives, and cut into pieces for the threads."""

import argparse
import itertools
import logging
from collections.abc import Iterable, Iterator
from typing import Any

from ..formats.lattices.reading import read_lattices
from ..system.files import stream_batches

_log = logging.getLogger("giati")
PIECE_LINES = 500
_WORDS_TO_JUDGE = 500


def _prefixed(line: Any) -> Any:
    from ..decoding.lines.constraints import Prefixed

    return Prefixed(*line.rsplit("\t", 1)) if isinstance(line, str) and "\t" in line else line


def read_batches(args: argparse.Namespace, translator: Any) -> Iterator[list[Any]]:
    if args.input_format != "text":
        return ([lattice] for lattice in read_lattices(args.input, args.input_format, encoding=args.encoding))
    batches = stream_batches(args.input, encoding=args.encoding, size=8 * PIECE_LINES)
    return _watch_unknown(translator, (list(map(_prefixed, batch)) for batch in batches) if args.prefixed else batches)


def _watch_unknown(translator: Any, batches: Iterable[list[Any]]) -> Iterator[list[Any]]:
    """Pass the batches on, and warn once if most of the first words are unknown."""
    known: list[bool] = []

    def judge() -> None:
        if len(known) > 2 * sum(known):
            _log.warning(
                "warning: %d of the first %d words are unknown to the model. Is the text in its source language, "
                "and tokenised and cased as in training?",
                len(known) - sum(known),
                len(known),
            )

    batches = iter(batches)
    for batch in batches:
        for line in batch:
            if len(known) >= _WORDS_TO_JUDGE:
                break
            words = translator.tokenizers[0].split(line[:10_000]) if isinstance(line, str) else []
            known += [word in translator.vocabularies[0].ids for word in words if any(map(str.isalpha, word))]
        if len(known) >= _WORDS_TO_JUDGE:
            batches = itertools.chain([batch], batches)
            break
        yield batch
    judge()
    yield from batches


def pieces(batches: Iterable[list[Any]], parts: int, most: int) -> Iterator[list[tuple[int, list[Any]]]]:
    """Each batch cut for the threads, with the index of each piece's first input."""
    first = 0
    for batch in batches:
        size = max(min(-(-len(batch) // parts), most), 1)
        yield [(first + start, batch[start : start + size]) for start in range(0, len(batch), size)]
        first += len(batch)
