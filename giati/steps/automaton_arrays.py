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

Final outputs are first turned into arcs, by `endings.py`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..automaton import from_arcs
from ..decoding.viterbi.final_outputs import knowing_end_mark
from ..decoding.viterbi.partial import RECOVERY
from ..training.inference import recovery
from ..training.inference.recovery import RECOVERY_STATE, ArcRow
from ..training.recipes.plain import Inferred
from ..transducer import FIRST_SYMBOL, Symbols
from ..vocabulary import EOS, UNK, Vocabulary
from .automaton_checks import END, CheckedAutomaton, Move, StateMoves, check_automaton
from .endings import AFTER_THE_END, SILENT_ENDING, is_ending, with_endings
from .symbols import UNKNOWN, Symbol
from .values import Automaton

# The tokens of each symbol, and the one token of `END`.
_TokenRanges = dict[Symbol | None, range]
_RESERVED_TOKENS: _TokenRanges = {END: range(EOS, EOS + 1), UNKNOWN: range(UNK, UNK + 1)}
# What a final output costs from the recovery state: more than writing none, but too little for a search to prune it.
_ENDING_COST = 0.01


def to_arrays(automaton: Automaton, vocabularies: Sequence[Vocabulary]) -> Inferred:
    """Check a user's automaton and return it as arrays. Its words are added to the two `vocabularies`."""
    checked = check_automaton(automaton._definition)
    if any(automaton.final_outputs.values()):
        checked = with_endings(checked, automaton.final_outputs)
    state_numbers = _number_states(checked)
    recovery_moves = _recovery_moves(checked, state_numbers)
    _add_symbols_of_higher_states(checked, recovery_moves)
    tokens = _assign_tokens(checked, recovery_moves)

    arcs = _arc_rows(RECOVERY_STATE, recovery_moves, tokens, state_numbers)
    recovered_tokens = {token for _, token, _, _ in arcs}
    for state, token, cost, next_state in recovery.reserved_arcs(state_numbers[automaton.start]):
        if token not in recovered_tokens:
            arcs.append((state, token, cost, next_state))
    for state, state_moves in checked.moves.items():
        arcs += _arc_rows(state_numbers[state], state_moves, tokens, state_numbers)
    arrays = from_arcs(np.array(arcs), np.array(_backoff_rows(checked, state_numbers)))

    symbol_of_token = _symbol_of_each_token(tokens)
    unusable = {arc.symbol for arc in automaton} - {arc.symbol for arc in automaton if arc.symbol.usable}
    usable_tokens = [token for token, symbol in enumerate(symbol_of_token) if symbol.source and symbol not in unusable]
    symbols = _encode_symbols(symbol_of_token, vocabularies)
    return Inferred(symbols, np.array(usable_tokens, np.int64), arrays, is_partial=True)


def _number_states(automaton: CheckedAutomaton) -> dict[Any, int]:
    """Number the states so that each backs off to one with a lower number. 0 is left for the recovery state.

    Those that do not back off come first. `backoffs` lists the others from the lowest up.
    """
    bottom_states = [state for state in automaton.moves if state not in automaton.backoffs]
    return {state: number for number, state in enumerate([*bottom_states, *automaton.backoffs], 1)}


def _recovery_moves(automaton: CheckedAutomaton, state_numbers: dict[Any, int]) -> StateMoves:
    """Return the moves of the recovery state: one for each symbol.

    The stack search estimates what a symbol will cost from state 0. So if the automaton has a state that is like the
    empty history of an n-gram model, and reads anything, its moves are taken. Otherwise they sum up all the arcs.
    """
    symbols = list(dict.fromkeys(symbol for moves in automaton.moves.values() for symbol in moves if symbol is not END))
    endings = [symbol for symbol in symbols if is_ending(symbol)]
    symbols = [symbol for symbol in symbols if not is_ending(symbol)]
    recovery_moves = _summed_moves(automaton, symbols, state_numbers)
    for state, moves in automaton.moves.items():
        if state not in automaton.backoffs and UNKNOWN in moves and all(symbol in moves for symbol in symbols):
            recovery_moves = {symbol: moves[symbol][:1] for symbol in symbols}
            break
    if endings:  # A sentence that stops in a state that is not final gets no final output.
        recovery_moves |= {ending: [Move(_ENDING_COST, AFTER_THE_END)] for ending in endings}
        recovery_moves[SILENT_ENDING] = [Move(0.0, AFTER_THE_END)]
    return recovery_moves


def _summed_moves(automaton: CheckedAutomaton, symbols: list[Symbol], state_numbers: dict[Any, int]) -> StateMoves:
    """Return one move for each of these symbols that stands for all its arcs, as `recovery.symbol_arcs` makes it."""
    symbol_numbers: dict[Symbol | None, int] = {symbol: number for number, symbol in enumerate(symbols)}
    arcs = [
        (symbol_numbers[symbol], move.cost, state_numbers[move.next_state])
        for state_moves in automaton.moves.values()
        for symbol, moves in state_moves.items()
        if symbol in symbol_numbers
        for move in moves
    ]
    numbers, costs, next_states = map(np.array, zip(*arcs, strict=True))
    rows = recovery.symbol_arcs(numbers, np.exp(-costs), next_states).tolist()
    state_of_number = {number: state for state, number in state_numbers.items()}
    return {
        symbol: [Move(cost, state_of_number[int(next_state)])]
        for symbol, (_, _, cost, next_state) in zip(symbols, rows, strict=True)
    }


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
    backoff_cost, moves = automaton.find(state, symbol)
    if not moves:
        moves = recovery_moves[symbol]
        backoff_cost += RECOVERY
    return [Move(move.cost + backoff_cost, move.next_state) for move in moves]


def _assign_tokens(automaton: CheckedAutomaton, recovery_moves: StateMoves) -> _TokenRanges:
    """Give each symbol as many consecutive tokens as the most moves that one state has for it, or its reserved one."""
    most_moves = dict.fromkeys(recovery_moves, 1)
    for state_moves in automaton.moves.values():
        for symbol, moves in state_moves.items():
            if symbol is not END:
                most_moves[symbol] = max(most_moves[symbol], len(moves))
    tokens = dict(_RESERVED_TOKENS)
    next_token = FIRST_SYMBOL
    for symbol, count in most_moves.items():
        if symbol not in _RESERVED_TOKENS:
            tokens[symbol] = range(next_token, next_token + count)
            next_token += count
    return tokens


def _arc_rows(
    state_number: int, state_moves: StateMoves, tokens: _TokenRanges, state_numbers: dict[Any, int]
) -> list[ArcRow]:
    """Return the arcs of one state: one for each token of each of its symbols."""
    # A token that is left over repeats the symbol's first move, too dearly ever to be chosen. To get to the recovery
    # state is that dear already.
    spare_cost = 0.0 if state_number == RECOVERY_STATE else RECOVERY
    rows = []
    for symbol, moves in state_moves.items():
        spare_move = Move(moves[0].cost + spare_cost, moves[0].next_state)
        for k, token in enumerate(tokens[symbol]):
            move = moves[k] if k < len(moves) else spare_move
            rows.append((state_number, token, move.cost, state_numbers[move.next_state]))
    return rows


def _backoff_rows(automaton: CheckedAutomaton, state_numbers: dict[Any, int]) -> list[tuple[int, float]]:
    """Return the back-off state and cost of every state, by number. One that had none backs off to recovery."""
    rows = [(RECOVERY_STATE, 0.0)]
    for state in state_numbers:
        if state in automaton.backoffs:
            backoff = automaton.backoffs[state]
            rows.append((state_numbers[backoff.next_state], backoff.cost))
        else:
            rows.append((RECOVERY_STATE, RECOVERY))
    return rows


def _symbol_of_each_token(tokens: _TokenRanges) -> list[Symbol]:
    """Return the symbols in order of token. That of a reserved token has no words."""
    symbol_of_token = [Symbol((), ())] * FIRST_SYMBOL
    for symbol, symbol_tokens in tokens.items():
        if symbol is not END and symbol != UNKNOWN:
            symbol_of_token += [symbol] * len(symbol_tokens)
    return symbol_of_token


def _encode_symbols(symbols: list[Symbol], vocabularies: Sequence[Vocabulary]) -> Symbols:
    """Return the word ids of the symbols, adding the words to the vocabularies."""
    source_vocabulary, target_vocabulary = vocabularies
    source_vocabulary.add([symbol.source for symbol in symbols if not is_ending(symbol)])
    source_ids = knowing_end_mark(source_vocabulary).encode([symbol.source for symbol in symbols])
    target_ids = target_vocabulary.add([symbol.target for symbol in symbols])
    return Symbols(source_ids, target_ids)
