"""The stage before the search: a `Decoder` that takes the source as typed, round one of reordered text."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ...arrays.ragged import offsets_of
from ...lattice import Edge, Lattice
from ...modelfile import Contents
from ...settings import OrderSettings
from ...vocabulary import Vocabulary
from ..decoders import open_decoder
from ..lattice_input import united, with_input
from ..requests import Request, Search, Source, nodes_of, words_by_place
from ..results import Graph, Hypothesis, Step, graphs_of
from ..stack.decoder import distinct
from ..viterbi.decoder import PlainDecoder
from .chart import Orders, Rules
from .parser import Orderer, no_rules, orderer_of

# The parser's score. A model that has this feature chooses among several orders, and any other reads the best one.
ORDER = "order"
# How many orders, and how far behind the best they may be.
EFFORTS = {"fast": (3, 2.0), "default": (5, 3.0), "wide": (32, 7.0), "exact": (64, 10.0)}
_WORDS_AT_ONCE = 10_000


def _words(source: Source) -> list[str]:
    return list(source.words) if isinstance(source, Request) and source.words else words_by_place(source)


def _rules(sources: Sequence[Source], offsets: np.ndarray) -> Rules:
    """A lattice of words has no one order to change, so there every node is a wall."""
    rules = no_rules(offsets)
    for row, source in enumerate(sources):
        if isinstance(source, Request):
            base = offsets[row] + row
            rules.walls[base + np.array(source.walls if source.linear else range(nodes_of(source)), int)] = 1
            for start, end in {offer[:2] for offer in source.offers}:
                rules.glued[base + start + 1 : base + end] = True
    return rules._replace(walls=np.cumsum(rules.walls))


class _Reading(NamedTuple):
    """A source as `typed`, the places of its words in the `order` that they are read, and the parser's `score`."""

    typed: Source
    order: list[int]
    score: float

    def source(self) -> Source:
        typed = self.typed
        if not isinstance(typed, Request):
            return list(map(typed.__getitem__, self.order))
        if not typed.linear:
            return typed
        now = np.argsort(self.order).tolist()
        edges = sorted(Edge(now[edge.start], now[edge.start] + 1, *edge[2:]) for edge in typed.lattice.edges)
        offers = [one._replace(start=now[one.start], end=now[one.end - 1] + 1) for one in typed.offers]
        return typed._replace(lattice=Lattice(len(now), tuple(edges)), offers=offers, words=())

    def words(self) -> tuple[str, ...]:
        return tuple(map(_words(self.typed).__getitem__, self.order))

    def step(self, more: int, step: Step) -> Step:
        """As it refers to the typed source, with `more` features."""
        step = step._replace(features=np.append(step.features, 0.0)) if more else step
        if step.start == step.end:
            return step._replace(reordered=self.words())
        if (read := self.order[step.start : step.end]) == list(range(step.start, step.end)):
            return step
        start = min(read)
        end = max(read) + 1
        source = tuple(word for _, word in sorted(zip(read, step.source, strict=False)))
        return step._replace(
            start=start, end=end, source=source, read=tuple(read) if read != [*range(start, end)] else ()
        )

    def hypothesis(self, more: int, found: Hypothesis) -> Hypothesis:
        steps = functools.cache(lambda: [self.step(more, step) for step in found.steps()])
        return found._replace(features=np.append(found.features, 0.0) if more else found.features, steps=steps)

    def graph(self, more: int, graph: Graph) -> Graph:
        features = np.pad(graph.features, ((0, 0), (0, more)))
        words = words_by_place(self.source())
        return graph._replace(features=features, reordered=words).with_steps(functools.partial(self.step, more))


class PreorderedDecoder:
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        weights = dict(contents.settings.weights)
        self._orderer = cast(Orderer, orderer_of(contents))
        self._own = np.array([weights.pop(ORDER)] if ORDER in weights else [])
        inner = contents.but(decoder=cast(OrderSettings, contents.settings.preorder).decoder, weights=weights)
        self._inner = open_decoder(inner, (source, target))
        self._source = source
        self.names = [*self._inner.names, *[ORDER] * len(self._own)]
        self._weights = np.append(self._inner.weights, self._own)

    @property
    def weights(self) -> np.ndarray:
        return self._weights

    @weights.setter
    def weights(self, weights: np.ndarray) -> None:
        self._weights = weights
        self._inner.weights, self._own = np.split(weights, [len(self._inner.names)])

    def _winners(self, sentences: Sequence[list[str]], orders: Orders, search: Search) -> np.ndarray:
        """The order in which each sentence translates best. The fast path finds that without spelling any."""
        places, owners, scores = orders
        read = self._source.encode(sentences).take(owners).permuted(places)
        rivals = np.flatnonzero(np.bincount(owners)[owners] > 1)
        totals = scores * self._own[0]
        quick = dataclasses.replace(search, effort="fast") if search.effort == "default" else search
        totals[rivals] += cast(PlainDecoder, self._inner).best_scores(read.take(rivals), quick)
        return np.lexsort((-totals, owners))[np.searchsorted(owners, np.arange(len(sentences)))]

    def _readings(self, sources: Sequence[Source], search: Search, only_best: bool = False) -> Iterator[list[_Reading]]:
        """Those of each source in turn; with `only_best`, perhaps no more than the one that will win."""
        count, beam = EFFORTS[search.effort] if len(self._own) else (1, 0.0)
        shares = np.cumsum(list(map(nodes_of, sources))) // _WORDS_AT_ONCE
        for _, group in itertools.groupby(zip(shares.tolist(), sources, strict=True), lambda pair: pair[0]):
            part: Any = [source for _, source in group]
            sentences = list(map(_words, part))
            offsets = offsets_of(np.array(list(map(len, sentences))))
            orders = self._orderer.orders(sentences, offsets, _rules(part, offsets), count, beam)
            rows = np.arange(len(orders.owners))
            if only_best and count > 1 and cast(PlainDecoder, self._inner).is_plain(part, search):
                rows = self._winners(part, orders, search)
            lists: list[list[_Reading]] = [[] for _ in part]
            columns = orders.owners[rows].tolist(), orders.places.take(rows).lists(), orders.scores[rows].tolist()
            for owner, order, score in zip(*columns, strict=True):
                lists[owner].append(_Reading(part[owner], order, score))
            yield from lists

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        readings = list(self._readings(sources, search, nbest == 1))
        more = len(self._own)
        lists = []
        answers = iter(self._inner.decode([one.source() for own in readings for one in own], search, nbest))
        for own in readings:
            found = [(one.hypothesis(more, hypothesis), one.score) for one in own for hypothesis in next(answers)]
            scored = [with_input(self, one, score, ORDER) if score else one for one, score in found]
            lists.append(scored if len(own) == 1 else distinct(sorted(scored, key=lambda one: -one.score))[:nbest])
        return lists

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        readings = list(self._readings(sources, search))
        graphs = []
        answers = iter(graphs_of(self._inner, [one.source() for own in readings for one in own], search))
        for own in readings:
            found = [(one.graph(len(self._own), next(answers)), one.score) for one in own]
            whole = [pair for pair in found if pair[0].final]
            graphs.append(
                united(self, [g for g, _ in whole], [s for _, s in whole], ORDER)
                if whole[1:]
                else (whole or found)[0][0]
            )
        return graphs

    def graph(self, source: Source, search: Search) -> Graph:
        return self.graphs([source], search)[0]
