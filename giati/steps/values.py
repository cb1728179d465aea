"""The public `Automaton`: a stochastic automaton over extended symbols, made of plain Python values.

An *extended symbol* is a pair of some source words and the target words that translate them. This form is for people
to read and to build. The search reads the arrays of `giati/automaton.py`, which `automaton_arrays.py` makes from it.
"""

import functools
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..automaton import UNIT
from ..drawing import graphs
from ..drawing.markup import Markup
from ..errors import InputError
from ..formats.records import quote_value
from ..training.inference.recovery import RECOVERY_STATE
from ..transducer import FIRST_SYMBOL
from ..vocabulary import EOS
from .printing import abridged_listing
from .symbols import Symbol, as_symbol, spell_symbols

_MAX_DRAWN_ARCS = 100  # A notebook shows a larger automaton as text.


class Arc(NamedTuple):
    """A move from `state` to `next` over a symbol."""

    state: Hashable
    symbol: Symbol
    probability: float
    next: Hashable

    def __str__(self) -> str:
        return f"{self.state} -> {self.next}  {self.symbol}  {self.probability:.3g}"


class _Definition(NamedTuple):
    """The four things that define an automaton. `Automaton` describes them."""

    start: Hashable
    arcs: list[Arc]
    finals: dict[Any, float]
    backoff: dict[Any, tuple[Hashable, float]]


class Automaton:
    """A stochastic automaton over extended symbols, which `giati.inverse_label` turns into a translator.

    States are any hashable values, and the automaton need not be deterministic. Iterating gives the arcs. The
    properties return copies, so an automaton never changes.

    Args:
        start: The first state.
        arcs: Tuples (state, symbol, probability, next state). A symbol is a pair (source words, target words), each
            a string or a sequence of tokens, and it must read at least one word.
        finals: The probability of ending in each final state.
        backoff: For a state, a pair (lower state, weight). A symbol that the state has no arc for, or the end, then
            has the lower state's probability times the weight.

    Raises:
        InputError: An argument, an arc or a symbol has a wrong form. The probabilities and the paths are checked
            later, by `inverse_label`.

    Example:
        >>> arcs = [("start", ("una", "a"), 1.0, "noun"), ("noun", ("camera doppia", "double room"), 1.0, "end")]
        >>> automaton = giati.Automaton("start", arcs, finals={"end": 1.0})
        >>> automaton
        <automaton: 3 states, 2 arcs, start 'start'>
        >>> giati.inverse_label(automaton).translate("una camera doppia").text
        'a double room'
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
        self._parts = (start, [_as_arc(arc) for arc in arcs], dict(finals), dict(backoff or {}))

    @property
    def _definition(self) -> _Definition:
        """The `_parts` by name. They are kept as a plain tuple, since that is what a pickled automaton holds."""
        return _Definition(*self._parts)

    @property
    def start(self) -> Hashable:
        """The first state."""
        return self._definition.start

    @property
    def arcs(self) -> list[Arc]:
        """The arcs, each with its `state`, `symbol`, `probability` and `next` state."""
        return list(self._definition.arcs)

    @property
    def finals(self) -> dict[Any, float]:
        """The probability of ending in each final state."""
        return dict(self._definition.finals)

    @property
    def backoff(self) -> dict[Any, tuple[Hashable, float]]:
        """The pair (lower state, weight) of each state that backs off."""
        return dict(self._definition.backoff)

    def __iter__(self) -> Iterator[Arc]:
        return iter(self._definition.arcs)

    def _states(self) -> list[Hashable]:
        """Return the states in order of first mention, the start first."""
        mentions = [self.start]
        for arc in self:
            mentions += [arc.state, arc.next]
        mentions += [*self.finals, *self.backoff]
        return list(dict.fromkeys(mentions))

    def __repr__(self) -> str:
        return f"<automaton: {len(self._states()):,} states, {len(self.arcs):,} arcs, start {self.start!r}>"

    def __str__(self) -> str:
        lines: list[Arc | str] = list(self)  # Only the arcs that are printed are turned into text.
        for state, probability in self.finals.items():
            lines.append(f"{state} ends  {probability:.3g}")
        for state, (lower_state, weight) in self.backoff.items():
            lines.append(f"{state} backs off to {lower_state}  {weight:.3g}")
        return abridged_listing(repr(self), map(str, lines), len(lines))

    def _repr_svg_(self) -> Markup | None:
        """Draw a small automaton in a notebook, with its back-off arcs dashed."""
        if len(self.arcs) > _MAX_DRAWN_ARCS:
            return None
        node_of = _number_states(self._states())
        drawn_arcs = []
        for arc in self:
            caption = f"{arc.symbol} {arc.probability:.2g}"
            hint = f"from {arc.state} to {arc.next}"
            drawn_arcs.append(graphs.DrawnArc(node_of[arc.state], node_of[arc.next], caption, hint))

        # A state's column is its distance from the start. Those that no arcs lead to stand in a last column.
        distances = graphs.distances(node_of[self.start], drawn_arcs)
        columns = dict.fromkeys(node_of.values(), max(distances.values()) + 1) | distances
        for state, (lower_state, weight) in self.backoff.items():
            if lower_state in node_of:
                drawn_arcs.append(graphs.DrawnArc(node_of[state], node_of[lower_state], f"{weight:.2g}", dashed=True))
        final_nodes = {node_of[state] for state in self.finals}
        return graphs.draw_graph("The automaton", columns, drawn_arcs, node_of[self.start], final_nodes)


def _number_states(states: list[Any]) -> dict[Any, int]:
    """Give each state the number that a drawing shows for it. If all the states are numbers, they keep them."""
    if all(isinstance(state, int) for state in states):
        return {state: state for state in states}
    return {state: number for number, state in enumerate(states)}


def _as_arc(value: Any) -> Arc:
    """Make an arc from a user's tuple. Raise InputError if that has a wrong form."""
    try:
        state, symbol, probability, next_state = value
        hash((state, next_state))  # This raises TypeError for a state that cannot be a key.
    except (TypeError, ValueError):
        raise InputError(
            f"{quote_value(value)} is not an arc. Give (state, symbol, probability, next state), with hashable states."
        ) from None
    return Arc(state, as_symbol(symbol, f"state {state!r}"), probability, next_state)


class NgramAutomaton(Automaton):
    """What `infer` returns. It keeps the training's `job` and arrays, for `inverse_label` to go on from.

    It may have millions of arcs, so they are spelled out only if they are read.
    """

    def __init__(self, job: Any, labelled: Any, inferred: Any) -> None:
        self._job = job
        self._labelled = labelled
        self._inferred = inferred

    @functools.cached_property
    def _parts(self) -> tuple:  # type: ignore[override]
        """The start, arcs, finals and back-off, read off the arrays."""
        arrays = self._inferred.automaton
        symbols = spell_symbols(self._inferred.symbols, self._job.vocabularies)
        arcs = []
        finals = {}
        # The tokens before `FIRST_SYMBOL` are reserved. Of those only EOS, the end of a sentence, has a meaning here.
        for state, token, cost, next_state in arrays.arc_list().tolist():
            if self._inferred.is_partial and state == RECOVERY_STATE:
                continue
            if token >= FIRST_SYMBOL:
                arcs.append(Arc(state, symbols[token], _probability(cost), next_state))
            elif token == EOS:
                finals[state] = _probability(cost)
        backoff = {}
        for state, (lower_state, cost) in enumerate(arrays.backoffs().tolist()):
            # The empty history has nothing to back off to, and an unsmoothed automaton backs off only to recover.
            if state != 0 and not self._inferred.is_partial:
                backoff[state] = (lower_state, _probability(cost))
        return arrays.start, arcs, finals, backoff


def _probability(cost: int) -> float:
    """Turn a stored cost, which is a negative natural log in multiples of `UNIT`, into a probability."""
    return float(np.exp(-cost * UNIT))
