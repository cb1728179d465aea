"""Laying out an `Automaton` that a user built in the arrays that the search reads: those of `giati/automaton.py`.

A *symbol* is a pair of source words and target words, and a *token* is the id by which the arrays know it. A *move* is
a cost, as a negative natural log, and a next state. A state that has no arc for a symbol may *back off*: pay a cost,
and try again in a lower state.

The arrays were designed for n-gram models, so two things must be arranged.

They are deterministic: a state has at most one arc for each token. So a symbol that has up to n arcs from one state
gets n tokens, which all read and write the same words. A state that has the symbol at all gets an arc for each of
them, since one that it lacked would be found by backing off.

And state 0 must have an arc for every token. So that is an added *recovery state*, to which every state backs off in
the end, at the huge cost `RECOVERY`. Through it, a sentence that the automaton has no path for is still translated.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..automaton import from_arcs
from ..decoding.viterbi.partial import RECOVERY
from ..training.recipes.plain import Inferred
from ..transducer import FIRST_SYMBOL, Symbols
from ..vocabulary import BOS, EOS, Vocabulary
from .automaton_checks import END, SMALLEST_PROBABILITY, CheckedAutomaton, Move, StateMoves, check_automaton
from .symbols import Symbol
from .values import Automaton

_RECOVERY_STATE = 0

# The tokens of each symbol, and the one token of `END`.
_TokenRanges = dict[Symbol | None, range]
# An arc as `from_arcs` takes it: state, token, cost and next state.
_ArcRow = tuple[int, int, float, int]


def to_arrays(automaton: Automaton, vocabularies: Sequence[Vocabulary]) -> Inferred:
    """Check a user's automaton and return it as arrays. Its words are added to the two `vocabularies`."""
    checked = check_automaton(automaton)
    state_numbers = _number_states(checked)
    recovery_moves = _recovery_moves(automaton, state_numbers)
    _add_symbols_of_higher_states(checked, recovery_moves)
    tokens = _assign_tokens(checked, recovery_moves)

    # From the recovery state, the beginning of a sentence leads to the start. The other reserved tokens stay there.
    arcs: list[_ArcRow] = [(_RECOVERY_STATE, BOS, RECOVERY, state_numbers[automaton.start])]
    arcs += [(_RECOVERY_STATE, token, 0.0, _RECOVERY_STATE) for token in range(EOS, FIRST_SYMBOL)]
    arcs += _arc_rows(_RECOVERY_STATE, recovery_moves, tokens, state_numbers)
    for state, state_moves in checked.moves.items():
        arcs += _arc_rows(state_numbers[state], state_moves, tokens, state_numbers)
    arrays = from_arcs(np.array(arcs), np.array(_backoff_rows(checked, state_numbers)))

    symbols = _encode_symbols(tokens, vocabularies)
    usable_tokens = np.arange(FIRST_SYMBOL, symbols.source.rows)
    return Inferred(symbols, usable_tokens, arrays)


def _number_states(automaton: CheckedAutomaton) -> dict[Any, int]:
    """Number the states so that each backs off to one with a lower number. 0 is left for the recovery state.

    Those that do not back off come first. `backoffs` lists the others from the lowest up.
    """
    bottom_states = [state for state in automaton.moves if state not in automaton.backoffs]
    return {state: number for number, state in enumerate([*bottom_states, *automaton.backoffs], 1)}


def _recovery_moves(automaton: Automaton, state_numbers: dict[Any, int]) -> StateMoves:
    """Return the moves of the recovery state: one for each symbol.

    A symbol's probability is its share of that of all the automaton's arcs. It leads to the state that most of that
    probability leads to, and of equals to the one with the lowest number.
    """
    mass_by_symbol: dict[Symbol, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
    for arc in automaton:
        # The tiny addition gives a finite cost even to a symbol whose arcs all have probability zero.
        mass_by_symbol[arc.symbol][arc.next] += float(arc.probability) + SMALLEST_PROBABILITY
    total_mass = sum(sum(mass_by_state.values()) for mass_by_state in mass_by_symbol.values())

    moves: StateMoves = {}
    for symbol, mass_by_state in mass_by_symbol.items():
        cost = -math.log(sum(mass_by_state.values()) / total_mass)
        greatest_mass = max(mass_by_state.values())
        likeliest_states = [state for state, mass in mass_by_state.items() if mass == greatest_mass]
        moves[symbol] = [Move(cost, min(likeliest_states, key=state_numbers.__getitem__))]
    return moves


def _add_symbols_of_higher_states(automaton: CheckedAutomaton, recovery_moves: StateMoves) -> None:
    """Give each state moves for all the symbols of the states that back off to it, at what backing off would cost.

    That changes no probability. An exact export needs it, just as it needs the suffixes of an n-gram.
    """
    # The highest states come first, so that their symbols are passed all the way down.
    for state, backoff in reversed(automaton.backoffs.items()):
        lower_moves = automaton.moves[backoff.next_state]
        for symbol in automaton.moves[state]:
            if symbol is not END and symbol not in lower_moves:
                lower_moves[symbol] = _moves_by_backing_off(automaton, backoff.next_state, symbol, recovery_moves)


def _moves_by_backing_off(
    automaton: CheckedAutomaton, state: Any, symbol: Symbol, recovery_moves: StateMoves
) -> list[Move]:
    """Return the moves for a symbol that backing off from `state` reaches, with the cost of getting there added."""
    backoff_cost = 0.0
    while symbol not in automaton.moves[state] and state in automaton.backoffs:
        backoff = automaton.backoffs[state]
        backoff_cost += backoff.cost
        state = backoff.next_state
    if symbol in automaton.moves[state]:
        moves = automaton.moves[state][symbol]
    else:
        moves = recovery_moves[symbol]
        backoff_cost += RECOVERY
    return [Move(move.cost + backoff_cost, move.next_state) for move in moves]


def _assign_tokens(automaton: CheckedAutomaton, recovery_moves: StateMoves) -> _TokenRanges:
    """Give each symbol as many consecutive tokens as the most moves that one state has for it. `END` gets EOS."""
    most_moves = dict.fromkeys(recovery_moves, 1)
    for state_moves in automaton.moves.values():
        for symbol, moves in state_moves.items():
            if symbol is not END:
                most_moves[symbol] = max(most_moves[symbol], len(moves))
    tokens: _TokenRanges = {END: range(EOS, EOS + 1)}
    next_token = FIRST_SYMBOL
    for symbol, count in most_moves.items():
        tokens[symbol] = range(next_token, next_token + count)
        next_token += count
    return tokens


def _arc_rows(
    state_number: int, state_moves: StateMoves, tokens: _TokenRanges, state_numbers: dict[Any, int]
) -> list[_ArcRow]:
    """Return the arcs of one state: one for each token of each of its symbols."""
    # A token that is left over repeats the symbol's first move, too dearly ever to be chosen. To get to the recovery
    # state is that dear already.
    spare_cost = 0.0 if state_number == _RECOVERY_STATE else RECOVERY
    rows = []
    for symbol, moves in state_moves.items():
        spare_move = Move(moves[0].cost + spare_cost, moves[0].next_state)
        for k, token in enumerate(tokens[symbol]):
            move = moves[k] if k < len(moves) else spare_move
            rows.append((state_number, token, move.cost, state_numbers[move.next_state]))
    return rows


def _backoff_rows(automaton: CheckedAutomaton, state_numbers: dict[Any, int]) -> list[tuple[int, float]]:
    """Return the back-off state and cost of every state, by number. One that had none backs off to recovery."""
    rows = [(_RECOVERY_STATE, 0.0)]
    for state in state_numbers:
        if state in automaton.backoffs:
            backoff = automaton.backoffs[state]
            rows.append((state_numbers[backoff.next_state], backoff.cost))
        else:
            rows.append((_RECOVERY_STATE, RECOVERY))
    return rows


def _encode_symbols(tokens: _TokenRanges, vocabularies: Sequence[Vocabulary]) -> Symbols:
    """Return the word ids of each token's symbol, adding the words to the vocabularies. Reserved tokens have none."""
    symbol_of_token = [Symbol((), ())] * FIRST_SYMBOL
    for symbol, symbol_tokens in tokens.items():
        if symbol is not END:
            symbol_of_token += [symbol] * len(symbol_tokens)
    source_vocabulary, target_vocabulary = vocabularies
    source_ids = source_vocabulary.add([symbol.source for symbol in symbol_of_token])
    target_ids = target_vocabulary.add([symbol.target for symbol in symbol_of_token])
    return Symbols(source_ids, target_ids)
