"""The weights of a network as a table of vectors, each stored in as few bits as its values need.

During training every vector is float32. For a saved model the values are rounded to multiples of one *step*, and most
vectors then fit in 4 or 8 bits a value, or are all zero. Kernels add and multiply vectors without unpacking them.
"""

from typing import NamedTuple

import numpy as np

from .jit import vectorised

# The kinds of vector, by how each is stored.
_ZERO = 0
_NIBBLES = 1
_BYTES = 2
_FLOATS = 3
# A vector's *place* is one integer that says where it is stored: its kind in the low bits, and its row in the rest.
_KIND_BITS = 2
_KIND_MASK = 3

_NIBBLE_BITS = 4
_NIBBLE_MASK = 15
_NIBBLE_BIAS = 8  # is added to a multiple, so that the nibble is not negative
_BYTE_LIMIT = 128  # A multiple of less than this size fits in an int8.

# A vector whose root mean square is below this many steps is little more than the error of rounding it.
_NEGLIGIBLE_STEPS = 0.45
# But a value of more steps than this, as a rare word has for its translation, keeps its vector.
_LARGEST_NEGLIGIBLE_VALUE = 2


class VectorTable(NamedTuple):
    """Vectors of one width. Each lies in `nibbles`, `bytes` or `floats`, or nowhere if it is all zeros.

    places   int32[vectors]              each vector's row among those of its kind, times 4, plus the kind
    nibbles  uint8[n, (width + 1) // 2]  multiples of `step`, plus 8: the vector's first half in the low four bits of
                                         the bytes, and its second half in the high four
    bytes    int8[n, width]              multiples of `step`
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
        """Make a table of the rows of a float32 matrix. It shares the matrix, so that training can change it."""
        width = floats.shape[1]
        rows = np.arange(len(floats), dtype=np.int32)
        return VectorTable(
            places=(rows << np.int32(_KIND_BITS)) + np.int32(_FLOATS),
            nibbles=np.zeros((0, (width + 1) // 2), np.uint8),
            bytes=np.zeros((0, width), np.int8),
            floats=floats,
            step=np.zeros(1, np.float32),
        )

    @property
    def width(self) -> int:
        """The number of values in a vector."""
        return self.floats.shape[1]

    def unpacked(self) -> np.ndarray:
        """Return all the vectors as a new matrix, float32[vectors, width]."""
        kinds = self.places & _KIND_MASK
        rows = self.places >> _KIND_BITS
        vectors_by_kind = {
            _NIBBLES: _unpack_nibbles(self.nibbles, self.width) * self.step,
            _BYTES: self.bytes * self.step,
            _FLOATS: self.floats,
        }
        matrix = np.zeros((len(kinds), self.width), np.float32)
        for kind, vectors in vectors_by_kind.items():
            is_of_kind = kinds == kind
            matrix[is_of_kind] = vectors[rows[is_of_kind]]
        return matrix

    def rounded(self, step: float) -> "VectorTable":
        """Return the table with its values rounded to multiples of `step`, and its negligible vectors to zero."""
        multiples = self.unpacked()
        multiples /= np.float32(step)
        # The sum of squares of each vector, taken before rounding. Over the width, it is the mean square.
        squared_lengths = np.einsum("ij,ij->i", multiples, multiples)
        np.rint(multiples, out=multiples)
        largest = np.maximum(multiples.max(axis=1), -multiples.min(axis=1))

        is_faint = squared_lengths < _NEGLIGIBLE_STEPS**2 * self.width
        is_negligible = is_faint & (largest <= _LARGEST_NEGLIGIBLE_VALUE)
        # Each vector takes the first kind, and so the smallest, whose condition it meets.
        kinds = np.select(
            [is_negligible, largest < _NIBBLE_BIAS, largest < _BYTE_LIMIT], [_ZERO, _NIBBLES, _BYTES], default=_FLOATS
        )
        # The vectors of each kind are numbered in order, and that row goes above the kind's bits.
        places = kinds.astype(np.int32)
        for kind in (_NIBBLES, _BYTES, _FLOATS):
            is_of_kind = kinds == kind
            rows = np.arange(np.count_nonzero(is_of_kind), dtype=np.int32)
            places[is_of_kind] += rows << _KIND_BITS
        return VectorTable(
            places=places,
            nibbles=_pack_nibbles(multiples[kinds == _NIBBLES]),
            bytes=multiples[kinds == _BYTES].astype(np.int8),
            floats=multiples[kinds == _FLOATS] * np.float32(step),
            step=np.array([step], np.float32),
        )


def _pack_nibbles(multiples: np.ndarray) -> np.ndarray:
    """Pack rows of whole numbers from -7 to 7, two to a byte, as `VectorTable.nibbles` holds them.

    The two halves of a row share the bytes, rather than neighbours, so that a kernel reads each half with SIMD.
    """
    padding = multiples.shape[1] % 2
    nibbles = np.pad(multiples + _NIBBLE_BIAS, ((0, 0), (0, padding))).astype(np.uint8)
    first_half, second_half = np.hsplit(nibbles, 2)
    return first_half | (second_half << _NIBBLE_BITS)


def _unpack_nibbles(packed: np.ndarray, width: int) -> np.ndarray:
    """Undo `_pack_nibbles`, giving int8[rows, width]."""
    nibbles = np.hstack([packed & _NIBBLE_MASK, packed >> _NIBBLE_BITS])
    return nibbles[:, :width].astype(np.int8) - np.int8(_NIBBLE_BIAS)


@vectorised
def add_vector(out: np.ndarray, table: VectorTable, vector: int) -> None:
    """Add the table's vector number `vector` to `out`."""
    kind = table.places[vector] & _KIND_MASK
    row = table.places[vector] >> _KIND_BITS
    step = table.step[0]
    if kind == _FLOATS:
        for k in range(out.size):
            out[k] += table.floats[row, k]
    elif kind == _BYTES:
        for k in range(out.size):
            out[k] += step * np.float32(table.bytes[row, k])
    elif kind == _NIBBLES:
        half = table.nibbles.shape[1]
        for k in range(half):
            multiple = np.int8((table.nibbles[row, k] & _NIBBLE_MASK) - _NIBBLE_BIAS)
            out[k] += step * np.float32(multiple)
        second_half = out[half:]
        for k in range(second_half.size):
            multiple = np.int8((table.nibbles[row, k] >> _NIBBLE_BITS) - _NIBBLE_BIAS)
            second_half[k] += step * np.float32(multiple)


@vectorised
def dot_vector(other: np.ndarray, table: VectorTable, vector: int) -> float:
    """Return the dot product of `other` and the table's vector number `vector`."""
    kind = table.places[vector] & _KIND_MASK
    row = table.places[vector] >> _KIND_BITS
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
            multiple = np.int8((table.nibbles[row, k] & _NIBBLE_MASK) - _NIBBLE_BIAS)
            total += other[k] * np.float32(multiple)
        second_half = other[half:]
        for k in range(second_half.size):
            multiple = np.int8((table.nibbles[row, k] >> _NIBBLE_BITS) - _NIBBLE_BIAS)
            total += second_half[k] * np.float32(multiple)
    return total * table.step[0]
