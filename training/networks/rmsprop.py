"""RMSprop with one step size a row, which moves only the rows that have a gradient."""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.vectors import add_scaled, dot

_MEMORY = 200


class Descent(NamedTuple):
    """A matrix's gradient, and for each row [3]: whether it has one, its steps so far and their mean square."""

    gradient: np.ndarray
    rows: np.ndarray

    @staticmethod
    def of(weights: np.ndarray) -> "Descent":
        return Descent(np.zeros_like(weights), np.zeros((len(weights), 3), np.float32))


@kernel
def add_rows(descent: Descent, rows: np.ndarray, gradients: np.ndarray) -> None:
    for k in range(rows.size):
        add_scaled(descent.gradient[rows[k]], gradients[k], 1, gradients.shape[1])
        descent.rows[rows[k], 0] = 1


@kernel
def step(weights: np.ndarray, descent: Descent, rate: float) -> None:
    """Move up the gradient, and clear it."""
    width = weights.shape[1]
    for row in range(weights.shape[0]):
        if descent.rows[row, 0]:
            gradient, state = descent.gradient[row], descent.rows[row]
            state[0], state[1] = 0, min(state[1] + 1, _MEMORY)
            state[2] += (dot(gradient, gradient, width) / width - state[2]) / state[1]
            add_scaled(weights[row], gradient, rate / np.sqrt(state[2] + 1e-6), width)
            gradient[:] = 0
