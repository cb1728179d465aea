"""Finding the training pairs whose sources are most like a sentence.

A model of raw text keeps a sample of its training pairs, the *examples*. A translation is more likely to be right if
it resembles what people wrote for similar sources.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pack
from ...arrays.ragged import Ragged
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


class ExampleIndex:
    """An inverted index of the examples, by the words and bigrams of their sources.

    Likeness is the Dice coefficient of two sources' keys, in which a key weighs more the rarer it is.
    """

    def __init__(self, examples: Symbols, vocabularies: Sequence[Vocabulary]) -> None:
        self._targets = examples.target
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

    def nearest(self, source: Sequence[str]) -> Neighbours:
        """Return the examples that are most like a source. There are none if it shares nothing with any."""
        keys = np.unique(_keys(self._source_vocabulary.encode([source]))[0])
        starts = np.searchsorted(self._keys, keys)
        counts = np.searchsorted(self._keys, keys, "right") - starts
        weights = self._weights(counts)
        counts[counts > _MAX_EXAMPLES_A_KEY] = 0
        hits = Ragged.cut(self._rows, starts, counts).values
        rows, row_of_hit = np.unique(hits, return_inverse=True)
        shared = np.bincount(row_of_hit, np.repeat(weights, counts), len(rows))
        likeness = 2 * shared / (self._row_weights[rows] + weights.sum())
        nearest = rows[np.argsort(-likeness, kind="stable")[: CONFIDENCE.nearest_examples]]
        targets = [self._target_vocabulary.spell(self._targets.row(row)) for row in nearest.tolist()]
        return Neighbours(targets, min(float(likeness.max(initial=0)), 1.0))
