"""The trellis of the Viterbi search (`search.py`): the best path to each position and state, and the beam over them.

A position is the number of source words read. The paths that end at one position form a linked list, and a hash table
finds a path by its position and state. A cost is a negative log probability, as an integer in the automaton's `UNIT`,
so lower is better. Kernels cannot allocate, so all of this lies in arrays that `allocate` makes beforehand.

A *symbol* is a source phrase with its translation, and an *entry* is its row in the phrase table. In a model with
categories, such as dates, a *label edge* spans the words of a match and reads them as the one token of the category.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, routine

# A cost above that of any path, to which a beam can still be added without overflow.
INFINITE_COST = 1 << 60
# What a function that returns a count gives when an array is too small.
OUT_OF_ROOM = -1
# The `entry` of a step that reads a word as the unknown symbol.
UNKNOWN_ENTRY = -1
# The number of bins in the histogram of costs by which a position's paths are cut down to the width.
_BINS = 64

# The best path to one position and state, given by its last step.
_PATH = np.dtype(
    [
        ("cost", np.int64),
        ("state", np.int64),  # of the automaton
        ("previous", np.int64),  # the path that is one step shorter
        ("entry", np.int64),  # the last step's symbol, as an entry of the phrase table, or UNKNOWN_ENTRY
        ("position", np.int64),
        ("next", np.int64),  # the next path in the list of its position, or -1
        ("label_match", np.int64),  # how the last step read label edges, or -1 if it read only words
    ]
)
# A source phrase of the table that matches the input from the current position on.
_PHRASE = np.dtype(
    [
        ("phrase", np.int64),  # its number in the table
        ("end", np.int64),  # the position after it
        ("label_cost", np.int64),  # the cost of the label edges that it reads
        ("label_match", np.int64),  # its last link in `label_matches`, or -1 if it reads only words
    ]
)
# A run of words and label edges that spells a source phrase or the beginning of one: see `label_edges.py`.
_LABEL_MATCH = np.dtype(
    [
        ("phrase", np.int64),
        ("end", np.int64),
        ("label_cost", np.int64),
        ("label_edge", np.int64),  # the last edge that it reads, or -1 if that is a word
        ("shorter", np.int64),  # the match without that edge, or -1 as long as it has read no label edge
    ]
)

# The columns of `BestPaths.steps`.
STEP_END = 0  # the position after the step
STEP_ENTRY = 1
STEP_COST = 2


class ViterbiWork(NamedTuple):
    """The working memory of the search, which is used again for each sentence of a batch."""

    paths: np.ndarray  # _PATH
    slots: np.ndarray  # the hash table of the paths
    first_path: np.ndarray  # by position: the head of its list of paths, or -1
    best_cost: np.ndarray  # by position
    cost_ceiling: np.ndarray  # by position: a cost above which the width is sure to prune a path
    phrases: np.ndarray  # _PHRASE
    label_matches: np.ndarray  # _LABEL_MATCH
    last_visit: np.ndarray  # by entry of the table: when it was last seen, as `search._extend` counts
    histogram: np.ndarray


class BestPaths(NamedTuple):
    """The best path of each sentence of a batch. Sentence r has the steps from `offsets[r]` up to `offsets[r + 1]`."""

    steps: np.ndarray  # int64[steps, 3], with the columns above
    offsets: np.ndarray
    costs: np.ndarray  # by sentence: the cost of its steps and of ending there


@inline
def add_path(
    work: ViterbiWork,
    sentence_start: int,
    path_count: int,
    previous: int,
    entry: int,
    position: int,
    state: int,
    cost: int,
    label_match: int,
) -> int:
    """Record a path to a position and state, unless one as cheap is there already. Return the number of paths.

    The paths before `sentence_start` belong to earlier sentences. A slot that points at one of them counts as free, so
    the hash table need not be cleared for each sentence.
    """
    paths = work.paths
    slots = work.slots
    # The factor only mixes the two numbers into one key. Keys may clash, since the loop compares both numbers.
    slot = bucket(np.int64(state) * 8191 + position, slots.size)
    while sentence_start <= slots[slot] < path_count:
        path = paths[slots[slot]]
        if path.state == state and path.position == position:
            break
        slot = slot + 1 if slot + 1 < slots.size else 0

    if sentence_start <= slots[slot] < path_count:
        path = paths[slots[slot]]
        if path.cost <= cost:
            return path_count
    else:
        path = paths[path_count]
        path.state = state
        path.position = position
        path.next = work.first_path[position]
        work.first_path[position] = path_count
        slots[slot] = path_count
        path_count += 1
    path.cost = cost
    path.previous = previous
    path.entry = entry
    path.label_match = label_match
    work.best_cost[position] = min(work.best_cost[position], cost)
    return path_count


@inline
def move_best_to_front(work: ViterbiWork, position: int) -> None:
    """Move a position's best path to the head of its list. Extended first, it sets a tight beam for the others."""
    paths = work.paths
    before = -1
    index = work.first_path[position]
    while index >= 0 and paths[index].cost > work.best_cost[position]:
        before = index
        index = paths[index].next
    if index >= 0 and before >= 0:
        paths[before].next = paths[index].next
        paths[index].next = work.first_path[position]
        work.first_path[position] = index


@routine
def pruning_threshold(work: ViterbiWork, position: int, beam: int, width: int) -> int:
    """Return the highest cost that survives at a position: within `beam` of the best, and among the `width` cheapest.

    The width is applied by a histogram of the costs, which spares a sort but may keep a few more paths.
    """
    paths = work.paths
    best_cost = work.best_cost[position]
    within_beam = 0
    spread = 0
    index = work.first_path[position]
    while index >= 0:
        if paths[index].cost <= best_cost + beam:
            within_beam += 1
            spread = max(spread, paths[index].cost - best_cost)
        index = paths[index].next
    if within_beam <= width:
        return best_cost + beam

    work.histogram[:] = 0
    bin_size = spread // _BINS + 1  # The 1 keeps the dearest path inside the last bin, and the size above 0.
    index = work.first_path[position]
    while index >= 0:
        if paths[index].cost <= best_cost + spread:
            work.histogram[(paths[index].cost - best_cost) // bin_size] += 1
        index = paths[index].next
    paths_kept = 0
    bins_kept = 0
    while paths_kept < width:
        paths_kept += work.histogram[bins_kept]
        bins_kept += 1
    return best_cost + min(bins_kept * bin_size, beam)


@inline
def trace_back(work: ViterbiWork, last: int, labels_taken: np.ndarray, out: BestPaths, row: int) -> None:
    """Write the steps of path `last` to `out` as those of sentence `row`, and mark the label edges that it reads."""
    paths = work.paths
    # A path knows only the one before it. So the steps are counted first, and then written from last to first.
    length = 0
    path = paths[last]
    while path.position > 0:
        length += 1
        path = paths[path.previous]
    out.offsets[row + 1] = out.offsets[row] + length

    path = paths[last]
    for step in range(out.offsets[row + 1] - 1, out.offsets[row] - 1, -1):
        match = path.label_match
        while match >= 0 and work.label_matches[match].shorter >= 0:
            if work.label_matches[match].label_edge >= 0:
                labels_taken[work.label_matches[match].label_edge] = True
            match = work.label_matches[match].shorter
        previous = paths[path.previous]
        out.steps[step, STEP_END] = path.position
        out.steps[step, STEP_ENTRY] = path.entry
        out.steps[step, STEP_COST] = path.cost - previous.cost
        path = previous


def allocate(room: int, positions: int, entries: int) -> ViterbiWork:
    """Make the arrays for `room` paths, over sentences with up to so many positions and a table of so many entries."""
    return ViterbiWork(
        paths=np.empty(room, _PATH),
        slots=np.full(2 * room, -1, np.int32),  # The hash table is at most half full.
        first_path=np.empty(positions, np.int64),
        best_cost=np.empty(positions, np.int64),
        cost_ceiling=np.empty(positions, np.int64),
        phrases=np.empty(room // 16, _PHRASE),
        label_matches=np.empty(room // 2, _LABEL_MATCH),
        last_visit=np.zeros(entries, np.int64),
        histogram=np.empty(_BINS, np.int64),
    )
