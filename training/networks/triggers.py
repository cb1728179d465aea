"""Training the trigger model by stochastic gradient descent, from a fixed seed."""

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...arrays.vector_table import VectorTable
from ...arrays.vectors import add_scaled
from ...decoding.networks.triggers import TriggerModel, log_odds
from ..bitext import Bitext

SOURCE_WORDS = 4000
TARGET_WORDS = 511
RATE = 0.15
EPOCHS = 5
_MAX_SENTENCES = 500_000
_MIN_COUNT = 5
_CHUNK = 20_000


@kernel
def _sgd_epoch(
    model: TriggerModel, source: Ragged, target: Ragged, order: np.ndarray, rate: float, work: tuple
) -> None:
    rows, errors = work
    for pair in order:
        count = log_odds(model, source.values[source.offsets[pair] : source.offsets[pair + 1]], rows, errors)
        for k in range(errors.size):
            errors[k] = -1 / (1 + np.exp(-errors[k])) if errors[k] > -9 else 0
        for word in target.values[target.offsets[pair] : target.offsets[pair + 1]]:
            if errors[model.columns[word]] <= 0:
                errors[model.columns[word]] += np.float32(1.000001)
        for row in rows[:count]:
            add_scaled(model.weights.floats[row], errors, rate, errors.size)


def _most_frequent(side: Ragged, size: int, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Each word's rank from 1 among the `most` frequent, or 0; and the counts by rank."""
    seen = np.bincount(side.values, minlength=size)
    words = np.argsort(-seen, kind="stable")[: min(most, np.count_nonzero(seen >= _MIN_COUNT))]
    ranks = np.zeros(size, np.int32)
    ranks[words] = np.arange(1, len(words) + 1)
    return ranks, np.append(1, seen[words])


def train_triggers(bitext: Bitext, sizes: tuple[int, int]) -> TriggerModel:
    rows, _ = _most_frequent(bitext.source, sizes[0], SOURCE_WORDS)
    columns, counts = _most_frequent(bitext.target, sizes[1], TARGET_WORDS)
    model = TriggerModel(rows, columns, VectorTable.of(np.zeros((rows.max() + 1, len(counts)), np.float32)))
    model.weights.floats[0] = np.log(counts / bitext.rows)
    random = np.random.default_rng(0)
    order = np.concatenate([random.permutation(bitext.rows) for _ in range(EPOCHS)])[:_MAX_SENTENCES]
    work = np.empty(bitext.source.lengths.max() + 2, np.int32), np.empty(len(counts), np.float32)
    chunk = min(_CHUNK, len(order) // 20 + 1)
    for start in range(0, len(order), chunk):
        _sgd_epoch(
            model, bitext.source, bitext.target, order[start : start + chunk], RATE * (1 - start / len(order)), work
        )
    return model
