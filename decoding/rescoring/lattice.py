"""The lattice of translations that rescorers pass along, and the protocol that they share.

A rescorer may split nodes of the lattice or drop paths, and it adds features to the arcs. The graph of the first pass
is never changed: each arc of the lattice points to the arc of that graph which it is a copy of.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import EOS, Vocabulary
from ..kbest import LabelledArcs, arcs_of, best_paths
from ..results import Graph, Hypothesis, Step


class RescoringLattice(NamedTuple):
    """The translations of one source, as paths from node 0 to node `final`. Arcs are sorted by origin.

    source          the words of the source
    graph           the lattice as the first pass made it
    words           the target words of that graph
    phrases         for each arc of that graph, the ids in `words` that it writes, with `EOS` where the sentence ends
    origins         [arcs], the node that each arc leaves
    destinations    [arcs], the node that it leads to
    graph_arcs      [arcs], the arc of `graph` that it is a copy of
    added_features  [arcs, features], the values that the rescorers so far have given it
    places          the source words as the first pass read them, so that a step reads `places[start:end]`. Unlike
                    `source`, they are reordered if the model reorders its input. They have "" where the input has no
                    word to read, since only a given translation, such as a glossary's, may cover that position.
    effort          the name of the search that the user asked for
    wanted          how many translations will be asked for in the end
    """

    source: list[str]
    graph: Graph
    words: Vocabulary
    phrases: Ragged
    final: int
    origins: np.ndarray
    destinations: np.ndarray
    graph_arcs: np.ndarray
    added_features: np.ndarray
    places: Sequence[str] = ()
    effort: str = "default"
    wanted: int = 1

    @staticmethod
    def of(source: list[str], graph: Graph) -> "RescoringLattice":
        """Return the lattice that has the arcs of a first pass's graph, and no added features yet."""
        arc_count = len(graph.words)
        # Many arcs write the same phrase, so each phrase is turned into ids only once.
        phrase_numbers = {phrase: number for number, phrase in enumerate(dict.fromkeys(graph.words))}
        phrase_of_arc = np.fromiter(map(phrase_numbers.__getitem__, graph.words), np.int64, arc_count)
        words = Vocabulary()
        written = words.add(list(phrase_numbers)).take(phrase_of_arc)
        ends_sentence = graph.destinations == graph.final
        # `EOS` is put after the words of each arc into the final node, so that language models score the end too.
        with_ends = np.insert(written.values, written.offsets[1:][ends_sentence], EOS)
        return RescoringLattice(
            source=source,
            graph=graph,
            words=words,
            phrases=Ragged(with_ends, offsets_of(written.lengths + ends_sentence)),
            final=graph.final,
            origins=graph.origins.astype(np.int32),
            destinations=graph.destinations.astype(np.int32),
            graph_arcs=np.arange(arc_count, dtype=np.int32),
            added_features=np.zeros((arc_count, 0)),
        )

    @property
    def has_paths(self) -> bool:
        """Whether the source has any translation. A first pass that finds none gives a graph whose `final` is 0."""
        return self.final > 0

    @property
    def feature_count(self) -> int:
        """The number of features so far, which is where the next rescorer's weights begin."""
        return self.graph.features.shape[1] + self.added_features.shape[1]

    def arcs(self, vocabulary: Vocabulary | None = None) -> LabelledArcs:
        """Return the lattice in the form that kernels read, with the words numbered by `vocabulary` if it is given."""
        phrases = self.phrases if vocabulary is None else self.phrases.mapped(self.ids_in(vocabulary))
        return arcs_of(self.final, self.origins, self.destinations, self.graph_arcs, phrases)

    def ids_in(self, vocabulary: Vocabulary) -> np.ndarray:
        """Return the id in another `vocabulary` of each of the lattice's words."""
        ids = vocabulary.encode([self.words.words]).values
        # Reserved ids have no spelling, so `encode` makes them all unknown. But `phrases` has `EOS`, which must stay.
        ids[EOS] = EOS
        return ids

    def with_arcs(
        self, final: int, origins: np.ndarray, destinations: np.ndarray, old_arcs: np.ndarray
    ) -> "RescoringLattice":
        """Return a lattice with other nodes, whose arcs are copies of this one's `old_arcs`."""
        return self._replace(
            final=final,
            origins=origins,
            destinations=destinations,
            graph_arcs=self.graph_arcs[old_arcs],
            added_features=self.added_features[old_arcs],
        )

    def with_features(self, values: np.ndarray) -> "RescoringLattice":
        """Return the lattice with more features. `values` has a value, or a row of them, for each arc."""
        return self._replace(added_features=np.column_stack([self.added_features, values]))

    def scores(self, weights: np.ndarray) -> np.ndarray:
        """Return each arc's score by the features that it has so far. Further `weights` are ignored."""
        first_pass_count = self.graph.features.shape[1]
        graph_scores = np.einsum("af,f->a", self.graph.features, weights[:first_pass_count])
        added_scores = np.einsum("af,f->a", self.added_features, weights[first_pass_count : self.feature_count])
        return graph_scores[self.graph_arcs] + added_scores

    def features(self, arcs: np.ndarray | slice) -> np.ndarray:
        """Return all the features of some arcs, as [arcs, features]."""
        return np.column_stack([self.graph.features[self.graph_arcs[arcs]], self.added_features[arcs]])

    def sentences(self, paths: Ragged) -> Ragged:
        """Return the word ids of each path, which is a row of arcs, without its `EOS`."""
        written = self.phrases.take(self.graph_arcs[paths.values])
        ends_removed = np.arange(paths.rows + 1)  # Each path has one `EOS`, so k of them are gone before path k.
        return Ragged(written.values[written.values != EOS], written.offsets[paths.offsets] - ends_removed)

    def keep_paths(self, paths: Ragged, values: np.ndarray | None = None) -> tuple["RescoringLattice", Ragged]:
        """Return a lattice of only these paths, which share no arcs in it, and the paths as rows of its arcs.

        `values` adds features, with a row for each of `paths.values`.
        """
        first_arcs = paths.offsets[:-1]
        last_arcs = paths.offsets[1:] - 1
        # The paths share their first and last nodes. A path of n arcs has n - 1 others, numbered one after another:
        # paths of 3 and 2 arcs become 0-1-2-4 and 0-3-4. So arc k of them all, in path p, leads from node k - p to the
        # next, except that a path's first arc leaves node 0 and its last enters `final`.
        final = len(paths.values) - paths.rows + 1
        origins = (np.arange(len(paths.values)) - paths.row_of_values()).astype(np.int32)
        destinations = origins + 1
        origins[first_arcs] = 0
        destinations[last_arcs] = final

        # Arcs must be sorted by origin. Those from node 0 go first, and the others are in order already.
        by_origin = np.append(first_arcs, np.flatnonzero(origins))
        lattice = self.with_arcs(final, origins[by_origin], destinations[by_origin], paths.values[by_origin])
        if values is not None:
            lattice = lattice.with_features(values[by_origin])
        new_arcs = np.empty(len(by_origin), np.int32)  # The inverse of that order: where each arc has gone.
        new_arcs[by_origin] = np.arange(len(by_origin))
        return lattice, Ragged(new_arcs, paths.offsets)

    def nbest(self, weights: np.ndarray, count: int) -> "NbestList":
        """Return up to `count` distinct translations, the best by the features so far."""
        arc_scores = self.scores(weights)
        paths = best_paths(self.arcs(), arc_scores, count)
        lattice, new_paths = self.keep_paths(paths)
        path_scores = np.add.reduceat(arc_scores[paths.values], paths.offsets[:-1])
        return NbestList(lattice, new_paths, self.sentences(paths), path_scores)

    def step(self, weights: np.ndarray, arc: int) -> Step:
        """Return the first pass's step for an arc, with all the arc's features and its score by them."""
        graph_arc = int(self.graph_arcs[arc])
        features = np.concatenate((self.graph.features[graph_arc], self.added_features[arc]))
        return self.graph.step(graph_arc)._replace(score=float(features @ weights), features=features)

    def _steps(self, weights: np.ndarray, arcs: Sequence[int]) -> list[Step]:
        return [self.step(weights, arc) for arc in arcs]

    def hypotheses(self, weights: np.ndarray, count: int) -> list[Hypothesis]:
        """Return up to `count` distinct translations, best first, as a decoder gives them."""
        paths = best_paths(self.arcs(), self.scores(weights), count)
        if not paths.rows:
            return []
        path_features = np.add.reduceat(self.features(paths.values), paths.offsets[:-1])
        scores = np.einsum("hf,f->h", path_features, weights).tolist()
        sentences = self.sentences(paths).lists()
        return [
            Hypothesis(self.words.spell(ids), score, features, functools.partial(self._steps, weights, arcs))
            for ids, score, features, arcs in zip(sentences, scores, path_features, paths.lists(), strict=True)
        ]

    def as_graph(self, weights: np.ndarray) -> Graph:
        """Return the lattice with all its features, as a decoder gives it."""
        return Graph(
            final=self.final,
            origins=self.origins,
            destinations=self.destinations,
            words=[self.graph.words[arc] for arc in self.graph_arcs.tolist()],
            scores=self.scores(weights),
            features=self.features(slice(None)),
            step=functools.partial(self.step, weights),
        )


class NbestList(NamedTuple):
    """The best translations of a source, best first.

    `lattice` holds only them, each on a path of its own. The other fields give each one's arcs in that lattice, its
    word ids and its score so far.
    """

    lattice: RescoringLattice
    paths: Ragged
    sentences: Ragged
    scores: np.ndarray

    def with_features(self, values: np.ndarray) -> RescoringLattice:
        """Return the lattice with more features. `values` has a value, or a row of them, for each translation.

        A translation's values go on its last arc.
        """
        last_arcs = self.paths.values[self.paths.offsets[1:] - 1]
        arc_values = np.zeros((len(self.lattice.graph_arcs), *values.shape[1:]))
        arc_values[last_arcs] = values
        return self.lattice.with_features(arc_values)


class Rescorer(Protocol):
    """A step of the second pass.

    `weights` has the names of the features that it adds, and their weights before tuning. If it `keeps_only_best`
    translations, its outcome depends on the weights of the steps before it, which must therefore be tuned first.
    """

    weights: dict[str, float]
    keeps_only_best: bool

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        """Add this step's features to a lattice that has at least one path. `weights` are the whole second pass's."""
