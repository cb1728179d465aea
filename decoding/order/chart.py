"""The best orders of a sentence under a bracketing transduction grammar (Wu 1997), from a chart of its spans.

A node splits a span in two, and keeps the halves straight or inverts them. Its left child is never of its own kind, so
each order has one tree. Places are the gaps between words. Of equal scores, the leftmost split wins, and then straight.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine, vectorised
from ...arrays.ragged import Ragged, offsets_of

UNITS = 32
# No wider span is inverted, so the time is linear in a long sentence.
WIDEST = 48
STRAIGHT, INVERTED, EITHER = range(3)
_SIZE_CLASS = np.searchsorted([1, 2, 3, 4, 6, 9, 14], np.arange(WIDEST + 1))
SIZE_CLASSES = 8
_NEVER = -1e30


class Splits(NamedTuple):
    """The last layer of the network that scores a node, for a batch of sentences. All are float32.

    gaps     [words + sentences, 3 UNITS]  what a gap adds as a node's start, as its split and as its end
    sizes    [SIZE_CLASSES ** 2, UNITS]    what the lengths of the halves add
    outputs  [2, UNITS]                    the weights of the rectified sum, for straight and for inverted
    """

    gaps: np.ndarray
    sizes: np.ndarray
    outputs: np.ndarray


@inline
def size_row(start: int, split: int, end: int) -> int:
    return _SIZE_CLASS[min(split - start, WIDEST)] * SIZE_CLASSES + _SIZE_CLASS[min(end - split, WIDEST)]


@vectorised
def node_scores(splits: Splits, start: int, split: int, end: int) -> tuple[float, float]:
    gaps, sizes, outputs = splits
    row = size_row(start, split, end)
    straight = np.float32(0)
    inverted = np.float32(0)
    for k in range(UNITS):
        unit = max(gaps[start, k] + gaps[split, UNITS + k] + gaps[end, 2 * UNITS + k] + sizes[row, k], np.float32(0))
        straight += unit * outputs[STRAIGHT, k]
        inverted += unit * outputs[INVERTED, k]
    return straight, inverted  # type: ignore[return-value]


@routine
def count_crossings(targets: np.ndarray, sums: np.ndarray) -> None:
    """Fill `sums` for `crossings`, from each word's place in the target, or -1. Equal places keep their order."""
    for a in range(targets.size):
        straight = inverted = 0
        for b in range(targets.size):
            if targets[a] >= 0 and targets[b] >= 0:
                straight += targets[a] > targets[b]
                inverted += targets[a] <= targets[b]
            sums[a + 1, b + 1, STRAIGHT] = sums[a, b + 1, STRAIGHT] + straight
            sums[a + 1, b + 1, INVERTED] = sums[a, b + 1, INVERTED] + inverted


@inline
def crossings(sums: np.ndarray, start: int, split: int, end: int, kind: int) -> int:
    """The pairs of words that a node leaves out of the target's order."""
    return sums[split, end, kind] - sums[start, end, kind] - sums[split, split, kind] + sums[start, split, kind]


class Rules(NamedTuple):
    """What an order must respect: by gap, the `walls` up to it, and whether it is `glued` inside a fixed span.

    With a `pull`, a node loses that much times the root of its crossings, given the words' `targets`.
    """

    walls: np.ndarray
    glued: np.ndarray
    targets: np.ndarray
    pull: float


class _Work(NamedTuple):
    """A choice is twice a split plus its kind.

    best     [n, WIDEST + 2, 3]   by start, length and kind; the last length is that of a wider span up to the end
    totals   [2 WIDEST + 2]       the best score through each choice of the span at hand
    choices  [count, n]           those of each order found, from the top down
    waiting  [count, 4]           orders to come: the loss, the order that one leaves, at which node, by which choice
    stack    [n + 1, 4]           spans to split: start, end, kind, and the place where their words go
    """

    best: np.ndarray
    totals: np.ndarray
    choices: np.ndarray
    waiting: np.ndarray
    stack: np.ndarray
    sums: np.ndarray


class Orders(NamedTuple):
    """For each order, the places of its words in their sentence, that sentence, and its score less the best one's."""

    places: Ragged
    owners: np.ndarray
    scores: np.ndarray


@routine
def _weigh(splits: Splits, rules: Rules, work: _Work, base: int, start: int, end: int) -> int:
    """Fill `totals` for a span of the sentence whose first gap is `base`. Returns how many there are."""
    best = work.best
    totals = work.totals
    glued = rules.glued
    last = min(end - 1, start + WIDEST)
    is_free = end - start <= WIDEST and rules.walls[base + start] == rules.walls[base + end - 1]
    is_free = is_free and not glued[base + start] and not glued[base + end]
    for split in range(start + 1, last + 1):
        straight, inverted = node_scores(splits, base + start, base + split, base + end)
        right = best[split, min(end - split, WIDEST + 1), EITHER]
        at = 2 * (split - start - 1)
        totals[at] = straight + best[start, split - start, INVERTED] + right
        totals[at + 1] = inverted + best[start, split - start, STRAIGHT] + right
        for kind in range(2 if rules.pull else 0):
            totals[at + kind] -= rules.pull * np.sqrt(crossings(work.sums, start, split, end, kind))
        if not is_free or glued[base + split]:
            totals[at + 1] = _NEVER
    return 2 * (last - start)


@inline
def _fill_chart(splits: Splits, rules: Rules, work: _Work, base: int, words: int) -> None:
    for start in range(words - 1, -1, -1):
        work.best[start, 1] = 0
        for length in range(2, min(words - start, WIDEST + 1) + 1):
            straight = inverted = _NEVER
            for at in range(
                0, _weigh(splits, rules, work, base, start, start + length if length <= WIDEST else words), 2
            ):
                straight = max(straight, work.totals[at])
                inverted = max(inverted, work.totals[at + 1])
            work.best[start, length, STRAIGHT], work.best[start, length, INVERTED] = straight, inverted
            work.best[start, length, EITHER] = max(straight, inverted)


@inline
def _choose(work: _Work, choices: int, kind: int, best: float, loss: float, order: int, node: int) -> int:
    """The best choice of this kind. The others wait their turn, each in place of a worse one."""
    waiting = work.waiting
    chosen = -1
    worst = np.argmax(work.waiting[:, 0])
    for at in range(kind & 1, choices, 1 if kind == EITHER else 2):
        total = loss + best - work.totals[at]
        if chosen < 0 and work.totals[at] >= best - 1e-4:
            chosen = at
        elif total < waiting[worst, 0]:
            waiting[worst, 0], waiting[worst, 1], waiting[worst, 2], waiting[worst, 3] = total, order, node, at
            worst = np.argmax(waiting[:, 0])
    return chosen


@inline
def _follow(
    splits: Splits, rules: Rules, work: _Work, base: int, order: int, turn: int, beam: float, out: np.ndarray
) -> None:
    """Write the order that waits at `turn`: as an earlier one up to a node, and after that the best."""
    stack, (loss, earlier, branch, choice) = work.stack, work.waiting[turn]
    work.waiting[turn, 0], depth, node = beam, 1, 0
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = 0, out.size, EITHER, 0
    while depth:
        depth -= 1
        start, end, kind, place = stack[depth]
        if end - start < 2:
            out[place : place + end - start] = start
            continue
        at = work.choices[int(earlier), node] if node < branch else int(choice)
        if node > branch:
            best = work.best[start, min(end - start, WIDEST + 1), kind]
            at = _choose(work, _weigh(splits, rules, work, base, start, end), kind, best, loss, order, node)
        work.choices[order, node], split, kind = at, start + 1 + (at >> 1), at & 1
        left, right = stack[depth + 1], stack[depth]
        left[0], left[1], left[2], left[3] = start, split, 1 - kind, place + (end - split) * kind
        right[0], right[1], right[2], right[3] = split, end, EITHER, place + (split - start) * (1 - kind)
        depth, node = depth + 2, node + 1


@kernel
def _search(splits: Splits, offsets: np.ndarray, rules: Rules, beam: float, work: _Work, out: Orders) -> int:
    found = written = 0
    for row in range(offsets.size - 1):
        words, base = offsets[row + 1] - offsets[row], offsets[row] + row
        if rules.pull:
            count_crossings(rules.targets[offsets[row] : offsets[row + 1]], work.sums)
        _fill_chart(splits, rules, work, base, words)
        work.waiting[:, 0], work.waiting[0, 0], work.waiting[0, 2] = beam, 0, -1
        for order in range(work.waiting.shape[0] if words <= 2 * WIDEST else 1):
            turn = np.argmin(work.waiting[:, 0])
            if order and work.waiting[turn, 0] >= beam:
                break
            out.owners[found], out.scores[found] = row, -work.waiting[turn, 0]
            _follow(splits, rules, work, base, order, turn, beam, out.places.values[written : written + words])
            found, written = found + 1, written + words
    return found


def best_orders(splits: Splits, offsets: np.ndarray, rules: Rules, count: int = 1, beam: float = 0.0) -> Orders:
    """Up to `count` orders of each sentence that lose less than `beam`, best first. A very long one gets one."""
    lengths = np.diff(offsets)
    room = int(lengths.max(initial=0)) + 1
    most = count * len(lengths)
    work = _Work(
        np.empty((room, WIDEST + 2, 3)),
        np.empty(2 * WIDEST + 2),
        np.empty((count, room), np.int64),
        np.zeros((count, 4)),
        np.empty((room + 1, 4), np.int64),
        np.zeros((room, room, 2) if rules.pull else (0, 0, 2), np.int32),
    )
    out = Orders(Ragged(np.empty(count * offsets[-1], np.int32), offsets), np.empty(most, np.int64), np.empty(most))
    found = _search(splits, offsets, rules, beam, work, out)
    ends = offsets_of(lengths[out.owners[:found]])
    return Orders(Ragged(out.places.values[: ends[-1]], ends), out.owners[:found], out.scores[:found] + 0.0)
