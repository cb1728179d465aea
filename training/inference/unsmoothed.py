"""The n-gram automaton of the textbooks, which has no smoothing and no back-off.

A state is a *history*: the last n - 1 tokens, or all of them near the start of a string. An arc's probability is the
relative frequency of its token after that history. So a string is accepted only if all its n-grams were seen.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import offsets_of
from ...automaton import BackoffAutomaton, from_arcs
from ...decoding.viterbi.partial import RECOVERY
from ...vocabulary import BOS, EOS
from . import recovery
from .counting import NgramLevel


def unsmoothed_automaton(levels: Sequence[NgramLevel]) -> BackoffAutomaton:
    """Return the automaton of these counts, with a recovery state as state 0. Every symbol must have been seen."""
    histories, tokens, counts, next_histories = _seen_moves(levels)
    # The start has the shortest history, and so becomes state 1.
    distinct_histories = np.unique(histories)
    states = 1 + np.searchsorted(distinct_histories, histories)
    is_symbol = tokens != EOS
    next_states = np.where(is_symbol, 1 + np.searchsorted(distinct_histories, next_histories), states)
    probabilities = counts / np.bincount(states, counts)[states]

    arcs = [
        np.array(recovery.reserved_arcs(start=1)),
        recovery.symbol_arcs(tokens[is_symbol], probabilities[is_symbol], next_states[is_symbol]),
        np.column_stack([states, tokens, -np.log(probabilities), next_states]),
    ]
    # Each row is a back-off state and its cost.
    backoff = [(recovery.RECOVERY_STATE, 0.0)] + [(recovery.RECOVERY_STATE, RECOVERY)] * len(distinct_histories)
    return from_arcs(np.concatenate(arcs), np.array(backoff))


def _seen_moves(levels: Sequence[NgramLevel]) -> list[np.ndarray]:
    """Return the columns history, token, count and next history of the n-grams that become arcs.

    Those are the longest n-grams, and the shorter ones that begin with `BOS`. A history is given as a *node*: its
    number among the n-grams of all orders, the empty one first.
    """
    first_nodes = offsets_of(np.array([1, *(len(level.token) for level in levels)]))  # by order
    begins_string = levels[0].token == BOS
    moves = []
    for order, level in enumerate(levels, 1):
        if order > 1:
            begins_string = begins_string[level.parent]
        is_arc = (level.counts > 0) & (level.token != BOS)
        if order < len(levels):  # The history still grows.
            is_arc &= begins_string
            next_nodes = first_nodes[order] + np.arange(len(level.token))
        else:
            next_nodes = first_nodes[order - 1] + level.suffix
        columns = (first_nodes[order - 1] + level.parent, level.token, level.counts.astype(float), next_nodes)
        moves.append([column[is_arc] for column in columns])
    return [np.concatenate(parts) for parts in zip(*moves, strict=True)]
