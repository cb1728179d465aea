"""Reading tokens in the streams' automata, many at a time.

An automaton is far from the processor, and each transition is a chain of loads that wait for each other. So a stack
lists all that it wants read, and the chains are followed side by side, each load asked for a pass before it is used.
Hypotheses that differ only in coverage repeat each other's transitions, so the recent ones are kept.
"""

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, routine
from ...arrays.packed import Packed
from ...automaton import UNIT, Automaton, prefetch_arc, prefetch_state, step, try_state
from ...streams import Streams
from ...vocabulary import UNK
from .workspace import Work

# A row of `Work.recent` is a key, and then the cost above `_STATE_BITS` of the next state, or `_PENDING`.
_STATE_BITS = 30
_PENDING = -(1 << 63)


@inline
def _automaton(streams: Streams, k: int) -> Automaton:
    first, end = streams.bounds[k], streams.bounds[k + 1]
    arcs = Packed(streams.arcs[first[1] :])
    states = Packed(streams.states[first[2] :])
    return Automaton(streams.root[first[0] : end[0]], arcs, states)


@inline
def _own_token(streams: Streams, k: int, token: int) -> int:
    """What stands for a word or symbol in stream k."""
    first, end = streams.bounds[k, 3], streams.bounds[k + 1, 3]
    if end == first:
        return np.int64(token)  # type: ignore[return-value]
    return np.int64(streams.tokens[first + token]) if 0 <= token < end - first else UNK  # type: ignore[return-value]


@routine
def read_token(streams: Streams, k: int, state: int, token: int) -> tuple[float, int]:
    """The log probability of one word or symbol in stream k, and the next state."""
    cost, reached = step(_automaton(streams, k), state, _own_token(streams, k, token))
    return cost * -UNIT, reached


@inline
def _follow(streams: Streams, work: Work, reading: np.record, lookups: int) -> int:
    """Advance a reading by the recent transitions, and list the one that it lacks. Returns the lookups listed."""
    recent = work.recent
    k = np.int64(reading.stream)
    state = np.int64(reading.state)
    cost = reading.cost
    token = np.int64(reading.token)
    at = np.int64(reading.at)
    while at <= reading.end:
        own = _own_token(streams, k, token)
        key = (state * streams.reads.size + k) << 32 | (own & 0xFFFFFFFF)
        place = np.uint64(bucket(key, recent.shape[0]))
        known = recent[place, 1]
        if known == _PENDING:
            break
        if recent[place, 0] != key:
            recent[place, 0], recent[place, 1], lookup = key, _PENDING, work.lookups[lookups]
            lookup.cost, lookup.place, lookup.stream, lookup.state, lookup.token = 0, place, k, state, own
            prefetch_state(_automaton(streams, k), state)
            lookups += 1
            break
        cost, state = cost + (known >> _STATE_BITS), known & ((1 << _STATE_BITS) - 1)
        token = np.int64(work.tokens[np.uint64(at)])
        at = at + 1
    reading.state, reading.cost, reading.token, reading.at = state, cost, token, at
    return lookups


@inline
def _look_up(streams: Streams, work: Work, count: int) -> None:
    """Put the listed transitions among the recent ones. Each round takes them all one state down."""
    while count:
        for lookup in work.lookups[:count]:
            prefetch_arc(_automaton(streams, lookup.stream), np.int64(lookup.state), np.int64(lookup.token))
        left = 0
        for lookup in work.lookups[:count]:
            automaton = _automaton(streams, lookup.stream)
            found, cost, state = try_state(automaton, np.int64(lookup.state), np.int64(lookup.token))
            if found:
                work.recent[lookup.place, 1] = (lookup.cost + cost) << _STATE_BITS | state
            else:
                prefetch_state(automaton, state)
                kept, left = work.lookups[left], left + 1
                kept.place, kept.stream, kept.token = lookup.place, lookup.stream, lookup.token
                kept.cost, kept.state = lookup.cost + cost, state
        count = left


@routine
def read_all(streams: Streams, work: Work, count: int) -> None:
    """Take the readings that `work.unfinished` lists to their ends. The first always gets its transition."""
    unfinished = work.unfinished
    while count:
        left = lookups = np.int64(0)
        for k in unfinished[:count]:
            reading = work.readings[np.uint64(k)]
            lookups = _follow(streams, work, reading, lookups)
            unfinished[left] = k
            left += reading.at <= reading.end
        _look_up(streams, work, lookups)
        count = left  # type: ignore[assignment]
