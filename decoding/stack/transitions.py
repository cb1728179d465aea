"""Scoring tokens with the streams, which are the n-gram automata of the stack search: one token, or many at a time.

An automaton is too large for the processor's caches, and a transition is a chain of loads that wait for each other.
So the search lists a *scan* for each stream and candidate, and `finish_scans` follows them all side by side, asking for
each load one pass before it is needed. Hypotheses that differ only in the words they have read repeat each other's
transitions, so the recent ones are cached.

A *transition* takes an automaton from a state, by one token, to the next state, at a cost: a negative log probability
as an integer in `UNIT`. A scan adds up those for the tokens of a *candidate*, a phrase that may extend a partial
translation (a *hypothesis*).
"""

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, routine
from ...arrays.packed import Packed
from ...automaton import UNIT, BackoffAutomaton, prefetch_arc, prefetch_state, step, try_state
from ...streams import Streams
from ...vocabulary import UNK
from .workspace import StackWork

# The columns of `Streams.bounds`: where a stream's part of each of those arrays starts.
_ROOT = 0
_ARCS = 1
_STATES = 2
_TOKENS = 3
# The columns of `StackWork.transition_cache`. A key packs a state, a stream and a token.
_KEY = 0
_RESULT = 1
# A result has the next state in this many low bits, and the cost above them.
_STATE_BITS = 30
_STATE_MASK = (1 << _STATE_BITS) - 1
# The result of a transition that is still being looked up.
_PENDING = -(1 << 63)


@inline
def _automaton(streams: Streams, stream: int) -> BackoffAutomaton:
    """Return the automaton of one stream, as a view of the arrays that all streams share."""
    starts = streams.bounds[stream]
    ends = streams.bounds[stream + 1]
    arcs = Packed(streams.arcs[starts[_ARCS] :])
    states = Packed(streams.states[starts[_STATES] :])
    return BackoffAutomaton(streams.root[starts[_ROOT] : ends[_ROOT]], arcs, states)


@inline
def state_after(streams: Streams, stream: int, token: int) -> int:
    """Return the state that a token of a stream's own leads to from the empty history."""
    return streams.root[streams.bounds[stream, _ROOT] + token, 1]  # Column 0 has the cost, and column 1 the state.


@inline
def _stream_token(streams: Streams, stream: int, token: int) -> int:
    """Return what a stream reads for a word or a symbol: its class if the stream has classes, or else itself.

    An id outside the table of classes is that of a word which the model lacks, and is read as unknown.
    """
    first = streams.bounds[stream, _TOKENS]
    table_size = streams.bounds[stream + 1, _TOKENS] - first
    if table_size == 0:
        return np.int64(token)  # type: ignore[return-value]
    return np.int64(streams.tokens[first + token]) if 0 <= token < table_size else UNK  # type: ignore[return-value]


@routine
def read_token(streams: Streams, stream: int, state: int, token: int) -> tuple[float, int]:
    """Return the log probability of one word or symbol in a stream, and the next state. This bypasses the cache."""
    cost, next_state = step(_automaton(streams, stream), state, _stream_token(streams, stream, token))
    return cost * -UNIT, next_state


@inline
def _advance_scan(streams: Streams, work: StackWork, scan: np.record, lookup_count: int) -> int:
    """Advance a scan as far as the cache has its transitions. Return the new number of `work.lookups`.

    The first transition that is missing is added to the lookups. If its row of the cache is waiting for another one,
    the scan just waits for the next round.
    """
    cache = work.transition_cache
    stream = np.int64(scan.stream)
    state = np.int64(scan.state)
    cost = scan.cost
    token = np.int64(scan.token)
    position = np.int64(scan.position)
    while position <= scan.end:
        stream_token = _stream_token(streams, stream, token)
        # The mask keeps the sign of a negative token, which is a copied unknown word, out of the upper bits.
        key = ((state * streams.reads.size + stream) << 32) | (stream_token & 0xFFFFFFFF)
        row = np.uint64(bucket(key, cache.shape[0]))  # An unsigned index spares Numba's test for a negative one.
        result = cache[row, _RESULT]
        if result == _PENDING:
            break
        if cache[row, _KEY] != key:
            cache[row, _KEY] = key
            cache[row, _RESULT] = _PENDING
            lookup = work.lookups[lookup_count]
            lookup.cost = 0
            lookup.cache_row = row
            lookup.stream = stream
            lookup.state = state
            lookup.token = stream_token
            prefetch_state(_automaton(streams, stream), state)
            lookup_count += 1
            break
        cost += result >> _STATE_BITS
        state = result & _STATE_MASK
        token = np.int64(work.tokens[np.uint64(position)])
        position += 1
    scan.state = state
    scan.cost = cost
    scan.token = token
    scan.position = position
    return lookup_count


@inline
def _look_up(streams: Streams, work: StackWork, count: int) -> None:
    """Find the first `count` transitions of `work.lookups` in the automata, and put them in the cache.

    Each round tries one state for each transition. Those that have to back off stay listed for the next round.
    """
    while count:
        for lookup in work.lookups[:count]:
            prefetch_arc(_automaton(streams, lookup.stream), np.int64(lookup.state), np.int64(lookup.token))
        backed_off = 0
        for lookup in work.lookups[:count]:
            automaton = _automaton(streams, lookup.stream)
            has_arc, cost, state = try_state(automaton, np.int64(lookup.state), np.int64(lookup.token))
            if has_arc:
                work.transition_cache[lookup.cache_row, _RESULT] = ((lookup.cost + cost) << _STATE_BITS) | state
            else:
                prefetch_state(automaton, state)
                # The list is compacted in place: this record has been read already, or is the present one.
                retry = work.lookups[backed_off]
                retry.cache_row = lookup.cache_row
                retry.stream = lookup.stream
                retry.token = lookup.token
                retry.cost = lookup.cost + cost
                retry.state = state
                backed_off += 1
        count = backed_off


@routine
def finish_scans(streams: Streams, work: StackWork, count: int) -> None:
    """Take the first `count` scans that `work.unfinished_scans` lists to their ends, so each has its cost and state.

    The loop ends even if transitions keep taking each other's rows of the cache, since in every round the first scan
    gets the one that it asks for.
    """
    unfinished = work.unfinished_scans
    while count:
        still_unfinished = np.int64(0)
        lookup_count = np.int64(0)
        for index in unfinished[:count]:
            scan = work.scans[np.uint64(index)]
            lookup_count = _advance_scan(streams, work, scan, lookup_count)
            # To spare a branch, every scan is written to the list, and a finished one is overwritten by the next.
            unfinished[still_unfinished] = index
            still_unfinished += scan.position <= scan.end
        _look_up(streams, work, lookup_count)
        count = still_unfinished  # type: ignore[assignment]
