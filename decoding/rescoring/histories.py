"""Splitting a lattice's nodes by the words that lead to them, so that an n-gram model applies exactly."""

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import inline, kernel
from ...errors import InputError
from ..kbest import Arcs, slot_of
from .space import RescoringLattice

ORDER = 5
_MAX_ARCS = 30_000_000
# Columns of a split node after its history: the next split of the same node, and its final number.
_NEXT, _NUMBER = ORDER - 1, ORDER


@inline
def _advance(history: np.ndarray, words: np.ndarray, by_phrase: bool, out: np.ndarray) -> int:
    """Write the history after `words`, latest first, and return its hash."""
    key = 0
    for k in range(ORDER - 1):
        if k < words.size:
            out[k] = words[words.size - 1 - k]
        else:
            out[k] = -1 if by_phrase and words.size else history[k - words.size]
        key = mix(key, out[k])
    return key


@kernel
def _split(
    arcs: Arcs,
    by_phrase: bool,
    latest: np.ndarray,
    nodes: np.ndarray,
    keys: np.ndarray,
    ids: np.ndarray,
    out: np.ndarray,
) -> int:
    """Fill `out` int32[3, n] with origins, destinations and old arcs. Returns how many, or -1 when out of room."""
    latest[:], nodes[0, :] = -1, -1
    latest[0], made, numbered, used = 0, 1, 0, 0
    for node in range(latest.size):
        at = latest[node]
        while at >= 0:
            nodes[at, _NUMBER] = numbered
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                if used + 2 >= out.shape[1]:
                    return -1
                row, to = arcs.rows[arc], arcs.destinations[arc]
                words = arcs.labels.values[arcs.labels.offsets[row] : arcs.labels.offsets[row + 1]]
                history = _advance(nodes[at], words, by_phrase, nodes[made])
                key = mix(history if to < latest.size - 1 else 0, to) | 1
                slot = slot_of(keys, key)
                if not keys[slot]:
                    keys[slot], ids[slot], nodes[made, _NEXT] = key, made, latest[to]
                    latest[to], made = made, made + 1
                out[0, used], out[1, used], out[2, used] = numbered, ids[slot], arc
                used += 1
            at, numbered = nodes[at, _NEXT], numbered + 1
    for arc in range(used):
        out[1, arc] = nodes[out[1, arc], _NUMBER]
    return used


def split_by_history(space: RescoringLattice, *, by_phrase: bool = False) -> RescoringLattice:
    """All paths to a node end in the same `ORDER` - 1 words; `by_phrase`, counting only those of the last phrase."""
    arcs = space.arcs()
    room = 3 * len(space.copies) + 8
    latest = np.empty(space.final + 1, np.int32)
    while True:
        nodes = np.empty((room, ORDER + 1), np.int32)
        out = np.empty((3, room), np.int32)
        used = _split(arcs, by_phrase, latest, nodes, np.zeros(room, np.int64), np.empty(room, np.int32), out)
        if used >= 0:
            origins, destinations, copied = out[:, :used].copy()
            return space.rebuilt(int(destinations.max()), origins, destinations, copied)
        if room > _MAX_ARCS:
            raise InputError("The lattice is too large to rescore. Use a narrower --search, or --no-rescore.")
        room *= 3
