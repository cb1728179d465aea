"""Categories inside GIATI: a decoder over labels is given label edges, and its labels are then expanded.

Every entry of its table writes the labels it reads, and equal labels in the same order. So each step
can be expanded by itself. A label edge's score counts as the feature "input".
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import UNIT
from ...lattice import Edge, Lattice
from ...modelfile import Contents
from ...settings import CategorySettings
from ...text.tokenization import MARK
from ...vocabulary import UNK, Vocabulary
from ..decoders import open_decoder
from ..requests import Offer, Request, Search, Source
from ..results import Graph, Hypothesis, Step
from ..stack.decoder import distinct
from ..viterbi.decoder import PlainDecoder
from ..viterbi.label_edges import LabelEdges
from .matching import Inputs, Matcher, Matches, as_request

# Words that the corpus confirmed as a category less than half the time give way to the plain word as context.
_DOUBTFUL = math.log(0.5)
_HOPELESS = math.log(0.01)
_PREFIX_TRIES = 8


class Doubts(NamedTuple):
    """Sorted keys of matched words that the corpus often left unlabelled, and the log share that it labelled."""

    keys: np.ndarray
    logs: np.ndarray


class _Edges(NamedTuple):
    """The label edges of a batch, by input and start, the longest first. Nodes are numbered within an input."""

    rows: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    tokens: np.ndarray
    scores: np.ndarray
    doubtful: np.ndarray
    items: np.ndarray


class _Label(NamedTuple):
    edge: Edge
    item: int
    translation: list[str]


def _expanded(words: Sequence[str], labels: Sequence[_Label]) -> list[str]:
    """Each label, in turn, replaces the first word that is its token."""
    words = list(words)
    for edge, _, translation in labels:
        place = words.index(edge.word)
        words[place : place + 1] = translation
    return words


class _Labelled:
    """One input with label edges. `origins` has, for each edge of `request`, a label or its number in the input."""

    def __init__(self, matches: Matches, row: int, request: Request, origins: Sequence[_Label | int]) -> None:
        self._matches, self._row, self.request, self._origins = matches, row, request, origins

    def _labels(self, step: Step) -> list[_Label]:
        return [origin for edge in step.edges if isinstance(origin := self._origins[edge], _Label)]

    def step(self, step: Step) -> Step:
        return _plain_step(self._matches, self._row, step, [self._origins[edge] for edge in step.edges])

    def hypothesis(self, found: Hypothesis) -> Hypothesis:
        words = found.words
        if MARK in "".join(words):
            words = _expanded(words, [label for step in found.steps() for label in self._labels(step)])
        return Hypothesis(words, found.score, found.features, lambda: list(map(self.step, found.steps())))

    def graph(self, graph: Graph) -> Graph:
        words = [
            tuple(_expanded(written, self._labels(graph.step(arc)))) if MARK in "".join(written) else written
            for arc, written in enumerate(graph.words)
        ]
        return graph._replace(words=words, step=lambda arc: self.step(graph.step(arc)))

    def with_labelled_prefix(self) -> Request:
        """The request, with labels where its prefix has their translations or, at its end, the start of one."""
        labels = [o for o in self._origins if isinstance(o, _Label) and o.translation]
        labels.sort(key=lambda label: (label.edge.start - label.edge.end, -label.edge.score))
        left = list(self.request.prefix)
        prefix = []
        while left:
            label = next((one for one in labels if left[: len(one.translation)] == one.translation[: len(left)]), None)
            prefix.append(label.edge.word if label else left[0])
            left = left[len(label.translation) if label else 1 :]
        return self.request._replace(prefix=prefix)

    def with_offers(self) -> Request:
        """The request, with the labels that may lie in its prefix also offered as words."""
        typed = set(self.request.prefix)
        labels = [o for o in self._origins if isinstance(o, _Label) and typed.intersection(o.translation[:1])]
        offers = [Offer(edge.start, edge.end, words, {"input": edge.score}, (UNK,)) for edge, _, words in labels]
        return self.request._replace(offers=[*self.request.offers, *offers])


def _plain_step(matches: Matches, row: int, step: Step, origins: Sequence[_Label | int]) -> Step:
    """The step over the input's own edges, with its labels expanded."""
    labels = [origin for origin in origins if isinstance(origin, _Label)]
    edges = [e for o in origins for e in (matches.edges(o.item, row) if isinstance(o, _Label) else [o])]
    if not labels:
        return step._replace(edges=tuple(edges))
    return step._replace(
        source=tuple(matches.inputs.words[row][edge] for edge in edges),
        target=tuple(_expanded(step.target, labels)),
        edges=tuple(edges),
        derivations=tuple(matches.derivation(label.item, row) for label in labels),
    )


class CategoryDecoder:
    """A `Decoder` that takes and gives words, around one that was trained on labels."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        inner = contents.but(decoder=(contents.settings.categories or CategorySettings()).decoder)
        self._inner = open_decoder(inner, (source, target))
        self._matcher = Matcher.of(contents, source, target)
        self.names, self._source = self._inner.names, source
        self._tokens = contents.get("categories/tokens", Ragged)
        self._doubts = contents.get("categories/doubts", Doubts)

    @property
    def weights(self) -> np.ndarray:
        return self._inner.weights

    @weights.setter
    def weights(self, weights: np.ndarray) -> None:
        self._inner.weights = weights

    def _edges(self, matches: Matches) -> _Edges:
        items = matches.items.take(matches.found)
        keys, logs = self._doubts
        places = np.minimum(np.searchsorted(keys, items["key"]), len(keys) - 1)
        doubts = np.where(keys[places] == items["key"], logs[places], 0)
        kept = np.flatnonzero(doubts > _HOPELESS)
        tokens = self._tokens.take(self._matcher.grammar.patterns.labels[items["pattern"][kept]])
        kept = kept[tokens.owners()]
        items = items.take(kept)
        doubts = doubts[kept]
        rows = matches.rows(matches.found[kept])
        base = matches.inputs.nodes[rows]
        scores = np.rint((items["score"] + doubts) / UNIT) * UNIT + items["input"]
        starts, ends = items["start"] - base, items["end"] - base
        return _Edges(rows, starts, ends, tokens.values, scores, doubts < _DOUBTFUL, matches.found[kept])

    def _label(self, sources: Sequence[Source]) -> dict[int, _Labelled]:
        """The sources that have matches, by row."""
        matches = self._matcher.match(Inputs.of(sources, self._source), 1)
        edges = self._edges(matches)
        words = self._source.words
        placed: dict[int, list[tuple[int, _Label]]] = {}
        columns = zip(*(column.tolist() for column in edges), matches.translations(edges.items), strict=True)
        for row, start, end, token, score, doubtful, item, translation in columns:
            label = _Label(Edge(start, end, words[token], score), item, translation)
            placed.setdefault(row, []).append((3 * start + 2 * doubtful, label))
        return {row: _merge(matches, row, as_request(sources[row]), labels) for row, labels in placed.items()}

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        if nbest == 1 and sources and isinstance(self._inner, PlainDecoder) and self._inner.is_plain(sources, search):
            return self._decode_plain(self._inner, sources, search)  # type: ignore[arg-type]
        labelled = self._label(sources)
        free = [row for row, one in labelled.items() if not one.request.prefix]
        unmatched = [row for row in range(len(sources)) if row not in labelled]
        lists = dict(zip(unmatched, self._inner.decode([sources[r] for r in unmatched], search, nbest), strict=True))
        for row, found in zip(
            free, self._inner.decode([labelled[r].request for r in free], search, nbest), strict=True
        ):
            lists[row] = distinct(list(map(labelled[row].hypothesis, found)))
        return [
            lists[row] if row in lists else self._complete(labelled[row], search, nbest) for row in range(len(sources))
        ]

    def _complete(self, one: _Labelled, search: Search, nbest: int) -> list[Hypothesis]:
        """Translations that begin with the prefix: through labels if that can be done, or else through offers."""
        prefix = list(one.request.prefix)
        found = self._inner.decode([one.with_labelled_prefix()], search, nbest + _PREFIX_TRIES)[0]
        fitting = [h for h in map(one.hypothesis, found) if h.words[: len(prefix)] == prefix]
        fitting += map(one.hypothesis, self._inner.decode([one.with_offers()], search, nbest)[0])
        return distinct(sorted(fitting, key=lambda hypothesis: -hypothesis.score))[:nbest]

    def graph(self, source: Source, search: Search) -> Graph:
        if not (one := self._label([source]).get(0)):
            return self._inner.graph(source, search)
        return one.graph(self._inner.graph(one.with_offers() if one.request.prefix else one.request, search))

    def _decode_plain(
        self, inner: PlainDecoder, sentences: Sequence[list[str]], search: Search
    ) -> list[list[Hypothesis]]:
        """The fast path, which never builds a lattice."""
        ids = self._source.encode(sentences)
        matches = self._matcher.match(Inputs.of_sentences(sentences, ids), 1)
        edges = self._edges(matches)
        first = offsets_of(np.bincount(ids.offsets[edges.rows] + edges.starts, minlength=len(ids.values)))
        costs = np.rint(edges.scores * (-inner.weights[self.names.index("input")] / UNIT)).astype(np.int64)
        labels = LabelEdges(first, edges.ends, edges.tokens, costs, edges.scores, np.zeros(len(costs), bool))
        expand = functools.partial(self._plain_path, matches, edges, labels.taken)
        lists = inner.decode_plain(sentences, ids, search, labels, expand)
        taken = np.flatnonzero(labels.taken)
        targets = matches.targets(edges.items[taken])
        tokens = self._source.spell(edges.tokens[taken].tolist())
        words = matches.spell(targets.values.tolist())
        offsets = targets.offsets.tolist()
        for row, token, first, end in zip(edges.rows[taken].tolist(), tokens, offsets, offsets[1:], strict=False):
            written = lists[row][0].words
            place = written.index(token)
            written[place : place + 1] = words[first:end]
        return lists

    def _plain_path(
        self, matches: Matches, edges: _Edges, taken: np.ndarray, row: int, steps: list[Step]
    ) -> list[Step]:
        first, end = np.searchsorted(edges.rows, [row, row + 1])
        mine = _Edges(*(column[first:end][taken[first:end]] for column in edges))
        origins: list[_Label | int | None] = list(range(len(matches.inputs.words[row])))
        columns = zip(*(column.tolist() for column in mine), matches.translations(mine.items), strict=True)
        for _, start, end, token, score, _, item, translation in columns:
            label = _Label(Edge(start, end, self._source.words[token], score), item, translation)
            origins[start:end] = [label, *[None] * (end - start - 1)]
        return [
            _plain_step(matches, row, step, [origin for origin in origins[step.start : step.end] if origin is not None])
            for step in steps
        ]


def _merge(matches: Matches, row: int, request: Request, labels: list[tuple[int, _Label]]) -> _Labelled:
    """Put label edges among the request's own. The first edge out of a node is the context of its neighbours."""
    own, walls = request.lattice.edges, request.walls
    placed: list[tuple[int, _Label | int]] = [(3 * edge.start + 1, k) for k, edge in enumerate(own)]
    placed += [one for one in labels if not walls or not any(one[1].edge.start < w < one[1].edge.end for w in walls)]
    origins = [origin for _, origin in sorted(placed, key=lambda one: one[0])]
    edges = tuple([origin.edge if isinstance(origin, _Label) else own[origin] for origin in origins])
    return _Labelled(matches, row, request._replace(lattice=Lattice(request.lattice.final, edges)), origins)
