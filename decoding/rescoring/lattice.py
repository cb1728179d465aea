"""What rescorers pass along: a translation lattice whose arcs gain features, and the protocol that they share."""

import functools
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import EOS, Vocabulary
from ..kbest import Arcs, arcs_of, best_paths
from ..results import Graph, Hypothesis, Step


class RescoringLattice(NamedTuple):
    """The translations of `source`: the first pass's `graph`, with nodes split or paths left out.

    Arc a copies the graph's arc `copies[a]`, and has the further features `added[a]`. `phrases` has a row
    for each arc of the graph: ids in `words`, with `EOS` where the sentence ends. `places` has the word at
    each place of the source, which is empty where only offers lead on. The search has this `effort`, and so many
    translations are `wanted`.
    """

    source: list[str]
    graph: Graph
    words: Vocabulary
    phrases: Ragged
    final: int
    origins: np.ndarray
    destinations: np.ndarray
    copies: np.ndarray
    added: np.ndarray
    places: Sequence[str] = ()
    effort: str = "default"
    wanted: int = 1

    @staticmethod
    def of(source: list[str], graph: Graph) -> "RescoringLattice":
        words = Vocabulary()
        numbers = {phrase: row for row, phrase in enumerate(dict.fromkeys(graph.words))}
        rows = np.fromiter(map(numbers.__getitem__, graph.words), np.int64, len(graph.words))
        written = words.add(list(numbers)).take(rows)
        ends = graph.destinations == graph.final
        phrases = Ragged(np.insert(written.values, written.offsets[1:][ends], EOS), offsets_of(written.lengths + ends))
        nodes = graph.origins.astype(np.int32), graph.destinations.astype(np.int32)
        copies = np.arange(len(rows), dtype=np.int32)
        return RescoringLattice(source, graph, words, phrases, graph.final, *nodes, copies, np.zeros((len(rows), 0)))

    def arcs(self, vocabulary: Vocabulary | None = None) -> Arcs:
        """As kernels read it, with the words numbered by `vocabulary` if one is given."""
        phrases = self.phrases if vocabulary is None else self.phrases.mapped(self.ids_in(vocabulary))
        return arcs_of(self.final, self.origins, self.destinations, self.copies, phrases)

    def ids_in(self, vocabulary: Vocabulary) -> np.ndarray:
        ids = vocabulary.encode([self.words.words]).values
        ids[EOS] = EOS
        return ids

    def rebuilt(
        self, final: int, origins: np.ndarray, destinations: np.ndarray, arcs: np.ndarray
    ) -> "RescoringLattice":
        """Copies of some `arcs`, between other nodes."""
        return self._replace(
            final=final, origins=origins, destinations=destinations, copies=self.copies[arcs], added=self.added[arcs]
        )

    def adding(self, values: np.ndarray) -> "RescoringLattice":
        return self._replace(added=np.column_stack([self.added, values]))

    def scores(self, weights: np.ndarray) -> np.ndarray:
        """Each arc's score by the features that it has so far."""
        first = self.graph.features.shape[1]
        own = np.einsum("af,f->a", self.added, weights[first : first + self.added.shape[1]])
        return np.einsum("af,f->a", self.graph.features, weights[:first])[self.copies] + own

    def features(self, arcs: np.ndarray | slice) -> np.ndarray:
        return np.column_stack([self.graph.features[self.copies[arcs]], self.added[arcs]])

    def sentences(self, paths: Ragged) -> Ragged:
        """The words of each path, without the end of the sentence."""
        written = self.phrases.take(self.copies[paths.values])
        return Ragged(written.values[written.values != EOS], written.offsets[paths.offsets] - np.arange(paths.rows + 1))

    def only(self, paths: Ragged, values: np.ndarray | None = None) -> tuple["RescoringLattice", Ragged]:
        """Only these paths, each with arcs of its own, and what those arcs are. `values` adds features to them."""
        starts = paths.offsets[:-1]
        lasts = paths.offsets[1:] - 1
        final = len(paths.values) - paths.rows + 1
        origins = (np.arange(len(paths.values)) - paths.owners()).astype(np.int32)
        destinations = origins + 1
        origins[starts], destinations[lasts] = 0, final
        order = np.append(starts, np.flatnonzero(origins))
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        space = self.rebuilt(final, origins[order], destinations[order], paths.values[order])
        return space if values is None else space.adding(values[order]), Ragged(places.astype(np.int32), paths.offsets)

    def listed(self, weights: np.ndarray, count: int) -> "Listed":
        """Only the best translations, each on a path of its own."""
        scores = self.scores(weights)
        paths = best_paths(self.arcs(), scores, count)
        return Listed(
            *self.only(paths), self.sentences(paths), np.add.reduceat(scores[paths.values], paths.offsets[:-1])
        )

    def step(self, weights: np.ndarray, arc: int) -> Step:
        values = np.concatenate((self.graph.features[self.copies[arc]], self.added[arc]))
        return self.graph.step(int(self.copies[arc]))._replace(score=float(values @ weights), features=values)

    def _steps(self, weights: np.ndarray, arcs: Sequence[int]) -> list[Step]:
        return [self.step(weights, arc) for arc in arcs]

    def hypotheses(self, weights: np.ndarray, count: int) -> list[Hypothesis]:
        paths = best_paths(self.arcs(), self.scores(weights), count)
        if not paths.rows:
            return []
        totals = np.add.reduceat(self.features(paths.values), paths.offsets[:-1])
        scores = np.einsum("hf,f->h", totals, weights).tolist()
        return [
            Hypothesis(self.words.spell(ids), score, total, functools.partial(self._steps, weights, arcs))
            for ids, score, total, arcs in zip(
                self.sentences(paths).lists(), scores, totals, paths.lists(), strict=True
            )
        ]

    def as_graph(self, weights: np.ndarray) -> Graph:
        words = [self.graph.words[arc] for arc in self.copies.tolist()]
        scores = self.scores(weights)
        step = functools.partial(self.step, weights)
        return Graph(self.final, self.origins, self.destinations, words, scores, self.features(slice(None)), step)


class Listed(NamedTuple):
    """An n-best list as a `space`, with each translation's arcs, words and score so far."""

    space: RescoringLattice
    paths: Ragged
    sentences: Ragged
    scores: np.ndarray

    def adding(self, values: np.ndarray) -> RescoringLattice:
        """The space with more features, which have a value, or a row of them, for each whole translation."""
        columns = np.zeros((len(self.space.copies), *values.shape[1:]))
        columns[self.paths.values[self.paths.offsets[1:] - 1]] = values
        return self.space.adding(columns)


class Rescorer(Protocol):
    """A step of the second pass. `weights` has its features' names and starting weights.

    One that `lists` keeps only the best translations, and so depends on the weights of the steps before it.
    """

    weights: dict[str, float]
    lists: bool

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        """The space, which has a path, with this step's features added. `weights` are the whole chain's."""
