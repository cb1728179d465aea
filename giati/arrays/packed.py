"""Tables of integers that take only as many bits as their values need. Kernels read them without unpacking.

Most of a model file consists of such tables. Packing loses nothing. A column gets narrower when its values lie closer
together, or when they are all multiples of a power of two, which `rounded_to` makes them.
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

_WORD_BITS = 64
_WORD_BYTES = 8

# The words of a table's header.
_ROW_COUNT = 0
_COLUMN_COUNT = 1
_ROW_BITS = 2  # the width of a row
_HEADER_WORDS = 3

# The words that describe one column. The descriptions follow the header.
_FIRST_BIT = 0  # where the column's code in row 0 starts, counted from the start of the table
_MASK = 1  # as many ones as a code has bits
_SHIFT = 2  # how many low bits are the same in all the values
_MINIMUM = 3  # the least value
_DESCRIPTION_WORDS = 4


class _ColumnCoding(NamedTuple):
    """How one column is stored: as the codes `(value - minimum) >> shift`, each of `width` bits."""

    minimum: int
    shift: int
    width: int


def _choose_coding(column: np.ndarray, row_count: int) -> _ColumnCoding:
    """Return the narrowest coding of a column. Raise ValueError if the column cannot be in the table."""
    minimum = int(column.min()) if row_count else 0
    maximum = int(column.max()) if row_count else 0
    if len(column) != row_count or minimum < -(2**31) or maximum >= 2**31:
        raise ValueError("columns must be equally long, and their values fit in 32 bits")
    if minimum == maximum:
        return _ColumnCoding(minimum, shift=0, width=0)
    # A bit varies if some value has it and not all do. `x & -x` keeps only the lowest bit of x.
    varying_bits = int(np.bitwise_or.reduce(column) ^ np.bitwise_and.reduce(column))
    lowest_varying_bit = varying_bits & -varying_bits
    shift = lowest_varying_bit.bit_length() - 1
    largest_code = (maximum - minimum) >> shift
    return _ColumnCoding(minimum, shift, width=largest_code.bit_length())


class Packed(NamedTuple):
    """A table of 32-bit integers, whose rows lie end to end as a string of bits.

    words  int64[n]  the header, a description of each column, the rows, and a spare word, since reading the last
                     value loads 64 bits
    """

    words: np.ndarray

    @staticmethod
    def of(columns: Iterable[np.ndarray]) -> "Packed":
        """Pack equally long columns of integers into a table."""
        columns = list(columns)
        row_count = len(columns[0])
        first_row_word = _HEADER_WORDS + _DESCRIPTION_WORDS * len(columns)
        descriptions = []
        row_bits = 0
        for column in columns:
            coding = _choose_coding(column, row_count)
            first_bit = _WORD_BITS * first_row_word + row_bits
            mask = (1 << coding.width) - 1
            descriptions += [first_bit, mask, coding.shift, coding.minimum]
            row_bits += coding.width

        # The two more are the word that the rows fill in part, and the spare one.
        words = np.zeros(first_row_word + row_count * row_bits // _WORD_BITS + 2, np.int64)
        words[:first_row_word] = [row_count, len(columns), row_bits, *descriptions]
        for number, column in enumerate(columns):
            _write_column(words, number, np.ascontiguousarray(column, np.int32))
        return Packed(words)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return int(self.words[_ROW_COUNT])

    @property
    def columns(self) -> int:
        """The number of columns."""
        return int(self.words[_COLUMN_COUNT])

    def take(self, rows: np.ndarray, column: int = 0) -> np.ndarray:
        """Return the values of a column in these rows, as int32."""
        return self._read(np.ascontiguousarray(rows, np.int64), column, len(rows))

    def column(self, column: int = 0) -> np.ndarray:
        """Return all the values of a column, as int32."""
        return self._read(np.zeros(0, np.int64), column, self.rows)

    def _read(self, rows: np.ndarray, column: int, count: int) -> np.ndarray:
        """Return `count` values of a column: those in `rows`, or the first ones if `rows` is empty."""
        values = np.empty(count, np.int32)
        if not 0 <= column < self.columns or not _read_column(self, rows, column, values):
            raise IndexError("a packed table has no such row or column")
        return values


def rounded_to(values: np.ndarray, multiple: int) -> np.ndarray:
    """Round integers to the nearest multiples of a power of two, so that they pack in fewer bits.

    Ties go to the even multiple, so rounding again and again has no drift.
    """
    if multiple == 1:
        return values
    return (np.rint(values / multiple) * multiple).astype(values.dtype)


@intrinsic
def _load_64_bits_intrinsic(_: Any, words: Any, byte: Any) -> Any:
    """Return the 64 bits of `words` from any byte on, aligned or not.

    As for any Numba intrinsic, this is called with the arguments' types, and returns a signature and an emitter.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        offset = arguments[1]
        if context.enable_boundscheck:
            # Numba checks by item, so check the word that holds the last byte read. Shifting by 3 divides by its 8
            # bytes.
            last_byte = builder.add(offset, offset.type(_WORD_BYTES - 1))
            last_word = builder.ashr(last_byte, offset.type(3))
            cgutils.do_boundscheck(context, builder, last_word, array.nitems)
        first_byte = builder.bitcast(array.data, ir.IntType(8).as_pointer())
        address = builder.gep(first_byte, [offset])
        loaded = builder.load(builder.bitcast(address, ir.IntType(_WORD_BITS).as_pointer()), align=1)
        # A table never changes. Told so, LLVM may keep a column's description in registers throughout a loop.
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    return types.int64(words, types.int64), emit


# Callers leave out an intrinsic's first argument, which a type checker cannot know.
_load_64_bits: Any = _load_64_bits_intrinsic


@inline
def prefetch_row(table: Packed, row: int) -> None:
    """Start loading a row: its first byte, and the last that reading it may touch."""
    words = table.words
    row_bits = _load_64_bits(words, _WORD_BYTES * _ROW_BITS)
    start_bit = _load_64_bits(words, _WORD_BYTES * (_HEADER_WORDS + _FIRST_BIT)) + row * row_bits
    prefetch(words, start_bit >> 3)
    prefetch(words, ((start_bit + row_bits) >> 3) + _WORD_BYTES - 1)


@inline
def field(table: Packed, row: int, column: int) -> int:
    """Return one value of a table. Its code has at most 32 bits, so a single load from its first byte holds it."""
    words = table.words
    description = _WORD_BYTES * (_HEADER_WORDS + _DESCRIPTION_WORDS * column)
    first_bit = _load_64_bits(words, description + _WORD_BYTES * _FIRST_BIT)
    bit = first_bit + row * _load_64_bits(words, _WORD_BYTES * _ROW_BITS)
    # Load from the byte in which the code starts, and drop the bits of that byte that come before it.
    code_and_rest = _load_64_bits(words, bit >> 3) >> (bit & 7)
    code = code_and_rest & _load_64_bits(words, description + _WORD_BYTES * _MASK)
    minimum = _load_64_bits(words, description + _WORD_BYTES * _MINIMUM)
    shift = _load_64_bits(words, description + _WORD_BYTES * _SHIFT)
    return minimum + (code << shift)


@kernel
def _write_column(words: np.ndarray, column: int, values: np.ndarray) -> None:
    """Store a column's values in a table that has its header and descriptions, and zeros where the values go."""
    description = _HEADER_WORDS + _DESCRIPTION_WORDS * column
    row_bits = words[_ROW_BITS]
    bit = words[description + _FIRST_BIT]
    shift = words[description + _SHIFT]
    minimum = words[description + _MINIMUM]
    for value in values:
        code = (value - minimum) >> shift
        # Divide by the 64 bits of a word.
        word = bit >> 6
        bit_in_word = bit & 63
        words[word] |= code << bit_in_word
        # What does not fit goes into the next word. It is shifted in two steps, since a shift by 64 is undefined.
        words[word + 1] |= (code >> 1) >> (63 - bit_in_word)
        bit += row_bits


@kernel
def _read_column(table: Packed, rows: np.ndarray, column: int, values: np.ndarray) -> bool:
    """Fill `values` from these rows, or from row 0 on if `rows` is empty. Return whether all the rows exist."""
    for k in range(values.size):
        row = rows[k] if rows.size else k
        if not 0 <= row < table.words[_ROW_COUNT]:
            return False
        values[k] = field(table, row, column)
    return True


class PackedRagged(NamedTuple):
    """Rows of varying length, packed: a `Ragged` whose values are `items` and whose offsets are `starts`."""

    items: Packed
    starts: Packed

    @staticmethod
    def of(rows: Ragged) -> "PackedRagged":
        """Pack the rows."""
        return PackedRagged(Packed.of([rows.values]), Packed.of([rows.offsets]))

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self.starts.rows - 1

    @property
    def lengths(self) -> np.ndarray:
        """The length of each row."""
        return np.diff(self.starts.column().astype(np.int64))

    def unpacked(self) -> Ragged:
        """Return all the rows, unpacked."""
        return Ragged(self.items.column(), self.starts.column().astype(np.int64))

    def take(self, rows: np.ndarray) -> Ragged:
        """Return the rows with these numbers, unpacked."""
        starts = self.starts.take(rows)
        lengths = self.starts.take(rows + 1) - starts
        offsets = offsets_of(lengths)
        # Each value lies as far from its place in the result as the start of its row does.
        positions = np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])
        return Ragged(self.items.take(positions), offsets)

    def row(self, index: int) -> list[int]:
        """Return one row as a list."""
        start, end = self.starts.take(np.array([index, index + 1]))
        return self.items.take(np.arange(start, end)).tolist()


@inline
def row_range(rows: PackedRagged, row: int) -> tuple[int, int]:
    """Return where a row starts and ends among the `items`."""
    return field(rows.starts, row, 0), field(rows.starts, row + 1, 0)
