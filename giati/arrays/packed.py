"""Tables of integers in as few bits as their values need, which kernels read as they lie.

Packing loses nothing. A column gets narrower when its values lie closer together, or are rounded to a power of two.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import inline, kernel
from .prefetching import prefetch
from .ragged import Ragged, offsets_of

# The first words of a table, and then those that describe each of its columns.
_ROWS, _COLUMNS, _ROW_BITS, _HEADER = range(4)
_FIRST_BIT, _MASK, _SHIFT, _LEAST, _DESCRIPTION = range(5)


class Packed(NamedTuple):
    """Rows of 32-bit integers, end to end. A value is stored as `(value - least) >> shift`, both set by its column.

    words  int64[n]  the header, a description of each column, the rows, and a spare word for the last load
    """

    words: np.ndarray

    @staticmethod
    def of(columns: Iterable[np.ndarray]) -> "Packed":
        columns = list(columns)
        rows = len(columns[0])
        start = _HEADER + _DESCRIPTION * len(columns)
        descriptions, row_bits = [], 0
        for column in columns:
            least, most = (int(column.min()), int(column.max())) if rows else (0, 0)
            if len(column) != rows or least < -(2**31) or most >= 2**31:
                raise ValueError("columns must be equally long, and their values fit in 32 bits")
            varying = int(np.bitwise_or.reduce(column) ^ np.bitwise_and.reduce(column)) if rows else 0
            shift = max((varying & -varying).bit_length() - 1, 0)
            width = ((most - least) >> shift).bit_length()
            descriptions += [64 * start + row_bits, (1 << width) - 1, shift, least]
            row_bits += width
        words = np.zeros(start + rows * row_bits // 64 + 2, np.int64)
        words[:start] = rows, len(columns), row_bits, *descriptions
        for place, column in enumerate(columns):
            _write(words, place, np.ascontiguousarray(column, np.int32))
        return Packed(words)

    @property
    def rows(self) -> int:
        return int(self.words[_ROWS])

    @property
    def columns(self) -> int:
        return int(self.words[_COLUMNS])

    def take(self, rows: np.ndarray, column: int = 0) -> np.ndarray:
        """The values of a column in these rows, as int32."""
        return self._values(np.ascontiguousarray(rows, np.int64), column, len(rows))

    def column(self, column: int = 0) -> np.ndarray:
        return self._values(np.zeros(0, np.int64), column, self.rows)

    def _values(self, rows: np.ndarray, column: int, count: int) -> np.ndarray:
        values = np.empty(count, np.int32)
        if not 0 <= column < self.columns or not _read(self, rows, column, values):
            raise IndexError("a packed table has no such row or column")
        return values


def rounded_to(values: np.ndarray, multiple: int) -> np.ndarray:
    """The nearest multiples of a power of two. Ties go to the even one, so rounding again and again has no drift."""
    return values if multiple == 1 else (np.rint(values / multiple) * multiple).astype(values.dtype)


@intrinsic
def _load(_: Any, words: Any, byte: Any) -> Any:
    """The 64 bits from any byte on. They never change, so the compiler may keep a description in registers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        place = values[1]
        if context.enable_boundscheck:
            last_word = builder.ashr(builder.add(place, place.type(7)), place.type(3))
            cgutils.do_boundscheck(context, builder, last_word, array.nitems)
        address = builder.gep(builder.bitcast(array.data, ir.IntType(8).as_pointer()), [place])
        loaded = builder.load(builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    return types.int64(words, types.int64), generate


@inline
def prefetch_row(table: Packed, row: int) -> None:
    load: Any = _load
    words = table.words
    row_bits = load(table.words, 8 * _ROW_BITS)
    bit = load(words, 8 * (_HEADER + _FIRST_BIT)) + row * row_bits
    prefetch(words, bit >> 3)
    prefetch(words, (bit + row_bits >> 3) + 7)


@inline
def field(table: Packed, row: int, column: int) -> int:
    """One value, in a single load."""
    words, at = table.words, 8 * (_HEADER + _DESCRIPTION * column)
    load: Any = _load
    bit = load(words, at + 8 * _FIRST_BIT) + row * load(words, 8 * _ROW_BITS)
    code = load(words, bit >> 3) >> (bit & 7) & load(words, at + 8 * _MASK)
    return load(words, at + 8 * _LEAST) + (code << load(words, at + 8 * _SHIFT))


@kernel
def _write(words: np.ndarray, column: int, values: np.ndarray) -> None:
    at, row_bits = _HEADER + _DESCRIPTION * column, words[_ROW_BITS]
    bit, shift, least = words[at + _FIRST_BIT], words[at + _SHIFT], words[at + _LEAST]
    for value in values:
        code = (value - least) >> shift
        words[bit >> 6] |= code << (bit & 63)
        words[(bit >> 6) + 1] |= code >> 1 >> (63 - (bit & 63))
        bit += row_bits


@kernel
def _read(table: Packed, rows: np.ndarray, column: int, values: np.ndarray) -> bool:
    """With no `rows`, read from the first on. False if there is no such row."""
    for k in range(values.size):
        row = rows[k] if rows.size else k
        if not 0 <= row < table.words[_ROWS]:
            return False
        values[k] = field(table, row, column)
    return True


class PackedRagged(NamedTuple):
    """A `Ragged` whose values are `items` and whose offsets are `starts`."""

    items: Packed
    starts: Packed

    @staticmethod
    def of(rows: Ragged) -> "PackedRagged":
        return PackedRagged(Packed.of([rows.values]), Packed.of([rows.offsets]))

    @property
    def rows(self) -> int:
        return self.starts.rows - 1

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.starts.column().astype(np.int64))

    def unpacked(self) -> Ragged:
        return Ragged(self.items.column(), self.starts.column().astype(np.int64))

    def take(self, rows: np.ndarray) -> Ragged:
        starts = self.starts.take(rows)
        lengths = self.starts.take(rows + 1) - starts
        offsets = offsets_of(lengths)
        return Ragged(self.items.take(np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])), offsets)

    def row(self, index: int) -> list[int]:
        return self.items.take(np.arange(*self.starts.take(np.array([index, index + 1])))).tolist()


@inline
def row_range(rows: PackedRagged, row: int) -> tuple[int, int]:
    """Where a row starts and ends among the `items`."""
    return field(rows.starts, row, 0), field(rows.starts, row + 1, 0)
