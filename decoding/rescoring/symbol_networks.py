"""The symbol network as a step of the second pass: it searches the lattice, and its mirror image ranks the best."""

import functools
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..networks.symbol.arcs import NOTHING, String, mirrored
from ..networks.symbol.chains import chains_of
from ..networks.symbol.network import networks_of
from ..networks.symbol.search import Beam, Chains, Paths, score_strings, search
from .space import Listed, RescoringLattice

WEIGHTS = {
    "neural": 1.0,
    "neural_deletions": 1.0,
    "neural_order": 0.4,
    "neural_reverse": 0.8,
    "neural_reverse_order": 0.5,
}
# The strings that the search keeps, how far behind they may be, and the translations that are also read backwards.
EFFORTS = {"fast": (4, 10.0, 2), "default": (10, 17.0, 6), "wide": (48, 22.0, 24), "exact": (1000, np.inf, 1000)}
# Of an arc, in natural logs. Without it, the search would favour strings that have more arcs still to pay for.
_USUAL_LOSS = 2.0


class _Input(NamedTuple):
    """A lattice, the network's arcs for its graph as `chains_of` gives them, and how many translations to keep."""

    space: RescoringLattice
    offsets: np.ndarray
    arcs: np.ndarray
    beam: Beam
    listed: int

    def lattice(self, weights: np.ndarray) -> Chains:
        space = self.space
        first, end = self.offsets[space.copies], self.offsets[space.copies + 1]
        scores = space.scores(weights) - self.beam.arc_cost * (end - first)
        return Chains(*space.arcs()[:2], scores, np.empty(space.final + 1), first, end, self.arcs)

    def best(self, found: Paths, weights: np.ndarray) -> Listed:
        """The best translations among the paths, with the first network's three features."""
        starts = np.flatnonzero(found.starts)
        deleted = found.words == NOTHING
        logs = np.array([found.word_logs * ~deleted, found.word_logs * deleted, found.place_logs], float).T
        paths = Ragged(found.edges.values[starts], np.searchsorted(starts, found.edges.offsets))
        return self.space.only(paths, np.add.reduceat(logs, starts))[0].listed(weights, self.listed)

    def turned(self, best: Listed) -> list[String]:
        own = Ragged(np.arange(self.offsets[-1], dtype=np.int32), self.offsets).take(
            best.space.copies[best.paths.values]
        )
        flat = self.arcs[own.values].tolist()
        ends = own.offsets[best.paths.offsets].tolist()
        return [mirrored(flat[start : end - 1], len(self.space.places)) for start, end in pairwise(ends)]


class NeuralRescorer:
    lists = True

    def __init__(self, contents: Contents, source: Vocabulary) -> None:
        self._forward, self._reverse = networks_of(contents)
        self.weights = WEIGHTS
        self._symbols = contents.get("symbols", Symbols)
        self._source = source

    def _input(self, space: RescoringLattice, weights: np.ndarray) -> _Input:
        width, threshold, listed = EFFORTS[space.effort]
        source = self._source.encode([space.places]).values
        assert space.graph.moves is not None
        chains = chains_of(self._symbols, source, *space.graph.moves, space.phrases)
        if space.wanted > listed:
            width = max(width, 2 * space.wanted)
            threshold = max(threshold, EFFORTS["wide"][1])
            listed = space.wanted
        word, deletion, order = weights[space.graph.features.shape[1] + space.added.shape[1] :][:3].tolist()
        by_word = np.full(len(space.words), word)
        by_word[NOTHING] = deletion
        return _Input(space, *chains, Beam(width, threshold, order, by_word, _USUAL_LOSS * word), listed)

    def rescore_all(self, spaces: Sequence[RescoringLattice], weights: np.ndarray) -> list[RescoringLattice]:
        """Each stage goes over all the lattices in turn, while its layers are in the processor's cache."""
        inputs = [self._input(space, weights) for space in spaces]
        lattices = [one.lattice(weights) for one in inputs]
        beams = [one.beam for one in inputs]
        sentences = self._forward.sentences([(list(space.places), space.words) for space in spaces])
        found = list(map(functools.partial(search, self._forward), sentences, lattices, beams))
        lists = [one.best(paths, weights) for one, paths in zip(inputs, found, strict=True)]
        strings = list(map(_Input.turned, inputs, lists))
        sentences = self._reverse.sentences([(list(space.places)[::-1], space.words) for space in spaces])
        logs = list(map(functools.partial(score_strings, self._reverse), sentences, strings))
        return [best.adding(np.array(own).T) for best, own in zip(lists, logs, strict=True)]

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        return self.rescore_all([space], weights)[0]
