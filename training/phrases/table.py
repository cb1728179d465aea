"""Storing scored phrase pairs in a model, as the `PhraseTable` that the search reads.

An *entry* is a phrase pair with its feature values. A *stream* is an n-gram automaton that scores a translation as
it is written, over either its target words (`WORDS`) or its *extended symbols*: small groups of source words, each
with the target words that translate it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...phrase_table import EntryRows, PhraseTable, index_phrases
from ...streams import WORDS, Stream, put_streams
from ...transducer import Symbols
from ...vocabulary import UNK

# The largest whole number that a feature value is stored as.
_MAX_STORED_VALUE = np.iinfo(np.int16).max


class Entries(NamedTuple):
    """The entries of a phrase table before it is packed. Each array has a row for each entry."""

    pairs: Symbols  # The source phrase and the target phrase.
    symbols: Ragged  # The extended symbols that it is made of.
    columns: dict[str, np.ndarray]  # By feature name: its value.
    choices: Ragged | None = None  # By source word: the code of its symbol, which the context network predicts.
    turns: np.ndarray | None = None  # The costs of each way to reorder it against its neighbours, uint8[entries, 8].


def join_entries(parts: list[Entries]) -> Entries:
    """Return the entries of all the parts. Their columns are moved, so that only one at a time is in memory twice."""
    pairs, symbols, columns, choices, turns = zip(*parts, strict=True)
    feature_names = list(columns[0])
    return Entries(
        pairs=Symbols.join(list(pairs)),
        symbols=Ragged.join(symbols),
        columns={name: np.concatenate([part.pop(name) for part in columns]) for name in feature_names},
        choices=None if choices[0] is None else Ragged.join(choices),
        turns=None if turns[0] is None else np.concatenate(turns),
    )


def scores_without_history(stream: Stream, target: Ragged, symbols: Ragged) -> np.ndarray:
    """Return each entry's log probability in a stream when nothing comes before it.

    The search ranks entries by this estimate, before it knows their context.
    """
    strings = target if stream.reads == WORDS else symbols
    if len(stream.tokens):  # The stream numbers its tokens in its own way.
        # An id beyond its table is that of a word which was added after it was made, and is clipped to `UNK`.
        token_of_id = np.append(stream.tokens, np.int32(UNK))
        strings = Ragged(token_of_id.take(strings.values, mode="clip"), strings.offsets)
    empty_histories = np.zeros(strings.rows, np.int32)
    costs = stream.automaton.read(strings, empty_histories)[0]
    return -costs.astype(np.float32)


def put_table(contents: Contents, entries: Entries, streams: dict[str, Stream]) -> None:
    """Store the entries in a model, and the streams that score them."""
    estimates = [scores_without_history(stream, entries.pairs.target, entries.symbols) for stream in streams.values()]
    put_rows(contents, entries, estimates)
    put_streams(contents, streams)


def put_rows(contents: Contents, entries: Entries, stream_estimates: Sequence[np.ndarray]) -> None:
    """Store the entries in a model, with their `scores_without_history` in each of its streams."""
    values, scales = _quantise([*entries.columns.values(), *stream_estimates])
    rows = EntryRows(entries.pairs.target, entries.symbols, values, scales, entries.choices, entries.turns)
    contents.put("table", PhraseTable.of(*index_phrases(entries.pairs.source), rows))
    contents.settings.columns = list(entries.columns)


def _quantise(columns: Sequence[np.ndarray]) -> tuple[list[np.ndarray], np.ndarray]:
    """Return each column as 16-bit whole numbers, and the scale to multiply those by.

    A scale is a power of two, so that values which are small whole numbers stay exact.
    """
    largest = np.array([float(np.abs(column).max(initial=0)) for column in columns])
    largest = np.maximum(largest, 1e-6)  # A column of zeros needs a scale too.
    scales = (2.0 ** np.ceil(np.log2(largest / _MAX_STORED_VALUE))).astype(np.float32)
    values = [np.rint(column / scale).astype(np.int16) for column, scale in zip(columns, scales, strict=True)]
    return values, scales


def keep_entries(table: PhraseTable, sources: Ragged, kept: np.ndarray) -> PhraseTable:
    """Return a table with only the entries whose indices are in `kept`. `sources` are the source phrases of all."""
    return PhraseTable.of(*index_phrases(sources.take(kept)), table.rows_of(kept))
