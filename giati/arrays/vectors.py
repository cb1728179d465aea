"""Arithmetic on float32 vectors for kernels, as loops that the compiler turns into SIMD."""

import numpy as np

from .jit import vectorised


@vectorised
def add_scaled(out: np.ndarray, row: np.ndarray, factor: float, width: int) -> None:
    """Add `factor * row` to `out`, in their first `width` values."""
    for k in range(width):
        out[k] += np.float32(factor) * row[k]


@vectorised
def dot(left: np.ndarray, right: np.ndarray, width: int) -> float:
    """Return the dot product of the first `width` values of two vectors."""
    total = np.float32(0)
    for k in range(width):
        total += left[k] * right[k]
    return total  # type: ignore[return-value]
