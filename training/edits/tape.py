"""Gradients for the edit network, so that it trains with the core install.

A `Tape` has the methods of `Layers`. Each also notes how to pass a gradient back from its result to its arguments, and
`gradients` then does that for all of them, from the last to the first.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...arrays.jit import kernel
from ...arrays.matrices import product
from ...decoding.edits.layers import Layers, LstmGates, LstmState, lstm_gates, sigmoid

# Takes the gradient of an operation's result, and returns that of each of its arguments.
Backward = Callable[[np.ndarray], Sequence[np.ndarray]]
# Dropout draws a byte for each value.
_BYTE_VALUES = 256


@kernel
def _add_to_rows(table: np.ndarray, numbers: np.ndarray, rows: np.ndarray) -> None:
    """Add `rows[k]` to the row `numbers[k]` of the table, for each k. A number may come several times."""
    for k in range(numbers.size):
        for column in range(table.shape[1]):
            table[numbers[k], column] += rows[k, column]


def _transposed(matrix: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(matrix.T)


class Tape(Layers):
    """The operations of one run of a network. `dropout` is the usual share of values to drop, at `random`."""

    def __init__(self, random: np.random.Generator, dropout: float) -> None:
        self._dropout = dropout
        self._random = random
        self._operations: list[tuple[np.ndarray, Sequence[np.ndarray], Backward]] = []

    def _note(self, result: np.ndarray, arguments: Sequence[np.ndarray], backward: Backward) -> np.ndarray:
        self._operations.append((result, arguments, backward))
        return result

    def gradients(self, result: np.ndarray, gradient: np.ndarray, weights: Sequence[np.ndarray]) -> list[np.ndarray]:
        """Return the gradient of each of the `weights`, given that of the network's `result`."""
        # Arrays are known by their identity, which is safe since the tape keeps them all alive.
        by_array = {id(result): gradient}
        for output, arguments, backward in reversed(self._operations):
            for argument, share in zip(arguments, backward(by_array.pop(id(output))), strict=True):
                earlier = by_array.get(id(argument))
                by_array[id(argument)] = share if earlier is None else earlier + share
        return [by_array[id(matrix)] for matrix in weights]

    def rows(self, table: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        def backward(gradient: np.ndarray) -> list[np.ndarray]:
            of_table = np.zeros_like(table)
            _add_to_rows(of_table, numbers.astype(np.int64), np.ascontiguousarray(gradient))
            return [of_table]

        return self._note(table[numbers], [table], backward)

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        def backward(gradient: np.ndarray) -> list[np.ndarray]:
            return [product(np.ascontiguousarray(gradient), right.T), product(_transposed(left), gradient)]

        return self._note(product(left, right), [left, right], backward)

    def add(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        def backward(gradient: np.ndarray) -> list[np.ndarray]:
            return [gradient, gradient.sum(axis=0, keepdims=True) if len(right) == 1 else gradient]

        return self._note(left + right, [left, right], backward)

    def masked(self, values: np.ndarray, mask: np.ndarray) -> np.ndarray:
        return self._note(values * mask, [values], lambda gradient: [gradient * mask])

    def side_by_side(self, *parts: np.ndarray) -> np.ndarray:
        borders = np.cumsum([part.shape[1] for part in parts[:-1]])
        return self._note(np.concatenate(parts, axis=1), parts, lambda gradient: np.split(gradient, borders, axis=1))

    def sigmoid(self, values: np.ndarray) -> np.ndarray:
        result = sigmoid(values)
        return self._note(result, [values], lambda gradient: [gradient * result * (1 - result)])

    def rectified(self, values: np.ndarray) -> np.ndarray:
        return self.masked(values, values > 0)

    def dropout(self, values: np.ndarray, strength: float = 1.0) -> np.ndarray:
        """Set a share of the values to 0, and make the others larger, so that their sum stays about the same."""
        share = strength * self._dropout
        draws = np.frombuffer(self._random.bytes(values.size), np.uint8).reshape(values.shape)
        is_kept = draws >= round(share * _BYTE_VALUES)
        return self.masked(values, is_kept * np.float32(1 / (1 - share)))

    def lstm(self, inputs: np.ndarray, recurrent: np.ndarray, state: LstmState) -> tuple[np.ndarray, LstmState]:
        states = [state]
        gates = []
        for step_inputs in inputs.reshape(-1, len(state.cell), inputs.shape[1]):
            gates.append(lstm_gates(step_inputs, recurrent, states[-1]))
            states.append(gates[-1].next_state(states[-1].cell))
        outputs = np.concatenate([later.output for later in states[1:]])
        self._note(outputs, [inputs, recurrent], lambda gradient: _lstm_backward(gradient, recurrent, gates, states))
        return outputs, states[-1]


def _lstm_backward(
    of_outputs: np.ndarray, recurrent: np.ndarray, gates: Sequence[LstmGates], states: Sequence[LstmState]
) -> list[np.ndarray]:
    """Return the gradients of an LSTM's inputs and recurrent weights. Step k led from `states[k]` to the next state."""
    sequences, width = states[0].cell.shape
    of_outputs = of_outputs.reshape(len(gates), sequences, width)
    of_inputs = np.empty((len(gates), sequences, 4, width), np.float32)
    recurrent_transposed = _transposed(recurrent)
    of_later_output = np.zeros((sequences, width), np.float32)
    of_cell = np.zeros((sequences, width), np.float32)
    for step in reversed(range(len(gates))):
        write, keep, show, news = gates[step]
        shown = np.tanh(states[step + 1].cell)
        of_output = of_outputs[step] + of_later_output
        of_cell = of_cell + of_output * show * (1 - shown * shown)
        of_inputs[step, :, 0] = of_cell * news * write * (1 - write)
        of_inputs[step, :, 1] = of_cell * states[step].cell * keep * (1 - keep)
        of_inputs[step, :, 2] = of_output * shown * show * (1 - show)
        of_inputs[step, :, 3] = of_cell * write * (1 - news * news)
        of_cell = of_cell * keep
        of_later_output = product(of_inputs[step].reshape(sequences, -1), recurrent_transposed)
    of_all_inputs = of_inputs.reshape(-1, 4 * width)
    earlier_outputs = np.concatenate([state.output for state in states[:-1]])
    return [of_all_inputs, product(_transposed(earlier_outputs), of_all_inputs)]
