"""The second phase of the stack search: the beam search, which builds a graph of hypotheses from an input's options.

There is one stack for each number of source words read, and the stacks are filled in turn. The best hypotheses of a
stack propose candidates to later stacks (`candidates.py`). The next stack then takes its best candidates, scores each
with the streams, and recombines those that no feature can tell apart from here on. Of two paths with equal scores, the
one found first wins.

A *hypothesis* is a partial translation, and a *candidate* is a hypothesis with an *option*: a translation of a *span*
of the input that it may read next. A *stream* is an n-gram automaton that scores the target words, or the *symbols*,
which are the smallest pairs of source and target words. A *scan* is one stream's reading of one candidate. An
*orientation* says which way a span lies from the one read before. `workspace.py` defines the records.
"""

from typing import Any

import numpy as np

from ...arrays.hashing import bucket, mix
from ...arrays.jit import inline, routine
from ...automaton import UNIT
from ...phrase_table import NO_TURNS
from ...streams import UNFOLDED, Streams
from ...streams import WORDS as READS_WORDS
from ...vocabulary import BOS, EOS
from ..heap import pop, push
from .candidates import pop_candidates, propose_candidates, rank_waiting_candidates
from .features import DISTORTION, ENTER, LEAVE, MONOTONE, RETURN, STREAMS
from .orientation import LEAVING, NO_JUMP, entering_score, jump_before, leaving_score
from .transitions import finish_scans, read_token, state_after
from .workspace import IMPOSSIBLE, OUT_OF_ROOM, POPS_AT_ONCE, InputBatch, Limits, StackWork


@inline
def _score_streams(streams: Streams, work: StackWork, count: int, first_stream: int, streams_end: int) -> None:
    """Let a range of streams read the options of the first `count` popped candidates. `work.scans` has the results."""
    scan_count = np.int64(0)
    for popped in range(count):
        candidate = work.popped[popped]
        option = work.options[candidate.option]
        jump, after_jump = jump_before(candidate.orientation, work.tokens, option)
        for stream in range(first_stream, streams_end):
            leading_token = NO_JUMP
            start = np.int64(option.symbols_start)
            end = option.tokens_end
            if streams.reads[stream] == READS_WORDS:
                start, end = option.words_start, option.symbols_start
            elif streams.reads[stream] == UNFOLDED:  # It reads the symbols with the jumps between them.
                leading_token = jump
                start = after_jump
            # A scan holds its next token apart from the rest, so that a jump, which is not in `work.tokens`, can come
            # first. With no tokens at all, `start` passes `end` here, and the scan is finished at once.
            if leading_token == NO_JUMP:
                leading_token = work.tokens[start]
                start += 1

            index = stream * POPS_AT_ONCE + popped
            scan = work.scans[index]
            scan.cost = 0
            scan.stream = stream
            scan.state = work.states[candidate.origin, stream]
            scan.token = leading_token
            scan.position = start
            scan.end = end
            work.unfinished_scans[scan_count] = index
            scan_count += 1
    finish_scans(streams, work, scan_count)


@inline
def _screen(weight: float, margin: float, work: StackWork, count: int, best_estimate: float) -> tuple[int, float]:
    """Drop the popped candidates that are over `margin` behind the best, once the first stream has scored them.

    Most fall far behind on that stream, whose `weight` is given, and the other streams then need not read them.
    Return how many are kept, and the stack's best estimate so far.
    """
    for popped in range(count):
        candidate = work.popped[popped]
        # The estimate had the stream's score without history, which its real score now replaces.
        in_context = weight * -UNIT * work.scans[popped].cost
        candidate.estimate += in_context - work.options[candidate.option].first_stream_estimate
        best_estimate = max(best_estimate, candidate.estimate)
    kept = np.int64(0)
    for popped in range(count):
        # To spare a branch, every candidate is moved up, and one that is dropped is overwritten by the next.
        work.popped[kept] = work.popped[popped]
        work.scans[kept] = work.scans[popped]
        kept += work.popped[popped].estimate >= best_estimate - margin
    return kept, best_estimate  # type: ignore[return-value]


@inline
def _set_hypothesis(work: StackWork, candidate: np.record, hypothesis: np.record, prefix_size: int) -> None:
    """Fill in the hypothesis that a candidate leads to: what it has read and written. It has no arc or score yet.

    Bit b of `coverage` says whether the word at `first_unread + b` is read. So when the span starts at the first unread
    word, the mask is shifted past it, and past any words right after it that were read before.
    """
    origin = work.hypotheses[candidate.origin]
    option = work.options[candidate.option]
    span = work.spans[option.span]
    span_length = span.end - span.start
    if span.start == origin.first_unread:
        hypothesis.first_unread = span.end
        hypothesis.coverage = origin.coverage >> min(span_length, 63)  # A longer shift is undefined.
        while hypothesis.coverage & 1:
            hypothesis.first_unread += 1
            hypothesis.coverage >>= 1
    else:
        span_mask = (1 << span_length) - 1
        hypothesis.first_unread = origin.first_unread
        hypothesis.coverage = origin.coverage | (span_mask << (span.start - origin.first_unread))
    hypothesis.last_end = span.end
    hypothesis.orientation_row = option.orientation_row
    hypothesis.future_score = candidate.future_score
    hypothesis.newest_arc = -1
    word_count = option.symbols_start - option.words_start
    hypothesis.prefix_written = min(origin.prefix_written + word_count, prefix_size)


@inline
def _recombination_key(orientation_costs: np.ndarray, work: StackWork, index: int, may_reorder: bool) -> int:
    """Return a hash of all that the later scores of hypothesis `index` depend on. Equal keys are recombined."""
    hypothesis = work.hypotheses[index]
    # Of its last phrase, only the costs of leaving it still matter, and only in the orientations that can occur.
    last_orientation = RETURN if may_reorder else MONOTONE
    leaving_costs = 0
    for orientation in range(last_orientation + 1):
        # Each cost is one byte.
        leaving_costs = (leaving_costs << 8) | orientation_costs[hypothesis.orientation_row, LEAVING + orientation]
    key = mix(0, hypothesis.coverage)
    key = mix(key, hypothesis.last_end)
    key = mix(key, leaving_costs)
    key = mix(key, (np.int64(hypothesis.prefix_written) << 32) | hypothesis.first_unread)
    for stream in range(work.states.shape[1]):
        key = mix(key, work.states[index, stream])
    return key


@inline
def _add_arc(work: StackWork, origin: int, destination: int, option: int, orientation: int, total: float) -> None:
    """Add an arc between two hypotheses. `total` is the score of the best path to `destination` through it."""
    index = work.used[0].arcs
    work.used[0].arcs += 1
    hypothesis = work.hypotheses[destination]
    arc = work.arcs[index]
    arc.origin = origin
    arc.destination = destination
    arc.option = option
    arc.orientation = orientation
    arc.score = total - work.hypotheses[origin].score
    arc.sibling = hypothesis.newest_arc
    if hypothesis.newest_arc < 0 or total > hypothesis.score:
        hypothesis.score = total
        hypothesis.best_arc = index
    hypothesis.newest_arc = index


@inline
def _accept_candidate(
    orientation_costs: np.ndarray, weights: np.ndarray, prefix_size: int, limits: Limits, work: StackWork, popped: int
) -> None:
    """Turn a popped candidate that the streams have read into an arc, to a new hypothesis or to an equivalent one."""
    candidate = work.popped[popped]
    option = work.options[candidate.option]
    used = work.used[0]
    # The hypothesis is written into the first free record, which is only claimed if the stack has none like it.
    new = used.hypotheses
    stream_total = 0.0
    for stream in range(work.states.shape[1]):
        scan = work.scans[stream * POPS_AT_ONCE + popped]
        logprob = scan.cost * -UNIT
        work.states[new, stream] = scan.state
        work.stream_scores[used.arcs, stream] = logprob
        stream_total += weights[STREAMS + stream] * logprob
    _set_hypothesis(work, candidate, work.hypotheses[new], prefix_size)
    key = _recombination_key(orientation_costs, work, new, limits.distortion > 0)
    work.hypotheses[new].key = key

    slots = work.recombination
    slot = bucket(key, slots.size)
    while slots[slot] >= 0 and work.hypotheses[slots[slot]].key != key:
        slot = slot + 1 if slot + 1 < slots.size else 0
    if slots[slot] < 0:
        slots[slot] = new
        used.hypotheses += 1

    orientation = candidate.orientation
    entering = weights[ENTER + orientation] * entering_score(orientation_costs, option, orientation)
    total = candidate.base_score + option.score + entering + stream_total
    _add_arc(work, candidate.origin, slots[slot], candidate.option, orientation, total)


@inline
def _fill_stack(
    orientation_costs: np.ndarray,
    streams: Streams,
    weights: np.ndarray,
    prefix: np.ndarray,
    limits: Limits,
    screen: float,
    work: StackWork,
    heap_size: int,
) -> bool:
    """Turn the best candidates on the heap into the hypotheses of a new stack. Return False if out of room.

    Unless `screen` is infinite, the first stream scores the candidates alone, and those further behind are dropped.
    """
    used = work.used[0]
    stack_start = used.hypotheses
    threshold = work.heap.keys[0] - limits.pop_threshold
    pops_left = limits.width
    best_estimate = IMPOSSIBLE
    stream_count = streams.reads.size
    work.recombination[:] = -1
    popped_count = np.int64(POPS_AT_ONCE)
    while popped_count == POPS_AT_ONCE:  # A smaller count means that the heap, the threshold or the width ran out.
        most = min(pops_left, POPS_AT_ONCE)
        popped_count, heap_size = pop_candidates(orientation_costs, weights, prefix, work, heap_size, threshold, most)
        pops_left -= popped_count
        stack_size = used.hypotheses + popped_count - stack_start
        # There are as many records for hypotheses as for arcs, and two hypotheses may have no arc into them: the first
        # and the goal. The hash table must stay under half full.
        if used.arcs + popped_count + 2 >= work.arcs.size or 2 * stack_size >= work.recombination.size:
            return False

        # This runs once, or twice when screening. As a loop, it has the streams' code inlined only once.
        kept = popped_count
        streams_done: Any = np.int64(0)
        while streams_done < stream_count:
            streams_end = streams_done + 1 if streams_done == 0 and screen < np.inf else stream_count
            _score_streams(streams, work, kept, streams_done, streams_end)
            if streams_end < stream_count:
                kept, best_estimate = _screen(weights[STREAMS], screen, work, popped_count, best_estimate)
            streams_done = streams_end

        for popped in range(kept):
            _accept_candidate(orientation_costs, weights, prefix.size, limits, work, popped)
    return True


@inline
def _hypothesis_estimate(weights: np.ndarray, hypothesis: np.record) -> float:
    """Return the estimate of the best whole translation through a hypothesis, with its jump back to any gap."""
    jump_back = max(hypothesis.last_end - hypothesis.first_unread, 0)
    return hypothesis.score + hypothesis.future_score - weights[DISTORTION] * jump_back


@inline
def _start_search(streams: Streams, work: StackWork, final: int) -> None:
    """Empty the stacks of an input with nodes 0 to `final`, and make hypothesis 0, which has read nothing."""
    work.waiting[: final + 1] = -1
    work.best_estimate[: final + 1] = IMPOSSIBLE
    empty = work.hypotheses[0]
    empty.score = 0
    empty.future_score = work.future_to_end[0]
    empty.coverage = 0
    empty.first_unread = 0
    empty.last_end = 0
    empty.prefix_written = 0
    empty.orientation_row = NO_TURNS
    empty.newest_arc = -1
    for stream in range(streams.reads.size):
        work.states[0, stream] = state_after(streams, stream, BOS)
    used = work.used[0]
    used.candidates = 0
    used.hypotheses = 1
    used.arcs = 0


@inline
def _end_sentence(
    orientation_costs: np.ndarray,
    streams: Streams,
    weights: np.ndarray,
    work: StackWork,
    stack_start: int,
    prefix_size: int,
) -> bool:
    """Add the goal as the last hypothesis, with an arc from each one of the last stack. Return False if out of room.

    These arcs score the end of the sentence. A hypothesis that has not written all the required prefix gets none.
    """
    used = work.used[0]
    goal = used.hypotheses
    if used.arcs + goal - stack_start + 1 >= work.arcs.size:
        return False
    work.hypotheses[goal].newest_arc = -1
    used.hypotheses += 1
    for index in range(stack_start, goal):
        hypothesis = work.hypotheses[index]
        if hypothesis.prefix_written != prefix_size:
            continue
        total = hypothesis.score + weights[LEAVE + MONOTONE] * leaving_score(orientation_costs, hypothesis, MONOTONE)
        for stream in range(streams.reads.size):
            logprob, _ = read_token(streams, stream, np.int64(work.states[index, stream]), np.int64(EOS))
            work.stream_scores[used.arcs, stream] = logprob
            total += weights[STREAMS + stream] * logprob
        _add_arc(work, index, goal, -1, MONOTONE, total)  # -1: the arc takes no option
    return True


@routine
def build_graph(
    orientation_costs: np.ndarray,
    streams: Streams,
    weights: np.ndarray,
    batch: InputBatch,
    row: int,
    limits: Limits,
    work: StackWork,
) -> bool:
    """Search input `row`, whose options are collected, and leave its graph in `work`. Return False if out of room."""
    base = batch.nodes[row]
    final = batch.nodes[row + 1] - base - 1
    prefix = batch.prefixes.values[batch.prefixes.offsets[row] : batch.prefixes.offsets[row + 1]]
    used = work.used[0]
    heap = work.heap
    _start_search(streams, work, final)
    stack_start = np.int64(0)  # The newest stack has the hypotheses from this one on.
    free = np.int64(0)  # the first free candidate record
    for words_read in range(final):
        # Extend the hypotheses within the beam, the best first, since its candidates prune those of the others.
        heap_size = np.int64(0)
        for index in range(stack_start, used.hypotheses):
            heap_size = push(heap, heap_size, _hypothesis_estimate(weights, work.hypotheses[index]), index)
        threshold = heap.keys[0] - limits.beam
        while heap_size and heap.keys[0] >= threshold:
            origin = heap.items[0]
            free = propose_candidates(
                orientation_costs, weights, batch, base, final, limits, work, origin, words_read, free
            )
            if free == OUT_OF_ROOM:
                return False
            heap_size = pop(heap, heap_size)

        # Fill the next stack. The last one is not screened, since n-best lists need all of it.
        stack = words_read + 1
        stack_start = used.hypotheses
        heap_size, free = rank_waiting_candidates(orientation_costs, weights, limits, work, stack, free)
        screen = limits.screen if stack < final else np.inf
        if not _fill_stack(orientation_costs, streams, weights, prefix, limits, screen, work, heap_size):
            return False
    return _end_sentence(orientation_costs, streams, weights, work, stack_start, prefix.size)
