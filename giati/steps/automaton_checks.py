"""Checking an `Automaton` that a user built, and turning its probabilities into costs.

A *cost* is a negative natural log. A probability of zero gets the cost `RECOVERY`, which is far more than that of any
real path, so a cost below `RECOVERY` means that a move can really be taken. Every error names the state at fault.

A *symbol* is a pair of source words and target words. A state that has no arc for a symbol may *back off*: it takes the
probability that a lower state gives the symbol, times a weight.
"""

import math
import numbers
from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from ..decoding.viterbi.partial import RECOVERY
from ..errors import InputError
from ..formats.records import quote_value
from .definition import Definition
from .symbols import UNKNOWN, Symbol

SMALLEST_PROBABILITY = 1e-60  # A smaller one that is not zero is raised to this, so that it costs less than `RECOVERY`.
_LARGEST_PROBABILITY = 1 + 1e-4  # with room for the user's rounding
_LARGEST_BACKOFF_WEIGHT = 1e6
# The most that backing off all the way from a state may cost, of either sign. Added to the cost of the smallest
# probability, it is still under half of `RECOVERY`, above which the search takes a step to be one that is not real.
_LARGEST_CHAIN_COST = 100

END = None  # stands among a state's symbols for the end of the sentence


class Move(NamedTuple):
    """One way to go on from a state."""

    cost: float
    next_state: Any


# A state's moves by symbol, or by `END`. A symbol has several if the automaton is not deterministic.
StateMoves = dict[Symbol | None, list[Move]]


class CheckedAutomaton(NamedTuple):
    """The costs of a sound automaton.

    moves     the moves of every state
    backoffs  the move to its lower state, for each state that backs off. A state comes after all those below it.
    """

    moves: dict[Any, StateMoves]
    backoffs: dict[Any, Move]

    def find(self, state: Any, symbol: Symbol | None) -> tuple[float, list[Move]]:
        """Back off until a state has a symbol. Return the cost of that, and the symbol's moves, if any state has it."""
        backoff_cost = 0.0
        while symbol not in self.moves[state] and state in self.backoffs:
            backoff = self.backoffs[state]
            backoff_cost += backoff.cost
            state = backoff.next_state
        return backoff_cost, self.moves[state].get(symbol, [])


def check_automaton(automaton: Definition) -> CheckedAutomaton:
    """Return the costs of a user's automaton. Raise InputError if it cannot be a translator."""
    moves = _read_moves(automaton)
    backoffs = _read_backoffs(automaton, moves)
    depths = _backoff_depths(backoffs)
    lowest_first = sorted(backoffs, key=depths.__getitem__)
    checked = CheckedAutomaton(moves, {state: backoffs[state] for state in lowest_first})
    _check_states_exist(automaton, moves)
    for state in automaton.final_outputs:
        if END not in moves.get(state, {}):
            raise InputError(f"state {state!r}: it has a final output, but is not final. Add it to `finals`.")
    if not automaton.arcs:
        raise InputError(f"state {automaton.start!r}: the automaton has no arc, so it could translate nothing.")
    if not _reaches_an_end(automaton.start, checked):
        raise InputError(
            f"state {automaton.start!r}: no path leads from this start to a final state. Give `finals` one."
        )
    return checked


def _cost_of(value: Any, state: Hashable, description: str, largest: float = _LARGEST_PROBABILITY) -> float:
    """Return the cost of a probability or weight. If it is no number from 0 to `largest`, raise InputError."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) <= largest:
        raise InputError(
            f"state {state!r}: {description} must be a number from 0 to {largest:.0f}, not {quote_value(value)}."
        )
    if value == 0:
        return RECOVERY
    return -math.log(max(float(value), SMALLEST_PROBABILITY))


def _read_moves(automaton: Definition) -> dict[Any, StateMoves]:
    """Return the moves of each state that has an arc, an end or a back-off, checking their probabilities."""
    moves: dict[Any, StateMoves] = defaultdict(dict)
    total_probabilities: dict[Hashable, float] = defaultdict(float)
    for arc in automaton.arcs:
        cost = _cost_of(arc.probability, arc.state, f"the probability of {arc.symbol}")
        if arc.symbol == UNKNOWN and UNKNOWN in moves[arc.state]:
            raise InputError(f"state {arc.state!r}: it has two arcs for the unknown word. Give it at most one.")
        moves[arc.state].setdefault(arc.symbol, []).append(Move(cost, arc.next))
        total_probabilities[arc.state] += float(arc.probability)
    for state, probability in automaton.finals.items():
        cost = _cost_of(probability, state, "the final probability")
        moves[state][END] = [Move(cost, state)]
        total_probabilities[state] += float(probability)
    for state, total in total_probabilities.items():
        if total > _LARGEST_PROBABILITY:
            raise InputError(f"state {state!r}: its arcs and its end add up to {total:.6g}. They must not pass 1.")
    for state in automaton.backoff:
        moves.setdefault(state, {})
    return dict(moves)


def _read_backoffs(automaton: Definition, moves: dict[Any, StateMoves]) -> dict[Any, Move]:
    """Return the move to its lower state, for each state that backs off with a weight above zero."""
    backoffs = {}
    for state, backoff in automaton.backoff.items():
        is_pair = isinstance(backoff, tuple | list) and len(backoff) == 2
        if not is_pair or not isinstance(backoff[0], Hashable):
            raise InputError(f"state {state!r}: {quote_value(backoff)} is no back-off. Give (lower state, weight).")
        lower_state, weight = backoff
        if lower_state not in moves:
            raise InputError(f"state {state!r}: it backs off to {lower_state!r}, which has no arc, end or back-off.")
        cost = _cost_of(weight, state, "the back-off weight", _LARGEST_BACKOFF_WEIGHT)
        if cost < RECOVERY:
            backoffs[state] = Move(cost, lower_state)
    return backoffs


def _backoff_depths(backoffs: dict[Any, Move]) -> dict[Any, int]:
    """Return how many times in a row each state can back off.

    Raise InputError if a chain of back-off is a loop, or if its total cost is extreme.
    """
    depths: dict[Any, int] = {}
    chain_costs: dict[Any, float] = {}
    for top_state in backoffs:
        # Go down to the bottom of the chain, or to a state that is measured already.
        unmeasured: dict[Any, None] = {}  # an ordered set
        state = top_state
        while state in backoffs and state not in depths:
            if state in unmeasured:
                raise InputError(f"state {state!r}: its back-off leads round to itself. Let a chain of back-off end.")
            unmeasured[state] = None
            state = backoffs[state].next_state
        # Measure the states on the way back up.
        for state in reversed(unmeasured):
            cost, lower_state = backoffs[state]
            depths[state] = depths.get(lower_state, 0) + 1
            chain_costs[state] = chain_costs.get(lower_state, 0.0) + cost
            if abs(chain_costs[state]) > _LARGEST_CHAIN_COST:
                raise InputError(
                    f"state {state!r}: the weights of its chain of back-off multiply to too extreme a number."
                )
    return depths


def _check_states_exist(automaton: Definition, moves: dict[Any, StateMoves]) -> None:
    """Raise InputError if the start, or a state that an arc leads to, has no way on. That is mostly a misspelling."""
    if not isinstance(automaton.start, Hashable) or automaton.start not in moves:
        raise InputError(f"state {automaton.start!r}: it is the start, but has no arc, end or back-off.")
    for arc in automaton.arcs:
        if arc.next not in moves:
            raise InputError(
                f"state {arc.state!r}: its arc {arc.symbol} leads to {arc.next!r}, which has no arc, end or back-off. "
                "Check the spelling, or make that state final."
            )


def _reaches_an_end(start: Hashable, automaton: CheckedAutomaton) -> bool:
    """Return whether some path of moves with probabilities above zero leads from `start` to the end."""
    reached = {start}
    pending = [start]
    while pending:
        state = pending.pop()
        next_states: set[Hashable] = set()
        for symbol, moves in automaton.moves[state].items():
            possible_moves = [move for move in moves if move.cost < RECOVERY]
            if symbol is END and possible_moves:
                return True
            next_states.update(move.next_state for move in possible_moves)
        if state in automaton.backoffs:
            next_states.add(automaton.backoffs[state].next_state)
        pending += next_states - reached
        reached |= next_states
    return False
