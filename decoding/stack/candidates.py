"""The candidates of the stack search: listing the spans that a hypothesis may read next, and ranking them.

A *hypothesis* is a partial translation, and a *stack* holds those that have read the same number of source words. A
*span* is a stretch of the input that can be translated as one phrase, and an *option* is one translation of it. An
*orientation* says which way a span lies from the one read before. A *future score* is an estimate for unread words.

A *candidate* is a hypothesis with an option that may extend it. Scoring it with the n-gram models is the costly part of
the search, so it first waits in the list of the stack that it would enter. There it is ranked by an estimate of the
whole translation's score, and `search.py` scores only the best. `workspace.py` defines the records.
"""

from typing import Any

import numpy as np

from ...arrays.jit import inline
from ..heap import pop, push, replace_top
from .features import CONTEXT_ORDER, DISTORTION, ENTER, LEAVE
from .future import future_between
from .orientation import entering_score, leaving_score, orientation_of
from .word_order import bound_settled, order_score
from .workspace import IMPOSSIBLE, OUT_OF_ROOM, InputBatch, Limits, StackWork

# Added to an upper bound, so that rounding cannot bring it below the value that it bounds.
_ROUNDING = 1e-6


@inline
def _option_estimate(orientation_costs: np.ndarray, weights: np.ndarray, option: np.record, orientation: int) -> float:
    """Return an option's estimate, with its score for following in this orientation."""
    return option.estimate + weights[ENTER + orientation] * entering_score(orientation_costs, option, orientation)


@inline
def _return_distortion(weights: np.ndarray, hypothesis: np.record, span: np.record) -> float:
    """Return the score of the jump back to the first unread word, if reading `span` next leaves a gap.

    That jump must come, so the estimate pays for it in advance (Moore and Quirk 2007).
    """
    if span.start > hypothesis.first_unread:
        return -weights[DISTORTION] * (span.end - hypothesis.first_unread)
    return 0.0


@inline
def _candidate_estimate(
    orientation_costs: np.ndarray, weights: np.ndarray, work: StackWork, candidate: np.record
) -> float:
    """Return the estimate of the best whole translation that goes through a candidate."""
    option = work.options[candidate.option]
    jump_back = _return_distortion(weights, work.hypotheses[candidate.origin], work.spans[option.span])
    option_estimate = _option_estimate(orientation_costs, weights, option, candidate.orientation)
    return candidate.base_score + candidate.future_score + jump_back + option_estimate


@inline
def _take_record(work: StackWork, free: int, stack: int) -> int:
    """Move the candidate record `free` to the head of a stack's waiting list, and return the next free record.

    The free records are a linked list of those that earlier stacks gave back. It ends in the first that was never used.
    """
    candidate = work.candidates[free]
    if free == work.used[0].candidates:
        next_free = free + 1
        work.used[0].candidates = next_free
    else:
        next_free = candidate.next
    candidate.next = work.waiting[stack]
    work.waiting[stack] = free
    return next_free


@inline
def _unread_stretch_end(coverage: int, start: int, final: int) -> int:
    """Return the node where the unread words from `start` on end. Bit 0 of `coverage` is the word at `start`."""
    if not coverage:
        return final
    end = start + 1
    while not (coverage >> (end - start)) & 1:
        end += 1
    return end


@inline
def propose_candidates(
    orientation_costs: np.ndarray,
    weights: np.ndarray,
    batch: InputBatch,
    base: int,
    final: int,
    limits: Limits,
    work: StackWork,
    origin: int,
    words_read: int,
    free: int,
) -> int:
    """List a candidate for each span that hypothesis `origin` may read next, unless it is too far behind its stack.

    The input's nodes run from 0 to `final`, and `base` is its first node in the batch. `free` is the first free
    candidate record. Return the one that is first afterwards, or `OUT_OF_ROOM`.
    """
    hypothesis = work.hypotheses[origin]
    first_unread = hypothesis.first_unread
    # A phrase that is read out of order must end at this node or before it.
    horizon = min(first_unread + limits.distortion, batch.walls[base + first_unread])
    # Bit b of `coverage` says whether the word at `first_unread + b` is read, so any set bit means a gap. If only
    # neighbours may swap, the next span has to fill that gap exactly.
    must_fill_gap = limits.neighbours_only and hypothesis.coverage != 0
    last_start = first_unread if must_fill_gap else max(horizon - 1, first_unread)
    # The stretch of unread words that `start` lies in. A span splits its future score in two.
    stretch_start: Any = np.int64(first_unread)
    stretch_end = stretch_start
    for start in range(first_unread, last_start + 1):
        coverage_from_start = hypothesis.coverage >> (start - first_unread)
        if coverage_from_start & 1:
            continue
        if start >= stretch_end:
            stretch_start = start
            stretch_end = _unread_stretch_end(coverage_from_start, start, final)
        # The future score of the unread words outside this stretch, and of those in it before `start`.
        future_elsewhere = hypothesis.future_score - future_between(work, stretch_start, stretch_end, final)
        future_elsewhere += work.future[stretch_start, start - stretch_start]
        score_after_jump = hypothesis.score - weights[DISTORTION] * abs(start - hypothesis.last_end)

        for k in range(work.first_span[start], work.first_span[start + 1]):
            span = work.spans[k]
            if span.end > stretch_end or (start > first_unread and span.end > horizon):
                continue
            if must_fill_gap and span.end < stretch_end:
                continue
            orientation = orientation_of(hypothesis, start, span.end)
            future_score = future_elsewhere + future_between(work, span.end, stretch_end, final)
            leaving = weights[LEAVE + orientation] * leaving_score(orientation_costs, hypothesis, orientation)
            score = score_after_jump + leaving
            best_option = _option_estimate(orientation_costs, weights, work.options[span.first_option], orientation)
            jump_back = _return_distortion(weights, hypothesis, span)
            stack = words_read + span.end - start
            threshold = work.best_estimate[stack] - limits.pop_threshold

            # The word order is slow to score, and gains no more than the future score assumed. So try a bound first.
            order_weight = weights[CONTEXT_ORDER]
            best_case = score + future_score + best_option + jump_back - order_weight * span.order_bound + _ROUNDING
            if order_weight >= 0 and best_case < threshold:
                continue
            # The future score assumed the best order for the pairs of words that this span settles. Their real score
            # takes the place of that.
            future_score -= max(order_weight, 0) * bound_settled(batch, base, work, hypothesis, span)
            score += order_weight * order_score(batch, base, hypothesis, span)
            estimate = score + future_score + best_option + jump_back
            # An impossible future score means that the words left unread cannot be covered by any spans.
            if estimate < threshold or future_score < IMPOSSIBLE / 2:
                continue

            if free == work.candidates.size:
                return OUT_OF_ROOM
            work.best_estimate[stack] = max(work.best_estimate[stack], estimate)
            candidate = work.candidates[free]
            candidate.base_score = score
            candidate.future_score = future_score
            candidate.origin = origin
            candidate.option = span.first_option
            candidate.orientation = orientation
            free = _take_record(work, free, stack)
    return free


@inline
def rank_waiting_candidates(
    orientation_costs: np.ndarray, weights: np.ndarray, limits: Limits, work: StackWork, stack: int, free: int
) -> tuple[int, int]:
    """Put the candidates that wait for a stack on the heap. Return the heap's size and the first free record.

    Their records are given back at once, since no candidate is proposed until the stack has been filled.
    """
    heap_size = np.int64(0)
    index: Any = np.int64(work.waiting[stack])
    while index >= 0:
        candidate = work.candidates[index]
        estimate = _candidate_estimate(orientation_costs, weights, work, candidate)
        if estimate >= work.best_estimate[stack] - limits.pop_threshold:
            heap_size = push(work.heap, heap_size, estimate, index)
        following = np.int64(candidate.next)
        candidate.next = free
        free = index
        index = following
    return heap_size, free  # type: ignore[return-value]


@inline
def _fits_prefix(prefix: np.ndarray, written: int, tokens: np.ndarray, option: np.record) -> bool:
    """Return whether an option's words agree with the required prefix, of which `written` words are written."""
    word_count = option.symbols_start - option.words_start
    for k in range(min(word_count, prefix.size - written)):
        if tokens[option.words_start + k] != prefix[written + k]:
            return False
    return True


@inline
def pop_candidates(
    orientation_costs: np.ndarray,
    weights: np.ndarray,
    prefix: np.ndarray,
    work: StackWork,
    heap_size: int,
    threshold: float,
    most: int,
) -> tuple[int, int]:
    """Move the best candidates from the heap to `work.popped`. Return how many were moved, and the heap's size.

    At most `most` are moved, each with an estimate of at least `threshold` and words that fit the required prefix.
    """
    heap = work.heap
    count = 0
    while heap_size and count < most and heap.keys[0] >= threshold:
        candidate = work.candidates[heap.items[0]]
        option = work.options[candidate.option]
        if _fits_prefix(prefix, work.hypotheses[candidate.origin].prefix_written, work.tokens, option):
            candidate.estimate = heap.keys[0]
            work.popped[count] = candidate
            count += 1
        if candidate.option + 1 < work.spans[option.span].options_end:
            candidate.option += 1  # The record stays on the heap, with the span's next best option.
            estimate = _candidate_estimate(orientation_costs, weights, work, candidate)
            replace_top(heap, heap_size, estimate, heap.items[0])
        else:
            heap_size = pop(heap, heap_size)
    return count, heap_size
