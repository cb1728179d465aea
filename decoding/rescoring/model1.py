"""IBM Model 1 scores of a lattice's translations against the source string."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import search_sorted
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...vocabulary import BOS, EOS, Vocabulary
from .space import RescoringLattice

NULL = BOS
FLOOR = 1e-6
LIST = 1000


class Translations(NamedTuple):
    """`pairs` packs (source word, target word), sorted; either may be `NULL`. `odds` has p(t | s) and p(s | t)."""

    pairs: np.ndarray
    odds: np.ndarray


@kernel
def _explain_source(sentences: Ragged, back: np.ndarray, sums: np.ndarray, out: np.ndarray) -> None:
    """`back` [target words, source words] holds p(s | t)."""
    for row in range(out.size):
        sums[:] = 0
        for k in range(sentences.offsets[row], sentences.offsets[row + 1]):
            for j in range(sums.size):
                sums[j] += back[sentences.values[k], j]
        for j in range(sums.size):
            out[row] += np.log((sums[j] + back[NULL, j]) / (sentences.offsets[row + 1] - sentences.offsets[row] + 1))


class Model1:
    """log p(target | source) adds up along arcs. log p(source | target) needs whole paths, so the best get it."""

    weights, lists = {"model1_ahead": 0.0, "model1_back": 0.0}, True

    def __init__(self, table: Translations, source: Vocabulary, target: Vocabulary) -> None:
        self._table, self._source, self._target = table, source, target

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        source = np.append(NULL, self._source.encode([space.source]).values)
        target = space.ids_in(self._target)
        target[NULL] = NULL
        rows = search_sorted(self._table.pairs, (source.astype(np.int64) << 32 | target[:, None]).ravel())
        odds = (self._table.odds[rows].astype(float) * (rows >= 0)[:, None] + FLOOR).reshape(len(target), -1, 2)
        ahead = np.log(odds[:, :, 0].mean(axis=1))
        ahead[EOS] = 0
        by_arc = np.bincount(space.phrases.owners(), ahead[space.phrases.values], space.phrases.rows)
        listed = space.adding(by_arc[space.copies]).listed(weights, LIST)
        back = np.zeros(len(listed.scores))
        _explain_source(listed.sentences, odds[:, 1:, 1].copy(), np.empty(len(space.source)), back)
        return listed.adding(back)
