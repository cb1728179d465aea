"""Turning an automaton's final outputs into arcs, as `decoding/viterbi/final_outputs.py` expects them.

An *ending* is a symbol that reads the end mark and writes a final output, which may be empty. Each state that could end
a sentence gets an arc with its ending instead. All those lead to one added state, which is then the only final one.
"""

from collections.abc import Mapping
from typing import Any

from ..decoding.viterbi.final_outputs import END_MARK
from ..decoding.viterbi.partial import RECOVERY
from .automaton_checks import END, CheckedAutomaton, Move, StateMoves
from .symbols import Symbol

SILENT_ENDING = Symbol((END_MARK,), ())
AFTER_THE_END = object()  # the added state


def is_ending(symbol: Symbol) -> bool:
    return symbol.source == SILENT_ENDING.source


def with_endings(automaton: CheckedAutomaton, final_outputs: Mapping[Any, tuple[str, ...]]) -> CheckedAutomaton:
    """Return an automaton that reads the end mark where this one ends, and writes the final output there."""
    final_states = [state for state, state_moves in automaton.moves.items() if END in state_moves]
    endings = {state: Symbol((END_MARK,), final_outputs.get(state, ())) for state in final_states}
    moves: dict[Any, StateMoves] = {state: dict(state_moves) for state, state_moves in automaton.moves.items()}
    for state, ending in endings.items():
        (end,) = moves[state].pop(END)
        # A final state must not back off to the ending of a lower one. So it gets those too, with a probability of 0.
        lower_state = state
        while lower_state in automaton.backoffs:
            lower_state = automaton.backoffs[lower_state].next_state
            if lower_state in endings:
                moves[state][endings[lower_state]] = [Move(RECOVERY, AFTER_THE_END)]
        moves[state][ending] = [Move(end.cost, AFTER_THE_END)]
    moves[AFTER_THE_END] = {END: [Move(0.0, AFTER_THE_END)]}
    return CheckedAutomaton(moves, automaton.backoffs)
