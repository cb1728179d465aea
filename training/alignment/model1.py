"""Training IBM Model 1 in both directions, by expectation maximisation, for the "model1" rescorer of a second pass.

The word aligner has a Model 1 of its own, in `hmm.py`, whose two directions are trained to agree. Here they are
independent, as in the original model.
"""

import numpy as np

from ...arrays.hashing import factorize, find_pair, pair_map, unpack
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...decoding.rescoring.model1 import NULL, Model1Table
from ..bitext import Bitext
from ..word_pairs import word_pairs

# The rounds of expectation maximisation.
ITERATIONS = 4
# A word pair is dropped once it is less likely than this in both directions.
_MIN_PROBABILITY = 1e-3
# The bar is lower after the first round, when the probabilities are still flat.
_MIN_FIRST_PROBABILITY = _MIN_PROBABILITY / 10
# Added to a sum before dividing by it, in case it is 0.
_TINY = 1e-12
# The word pairs of this many shards are collected before the repeats among them are dropped, to bound memory.
_MAX_UNMERGED_SHARDS = 8


def train_model1(bitext: Bitext) -> Model1Table:
    """Return p(target word | source word) and the reverse, for the word pairs that are likely in either direction."""
    source = _with_null(bitext.source)
    target = _with_null(bitext.target)
    pairs = _cooccurring_pairs(bitext)
    grid = np.empty((source.lengths.max(), target.lengths.max()), np.int32)
    probabilities = np.ones((len(pairs), 2), np.float32)
    for iteration in range(ITERATIONS):
        source_words, target_words = unpack(pairs)
        rows = np.arange(len(pairs))
        # A hash table from the two words to their row, which a slot holds in its column 2.
        table = pair_map(source_words, target_words, rows, rows)
        # One more row, of probability 0, stands for all the pairs that were dropped.
        counts = np.zeros((len(pairs) + 1, 2))
        _add_expected_counts(source, target, table, np.pad(probabilities, ((0, 1), (0, 0))), grid, counts)
        del table
        for direction, conditions in enumerate((source_words, target_words)):
            pair_counts = counts[:-1, direction]
            probabilities[:, direction] = pair_counts / (np.bincount(conditions, pair_counts)[conditions] + _TINY)
        threshold = _MIN_FIRST_PROBABILITY if iteration == 0 else _MIN_PROBABILITY
        is_likely = probabilities.max(axis=1) >= threshold
        pairs = pairs[is_likely]
        probabilities = probabilities[is_likely]
    return Model1Table(pairs, probabilities)


@kernel
def _add_expected_counts(
    source: Ragged, target: Ragged, table: np.ndarray, probabilities: np.ndarray, grid: np.ndarray, counts: np.ndarray
) -> None:
    """Share each word among the words of the other sentence that could explain it, and add the shares to `counts`.

    Each sentence starts with `NULL`. `table` finds a word pair's row of `probabilities` and of `counts`, which are
    [pairs + 1, 2], with p(target | source) in column 0. `grid` is a work array for those rows.
    """
    missing_pair = probabilities.shape[0] - 1
    for row in range(source.offsets.size - 1):
        source_words = source.values[source.offsets[row] : source.offsets[row + 1]]
        target_words = target.values[target.offsets[row] : target.offsets[row + 1]]
        for i in range(source_words.size):
            for j in range(target_words.size):
                slot = find_pair(table, source_words[i], target_words[j])
                grid[i, j] = table[slot, 2] if slot >= 0 else missing_pair
        # The words to explain start at 1, since `NULL` explains words but needs no explaining itself.
        for j in range(1, target_words.size):
            total = _TINY
            for i in range(source_words.size):
                total += probabilities[grid[i, j], 0]
            for i in range(source_words.size):
                counts[grid[i, j], 0] += probabilities[grid[i, j], 0] / total
        for i in range(1, source_words.size):
            total = _TINY
            for j in range(target_words.size):
                total += probabilities[grid[i, j], 1]
            for j in range(target_words.size):
                counts[grid[i, j], 1] += probabilities[grid[i, j], 1] / total


def _with_null(sentences: Ragged) -> Ragged:
    """Return the sentences with the word `NULL` before each, which explains the words that translate nothing."""
    values = np.insert(sentences.values, sentences.offsets[:-1], NULL)
    return Ragged(values, sentences.offsets + np.arange(sentences.rows + 1))


def _without_repeats(keys: np.ndarray) -> np.ndarray:
    _, first = factorize(keys)
    return keys[first]


def _cooccurring_pairs(bitext: Bitext) -> np.ndarray:
    """Return the packed (source word, target word) pairs that occur together in a sentence pair, sorted."""
    parts: list[np.ndarray] = []
    for shard in bitext.shards():
        parts.append(_without_repeats(word_pairs(_with_null(shard.source), _with_null(shard.target))))
        if len(parts) > _MAX_UNMERGED_SHARDS:
            parts = [_without_repeats(np.concatenate(parts))]
    return np.sort(_without_repeats(np.concatenate(parts)))
