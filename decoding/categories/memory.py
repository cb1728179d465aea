"""Error-tolerant matching against the translation memory, by weighted edit distance over the translation graph.

An index from pairs of neighbouring symbols to entries votes for a few candidates, and only those are aligned.
Words may be inserted, deleted and substituted; labels must match.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import find
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...vocabulary import BOS
from ..heap import Heap, pop, push
from ..stack.workspace import _record, f64, i32
from .chart import Chart

CANDIDATES = 24
MAX_MATCHES = 6
COST_UNIT = 2.0**-10
_FAR = 1e9
# Only a word cheaper than this is inserted before or after an entry.
_FILLER = 0.5
# Of two ways with the same errors, take the one over better items.
_TIE = 1e-4
# How an entry's first elements were aligned up to a node: `last` is the last item read, or -1 after a deletion.
_CELL = _record(cost=f64, errors=f64, length=i32, last=i32, matched=i32)


class MemoryIndex(NamedTuple):
    """
    keys      int32[n, 4]       hash table of (symbol, next symbol, first posting, end); BOS first for a lone symbol
    postings  int32             patterns of the grammar
    votes     float32[n]        what each row of `keys` gives to its patterns: more, the rarer it is
    totals    float32[patterns] the votes that a pattern's own source would give it
    costs     float32[words]    of inserting or deleting a source word; infinite for a label
    substitutions  int32[n, 4]  hash table of (word, word, cost in `COST_UNIT`, 0); any other costs as its dearer word
    """

    keys: np.ndarray
    postings: np.ndarray
    votes: np.ndarray
    totals: np.ndarray
    costs: np.ndarray
    substitutions: np.ndarray


class Near(NamedTuple):
    """A stretch of input that nearly matches `pattern`. It reads `items`, and `places` are theirs in the pattern."""

    pattern: int
    errors: float
    items: list[int]
    places: list[int]


class _Work(NamedTuple):
    tally: np.ndarray
    voters: np.ndarray
    asked: np.ndarray
    heap: Heap
    cells: np.ndarray


@inline
def _vote(index: MemoryIndex, a: int, b: int, stamp: int, work: _Work, count: int) -> int:
    row = find(index.keys, a, b)
    if row >= 0 and work.asked[row] != stamp:
        work.asked[row] = stamp
        for pattern in index.postings[index.keys[row, 2] : index.keys[row, 3]]:
            if work.tally[pattern] == 0:
                work.voters[count], count = pattern, count + 1
            work.tally[pattern] += index.votes[row]
    return count


@routine
def _elect(index: MemoryIndex, chart: Chart, first: int, final: int, work: _Work) -> int:
    """Leave the best candidates for the input between two nodes on the heap. Returns how many."""
    count = size = np.int64(0)
    for at in range(chart.bounds[final], chart.bounds[first]):
        item = chart.items[at]
        count = _vote(index, np.int32(BOS), item.symbol, first + 1, work, count)
        for after in range(chart.bounds[item.end + 1], chart.bounds[item.end]):
            count = _vote(index, item.symbol, chart.items[after].symbol, first + 1, work, count)
    for pattern in work.voters[:count]:
        size = push(work.heap, size, np.float64(index.totals[pattern] / 2 - work.tally[pattern]), np.int64(pattern))
        size = pop(work.heap, size) if size > CANDIDATES else size
        work.tally[pattern] = 0
    return size  # type: ignore[return-value]


@inline
def _improve(
    cell: np.record, before: np.record, errors: float, gain: float, length: int, item: int, matched: int
) -> None:
    if before.cost + errors - _TIE * gain < cell.cost:
        cell.cost, cell.errors = before.cost + errors - _TIE * gain, before.errors + errors
        cell.length, cell.last, cell.matched = before.length + length, item, matched


@inline
def _substitution(index: MemoryIndex, a: int, b: int) -> float:
    if a == b:
        return 0.0
    cost = max(index.costs[a], index.costs[b])
    row = find(index.substitutions, a, b)
    return min(cost, index.substitutions[row, 2] * COST_UNIT) if row >= 0 and cost < np.inf else cost


@routine
def _align(
    index: MemoryIndex, source: np.ndarray, chart: Chart, start: int, final: int, threshold: float, cells: np.ndarray
) -> int:
    """Fill `cells` [node - start, elements]. Returns the best node at which the entry can end, or -1."""
    budget = threshold * min(final - start, 3 * source.size)
    size = source.size + 1
    reach, best, merit = 0, -1, -_FAR
    for j in range(size):
        cells[0, j].cost = _FAR
    cells[0, 0].cost = cells[0, 0].errors = cells[0, 0].length = 0
    for node in range(final - start + 1):
        if node > reach:
            break
        for j in range(size):
            cell = cells[node, j]
            if cell.cost >= _FAR or cell.errors > budget:
                continue
            if j < source.size:
                _improve(cells[node, j + 1], cell, index.costs[source[j]], 0.0, 0, -1, 1)
            elif cell.length and cell.errors <= threshold * cell.length and cell.length - 2 * cell.errors > merit:
                best, merit = node, cell.length - 2 * cell.errors
            for at in range(chart.bounds[start + node + 1], chart.bounds[start + node]):
                item = chart.items[at]
                while reach < item.end - start:
                    reach += 1
                    for k in range(size):
                        cells[reach, k].cost = _FAR
                ahead, gain = cells[item.end - start], item.score + item.input
                if 0 < j < source.size or index.costs[item.symbol] < _FILLER:
                    _improve(ahead[j], cell, index.costs[item.symbol], gain, item.length, at, 0)
                if j < source.size:
                    _improve(ahead[j + 1], cell, _substitution(index, item.symbol, source[j]), gain, item.length, at, 1)
    return best


@inline
def _trace(chart: Chart, start: int, node: int, j: int, cells: np.ndarray, out: np.ndarray) -> int:
    """List (item, its place in the entry) from right to left. Returns how many."""
    count = 0
    while node or j:
        cell = cells[node, j]
        j -= cell.matched
        if cell.last >= 0:
            out[count, 0], out[count, 1] = cell.last, j if cell.matched else -1
            node, count = chart.items[cell.last].start - start, count + 1
    return count


@kernel
def _search(
    index: MemoryIndex, sources: Ragged, chart: Chart, span: tuple, threshold: float, work: _Work, out: tuple
) -> int:
    """For each candidate, the stretch it fits best, unless it fits exactly. Returns how many were found."""
    (first, final), (patterns, errors, counts, merits, paths), found = span, out, 0
    for pattern in work.heap.items[: _elect(index, chart, first, final, work)]:
        source = sources.values[sources.offsets[pattern] : sources.offsets[pattern + 1]]
        merit, errors[found] = -_FAR, 0
        for start in range(first, final):
            end = _align(index, source, chart, start, final, threshold, work.cells)
            cell = work.cells[max(end, 0), source.size]
            if end >= 0 and cell.length - 2 * cell.errors > merit:
                merit, patterns[found], errors[found] = cell.length - 2 * cell.errors, pattern, cell.errors
                counts[found] = _trace(chart, start, end, source.size, work.cells, paths[found])
        merits[found] = merit
        found += errors[found] > 0
    return found


def near_matches(
    index: MemoryIndex, sources: Ragged, chart: Chart, nodes: np.ndarray, threshold: float
) -> list[list[Near]]:
    """For each input of the chart, the best entries within `threshold` errors for each word that they cover."""
    longest = int(np.diff(nodes).max(initial=0))
    room = CANDIDATES + 1
    work = _Work(
        np.zeros(sources.rows, np.float32),
        np.empty(sources.rows, np.int32),
        np.zeros(len(index.keys), np.int32),
        Heap(np.empty(room), np.empty(room, np.int32)),
        np.empty((longest, int(sources.lengths.max(initial=0)) + 1), _CELL),
    )
    out = (
        np.empty(room, np.int32),
        np.empty(room),
        np.empty(room, np.int32),
        np.empty(room),
        np.empty((room, longest, 2), np.int32),
    )
    lists = []
    for first, end in zip(nodes.tolist(), nodes[1:].tolist(), strict=False):
        found = _search(index, sources, chart, (first, end - 1), float(threshold), work, out)
        best = np.argsort(-out[3][:found], kind="stable")[:MAX_MATCHES]
        rows = zip(*(column[best].tolist() for column in out[:3]), out[4][best], strict=True)
        lists.append([Near(pattern, errors, *path[:count][::-1].T.tolist()) for pattern, errors, count, path in rows])
    return lists
