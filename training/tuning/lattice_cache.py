"""A decoder that keeps the lattices of the dev set, so that tuning a second pass runs the first pass only once.

The first pass is the search, which gives a lattice of translations. The second is a *chain* of rescorers, each of which
adds features to that lattice.
"""

from collections.abc import Sequence

import numpy as np

from ...decoding.requests import Search, Source
from ...decoding.rescoring.lattice import RescoringLattice
from ...decoding.rescoring.second_pass import NEURAL, SecondPass
from ...decoding.results import Graph, Hypothesis, Step


def _refuse_step(arc: int) -> Step:
    """Take the place of a graph's `step`, the function that describes how an arc was translated."""
    raise LookupError("The lattices kept for tuning have no steps.")


def _shrink(lattice: RescoringLattice) -> RescoringLattice:
    """Drop what tuning does not read, above all the first pass's record of its search, which `step` keeps alive."""
    features = lattice.graph.features.astype(np.float32)
    return lattice._replace(graph=lattice.graph._replace(words=[], features=features, step=_refuse_step))


class LatticeCache:
    """A `Decoder` that runs a second pass as far as some step of its chain, with weights of its own to tune.

    It searches each sentence once and keeps its lattice, so new weights only pick new paths from that. The exception is
    when it `ends_in_network`: the symbol network searches by the very weights that are tuned, so nothing is kept.
    """

    def __init__(self, second_pass: SecondPass) -> None:
        self._second_pass = second_pass
        # By the `repr` of a source: how many steps its lattice has been through, and that lattice.
        self._lattices: dict[str, tuple[int, RescoringLattice]] = {}
        self.use_steps(0)

    def use_steps(self, step_count: int) -> None:
        """Run the first `step_count` rescorers from now on, and take the weights up to theirs from the second pass."""
        second_pass = self._second_pass
        self._chain = second_pass.chain[:step_count]
        self.ends_in_network = step_count > 0 and second_pass.step_names[step_count - 1] == NEURAL
        if self.ends_in_network:
            self._lattices.clear()
        feature_count = len(second_pass.first.names) + sum(len(rescorer.weights) for rescorer in self._chain)
        self.names = second_pass.names[:feature_count]
        self.weights = second_pass.weights[:feature_count].copy()

    def lattice(self, source: Source, search: Search) -> RescoringLattice:
        """Return a source's lattice after the steps in use, running only those that it has not been through."""
        key = repr(source)
        if key in self._lattices:
            steps_done, lattice = self._lattices[key]
            (lattice,) = self._second_pass.rescore([lattice], self._chain[steps_done:])
        else:
            lattices = self._second_pass.first_lattices([source], search)
            (lattice,) = self._second_pass.rescore(lattices, self._chain)
            lattice = _shrink(lattice)
        self._lattices[key] = (len(self._chain), lattice)
        return lattice

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        if self.ends_in_network:
            lattices = self._second_pass.first_lattices(sources, search, nbest)
            lattices = self._second_pass.rescore(lattices, self._chain, self.weights)
        else:
            lattices = [self.lattice(source, search) for source in sources]
        return [lattice.hypotheses(self.weights, nbest) for lattice in lattices]

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the graph of the first pass, without rescoring."""
        return self._second_pass.first.graph(source, search)
