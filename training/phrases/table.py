"""Laying entries and their feature values out as the phrase table that the search reads."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...modelfile import Contents
from ...phrase_table import PhraseTable, index_phrases
from ...streams import WORDS, Stream, put_streams
from ...transducer import Symbols
from ...vocabulary import UNK

_MAX_VALUE = np.iinfo(np.int16).max


class Entries(NamedTuple):
    """A phrase table before it is laid out. Fields are as in `PhraseTable`; each column is a feature."""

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


def _quantised(columns: Iterable[np.ndarray], order: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Values in 16 bits. Each scale is a power of two, so that small whole numbers stay exact."""
    values, scales = np.empty((len(order), width), np.int16), np.empty(width, np.float32)
    for k, column in enumerate(columns):
        scales[k] = 2.0 ** np.ceil(np.log2(max(float(np.abs(column).max(initial=0)), 1e-6) / _MAX_VALUE))
        values[:, k] = np.rint(column[order] / scales[k])
    return values, scales


def put_table(contents: Contents, entries: Entries, streams: dict[str, Stream]) -> None:
    """Store the entries and the streams that score them."""
    put_rows(
        contents, entries, [scores_alone(stream, entries.pairs.target, entries.symbols) for stream in streams.values()]
    )
    put_streams(contents, streams)


def put_rows(contents: Contents, entries: Entries, alone: Sequence[np.ndarray]) -> None:
    """Store the entries, with their `scores_alone` in each stream."""
    trie, phrase = index_phrases(entries.pairs.source)
    order = np.argsort(phrase, kind="stable")
    first = offsets_of(np.bincount(phrase, minlength=1))
    columns = [*entries.columns.values(), *alone]
    table = PhraseTable(
        trie,
        first,
        entries.pairs.target.take(order),
        entries.symbols.take(order),
        Ragged.of([]) if entries.choices is None else entries.choices.take(order),
        *_quantised(columns, order, len(columns)),
        np.zeros((0, 8), np.uint8) if entries.turns is None else entries.turns[order],
    )
    contents.put("table", table)
    contents.settings.columns = list(entries.columns)


def keep_entries(table: PhraseTable, sources: Ragged, kept: np.ndarray) -> PhraseTable:
    """The table with only the `kept` entries. `sources` are the source words of all its entries."""
    trie, phrase = index_phrases(sources.take(kept))
    rows = kept[np.argsort(phrase, kind="stable")]
    return PhraseTable(
        trie,
        offsets_of(np.bincount(phrase, minlength=1)),
        table.target.take(rows),
        table.symbols.take(rows),
        table.choices.take(rows) if table.choices.rows else table.choices,
        table.values[rows],
        table.scales,
        table.turns[rows] if len(table.turns) else table.turns,
    )
