"""The public `Automaton`: a stochastic automaton over extended symbols, made of plain Python values.

An *extended symbol* is a pair of some source words and the target words that translate them. This form is for people
to read and to build. The search reads the arrays of `giati/automaton.py`, which `automaton_arrays.py` makes from it.
"""

import functools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..automaton import UNIT
from ..drawing.machines import MAX_DRAWN_ARCS, MAX_UNASKED_ARCS, DrawnMove, DrawnState, Picture, draw_automaton
from ..errors import InputError
from ..formats.records import quote_value
from ..histories import EMPTY_HISTORY, Histories
from ..training.inference.recovery import RECOVERY_STATE
from ..transducer import FIRST_SYMBOL
from ..vocabulary import EOS
from .printing import abridged_listing
from .symbols import Symbol, as_symbol, spell_symbols

_LEGEND = "An arc has a symbol (source, target) and its probability. A box has a state's name or history."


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

    def draw(self, *, hide_backoff: bool = False) -> Picture:
        """Return a picture of a small automaton: SVG text, which a notebook shows and its `save(path)` writes.

        Args:
            hide_backoff: Leave out the back-off arcs, and the states that only they lead to.

        Raises:
            InputError: The automaton is too large to draw.

        Example:
            >>> automaton.draw().save("automaton.svg")
        """
        if len(self.arcs) > MAX_DRAWN_ARCS:
            raise InputError(
                f"The automaton has {len(self.arcs):,} arcs, and a drawing can show {MAX_DRAWN_ARCS}. Use fewer pairs."
            )
        moves = [DrawnMove(arc.state, arc.next, f"{arc.symbol} {arc.probability:.2g}") for arc in self]
        for state, (lower_state, weight) in self.backoff.items():
            moves.append(DrawnMove(state, lower_state, f"back off {weight:.2g}", dashed=True))
        finals = self.finals
        states = {}
        for state, number in _number_states(self._states()).items():
            note = f"ends {finals[state]:.2g}" if state in finals else ""
            states[state] = DrawnState(f"#{number}", self._name_of(state), note, final=state in finals)
        return draw_automaton("The automaton", states, moves, self.start, _LEGEND, hide_backoff=hide_backoff)

    def _name_of(self, state: Hashable) -> Sequence[str]:
        """Return the lines of a state's name in a picture. A tuple, such as a history, has one for each item."""
        if isinstance(state, int):
            return []
        if type(state) is tuple and state:
            return list(map(str, state))
        return [str(state)]

    def _repr_svg_(self) -> Picture | None:
        """Draw a small automaton in a notebook."""
        return self.draw() if len(self.arcs) <= MAX_UNASKED_ARCS else None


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

    @functools.cached_property
    def _histories(self) -> Histories:
        unsmoothed_order = self._job.recipe.order if self._inferred.is_partial else None
        return Histories(self._inferred.automaton, self._inferred.symbols, self._job.vocabularies, unsmoothed_order)

    def _name_of(self, state: Any) -> Sequence[str]:
        return self._histories.of(state) or [EMPTY_HISTORY]


def _probability(cost: int) -> float:
    """Turn a stored cost, which is a negative natural log in multiples of `UNIT`, into a probability."""
    return float(np.exp(-cost * UNIT))
