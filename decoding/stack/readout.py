"""Reading a search graph out: its best path, its n best distinct translations, or all of it."""

import numpy as np

from ...arrays.hashing import bucket, mix
from ...arrays.jit import inline, kernel, routine
from ...arrays.packed import field
from ...phrase_table import VALUES, PhraseTable
from ...streams import Streams
from ..heap import pop, push
from .features import (
    CONTEXT,
    CONTEXT_ORDER,
    DISTORTION,
    ENTER,
    INPUT,
    LEAVE,
    PHRASES,
    STREAMS,
    TRIGGERS,
    UNKNOWN,
    WORDS,
)
from .options import collect
from .search import jump_before, orientation_score, search
from .word_order import order_score
from .workspace import FIRST_OFFER, UNKNOWN_WORD, Batch, Limits, Output, Work


@inline
def _option_features(table: PhraseTable, batch: Batch, work: Work, option: np.record, values: np.ndarray) -> None:
    span, columns = work.spans[option.span], STREAMS + work.logs.shape[1]
    values[WORDS], values[PHRASES], values[CONTEXT] = option.symbols - option.words, 1, option.context
    values[TRIGGERS] = option.triggers
    values[UNKNOWN] = option.entry == UNKNOWN_WORD
    values[INPUT] = work.matches[span.match].score if span.match >= 0 else option.lift
    for k in range(table.scales.size - work.logs.shape[1] if option.entry >= 0 else 0):
        values[columns + k] = field(table.entries, option.entry, VALUES + k) * np.float64(table.scales[k])
    for k in range(values.size if option.entry <= FIRST_OFFER else 0):
        values[k] += batch.offers.values[FIRST_OFFER - option.entry, k]


@inline
def _copy(tokens: np.ndarray, start: int, end: int, out: np.ndarray, used: int) -> int:
    for k in range(end - start):
        out[used + k] = tokens[start + k]
    return used + end - start


@routine
def _emit(table: PhraseTable, batch: Batch, row: int, work: Work, index: int, out: Output) -> bool:
    """Write an arc as the next step of `out`. False when there is no room."""
    used, arc = work.used[0], work.arcs[index]
    if used.steps == out.steps.size:
        return False
    step, values, origin = out.steps[used.steps], out.features[used.steps], work.hypotheses[arc.origin]
    step.score, step.origin, step.destination = arc.score, origin.key, work.hypotheses[arc.destination].key
    step.start, step.end, step.entry = origin.uncovered, origin.uncovered, UNKNOWN_WORD
    values[:] = 0
    values[LEAVE + arc.orientation] = orientation_score(table.turn_rows, origin.turns, 4 + arc.orientation)
    for k in range(work.logs.shape[1]):
        values[STREAMS + k] = work.logs[index, k]
    if arc.option >= 0:
        option = work.options[arc.option]
        span = work.spans[option.span]
        if (
            max(used.words, used.symbols, used.edges) + option.end - option.words + span.end - span.start
            > out.words.size
        ):
            return False
        step.start, step.end, step.entry = span.start, span.end, option.entry
        values[DISTORTION] = -abs(span.start - origin.end)
        values[ENTER + arc.orientation] = orientation_score(table.turn_rows, option.turns, arc.orientation)
        values[CONTEXT_ORDER] = option.order + order_score(batch, batch.nodes[row], origin, span)
        _option_features(table, batch, work, option, values)
        used.words = _copy(work.tokens, option.words, option.symbols, out.words, used.words)
        out.symbols[used.symbols], first = jump_before(arc.orientation, work.tokens, option)
        used.symbols = _copy(
            work.tokens, first, option.end, out.symbols, used.symbols + (out.symbols[used.symbols] > 0)
        )
        if span.match >= 0:
            match = work.matches[span.match]
            first, used.edges = used.edges, used.edges + match.length
            while match.length:
                out.edges[first + match.length - 1], match = match.edge, work.matches[match.before]
    step.words, step.symbols, step.edges = used.words, used.symbols, used.edges
    used.steps += 1
    return True


@inline
def _is_new(seen: np.ndarray, key: int) -> bool:
    slot = bucket(key, seen.size)
    while seen[slot] and seen[slot] != key:
        slot = slot + 1 if slot + 1 < seen.size else 0
    new, seen[slot] = seen[slot] == 0, key
    return new


@routine
def _next_tail(work: Work, counts: np.ndarray) -> int:
    """The next best whole path with a new text, as a tail; -1 when there is none and -2 when out of room.

    A* from the goal back: a hypothesis's own score is the exact best for the rest of the way. A tail
    is dropped when a better one has reached its node with the same words. `counts` holds the heap's
    size, the tails made and the tails expanded.
    """
    while counts[0]:
        at = -work.heap.items[0]
        tail = work.tails[at]
        counts[0] = pop(work.heap, counts[0])
        if not _is_new(work.seen, mix(tail.text, tail.node) | 1):
            continue
        counts[2] += 1
        if 2 * counts[2] >= work.seen.size:
            return -2
        if tail.node == 0:
            return at
        index = work.hypotheses[tail.node].arcs
        while index >= 0:
            if counts[1] == work.tails.size:
                return -2
            arc, longer = work.arcs[index], work.tails[counts[1]]
            longer.score, longer.text, longer.node, longer.arc, longer.after = (
                tail.score + arc.score,
                tail.text,
                arc.origin,
                index,
                at,
            )
            if arc.option >= 0:
                for k in range(work.options[arc.option].symbols - 1, work.options[arc.option].words - 1, -1):
                    longer.text = mix(longer.text, work.tokens[k])
            # The best way in keeps its parent's key, and newer tails win ties, so a path is followed to its start.
            key = work.hypotheses[tail.node].score + tail.score
            if index != work.hypotheses[tail.node].arc:
                key = min(key, work.hypotheses[arc.origin].score + longer.score) - 1e-9
            counts[0] = push(work.heap, counts[0], key + 1e-12, -counts[1])
            counts[1], index = counts[1] + 1, arc.sibling
    return -1


@inline
def _close_result(work: Work, row: int, out: Output) -> None:
    used = work.used[0]
    out.results[used.results, 0], out.results[used.results, 1] = row, used.steps
    used.results += 1


@inline
def _best_arcs(work: Work, goal: int) -> int:
    """Put the arcs of the best path on the heap's items, last first. Returns how many."""
    count, node = 0, goal
    while node > 0:
        work.heap.items[count] = work.hypotheses[node].arc
        node, count = work.arcs[work.heap.items[count]].origin, count + 1
    return count


@inline
def _live_arcs(work: Work, goal: int) -> int:
    """As `_best_arcs`, for all that lead to the goal. The `key` of each of their nodes becomes its number."""
    nodes, count, number = work.hypotheses, 0, 0
    for node in range(goal + 1):
        nodes[node].key = node == goal
    for arc in range(work.used[0].arcs - 1, -1, -1):
        if nodes[work.arcs[arc].destination].key:
            nodes[work.arcs[arc].origin].key, work.heap.items[count], count = 1, arc, count + 1
    for node in range(goal + 1):
        nodes[node].key, number = number, number + nodes[node].key
    return count


@kernel
def decode(
    table: PhraseTable,
    streams: Streams,
    weights: np.ndarray,
    scaled: np.ndarray,
    batch: Batch,
    limits: Limits,
    work: Work,
    out: Output,
    counts: np.ndarray,
) -> bool:
    """Search every input and write its results; one that cannot be translated has none. False when out of room."""
    for row in range(batch.nodes.size - 1):
        if not collect(table, streams, weights, scaled, batch, row, limits, work):
            return False
        if not search(table.turn_rows, streams, weights, batch, row, limits, work):
            return False
        goal = work.used[0].hypotheses - 1
        if work.hypotheses[goal].arcs < 0:
            continue
        if limits.results <= 1:
            if work.used[0].arcs > work.heap.items.size:
                return False
            count = _best_arcs(work, goal) if limits.results else _live_arcs(work, goal)
            for k in range(count - 1, -1, -1):
                if not _emit(table, batch, row, work, np.int64(work.heap.items[k]), out):
                    return False
            _close_result(work, row, out)
            continue
        work.seen[:] = 0
        tail = work.tails[0]
        tail.score, tail.text, tail.node, tail.arc = 0, 0, goal, -1
        work.heap.items[0], counts[0], counts[1], counts[2] = 0, 1, 1, 0
        for _ in range(limits.results):
            at = _next_tail(work, counts)
            if at == -2:
                return False
            if at == -1:
                break
            while work.tails[at].arc >= 0:
                if not _emit(table, batch, row, work, np.int64(work.tails[at].arc), out):
                    return False
                at = work.tails[at].after
            _close_result(work, row, out)
    return True
