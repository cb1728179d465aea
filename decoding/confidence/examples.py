"""Finding the training pairs whose sources are most like a sentence.

A model of raw text keeps a sample of its training pairs, the *examples*. A translation is more likely to be right if
it resembles what people wrote for similar sources.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pack
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import Symbols
from ...vocabulary import BOS, Vocabulary
from .parameters import CONFIDENCE

# A word or a bigram in more examples than this says little, and would take long to look up.
_MAX_EXAMPLES_A_KEY = 3000


class Neighbours(NamedTuple):
    """The `targets` of the nearest examples in order, and the first one's `likeness` to the source, from 0 to 1."""

    targets: list[list[str]]
    likeness: float


def _keys(sentences: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """Return a key for each word and each bigram of the sentences, and the row of the sentence that has it."""
    words = sentences.values
    rows = sentences.row_of_values()
    bigram_starts = np.flatnonzero(rows[1:] == rows[:-1])
    word_keys = pack(np.full(len(words), BOS), words)
    bigram_keys = pack(words[bigram_starts], words[bigram_starts + 1])
    return np.append(word_keys, bigram_keys), np.append(rows, rows[bigram_starts])


def _distinct_keys(sentences: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """Do as `_keys`, but sorted by sentence, and with each key of a sentence only once."""
    keys, rows = _keys(sentences)
    order = np.lexsort((keys, rows))
    keys = keys[order]
    rows = rows[order]
    is_new = (np.diff(keys, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0)
    return keys[is_new], rows[is_new]


class _Queries(NamedTuple):
    """The keys of some sentences. Those of sentence s are the items from `offsets[s]` up to `offsets[s + 1]`."""

    offsets: np.ndarray
    starts: np.ndarray  # Where the examples that have the key start in the index,
    counts: np.ndarray  # and how many they are.
    weights: np.ndarray


@kernel
def _find_nearest(
    rows: np.ndarray,
    row_weights: np.ndarray,
    queries: _Queries,
    shared: np.ndarray,
    nearest: np.ndarray,
    likeness: np.ndarray,
) -> None:
    """Fill a row of `nearest` and of `likeness` for each sentence, the best first. The earlier example wins a tie.

    `rows` and `row_weights` are those of the index. `shared` is a work array of zeros, with one for each example.
    """
    for sentence in range(queries.offsets.size - 1):
        own_weight = 0.0
        for key in range(queries.offsets[sentence], queries.offsets[sentence + 1]):
            own_weight += queries.weights[key]
            for hit in range(queries.starts[key], queries.starts[key] + queries.counts[key]):
                shared[rows[hit]] += queries.weights[key]
        # Go through the same examples again. Each is ranked when it is first met, and its sum is then cleared.
        for key in range(queries.offsets[sentence], queries.offsets[sentence + 1]):
            for hit in range(queries.starts[key], queries.starts[key] + queries.counts[key]):
                row = rows[hit]
                if shared[row]:
                    _rank(row, 2 * shared[row] / (row_weights[row] + own_weight), nearest[sentence], likeness[sentence])
                    shared[row] = 0


@inline
def _rank(row: int, value: float, best_rows: np.ndarray, best_values: np.ndarray) -> None:
    """Insert an example into a list of the best, if it belongs there. The last of the list then drops out."""
    for place in range(best_rows.size - 1, -1, -1):
        if value < best_values[place] or (value == best_values[place] and row > best_rows[place]):
            break
        if place + 1 < best_rows.size:
            best_rows[place + 1] = best_rows[place]
            best_values[place + 1] = best_values[place]
        best_rows[place] = row
        best_values[place] = value


class ExampleIndex:
    """An inverted index of the examples, by the words and bigrams of their sources.

    Likeness is the Dice coefficient of two sources' keys, in which a key weighs more the rarer it is.
    """

    def __init__(self, examples: Symbols, vocabularies: Sequence[Vocabulary]) -> None:
        self._targets = examples.target.widened()
        self._source_vocabulary, self._target_vocabulary = vocabularies
        keys, rows = _keys(examples.source)
        order = np.argsort(keys, kind="stable")
        self._keys = keys[order]
        self._rows = rows[order]
        key_starts = np.flatnonzero(np.diff(self._keys, prepend=-1, append=-1))
        counts = np.diff(key_starts)
        weights = np.repeat(self._weights(counts), counts)
        self._row_weights = np.bincount(self._rows, weights, examples.source.rows)

    def _weights(self, counts: np.ndarray) -> np.ndarray:
        """Return the inverse document frequency of keys that occur so often."""
        return np.log1p(self._targets.rows / np.maximum(counts, 1))

    def nearest(self, sources: Sequence[Sequence[str]]) -> list[Neighbours]:
        """Return the examples that are most like each source. There are none if it shares nothing with any."""
        keys, owners = _distinct_keys(self._source_vocabulary.encode(sources))
        starts = np.searchsorted(self._keys, keys)
        counts = np.searchsorted(self._keys, keys, "right") - starts
        queries = _Queries(
            offsets=offsets_of(np.bincount(owners, minlength=len(sources))),
            starts=starts,
            counts=np.where(counts > _MAX_EXAMPLES_A_KEY, 0, counts),
            weights=self._weights(counts),
        )
        nearest = np.full((len(sources), CONFIDENCE.nearest_examples), -1, np.int64)
        likeness = np.zeros(nearest.shape)
        _find_nearest(self._rows, self._row_weights, queries, np.zeros(len(self._row_weights)), nearest, likeness)

        is_found = nearest >= 0
        targets = map(self._target_vocabulary.spell, self._targets.take(nearest[is_found]).lists())
        return [
            Neighbours(list(itertools.islice(targets, count)), min(best, 1.0))
            for count, best in zip(is_found.sum(axis=1).tolist(), likeness[:, 0].tolist(), strict=True)
        ]
