"""Training the trigger model (see `decoding/networks/triggers.py`) by stochastic gradient descent, from a fixed seed.

For each frequent target word, it is a logistic regression from the words of a source to whether the translation has
that word.
"""

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...arrays.vector_table import VectorTable
from ...arrays.vectors import add_scaled
from ...decoding.networks.triggers import TriggerModel, log_odds
from ..bitext import Bitext

# The most source words that get a row of weights.
_MAX_SOURCE_WORDS = 4000
# The most target words that get a column. With the column that rare words share, that makes 512.
_MAX_TARGET_WORDS = 511
# How often a word must be seen to get either.
_MIN_COUNT = 5
# The first step size. It falls in a straight line to 0.
_FIRST_RATE = 0.15
# The passes over the corpus.
_EPOCHS = 5
# Training ends after this many sentence pairs, even within a pass.
_MAX_PAIRS = 500_000
# The most pairs in one call of the kernel, which has one step size.
_MAX_CHUNK = 20_000
# Log odds under this count as a probability of 0, which spares most of the exponentials.
_NEGLIGIBLE_ODDS = -9
# What is added to the error of a word that is present. It is a little over 1, so that the error is then positive,
# which shows that a repeat of the word must not add it again.
_PRESENT = np.float32(1.000001)


@kernel
def _learn_pairs(
    model: TriggerModel,
    source: Ragged,
    target: Ragged,
    pairs: np.ndarray,
    rate: float,
    rows: np.ndarray,
    errors: np.ndarray,
) -> None:
    """Take one gradient step for each of the sentence `pairs`. `rows` and `errors` are work arrays.

    `log_odds` fills `errors` with the log odds of each target word, and `rows` with the rows of weights that it added
    up. Only those rows have a gradient.
    """
    for pair in pairs:
        source_words = source.values[source.offsets[pair] : source.offsets[pair + 1]]
        row_count = log_odds(model, source_words, rows, errors)
        # A column's error is 1 if its word is present, less the probability that the model gave it.
        for k in range(errors.size):
            odds = errors[k]
            errors[k] = -1 / (1 + np.exp(-odds)) if odds > _NEGLIGIBLE_ODDS else 0
        for word in target.values[target.offsets[pair] : target.offsets[pair + 1]]:
            column = model.columns[word]
            if errors[column] <= 0:
                errors[column] += _PRESENT
        for row in rows[:row_count]:
            add_scaled(model.weights.floats[row], errors, rate, errors.size)


def _rank_frequent_words(text: Ragged, vocabulary_size: int, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the rank of each word by frequency, and the count for each rank.

    Up to `limit` frequent words are ranked from 1. All others have the rank 0, whose count is given as 1.
    """
    counts = np.bincount(text.values, minlength=vocabulary_size)
    ranked_count = min(limit, np.count_nonzero(counts >= _MIN_COUNT))
    ranked_words = np.argsort(-counts, kind="stable")[:ranked_count]
    ranks = np.zeros(vocabulary_size, np.int32)
    ranks[ranked_words] = np.arange(1, len(ranked_words) + 1)
    return ranks, np.append(1, counts[ranked_words])


def train_triggers(bitext: Bitext, sizes: tuple[int, int]) -> TriggerModel:
    """Train a trigger model. `sizes` are those of the source and target vocabularies."""
    source_size, target_size = sizes
    rows, _ = _rank_frequent_words(bitext.source, source_size, _MAX_SOURCE_WORDS)
    columns, column_counts = _rank_frequent_words(bitext.target, target_size, _MAX_TARGET_WORDS)
    weights = np.zeros((rows.max() + 1, len(column_counts)), np.float32)
    weights[0] = np.log(column_counts / bitext.rows)  # The biases start from how frequent the words are.
    model = TriggerModel(rows, columns, VectorTable.of(weights))

    random = np.random.default_rng(0)
    order = np.concatenate([random.permutation(bitext.rows) for _ in range(_EPOCHS)])[:_MAX_PAIRS]
    active_rows = np.empty(bitext.source.lengths.max() + 2, np.int32)  # The room that `log_odds` asks for.
    errors = np.empty(len(column_counts), np.float32)
    chunk_size = min(_MAX_CHUNK, len(order) // 20 + 1)  # Even a short run is cut up, so that the step size falls.
    for start in range(0, len(order), chunk_size):
        rate = _FIRST_RATE * (1 - start / len(order))
        _learn_pairs(model, bitext.source, bitext.target, order[start : start + chunk_size], rate, active_rows, errors)
    return model
