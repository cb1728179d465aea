"""RMSprop for matrices of which a batch touches few rows, such as embeddings.

Each row has one step size, and only the rows that have a gradient are moved.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.vectors import add_scaled, dot

# A row's mean square is a plain mean over its first so many steps, and after that a moving average of that length.
_AVERAGED_STEPS = 200
# Keeps the step finite for a gradient of 0.
_EPSILON = 1e-6


class RmsPropState(NamedTuple):
    """The optimiser's state for one matrix of weights.

    gradient      [rows, width]   the gradient that has been added up since the last step
    has_gradient  bool[rows]      must be set for each row that was added to
    steps         float32[rows]   how many steps the row has taken, up to `_AVERAGED_STEPS`
    mean_squares  float32[rows]   the mean square of the row's recent gradients
    """

    gradient: np.ndarray
    has_gradient: np.ndarray
    steps: np.ndarray
    mean_squares: np.ndarray

    @staticmethod
    def of(weights: np.ndarray) -> "RmsPropState":
        """Return the state for a matrix that has taken no steps."""
        rows = len(weights)
        return RmsPropState(
            gradient=np.zeros_like(weights),
            has_gradient=np.zeros(rows, bool),
            steps=np.zeros(rows, np.float32),
            mean_squares=np.zeros(rows, np.float32),
        )


@kernel
def add_rows(state: RmsPropState, rows: np.ndarray, gradients: np.ndarray) -> None:
    """Add `gradients[k]` to the gradient of row `rows[k]`, for each k."""
    for k in range(rows.size):
        add_scaled(state.gradient[rows[k]], gradients[k], 1, gradients.shape[1])
        state.has_gradient[rows[k]] = True


@kernel
def step(weights: np.ndarray, state: RmsPropState, rate: float) -> None:
    """Move the weights up their gradient, which is that of a likelihood, and clear the gradient."""
    width = weights.shape[1]
    for row in range(weights.shape[0]):
        if not state.has_gradient[row]:
            continue
        gradient = state.gradient[row]
        state.steps[row] = min(state.steps[row] + 1, _AVERAGED_STEPS)
        square = dot(gradient, gradient, width) / width
        state.mean_squares[row] += (square - state.mean_squares[row]) / state.steps[row]
        add_scaled(weights[row], gradient, rate / np.sqrt(state.mean_squares[row] + _EPSILON), width)
        gradient[:] = 0
        state.has_gradient[row] = False
