"""The trigger model: from all the words of a source sentence, which frequent target words its translation has.

It is one logistic regression for each such word (Mauser et al. 2009), and sees what no window does:
a "por favor" at the start that calls for a "please" at the end.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel, routine
from ...arrays.vector_table import VectorTable, add_vector

MIN_ODDS, MAX_ODDS = -8.0, 1.0


class TriggerModel(NamedTuple):
    """
    rows     int32[source words]        a word's row of `weights`, or 0 if it is too rare to have one
    columns  int32[target words]        a word's column, or 0 likewise
    weights  vectors [rows, columns]    row 0 holds the biases
    """

    rows: np.ndarray
    columns: np.ndarray
    weights: VectorTable


@routine
def log_odds(model: TriggerModel, words: np.ndarray, rows: np.ndarray, odds: np.ndarray) -> int:
    """Fill `odds` for a sentence, and `rows` with the distinct rows that were added up. Returns how many."""
    rows[0], count = 0, 1
    for word in words:
        rows[count], at = model.rows[word] if word < model.rows.size else 0, 0
        while rows[at] != rows[count]:
            at += 1
        count += at == count
    odds[:] = 0
    for row in rows[:count]:
        add_vector(odds, model.weights, row)
    return count


@kernel
def _score(model: TriggerModel, starts: np.ndarray, words: np.ndarray, rows: np.ndarray, odds: np.ndarray) -> None:
    for k in range(odds.shape[0]):
        log_odds(model, words[starts[k] : starts[k + 1]], rows, odds[k])


def score_inputs(model: TriggerModel, starts: np.ndarray, words: np.ndarray) -> np.ndarray:
    """float32[inputs, columns]: bounded log odds, and 0 in column 0. Input k has `words[starts[k]:starts[k + 1]]`."""
    odds = np.empty((len(starts) - 1, model.weights.width), np.float32)
    _score(model, starts, words, np.empty(np.diff(starts).max() + 2, np.int32), odds)
    odds[:, 0] = 0
    return np.clip(odds, MIN_ODDS, MAX_ODDS, out=odds)
