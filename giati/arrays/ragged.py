"""Rows of ids of varying length, in two flat arrays."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from .hashing import mix
from .jit import kernel


@kernel
def _gather(values: np.ndarray, starts: np.ndarray, offsets: np.ndarray, out: np.ndarray) -> None:
    for row in range(starts.size):
        for k in range(offsets[row + 1] - offsets[row]):
            out[offsets[row] + k] = values[starts[row] + k]


@kernel
def _hash_rows(values: np.ndarray, offsets: np.ndarray, hashes: np.ndarray) -> None:
    for row in range(hashes.size):
        seed = mix(hashes[row], -2)
        for k in range(offsets[row], offsets[row + 1]):
            seed = mix(seed, values[k])
        hashes[row] = seed


def offsets_of(lengths: np.ndarray) -> np.ndarray:
    """Where rows of these lengths start, and where the last ends: int64[rows + 1]."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


class Ragged(NamedTuple):
    """Row r is `values[offsets[r]:offsets[r + 1]]`; `values` is int32 and `offsets` int64."""

    values: np.ndarray
    offsets: np.ndarray

    @staticmethod
    def of(rows: Sequence[Sequence[int]]) -> "Ragged":
        offsets = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
        return Ragged(np.fromiter(chain.from_iterable(rows), np.int32, offsets[-1]), offsets)

    @staticmethod
    def cut(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> "Ragged":
        """The stretches of `values` with these starts and lengths."""
        offsets = offsets_of(lengths)
        out = np.empty(offsets[-1], np.int32)
        _gather(np.ascontiguousarray(values, np.int32), np.ascontiguousarray(starts, np.int64), offsets, out)
        return Ragged(out, offsets)

    @staticmethod
    def singles(values: np.ndarray) -> "Ragged":
        """One row for each value."""
        return Ragged(values.astype(np.int32), np.arange(len(values) + 1, dtype=np.int64))

    @staticmethod
    def join(parts: Sequence["Ragged"]) -> "Ragged":
        """The rows of all the parts, one part after another."""
        lengths = np.concatenate([part.lengths for part in parts])
        return Ragged(np.concatenate([part.values for part in parts]), offsets_of(lengths))

    @property
    def rows(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> np.ndarray:
        return self.offsets[1:] - self.offsets[:-1]

    def narrowed(self) -> "Ragged":
        """The rows in the smallest types that hold them, for a file. The values are not negative."""
        return Ragged(*(part.astype(np.min_scalar_type(part.max(initial=0))) for part in self))

    def widened(self) -> "Ragged":
        return Ragged(self.values.astype(np.int32, copy=False), self.offsets.astype(np.int64, copy=False))

    def row(self, index: int) -> list[int]:
        return self.values[self.offsets[index] : self.offsets[index + 1]].tolist()

    def lists(self) -> list[list[int]]:
        values = self.values.tolist()
        return [values[a:b] for a, b in pairwise(self.offsets.tolist())]

    def owners(self) -> np.ndarray:
        """The row of each value."""
        return np.repeat(np.arange(self.rows, dtype=np.int32), self.lengths)

    def take(self, rows: np.ndarray) -> "Ragged":
        starts = self.offsets[rows]
        return Ragged.cut(self.values, starts, self.offsets[rows + 1] - starts)

    def permuted(self, places: "Ragged") -> "Ragged":
        """Each row with its values in the order of that row of `places`."""
        return self._replace(values=self.values[np.repeat(self.offsets[:-1], self.lengths) + places.values])

    def between(self, start: int, end: int) -> "Ragged":
        offsets = self.offsets[start : end + 1]
        return Ragged(self.values[offsets[0] : offsets[-1]], offsets - offsets[0])

    def mapped(self, table: np.ndarray) -> "Ragged":
        """The same rows with each value v replaced by `table[v]`."""
        return Ragged(table.astype(np.int32, copy=False)[self.values], self.offsets)

    def hashes(self, seeds: np.ndarray | None = None) -> np.ndarray:
        """A 64-bit hash of each row, which goes on from the row's seed if there is one."""
        hashes = np.zeros(self.rows, np.int64) if seeds is None else seeds.copy()
        _hash_rows(self.values, self.offsets, hashes)
        return hashes
