"""The `Decoder` of a pre-ordered model: a wrapper round the decoder that was trained on reordered text.

It takes each source as the user typed it, finds its likely orders, and lets the inner decoder translate it in each of
them. It then maps the steps of the translations back to the source as typed.

An *order* lists the places of a sentence's words in the sequence in which they are read, and a parser scores each. An
*offer* is a translation that the caller gives for a stretch of the input, and a *wall* is a gap between two words that
no word may cross. A *plain transducer* is a model that is only one n-gram automaton over phrase pairs.
"""

import dataclasses
import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np

from ...arrays.ragged import offsets_of
from ...lattice import Edge, Lattice
from ...modelfile import Contents
from ...settings import OrderSettings
from ...vocabulary import Vocabulary
from ..decoders import open_decoder
from ..input_scores import join_graphs, with_input_score
from ..requests import Request, Search, Source, nodes_of, words_by_place
from ..results import Decoder, Graph, Hypothesis, Step, distinct_hypotheses, graphs_of
from ..viterbi.decoder import PlainDecoder
from .chart import OrderRules, Orders, no_rules
from .parser import Orderer, orderer_of


class _OrderLimits(NamedTuple):
    """How many orders of a sentence are translated, and how far the parser's score may be behind that of the best."""

    orders: int
    beam: float


# The feature that holds the parser's score. Only plain transducers have it, and choose among several orders. Any other
# model can reorder by itself, and reads only the best order.
ORDER = "order"
EFFORTS = {
    "fast": _OrderLimits(orders=3, beam=2.0),
    "default": _OrderLimits(orders=5, beam=3.0),
    "wide": _OrderLimits(orders=32, beam=7.0),
    "exact": _OrderLimits(orders=64, beam=10.0),
}
_NO_ORDER_SCORE = np.zeros(1)
_BEST_ORDER_ONLY = _OrderLimits(orders=1, beam=0.0)
# The parser takes about this many words at a time, which bounds the memory of its network.
_WORDS_AT_ONCE = 10_000


def _words(source: Source) -> list[str]:
    """Return the words that the parser sees: if a request has them, also those that have no edge."""
    if isinstance(source, Request) and source.words:
        return list(source.words)
    return words_by_place(source)


def _batches(sources: Sequence[Source]) -> Iterator[list[Source]]:
    """Yield the sources in turn, in lists of about `_WORDS_AT_ONCE` words."""
    batch_numbers = np.cumsum(list(map(nodes_of, sources))) // _WORDS_AT_ONCE
    numbered = zip(batch_numbers.tolist(), sources, strict=True)
    for _, group in itertools.groupby(numbered, key=lambda pair: pair[0]):
        yield [source for _, source in group]


def _rules_of(sources: Sequence[Source], offsets: np.ndarray) -> OrderRules:
    """Return what the orders of some inputs must respect: no word crosses a wall or leaves the span of an offer."""
    rules = no_rules(offsets)
    is_wall = np.zeros_like(rules.wall_counts)
    for row, source in enumerate(sources):
        if not isinstance(source, Request):
            continue
        first_gap = offsets[row] + row  # Each earlier sentence has one more gap than words.
        # A lattice of alternative words has no one order to change, so there every node is a wall.
        walls = source.walls if source.linear else range(nodes_of(source))
        is_wall[first_gap + np.array(walls, int)] = 1
        for offer in source.offers:
            rules.is_fixed[first_gap + offer.start + 1 : first_gap + offer.end] = True
    return rules._replace(wall_counts=np.cumsum(is_wall))


class _OrderedSource(NamedTuple):
    """An input in one of its orders. It converts between the input as typed and as the inner decoder reads it."""

    typed: Source
    order: list[int]  # the places of the typed words, in the sequence in which they are read
    score: float  # the parser's score, minus that of the best order
    has_order_feature: bool  # whether the feature ORDER follows those of the inner decoder

    def for_inner_decoder(self) -> Source:
        """Return the input with its words, and its offers, in the new order.

        The walls need no change, since no word has crossed one. Nor has an offer's stretch been split or turned round.
        """
        typed = self.typed
        if not isinstance(typed, Request):
            return list(map(typed.__getitem__, self.order))
        if not typed.linear:
            return typed
        new_place = np.argsort(self.order).tolist()  # the inverse of the order: where each typed word goes
        edges = sorted(
            Edge(new_place[edge.start], new_place[edge.start] + 1, edge.word, edge.score)
            for edge in typed.lattice.edges
        )
        offers = [
            offer._replace(start=new_place[offer.start], end=new_place[offer.end - 1] + 1) for offer in typed.offers
        ]
        return typed._replace(lattice=Lattice(len(new_place), tuple(edges)), offers=offers, words=())

    def typed_step(self, step: Step) -> Step:
        """Return a step of the inner decoder with its places and its source as they are in the typed input."""
        if self.has_order_feature:
            step = step._replace(features=np.append(step.features, 0.0))
        if step.start == step.end:  # The last step shows the whole sentence in its new order.
            words = _words(self.typed)
            return step._replace(reordered=tuple(words[place] for place in self.order))
        places = self.order[step.start : step.end]
        if places == list(range(step.start, step.end)):
            return step
        start = min(places)
        end = max(places) + 1
        source = tuple(word for _, word in sorted(zip(places, step.source, strict=False)))  # An offer's is empty.
        is_in_typed_order = places == list(range(start, end))
        return step._replace(start=start, end=end, source=source, read=() if is_in_typed_order else tuple(places))

    def typed_hypothesis(self, hypothesis: Hypothesis) -> Hypothesis:
        """Return a translation of the inner decoder with steps that refer to the typed input. ORDER is still 0."""
        features = (
            np.concatenate((hypothesis.features, _NO_ORDER_SCORE)) if self.has_order_feature else hypothesis.features
        )
        steps = functools.partial(self._typed_steps, hypothesis)
        return Hypothesis(hypothesis.words, hypothesis.score, features, steps, hypothesis.unmet)

    def _typed_steps(self, hypothesis: Hypothesis) -> list[Step]:
        return [self.typed_step(step) for step in hypothesis.steps()]

    def typed_graph(self, graph: Graph) -> Graph:
        """Return a graph of the inner decoder with steps that refer to the typed input. ORDER is still 0."""
        added_columns = 1 if self.has_order_feature else 0
        features = np.pad(graph.features, ((0, 0), (0, added_columns)))
        reordered = words_by_place(self.for_inner_decoder())
        return graph._replace(features=features, reordered=reordered).with_steps(self.typed_step)


class PreorderedDecoder:
    """Translates sources as they are typed, with a model of reordered text.

    Its features are those of the inner decoder, and then `ORDER` if the model has a weight for that.
    """

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self._orderer = cast(Orderer, orderer_of(contents))
        self._source_vocabulary = source
        weights = contents.settings.weights
        inner_weights = {name: weight for name, weight in weights.items() if name != ORDER}
        inner_kind = cast(OrderSettings, contents.settings.preorder).decoder
        self._inner = open_decoder(contents.but(decoder=inner_kind, weights=inner_weights), (source, target))
        self._has_order_feature = ORDER in weights
        added_names = [ORDER] if self._has_order_feature else []
        self.names = [*self._inner.names, *added_names]
        self._weights = np.append(self._inner.weights, [weights[name] for name in added_names])

    @property
    def inner(self) -> Decoder:
        """The decoder that reads reordered text."""
        return self._inner

    @property
    def weights(self) -> np.ndarray:
        return self._weights

    @weights.setter
    def weights(self, weights: np.ndarray) -> None:
        self._weights = weights
        self._inner.weights = weights[: len(self._inner.names)]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, from any of its orders, best first."""
        orders_by_source = self._order_sources(sources, search, only_winner=nbest == 1)
        inner_sources = [ordered.for_inner_decoder() for orders in orders_by_source for ordered in orders]
        inner_lists = iter(self._inner.decode(inner_sources, search, nbest))
        nbest_lists = []
        for orders in orders_by_source:
            hypotheses = []
            for ordered in orders:
                hypotheses += [self._with_order_score(ordered, hypothesis) for hypothesis in next(inner_lists)]
            if len(orders) > 1:
                hypotheses = distinct_hypotheses(sorted(hypotheses, key=lambda hypothesis: -hypothesis.score))[:nbest]
            nbest_lists.append(hypotheses)
        return nbest_lists

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """Return the `graph` of each input, from one search of them all."""
        orders_by_source = self._order_sources(sources, search, only_winner=False)
        inner_sources = [ordered.for_inner_decoder() for orders in orders_by_source for ordered in orders]
        inner_graphs = iter(graphs_of(self._inner, inner_sources, search))
        graphs = []
        for orders in orders_by_source:
            order_graphs = [ordered.typed_graph(next(inner_graphs)) for ordered in orders]
            graphs.append(self._join_graphs(order_graphs, [ordered.score for ordered in orders]))
        return graphs

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the translations of an input, in all the orders that were tried, as one lattice."""
        return self.graphs([source], search)[0]

    def winning_order(self, sentence: list[str], search: Search) -> tuple[list[str], float]:
        """Return a sentence in the order in which a plain transducer's best translation reads it, and its score."""
        (ordered,) = self._order_sources([sentence], search, only_winner=True)[0]
        weight = self._weights[self.names.index(ORDER)] if self._has_order_feature else 0.0
        return [sentence[place] for place in ordered.order], float(weight * ordered.score)

    def _with_order_score(self, ordered: _OrderedSource, inner_hypothesis: Hypothesis) -> Hypothesis:
        """Return a translation of the inner decoder as one of the typed input, with the parser's score added."""
        hypothesis = ordered.typed_hypothesis(inner_hypothesis)
        # The best order has the score 0, so nothing needs adding for it.
        return with_input_score(self, hypothesis, ordered.score, ORDER) if ordered.score else hypothesis

    def _join_graphs(self, graphs: list[Graph], order_scores: list[float]) -> Graph:
        """Join the graphs of an input's orders into one, without those that have no translation."""
        translated = [k for k, graph in enumerate(graphs) if graph.final]
        if not translated:
            return graphs[0]
        if len(translated) == 1:
            return graphs[translated[0]]
        return join_graphs(self, [graphs[k] for k in translated], [order_scores[k] for k in translated], ORDER)

    def _order_sources(
        self, sources: Sequence[Source], search: Search, *, only_winner: bool
    ) -> list[list[_OrderedSource]]:
        """Return the orders in which to translate each input.

        With `only_winner`, the caller needs only the order that will translate best. Where that is quick to find out,
        the others are left out.
        """
        limits = EFFORTS[search.effort] if self._has_order_feature else _BEST_ORDER_ONLY
        orders_by_source = []
        for batch in _batches(sources):
            sentences = list(map(_words, batch))
            offsets = offsets_of(np.array(list(map(len, sentences))))
            orders = self._orderer.orders(sentences, offsets, _rules_of(batch, offsets), limits.orders, limits.beam)
            # Only a plain transducer has the feature ORDER and gets several orders, so the cast is safe.
            if only_winner and limits.orders > 1 and cast(PlainDecoder, self._inner).is_plain(batch, search):
                kept = self._winning_orders(sentences, orders, search)
            else:
                kept = np.arange(len(orders.owners))
            batch_orders: list[list[_OrderedSource]] = [[] for _ in batch]
            rows = orders.owners[kept].tolist()
            scores = orders.scores[kept].tolist()
            for row, places, score in zip(rows, orders.places.take(kept).lists(), scores, strict=True):
                batch_orders[row].append(_OrderedSource(batch[row], places, score, self._has_order_feature))
            orders_by_source += batch_orders
        return orders_by_source

    def _winning_orders(self, sentences: Sequence[list[str]], orders: Orders, search: Search) -> np.ndarray:
        """Return, for each sentence, the number in `orders` of the one in which it translates best.

        The plain transducer's Viterbi search scores the orders without spelling their translations.
        """
        reordered = self._source_vocabulary.encode(sentences).take(orders.owners).permuted(orders.places)
        # A sentence that has only one order needs no search to choose it.
        contested = np.flatnonzero(np.bincount(orders.owners)[orders.owners] > 1)
        if search.effort == "default":  # A narrow search ranks the orders, and the winner is searched again in full.
            search = dataclasses.replace(search, effort="fast")
        totals = orders.scores * self._weights[self.names.index(ORDER)]
        totals[contested] += cast(PlainDecoder, self._inner).best_scores(reordered.take(contested), search)
        # Sort the orders by sentence and then best first, and take the first of each sentence.
        ranked = np.lexsort((-totals, orders.owners))
        return ranked[np.searchsorted(orders.owners, np.arange(len(sentences)))]
