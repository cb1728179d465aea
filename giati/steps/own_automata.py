"""Checking an automaton that a user built, and laying it out in the arrays that the search reads.

The arrays hold one arc for each state and id. So a symbol that has several arcs from one state gets as many ids,
its twins, and a state that knows the symbol at all has an arc for every twin, so that none is found by backing off.
State 0 is added: the state of recovery of `PartialDecoder`.
"""

import math
import numbers
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..arrays.ragged import Ragged
from ..automaton import from_arcs
from ..decoding.viterbi.partial import RECOVERY
from ..errors import InputError
from ..formats.records import shown
from ..training.recipes.plain import Inferred
from ..transducer import FIRST_SYMBOL, Symbols
from ..vocabulary import BOS, EOS, Vocabulary
from .values import Automaton, Symbol

_TOLERANCE = 1e-4
_SMALLEST, _HEAVIEST = 1e-60, 1e6
_MAX_BACKOFF_COST = 100
# By state, and by symbol or None for the end: each way on, as its cost and the next state.
_Moves = dict[Any, dict[Symbol | None, list[tuple[float, Any]]]]


def _cost(state: Hashable, what: str, value: Any, most: float = 1 + _TOLERANCE) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) <= most:
        raise InputError(f"state {state!r}: {what} must be a number from 0 to {most:.0f}, not {shown(value)}.")
    return -math.log(max(float(value), _SMALLEST)) if value else RECOVERY


def _moves(automaton: Automaton) -> _Moves:
    moves: _Moves = defaultdict(lambda: defaultdict(list))
    totals: dict[Hashable, float] = defaultdict(float)
    for state, symbol, probability, reached in automaton:
        moves[state][symbol].append((_cost(state, f"the probability of {symbol}", probability), reached))
        totals[state] += float(probability)
    for state, probability in automaton.finals.items():
        moves[state][None].append((_cost(state, "the final probability", probability), state))
        totals[state] += float(probability)
    for state, total in totals.items():
        if total > 1 + _TOLERANCE:
            raise InputError(f"state {state!r}: its arcs and its end add up to {total:.6g}. They must not pass 1.")
    return {state: dict(moves.get(state, {})) for state in [*moves, *automaton.backoff]}


def _backoff(automaton: Automaton, moves: _Moves) -> dict[Any, tuple[Any, float]]:
    """The lower state and the cost of each state that backs off; those further from the bottom come later."""
    lower = {}
    for state, given in automaton.backoff.items():
        if not isinstance(given, tuple | list) or len(given) != 2 or not isinstance(given[0], Hashable):
            raise InputError(f"state {state!r}: {shown(given)} is no back-off. Give (lower state, weight).")
        if given[0] not in moves:
            raise InputError(f"state {state!r}: it backs off to {given[0]!r}, which has no arc, end or back-off.")
        if (cost := _cost(state, "the back-off weight", given[1], _HEAVIEST)) < RECOVERY:
            lower[state] = given[0], cost
    depths: dict[Any, tuple[int, float]] = {}
    for state in lower:
        chain: dict[Any, None] = {}
        while state in lower and state not in depths:
            if state in chain:
                raise InputError(f"state {state!r}: its back-off leads round to itself. Let a chain of back-off end.")
            chain[state], state = None, lower[state][0]
        depth, total = depths.get(state, (0, 0.0))
        for above in reversed(chain):
            depths[above] = depth, total = depth + 1, total + lower[above][1]
            if abs(total) > _MAX_BACKOFF_COST:
                raise InputError(
                    f"state {above!r}: the weights of its chain of back-off multiply to too extreme a number."
                )
    return {state: lower[state] for state in sorted(lower, key=lambda state: depths[state][0])}


def _check_paths(automaton: Automaton, moves: _Moves, lower: dict[Any, tuple[Any, float]]) -> None:
    if not isinstance(automaton.start, Hashable) or automaton.start not in moves:
        raise InputError(f"state {automaton.start!r}: it is the start, but has no arc, end or back-off.")
    for state, symbol, _, reached in automaton:
        if reached not in moves:
            raise InputError(
                f"state {state!r}: its arc {symbol} leads to {reached!r}, which has no arc, end or back-off. "
                "Check the spelling, or make that state final."
            )
    if not automaton.arcs:
        raise InputError(f"state {automaton.start!r}: the automaton has no arc, so it could translate nothing.")
    seen, pending = {automaton.start}, [automaton.start]
    while pending:
        state = pending.pop()
        if moves[state].get(None, [(RECOVERY, None)])[0][0] < RECOVERY:
            return
        onward = {reached for ways in moves[state].values() for cost, reached in ways if cost < RECOVERY}
        onward |= {lower[state][0]} if state in lower else set()
        pending += onward - seen
        seen |= onward
    raise InputError(f"state {automaton.start!r}: no path leads from this start to a final state. Give `finals` one.")


def _close(moves: _Moves, lower: dict[Any, tuple[Any, float]], recovery: dict[Any, list[tuple[float, Any]]]) -> None:
    """Give each state an arc for all the symbols of the states above it, at the cost of backing off for them.

    That changes no probability, and an exact export needs it, as it needs an n-gram's suffixes.
    """

    def backed_off(state: Any, symbol: Symbol) -> list[tuple[float, Any]]:
        paid = 0.0
        while symbol not in moves[state] and state in lower:
            state, paid = lower[state][0], paid + lower[state][1]
        ways, paid = (moves[state][symbol], paid) if symbol in moves[state] else (recovery[symbol], paid + RECOVERY)
        return [(cost + paid, reached) for cost, reached in ways]

    for state, (below, _) in reversed(lower.items()):
        for symbol in moves[state]:
            if symbol is not None and symbol not in moves[below]:
                moves[below][symbol] = backed_off(below, symbol)


def _recovery(automaton: Automaton, ids: dict[Any, int]) -> dict[Any, list[tuple[float, Any]]]:
    """A symbol costs by its share of all arcs' probability, and leads where its arcs most likely do."""
    reached: dict[Symbol, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
    for arc in automaton:
        reached[arc.symbol][arc.next] += float(arc.probability) + _SMALLEST
    total = sum(sum(counts.values()) for counts in reached.values())
    return {
        symbol: [(-math.log(sum(counts.values()) / total), max(counts, key=lambda state: (counts[state], -ids[state])))]
        for symbol, counts in reached.items()
    }


def lay_out(automaton: Automaton, vocabularies: Sequence[Vocabulary]) -> Inferred:
    """The automaton as arrays, over vocabularies that grow."""
    moves = _moves(automaton)
    lower = _backoff(automaton, moves)
    _check_paths(automaton, moves, lower)
    ids = {state: k for k, state in enumerate([*(state for state in moves if state not in lower), *lower], 1)}
    recovery = _recovery(automaton, ids)
    _close(moves, lower, recovery)
    twins: dict[Any, int] = dict.fromkeys(recovery, 1)
    for symbol, ways in (item for own in moves.values() for item in own.items() if item[0] is not None):
        twins[symbol] = max(twins[symbol], len(ways))
    first = dict(zip(twins, np.cumsum([FIRST_SYMBOL, *twins.values()]).tolist(), strict=False)) | {None: EOS}
    arcs = [(0, BOS, RECOVERY, ids[automaton.start]), *((0, token, 0.0, 0) for token in range(EOS, FIRST_SYMBOL))]
    for state, own in [(0, recovery), *((ids[state], own) for state, own in moves.items())]:
        for symbol, ways in own.items():
            padding = [(ways[0][0] + RECOVERY * bool(state), ways[0][1])] * (twins.get(symbol, 1) - len(ways))
            arcs += ((state, first[symbol] + k, cost, ids[to]) for k, (cost, to) in enumerate(ways + padding))
    backoff = [(ids[lower[state][0]], lower[state][1]) if state in lower else (0, RECOVERY) for state in ids]
    alphabet = [Symbol((), ())] * FIRST_SYMBOL + [symbol for symbol, count in twins.items() for _ in range(count)]
    sides: list[Ragged] = [v.add([symbol[k] for symbol in alphabet]) for k, v in enumerate(vocabularies)]
    laid = from_arcs(np.array(arcs), np.array([(0, 0.0), *backoff]))
    return Inferred(Symbols(*sides), np.arange(FIRST_SYMBOL, len(alphabet)), laid)
