"""Turning a back-off language model into an acceptor for the word sequences of one lattice.

The usual acceptor backs off by epsilon arcs, which overscores some n-grams, and pynini cannot compose with failure
arcs. So this one has an arc of its own, with the exact cost, for each pair of a history and a word in the lattice.
"""

import numpy as np

from ...arrays.hashing import bucket, factorize, mix, pack
from ...arrays.jit import inline, kernel
from ...arrays.ragged import offsets_of
from ...automaton import UNIT, BackoffAutomaton, step
from ...errors import InputError
from ...streams import Stream
from ...vocabulary import EOS, UNK
from .arrays import Machine, make_arcs

# An input is refused if its lattice, once it is split by the model's histories, has more arcs than this.
MAX_ARCS = 40_000_000
TOO_LARGE = "The lattice of this input is too large. Use a narrower --search or --beam, or a shorter input."
# What `_list_ngrams` returns when its arrays are too small.
_OUT_OF_ROOM = -1


def tokens_of(stream: Stream, words: np.ndarray) -> np.ndarray:
    """Return what a language model reads for each target word.

    A `Stream` is the model's automaton, and may have a table of `tokens` that renumbers the words. A word past the end
    of that table is one that only this input writes, and is read as unknown.
    """
    if not len(stream.tokens):
        return words.astype(np.int32)
    is_in_table = words < len(stream.tokens)
    return np.where(is_in_table, stream.tokens.take(words, mode="clip"), UNK).astype(np.int32)


@inline
def _add_to_set(slots: np.ndarray, key: int) -> bool:
    """Add a key that is not negative to a hash set whose free slots hold -1, and return whether it is new."""
    slot = bucket(mix(0, key), slots.size)
    while slots[slot] >= 0 and slots[slot] != key:
        slot = slot + 1 if slot + 1 < slots.size else 0
    is_new = slots[slot] < 0
    slots[slot] = key
    return is_new


@kernel
def _list_ngrams(
    automaton: BackoffAutomaton,
    first_arc: np.ndarray,
    arcs: np.ndarray,
    queue: np.ndarray,
    seen: np.ndarray,
    out: np.ndarray,
) -> int:
    """Walk a lattice and the language model together, and list the model's arcs that are taken.

    The lattice's node v is left by the `arcs` from `first_arc[v]` on, each a row (word, token, destination). `queue`
    has pairs of a node and a state of the model as `node << 32 | state`, with the start at index 0, and `seen` is the
    set of those. `out` gets rows (state, word, cost, next state), with repeats. Return how many, or `_OUT_OF_ROOM`.
    """
    visited = 0
    queued = 1
    count = 0
    while visited < queued:
        node = queue[visited] >> 32
        state = queue[visited] & 0xFFFFFFFF
        visited += 1
        for arc in range(first_arc[node], first_arc[node + 1]):
            if count == out.shape[0] or queued == queue.size:
                return _OUT_OF_ROOM
            word, token, destination = arcs[arc]
            next_state = state
            if word:  # Label 0 writes nothing, and leaves the model's state as it is.
                cost, next_state = step(automaton, state, token)
                out[count, 0] = state
                out[count, 1] = word
                out[count, 2] = cost
                out[count, 3] = next_state
                count += 1
            pair = (np.int64(destination) << 32) | next_state
            if _add_to_set(seen, pair):
                queue[queued] = pair
                queued += 1
    return count


def _ngrams_in(stream: Stream, lattice: Machine) -> np.ndarray:
    """Return each arc of the language model that a lattice needs once, as a row (state, word, cost, next state)."""
    words = lattice.arcs.output
    arcs = np.column_stack([words, tokens_of(stream, words), lattice.arcs.destination]).astype(np.int32)
    first_arc = offsets_of(np.bincount(lattice.arcs.origin, minlength=len(lattice.finals)))
    # How many there are is not known beforehand, so the kernel is run again with more room until they fit.
    room = 16 * len(words) + 64
    while True:
        # The queue is half as long as the hash set of its pairs, which so is never more than half full.
        queue = np.empty(room // 2, np.int64)
        queue[0] = (lattice.start << 32) | stream.automaton.start
        ngrams = np.empty((room, 4), np.int32)
        count = _list_ngrams(stream.automaton, first_arc, arcs, queue, np.full(room, -1, np.int64), ngrams)
        if count != _OUT_OF_ROOM:
            _, first_of_each = factorize(pack(ngrams[:count, 0], ngrams[:count, 1]))
            return ngrams[first_of_each]
        if room >= MAX_ARCS:
            raise InputError(TOO_LARGE)
        room = min(4 * room, MAX_ARCS)


def language_model(stream: Stream, weight: float, lattice: Machine) -> Machine:
    """Return a deterministic acceptor of all that a lattice writes, with the language model's costs times `weight`."""
    automaton = stream.automaton
    state, word, cost, next_state = _ngrams_in(stream, lattice).T
    # Number the model's states that occur from 0 up, with its start first.
    states = np.concatenate([[automaton.start], state, next_state])
    numbers, first_of_each = factorize(states)
    origins, destinations = np.split(numbers[1:], 2)
    end_costs, _ = automaton.steps(states[first_of_each], np.full(len(first_of_each), EOS))
    # The kernel gives the arcs' costs as integers in UNIT, while those of ending are already natural logs.
    return Machine(make_arcs(origins, destinations, word, word, cost * (weight * UNIT)), end_costs * weight)
