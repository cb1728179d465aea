"""The second half of the search: beam search over source coverage, with one stack for each amount read.

A stack pops its candidates by score plus future estimate, scores each in context, and recombines those that no
feature can tell apart. Of two paths of equal score, the one found first wins.
"""

from typing import Any

import numpy as np

from ...arrays.hashing import bucket, mix
from ...arrays.jit import inline, routine
from ...automaton import UNIT
from ...phrase_table import NO_TURNS, ORIENTATION_UNIT
from ...streams import UNFOLDED, Streams
from ...streams import WORDS as READS_WORDS
from ...transducer import BACK, FORWARD
from ...vocabulary import BOS, EOS
from ..heap import pop, push, replace_top
from .features import CONTEXT_ORDER, DISTORTION, ENTER, LEAVE, MONOTONE, RETURN, SKIP, STREAMS, SWAP
from .transitions import read_all, read_token
from .word_order import bound_settled, order_score
from .workspace import IMPOSSIBLE, POPS_AT_ONCE, Batch, Limits, Work

_ROUNDING = 1e-6


@inline
def orientation_score(turns: np.ndarray, row: int, column: int) -> float:
    """The log probability of an orientation: columns 0-3 on entering a phrase, 4-7 on leaving it."""
    return -ORIENTATION_UNIT * turns[row, column]


@inline
def jump_before(orientation: int, tokens: np.ndarray, option: np.record) -> tuple[int, int]:
    """The jump token that an orientation puts before an option's symbols (or 0), and where those then start."""
    leads_forward = option.symbols < option.end and tokens[option.symbols] == FORWARD
    if orientation == SWAP or orientation == RETURN:
        return BACK, option.symbols + leads_forward
    return FORWARD if orientation == SKIP and not leads_forward else 0, np.int64(option.symbols)  # type: ignore[return-value]


@inline
def _all_read(hypothesis: np.record, start: int, end: int) -> bool:
    low = max(start - hypothesis.uncovered, 0)
    high = end - hypothesis.uncovered
    return high <= low or (~hypothesis.coverage >> low) & ((1 << (high - low)) - 1) == 0


@inline
def _orientation(hypothesis: np.record, start: int, end: int) -> int:
    if start >= hypothesis.end:
        return MONOTONE if _all_read(hypothesis, hypothesis.end, start) else SKIP
    return SWAP if _all_read(hypothesis, end, hypothesis.end) else RETURN


@inline
def _future(work: Work, start: int, end: int, final: int) -> float:
    return work.suffix[start] if end == final else work.future[start, end - start]


@inline
def _enqueue(
    work: Work, free: int, stack: int, origin: int, option: int, orientation: int, score: float, future: float
) -> int:
    """Make the candidate at the head of the free list wait for a stack. Returns the free list."""
    candidate, taken = work.candidates[free], free
    if free == work.used[0].candidates:
        work.used[0].candidates = free = free + 1
    else:
        free = candidate.next
    candidate.base, candidate.future_score, candidate.origin = score, future, origin
    candidate.option, candidate.orientation, candidate.next = option, orientation, work.waiting[stack]
    work.waiting[stack] = taken
    return free


@inline
def _propose(
    turns: np.ndarray,
    weights: np.ndarray,
    batch: Batch,
    base: int,
    final: int,
    limits: Limits,
    work: Work,
    at: int,
    read: int,
    free: int,
) -> int:
    """List a candidate for each span that hypothesis `at` may read next. Returns the free list, or -1 if full."""
    h = work.hypotheses[at]
    horizon = min(h.uncovered + limits.distortion, batch.walls[base + h.uncovered])
    left: Any = np.int64(h.uncovered)
    right = left
    last_start = h.uncovered if limits.neighbours_only and h.coverage else max(horizon - 1, h.uncovered)
    for start in range(h.uncovered, last_start + 1):
        unread = h.coverage >> (start - h.uncovered)
        if unread & 1:
            continue
        if start >= right:
            left, right = start, start + 1 if unread else final
            while unread and not (unread >> (right - start)) & 1:
                right += 1
        future_score = h.future_score - _future(work, left, right, final) + work.future[left, start - left]
        base_score = h.score - weights[DISTORTION] * abs(start - h.end)
        for k in range(work.spans_at[start], work.spans_at[start + 1]):
            span = work.spans[k]
            if span.end > right or (start > h.uncovered and span.end > horizon):
                continue
            if limits.neighbours_only and h.coverage and span.end < right:
                continue
            orientation = _orientation(h, start, span.end)
            after = future_score + _future(work, span.end, right, final)
            score = base_score + weights[LEAVE + orientation] * orientation_score(turns, h.turns, 4 + orientation)
            own = _option_estimate(turns, weights, work.options[span.first], orientation)
            early = _early_distortion(weights, h, span)
            stack = read + span.end - start
            # The order of the words scores no more than the future counted on, so this is a bound.
            best_case = score + after + own + early - weights[CONTEXT_ORDER] * span.order_bound + _ROUNDING
            if weights[CONTEXT_ORDER] >= 0 and best_case < work.estimate[stack] - limits.pop_threshold:
                continue
            after -= max(weights[CONTEXT_ORDER], 0) * bound_settled(batch, base, work, h, span)
            score += weights[CONTEXT_ORDER] * order_score(batch, base, h, span)
            estimate = score + after + own + early
            if estimate < work.estimate[stack] - limits.pop_threshold or after < IMPOSSIBLE / 2:
                continue
            if free == work.candidates.size:
                return -1
            work.estimate[stack] = max(work.estimate[stack], estimate)
            free = _enqueue(work, free, stack, at, span.first, orientation, score, after)
    return free


@inline
def _option_estimate(turns: np.ndarray, weights: np.ndarray, option: np.record, orientation: int) -> float:
    return option.estimate + weights[ENTER + orientation] * orientation_score(turns, option.turns, orientation)


@inline
def _early_distortion(weights: np.ndarray, origin: np.record, span: np.record) -> float:
    """The distortion that going back to the first uncovered word will cost, paid in advance (Moore and Quirk 2007)."""
    return -weights[DISTORTION] * (span.end - origin.uncovered) if span.start > origin.uncovered else 0.0


@inline
def _candidate_estimate(turns: np.ndarray, weights: np.ndarray, work: Work, c: np.record) -> float:
    option = work.options[c.option]
    early = _early_distortion(weights, work.hypotheses[c.origin], work.spans[option.span])
    return c.base + c.future_score + early + _option_estimate(turns, weights, option, c.orientation)


@inline
def _fits_prefix(prefix: np.ndarray, written: int, tokens: np.ndarray, option: np.record) -> bool:
    for k in range(min(option.symbols - option.words, prefix.size - written)):
        if tokens[option.words + k] != prefix[written + k]:
            return False
    return True


@inline
def _read_streams(streams: Streams, work: Work, count: int, first: int, end: int) -> None:
    """Read the options of the popped candidates in streams `first` to `end`."""
    listed = np.int64(0)
    for popped in range(count):
        c = work.popped[popped]
        option = work.options[c.option]
        jump, after_jump = jump_before(c.orientation, work.tokens, option)
        for k in range(first, end):
            token = 0
            at = np.int64(option.symbols)
            last = option.end
            if streams.reads[k] == READS_WORDS:
                at, last = option.words, option.symbols
            elif streams.reads[k] == UNFOLDED:
                token, at = jump, after_jump
            reading = work.readings[k * POPS_AT_ONCE + popped]
            reading.token, reading.at = token if token else work.tokens[at], at + (token == 0)
            reading.cost, reading.stream, reading.state, reading.end = 0, k, work.states[c.origin, k], last
            work.unfinished[listed], listed = k * POPS_AT_ONCE + popped, listed + 1
    read_all(streams, work, listed)


@inline
def _screen(weight: float, margin: float, work: Work, count: int, best: float) -> tuple[int, float]:
    """Keep the popped candidates that are within `margin` of the best, with the first stream read in context.

    Most fall far behind on that stream, and the others are then not read. Returns how many stay, and the best.
    """
    for popped in range(count):
        c = work.popped[popped]
        c.estimate += weight * -UNIT * work.readings[popped].cost - work.options[c.option].first_alone
        best = max(best, c.estimate)
    kept = np.int64(0)
    for popped in range(count):
        work.popped[kept], work.readings[kept] = work.popped[popped], work.readings[popped]
        kept += work.popped[popped].estimate >= best - margin
    return kept, best  # type: ignore[return-value]


@inline
def _advance(turns: np.ndarray, work: Work, c: np.record, new: int, prefix_size: int, reordering: bool) -> None:
    """Fill in hypothesis `new`: its coverage, and a hash of all that later scores depend on."""
    origin, h, option = work.hypotheses[c.origin], work.hypotheses[new], work.options[c.option]
    span = work.spans[option.span]
    h.uncovered, h.coverage = origin.uncovered, origin.coverage
    if span.start == h.uncovered:
        h.uncovered = span.end
        h.coverage = h.coverage >> min(span.end - span.start, 63)
        while h.coverage & 1:
            h.uncovered, h.coverage = h.uncovered + 1, h.coverage >> 1
    else:
        h.coverage |= ((1 << (span.end - span.start)) - 1) << (span.start - h.uncovered)
    h.end, h.turns, h.future_score, h.arcs = span.end, option.turns, c.future_score, -1
    h.written = min(origin.written + option.symbols - option.words, prefix_size)
    leaving = 0
    for column in range(4, 8 if reordering else 5):
        leaving = leaving << 8 | turns[h.turns, column]
    h.key = mix(mix(mix(mix(0, h.coverage), h.end), leaving), np.int64(h.written) << 32 | h.uncovered)
    for k in range(work.states.shape[1]):
        h.key = mix(h.key, work.states[new, k])


@inline
def _link(work: Work, arc: int, origin: int, destination: int, option: int, orientation: int, score: float) -> None:
    a, h = work.arcs[arc], work.hypotheses[destination]
    a.origin, a.destination, a.option, a.orientation = origin, destination, option, orientation
    a.score, a.sibling = score - work.hypotheses[origin].score, h.arcs
    if h.arcs < 0 or score > h.score:
        h.score, h.arc = score, arc
    h.arcs = arc


@inline
def _pop_candidates(
    turns: np.ndarray, weights: np.ndarray, prefix: np.ndarray, work: Work, size: int, floor: float, most: int
) -> tuple[int, int]:
    """Copy the best `most` candidates above `floor` to `work.popped`. Returns how many, and the heap's size."""
    heap, count = work.heap, 0
    while size and count < most and heap.keys[0] >= floor:
        c = work.candidates[heap.items[0]]
        option = work.options[c.option]
        if _fits_prefix(prefix, work.hypotheses[c.origin].written, work.tokens, option):
            c.estimate = heap.keys[0]
            work.popped[count], count = c, count + 1
        if c.option + 1 < work.spans[option.span].last:
            c.option += 1
            replace_top(heap, size, _candidate_estimate(turns, weights, work, c), heap.items[0])
        else:
            size = pop(heap, size)
    return count, size


@inline
def _add_arc(turns: np.ndarray, weights: np.ndarray, prefix_size: int, limits: Limits, work: Work, popped: int) -> None:
    """Extend a popped candidate, whose streams are read, to a new hypothesis or to one that it recombines with."""
    c, used, slots, streams = work.popped[popped], work.used[0], work.slots, work.states.shape[1]
    option, new, arc, logs = work.options[c.option], used.hypotheses, used.arcs, 0.0
    for k in range(streams):
        reading = work.readings[k * POPS_AT_ONCE + popped]
        work.states[new, k], work.logs[arc, k] = reading.state, reading.cost * -UNIT
        logs += weights[STREAMS + k] * work.logs[arc, k]
    entering = weights[ENTER + c.orientation] * orientation_score(turns, option.turns, c.orientation)
    _advance(turns, work, c, new, prefix_size, limits.distortion > 0)
    slot = bucket(work.hypotheses[new].key, slots.size)
    while slots[slot] >= 0 and work.hypotheses[slots[slot]].key != work.hypotheses[new].key:
        slot = slot + 1 if slot + 1 < slots.size else 0
    if slots[slot] < 0:
        slots[slot], used.hypotheses = new, new + 1
    _link(work, arc, c.origin, slots[slot], c.option, c.orientation, c.base + option.score + entering + logs)
    used.arcs += 1


@inline
def _fill_stack(
    turns: np.ndarray,
    streams: Streams,
    weights: np.ndarray,
    prefix: np.ndarray,
    limits: Limits,
    screen: float,
    work: Work,
    size: int,
) -> bool:
    """Turn the best of the `size` candidates on the heap into hypotheses. False when `work` is too small."""
    used, room, floor = work.used[0], limits.width, work.heap.keys[0] - limits.pop_threshold
    first = used.hypotheses
    count = np.int64(POPS_AT_ONCE)
    best = IMPOSSIBLE
    work.slots[:] = -1
    while count == POPS_AT_ONCE:
        count, size = _pop_candidates(turns, weights, prefix, work, size, floor, min(room, POPS_AT_ONCE))
        if used.arcs + count + 2 >= work.arcs.size or 2 * (used.hypotheses + count - first) >= work.slots.size:
            return False
        read: Any = np.int64(0)
        kept, room = count, room - count
        while read < streams.reads.size:
            until = read + 1 if read == 0 and screen < np.inf else streams.reads.size
            _read_streams(streams, work, kept, read, until)
            if until < streams.reads.size:
                kept, best = _screen(weights[STREAMS], screen, work, count, best)
            read = until
        for popped in range(kept):
            _add_arc(turns, weights, prefix.size, limits, work, popped)
    return True


@inline
def _merit(weights: np.ndarray, h: np.record) -> float:
    return h.score + h.future_score - weights[DISTORTION] * max(h.end - h.uncovered, 0)


@inline
def _finish(
    turns: np.ndarray, streams: Streams, weights: np.ndarray, work: Work, first: int, final: int, prefix_size: int
) -> bool:
    """Join the complete hypotheses, from `first` on, to a goal that is the last hypothesis."""
    used = work.used[0]
    goal = used.hypotheses
    if used.arcs + goal - first + 1 >= work.arcs.size:
        return False
    work.hypotheses[goal].arcs, used.hypotheses = -1, goal + 1
    for at in range(first, goal):
        h = work.hypotheses[at]
        if h.written == prefix_size:
            score = h.score + weights[LEAVE + MONOTONE] * orientation_score(turns, h.turns, 4 + MONOTONE)
            for k in range(streams.reads.size):
                work.logs[used.arcs, k] = read_token(streams, k, np.int64(work.states[at, k]), np.int64(EOS))[0]
                score += weights[STREAMS + k] * work.logs[used.arcs, k]
            _link(work, used.arcs, at, goal, -1, MONOTONE, score)
            used.arcs += 1
    return True


@routine
def search(
    turns: np.ndarray, streams: Streams, weights: np.ndarray, batch: Batch, row: int, limits: Limits, work: Work
) -> bool:
    """Build the search graph of input `row` from its options. False when `work` is too small."""
    base, used, heap = batch.nodes[row], work.used[0], work.heap
    final = batch.nodes[row + 1] - base - 1
    prefix = batch.prefixes.values[batch.prefixes.offsets[row] : batch.prefixes.offsets[row + 1]]
    work.waiting[: final + 1], work.estimate[: final + 1] = -1, IMPOSSIBLE
    h = work.hypotheses[0]
    h.score = h.coverage = h.uncovered = h.end = h.written = 0
    h.future_score, h.turns, h.arcs = work.suffix[0], NO_TURNS, -1
    for k in range(streams.reads.size):
        work.states[0, k] = streams.root[streams.bounds[k, 0] + BOS, 1]
    used.candidates, used.hypotheses, used.arcs = 0, 1, 0
    first = free = np.int64(0)
    for read in range(final):
        size = np.int64(0)
        for live in range(first, used.hypotheses):
            size = push(heap, size, _merit(weights, work.hypotheses[live]), live)
        floor = heap.keys[0] - limits.beam
        while size and heap.keys[0] >= floor:
            free = _propose(turns, weights, batch, base, final, limits, work, heap.items[0], read, free)
            if free < 0:
                return False
            size = pop(heap, size)
        first = used.hypotheses
        size = np.int64(0)
        at = np.int64(work.waiting[read + 1])
        while at >= 0:
            c = work.candidates[at]
            estimate = _candidate_estimate(turns, weights, work, c)
            if estimate >= work.estimate[read + 1] - limits.pop_threshold:
                size = push(heap, size, estimate, at)
            at, c.next, free = c.next, free, at
        # All of the last stack is kept for the lists of the n best.
        screen = limits.screen if read + 1 < final else np.inf
        if not _fill_stack(turns, streams, weights, prefix, limits, screen, work, size):
            return False
    return _finish(turns, streams, weights, work, first, final, prefix.size)
