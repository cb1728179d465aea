"""What a decoder answers: hypotheses with their steps, and graphs of many hypotheses."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from .requests import Search, Source


class Step(NamedTuple):
    """One move of the search: it reads `source`, from node `start` to `end`, and writes `target`.

    `features` follows the decoder's `names`. `symbols` are ids in the model's alphabet, jumps included;
    `edges` index the lattice's edges, or the sentence's words. A path's last step ends the sentence, and
    reads and writes nothing.
    """

    start: int
    end: int
    source: tuple[str, ...]
    target: tuple[str, ...]
    score: float
    features: np.ndarray
    symbols: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
    unknown: bool = False


class Hypothesis(NamedTuple):
    """A whole translation. `score` is the weighted sum of `features`; `steps()` builds its path when asked."""

    words: list[str]
    score: float
    features: np.ndarray
    steps: Callable[[], list[Step]]


class Graph(NamedTuple):
    """A translation lattice from node 0 to node `final`. Arcs are sorted by origin, and lead to higher nodes.

    Each field after `final` has one element an arc; `step(arc)` gives its details.
    """

    final: int
    origins: np.ndarray
    destinations: np.ndarray
    words: list[tuple[str, ...]]
    scores: np.ndarray
    features: np.ndarray
    step: Callable[[int], Step]

    def pruned(self, beam: float) -> "Graph":
        """The arcs on whole paths that score within `beam` of the best."""
        arcs = list(zip(self.origins.tolist(), self.destinations.tolist(), self.scores.tolist(), strict=True))
        before, after = [-np.inf] * (self.final + 1), [-np.inf] * (self.final + 1)
        before[0] = after[self.final] = 0.0
        for origin, destination, score in arcs:
            before[destination] = max(before[destination], before[origin] + score)
        for origin, destination, score in reversed(arcs):
            after[origin] = max(after[origin], score + after[destination])
        through = np.array(before)[self.origins] + self.scores + np.array(after)[self.destinations]
        kept = np.flatnonzero(np.isfinite(through) & (through >= after[0] - beam - 1e-6))
        nodes = np.unique(np.concatenate([[0], self.destinations[kept]]))
        origins, destinations = (np.searchsorted(nodes, ends[kept]) for ends in (self.origins, self.destinations))
        words = [self.words[arc] for arc in kept.tolist()]
        return Graph(
            len(nodes) - 1,
            origins,
            destinations,
            words,
            self.scores[kept],
            self.features[kept],
            lambda arc: self.step(kept[arc]),
        )


class Decoder(Protocol):
    """The search of a recipe. `names` are its features, and `weights` theirs."""

    names: list[str]
    weights: np.ndarray

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Up to `nbest` distinct translations of each source, best first; none if its demands cannot be met."""

    def graph(self, source: Source, search: Search) -> Graph:
        """Every translation that the search kept."""
