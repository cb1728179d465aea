"""The symbol network as a step of the second pass: it searches the lattice, and its mirror image ranks the best."""

from itertools import pairwise

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..symbol_network.arcs import NOTHING, mirrored
from ..symbol_network.chains import chains_of
from ..symbol_network.network import networks_of
from ..symbol_network.search import Beam, Chains, score_strings, search
from .space import RescoringLattice

WEIGHTS = {
    "neural": 1.0,
    "neural_deletions": 1.0,
    "neural_order": 0.4,
    "neural_reverse": 0.8,
    "neural_reverse_order": 0.5,
}
# The strings that the search keeps, how far behind they may be, and the translations that are also read backwards.
EFFORTS = {"fast": (4, 7.0, 2), "default": (10, 13.0, 5), "wide": (48, 16.0, 24), "exact": (1000, np.inf, 1000)}
# Of an arc, in natural logs. Without it, the search would favour strings that have more arcs still to pay for.
_USUAL_LOSS = 2.0


class NeuralRescorer:
    lists = True

    def __init__(self, contents: Contents, source: Vocabulary) -> None:
        (self._forward, self._reverse), self.weights = networks_of(contents), WEIGHTS
        self._symbols, self._source = contents.get("symbols", Symbols), source

    def _searched(self, space: RescoringLattice, weights: np.ndarray, chains: tuple, beam: Beam) -> RescoringLattice:
        (offsets, arcs), graph, futures = chains, space.arcs()[:2], np.empty(space.final + 1)
        first, end = offsets[space.copies], offsets[space.copies + 1]
        lattice = Chains(*graph, space.scores(weights) - beam.arc_cost * (end - first), futures, first, end, arcs)
        found = search(self._forward, self._forward.sentence(list(space.places), space.words), lattice, beam)
        starts, deleted = np.flatnonzero(found.starts), found.words == NOTHING
        logs = np.column_stack([found.word_logs * ~deleted, found.word_logs * deleted, found.place_logs])
        paths = Ragged(found.edges.values[starts], np.searchsorted(starts, found.edges.offsets))
        return space.only(paths, np.add.reduceat(logs.astype(float), starts))[0]

    def _backwards(self, space: RescoringLattice, paths: Ragged, chains: tuple) -> np.ndarray:
        """The second network's two features for each path."""
        (offsets, arcs), steps = chains, space.copies[paths.values]
        own = Ragged(np.arange(offsets[-1], dtype=np.int32), offsets).take(steps)
        flat, ends = arcs[own.values].tolist(), own.offsets[paths.offsets].tolist()
        turned = [mirrored(flat[start : end - 1], len(space.places)) for start, end in pairwise(ends)]
        return np.column_stack(score_strings(self._reverse, list(space.places)[::-1], space.words, turned))

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        (width, threshold, listed), source = EFFORTS[space.effort], self._source.encode([space.places]).values
        chains = chains_of(self._symbols, source, *space.graph.moves, space.phrases)  # type: ignore[misc]
        if space.wanted > listed:
            width, threshold, listed = max(width, 2 * space.wanted), max(threshold, EFFORTS["wide"][1]), space.wanted
        word, deletion, order = weights[space.graph.features.shape[1] + space.added.shape[1] :][:3]
        by_word = np.where(np.arange(len(space.words)) == NOTHING, float(deletion), float(word))
        best = self._searched(
            space, weights, chains, Beam(width, threshold, order, by_word, _USUAL_LOSS * word)
        ).listed(weights, listed)
        return best.adding(self._backwards(best.space, best.paths, chains))
