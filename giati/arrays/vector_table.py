"""The weights of a network: a table of vectors, each stored in as few bits as its values need."""

from typing import NamedTuple

import numpy as np

from .jit import vectorised

_ZERO, _NIBBLES, _BYTES, _FLOATS = range(4)
# A vector whose root mean square is below this many steps is little more than the error of rounding it.
_NEGLIGIBLE = 0.45


class VectorTable(NamedTuple):
    """Vectors of one width. One of zeros takes no room, and one of small multiples of `step` 4 or 8 bits a value.

    places   int32[vectors]              a vector's row among those of its kind, times 4, plus the kind
    nibbles  uint8[n, (width + 1) // 2]  multiples plus 8: the vector's first half in the low bits, the rest in the high
    bytes    int8[n, width]              multiples
    floats   float32[n, width]           any values
    step     float32[1]
    """

    places: np.ndarray
    nibbles: np.ndarray
    bytes: np.ndarray
    floats: np.ndarray
    step: np.ndarray

    @staticmethod
    def of(floats: np.ndarray) -> "VectorTable":
        """The rows of a float32 matrix as they are. The table shares it, so that training can change it."""
        width = floats.shape[1]
        places = np.arange(len(floats), dtype=np.int32) * np.int32(4) + np.int32(_FLOATS)
        narrow = np.zeros((0, (width + 1) // 2), np.uint8), np.zeros((0, width), np.int8)
        return VectorTable(places, *narrow, floats, np.zeros(1, np.float32))

    @property
    def width(self) -> int:
        return self.floats.shape[1]

    def unpacked(self) -> np.ndarray:
        """float32[vectors, width]"""
        kinds, rows = self.places & 3, self.places >> 2
        nibbles = np.hstack([self.nibbles & 15, self.nibbles >> 4])[:, : self.width].astype(np.int8) - np.int8(8)
        matrix = np.zeros((len(kinds), self.width), np.float32)
        for kind, values in ((_NIBBLES, nibbles * self.step), (_BYTES, self.bytes * self.step), (_FLOATS, self.floats)):
            matrix[kinds == kind] = values[rows[kinds == kind]]
        return matrix

    def rounded(self, step: float) -> "VectorTable":
        """The table with its values rounded to multiples of `step`, and its negligible vectors to zero."""
        matrix = self.unpacked()
        matrix /= np.float32(step)
        negligible = np.einsum("ij,ij->i", matrix, matrix) < _NEGLIGIBLE**2 * self.width
        np.rint(matrix, out=matrix)
        largest = np.maximum(matrix.max(axis=1), -matrix.min(axis=1))
        # One large value, as a rare word has for its translation, keeps its vector.
        kinds = np.select([negligible & (largest <= 2), largest < 8, largest < 128], [_ZERO, _NIBBLES, _BYTES], _FLOATS)
        places = kinds.astype(np.int32)
        for kind in (_NIBBLES, _BYTES, _FLOATS):
            places[kinds == kind] += 4 * np.arange(np.count_nonzero(kinds == kind), dtype=np.int32)
        halves = np.hsplit(np.pad(matrix[kinds == _NIBBLES] + 8, ((0, 0), (0, self.width % 2))).astype(np.uint8), 2)
        narrow = halves[0] | halves[1] << 4, matrix[kinds == _BYTES].astype(np.int8)
        return VectorTable(places, *narrow, matrix[kinds == _FLOATS] * np.float32(step), np.array([step], np.float32))


@vectorised
def add_vector(out: np.ndarray, table: VectorTable, vector: int) -> None:
    kind, row, step = table.places[vector] & 3, table.places[vector] >> 2, table.step[0]
    if kind == _FLOATS:
        for k in range(out.size):
            out[k] += table.floats[row, k]
    elif kind == _BYTES:
        for k in range(out.size):
            out[k] += step * np.float32(table.bytes[row, k])
    elif kind == _NIBBLES:
        half = table.nibbles.shape[1]
        for k in range(half):
            out[k] += step * np.float32(np.int8((table.nibbles[row, k] & 15) - 8))
        rest = out[half:]
        for k in range(rest.size):
            rest[k] += step * np.float32(np.int8((table.nibbles[row, k] >> 4) - 8))


@vectorised
def dot_vector(other: np.ndarray, table: VectorTable, vector: int) -> float:
    kind = table.places[vector] & 3
    row = table.places[vector] >> 2
    total = np.float32(0)
    if kind == _FLOATS:
        for k in range(other.size):
            total += other[k] * table.floats[row, k]
        return total  # type: ignore[return-value]
    if kind == _BYTES:
        for k in range(other.size):
            total += other[k] * np.float32(table.bytes[row, k])
    elif kind == _NIBBLES:
        half = table.nibbles.shape[1]
        for k in range(half):
            total += other[k] * np.float32(np.int8((table.nibbles[row, k] & 15) - 8))
        rest = other[half:]
        for k in range(rest.size):
            total += rest[k] * np.float32(np.int8((table.nibbles[row, k] >> 4) - 8))
    return total * table.step[0]
