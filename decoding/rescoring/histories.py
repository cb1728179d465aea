"""Splitting the nodes of a lattice by the words that lead to them, so that an n-gram model applies exactly.

An n-gram model scores a word by its *history*, the `ORDER` - 1 words before it. Paths with different histories may
meet at one node. After the split each node has one history, and so each arc has one score.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import inline, kernel
from ...errors import InputError
from ..kbest import LabelledArcs, slot_of
from .lattice import RescoringLattice

# The order of the n-gram models of the second pass.
ORDER = 5
# A lattice that needs room for more arcs than this is refused.
_MAX_ARCS = 30_000_000
# Fills a history that has fewer than `ORDER` - 1 words.
_NO_WORD = -1
# The result of the kernel when its arrays are too small.
_OUT_OF_ROOM = -1


class _NodeSplits(NamedTuple):
    """The new nodes, or "splits", in the order in which they were found.

    histories      [splits, ORDER - 1]  the history of each, latest word first
    first_of_node  [old nodes]          the start of the list of each old node's splits, or -1
    next_of_node   [splits]             the next split in that list, or -1
    numbers        [splits]             the number of each split in the new lattice
    table_keys     [splits]             a hash table, in which 0 is free, from an old node and a history...
    table_splits   [splits]             ...to their split
    """

    histories: np.ndarray
    first_of_node: np.ndarray
    next_of_node: np.ndarray
    numbers: np.ndarray
    table_keys: np.ndarray
    table_splits: np.ndarray


@inline
def _extend_history(history: np.ndarray, words: np.ndarray, by_phrase: bool, extended: np.ndarray) -> int:
    """Fill `extended` with the history after `words`, latest word first, and return its hash.

    With `by_phrase`, the old history is forgotten unless there are no `words`.
    """
    history_hash = 0
    for k in range(ORDER - 1):
        if k < words.size:
            extended[k] = words[words.size - 1 - k]
        elif by_phrase and words.size:
            extended[k] = _NO_WORD
        else:
            extended[k] = history[k - words.size]
        history_hash = mix(history_hash, extended[k])
    return history_hash


@kernel
def _split_nodes(arcs: LabelledArcs, by_phrase: bool, splits: _NodeSplits, new_arcs: np.ndarray) -> int:
    """Fill `new_arcs` int32[3, n] with the origin, the destination and the old arc of each arc of the split lattice.

    Return the number of arcs, or `_OUT_OF_ROOM`.
    """
    origins, destinations, old_arcs = new_arcs[0], new_arcs[1], new_arcs[2]
    final_node = splits.first_of_node.size - 1
    splits.first_of_node[:] = -1
    splits.first_of_node[0] = 0
    splits.next_of_node[0] = -1
    splits.histories[0, :] = _NO_WORD
    split_count = 1
    next_number = 0
    arc_count = 0
    # Arcs lead to higher nodes, so all the splits of a node have been found when its turn comes.
    for node in range(final_node + 1):
        split = splits.first_of_node[node]
        while split >= 0:
            splits.numbers[split] = next_number
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                # There is at most one more split than there are arcs, so this leaves room in `splits` as well.
                if arc_count + 2 >= origins.size:
                    return _OUT_OF_ROOM
                destination = arcs.destinations[arc]
                row = arcs.rows[arc]
                words = arcs.labels.values[arcs.labels.offsets[row] : arcs.labels.offsets[row + 1]]
                # The history is written to the next free split, which is taken only if the history is new there.
                history_hash = _extend_history(splits.histories[split], words, by_phrase, splits.histories[split_count])
                if destination == final_node:  # Nothing follows it, so it is not split.
                    history_hash = 0
                key = mix(history_hash, destination) | 1  # It is odd, and so never the 0 of a free slot.
                slot = slot_of(splits.table_keys, key)
                if not splits.table_keys[slot]:
                    splits.table_keys[slot] = key
                    splits.table_splits[slot] = split_count
                    splits.next_of_node[split_count] = splits.first_of_node[destination]
                    splits.first_of_node[destination] = split_count
                    split_count += 1
                origins[arc_count] = next_number
                destinations[arc_count] = splits.table_splits[slot]
                old_arcs[arc_count] = arc
                arc_count += 1
            split = splits.next_of_node[split]
            next_number += 1
    # A split gets its number only in its turn, so until now the destinations have been splits.
    for arc in range(arc_count):
        destinations[arc] = splits.numbers[destinations[arc]]
    return arc_count


def split_by_history(lattice: RescoringLattice, *, by_phrase: bool = False) -> RescoringLattice:
    """Return a lattice of the same paths, in which all the paths to a node end in the same `ORDER` - 1 words.

    With `by_phrase`, only the words of the last phrase count.
    """
    arcs = lattice.arcs()
    capacity = 3 * len(lattice.graph_arcs) + 8  # A guess, which is raised until it is enough.
    while True:
        splits = _NodeSplits(
            histories=np.empty((capacity, ORDER - 1), np.int32),
            first_of_node=np.empty(lattice.final + 1, np.int32),
            next_of_node=np.empty(capacity, np.int32),
            numbers=np.empty(capacity, np.int32),
            table_keys=np.zeros(capacity, np.int64),
            table_splits=np.empty(capacity, np.int32),
        )
        new_arcs = np.empty((3, capacity), np.int32)
        arc_count = _split_nodes(arcs, by_phrase, splits, new_arcs)
        del splits  # They may be large.
        if arc_count != _OUT_OF_ROOM:
            origins, destinations, old_arcs = new_arcs[:, :arc_count].copy()
            return lattice.with_arcs(int(destinations.max()), origins, destinations, old_arcs)
        if capacity > _MAX_ARCS:
            raise InputError("The lattice is too large to rescore. Use a narrower --search, or --no-rescore.")
        capacity *= 3
