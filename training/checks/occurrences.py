"""An index of which pairs of a corpus have which source words, or which target stems."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import RESERVED, Vocabulary
from .parameters import CAUSES


class SideIndex(NamedTuple):
    """One side of a corpus.

    An *item* is the number of a word or a stem, and it counts once in each pair that has it.
    """

    # The text of each item.
    names: list[str]
    # For each pair, its items.
    items_by_pair: Ragged
    # For each item, its pairs, and their number.
    pairs_by_item: Ragged
    sizes: np.ndarray

    @property
    def pair_count(self) -> int:
        return self.items_by_pair.rows

    def counts_in(self, pairs: Collection[int] | np.ndarray) -> np.ndarray:
        """Return, for each item, how many of these pairs have it."""
        rows = np.fromiter(pairs, int, len(pairs)) if isinstance(pairs, set) else np.asarray(pairs, int)
        return np.bincount(self.items_by_pair.take(rows).values, minlength=len(self.names))

    def pairs_with(self, item: int) -> set[int]:
        return set(self.pairs_by_item.row(item))

    def is_widespread(self, item: int) -> bool:
        return self.sizes[item] >= CAUSES.widespread_share * self.pair_count


def index_side(sentences: Ragged, vocabulary: Vocabulary, name_of: Callable[[str], str]) -> SideIndex:
    """Index sentences of ids by what `name_of` makes of each token. A token whose name is "" is left out."""
    names = Vocabulary([""])  # So "" has the id RESERVED, and every real name a higher one.
    item_of_token = names.add([list(map(name_of, vocabulary.words))]).values
    items = item_of_token[sentences.values]
    pairs, items = unpack(np.unique(pack(sentences.row_of_values(), items)[items > RESERVED]))
    by_pair = Ragged(items, offsets_of(np.bincount(pairs, minlength=sentences.rows)))
    by_item = Ragged(pairs[np.argsort(items, kind="stable")], offsets_of(np.bincount(items, minlength=len(names))))
    return SideIndex(names.words, by_pair, by_item, by_item.lengths)
