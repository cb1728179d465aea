"""Loops over float32 rows that the compiler turns into SIMD."""

import numpy as np

from .jit import vectorised


@vectorised
def add_scaled(out: np.ndarray, row: np.ndarray, factor: float, width: int) -> None:
    for k in range(width):
        out[k] += np.float32(factor) * row[k]


@vectorised
def dot(a: np.ndarray, b: np.ndarray, width: int) -> float:
    total = np.float32(0)
    for k in range(width):
        total += a[k] * b[k]
    return total  # type: ignore[return-value]
