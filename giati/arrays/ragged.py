"""Rows of ids of varying length, such as the sentences of a corpus, in two flat arrays that kernels can read."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from .hashing import mix
from .jit import kernel

# Mixed into a hash before each row. It is no id, so hashing [a] and then [b] differs from hashing [a, b] and then [].
_ROW_START = -2


@kernel
def _copy_stretches(values: np.ndarray, starts: np.ndarray, offsets: np.ndarray, out: np.ndarray) -> None:
    """Fill each row of `out`, which `offsets` delimit, with the `values` from that row's start on."""
    for row in range(starts.size):
        for k in range(offsets[row + 1] - offsets[row]):
            out[offsets[row] + k] = values[starts[row] + k]


@kernel
def _hash_rows(values: np.ndarray, offsets: np.ndarray, hashes: np.ndarray) -> None:
    """Mix each row's values into the hash that `hashes` holds for it."""
    for row in range(hashes.size):
        row_hash = mix(hashes[row], _ROW_START)
        for k in range(offsets[row], offsets[row + 1]):
            row_hash = mix(row_hash, values[k])
        hashes[row] = row_hash


def offsets_of(lengths: np.ndarray) -> np.ndarray:
    """Return where rows of these lengths start when laid end to end, and where the last ends: int64[rows + 1]."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


def _in_smallest_type(array: np.ndarray) -> np.ndarray:
    """Return non-negative integers in the smallest type that holds them all."""
    return array.astype(np.min_scalar_type(array.max(initial=0)))


class Ragged(NamedTuple):
    """Rows of integers. Row r is `values[offsets[r]:offsets[r + 1]]`; `values` is int32 and `offsets` int64.

    The rows [[7, 8], [], [9]] have the values [7, 8, 9] and the offsets [0, 2, 2, 3].
    """

    values: np.ndarray
    offsets: np.ndarray

    @staticmethod
    def of(rows: Sequence[Sequence[int]]) -> "Ragged":
        """Make rows from Python sequences."""
        offsets = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
        values = np.fromiter(chain.from_iterable(rows), np.int32, offsets[-1])
        return Ragged(values, offsets)

    @staticmethod
    def cut(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> "Ragged":
        """Make a row of each stretch of `values` that has one of these starts and lengths. Stretches may overlap."""
        offsets = offsets_of(lengths)
        out = np.empty(offsets[-1], np.int32)
        _copy_stretches(np.ascontiguousarray(values, np.int32), np.ascontiguousarray(starts, np.int64), offsets, out)
        return Ragged(out, offsets)

    @staticmethod
    def singles(values: np.ndarray) -> "Ragged":
        """Make a row of length one for each value."""
        return Ragged(values.astype(np.int32), np.arange(len(values) + 1, dtype=np.int64))

    @staticmethod
    def join(parts: Sequence["Ragged"]) -> "Ragged":
        """Return the rows of all the parts, one part after another."""
        lengths = np.concatenate([part.lengths for part in parts])
        values = np.concatenate([part.values for part in parts])
        return Ragged(values, offsets_of(lengths))

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.offsets) - 1

    @property
    def lengths(self) -> np.ndarray:
        """The length of each row."""
        return self.offsets[1:] - self.offsets[:-1]

    def narrowed(self) -> "Ragged":
        """Return the rows in the smallest types that hold them, to save room in a file. No value may be negative."""
        return Ragged(_in_smallest_type(self.values), _in_smallest_type(self.offsets))

    def widened(self) -> "Ragged":
        """Return the rows in the types that kernels expect. This undoes `narrowed`."""
        return Ragged(self.values.astype(np.int32, copy=False), self.offsets.astype(np.int64, copy=False))

    def row(self, index: int) -> list[int]:
        """Return one row as a list."""
        return self.values[self.offsets[index] : self.offsets[index + 1]].tolist()

    def lists(self) -> list[list[int]]:
        """Return every row as a list."""
        values = self.values.tolist()
        return [values[start:end] for start, end in pairwise(self.offsets.tolist())]

    def row_of_values(self) -> np.ndarray:
        """Return, for each value, the number of the row that it is in."""
        return np.repeat(np.arange(self.rows, dtype=np.int32), self.lengths)

    def take(self, rows: np.ndarray) -> "Ragged":
        """Return a copy of the rows with these numbers, in this order."""
        starts = self.offsets[rows]
        lengths = self.offsets[rows + 1] - starts
        return Ragged.cut(self.values, starts, lengths)

    def permuted(self, places: "Ragged") -> "Ragged":
        """Reorder the values within each row. The same row of `places` lists their old positions in the new order."""
        positions = np.repeat(self.offsets[:-1], self.lengths) + places.values
        return Ragged(self.values[positions], self.offsets)

    def between(self, start: int, end: int) -> "Ragged":
        """Return the rows from `start` up to but not including `end`. Their values are a view, not a copy."""
        offsets = self.offsets[start : end + 1]
        return Ragged(self.values[offsets[0] : offsets[-1]], offsets - offsets[0])

    def mapped(self, table: np.ndarray) -> "Ragged":
        """Return the same rows with each value v replaced by `table[v]`."""
        return Ragged(table.astype(np.int32, copy=False)[self.values], self.offsets)

    def expanded(self, table: "Ragged") -> "Ragged":
        """Return the same rows with each value v replaced by all the values of row v of `table`."""
        pieces = table.take(self.values)
        return Ragged(pieces.values, pieces.offsets[self.offsets])

    def hashes(self, seeds: np.ndarray | None = None) -> np.ndarray:
        """Return a 64-bit hash of each row. With the hashes of other rows as `seeds`, it is a hash of both rows."""
        hashes = np.zeros(self.rows, np.int64) if seeds is None else seeds.copy()
        _hash_rows(self.values, self.offsets, hashes)
        return hashes
