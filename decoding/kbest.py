"""Finding the best paths of an acyclic graph, no two of which spell the same string.

The second pass takes its n-best lists from a translation lattice in this way, and `lattice_input.py` picks the paths of
an input lattice. The method is A* with an exact estimate. A backward pass finds the best score from each node to the
end. Path prefixes are then grown from the first node, in the order of the best whole path that each can become.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.hashing import bucket, mix
from ..arrays.jit import inline, kernel, routine
from ..arrays.ragged import Ragged, offsets_of
from .heap import Heap, pop, push

# A path from the first node, as a link in a tree of such paths. Prefix 0 is the empty one.
_PREFIX = np.dtype(
    [
        ("score", np.float64),
        ("text_hash", np.int64),  # of the string that it spells
        ("parent", np.int32),  # the prefix that is one arc shorter
        ("rank", np.int32),  # the index of its last arc in `ranked_arcs`
    ]
)
# What `_search` returns when its arrays are too small.
_OUT_OF_ROOM = -1


class LabelledArcs(NamedTuple):
    """The arcs of an acyclic graph, each of which spells a string of ids and leads to a node with a higher number.

    Node v is left by the arcs from `first[v]` up to `first[v + 1]`. Arc a spells row `rows[a]` of `labels`.
    """

    first: np.ndarray
    destinations: np.ndarray
    rows: np.ndarray
    labels: Ragged


def arcs_of(
    final: int, origins: np.ndarray, destinations: np.ndarray, rows: np.ndarray, labels: Ragged
) -> LabelledArcs:
    """Index the arcs of a graph with nodes 0 to `final` by their origin. They must already be sorted by it."""
    first = offsets_of(np.bincount(origins, minlength=final + 1))
    return LabelledArcs(
        first, np.ascontiguousarray(destinations, np.int32), np.ascontiguousarray(rows, np.int32), labels
    )


@kernel
def _rank_arcs(arcs: LabelledArcs, scores: np.ndarray, best_to_end: np.ndarray, ranked_arcs: np.ndarray) -> None:
    """Fill `best_to_end` with the best score from each node to the last, and `ranked_arcs` with each node's arcs.

    A node's arcs are put in order, by insertion, of the best score with which the end is reached through them.
    """
    best_to_end[-1] = 0
    for node in range(best_to_end.size - 2, -1, -1):
        best_to_end[node] = -np.inf
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            total = scores[arc] + best_to_end[arcs.destinations[arc]]
            rank = arc
            while rank > arcs.first[node]:
                previous = ranked_arcs[rank - 1]
                if not scores[previous] + best_to_end[arcs.destinations[previous]] < total:
                    break
                ranked_arcs[rank] = previous
                rank -= 1
            ranked_arcs[rank] = arc
            best_to_end[node] = max(best_to_end[node], total)


@inline
def slot_of(keys: np.ndarray, key: int) -> int:
    """Return the slot of a hash table that holds `key`, or else the free slot where it would go.

    A free slot holds 0, so `key` must not be 0, and the table must never be full.
    """
    slot = bucket(key, keys.size)
    while keys[slot] and keys[slot] != key:
        slot = slot + 1 if slot + 1 < keys.size else 0
    return slot


@routine
def _extend(arcs: LabelledArcs, scores: np.ndarray, arc: int, parent: np.record, prefix: np.record) -> None:
    """Give `prefix` the score and the text of `parent` followed by `arc`."""
    prefix.score = parent.score + scores[arc]
    prefix.text_hash = parent.text_hash
    row = arcs.rows[arc]
    for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
        prefix.text_hash = mix(prefix.text_hash, arcs.labels.values[k])


@kernel
def _search(
    arcs: LabelledArcs,
    scores: np.ndarray,
    best_to_end: np.ndarray,
    ranked_arcs: np.ndarray,
    prefixes: np.ndarray,
    heap: Heap,
    seen: np.ndarray,
    whole_paths: np.ndarray,
) -> int:
    """Fill `whole_paths` with the best prefixes that reach the last node. Return how many, or `_OUT_OF_ROOM`.

    The best prefix on the heap is followed along the best arcs to the end. At each arc, the next best way out of the
    same node goes on the heap. A prefix is dropped if a better one has reached its node with the same string, which
    the hash table `seen` records.
    """
    # Prefix 0 is the empty one, and prefix 1 follows it by the best arc out of node 0. A prefix on the heap has only
    # its parent and its rank: its score and its text are filled in when it is taken off.
    prefixes[0].score = 0
    prefixes[0].text_hash = 1
    prefixes[1].parent = 0
    prefixes[1].rank = 0
    heap_size = push(heap, np.int64(0), best_to_end[0], np.int64(1))
    prefix_count = np.int64(2)
    path_count = 0
    while heap_size and path_count < whole_paths.size:
        current = np.int64(heap.items[0])
        heap_size = pop(heap, heap_size)
        while True:
            if prefix_count + 2 > prefixes.size:  # Each turn of this loop makes up to two prefixes.
                return _OUT_OF_ROOM
            prefix = prefixes[current]
            parent = prefixes[prefix.parent]
            origin = arcs.destinations[ranked_arcs[parent.rank]] if prefix.parent else 0

            if prefix.rank + 1 < arcs.first[origin + 1]:
                prefixes[prefix_count].parent = prefix.parent
                prefixes[prefix_count].rank = prefix.rank + 1
                next_best = ranked_arcs[prefix.rank + 1]
                priority = parent.score + scores[next_best] + best_to_end[arcs.destinations[next_best]]
                heap_size = push(heap, heap_size, priority, prefix_count)
                prefix_count += 1

            arc = ranked_arcs[prefix.rank]
            _extend(arcs, scores, arc, parent, prefix)
            node = arcs.destinations[arc]
            key = mix(prefix.text_hash, node) | 1  # never 0, which marks a free slot
            slot = slot_of(seen, key)
            if seen[slot] or best_to_end[node] == -np.inf:
                break
            seen[slot] = key
            if node == best_to_end.size - 1:
                whole_paths[path_count] = current
                path_count += 1
                break

            prefixes[prefix_count].parent = current
            prefixes[prefix_count].rank = arcs.first[node]
            current = prefix_count
            prefix_count += 1
    return path_count


@kernel
def _trace_back(
    prefixes: np.ndarray, ranked_arcs: np.ndarray, whole_paths: np.ndarray, offsets: np.ndarray, out: np.ndarray
) -> None:
    """Write the arcs of the paths end to end in `out`, and where each path starts in `offsets`.

    If `out` is empty, only `offsets` is filled, which tells the caller how large `out` must be.
    """
    for path in range(whole_paths.size):
        length = 0
        current = whole_paths[path]
        while current:
            current = prefixes[current].parent
            length += 1
        offsets[path + 1] = offsets[path] + length
        if out.size:
            current = whole_paths[path]
            # A prefix knows only its parent, so the arcs come from last to first.
            for place in range(offsets[path + 1] - 1, offsets[path] - 1, -1):
                out[place] = ranked_arcs[prefixes[current].rank]
                current = prefixes[current].parent


def best_paths(arcs: LabelledArcs, scores: np.ndarray, count: int) -> Ragged:
    """Return up to `count` paths from the first node to the last, best first, each as a row of arc numbers.

    `scores` has one for each arc, and higher is better. Each string comes once, with its best path. The earlier arc
    wins a tie.
    """
    if not len(scores):
        return Ragged.of([])
    best_to_end = np.empty(len(arcs.first) - 1)
    ranked_arcs = np.empty(len(scores), np.int32)
    _rank_arcs(arcs, scores, best_to_end, ranked_arcs)

    # How many prefixes the search needs is not known beforehand, so it is run again with more room until it fits.
    room = 64 * count + 256
    whole_paths = np.empty(count, np.int32)
    path_count = _OUT_OF_ROOM
    while path_count == _OUT_OF_ROOM:
        prefixes = np.empty(room, _PREFIX)
        heap = Heap(np.empty(room), np.empty(room, np.int32))
        seen = np.zeros(room + 1, np.int64)  # With more slots than there are prefixes, it is never full.
        path_count = _search(arcs, scores, best_to_end, ranked_arcs, prefixes, heap, seen, whole_paths)
        room *= 4

    whole_paths = whole_paths[:path_count]
    offsets = np.zeros(path_count + 1, np.int64)
    # A kernel cannot allocate, so the first call only measures the paths, and the second writes them.
    _trace_back(prefixes, ranked_arcs, whole_paths, offsets, np.empty(0, np.int32))
    paths = Ragged(np.empty(offsets[-1], np.int32), offsets)
    _trace_back(prefixes, ranked_arcs, whole_paths, offsets, paths.values)
    return paths
