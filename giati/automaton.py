"""The back-off n-gram automaton that serves every use: symbols, target words, classes, phrases.

A cost is a negative natural log. Arrays hold costs as integers, in units of `UNIT`.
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

UNIT = 2.0**-20
_MAX_COST = 250.0
# The columns of `arcs`, and those of `states` after the first arc.
_TOKEN, _COST, _NEXT = range(3)
_LOWER, _BACKOFF_COST = 1, 2


class Automaton(NamedTuple):
    """State 0 is the empty history. Longer histories have higher numbers.

    root    int32[tokens, 2]  cost and next state of each token from state 0
    arcs    packed            token, cost and next state of the other states' arcs, laid out for `find_arc`
    states  packed            first arc, back-off state and back-off cost; a last row ends the arcs
    """

    root: np.ndarray
    arcs: Packed
    states: Packed

    @staticmethod
    def of(root: np.ndarray, arcs: Sequence[np.ndarray], backoff: Sequence[np.ndarray]) -> "Automaton":
        """From the columns (state, token, cost, next state) of the arcs, and (back-off state, cost) of the states."""
        states, packed = pack_arcs(arcs[0], arcs[1:], [np.append(column, column[-1]) for column in backoff])
        return Automaton(root, packed, states)

    @property
    def start(self) -> int:
        return int(self.root[BOS, 1])

    @property
    def state_count(self) -> int:
        return self.states.rows - 1

    def backoffs(self, states: np.ndarray | None = None) -> np.ndarray:
        """Rows (back-off state, back-off cost) for these states, or for all."""
        rows = np.arange(self.state_count) if states is None else states
        return np.column_stack([self.states.take(rows, _LOWER), self.states.take(rows, _BACKOFF_COST)])

    def arc_columns(self) -> list[np.ndarray]:
        """The state, token, cost and next state of every arc, sorted by state."""
        tokens = np.arange(len(self.root), dtype=np.int32)
        rest = origins_of(self.states), *map(self.arcs.column, (_TOKEN, _COST, _NEXT))
        return [np.concatenate(pair) for pair in zip((0 * tokens, tokens, *self.root.T), rest, strict=True)]

    def arc_list(self) -> np.ndarray:
        """Every arc as a row (state, token, cost, next state), sorted by state and token."""
        columns = self.arc_columns()
        return np.column_stack(columns).take(np.argsort(pack(*columns[:2])), axis=0)

    def rounded(self, precision: float) -> "Automaton":
        """The automaton with its costs at multiples of `precision`, a power of two, so that they pack in fewer bits."""
        multiple = round(precision / UNIT)

        def repacked(table: Packed, costs: int) -> Packed:
            columns = [table.column(k) for k in range(table.columns)]
            columns[costs] = rounded_to(columns[costs], multiple)
            return Packed.of(columns)

        return Automaton(self.root, repacked(self.arcs, _COST), repacked(self.states, _BACKOFF_COST))

    def step(self, state: int, token: int) -> tuple[float, int]:
        """The log probability of `token` in `state`, and the state it leads to."""
        costs, states = self.steps(np.array([state]), np.array([token]))
        return -float(costs[0]), int(states[0])

    def steps(self, states: np.ndarray, tokens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost and next state of each token, taken from the state beside it."""
        return self.read(Ragged.singles(tokens), states)

    def read(self, rows: Ragged, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost of each row of tokens, read from the state beside it, and the state it ends in."""
        costs = np.empty(rows.rows)
        states = states.astype(np.int32)
        _read(self, rows, states, costs)
        return costs, states

    def score(self, sentences: Ragged) -> np.ndarray:
        """The log probability of each whole sentence, its end included."""
        costs, states = self.read(sentences, np.full(sentences.rows, self.start))
        return -(costs + self.steps(states, np.full(sentences.rows, EOS))[0])


@inline
def back_off(automaton: Automaton, state: int) -> tuple[int, int]:
    """Cost (in `UNIT`) and next state of a state's back-off arc."""
    return field(automaton.states, state, _BACKOFF_COST), field(automaton.states, state, _LOWER)


@inline
def try_state(automaton: Automaton, state: int, token: int) -> tuple[bool, int, int]:
    """Whether a state has an arc for a token; then the cost and next state of that arc, or else of the back-off."""
    if state == 0:
        known = token if 0 <= token < automaton.root.shape[0] else UNK
        return True, np.int64(automaton.root[known, 0]), np.int64(automaton.root[known, 1])  # type: ignore[return-value]
    arc = find_arc(automaton.states, automaton.arcs, state, token)
    if arc >= 0:
        return True, field(automaton.arcs, arc, _COST), field(automaton.arcs, arc, _NEXT)
    cost, lower = back_off(automaton, state)
    return False, cost, lower


@inline
def step(automaton: Automaton, state: int, token: int) -> tuple[int, int]:
    """Cost (in `UNIT`) and next state of a token, at the highest order at which it is known."""
    found, total, state = try_state(automaton, np.int64(state), np.int64(token))
    while not found:
        found, cost, state = try_state(automaton, state, np.int64(token))
        total += cost
    return total, state


@inline
def prefetch_state(automaton: Automaton, state: int) -> None:
    prefetch_row(automaton.states, state)


@inline
def prefetch_arc(automaton: Automaton, state: int, token: int) -> None:
    """Ask for the arc that `try_state` will look at. This reads the state, which `prefetch_state` asks for."""
    if state == 0:
        prefetch(automaton.root, token * automaton.root.strides[0])
    else:
        prefetch_label(automaton.states, automaton.arcs, state, token)


@kernel
def _read(automaton: Automaton, rows: Ragged, states: np.ndarray, costs: np.ndarray) -> None:
    for row in range(states.size):
        total, state = 0, states[row]
        for k in range(rows.offsets[row], rows.offsets[row + 1]):
            cost, state = step(automaton, state, rows.values[k])
            total += cost
        costs[row], states[row] = total * UNIT, state


def _units(logs: np.ndarray) -> np.ndarray:
    return np.rint(np.clip(logs, -_MAX_COST, _MAX_COST) * (-1 / UNIT)).astype(np.int32)


def from_ngrams(ngrams: Ngrams) -> Automaton:
    """The automaton whose states are the histories that make a difference."""
    is_state = ngrams.backoff != 0
    is_state[ngrams.parent] = True
    reached = np.cumsum(is_state, dtype=np.int32) - np.int32(1)
    for level in levels(ngrams.bounds):
        reached[level] = np.where(is_state[level], reached[level], reached[ngrams.suffix[level]])
    costs = _units(ngrams.logprob)
    unigrams = slice(1, ngrams.bounds[2])
    longer = slice(ngrams.bounds[2], None)
    origins = reached[ngrams.parent[longer]]
    return Automaton.of(
        np.column_stack([costs[unigrams], reached[unigrams]]),
        (origins, ngrams.token[longer], costs[longer], reached[longer]),
        (reached[ngrams.suffix[is_state]], _units(ngrams.backoff[is_state])),
    )


def from_arcs(arcs: np.ndarray, backoff: np.ndarray) -> Automaton:
    """Any automaton, from rows (state, token, cost, next state) and, by state, (back-off state, cost).

    State 0 has an arc for every token, and a state backs off to a lower one.
    """
    state, token, reached = arcs[:, [0, 1, 3]].T.astype(np.int32)
    costs = np.rint(arcs[:, 2] / UNIT).astype(np.int32)
    inner = state > 0
    root = np.column_stack([costs, reached])[~inner][np.argsort(token[~inner])]
    lower = backoff[:, 0].astype(np.int32), np.rint(backoff[:, 1] / UNIT).astype(np.int32)
    return Automaton.of(root, [column[inner] for column in (state, token, costs, reached)], lower)


def to_ngrams(automaton: Automaton) -> Ngrams:
    """The n-grams that `from_ngrams` made the automaton from, up to the highest order that has any."""
    state, token, cost, reached = automaton.arc_list().T
    entered, first_arc = np.unique(reached, return_index=True)
    node_of = np.zeros(automaton.state_count, np.int32)
    node_of[entered] = first_arc + 1
    node_of[0] = 0
    depth = np.zeros(len(node_of), np.int32)
    for _ in range(len(node_of)):
        deeper = depth[state[node_of[1:] - 1]] + 1
        if np.array_equal(deeper, depth[1:]):
            break
        depth[1:] = deeper
    bounds = np.concatenate([[0], 1 + np.searchsorted(depth[state], np.arange(depth[state].max() + 2))])
    backoff = np.zeros(len(state) + 1)
    backoff[node_of] = automaton.backoffs()[:, 1] * -UNIT
    return Ngrams(
        np.append(np.int32(0), node_of[state]),
        np.append(np.int32(0), token),
        np.append(np.int32(0), _suffix_arcs(automaton, state, token) + 1),
        bounds,
        np.append(0.0, cost * -UNIT),
        backoff,
    )


def _suffix_arcs(automaton: Automaton, state: np.ndarray, token: np.ndarray) -> np.ndarray:
    """For each of the sorted arcs, the nearest arc of its token down the back-off chain; -1 at the root."""
    keys = state.astype(np.int64) * len(automaton.root) + token
    found = np.full(len(keys), -1, np.int32)
    pending = np.flatnonzero(state > 0)
    lower = state[pending]
    while len(pending):
        lower = automaton.states.take(lower, _LOWER)
        wanted = lower.astype(np.int64) * len(automaton.root) + token[pending]
        position = np.searchsorted(keys, wanted)
        hit = keys[position] == wanted
        found[pending[hit]] = position[hit]
        pending, lower = pending[~hit], lower[~hit]
    return found
