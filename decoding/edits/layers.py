"""The operations from which the edit network is made, on float32 matrices that have one row for each item.

Decoding runs the network with `Layers`. Training runs the same code with a `Tape` (`training/edits/tape.py`), which has
the same methods and also works out gradients.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.matrices import product


class LstmState(NamedTuple):
    """What an LSTM (long short-term memory) carries from one step to the next, with one row for each sequence."""

    output: np.ndarray
    cell: np.ndarray


class LstmGates(NamedTuple):
    """The values inside an LSTM at one step. The first three lie between 0 and 1, and say how much is let through."""

    write: np.ndarray
    keep: np.ndarray
    show: np.ndarray
    news: np.ndarray  # what may be written into the cell

    def next_state(self, cell: np.ndarray) -> LstmState:
        new_cell = self.keep * cell + self.write * self.news
        return LstmState(self.show * np.tanh(new_cell), new_cell)


def sigmoid(values: np.ndarray) -> np.ndarray:
    """Return 1 / (1 + exp(-x)), in a form that cannot overflow."""
    return 0.5 * np.tanh(0.5 * values) + 0.5


def log_softmax(scores: np.ndarray) -> np.ndarray:
    """Turn each row of scores into log probabilities."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def zero_state(sequences: int, recurrent: np.ndarray) -> LstmState:
    """Return the state in which an LSTM with these `recurrent` weights starts."""
    zeros = np.zeros((sequences, len(recurrent)), np.float32)
    return LstmState(zeros, zeros)


def lstm_gates(inputs: np.ndarray, recurrent: np.ndarray, state: LstmState) -> LstmGates:
    """Return the gates of one step. `inputs` and `recurrent` have a block of columns for each gate."""
    width = len(recurrent)
    sums = inputs + product(state.output, recurrent)
    opened = sigmoid(sums[:, : 3 * width])
    news = np.tanh(sums[:, 3 * width :])
    return LstmGates(opened[:, :width], opened[:, width : 2 * width], opened[:, 2 * width :], news)


class Layers:
    """The operations without gradients, and without dropout."""

    def rows(self, table: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        """Return the rows of a table that have these numbers."""
        return table[numbers]

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return product(left, right)

    def add(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Add two matrices. A `right` of one row is added to every row."""
        return left + right

    def masked(self, values: np.ndarray, mask: np.ndarray) -> np.ndarray:
        """Multiply by a mask, which is not learnt."""
        return values * mask

    def side_by_side(self, *parts: np.ndarray) -> np.ndarray:
        return np.concatenate(parts, axis=1)

    def sigmoid(self, values: np.ndarray) -> np.ndarray:
        return sigmoid(values)

    def rectified(self, values: np.ndarray) -> np.ndarray:
        return np.maximum(values, 0)

    def dropout(self, values: np.ndarray, strength: float = 1.0) -> np.ndarray:
        """In training, set some of the values to 0: the usual share of them, times `strength`."""
        return values

    def lstm(self, inputs: np.ndarray, recurrent: np.ndarray, state: LstmState) -> tuple[np.ndarray, LstmState]:
        """Run an LSTM from `state`, and return its output for each row of `inputs` and its last state.

        The rows are the first step of every sequence, then the second step of every sequence, and so on.
        """
        outputs = []
        for step_inputs in inputs.reshape(-1, len(state.cell), inputs.shape[1]):
            state = lstm_gates(step_inputs, recurrent, state).next_state(state.cell)
            outputs.append(state.output)
        return np.concatenate(outputs), state
