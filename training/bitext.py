"""A parallel corpus as ids, with its links, and how it is cut into shards."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Ragged, offsets_of

LINK_BITS = 15
LINK_MASK = (1 << LINK_BITS) - 1


def pack_links(rows: Sequence[Sequence[tuple[int, int]]]) -> Ragged:
    """Links (i, j), source index first, as sorted distinct values `i << LINK_BITS | j`."""
    return Ragged.of([sorted({i << LINK_BITS | j for i, j in row}) for row in rows])


def unpack_links(links: Ragged) -> list[list[tuple[int, int]]]:
    return [[(link >> LINK_BITS, link & LINK_MASK) for link in row] for row in links.lists()]


def shard_bounds(sizes: np.ndarray, least: int, most: int) -> list[tuple[int, int]]:
    """Cut rows into about eight runs of equal total size, each between `least` and `most` if it can be."""
    ends = offsets_of(sizes)
    total = int(ends[-1])
    shards = max(min(8, total // least), -(-total // most), 1)
    inner = np.searchsorted(ends, np.arange(1, shards) * (total / shards)).tolist()
    return list(pairwise(sorted({0, *inner, len(sizes)}))) or [(0, 0)]


class Bitext(NamedTuple):
    """Row r of each field belongs to pair r. `links` are packed by `pack_links`."""

    source: Ragged
    target: Ragged
    links: Ragged

    @staticmethod
    def unaligned(source: Ragged, target: Ragged) -> "Bitext":
        return Bitext(source, target, Ragged(np.zeros(0, np.int32), np.zeros(source.rows + 1, np.int64)))

    @staticmethod
    def join(parts: Sequence["Bitext"]) -> "Bitext":
        return Bitext(*map(Ragged.join, zip(*parts, strict=True)))

    @property
    def rows(self) -> int:
        return self.source.rows

    def size(self) -> dict[str, int]:
        return {"pairs": self.rows, "source_words": len(self.source.values), "target_words": len(self.target.values)}

    def take(self, rows: np.ndarray) -> "Bitext":
        return Bitext(*(side.take(rows) for side in self))

    def between(self, start: int, end: int) -> "Bitext":
        return Bitext(*(side.between(start, end) for side in self))

    def shards(self, most_words: int = 200_000) -> list["Bitext"]:
        return [self.between(*bounds) for bounds in shard_bounds(self.source.lengths, 5_000, most_words)]

    def with_unlinked_pairs_joined(self, longest: int) -> "Bitext":
        """A short pair with no links gets them all. It is then one phrase, where it would have given none."""
        n, m = self.source.lengths, self.target.lengths
        rows = np.flatnonzero((self.links.lengths == 0) & (np.maximum(n, m) <= longest))
        if not len(rows):
            return self
        grids = pack_links([list(product(range(n[row]), range(m[row]))) for row in rows])
        chosen = np.arange(self.rows)
        chosen[rows] = self.rows + np.arange(len(rows))
        return self._replace(links=Ragged.join([self.links, grids]).take(chosen))

    def link_positions(self) -> tuple[np.ndarray, np.ndarray]:
        """Each link's place in `source.values` and in `target.values`."""
        owner = self.links.owners()
        return (
            self.source.offsets[owner] + (self.links.values >> LINK_BITS),
            self.target.offsets[owner] + (self.links.values & LINK_MASK),
        )
