"""Pruning a back-off automaton by relative entropy, when its states are not the histories of an n-gram model.

`pruning.py` reads how likely a history is off the n-grams that spell it. Here that is found by letting probability flow
through the automaton. An arc's *loss* is the relative entropy between the automaton with it and the one without it.

A state's *depth* is how often it must back off to reach the root, and the states must be numbered by depth. An arc's
*lower arc* is the one for the same token in the state that its own backs off to. Every arc but the root's has one.
"""

from itertools import pairwise

import numpy as np

from ...automaton import UNIT, BackoffAutomaton, find_suffix_arcs, integer_costs
from ...vocabulary import EOS

# The flow is followed for this many tokens from the start of a string.
_FLOW_STEPS = 20
# The least probability that a state is taken to leave, so that it can be divided by.
_MIN_LEFT_OVER = 1e-9


class ArcPruner:
    """Rates an automaton's arcs once, and then makes any number of prunings of it.

    `losses` has an item for each arc. It is infinite for those of the root, which are never dropped.
    """

    def __init__(self, automaton: BackoffAutomaton) -> None:
        self._automaton = automaton
        self._origins, self._tokens, self._costs, self._next_states = np.ascontiguousarray(automaton.arc_list().T)
        self._probabilities = np.exp(self._costs * -UNIT)
        self._backoff_states, backoff_costs = automaton.backoffs().T
        self._backoff_weights = np.exp(backoff_costs * -UNIT)
        self._lower_arcs = find_suffix_arcs(automaton, self._origins, self._tokens)
        self._above_root = slice(len(automaton.root), None)  # The arcs of all the states but the root.
        depths = automaton.depths()
        self._depth_bounds = np.searchsorted(depths, np.arange(1, depths.max() + 2))  # From depth 1 on.

        # By state: the probability of the tokens that it has no arc for, in its back-off state and in itself.
        self._lower_probabilities = self._probabilities[self._lower_arcs[self._above_root]]
        self._lower_left_over = np.maximum(1 - self._sum_by_state(self._lower_probabilities), _MIN_LEFT_OVER)
        self._left_over = self._lower_left_over * self._backoff_weights
        self.losses = self._raise_to_dependants(self._own_losses())

    def _sum_by_state(self, values: np.ndarray) -> np.ndarray:
        """Add up a value of each arc that is not the root's, for each state."""
        return np.bincount(self._origins[self._above_root], values, self._automaton.state_count)

    def _history_weights(self, arrivals: np.ndarray) -> np.ndarray:
        """Return what takes the place of the probability of each arc's history, if strings arrive in states so often.

        An arc serves the strings that arrive in its state, and also those that back off to it for its token. This
        weight times the arc's probability is how often the arc is taken.
        """
        weights = arrivals.copy()
        for start, end in reversed(list(pairwise(self._depth_bounds))):
            backed_off = weights[start:end] * self._backoff_weights[start:end]
            weights[:start] += np.bincount(self._backoff_states[start:end], backed_off, start)
        # A state does not back off for a token that it has an arc for.
        not_backed_off = (weights * self._backoff_weights)[self._origins[self._above_root]]
        arc_weights = weights[self._origins] - np.bincount(
            self._lower_arcs[self._above_root], not_backed_off, len(self._origins)
        )
        return np.maximum(arc_weights, 0)

    def _arrivals(self) -> np.ndarray:
        """Return the share of all tokens that are read in each state."""
        arrivals: np.ndarray = np.zeros(self._automaton.state_count)
        arrivals[self._automaton.start] = 1
        totals = arrivals.copy()
        onward_probabilities = np.where(self._tokens == EOS, 0, self._probabilities)
        for _ in range(_FLOW_STEPS):
            arrivals = np.bincount(
                self._next_states, self._history_weights(arrivals) * onward_probabilities, len(arrivals)
            )
            totals += arrivals
        return totals / totals.sum()

    def _own_losses(self) -> np.ndarray:
        """Return the loss of dropping each arc alone, by the formula of Stolcke (1998)."""
        origins = self._origins[self._above_root]
        probability = self._probabilities[self._above_root]
        left = self._left_over[origins]
        new_weight = (left + probability) / (self._lower_left_over[origins] + self._lower_probabilities)
        # The probability changes for the arc's own token, and for all the tokens that backed off already.
        change = probability * np.log(probability / (new_weight * self._lower_probabilities))
        change += left * np.log(self._backoff_weights[origins] / new_weight)
        losses = np.full(len(self._origins), np.inf)
        losses[self._above_root] = self._history_weights(self._arrivals())[self._above_root] * change
        return losses

    def _raise_to_dependants(self, losses: np.ndarray) -> np.ndarray:
        """Raise each arc's loss to that of any arc that needs it, so that no threshold keeps one without the other.

        An arc needs its lower arc, and the arc that is the only way into its state.
        """
        state_losses = np.zeros(self._automaton.state_count)  # The highest loss among the arcs of each.
        arc_bounds = np.searchsorted(self._origins, self._depth_bounds)
        for start, end in reversed(list(pairwise(arc_bounds))):
            next_states = self._next_states[start:end]
            lower_arcs = self._lower_arcs[start:end]
            leads_deeper = next_states != self._next_states[lower_arcs]
            raised = np.maximum(losses[start:end], state_losses[next_states] * leads_deeper)
            losses[start:end] = raised
            np.maximum.at(losses, lower_arcs, raised)
            np.maximum.at(state_losses, self._origins[start:end], raised)
        return losses

    def keep_only(self, keep: np.ndarray) -> BackoffAutomaton:
        """Return the automaton of the arcs marked in `keep`, with back-off weights that make each state sum to 1."""
        is_dropped = ~keep[self._above_root]
        left = self._left_over + self._sum_by_state(self._probabilities[self._above_root] * is_dropped)
        left_below = self._lower_left_over + self._sum_by_state(self._lower_probabilities * is_dropped)

        # A state that has no arc left gives way to its back-off state, which is of a lower depth and so comes first.
        is_state = np.bincount(self._origins[keep], minlength=self._automaton.state_count) > 0
        new_states = np.cumsum(is_state, dtype=np.int32) - np.int32(1)
        for start, end in pairwise(self._depth_bounds):
            replacements = new_states[self._backoff_states[start:end]]
            new_states[start:end] = np.where(is_state[start:end], new_states[start:end], replacements)

        columns = (new_states[self._origins], self._tokens, self._costs, new_states[self._next_states])
        root = np.column_stack(columns[2:])[: self._above_root.start]
        arcs = [column[self._above_root][~is_dropped] for column in columns]
        backoffs = (new_states[self._backoff_states[is_state]], integer_costs(np.log(left / left_below)[is_state]))
        return BackoffAutomaton.of(root, arcs, backoffs)
