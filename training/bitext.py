"""A parallel corpus as word ids, with its links: the form in which every stage of training reads it.

A *link* (i, j) says that source word i of a sentence pair translates as target word j. A *shard* is a run of
consecutive pairs that one task works on. A `Ragged` holds rows of any length, end to end in its array `values`. A
word's *position* counts from the start of its sentence, and its *place* is its index in `values`.
"""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Ragged, offsets_of

# The link (i, j) is stored as the one number `i << LINK_BITS | j`, so links sort by source and then target position.
LINK_BITS = 15
# Takes the target position j out of a stored link.
LINK_MASK = (1 << LINK_BITS) - 1
# How many shards a corpus is cut into, unless they would then be too small or too large.
_USUAL_SHARDS = 8
# A shard of fewer source words is not worth a task.
_MIN_SHARD_WORDS = 5_000


def pack_links(rows: Sequence[Sequence[tuple[int, int]]]) -> Ragged:
    """Return the links (i, j) of each pair in their stored form, sorted and without repeats."""
    return Ragged.of([sorted({i << LINK_BITS | j for i, j in row}) for row in rows])


def unpack_links(links: Ragged) -> list[list[tuple[int, int]]]:
    """Return the stored links of each pair as tuples of (source position, target position)."""
    return [[(link >> LINK_BITS, link & LINK_MASK) for link in row] for row in links.lists()]


def all_links(source_length: int, target_length: int) -> list[tuple[int, int]]:
    """Return the links that join every source word of a pair to every target word."""
    return list(product(range(source_length), range(target_length)))


def shard_bounds(sizes: np.ndarray, min_size: int, max_size: int) -> list[tuple[int, int]]:
    """Cut rows of these `sizes` into shards of about equal total size, and return each one's (start, end) rows.

    A shard's size lies between `min_size` and `max_size` where that can be done. The cuts do not depend on the
    number of threads, so neither does a model.
    """
    ends = offsets_of(sizes)
    total = int(ends[-1])
    wanted_shards = min(_USUAL_SHARDS, total // min_size)
    needed_shards = (total + max_size - 1) // max_size
    shards = max(wanted_shards, needed_shards, 1)
    inner_cuts = np.searchsorted(ends, np.arange(1, shards) * (total / shards)).tolist()
    cuts = sorted({0, *inner_cuts, len(sizes)})
    return list(pairwise(cuts)) or [(0, 0)]  # Even no rows make one shard.


class Bitext(NamedTuple):
    """Sentence pairs as word ids. Row r of each field belongs to pair r, and `links` are packed by `pack_links`.

    The field names are array names in a model that keeps its corpus.
    """

    source: Ragged
    target: Ragged
    links: Ragged

    @staticmethod
    def unaligned(source: Ragged, target: Ragged) -> "Bitext":
        """Return a bitext of these sentences, with no links."""
        return Bitext(source, target, empty_rows(source.rows))

    @staticmethod
    def join(parts: Sequence["Bitext"]) -> "Bitext":
        """Return the pairs of all the parts, one part after another."""
        return Bitext(
            Ragged.join([part.source for part in parts]),
            Ragged.join([part.target for part in parts]),
            Ragged.join([part.links for part in parts]),
        )

    @property
    def rows(self) -> int:
        """The number of pairs."""
        return self.source.rows

    @property
    def sides(self) -> tuple[Ragged, Ragged]:
        """The source and the target, for code that does the same to both."""
        return self.source, self.target

    def size(self) -> dict[str, int]:
        """Return the numbers of pairs and of words, as a model's settings record them."""
        return {"pairs": self.rows, "source_words": len(self.source.values), "target_words": len(self.target.values)}

    def take(self, rows: np.ndarray) -> "Bitext":
        """Return the pairs with these row numbers, in that order."""
        return Bitext(self.source.take(rows), self.target.take(rows), self.links.take(rows))

    def between(self, start: int, end: int) -> "Bitext":
        """Return the pairs from `start` up to `end`, without copying their words."""
        return Bitext(self.source.between(start, end), self.target.between(start, end), self.links.between(start, end))

    def shards(self, max_words: int = 200_000) -> list["Bitext"]:
        """Cut the corpus into shards of at most about `max_words` source words."""
        bounds = shard_bounds(self.source.lengths, _MIN_SHARD_WORDS, max_words)
        return [self.between(start, end) for start, end in bounds]

    def with_unlinked_pairs_joined(self, max_length: int) -> "Bitext":
        """Return the corpus with all the words linked to each other in each short pair that has no links.

        Such a pair then gives one phrase pair, where it would have taught no translation. A short pair has at most
        `max_length` words a side.
        """
        source_lengths = self.source.lengths
        target_lengths = self.target.lengths
        is_short = np.maximum(source_lengths, target_lengths) <= max_length
        unlinked_rows = np.flatnonzero((self.links.lengths == 0) & is_short)
        if not len(unlinked_rows):
            return self
        new_links = pack_links([all_links(source_lengths[row], target_lengths[row]) for row in unlinked_rows])
        # The new rows of links go after the old ones, and each pair then picks its row.
        link_rows = np.arange(self.rows)
        link_rows[unlinked_rows] = self.rows + np.arange(len(unlinked_rows))
        return self._replace(links=Ragged.join([self.links, new_links]).take(link_rows))

    def link_positions(self) -> tuple[np.ndarray, np.ndarray]:
        """Return, for each link of the corpus, the index of its word in `source.values` and in `target.values`."""
        rows = self.links.row_of_values()
        source_places = self.source.offsets[rows] + (self.links.values >> LINK_BITS)
        target_places = self.target.offsets[rows] + (self.links.values & LINK_MASK)
        return source_places, target_places


def empty_rows(count: int) -> Ragged:
    """Return `count` rows that hold nothing."""
    return Ragged(np.zeros(0, np.int32), np.zeros(count + 1, np.int64))
