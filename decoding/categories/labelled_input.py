"""One input with the matches of patterns as further edges, and the way back from their labels to words.

A model that was trained with categories reads and writes labels, such as DATE, as if they were words. So each match
becomes a *label edge* beside the words that it covers. Each label that the search writes is then *expanded*: replaced
by the translation of its match.

Every entry of such a model's table writes the labels that it reads, and equal labels in the same order. So each step
of a translation can be expanded by itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...lattice import Edge, Lattice
from ...text.tokenization import CATEGORY_PREFIX
from ...vocabulary import UNK
from ..requests import Offer, Request
from ..results import Graph, Hypothesis, Step
from .inputs import crosses_wall
from .matching import Matches

# The order of the edges that leave one node. The context model, a network that scores a word by its neighbours,
# sees only the first as a neighbour. So a label is seen in place of its words, unless it is doubtful.
_TRUSTED_LABEL_RANK = 0
_WORD_RANK = 1
_DOUBTFUL_LABEL_RANK = 2


class LabelMatch(NamedTuple):
    """A match as an `edge` that reads its label, with its translation. `item` is its number among the `Matches`.

    It `is_doubtful` if the corpus seldom confirmed these words as a category.
    """

    edge: Edge
    item: int
    translation: list[str]
    is_doubtful: bool


# What an edge that the search read stands for: a match, or the number of one of the input's own edges.
EdgeOrigin = LabelMatch | int


def _has_label(words: Sequence[str]) -> bool:
    return CATEGORY_PREFIX in "".join(words)


def _expand_words(words: Sequence[str], labels: Sequence[LabelMatch]) -> list[str]:
    """Replace labels by their translations. Each of `labels`, in turn, takes the first word that stands for it."""
    expanded = list(words)
    for label in labels:
        place = expanded.index(label.edge.word)
        expanded[place : place + 1] = label.translation
    return expanded


def expand_step(matches: Matches, row: int, step: Step, origins: Sequence[EdgeOrigin]) -> Step:
    """Return a step as one over the own edges of input `row`, given the `origins` of the edges that it read."""
    labels = []
    edges = []
    for origin in origins:
        if isinstance(origin, LabelMatch):
            labels.append(origin)
            edges += matches.edges(origin.item, row)
        else:
            edges.append(origin)
    if not labels:
        return step._replace(edges=tuple(edges))
    return step._replace(
        source=tuple(matches.inputs.words[row][edge] for edge in edges),
        target=tuple(_expand_words(step.target, labels)),
        edges=tuple(edges),
        derivations=tuple(matches.derivation(label.item, row) for label in labels),
    )


def _merge_edges(request: Request, labels: Sequence[LabelMatch]) -> list[EdgeOrigin]:
    """Return the request's own edges and the labels that cross none of its walls, in the order of a lattice.

    A wall is a node that nothing may span. The order is by start, and then by the ranks above.
    """
    keyed: list[tuple[tuple[int, int], EdgeOrigin]] = [
        ((edge.start, _WORD_RANK), number) for number, edge in enumerate(request.lattice.edges)
    ]
    for label in labels:
        if not crosses_wall(label.edge.start, label.edge.end, request.walls):
            rank = _DOUBTFUL_LABEL_RANK if label.is_doubtful else _TRUSTED_LABEL_RANK
            keyed.append(((label.edge.start, rank), label))
    keyed.sort(key=lambda entry: entry[0])
    return [origin for _, origin in keyed]


def _label_starting(words: list[str], labels: Sequence[LabelMatch]) -> LabelMatch | None:
    """Return the first label whose translation begins the `words`, or which the words are the beginning of."""
    for label in labels:
        shared_length = min(len(words), len(label.translation))
        if words[:shared_length] == label.translation[:shared_length]:
            return label
    return None


class LabelledInput:
    """Input `row` of some `matches`. Its `request` has the label edges among its own, for the search to read."""

    def __init__(self, matches: Matches, row: int, request: Request, labels: Sequence[LabelMatch]) -> None:
        self._matches = matches
        self._row = row
        self._origins = _merge_edges(request, labels)
        own_edges = request.lattice.edges
        edges = [origin.edge if isinstance(origin, LabelMatch) else own_edges[origin] for origin in self._origins]
        self.request = request._replace(lattice=Lattice(request.lattice.final, tuple(edges)))

    def _all_labels(self) -> list[LabelMatch]:
        return [origin for origin in self._origins if isinstance(origin, LabelMatch)]

    def _labels_read_by(self, step: Step) -> list[LabelMatch]:
        origins = [self._origins[edge] for edge in step.edges]
        return [origin for origin in origins if isinstance(origin, LabelMatch)]

    def _expand_step(self, step: Step) -> Step:
        return expand_step(self._matches, self._row, step, [self._origins[edge] for edge in step.edges])

    def expand_hypothesis(self, hypothesis: Hypothesis) -> Hypothesis:
        """Return a translation of `request` with words in place of labels."""
        words = hypothesis.words
        if _has_label(words):
            labels = [label for step in hypothesis.steps() for label in self._labels_read_by(step)]
            words = _expand_words(words, labels)

        def expanded_steps() -> list[Step]:
            return [self._expand_step(step) for step in hypothesis.steps()]

        return Hypothesis(words, hypothesis.score, hypothesis.features, expanded_steps)

    def expand_graph(self, graph: Graph) -> Graph:
        """Return a graph of translations of `request` with words in place of labels."""
        arc_words = list(graph.words)
        for arc, words in enumerate(graph.words):
            if _has_label(words):
                arc_words[arc] = tuple(_expand_words(words, self._labels_read_by(graph.step(arc))))
        return graph._replace(words=arc_words).with_steps(self._expand_step)

    def request_with_labelled_prefix(self) -> Request:
        """Return the request with labels in its prefix, the words that the translation must begin with.

        A label replaces its translation or, at the end of the prefix, the start of it. Longer matches are preferred.
        """
        labels = [label for label in self._all_labels() if label.translation]
        labels.sort(key=lambda label: (label.edge.start - label.edge.end, -label.edge.score))
        remaining = list(self.request.prefix)
        prefix = []
        while remaining:
            label = _label_starting(remaining, labels)
            if label:
                prefix.append(label.edge.word)
                remaining = remaining[len(label.translation) :]
            else:
                prefix.append(remaining[0])
                remaining = remaining[1:]
        return self.request._replace(prefix=prefix)

    def request_with_offers(self) -> Request:
        """Return the request with an offer for each match whose translation may lie in its prefix.

        An offer is a translation from outside the model's table. These write words and not labels, so the search can
        compare them with the prefix. The n-gram models of the table's symbols read each as unknown.
        """
        prefix_words = set(self.request.prefix)
        offers = [
            Offer(label.edge.start, label.edge.end, label.translation, {"input": label.edge.score}, symbols=(UNK,))
            for label in self._all_labels()
            if label.translation and label.translation[0] in prefix_words
        ]
        return self.request._replace(offers=[*self.request.offers, *offers])
