"""The first phase of the stack search: collecting the ways to translate each stretch of an input.

From each node, the input's edges are followed through the phrase table's trie. A path that spells a source phrase
becomes a *span*, and the phrase's best entries become its *options*. An unknown word gets one option, which copies it,
and so does each offer. Whatever can be scored without knowing the rest of the translation is scored here, once.

A *match* is a path of edges that spells a source phrase or the beginning of one. An *entry* is one translation in the
table, and an *offer* is one that the caller adds. A *stream* is an n-gram automaton that scores the target words, or
the *symbols*: the smallest pairs of source and target words in an entry. `workspace.py` defines the records.
"""

import numpy as np

from ...arrays.jit import inline, routine
from ...arrays.packed import PackedRagged, field, prefetch_row, row_range
from ...phrase_table import CHOICE_ROW, NO_TURNS, TURN_ROW, VALUES, PhraseTable, entry_range, has_entries, longer_phrase
from ...streams import WORDS as READS_WORDS
from ...streams import Streams
from ...vocabulary import UNK
from ..heap import pop, push
from ..networks.context import ORDER_SCORES
from .features import CONTEXT, CONTEXT_ORDER, INPUT, PHRASES, STREAMS, TRIGGERS, UNKNOWN, WORDS
from .future import estimate_future
from .transitions import read_token
from .workspace import (
    FIRST_OFFER,
    IMPOSSIBLE,
    NO_PHRASE,
    OFFER_END,
    OFFER_IS_RELATIVE,
    OFFER_START,
    OUT_OF_ROOM,
    UNKNOWN_WORD,
    InputBatch,
    Limits,
    PackedOffers,
    StackWork,
)

# The table has a code for each source word of an entry. Bit d of it says that the word is translated before the one
# d + 1 places to its left. The bits above those say which of that word's possible symbols the entry uses.
_INVERSION_MASK = (1 << ORDER_SCORES) - 1


@inline
def _record_match(batch: InputBatch, matches: np.ndarray, shorter: int, edge: int, phrase: int, count: int) -> int:
    """Record that match `shorter` and then `edge` spell `phrase`. Return the number of matches, or `OUT_OF_ROOM`.

    In a lattice, several paths between the same nodes may spell one phrase, and only the best is kept.
    """
    score = matches[shorter].score + batch.scores[edge]
    node = batch.ends[edge]
    # Look for a rival with the same phrase and end. It has as many edges, so it was recorded after `shorter`. Unknown
    # words all have `NO_PHRASE` though they differ, so they are never merged.
    index = count if phrase == NO_PHRASE else shorter + 1
    while index < count and (matches[index].phrase != phrase or matches[index].node != node):
        index += 1
    if index == matches.size:
        return OUT_OF_ROOM
    if index == count or score > matches[index].score:
        match = matches[index]
        match.score = score
        match.node = node
        match.phrase = phrase
        match.edge = edge
        match.shorter = shorter
        match.length = matches[shorter].length + 1
    return max(count, index + 1)


@routine
def _extend_match(table: PhraseTable, batch: InputBatch, base: int, matches: np.ndarray, index: int, count: int) -> int:
    """Add the matches that are one edge longer than match `index`. Return the number of matches, or `OUT_OF_ROOM`.

    A word that has no translation by itself gets a match with `NO_PHRASE`, even if it also begins a longer phrase.
    """
    match = matches[index]
    for edge in range(batch.edges[base + match.node], batch.edges[base + match.node + 1]):
        phrase = longer_phrase(table, match.phrase, batch.words[edge])
        if phrase >= 0:
            count = _record_match(batch, matches, index, edge, phrase, count)
            if count == OUT_OF_ROOM:
                return OUT_OF_ROOM
        if match.length == 0 and (phrase < 0 or not has_entries(table, phrase)):
            count = _record_match(batch, matches, index, edge, np.int64(NO_PHRASE), count)
            if count == OUT_OF_ROOM:
                return OUT_OF_ROOM
    return count


@inline
def _context_scores(
    table: PhraseTable, batch: InputBatch, matches: np.ndarray, match: int, entry: int
) -> tuple[float, float]:
    """Return an entry's features "context" and "context_order", when it reads the edges of match number `match`.

    For each source word, a small network has looked at its neighbours and given two kinds of score: how likely each of
    the symbols that can translate it is, and how likely it is to be translated before each of the words to its left.
    "context" sums the first over the symbols that the entry uses, and "context_order" the second over its inversions.
    """
    context = 0.0
    order = 0.0
    if batch.context.shape[0]:
        first, end = row_range(table.choice_rows, field(table.entries, entry, CHOICE_ROW))
        for k in range(end - 1, first - 1, -1):  # from the last word to the first, as the matches are linked
            scores = batch.context[matches[match].edge]
            code = field(table.choice_rows.items, k, 0)
            # An edge's row has `ORDER_SCORES` log odds of word order, and then the log probabilities of its symbols.
            context += scores[ORDER_SCORES + (code >> ORDER_SCORES)]
            if code & _INVERSION_MASK:
                for bit in range(ORDER_SCORES):
                    order += scores[bit] * ((code >> bit) & 1)
            match = matches[match].shorter
    return context, order


@inline
def _trigger_score(table: PhraseTable, batch: InputBatch, row: int, entry: int) -> float:
    """Return an entry's feature "triggers": the log odds of its target words, given all of input `row`."""
    total = 0.0
    if batch.triggers.shape[0]:
        first, end = row_range(table.target, entry)
        for k in range(first, end):
            word = field(table.target.items, k, 0)
            total += batch.triggers[row, batch.trigger_columns[word]]
    return total


@inline
def _begin_option(work: StackWork, index: int, word_count: int, symbol_count: int) -> bool:
    """Clear option `index`, and reserve its tokens after those of the option before. Return False if out of room."""
    start = work.options[index - 1].tokens_end if index else 0
    if index == work.options.size or start + word_count + symbol_count >= work.tokens.size:
        return False
    option = work.options[index]
    option.words_start = start
    option.symbols_start = start + word_count
    option.tokens_end = start + word_count + symbol_count
    option.context = 0
    option.context_order = 0
    option.triggers = 0
    option.lift = 0
    option.orientation_row = NO_TURNS  # The table calls orientations "turns". This row has no preference.
    return True


@inline
def _row_length(rows: PackedRagged, row: int) -> int:
    first, end = row_range(rows, row)
    return end - first


@inline
def _unpack_row(rows: PackedRagged, row: int, out: np.ndarray, start: int) -> None:
    """Copy a row of a bit-packed table into `out`, from index `start` on."""
    first, end = row_range(rows, row)
    for k in range(end - first):
        out[start + k] = field(rows.items, first + k, 0)


@routine
def _estimate_with_streams(streams: Streams, weights: np.ndarray, work: StackWork, option: np.record) -> None:
    """Fill in an option's estimates, by letting each stream read it without history.

    This is for unknown words and offers. The table stores these scores for its own entries.
    """
    total = 0.0
    for stream in range(streams.reads.size):
        if streams.reads[stream] == READS_WORDS:
            start, end = option.words_start, option.symbols_start
        else:
            start, end = option.symbols_start, option.tokens_end
        state = np.int64(0)  # the state of the empty history
        for position in range(start, end):
            logprob, state = read_token(streams, stream, state, np.int64(work.tokens[position]))
            total += weights[STREAMS + stream] * logprob
        # The search may screen its candidates by the first stream alone, and then needs that stream's part.
        if stream == 0:
            option.first_stream_estimate = total
    option.estimate = option.score + total


@inline
def _prefetch_entries(table: PhraseTable, phrase: int) -> None:
    """Ask the processor to load a phrase's first entry, so that it is at hand once the match has been extended."""
    first, _ = entry_range(table, phrase)
    prefetch_row(table.entries, first)
    prefetch_row(table.target.items, field(table.target.starts, first, 0))
    prefetch_row(table.symbols.items, field(table.symbols.starts, first, 0))


@inline
def _add_table_options(
    table: PhraseTable,
    column_weights: np.ndarray,
    first_stream_column: int,
    weights: np.ndarray,
    batch: InputBatch,
    row: int,
    limits: Limits,
    work: StackWork,
    match_index: int,
    option_count: int,
) -> int:
    """Add the best entries of a match's phrase as options, best first. Return the number of options, or `OUT_OF_ROOM`.

    The table's columns from `first_stream_column` on hold what each stream gives an entry without history. They count
    in an option's estimate but not in its score, since the search scores the streams again in context.
    """
    match = work.matches[match_index]
    first, end = entry_range(table, match.phrase)
    if end - first > work.heap.keys.size:
        return OUT_OF_ROOM

    # Rank all the entries, by the features in which they differ.
    heap_size = 0
    for entry in range(first, end):
        estimate = weights[WORDS] * _row_length(table.target, entry)
        context, order = _context_scores(table, batch, work.matches, match_index, entry)
        estimate += weights[CONTEXT] * context + weights[CONTEXT_ORDER] * order
        estimate += weights[TRIGGERS] * _trigger_score(table, batch, row, entry)
        for column in range(column_weights.size):
            estimate += column_weights[column] * field(table.entries, entry, VALUES + column)
        heap_size = push(work.heap, heap_size, estimate, entry)

    # Unpack the best of them.
    best_estimate = work.heap.keys[0]
    for _ in range(min(heap_size, limits.options)):
        estimate = work.heap.keys[0]
        entry = work.heap.items[0]
        if estimate < best_estimate - limits.pop_threshold:
            break
        if not _begin_option(work, option_count, _row_length(table.target, entry), _row_length(table.symbols, entry)):
            return OUT_OF_ROOM
        option = work.options[option_count]
        _unpack_row(table.target, entry, work.tokens, option.words_start)
        _unpack_row(table.symbols, entry, work.tokens, option.symbols_start)
        option.orientation_row = field(table.entries, entry, TURN_ROW)
        option.entry = entry
        option.triggers = _trigger_score(table, batch, row, entry)
        option.context, option.context_order = _context_scores(table, batch, work.matches, match_index, entry)
        # Add the features that all the entries share, and take the streams' columns off again for the score.
        option.estimate = estimate + weights[PHRASES] + weights[INPUT] * match.score
        option.score = option.estimate
        for column in range(first_stream_column, column_weights.size):
            stream_estimate = column_weights[column] * field(table.entries, entry, VALUES + column)
            option.score -= stream_estimate
            if column == first_stream_column:
                option.first_stream_estimate = stream_estimate
        option_count += 1
        heap_size = pop(work.heap, heap_size)
    return option_count


@inline
def _set_unknown_option(
    streams: Streams, weights: np.ndarray, batch: InputBatch, work: StackWork, match: np.record, index: int
) -> bool:
    """Make option `index` copy the unknown word of a match. Return False if out of room."""
    if not _begin_option(work, index, np.int64(1), np.int64(1)):  # one word and one symbol
        return False
    option = work.options[index]
    work.tokens[option.words_start] = ~batch.words[match.edge]  # negative, to tell it from the ids of target words
    work.tokens[option.symbols_start] = UNK
    option.entry = UNKNOWN_WORD
    option.score = weights[WORDS] + weights[PHRASES] + weights[UNKNOWN] + weights[INPUT] * match.score
    _estimate_with_streams(streams, weights, work, option)
    return True


@inline
def _set_offered_option(
    streams: Streams, weights: np.ndarray, offers: PackedOffers, work: StackWork, offer: int, index: int
) -> bool:
    """Make option `index` write an offer. Return False if out of room."""
    words = offers.target.values[offers.target.offsets[offer] : offers.target.offsets[offer + 1]]
    symbols = offers.symbols.values[offers.symbols.offsets[offer] : offers.symbols.offsets[offer + 1]]
    if not _begin_option(work, index, words.size, symbols.size):
        return False
    option = work.options[index]
    for k in range(words.size):
        work.tokens[option.words_start + k] = words[k]
    for k in range(symbols.size):
        work.tokens[option.symbols_start + k] = symbols[k]
    option.entry = FIRST_OFFER - offer  # Offers count downwards, to tell them from the table's entries.
    option.score = weights[WORDS] * words.size + weights[PHRASES]
    for feature in range(weights.size):
        option.score += weights[feature] * offers.features[offer, feature]
    _estimate_with_streams(streams, weights, work, option)
    return True


@inline
def _set_span(
    work: StackWork, index: int, start: int, end: int, match: int, first_option: int, options_end: int
) -> None:
    """Fill in span `index`, and point its options back at it."""
    span = work.spans[index]
    span.start = start
    span.end = end
    span.match = match
    span.first_option = first_option
    span.options_end = options_end
    for option in range(first_option, options_end):
        work.options[option].span = index


@inline
def _is_relative_offer(offers: PackedOffers, option: np.record) -> bool:
    return option.entry <= FIRST_OFFER and offers.spans[FIRST_OFFER - option.entry, OFFER_IS_RELATIVE] > 0


@routine
def _lift_relative_offers(offers: PackedOffers, input_weight: float, work: StackWork, final: int) -> None:
    """Shift the score of each relative offer until it leads the other translations of its stretch by its bonus.

    A *relative* offer is a phrase that was learnt since training, which the table has no feature values for. The bonus
    is the offer's feature "input". The shift is booked on that feature too, so that the score is still the weighted sum
    of the features. The caller makes relative offers only if `input_weight` is above 0.

    The table may have no phrase for exactly this stretch, so there is no one rival to compare with. Instead, the best
    estimate for translating all the rest of the input without relative offers is worked out from each node. That from
    the stretch's start less that from its end is what the model itself would pay for the stretch.
    """
    best_to_end = work.future_to_end  # borrowed: `estimate_future` fills it again afterwards
    for start in range(final, -1, -1):
        best_to_end[start] = 0 if start == final else IMPOSSIBLE
        # The relative offers are given last, and so are a node's last spans. So `best_to_end[start]` is complete when
        # they are reached.
        for span in work.spans[work.first_span[start] : work.first_span[start + 1]]:
            option = work.options[span.first_option]
            if not _is_relative_offer(offers, option):
                best_to_end[start] = max(best_to_end[start], option.estimate + best_to_end[span.end])
            elif min(best_to_end[start], best_to_end[span.end]) > IMPOSSIBLE / 2:  # The end can be reached from both.
                rival_estimate = best_to_end[start] - best_to_end[span.end]
                bonus = input_weight * offers.features[FIRST_OFFER - option.entry, INPUT]
                shift = rival_estimate + bonus - option.estimate
                option.lift = shift / input_weight  # what is added to the feature, before its weight
                option.score += shift
                option.estimate += shift


@inline
def _set_empty_match(match: np.record, node: int) -> None:
    """Make a match the path of no edges at `node`, from which all the matches that start there grow."""
    match.score = 0
    match.node = node
    match.phrase = 0  # the root of the trie, which has no entries
    match.edge = -1
    match.shorter = -1
    match.length = 0


@routine
def collect_options(
    table: PhraseTable,
    streams: Streams,
    weights: np.ndarray,
    column_weights: np.ndarray,
    batch: InputBatch,
    row: int,
    limits: Limits,
    work: StackWork,
) -> bool:
    """Fill `work` with the spans, the options and the future scores of input `row`. Return False if out of room.

    `column_weights` has the weight of each column of the table's values, multiplied by that column's scale.
    """
    offers = batch.offers
    matches = work.matches
    base = batch.nodes[row]
    final = batch.nodes[row + 1] - base - 1
    first_stream_column = column_weights.size - streams.reads.size
    next_offer = offers.offsets[row]
    span_count = np.int64(0)
    option_count = np.int64(0)
    match_count = np.int64(0)
    for start in range(final + 1):
        work.first_span[start] = span_count
        if match_count == matches.size:
            return False
        _set_empty_match(matches[match_count], start)
        current = match_count
        match_count += 1

        # The matches from `current` on are a queue, to which each adds those that are one edge longer.
        while current < match_count:
            match = matches[current]
            first_option = option_count
            if match.phrase == NO_PHRASE:
                if not _set_unknown_option(streams, weights, batch, work, match, option_count):
                    return False
                option_count += 1
            else:
                _prefetch_entries(table, match.phrase)
                match_count = _extend_match(table, batch, base, matches, current, match_count)
                option_count = _add_table_options(
                    table, column_weights, first_stream_column, weights, batch, row, limits, work, current, option_count
                )
                if match_count == OUT_OF_ROOM or option_count == OUT_OF_ROOM:
                    return False
            if option_count > first_option:
                _set_span(work, span_count, start, match.node, current, first_option, option_count)
                span_count += 1
            current += 1

        while next_offer < offers.offsets[row + 1] and offers.spans[next_offer, OFFER_START] == start:
            if not _set_offered_option(streams, weights, offers, work, next_offer, option_count):
                return False
            end = offers.spans[next_offer, OFFER_END]
            # An offer reads no edges, so its match is -1, and it is the only option of its span.
            _set_span(work, span_count, start, end, np.int64(-1), option_count, option_count + 1)
            span_count += 1
            option_count += 1
            next_offer += 1

    work.first_span[final + 1] = span_count
    if next_offer > offers.offsets[row]:
        _lift_relative_offers(offers, weights[INPUT], work, final)
    # The estimate of the future is hopeful: it adds the "context_order" of each inversion that the network favours.
    # Under a negative weight those would be losses, which the search can avoid, so they then count for nothing.
    estimate_future(batch, base, max(weights[CONTEXT_ORDER], 0.0), work, final)
    return True
