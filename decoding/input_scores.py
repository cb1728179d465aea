"""Adding the score of an input to the scores of its translations.

Two kinds of input stand for several sentences, each with a score of its own: a word lattice has its paths, and a
pre-ordered sentence has its likely orders. Each sentence is translated by itself. The functions here then add its score
as one more feature, so that the translations of all the sentences can be compared, or joined in one graph.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .results import Decoder, Graph, Hypothesis, Step


class _InputScore(NamedTuple):
    """What the score of an input adds to a translation: a vector of `features`, and their `weighted` sum."""

    features: np.ndarray
    weighted: float

    @staticmethod
    def of(decoder: Decoder, score: float, name: str) -> "_InputScore":
        """Put `score` in the decoder's feature `name`, and leave the other features at 0."""
        features = (np.array(decoder.names) == name) * score
        return _InputScore(features, float(features @ decoder.weights))

    def added_to(self, step: Step) -> Step:
        return step._replace(score=step.score + self.weighted, features=step.features + self.features)


def with_input_score(decoder: Decoder, hypothesis: Hypothesis, score: float, name: str = "input") -> Hypothesis:
    """Return the hypothesis with its input's `score` added to the feature `name`, in its totals and its last step.

    The steps must still add up to the totals, so the score goes on the step that only ends the sentence.
    """
    input_score = _InputScore.of(decoder, score, name)

    def steps() -> list[Step]:
        *earlier, last = hypothesis.steps()
        return [*earlier, input_score.added_to(last)]

    return hypothesis._replace(
        score=hypothesis.score + input_score.weighted, features=hypothesis.features + input_score.features, steps=steps
    )


def _step_with_input(graph: Graph, arc: int, input_score: _InputScore) -> Step:
    """Return the step of an arc, with the input's score added if the arc ends a path."""
    step = graph.step(arc)
    return input_score.added_to(step) if graph.destinations[arc] == graph.final else step


def join_graphs(decoder: Decoder, graphs: Sequence[Graph], scores: Sequence[float], name: str = "input") -> Graph:
    """Join the graphs of several inputs into one, in which they share only the first node and the last.

    Each input's score is added to the feature `name` of the arcs that end its paths.
    """
    # Each graph brings its nodes between 0 and its `final`, and the shared last node comes after all of those.
    final = sum(graph.final - 1 for graph in graphs) + 1
    inner_nodes = 0  # those of the graphs so far, without their first and last
    columns = []
    steps = list[Callable[[], Step]]()
    for graph, score in zip(graphs, scores, strict=True):
        input_score = _InputScore.of(decoder, score, name)
        is_last = graph.destinations == graph.final
        origins = np.where(graph.origins, graph.origins + inner_nodes, 0)  # Node 0 keeps its number.
        destinations = np.where(is_last, final, graph.destinations + inner_nodes)
        arc_scores = graph.scores + is_last * input_score.weighted
        features = graph.features + is_last[:, None] * input_score.features
        columns.append((origins, destinations, arc_scores, features))
        steps += [functools.partial(_step_with_input, graph, arc, input_score) for arc in range(len(is_last))]
        inner_nodes += graph.final - 1

    origins, destinations, arc_scores, features = map(np.concatenate, zip(*columns, strict=True))
    words = [phrase for graph in graphs for phrase in graph.words]
    by_origin = np.argsort(origins, kind="stable")  # A `Graph` must have its arcs sorted by origin.
    return Graph(
        final=final,
        origins=origins[by_origin],
        destinations=destinations[by_origin],
        words=[words[arc] for arc in by_origin.tolist()],
        scores=arc_scores[by_origin],
        features=features[by_origin],
        step=lambda arc: steps[by_origin[arc]](),
    )
