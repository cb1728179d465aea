"""Laying entries and their feature values out as the phrase table that the search reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...phrase_table import PhraseTable, Rows, index_phrases
from ...streams import WORDS, Stream, put_streams
from ...transducer import Symbols
from ...vocabulary import UNK

_MAX_VALUE = np.iinfo(np.int16).max


class Entries(NamedTuple):
    """A phrase table before it is laid out. Fields are as in `Rows`; each column is a feature."""

    pairs: Symbols
    symbols: Ragged
    columns: dict[str, np.ndarray]
    choices: Ragged | None = None
    turns: np.ndarray | None = None


def scores_alone(stream: Stream, target: Ragged, symbols: Ragged) -> np.ndarray:
    """Each entry's log probability in a stream with no history: what the search expects of it beforehand."""
    rows = target if stream.reads == WORDS else symbols
    if len(stream.tokens):  # Words added after the stream was made are unknown to it.
        rows = Ragged(np.append(stream.tokens, np.int32(UNK)).take(rows.values, mode="clip"), rows.offsets)
    return -stream.automaton.read(rows, np.zeros(rows.rows, np.int32))[0].astype(np.float32)


def _quantised(columns: Sequence[np.ndarray]) -> tuple[list[np.ndarray], np.ndarray]:
    """Values in at most 16 bits. Each scale is a power of two, so that small whole numbers stay exact."""
    largest = np.array([max(float(np.abs(column).max(initial=0)), 1e-6) for column in columns])
    scales = (2.0 ** np.ceil(np.log2(largest / _MAX_VALUE))).astype(np.float32)
    return [np.rint(column / scale).astype(np.int16) for column, scale in zip(columns, scales, strict=True)], scales


def put_table(contents: Contents, entries: Entries, streams: dict[str, Stream]) -> None:
    """Store the entries and the streams that score them."""
    put_rows(
        contents, entries, [scores_alone(stream, entries.pairs.target, entries.symbols) for stream in streams.values()]
    )
    put_streams(contents, streams)


def put_rows(contents: Contents, entries: Entries, alone: Sequence[np.ndarray]) -> None:
    """Store the entries, with their `scores_alone` in each stream."""
    values, scales = _quantised([*entries.columns.values(), *alone])
    rows = Rows(entries.pairs.target, entries.symbols, values, scales, entries.choices, entries.turns)
    contents.put("table", PhraseTable.of(*index_phrases(entries.pairs.source), rows))
    contents.settings.columns = list(entries.columns)


def keep_entries(table: PhraseTable, sources: Ragged, kept: np.ndarray) -> PhraseTable:
    """The table with only the `kept` entries. `sources` are the source words of all its entries."""
    return PhraseTable.of(*index_phrases(sources.take(kept)), table.rows_of(kept))
