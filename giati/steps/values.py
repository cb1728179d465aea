"""Extended symbols, strings of them, and automata over them, as a researcher reads and builds them."""

import functools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..automaton import UNIT
from ..automaton import Automaton as ArrayAutomaton
from ..decoding.viterbi.partial import RECOVERY
from ..drawing import graphs
from ..drawing.links import draw_links
from ..drawing.markup import Markup, tag
from ..drawing.tokens import phrase
from ..errors import InputError
from ..formats.expanded_fst import symbol_arcs
from ..formats.records import shown
from ..text.tokenization import split_blanks
from ..transducer import FIRST_SYMBOL, Symbols, Transducer
from ..vocabulary import EOS, Vocabulary

_MAX_PRINTED, _MAX_DRAWN_STRINGS, _MAX_DRAWN_ARCS = 40, 10, 100


class Symbol(NamedTuple):
    """An extended symbol: the tokens it reads, and those it writes."""

    source: tuple[str, ...]
    target: tuple[str, ...]

    def __str__(self) -> str:
        return f"({phrase(self.source)}, {phrase(self.target)})"


class Arc(NamedTuple):
    """A move from `state` to `next` over a symbol."""

    state: Hashable
    symbol: Symbol
    probability: float
    next: Hashable

    def __str__(self) -> str:
        return f"{self.state} -> {self.next}  {self.symbol}  {self.probability:.3g}"


class TransducerArc(NamedTuple):
    """A move from `state` to `next` that reads `source` and writes `target`. `cost` is a negative natural log."""

    state: int
    source: tuple[str, ...]
    target: tuple[str, ...]
    cost: float
    next: int

    def __str__(self) -> str:
        return f"{self.state} -> {self.next}  {phrase(self.source)} : {phrase(self.target)} / {self.cost:.2f}"


def as_symbol(given: Any, place: str) -> Symbol:
    """A pair of halves, each a string of tokens between blanks or a sequence of tokens."""
    try:
        source, target = [given] if isinstance(given, str) else given
        halves = [tuple(split_blanks(half) if isinstance(half, str) else half) for half in (source, target)]
        fits = all(split_blanks(token) == [token] for half in halves for token in half)
    except (TypeError, ValueError, AttributeError):
        fits = False
    if not fits:
        raise InputError(f"{place}: {shown(given)} is not a symbol. Give (source words, target words).")
    if not halves[0]:
        raise InputError(f"{place}: the symbol {Symbol(*halves)} reads no word. Join it to a neighbour.")
    return Symbol(*halves)


def spelled(symbols: Symbols, vocabularies: Sequence[Vocabulary]) -> list[Symbol]:
    sides = (map(tuple, map(v.spell, side.lists())) for v, side in zip(vocabularies, symbols, strict=True))
    return list(map(Symbol, *sides))


def listing(title: str, lines: Iterable[str], count: int) -> str:
    """The title and the first few of `count` lines."""
    first = [line for line, _ in zip(lines, range(_MAX_PRINTED), strict=False)]
    return "\n".join([title, *first, *[f"and {count - len(first):,} more"] * (count > len(first))])


class Strings(Sequence[tuple[Symbol, ...]]):
    """What `label` gives: each pair as a tuple of symbols."""

    def __init__(self, job: Any, labelled: Any) -> None:
        self._job, self._labelled = job, labelled

    @functools.cached_property
    def _alphabet(self) -> list[Symbol]:
        return spelled(self._labelled.alphabet, self._job.vocabularies)

    def __len__(self) -> int:
        return self._labelled.strings.rows

    def __getitem__(self, index: Any) -> Any:
        if isinstance(rows := range(len(self))[index], range):
            return [self[row] for row in rows]
        return tuple(self._alphabet[symbol] for symbol in self._labelled.strings.row(rows))

    def __repr__(self) -> str:
        return f"<{len(self):,} strings over {self._labelled.alphabet.source.rows - FIRST_SYMBOL:,} extended symbols>"

    def __str__(self) -> str:
        return listing(repr(self), (" ".join(map(str, string)) for string in self), len(self))

    def _repr_html_(self) -> Markup:
        def drawn(string: Sequence[Symbol]) -> Markup:
            source, target = ([phrase(symbol[side]) for symbol in string] for side in (0, 1))
            return tag("p", draw_links(source, target, ((k, k) for k in range(len(string)))))

        return tag("div", tag("p", repr(self)), *map(drawn, self[:_MAX_DRAWN_STRINGS]))


class Automaton:
    """A stochastic automaton over extended symbols. States are any hashable values.

    `arcs` are (state, symbol, probability, next state), and `finals` maps a state to the probability of ending in
    it. `backoff` maps a state to (lower state, weight): a symbol that the state has no arc for, or the end, has
    the lower state's probability times the weight. Iterating gives the arcs.
    """

    def __init__(
        self,
        start: Hashable,
        arcs: Iterable[tuple[Hashable, Any, float, Hashable]],
        finals: Mapping[Any, float],
        backoff: Mapping[Any, tuple[Hashable, float]] | None = None,
    ) -> None:
        if not isinstance(arcs, Iterable) or not isinstance(finals, Mapping) or not isinstance(backoff, Mapping | None):
            raise InputError("Automaton takes a start state, a list of arcs, and mappings of finals and of back-off.")
        self._parts = start, list(map(_as_arc, arcs)), dict(finals), dict(backoff or {})

    @property
    def start(self) -> Hashable:
        return self._parts[0]

    @property
    def arcs(self) -> list[Arc]:
        return list(self._parts[1])

    @property
    def finals(self) -> dict[Any, float]:
        return dict(self._parts[2])

    @property
    def backoff(self) -> dict[Any, tuple[Hashable, float]]:
        return dict(self._parts[3])

    def __iter__(self) -> Iterator[Arc]:
        return iter(self._parts[1])

    def _states(self) -> list[Hashable]:
        """The start first."""
        ends = (state for arc in self for state in (arc.state, arc.next))
        return list(dict.fromkeys([self.start, *ends, *self.finals, *self.backoff]))

    def __repr__(self) -> str:
        return f"<automaton: {len(self._states()):,} states, {len(self.arcs):,} arcs, start {self.start!r}>"

    def __str__(self) -> str:
        lines = [*self.arcs, *(f"{state} ends  {p:.3g}" for state, p in self.finals.items())]
        lines += (f"{state} backs off to {lower}  {weight:.3g}" for state, (lower, weight) in self.backoff.items())
        return listing(repr(self), map(str, lines), len(lines))

    def _repr_svg_(self) -> Markup | None:
        if len(self.arcs) > _MAX_DRAWN_ARCS:
            return None
        states = self._states()
        numbered = all(isinstance(state, int) for state in states)
        node: dict[Any, Any] = {state: state if numbered else k for k, state in enumerate(states)}
        arcs = [graphs.Arc(node[a], node[b], f"{symbol} {p:.2g}", f"from {a} to {b}") for a, symbol, p, b in self]
        ranks = graphs.distances(node[self.start], arcs)
        ranks = dict.fromkeys(node.values(), max(ranks.values()) + 1) | ranks
        arcs += (
            graphs.Arc(node[a], node[b], f"{w:.2g}", dashed=True) for a, (b, w) in self.backoff.items() if b in node
        )
        return graphs.draw_graph("The automaton", ranks, arcs, node[self.start], {node[s] for s in self.finals})


def _as_arc(given: Any) -> Arc:
    try:
        state, symbol, probability, reached = given
        hash((state, reached))
    except (TypeError, ValueError):
        raise InputError(
            f"{shown(given)} is not an arc. Give (state, symbol, probability, next state), with hashable states."
        ) from None
    return Arc(state, as_symbol(symbol, f"state {state!r}"), probability, reached)


class NgramAutomaton(Automaton):
    """What `infer` gives. It keeps its arrays, and is spelled out only when it is read."""

    def __init__(self, job: Any, labelled: Any, inferred: Any) -> None:
        self._job, self._labelled, self._inferred = job, labelled, inferred

    @functools.cached_property
    def _parts(self) -> tuple:  # type: ignore[override]
        automaton: ArrayAutomaton = self._inferred.automaton
        symbols = spelled(self._inferred.symbols, self._job.vocabularies)
        arcs = []
        finals = {}
        for state, token, cost, reached in automaton.arc_list().tolist():
            if token >= FIRST_SYMBOL:
                arcs.append(Arc(state, symbols[token], _probability(cost), reached))
            elif token == EOS:
                finals[state] = _probability(cost)
        lower = enumerate(automaton.backoffs().tolist())
        return automaton.start, arcs, finals, {state: (to, _probability(cost)) for state, (to, cost) in lower if state}


def _probability(cost: int) -> float:
    return float(np.exp(-cost * UNIT))


def transducer_arcs(
    transducer: Transducer, vocabularies: Sequence[Vocabulary], recovers: bool
) -> Iterator[TransducerArc]:
    """The arcs that know their words. With `recovers`, state 0 and what costs as much are not its own."""
    arcs = symbol_arcs(transducer, len(vocabularies[0]), 0)
    symbols = spelled(arcs.entries, vocabularies)
    columns = (column.tolist() for column in (arcs.state, arcs.entry, arcs.cost, arcs.reached))
    for state, entry, cost, reached in zip(*columns, strict=True):
        if "" not in symbols[entry].target and not (recovers and (state == 0 or cost > RECOVERY / 2)):
            yield TransducerArc(state, symbols[entry].source, symbols[entry].target, cost, reached)
