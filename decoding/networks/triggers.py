"""The trigger model: predicts, from all the words of a source sentence, which frequent words its translation has.

It is one logistic regression for each such target word (Mauser et al. 2009). It sees what no window does, such as
a "por favor" at the start that calls for a "please" at the end. The phrase-based search uses it as a feature:
the sum, over the words that it writes, of their log odds, log(p / (1 - p)).
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel, routine
from ...arrays.vector_table import VectorTable, add_vector

# The bounds of the log odds that the search is given, in natural logs: probabilities of about 0.0003 and 0.73.
# They limit what one word can add to the feature. The model only predicts whether a word occurs, but the search is paid
# each time that it writes it, so the low upper bound also keeps small the reward for repeating a likely word.
MIN_ODDS = -8.0
MAX_ODDS = 1.0

_BIAS_ROW = 0


class TriggerModel(NamedTuple):
    """The weights of the trigger model. The names of the fields are part of the model file.

    rows     int32[source words]        a word's row of `weights`, or 0 if it is too rare to have one
    columns  int32[target words]        a word's column, or 0 likewise
    weights  vectors [rows, columns]    row 0 holds the biases
    """

    rows: np.ndarray
    columns: np.ndarray
    weights: VectorTable


@routine
def log_odds(model: TriggerModel, words: np.ndarray, rows: np.ndarray, odds: np.ndarray) -> int:
    """Fill `odds` with the log odds of each column, given the source `words`. A repeated word counts once.

    `rows` gets the rows of weights that were added up, and the result is their number. Training needs both, since it
    updates just those rows; decoding ignores them. `rows` must have room for two more than there are words.
    """
    rows[0] = _BIAS_ROW
    count = 1
    for word in words:
        # A rare or unknown word gives the row of the biases, which is listed already, and so adds nothing.
        row = model.rows[word] if word < model.rows.size else _BIAS_ROW
        # The row is put after the list, so that the scan for it always ends. It stays there only if it is new.
        rows[count] = row
        first_match = 0
        while rows[first_match] != row:
            first_match += 1
        if first_match == count:
            count += 1
    odds[:] = 0
    for k in range(count):
        add_vector(odds, model.weights, rows[k])
    return count


@kernel
def _score_inputs(
    model: TriggerModel, starts: np.ndarray, words: np.ndarray, rows: np.ndarray, odds: np.ndarray
) -> None:
    for k in range(odds.shape[0]):
        log_odds(model, words[starts[k] : starts[k + 1]], rows, odds[k])


def score_inputs(model: TriggerModel, starts: np.ndarray, words: np.ndarray) -> np.ndarray:
    """Return the bounded log odds of each frequent target word for each input, as float32[inputs, columns].

    Input k has the words `words[starts[k]:starts[k + 1]]`. Column 0, which all rare target words share, is 0.
    """
    odds = np.empty((len(starts) - 1, model.weights.width), np.float32)
    longest_input = np.diff(starts).max()
    _score_inputs(model, starts, words, np.empty(longest_input + 2, np.int32), odds)
    odds[:, 0] = 0  # The model says nothing of any one rare word, so writing one neither gains nor loses.
    return np.clip(odds, MIN_ODDS, MAX_ODDS, out=odds)
