"""The best paths of an acyclic graph that spell different strings."""

from typing import NamedTuple

import numpy as np

from ..arrays.hashing import bucket, mix
from ..arrays.jit import inline, kernel, routine
from ..arrays.ragged import Ragged, offsets_of
from .heap import Heap, pop, push

# The start of a path: its score, a hash of its string, the head it extends, and its last arc's place in `order`.
_HEAD = np.dtype([("score", np.float64), ("text", np.int64), ("before", np.int32), ("place", np.int32)])


class Arcs(NamedTuple):
    """Node v leaves by arcs `first[v]` to `first[v + 1]`, to higher nodes. Arc a spells row `rows[a]` of `labels`."""

    first: np.ndarray
    destinations: np.ndarray
    rows: np.ndarray
    labels: Ragged


def arcs_of(final: int, origins: np.ndarray, destinations: np.ndarray, rows: np.ndarray, labels: Ragged) -> Arcs:
    """The arcs must be sorted by origin."""
    first = offsets_of(np.bincount(origins, minlength=final + 1))
    return Arcs(first, np.ascontiguousarray(destinations, np.int32), np.ascontiguousarray(rows, np.int32), labels)


@kernel
def _rank(arcs: Arcs, scores: np.ndarray, after: np.ndarray, order: np.ndarray) -> None:
    """`after[v]` is the best score from v to the end, and `order` has each node's arcs, best first."""
    after[-1] = 0
    for node in range(after.size - 2, -1, -1):
        after[node] = -np.inf
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            total, at = scores[arc] + after[arcs.destinations[arc]], arc
            while at > arcs.first[node] and scores[order[at - 1]] + after[arcs.destinations[order[at - 1]]] < total:
                order[at], at = order[at - 1], at - 1
            order[at], after[node] = arc, max(after[node], total)


@inline
def slot_of(keys: np.ndarray, key: int) -> int:
    """Where a key other than 0 is, or would go, in a hash table that has room."""
    slot = bucket(key, keys.size)
    while keys[slot] and keys[slot] != key:
        slot = slot + 1 if slot + 1 < keys.size else 0
    return slot


@routine
def _extend(arcs: Arcs, scores: np.ndarray, arc: int, before: np.record, head: np.record) -> None:
    head.score, head.text, row = before.score + scores[arc], before.text, arcs.rows[arc]
    for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
        head.text = mix(head.text, arcs.labels.values[k])


@kernel
def _search(
    arcs: Arcs,
    scores: np.ndarray,
    after: np.ndarray,
    order: np.ndarray,
    heads: np.ndarray,
    heap: Heap,
    seen: np.ndarray,
    ends: np.ndarray,
) -> int:
    """Put the last head of each path in `ends`. Returns how many, or -1 when out of room.

    The best waiting head is followed to the end, unless a better one has reached a node with the same
    string; at each arc, the next best way out of its origin starts to wait.
    """
    heads[0].score, heads[0].text, heads[1].before, heads[1].place = 0, 1, 0, 0
    size = push(heap, np.int64(0), after[0], np.int64(1))
    used = np.int64(2)
    found = 0
    while size and found < ends.size:
        at = np.int64(heap.items[0])
        size = pop(heap, size)
        while True:
            if used + 2 > heads.size:
                return -1
            head, before = heads[at], heads[heads[at].before]
            origin = arcs.destinations[order[before.place]] if head.before else 0
            if head.place + 1 < arcs.first[origin + 1]:
                rival, heads[used].before, heads[used].place = order[head.place + 1], head.before, head.place + 1
                size = push(heap, size, before.score + scores[rival] + after[arcs.destinations[rival]], used)
                used += 1
            _extend(arcs, scores, order[head.place], before, head)
            node = arcs.destinations[order[head.place]]
            key = mix(head.text, node) | 1
            slot = slot_of(seen, key)
            if seen[slot] or after[node] == -np.inf:
                break
            seen[slot] = key
            if node == after.size - 1:
                ends[found], found = at, found + 1
                break
            heads[used].before, heads[used].place, at, used = at, arcs.first[node], used, used + 1
    return found


@kernel
def _trace(heads: np.ndarray, order: np.ndarray, ends: np.ndarray, offsets: np.ndarray, out: np.ndarray) -> None:
    """Fill in `offsets`, and the paths too if `out` has room for them."""
    for path in range(ends.size):
        at, length = ends[path], 0
        while at:
            at, length = heads[at].before, length + 1
        at, offsets[path + 1] = ends[path], offsets[path] + length
        for k in range(length if out.size else 0):
            out[offsets[path + 1] - 1 - k], at = order[heads[at].place], heads[at].before


def best_paths(arcs: Arcs, scores: np.ndarray, count: int) -> Ragged:
    """The arcs of up to `count` paths from the first node to the last, best first. The earlier arc wins a tie."""
    if not len(scores):
        return Ragged.of([])
    after = np.empty(len(arcs.first) - 1)
    order = np.empty(len(scores), np.int32)
    _rank(arcs, scores, after, order)
    room = 64 * count + 256
    ends = np.empty(count, np.int32)
    found = -1
    while found < 0:
        heads = np.empty(room, _HEAD)
        heap = Heap(np.empty(room), np.empty(room, np.int32))
        found = _search(arcs, scores, after, order, heads, heap, np.zeros(room + 1, np.int64), ends)
        room = 4 * room
    offsets = np.zeros(found + 1, np.int64)
    _trace(heads, order, ends[:found], offsets, order[:0])
    paths = Ragged(np.empty(offsets[-1], np.int32), offsets)
    _trace(heads, order, ends[:found], offsets, paths.values)
    return paths
