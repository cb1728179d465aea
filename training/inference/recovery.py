"""The *recovery state*, through which an automaton that rejects some strings still gives each of them a path.

The arrays of `giati/automaton.py` need a state 0 that has an arc for every token. An automaton that has no such state
is given this one. Its other states back off to it at a huge cost, which `decoding/viterbi/partial.py` reports.
"""

import numpy as np

from ...arrays.hashing import pack, unpack
from ...decoding.viterbi.partial import RECOVERY
from ...transducer import FIRST_SYMBOL
from ...vocabulary import BOS, EOS

RECOVERY_STATE = 0

# An arc as `from_arcs` takes it: state, token, cost and next state.
ArcRow = tuple[int, int, float, int]


def reserved_arcs(start: int) -> list[ArcRow]:
    """Return the recovery state's arcs for the tokens that are no symbols. Only `BOS` leaves it, for `start`.

    That arc only says where the start is. No string may take it, so it costs as much as anything impossible.
    """
    staying = [(RECOVERY_STATE, token, 0.0, RECOVERY_STATE) for token in range(EOS, FIRST_SYMBOL)]
    return [(RECOVERY_STATE, BOS, RECOVERY, start), *staying]


def symbol_arcs(symbols: np.ndarray, probabilities: np.ndarray, next_states: np.ndarray) -> np.ndarray:
    """Return the recovery state's `ArcRow` for each symbol, in order. The arguments are columns of all the other arcs.

    A symbol's probability is its share of that of all the arcs. It leads to the state that most of that probability
    leads to, and of equals to the one with the lowest number.
    """
    moves, move_of_arc = np.unique(pack(symbols, next_states), return_inverse=True)
    move_symbols, move_states = unpack(moves)
    move_masses = np.bincount(move_of_arc, probabilities)
    likeliest_first = np.lexsort((move_states, -move_masses, move_symbols))
    distinct_symbols, first_moves = np.unique(move_symbols[likeliest_first], return_index=True)
    costs = -np.log(np.bincount(symbols, probabilities)[distinct_symbols] / probabilities.sum())
    origins = np.full(len(costs), RECOVERY_STATE)
    return np.column_stack([origins, distinct_symbols, costs, move_states[likeliest_first[first_moves]]])
