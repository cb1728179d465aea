"""The trellis of the Viterbi search: the best path to each (position, state), and the beam that prunes them."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, routine

FAR = 1 << 60
_BINS = 64
# Columns of `Work.paths`.
COST, STATE, _BACK, _ENTRY, _END, NEXT, _MATCH = range(7)
# Columns of `Work.matches`: a row of words and label edges that spells a phrase or the start of one.
PHRASE, UNTIL, EXTRA, LABEL, BEFORE = range(5)


class Work(NamedTuple):
    """paths int64[n, 7]; slots int32[2n] finds a path by (end, state); the rest are by position or entry.

    `phrases` lists (phrase, end, cost of label edges, row of `matches` or -1) for the position at hand.
    """

    paths: np.ndarray
    slots: np.ndarray
    newest: np.ndarray
    best: np.ndarray
    ceiling: np.ndarray
    phrases: np.ndarray
    matches: np.ndarray
    found_by: np.ndarray
    bins: np.ndarray


class Paths(NamedTuple):
    """Sentence r takes steps `offsets[r]` to `offsets[r + 1]`. A step is (end, entry or -1 if unknown, cost)."""

    steps: np.ndarray
    offsets: np.ndarray
    costs: np.ndarray


@inline
def reach(work: Work, base: int, used: int, back: int, entry: int, end: int, state: int, cost: int, match: int) -> int:
    """Add a path, or improve the one at (end, state). Paths before `base` are stale. Returns the paths used."""
    paths, slots = work.paths, work.slots
    slot = bucket(np.int64(state) * 8191 + end, slots.size)
    while base <= slots[slot] < used and (paths[slots[slot], STATE] != state or paths[slots[slot], _END] != end):
        slot = slot + 1 if slot + 1 < slots.size else 0
    at = slots[slot]
    if not base <= at < used:
        at = slots[slot] = used
        used += 1
        paths[at, STATE], paths[at, _END], paths[at, NEXT] = state, end, work.newest[end]
        work.newest[end] = at
    elif paths[at, COST] <= cost:
        return used
    paths[at, COST], paths[at, _BACK], paths[at, _ENTRY], paths[at, _MATCH] = cost, back, entry, match
    work.best[end] = min(work.best[end], cost)
    return used


@inline
def best_first(work: Work, position: int) -> None:
    """Move a position's best path to the head of its list, so that it sets the beam for the others."""
    paths, before, at = work.paths, -1, work.newest[position]
    while at >= 0 and paths[at, COST] > work.best[position]:
        before, at = at, paths[at, NEXT]
    if at >= 0 and before >= 0:
        paths[before, NEXT], paths[at, NEXT], work.newest[position] = paths[at, NEXT], work.newest[position], at


@routine
def beam_edge(work: Work, position: int, beam: int, width: int) -> int:
    """The highest cost that survives at a position: within `beam`, and by histogram about `width` paths."""
    paths, best = work.paths, work.best[position]
    alive, worst, at = 0, 0, work.newest[position]
    while at >= 0:
        if paths[at, COST] <= best + beam:
            alive = alive + 1
            worst = max(worst, paths[at, COST] - best)
        at = paths[at, NEXT]
    if alive <= width:
        return best + beam
    work.bins[:] = 0
    size, at = worst // _BINS + 1, work.newest[position]
    while at >= 0:
        if paths[at, COST] <= best + worst:
            work.bins[(paths[at, COST] - best) // size] += 1
        at = paths[at, NEXT]
    kept = taken = 0
    while kept < width:
        kept, taken = kept + work.bins[taken], taken + 1
    return best + min(taken * size, beam)


@inline
def trace(work: Work, at: int, taken: np.ndarray, out: Paths, row: int) -> None:
    paths, length, node = work.paths, 0, at
    while paths[node, _END] > 0:
        length, node = length + 1, paths[node, _BACK]
    out.offsets[row + 1] = out.offsets[row] + length
    for k in range(out.offsets[row + 1] - 1, out.offsets[row] - 1, -1):
        back, match = paths[at, _BACK], paths[at, _MATCH]
        while match >= 0 and work.matches[match, BEFORE] >= 0:
            if work.matches[match, LABEL] >= 0:
                taken[work.matches[match, LABEL]] = True
            match = work.matches[match, BEFORE]
        out.steps[k, 0], out.steps[k, 1] = paths[at, _END], paths[at, _ENTRY]
        out.steps[k, 2], at = paths[at, COST] - paths[back, COST], back


def allocate(room: int, positions: int, entries: int) -> Work:
    return Work(
        np.empty((room, 7), np.int64),
        np.full(2 * room, -1, np.int32),
        np.empty(positions, np.int64),
        np.empty(positions, np.int64),
        np.empty(positions, np.int64),
        np.empty((room // 16, 4), np.int64),
        np.empty((room // 2, 5), np.int64),
        np.zeros(entries, np.int64),
        np.empty(_BINS, np.int64),
    )
