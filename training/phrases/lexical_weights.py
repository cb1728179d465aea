"""Word translation probabilities from the links, and the lexical weights of phrase pairs (Koehn et al. 2003)."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, search_sorted, unpack
from ..bitext import Bitext

_FLOOR = 1e-7


class WordTable(NamedTuple):
    """`pairs` packs (source word, target word), sorted; `ahead` is p(target | source) and `back` the reverse.

    `null_source` and `null_target` give, by word, its probability among the unlinked words of its side.
    """

    pairs: np.ndarray
    ahead: np.ndarray
    back: np.ndarray
    null_source: np.ndarray
    null_target: np.ndarray

    def weights(self, phrases: Bitext) -> dict[str, np.ndarray]:
        """For each aligned pair, its log lexical weight both ways and its number of unlinked words."""
        source_places, target_places = phrases.link_positions()
        rows = search_sorted(
            self.pairs, pack(phrases.source.values[source_places], phrases.target.values[target_places])
        )
        columns = {}
        for name, other, side, places, linked, null in (
            ("lexical_ahead", "unlinked_target", phrases.target, target_places, self.ahead, self.null_target),
            ("lexical_back", "unlinked_source", phrases.source, source_places, self.back, self.null_source),
        ):
            links = np.bincount(places, minlength=len(side.values))
            owners = side.owners()
            mean = np.bincount(places, linked[rows], len(links)) / np.maximum(links, 1)
            logs = np.log(np.where(links > 0, mean, null[side.values]) + _FLOOR)
            columns[name] = np.bincount(owners, logs, side.rows).astype(np.float32)
            columns[other] = np.bincount(owners, links == 0, side.rows).astype(np.float32)
        return columns


def word_table(bitext: Bitext, sizes: tuple[int, int]) -> WordTable:
    """Relative frequencies of the links."""
    places = bitext.link_positions()
    keys = pack(bitext.source.values[places[0]], bitext.target.values[places[1]])
    ids, first = factorize(keys)
    order = np.argsort(keys[first])
    pairs = keys[first][order]
    counts = np.bincount(ids)[order]
    given, nulls = [], []
    for side, linked, words, size in zip(bitext[:2], places, unpack(pairs), sizes, strict=True):
        free = np.ones(len(side.values), bool)
        free[linked] = False
        alone = np.bincount(side.values[free], minlength=size)
        given.append((counts / (np.bincount(words, counts, size) + alone)[words]).astype(np.float32))
        nulls.append((alone / max(alone.sum(), 1)).astype(np.float32))
    return WordTable(pairs, given[0], given[1], nulls[0], nulls[1])
