"""Finding the entries of the translation memory that match a stretch of input with a few errors.

An entry is a pattern of the grammar. Its source is a row of *symbols*: words, and *labels* such as DATE, each of which
stands for any phrase of a category. The input comes as a *chart* (see `chart.py`), a graph whose edges are *items*: the
input's words, and the phrases that patterns have matched, each with its label as its symbol. An entry is aligned with
paths through the chart by weighted edit distance. Words may be inserted, deleted and substituted, but labels must
match. The *errors* of an alignment are the summed costs of its edits.

The chart was filled from right to left, so `chart.bounds` falls as the node rises. The items that start at node v are
`range(bounds[v + 1], bounds[v])`.

Aligning every entry would be too slow. So the symbols of the input, and its pairs of neighbouring symbols, first vote
for the entries that have them, and only a few candidates are aligned.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import find_pair
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...vocabulary import BOS
from ..heap import Heap, pop, push
from .chart import Chart

# The unit in which `MemoryIndex.substitutions` holds its costs.
COST_UNIT = 2.0**-10
# How many entries are aligned with one input.
_CANDIDATES = 24
# The most near matches that are returned for one input.
_MAX_MATCHES = 6
# The cost of a cell that no alignment has reached.
_UNREACHED = 1e9
# Only a word that costs less than this to insert, a filler, may be inserted before or after an entry.
_MAX_FILLER_COST = 0.5
# The weight of the items' scores in the cost. It is so small that it only breaks ties between equal errors.
_TIE_WEIGHT = 1e-4
# The errors that a match may have grow with the words that it covers, which are not known until it ends. So an
# alignment is given up once it has too many even for a stretch this many times as long as the entry.
_MAX_STRETCH = 3

# The columns of a row of `MemoryIndex.keys`, and of `MemoryIndex.substitutions`, that follow its two symbols.
FIRST_POSTING = 2
_END_POSTING = 3
_SUBSTITUTION_COST = 2

# Stands for no item of the chart, or no place in an entry.
_NONE = -1
# The best alignment of an entry's first elements with the input up to some node.
_CELL = np.dtype(
    [
        ("cost", np.float64),  # Its errors, less a little for the scores of its items.
        ("errors", np.float64),  # The sum of the costs of its edits.
        ("words", np.int32),  # How many words of the input it covers.
        ("last_item", np.int32),  # The item that its last move read, or _NONE if that was a deletion.
        ("last_elements", np.int32),  # How many elements of the entry that move used: 0 for an insertion, or else 1.
    ],
    align=True,
)


class MemoryIndex(NamedTuple):
    """What near matching needs, besides the entries. The names of the fields are part of the model file.

    keys           int32[n, 4]        a hash table of (symbol, next symbol, first posting, end posting).
                                      A symbol by itself has the key (BOS, symbol).
    postings       int32              for each key, the patterns that have it
    votes          float32[n]         what each row of `keys` gives to its patterns: more, the rarer it is
    totals         float32[patterns]  the votes that a pattern's own source would give it
    costs          float32[words]     the cost of inserting or deleting a source word; infinite for a label
    substitutions  int32[n, 4]        a hash table of (word, word, cost in `COST_UNIT`, 0). Any other substitution
                                      costs as much as its dearer word.
    """

    keys: np.ndarray
    postings: np.ndarray
    votes: np.ndarray
    totals: np.ndarray
    costs: np.ndarray
    substitutions: np.ndarray


class NearMatch(NamedTuple):
    """A row of a chart's `items` that matches the entry `pattern` with some `errors`.

    `places` has, for each item, the element of the entry that it is aligned with, or -1 if it is inserted.
    """

    pattern: int
    errors: float
    items: list[int]
    places: list[int]


class _NearWork(NamedTuple):
    """The work arrays of near matching.

    tallies     [patterns]                  the votes of each for the input in hand; 0 between inputs
    voted_for   [patterns]                  a list of those that have any
    last_voter  [rows of `keys`]            the latest input for which each key has voted, so that it votes only once
    heap                                    the candidates, with the worst on top
    cells       [nodes, elements + 1]       the table of an alignment, of `_CELL`
    """

    tallies: np.ndarray
    voted_for: np.ndarray
    last_voter: np.ndarray
    heap: Heap
    cells: np.ndarray


class _NearResults(NamedTuple):
    """The near matches of one input, with a row for each.

    `paths` [matches, items, 2] has each one's items and places, from right to left, and `path_lengths` their number.
    """

    patterns: np.ndarray
    errors: np.ndarray
    merits: np.ndarray
    path_lengths: np.ndarray
    paths: np.ndarray


@inline
def _vote(index: MemoryIndex, symbol: int, next_symbol: int, voter: int, work: _NearWork, voted_count: int) -> int:
    """Add the votes of one key to its entries. Return the new length of `work.voted_for`."""
    row = find_pair(index.keys, symbol, next_symbol)
    if row < 0 or work.last_voter[row] == voter:
        return voted_count
    work.last_voter[row] = voter
    for pattern in index.postings[index.keys[row, FIRST_POSTING] : index.keys[row, _END_POSTING]]:
        if work.tallies[pattern] == 0:
            work.voted_for[voted_count] = pattern
            voted_count += 1
        work.tallies[pattern] += index.votes[row]
    return voted_count


@routine
def _choose_candidates(index: MemoryIndex, chart: Chart, first_node: int, final_node: int, work: _NearWork) -> int:
    """Put on the heap the entries that share most with the input between two nodes. Return how many there are.

    A key is a symbol or a pair of neighbouring symbols. Each key of the input votes once for the entries that have it.
    """
    voter = first_node + 1  # A number for this input. It is never 0, which `last_voter` starts as.
    voted_count = np.int64(0)
    # These are all the items of the input, and the followers of one are those that start where it ends.
    for number in range(chart.bounds[final_node], chart.bounds[first_node]):
        item = chart.items[number]
        voted_count = _vote(index, np.int32(BOS), item.symbol, voter, work, voted_count)
        for follower in range(chart.bounds[item.end + 1], chart.bounds[item.end]):
            voted_count = _vote(index, item.symbol, chart.items[follower].symbol, voter, work, voted_count)

    heap_size = np.int64(0)
    for pattern in work.voted_for[:voted_count]:
        # This is (votes missed - votes got) / 2, so higher is worse. By the votes got alone, a long entry would win
        # although the input lacks most of it. The input's other keys do not count, as an entry may match only a part.
        shortfall = np.float64(index.totals[pattern] / 2 - work.tallies[pattern])
        heap_size = push(work.heap, heap_size, shortfall, np.int64(pattern))
        if heap_size > _CANDIDATES:
            heap_size = pop(work.heap, heap_size)
        work.tallies[pattern] = 0
    return heap_size  # type: ignore[return-value]


@inline
def _relax(
    cell: np.record, before: np.record, errors: float, item_score: float, words: int, item: int, elements: int
) -> None:
    """Reach `cell` by one move from the cell `before`, if that is cheaper than its alignment so far."""
    cost = before.cost + errors - _TIE_WEIGHT * item_score
    if cost < cell.cost:
        cell.cost = cost
        cell.errors = before.errors + errors
        cell.words = before.words + words
        cell.last_item = item
        cell.last_elements = elements


@inline
def _substitution_cost(index: MemoryIndex, symbol: int, other: int) -> float:
    """Return the cost of reading `symbol` for `other`. It is infinite if they differ and either is a label."""
    if symbol == other:
        return 0.0
    cost = max(index.costs[symbol], index.costs[other])
    row = find_pair(index.substitutions, symbol, other)
    if row >= 0 and cost < np.inf:
        return min(cost, index.substitutions[row, _SUBSTITUTION_COST] * COST_UNIT)
    return cost


@inline
def _merit(cell: np.record) -> float:
    """Return what ranks whole alignments: the words covered, less twice the errors.

    A learnt edit costs at most 1, so with the errors counted once, covering one more word could never lose. Counted
    twice, a word is worth covering only if its edit costs less than a half.
    """
    return cell.words - 2 * cell.errors


@inline
def _clear_row(cells: np.ndarray, row: int, length: int) -> None:
    for column in range(length):
        cells[row, column].cost = _UNREACHED


@routine
def _align_entry(
    index: MemoryIndex, entry: np.ndarray, chart: Chart, start: int, final: int, threshold: float, cells: np.ndarray
) -> int:
    """Align an entry with the input from node `start` on. Return the best row of `cells` for it to end in, or -1.

    `cells[row, j]` gets the best alignment of the entry's first j elements with the input up to node `start + row`.
    It may end where it has at most `threshold` errors for each word. Rows are cleared only as they come into reach.
    """
    max_errors = threshold * min(final - start, _MAX_STRETCH * entry.size)
    columns = entry.size + 1
    last_cleared = np.int64(0)
    _clear_row(cells, last_cleared, columns)
    cells[0, 0].cost = 0
    cells[0, 0].errors = 0
    cells[0, 0].words = 0
    best_row = -1
    best_merit = -_UNREACHED
    for row in range(final - start + 1):
        if row > last_cleared:
            break
        for j in range(columns):
            cell = cells[row, j]
            if cell.cost >= _UNREACHED or cell.errors > max_errors:
                continue
            has_next_element = j < entry.size
            if has_next_element:  # Delete it.
                _relax(cells[row, j + 1], cell, index.costs[entry[j]], 0.0, 0, _NONE, 1)
            elif cell.words and cell.errors <= threshold * cell.words and _merit(cell) > best_merit:
                best_row = row
                best_merit = _merit(cell)
            for number in range(chart.bounds[start + row + 1], chart.bounds[start + row]):
                item = chart.items[number]
                while last_cleared < item.end - start:
                    last_cleared += 1
                    _clear_row(cells, last_cleared, columns)
                cells_after = cells[item.end - start]
                # The first is the score of the patterns that the item used, and the second that of its lattice edges.
                item_score = item.score + item.input_score
                insertion_cost = index.costs[item.symbol]
                if 0 < j < entry.size or insertion_cost < _MAX_FILLER_COST:  # Insert the item.
                    _relax(cells_after[j], cell, insertion_cost, item_score, item.source_length, number, 0)
                if has_next_element:  # Match it with the next element, or substitute it.
                    cost = _substitution_cost(index, item.symbol, entry[j])
                    _relax(cells_after[j + 1], cell, cost, item_score, item.source_length, number, 1)
    return best_row


@inline
def _trace_back(chart: Chart, start: int, row: int, column: int, cells: np.ndarray, path: np.ndarray) -> int:
    """Fill `path` with the (item, place in the entry) of the alignment in a cell, last first. Return its length."""
    length = 0
    while row or column:
        cell = cells[row, column]
        column -= cell.last_elements
        if cell.last_item != _NONE:
            path[length, 0] = cell.last_item
            path[length, 1] = column if cell.last_elements else _NONE
            length += 1
            row = chart.items[cell.last_item].start - start
    return length


@kernel
def _match_input(
    index: MemoryIndex,
    entries: Ragged,
    chart: Chart,
    first_node: int,
    final_node: int,
    threshold: float,
    work: _NearWork,
    results: _NearResults,
) -> int:
    """Fill `results` with the stretch of one input that each candidate fits best. Return the number of results.

    A candidate that fits exactly is left out, since the chart already has it.
    """
    count = 0
    candidate_count = _choose_candidates(index, chart, first_node, final_node, work)
    for pattern in work.heap.items[:candidate_count]:
        entry = entries.values[entries.offsets[pattern] : entries.offsets[pattern + 1]]
        results.merits[count] = -_UNREACHED
        results.errors[count] = 0
        for start in range(first_node, final_node):
            end_row = _align_entry(index, entry, chart, start, final_node, threshold, work.cells)
            if end_row < 0:
                continue
            cell = work.cells[end_row, entry.size]
            if _merit(cell) > results.merits[count]:
                results.patterns[count] = pattern
                results.errors[count] = cell.errors
                results.merits[count] = _merit(cell)
                path = results.paths[count]
                results.path_lengths[count] = _trace_back(chart, start, end_row, entry.size, work.cells, path)
        if results.errors[count] > 0:
            count += 1
    return count


def _best_results(results: _NearResults, count: int) -> list[NearMatch]:
    """Return the best `_MAX_MATCHES` of the first `count` results, by their merit."""
    matches = []
    for row in np.argsort(-results.merits[:count], kind="stable")[:_MAX_MATCHES].tolist():
        left_to_right = results.paths[row, : results.path_lengths[row]][::-1]
        items, places = left_to_right.T.tolist()
        matches.append(NearMatch(int(results.patterns[row]), float(results.errors[row]), items, places))
    return matches


def near_matches(
    index: MemoryIndex, entries: Ragged, chart: Chart, nodes: np.ndarray, threshold: float
) -> list[list[NearMatch]]:
    """Return, for each input of a chart, the best entries that match with at most `threshold` errors a word covered.

    `entries` are the sources of the grammar's patterns. Input r has the nodes from `nodes[r]` up to but not including
    `nodes[r + 1]`, so its final node is `nodes[r + 1] - 1`. Exact matches are left out.
    """
    most_nodes = int(np.diff(nodes).max(initial=0))
    longest_entry = int(entries.lengths.max(initial=0))
    capacity = _CANDIDATES + 1  # The heap holds one too many for a moment.
    work = _NearWork(
        tallies=np.zeros(entries.rows, np.float32),
        voted_for=np.empty(entries.rows, np.int32),
        last_voter=np.zeros(len(index.keys), np.int32),
        heap=Heap(np.empty(capacity), np.empty(capacity, np.int32)),
        cells=np.empty((most_nodes, longest_entry + 1), _CELL),
    )
    results = _NearResults(
        patterns=np.empty(capacity, np.int32),
        errors=np.empty(capacity),
        merits=np.empty(capacity),
        path_lengths=np.empty(capacity, np.int32),
        paths=np.empty((capacity, most_nodes, 2), np.int32),
    )
    matches_by_input = []
    for first_node, end_node in pairwise(nodes.tolist()):
        count = _match_input(index, entries, chart, first_node, end_node - 1, float(threshold), work, results)
        matches_by_input.append(_best_results(results, count))
    return matches_by_input
