"""The back-off n-gram automaton, in the form that is saved and searched.

One class serves every use. Its *tokens* are ids of extended symbols, of target words, of word classes or of phrases.
An *extended symbol* is a pair of source words and target words. BOS and EOS are the tokens for the beginning and the
end of a sentence, and UNK is that for anything unknown.

A state stands for a *history*: the last few tokens read. It has an arc for each token that was seen after that history.
For any other token the reader *backs off*: it pays the state's back-off cost, moves to the state of a shorter history,
and tries again. State 0, the root, has an arc for every token, so this always ends.

A *cost* is a negative natural log of a probability. Arrays hold costs as integers, in multiples of `UNIT`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays.adjacency import find_arc, origins_of, pack_arcs, prefetch_label
from .arrays.hashing import pack
from .arrays.jit import inline, kernel
from .arrays.packed import Packed, field, prefetch_row, rounded_to
from .arrays.prefetching import prefetch
from .arrays.ragged import Ragged
from .ngrams import Ngrams, levels
from .vocabulary import BOS, EOS, UNK

UNIT = 2.0**-20  # the cost that an integer 1 stands for
_MAX_COST = 250.0  # Larger costs, infinite ones too, are cut to this, which fits an int32 with room to add.

# The columns of `root`.
_ROOT_COST = 0
_ROOT_NEXT_STATE = 1
# The columns of `arcs`.
_TOKEN = 0
_COST = 1
_NEXT_STATE = 2
# The columns of `states`. Column 0 is the state's first arc.
_BACKOFF_STATE = 1
_BACKOFF_COST = 2


class BackoffAutomaton(NamedTuple):
    """A back-off n-gram automaton. State 0 is the empty history, and longer histories have higher numbers.

    root    int32[tokens, 2]  the cost and next state of each token from state 0
    arcs    packed            the token, cost and next state of the other states' arcs, laid out for `find_arc`
    states  packed            each state's first arc, back-off state and back-off cost; a last row ends the arcs
    """

    root: np.ndarray
    arcs: Packed
    states: Packed

    @staticmethod
    def of(root: np.ndarray, arcs: Sequence[np.ndarray], backoff: Sequence[np.ndarray]) -> "BackoffAutomaton":
        """Pack an automaton whose costs are integers already.

        Args:
            root: The arcs of state 0, as the class holds them.
            arcs: The columns state, token, cost and next state of all the other arcs, in any order.
            backoff: The columns back-off state and back-off cost, with a row for each state.
        """
        origins, *arc_columns = arcs
        # The extra last row repeats a value, so that it does not widen a packed column.
        state_columns = [np.append(column, column[-1]) for column in backoff]
        packed_states, packed_arcs = pack_arcs(origins, arc_columns, state_columns)
        return BackoffAutomaton(root, packed_arcs, packed_states)

    @property
    def start(self) -> int:
        """The state at the start of a sentence."""
        return int(self.root[BOS, _ROOT_NEXT_STATE])

    @property
    def state_count(self) -> int:
        return self.states.rows - 1

    def backoffs(self, states: np.ndarray | None = None) -> np.ndarray:
        """Return a row (back-off state, back-off cost) for each of these states, or for all."""
        rows = np.arange(self.state_count) if states is None else states
        return np.column_stack([self.states.take(rows, _BACKOFF_STATE), self.states.take(rows, _BACKOFF_COST)])

    def depths(self) -> np.ndarray:
        """Return how often each state must back off to reach the root."""
        return _steps_to_root(self.backoffs()[1:, 0])

    def arc_columns(self) -> list[np.ndarray]:
        """Return the columns state, token, cost and next state of all the arcs, sorted by state."""
        root_tokens = np.arange(len(self.root), dtype=np.int32)
        return [
            np.concatenate([np.zeros_like(root_tokens), origins_of(self.states)]),
            np.concatenate([root_tokens, self.arcs.column(_TOKEN)]),
            np.concatenate([self.root[:, _ROOT_COST], self.arcs.column(_COST)]),
            np.concatenate([self.root[:, _ROOT_NEXT_STATE], self.arcs.column(_NEXT_STATE)]),
        ]

    def arc_list(self) -> np.ndarray:
        """Return every arc as a row (state, token, cost, next state), sorted by state and then by token."""
        states, tokens, costs, next_states = self.arc_columns()
        order = np.argsort(pack(states, tokens))
        return np.column_stack([states, tokens, costs, next_states]).take(order, axis=0)

    def rounded(self, precision: float) -> "BackoffAutomaton":
        """Return the automaton with costs at multiples of `precision`, a power of two, so that it packs smaller.

        The root is not packed, so its costs stay exact.
        """
        multiple = round(precision / UNIT)

        def with_rounded_column(table: Packed, cost_column: int) -> Packed:
            columns = [table.column(k) for k in range(table.columns)]
            columns[cost_column] = rounded_to(columns[cost_column], multiple)
            return Packed.of(columns)

        arcs = with_rounded_column(self.arcs, _COST)
        states = with_rounded_column(self.states, _BACKOFF_COST)
        return BackoffAutomaton(self.root, arcs, states)

    def step(self, state: int, token: int) -> tuple[float, int]:
        """Return the log probability of `token` in `state`, and the state that it leads to."""
        costs, next_states = self.steps(np.array([state]), np.array([token]))
        return -float(costs[0]), int(next_states[0])

    def steps(self, states: np.ndarray, tokens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Read `tokens[k]` in `states[k]`, for each k. Return the costs, as floats, and the next states."""
        return self.read(Ragged.singles(tokens), states)

    def read(self, rows: Ragged, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Read row k of tokens from `states[k]`, for each k. Return the costs, as floats, and the states reached."""
        costs = np.empty(rows.rows)
        states = states.astype(np.int32)  # a copy, which the kernel overwrites
        _read_rows(self, rows, states, costs)
        return costs, states

    def score(self, sentences: Ragged) -> np.ndarray:
        """Return the log probability of each whole sentence, its end included."""
        token_costs, last_states = self.read(sentences, np.full(sentences.rows, self.start))
        end_costs, _ = self.steps(last_states, np.full(sentences.rows, EOS))
        return -(token_costs + end_costs)


@inline
def back_off(automaton: BackoffAutomaton, state: int) -> tuple[int, int]:
    """Return a state's back-off cost, in `UNIT`, and the state that it backs off to."""
    return field(automaton.states, state, _BACKOFF_COST), field(automaton.states, state, _BACKOFF_STATE)


@inline
def try_state(automaton: BackoffAutomaton, state: int, token: int) -> tuple[bool, int, int]:
    """Look for a token among the arcs of one state.

    Return True with the arc's cost and next state, or else False with the back-off cost and the back-off state.
    The root reads a token that it does not know as `UNK`.
    """
    if state == 0:
        known_token = token if 0 <= token < automaton.root.shape[0] else UNK
        root_cost = np.int64(automaton.root[known_token, _ROOT_COST])
        next_state = np.int64(automaton.root[known_token, _ROOT_NEXT_STATE])
        return True, root_cost, next_state  # type: ignore[return-value]
    arc = find_arc(automaton.states, automaton.arcs, state, token)
    if arc >= 0:
        return True, field(automaton.arcs, arc, _COST), field(automaton.arcs, arc, _NEXT_STATE)
    backoff_cost, backoff_state = back_off(automaton, state)
    return False, backoff_cost, backoff_state


@inline
def step(automaton: BackoffAutomaton, state: int, token: int) -> tuple[int, int]:
    """Read one token, backing off until a state has an arc for it. Return the cost, in `UNIT`, and the next state."""
    # The casts give `try_state` one signature, whatever the caller's types, so that it is compiled once.
    has_arc, total_cost, state = try_state(automaton, np.int64(state), np.int64(token))
    while not has_arc:
        has_arc, cost, state = try_state(automaton, state, np.int64(token))
        total_cost += cost
    return total_cost, state


@inline
def prefetch_state(automaton: BackoffAutomaton, state: int) -> None:
    """Start loading a state's row."""
    prefetch_row(automaton.states, state)


@inline
def prefetch_arc(automaton: BackoffAutomaton, state: int, token: int) -> None:
    """Start loading the arc that `try_state` will look at. This reads the state's row, so prefetch that earlier."""
    if state == 0:
        prefetch(automaton.root, token * automaton.root.strides[0])
    else:
        prefetch_label(automaton.states, automaton.arcs, state, token)


@kernel
def _read_rows(automaton: BackoffAutomaton, rows: Ragged, states: np.ndarray, costs: np.ndarray) -> None:
    """Read each row of tokens from its state. Fill `costs`, and replace `states` with the states reached."""
    for row in range(states.size):
        total_cost = 0
        state = states[row]
        for k in range(rows.offsets[row], rows.offsets[row + 1]):
            cost, state = step(automaton, state, rows.values[k])
            total_cost += cost
        costs[row] = total_cost * UNIT
        states[row] = state


def integer_costs(log_weights: np.ndarray) -> np.ndarray:
    """Turn natural logs into costs in `UNIT`."""
    return np.rint(np.clip(log_weights, -_MAX_COST, _MAX_COST) * (-1 / UNIT)).astype(np.int32)


def from_ngrams(ngrams: Ngrams) -> BackoffAutomaton:
    """Build the automaton of an n-gram model. Each n-gram becomes an arc.

    An n-gram also becomes a state if it makes a difference as a history: if a longer n-gram continues it, or if it
    has a back-off weight. The arc of any other n-gram leads to the state of its longest suffix that is one.
    """
    is_state = ngrams.backoff != 0
    is_state[ngrams.parent] = True
    # The state after reading each n-gram. Those that are states are numbered from 0 by counting them. Each of the
    # others takes the state of its suffix, which is of a lower order and so is settled first.
    state_after = np.cumsum(is_state, dtype=np.int32) - np.int32(1)
    for level in levels(ngrams.bounds):
        state_after[level] = np.where(is_state[level], state_after[level], state_after[ngrams.suffix[level]])

    costs = integer_costs(ngrams.logprob)
    # Node 0 is the empty history. The unigrams follow it in order of token, and become the arcs of the root.
    unigrams = slice(1, ngrams.bounds[2])
    longer = slice(ngrams.bounds[2], None)
    origins = state_after[ngrams.parent[longer]]
    return BackoffAutomaton.of(
        root=np.column_stack([costs[unigrams], state_after[unigrams]]),
        arcs=(origins, ngrams.token[longer], costs[longer], state_after[longer]),
        backoff=(state_after[ngrams.suffix[is_state]], integer_costs(ngrams.backoff[is_state])),
    )


def from_arcs(arcs: np.ndarray, backoff: np.ndarray) -> BackoffAutomaton:
    """Build an automaton that need not be an n-gram model, from float costs.

    Args:
        arcs: Rows (state, token, cost, next state). State 0 must have an arc for every token.
        backoff: For each state, a row (back-off state, cost). A state must back off to one with a lower number.
    """
    states = arcs[:, 0].astype(np.int32)
    tokens = arcs[:, 1].astype(np.int32)
    costs = np.rint(arcs[:, 2] / UNIT).astype(np.int32)
    next_states = arcs[:, 3].astype(np.int32)
    leaves_root = states == 0
    root = np.column_stack([costs, next_states])[leaves_root]
    token_order = np.argsort(tokens[leaves_root])
    other_arcs = [column[~leaves_root] for column in (states, tokens, costs, next_states)]
    backoff_states = backoff[:, 0].astype(np.int32)
    backoff_costs = np.rint(backoff[:, 1] / UNIT).astype(np.int32)
    return BackoffAutomaton.of(root[token_order], other_arcs, (backoff_states, backoff_costs))


def to_ngrams(automaton: BackoffAutomaton) -> Ngrams:
    """Recover the n-grams that `from_ngrams` made the automaton from, up to the highest order that has any.

    Arc k, in the order of `arc_list`, becomes node k + 1. Node 0 is the empty history.
    """
    states, tokens, costs, next_states = automaton.arc_list().T
    # Of the arcs that enter a state, the first is the shortest n-gram, which is that state's history.
    entered_states, first_arcs = np.unique(next_states, return_index=True)
    node_of_state = np.zeros(automaton.state_count, np.int32)
    node_of_state[entered_states] = first_arcs + 1
    node_of_state[0] = 0

    # A state's parent is the state that the arc of its own n-gram leaves.
    # An arc that leaves a history of k tokens is an n-gram of order k + 1.
    history_lengths = _steps_to_root(parent_states=states[node_of_state[1:] - 1])[states]
    # The arcs are sorted by state, and so by order. One more length is looked for, to find where the last order ends.
    first_arc_of_order = np.searchsorted(history_lengths, np.arange(history_lengths.max() + 2))
    backoff = np.zeros(len(states) + 1)
    backoff[node_of_state] = automaton.backoffs()[:, 1] * -UNIT
    return Ngrams(
        parent=np.append(np.int32(0), node_of_state[states]),
        token=np.append(np.int32(0), tokens),
        suffix=np.append(np.int32(0), find_suffix_arcs(automaton, states, tokens) + 1),
        bounds=np.concatenate([[0], 1 + first_arc_of_order]),
        logprob=np.append(0.0, costs * -UNIT),
        backoff=backoff,
    )


def _steps_to_root(parent_states: np.ndarray) -> np.ndarray:
    """Return each state's distance from the root, in a tree that is given by the parent of each of the other states."""
    lengths = np.zeros(len(parent_states) + 1, np.int32)
    # Each round settles the states that are one step further away.
    for _ in range(len(lengths)):
        new_lengths = lengths[parent_states] + 1
        if np.array_equal(new_lengths, lengths[1:]):
            break
        lengths[1:] = new_lengths
    return lengths


def find_suffix_arcs(automaton: BackoffAutomaton, states: np.ndarray, tokens: np.ndarray) -> np.ndarray:
    """For each arc, find the first arc of the same token that backing off from its state would reach.

    `states` and `tokens` are columns of `arc_list`, and the result numbers its rows. An arc of the root gets -1.
    """
    token_count = len(automaton.root)
    # One key for each (state, token). The keys are sorted as the arcs are, so bisection finds an arc.
    arc_keys = states.astype(np.int64) * token_count + tokens
    suffix_arcs = np.full(len(arc_keys), -1, np.int32)
    pending_arcs = np.flatnonzero(states > 0)
    lower_states = states[pending_arcs]
    # Each round backs off once more, for the arcs that have found nothing yet. The root has every token.
    while len(pending_arcs):
        lower_states = automaton.states.take(lower_states, _BACKOFF_STATE)
        wanted_keys = lower_states.astype(np.int64) * token_count + tokens[pending_arcs]
        positions = np.searchsorted(arc_keys, wanted_keys)
        has_arc = arc_keys[positions] == wanted_keys
        suffix_arcs[pending_arcs[has_arc]] = positions[has_arc]
        pending_arcs = pending_arcs[~has_arc]
        lower_states = lower_states[~has_arc]
    return suffix_arcs
