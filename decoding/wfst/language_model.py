"""A back-off language model as an acceptor for one lattice.

An epsilon arc for back-off would overscore some n-grams, and pynini composes no failure arcs. So the acceptor has
an arc of its own, with the exact cost, for each history and word that the lattice holds.
"""

import numpy as np

from ...arrays.hashing import bucket, factorize, mix, pack
from ...arrays.jit import inline, kernel
from ...arrays.ragged import offsets_of
from ...automaton import UNIT, Automaton, step
from ...errors import InputError
from ...streams import Stream
from ...vocabulary import EOS, UNK
from .arrays import Machine, arcs_of

MAX_ARCS = 40_000_000
TOO_LARGE = "The lattice of this input is too large. Use a narrower --search or --beam, or a shorter input."


def tokens_of(stream: Stream, words: np.ndarray) -> np.ndarray:
    """What the stream reads for each target word."""
    if not len(stream.tokens):
        return words.astype(np.int32)
    return np.where(words < len(stream.tokens), stream.tokens.take(words, mode="clip"), UNK).astype(np.int32)


@inline
def _is_new(slots: np.ndarray, key: int) -> bool:
    slot = bucket(mix(0, key), slots.size)
    while slots[slot] >= 0 and slots[slot] != key:
        slot = slot + 1 if slot + 1 < slots.size else 0
    new, slots[slot] = slots[slot] < 0, key
    return new


@kernel
def _list_ngrams(
    automaton: Automaton, first: np.ndarray, arcs: np.ndarray, pending: np.ndarray, slots: np.ndarray, out: np.ndarray
) -> int:
    """Fill `out` with rows (state, word, cost, next state). Returns their number, or -1 if there is no room.

    `arcs` are the lattice's (word, token, destination), from `first[v]` for its state v. `pending` is a queue of
    `v << 32 | state`, with the start in it.
    """
    done, queued, made = 0, 1, 0
    while done < queued:
        node, state = pending[done] >> 32, pending[done] & 0xFFFFFFFF
        done += 1
        for k in range(first[node], first[node + 1]):
            if made == out.shape[0] or queued == pending.size:
                return -1
            reached = state
            if arcs[k, 0]:
                cost, reached = step(automaton, state, arcs[k, 1])
                out[made, 0], out[made, 1], out[made, 2], out[made, 3] = state, arcs[k, 0], cost, reached
                made += 1
            pending[queued] = np.int64(arcs[k, 2]) << 32 | reached
            queued += _is_new(slots, pending[queued])
    return made


def language_model(stream: Stream, weight: float, lattice: Machine) -> Machine:
    """A deterministic acceptor of every word sequence that the lattice writes, with costs times `weight`."""
    automaton, words = stream.automaton, lattice.arcs.output
    arcs = np.column_stack([words, tokens_of(stream, words), lattice.arcs.destination]).astype(np.int32)
    first = offsets_of(np.bincount(lattice.arcs.origin, minlength=len(lattice.finals)))
    room = 16 * len(words) + 64
    while True:
        pending = np.empty(room // 2, np.int64)
        out = np.empty((room, 4), np.int32)
        pending[0] = lattice.start << 32 | automaton.start
        if (made := _list_ngrams(automaton, first, arcs, pending, np.full(room, -1, np.int64), out)) >= 0:
            break
        if room >= MAX_ARCS:
            raise InputError(TOO_LARGE)
        room = min(4 * room, MAX_ARCS)
    state, word, cost, reached = out[factorize(pack(out[:made, 0], out[:made, 1]))[1]].T
    states = np.concatenate([[automaton.start], state, reached])
    ids, distinct = factorize(states)
    finals = automaton.steps(states[distinct], np.full(len(distinct), EOS))[0]
    origins, destinations = np.split(ids[1:], 2)
    return Machine(arcs_of(origins, destinations, word, word, cost * (weight * UNIT)), finals * weight)
