"""IBM Model 1 as a rescorer: how well the words of a translation and of its source explain each other, in any order."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import search_sorted
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...vocabulary import BOS, EOS, Vocabulary
from .lattice import RescoringLattice

# The id of Model 1's empty word, which explains the words that no real word does.
NULL = BOS
# Is added to every probability, so that a pair of words that was never seen has a finite log.
_PROBABILITY_FLOOR = 1e-6
# How many of the best translations are scored in the direction that needs whole sentences.
_LIST_SIZE = 1000


class Model1Table(NamedTuple):
    """The translation tables of both directions. The names of the fields are part of the model file.

    pairs  int64[n]  packs (source word, target word), sorted; either word may be `NULL`
    odds   [n, 2]    the probabilities p(target word | source word) and p(source word | target word)
    """

    pairs: np.ndarray
    odds: np.ndarray


@kernel
def _score_source_given_targets(
    translations: Ragged, probabilities: np.ndarray, sums: np.ndarray, logs: np.ndarray
) -> None:
    """Add log p(source | translation) to `logs`, for each translation.

    `probabilities` [target words, source length] has p(source word | target word). `sums` is a work array as long
    as the source.
    """
    for row in range(logs.size):
        start = translations.offsets[row]
        end = translations.offsets[row + 1]
        sums[:] = 0
        for k in range(start, end):
            for j in range(sums.size):
                sums[j] += probabilities[translations.values[k], j]
        for j in range(sums.size):
            logs[row] += np.log((sums[j] + probabilities[NULL, j]) / (end - start + 1))


class Model1:
    """The rescorer that adds Model 1's score in both directions.

    log p(target | source) is a sum over target words, so every arc of the lattice gets its part.
    log p(source | target) needs a whole translation, so only the best translations are kept and get it.
    """

    weights = {"model1_ahead": 0.0, "model1_back": 0.0}  # from which tuning starts
    keeps_only_best = True  # It returns an n-best list, and not the whole lattice.

    def __init__(self, table: Model1Table, source: Vocabulary, target: Vocabulary) -> None:
        self._table = table
        self._source_vocabulary = source
        self._target_vocabulary = target

    def _look_up(self, lattice: RescoringLattice) -> np.ndarray:
        """Return both probabilities of each pair of words, as [target words, 1 + source words, 2].

        The first axis follows the lattice's own numbering of its words, which has the same reserved ids as any
        vocabulary. The second has `NULL` first, and then the words of the source sentence.
        """
        source = np.append(NULL, self._source_vocabulary.encode([lattice.source]).values)
        target = lattice.ids_in(self._target_vocabulary)
        target[NULL] = NULL  # No arc writes this reserved id, so its row serves for the empty word.
        # Every target word is paired with every source word, packed as in `Model1Table.pairs`.
        pairs = source.astype(np.int64) << 32 | target[:, None]
        rows = search_sorted(self._table.pairs, pairs.ravel())
        probabilities = self._table.odds[rows].astype(float)
        probabilities[rows < 0] = 0
        return (probabilities + _PROBABILITY_FLOOR).reshape(len(target), -1, 2)

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        """Return the lattice's best translations under the `weights`, with both of Model 1's scores as features."""
        probabilities = self._look_up(lattice)
        # Model 1 gives a target word the mean of its probabilities given each source word and `NULL`.
        word_logs = np.log(probabilities[:, :, 0].mean(axis=1))
        word_logs[EOS] = 0  # It does not score the end of the sentence.
        phrases = lattice.phrases
        phrase_logs = np.bincount(phrases.row_of_values(), word_logs[phrases.values], phrases.rows)
        arc_logs = phrase_logs[lattice.graph_arcs]  # The phrases are listed by the first pass's arcs.
        nbest = lattice.with_features(arc_logs).nbest(weights, _LIST_SIZE)

        source_given_target = probabilities[:, 1:, 1].copy()  # Without the source's `NULL`, and contiguous.
        source_logs = np.zeros(len(nbest.scores))
        _score_source_given_targets(nbest.sentences, source_given_target, np.empty(len(lattice.source)), source_logs)
        return nbest.with_features(source_logs)
