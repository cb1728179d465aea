"""The kernel of the stack search, `decode`, and its last phase: writing out the graph that the search has built.

It writes the graph's best path, its n best paths with different words, or all of it. The search only kept each arc's
score, so the arc's feature values are worked out again here. `workspace.py` defines the records, and `output.py` turns
them into Python objects.

The graph's nodes are *hypotheses*, or partial translations: number 0 has read nothing, and the *goal*, the last, has
ended the sentence. An arc takes an *option*, which is one translation of a *span* of the input. That is an entry of the
phrase table, an *offer* that the caller added, or the copy of an unknown word. A *stream* is an n-gram model.
"""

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
from .options import collect_options
from .orientation import NO_JUMP, entering_score, jump_before, leaving_score
from .search import build_graph
from .word_order import order_score
from .workspace import FIRST_OFFER, OUT_OF_ROOM, UNKNOWN_WORD, WHOLE_GRAPH, InputBatch, Limits, StackOutput, StackWork

# The places in `counters`, which holds the state of the n-best search from one path to the next.
_HEAP_SIZE = 0
_TAILS_MADE = 1
_TAILS_EXPANDED = 2
COUNTER_COUNT = 3
# What `_next_best_path` returns when the graph has no more translations.
_NO_MORE_PATHS = -2
# Rounding must not make the n-best search switch between paths of equal score, or it would expand them all side by
# side. So a tail's priority gains a little with each arc, and loses more where it leaves the best path.
_PROGRESS_BONUS = 1e-12
_DETOUR_PENALTY = 1e-9


@inline
def _option_features(
    table: PhraseTable, batch: InputBatch, work: StackWork, option: np.record, features: np.ndarray
) -> None:
    """Fill in the features of an option that do not depend on the rest of the translation."""
    span = work.spans[option.span]
    features[WORDS] = option.symbols_start - option.words_start
    features[PHRASES] = 1
    features[CONTEXT] = option.context
    features[TRIGGERS] = option.triggers
    features[UNKNOWN] = option.entry == UNKNOWN_WORD
    # An offer has no match of edges. Its `lift` is what `options.py` added to make it lead its rivals, or 0.
    features[INPUT] = work.matches[span.match].score if span.match >= 0 else option.lift
    if option.entry >= 0:
        # The table's last columns are the streams' estimates, which are not features.
        stream_count = work.stream_scores.shape[1]
        for column in range(table.scales.size - stream_count):
            value = field(table.entries, option.entry, VALUES + column) * np.float64(table.scales[column])
            features[STREAMS + stream_count + column] = value
    elif option.entry <= FIRST_OFFER:
        for k in range(features.size):
            features[k] += batch.offers.features[FIRST_OFFER - option.entry, k]


@inline
def _append(tokens: np.ndarray, start: int, end: int, out: np.ndarray, used: int) -> int:
    """Copy `tokens[start:end]` to `out`, after the `used` items that it has, and return how many it has then."""
    for k in range(end - start):
        out[used + k] = tokens[start + k]
    return used + end - start


@inline
def _write_ids(work: StackWork, option: np.record, orientation: int, out: StackOutput) -> None:
    """Append to the output an option's target words, its symbols after any jump, and the edges that it reads."""
    used = work.used[0]
    used.words = _append(work.tokens, option.words_start, option.symbols_start, out.words, used.words)

    jump, first_symbol = jump_before(orientation, work.tokens, option)
    if jump != NO_JUMP:
        out.symbols[used.symbols] = jump
        used.symbols += 1
    used.symbols = _append(work.tokens, first_symbol, option.tokens_end, out.symbols, used.symbols)

    span = work.spans[option.span]
    if span.match >= 0:
        match = work.matches[span.match]
        first_edge = used.edges
        used.edges += match.length
        # A match links to the one that is an edge shorter, so the edges come from last to first.
        while match.length:
            out.edges[first_edge + match.length - 1] = match.edge
            match = work.matches[match.shorter]


@routine
def _write_step(table: PhraseTable, batch: InputBatch, row: int, work: StackWork, index: int, out: StackOutput) -> bool:
    """Write arc `index` of input `row` as the next step of the output. Return False if out of room."""
    used = work.used[0]
    if used.steps == out.steps.size:
        return False
    arc = work.arcs[index]
    origin = work.hypotheses[arc.origin]
    step = out.steps[used.steps]
    step.score = arc.score
    # For a whole graph, `_list_live_arcs` has put the nodes' numbers in the keys. Otherwise these two are not used.
    step.origin = origin.key
    step.destination = work.hypotheses[arc.destination].key

    features = out.features[used.steps]
    features[:] = 0
    features[LEAVE + arc.orientation] = leaving_score(table.turn_rows, origin, arc.orientation)
    for stream in range(work.stream_scores.shape[1]):
        features[STREAMS + stream] = work.stream_scores[index, stream]

    if arc.option < 0:  # The arc ends the sentence.
        step.start = origin.first_unread
        step.end = origin.first_unread
        step.entry = UNKNOWN_WORD  # Here it only means that the step has no entry.
    else:
        option = work.options[arc.option]
        span = work.spans[option.span]
        # This bounds what the step adds to each of the three arrays of ids, which have the same size.
        most_ids = (option.tokens_end - option.words_start) + (span.end - span.start)
        if max(used.words, used.symbols, used.edges) + most_ids > out.words.size:
            return False
        step.start = span.start
        step.end = span.end
        step.entry = option.entry
        features[DISTORTION] = -abs(span.start - origin.last_end)
        features[ENTER + arc.orientation] = entering_score(table.turn_rows, option, arc.orientation)
        features[CONTEXT_ORDER] = option.context_order + order_score(batch, batch.nodes[row], origin, span)
        _option_features(table, batch, work, option, features)
        _write_ids(work, option, arc.orientation, out)

    step.words = used.words
    step.symbols = used.symbols
    step.edges = used.edges
    used.steps += 1
    return True


@inline
def _close_result(work: StackWork, row: int, out: StackOutput) -> None:
    """Record that the steps written since the last result are one result of input `row`."""
    used = work.used[0]
    out.results[used.results, 0] = row
    out.results[used.results, 1] = used.steps
    used.results += 1


@inline
def _add_to_set(keys: np.ndarray, key: int) -> bool:
    """Add a key other than 0 to a hash set, and return whether it is new."""
    slot = bucket(key, keys.size)
    while keys[slot] and keys[slot] != key:
        slot = slot + 1 if slot + 1 < keys.size else 0
    is_new = keys[slot] == 0
    keys[slot] = key
    return is_new


@inline
def _start_nbest(work: StackWork, goal: int, counters: np.ndarray) -> None:
    """Begin the search for the n best paths, with the empty tail at the goal alone on the heap."""
    work.seen_tails[:] = 0
    empty = work.tails[0]
    empty.score = 0
    empty.text_hash = 0
    empty.hypothesis = goal
    empty.arc = -1
    work.heap.items[0] = 0
    counters[_HEAP_SIZE] = 1
    counters[_TAILS_MADE] = 1
    counters[_TAILS_EXPANDED] = 0


@routine
def _next_best_path(work: StackWork, counters: np.ndarray) -> int:
    """Find the next best path with new words. Return its number in `work.tails`, `_NO_MORE_PATHS` or `OUT_OF_ROOM`.

    This is A* from the goal backwards, over tails: paths from some hypothesis to the goal. Its estimate is exact, as a
    hypothesis has the score of the best path to it. A tail is dropped if a better one has reached the same hypothesis
    with the same words. The heap holds minus the tails' numbers, so that the newest wins a tie.
    """
    while counters[_HEAP_SIZE]:
        tail_index = -work.heap.items[0]
        tail = work.tails[tail_index]
        counters[_HEAP_SIZE] = pop(work.heap, counters[_HEAP_SIZE])
        # The low bit is set so that the key is never 0, which marks a free slot.
        if not _add_to_set(work.seen_tails, mix(tail.text_hash, tail.hypothesis) | 1):
            continue
        counters[_TAILS_EXPANDED] += 1
        if 2 * counters[_TAILS_EXPANDED] >= work.seen_tails.size:  # The hash set must stay under half full.
            return OUT_OF_ROOM
        if tail.hypothesis == 0:
            return tail_index

        hypothesis = work.hypotheses[tail.hypothesis]
        arc_index = hypothesis.newest_arc
        while arc_index >= 0:
            if counters[_TAILS_MADE] == work.tails.size:
                return OUT_OF_ROOM
            arc = work.arcs[arc_index]
            longer = work.tails[counters[_TAILS_MADE]]
            longer.score = tail.score + arc.score
            longer.text_hash = tail.text_hash
            longer.hypothesis = arc.origin
            longer.arc = arc_index
            longer.rest = tail_index
            if arc.option >= 0:
                option = work.options[arc.option]
                # A tail grows backwards, so its words are hashed from last to first. The same text then has the same
                # hash, however it is cut into phrases.
                for k in range(option.symbols_start - 1, option.words_start - 1, -1):
                    longer.text_hash = mix(longer.text_hash, work.tokens[k])
            priority = hypothesis.score + tail.score
            if arc_index != hypothesis.best_arc:
                priority = min(priority, work.hypotheses[arc.origin].score + longer.score) - _DETOUR_PENALTY
            priority += _PROGRESS_BONUS
            counters[_HEAP_SIZE] = push(work.heap, counters[_HEAP_SIZE], priority, -counters[_TAILS_MADE])
            counters[_TAILS_MADE] += 1
            arc_index = arc.sibling
    return _NO_MORE_PATHS


@inline
def _list_best_arcs(work: StackWork, goal: int, arcs: np.ndarray) -> int:
    """Fill `arcs` with those of the best path, from last to first, and return how many there are."""
    count = 0
    hypothesis = goal
    while hypothesis > 0:
        arcs[count] = work.hypotheses[hypothesis].best_arc
        hypothesis = work.arcs[arcs[count]].origin
        count += 1
    return count


@inline
def _list_live_arcs(work: StackWork, goal: int, arcs: np.ndarray) -> int:
    """Fill `arcs` with all that lie on a path to the goal, from last to first, and return how many there are.

    The hypotheses' keys are no longer needed. They first mark the hypotheses on such a path, and then number them.
    """
    hypotheses = work.hypotheses
    for index in range(goal):
        hypotheses[index].key = 0
    hypotheses[goal].key = 1
    count = 0
    for arc in range(work.used[0].arcs - 1, -1, -1):
        if hypotheses[work.arcs[arc].destination].key:
            hypotheses[work.arcs[arc].origin].key = 1
            arcs[count] = arc
            count += 1
    number = 0
    for index in range(goal + 1):
        is_live = hypotheses[index].key
        hypotheses[index].key = number
        number += is_live
    return count


@kernel
def decode(
    table: PhraseTable,
    streams: Streams,
    weights: np.ndarray,
    column_weights: np.ndarray,
    batch: InputBatch,
    limits: Limits,
    work: StackWork,
    out: StackOutput,
    counters: np.ndarray,
) -> bool:
    """Search each input of a batch, and write its results to `out`. Return False if `work` or `out` is too small.

    An input that cannot be translated gets no result. `weights` follows `features.layout`. `column_weights` has the
    weight of each column of the table, multiplied by its scale. `counters` is scratch space, int64[COUNTER_COUNT].
    """
    for row in range(batch.nodes.size - 1):
        if not collect_options(table, streams, weights, column_weights, batch, row, limits, work):
            return False
        if not build_graph(table.turn_rows, streams, weights, batch, row, limits, work):
            return False
        goal = work.used[0].hypotheses - 1
        if work.hypotheses[goal].newest_arc < 0:  # No path reaches the goal.
            continue

        if limits.results <= 1:  # the best path, or WHOLE_GRAPH, which is 0
            arcs = work.heap.items  # borrowed as a plain list
            if work.used[0].arcs > arcs.size:
                return False
            if limits.results == WHOLE_GRAPH:
                arc_count = _list_live_arcs(work, goal, arcs)
            else:
                arc_count = _list_best_arcs(work, goal, arcs)
            for k in range(arc_count - 1, -1, -1):
                if not _write_step(table, batch, row, work, np.int64(arcs[k]), out):
                    return False
            _close_result(work, row, out)
            continue

        _start_nbest(work, goal, counters)
        for _ in range(limits.results):
            tail = _next_best_path(work, counters)
            if tail == OUT_OF_ROOM:
                return False
            if tail == _NO_MORE_PATHS:
                break
            while work.tails[tail].arc >= 0:
                if not _write_step(table, batch, row, work, np.int64(work.tails[tail].arc), out):
                    return False
                tail = work.tails[tail].rest
            _close_result(work, row, out)
    return True
