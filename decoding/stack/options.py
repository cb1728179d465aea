"""The first half of the search: every way to translate each stretch of the input, and what the rest may score."""

import numpy as np

from ...arrays.jit import inline, routine
from ...arrays.packed import PackedRagged, field, prefetch_row, row_range
from ...phrase_table import CHOICE_ROW, NO_TURNS, TURN_ROW, VALUES, PhraseTable, entry_range, has_entries, longer_phrase
from ...streams import WORDS as READS_WORDS
from ...streams import Streams
from ...vocabulary import UNK
from ..heap import pop, push
from ..networks.context import PAIRS
from .features import CONTEXT, CONTEXT_ORDER, INPUT, PHRASES, STREAMS, TRIGGERS, UNKNOWN, WORDS
from .transitions import read_token
from .word_order import bound_inside, mark_inversions
from .workspace import FIRST_OFFER, IMPOSSIBLE, UNKNOWN_WORD, Batch, Limits, Offers, Work


@routine
def _extend_match(table: PhraseTable, batch: Batch, base: int, matches: np.ndarray, at: int, used: int) -> int:
    """Add the matches one edge longer than match `at`. A word with no translation gets phrase -1."""
    match = matches[at]
    for edge in range(batch.edges[base + match.node], batch.edges[base + match.node + 1]):
        phrase = longer_phrase(table, match.phrase, batch.words[edge])
        untranslated = match.length == 0 and (phrase < 0 or not has_entries(table, phrase))
        for kind in range(0 if phrase >= 0 else 1, 1 + untranslated):
            spelled, score, same = -1 if kind else phrase, match.score + batch.scores[edge], at + 1
            while same < used and (kind or matches[same].phrase != spelled or matches[same].node != batch.ends[edge]):
                same += 1
            if same == matches.size:
                return -1
            if same == used or score > matches[same].score:
                new = matches[same]
                new.score, new.node, new.phrase = score, batch.ends[edge], spelled
                new.edge, new.before, new.length = edge, at, match.length + 1
                used = max(used, same + 1)
    return used


@inline
def _context_scores(table: PhraseTable, batch: Batch, matches: np.ndarray, at: int, entry: int) -> tuple[float, float]:
    """The context model's scores for an entry's choice of symbols, and for the order of its source words."""
    choice = order = 0.0
    if batch.context.shape[0]:
        first, end = row_range(table.choice_rows, field(table.entries, entry, CHOICE_ROW))
        for k in range(end - 1, first - 1, -1):
            scores = batch.context[matches[at].edge]
            code = field(table.choice_rows.items, k, 0)
            choice += scores[PAIRS + (code >> PAIRS)]
            for distance in range(PAIRS if code & ((1 << PAIRS) - 1) else 0):
                order += scores[distance] * (code >> distance & 1)
            at = matches[at].before
    return choice, order


@inline
def _trigger_score(table: PhraseTable, batch: Batch, row: int, entry: int) -> float:
    total = 0.0
    if batch.triggers.shape[0]:
        first, end = row_range(table.target, entry)
        for k in range(first, end):
            total += batch.triggers[row, batch.trigger_columns[field(table.target.items, k, 0)]]
    return total


@inline
def _add_option(work: Work, at: int, words: int, symbols: int) -> bool:
    """Make room for so many words and symbols after those of the option before. False when there is none."""
    start = work.options[at - 1].end if at else 0
    if at == work.options.size or start + words + symbols >= work.tokens.size:
        return False
    option = work.options[at]
    option.words, option.symbols, option.end = start, start + words, start + words + symbols
    option.context = option.order = option.triggers = option.lift = 0
    option.turns = NO_TURNS
    return True


@inline
def _length(rows: PackedRagged, row: int) -> int:
    first, end = row_range(rows, row)
    return end - first


@inline
def _unpack_row(rows: PackedRagged, row: int, out: np.ndarray, start: int) -> None:
    first, end = row_range(rows, row)
    for k in range(end - first):
        out[start + k] = field(rows.items, first + k, 0)


@routine
def _estimate_alone(streams: Streams, weights: np.ndarray, work: Work, option: np.record) -> None:
    """Fill in the estimate of an option that the table does not hold."""
    total = 0.0
    for k in range(streams.reads.size):
        state = np.int64(0)
        on_words = streams.reads[k] == READS_WORDS
        for at in range(option.words if on_words else option.symbols, option.symbols if on_words else option.end):
            logprob, state = read_token(streams, k, state, np.int64(work.tokens[at]))
            total += weights[STREAMS + k] * logprob
        if k == 0:
            option.first_alone = total
    option.estimate = option.score + total


@inline
def _prefetch_entries(table: PhraseTable, phrase: int) -> None:
    first = entry_range(table, phrase)[0]
    prefetch_row(table.entries, first)
    prefetch_row(table.target.items, field(table.target.starts, first, 0))
    prefetch_row(table.symbols.items, field(table.symbols.starts, first, 0))


@inline
def _table_options(
    table: PhraseTable,
    scaled: np.ndarray,
    columns: int,
    weights: np.ndarray,
    batch: Batch,
    row: int,
    limits: Limits,
    work: Work,
    at: int,
    used: int,
) -> int:
    """Add the entries with the best estimates for match `at`, best first. Returns the options used, or -1."""
    match, size = work.matches[at], 0
    first, end = entry_range(table, match.phrase)
    if end - first > work.heap.keys.size:
        return -1
    for entry in range(first, end):
        estimate = weights[WORDS] * _length(table.target, entry)
        choice, order = _context_scores(table, batch, work.matches, at, entry)
        estimate += weights[CONTEXT] * choice + weights[CONTEXT_ORDER] * order
        estimate += weights[TRIGGERS] * _trigger_score(table, batch, row, entry)
        for k in range(scaled.size):
            estimate += scaled[k] * field(table.entries, entry, VALUES + k)
        size = push(work.heap, size, estimate, entry)
    best = work.heap.keys[0]
    for _ in range(min(size, limits.options)):
        estimate, entry = work.heap.keys[0], work.heap.items[0]
        if estimate < best - limits.pop_threshold:
            break
        if not _add_option(work, used, _length(table.target, entry), _length(table.symbols, entry)):
            return -1
        option = work.options[used]
        _unpack_row(table.target, entry, work.tokens, option.words)
        _unpack_row(table.symbols, entry, work.tokens, option.symbols)
        option.turns = field(table.entries, entry, TURN_ROW)
        option.entry = entry
        option.triggers = _trigger_score(table, batch, row, entry)
        option.context, option.order = _context_scores(table, batch, work.matches, at, entry)
        option.score = option.estimate = estimate + weights[PHRASES] + weights[INPUT] * match.score
        for k in range(columns, scaled.size):
            alone = scaled[k] * field(table.entries, entry, VALUES + k)
            option.score -= alone
            if k == columns:
                option.first_alone = alone
        used = used + 1
        size = pop(work.heap, size)
    return used


@inline
def _unknown_option(streams: Streams, weights: np.ndarray, batch: Batch, work: Work, match: np.record, at: int) -> bool:
    """Make option `at` copy the word of a match. False when there is no room."""
    if not _add_option(work, at, np.int64(1), np.int64(1)):
        return False
    option = work.options[at]
    work.tokens[option.words], work.tokens[option.symbols] = ~batch.words[match.edge], UNK
    option.entry = UNKNOWN_WORD
    option.score = weights[WORDS] + weights[PHRASES] + weights[UNKNOWN] + weights[INPUT] * match.score
    _estimate_alone(streams, weights, work, option)
    return True


@inline
def _offered_option(streams: Streams, weights: np.ndarray, offers: Offers, work: Work, offer: int, at: int) -> bool:
    """Make option `at` write an offer. False when there is no room."""
    words = offers.target.values[offers.target.offsets[offer] : offers.target.offsets[offer + 1]]
    symbols = offers.symbols.values[offers.symbols.offsets[offer] : offers.symbols.offsets[offer + 1]]
    if not _add_option(work, at, words.size, symbols.size):
        return False
    option = work.options[at]
    for k in range(words.size + symbols.size):
        work.tokens[option.words + k] = words[k] if k < words.size else symbols[k - words.size]
    option.entry = FIRST_OFFER - offer
    option.score = weights[WORDS] * words.size + weights[PHRASES]
    for k in range(weights.size):
        option.score += weights[k] * offers.values[offer, k]
    _estimate_alone(streams, weights, work, option)
    return True


@inline
def _close_span(work: Work, spans: int, start: int, end: int, match: int, first: int, last: int) -> int:
    span = work.spans[spans]
    span.start, span.end, span.match, span.first, span.last = start, end, match, first, last
    for k in range(first, last):
        work.options[k].span = spans
    return spans + 1


@inline
def _is_relative(offers: Offers, option: np.record) -> bool:
    return option.entry <= FIRST_OFFER and offers.spans[FIRST_OFFER - option.entry, 2] > 0


@routine
def _lift_offers(offers: Offers, weight: float, work: Work, final: int) -> None:
    """`work.suffix[v]` is meanwhile the best estimate for the input after node v without the relative offers."""
    best = work.suffix
    for start in range(final, -1, -1):
        best[start] = 0 if start == final else IMPOSSIBLE
        for span in work.spans[work.spans_at[start] : work.spans_at[start + 1]]:  # The relative ones come last.
            option = work.options[span.first]
            if not _is_relative(offers, option):
                best[start] = max(best[start], option.estimate + best[span.end])
            elif min(best[start], best[span.end]) > IMPOSSIBLE / 2:
                lift = (
                    best[start]
                    - best[span.end]
                    + weight * offers.values[FIRST_OFFER - option.entry, INPUT]
                    - option.estimate
                )
                option.lift, option.score, option.estimate = lift / weight, option.score + lift, option.estimate + lift


@routine
def _estimate_future(batch: Batch, base: int, order_weight: float, work: Work, final: int) -> None:
    """`suffix[v]` is the best estimate for the input after node v, and `future[v, n]` for its next n nodes."""
    future, suffix = work.future, work.suffix
    mark_inversions(batch, base, final, work)
    for start in range(final, -1, -1):
        future[start, :] = IMPOSSIBLE
        future[start, 0], suffix[start] = 0, 0 if start == final else IMPOSSIBLE
        for k in range(work.spans_at[start], work.spans_at[start + 1]):
            span = work.spans[k]
            span.order_bound = bound_inside(batch, base, work, start, span.end)
            end, estimate = span.end, work.options[span.first].estimate - order_weight * span.order_bound
            suffix[start] = max(suffix[start], estimate + suffix[end])
            for length in range(end - start, future.shape[1]):
                future[start, length] = max(future[start, length], estimate + future[end, length - end + start])


@routine
def collect(
    table: PhraseTable,
    streams: Streams,
    weights: np.ndarray,
    scaled: np.ndarray,
    batch: Batch,
    row: int,
    limits: Limits,
    work: Work,
) -> bool:
    """Fill `work` with the spans and options of input `row`. False when it is too small.

    `scaled` holds the weight of each column of the table's values, times its scale.
    """
    base, offers, matches = batch.nodes[row], batch.offers, work.matches
    final, offer = batch.nodes[row + 1] - base - 1, offers.offsets[row]
    columns = scaled.size - streams.reads.size
    spans = used = matched = np.int64(0)
    for start in range(final + 1):
        work.spans_at[start] = spans
        if matched == matches.size:
            return False
        root = matches[matched]
        root.score, root.node, root.phrase, root.edge, root.before, root.length = 0, start, 0, -1, -1, 0
        at, matched = matched, matched + 1
        while at < matched:
            match, first = matches[at], used
            if match.phrase >= 0:
                _prefetch_entries(table, match.phrase)
                matched = _extend_match(table, batch, base, matches, at, matched)
                used = _table_options(table, scaled, columns, weights, batch, row, limits, work, at, used)
                if matched < 0 or used < 0:
                    return False
            else:
                if not _unknown_option(streams, weights, batch, work, match, used):
                    return False
                used += 1
            if used > first:
                spans = _close_span(work, spans, start, match.node, at, first, used)
            at += 1
        while offer < offers.offsets[row + 1] and offers.spans[offer, 0] == start:
            if not _offered_option(streams, weights, offers, work, offer, used):
                return False
            spans = _close_span(work, spans, start, offers.spans[offer, 1], np.int64(-1), used, used + 1)
            used, offer = used + 1, offer + 1
    work.spans_at[final + 1] = spans
    if offer > offers.offsets[row]:
        _lift_offers(offers, weights[INPUT], work, final)
    _estimate_future(batch, base, max(weights[CONTEXT_ORDER], 0.0), work, final)
    return True
