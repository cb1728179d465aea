"""Finding every match of a grammar's patterns in a batch of lattices, by chart parsing.

The chart is a graph over the nodes of the input. Its edges are *items*: the words of the input, called *terminals*, and
the matches of patterns. A pattern matches a row of items, so matches nest. It reads a match by that match's *label*,
the name of its category, such as DATE.

Nodes are visited from right to left, so all that a pattern may read after its first element is known. At one node,
matches wait as *candidates*, and become items in the order of their end, then of their label, and then best first.
So an item is final before another pattern reads it.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import find_pair, mix
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged
from ...errors import InputError
from ..heap import Heap, pop, push
from .grammar import Grammar

# The next three limits bound the work at one node, so that time stays linear in the input whatever the patterns.
# How many times a label may be used inside a match of itself.
_MAX_RECURSIONS = 24
# The most candidates at one node.
_MAX_CANDIDATES = 1 << 13
# The most moves through the grammar's prefix tree from one first item.
_MAX_MOVES = 1 << 15
# The most memory for a chart.
_MAX_BYTES = 2 << 30
# A candidate's score is cut off at this size, so that one number can order candidates by end, label and score.
_SCORE_RANGE = 4096.0

# The `pattern` of an item that is a terminal.
TERMINAL = -1
# The column of a row of `Grammar.trie` that has the node which it leads to.
_NEXT_STATE = 2

ITEM = np.dtype(
    [
        ("score", np.float64),  # The sum of the scores of the patterns used.
        ("input_score", np.float64),  # The sum of the scores of the lattice edges covered.
        ("source_hash", np.int64),  # The sum of the hashes of the terminals covered.
        ("target_hash", np.int64),  # A hash of the translation.
        ("start", np.int32),  # The node at which it starts.
        ("end", np.int32),  # The node at which it ends.
        ("symbol", np.int32),  # The source id of its word or label.
        ("pattern", np.int32),  # The pattern that it matches, or TERMINAL.
        ("children", np.int32),  # Where its parts begin in `Chart.children`. Of a terminal, its number in `Terminals`.
        ("target_start", np.int32),  # Where its translation begins in `Chart.words`.
        ("target_length", np.int32),
        ("source_length", np.int32),  # How many words of the input it covers.
        ("recursions", np.int32),  # How many times its label is used inside it.
    ],
    align=True,
)
_CANDIDATE = np.dtype(
    [
        ("pattern", np.int32),
        ("first_part", np.int32),  # Where the items that it reads begin in `_ParseWork.parts`.
        ("recursions", np.int32),
    ],
    align=True,
)
# How much is in use of each array of the `Chart` and of the `_ParseWork`.
_USED = np.dtype([(name, np.int64) for name in ("items", "children", "words", "candidates", "parts", "heap")])


class Terminals(NamedTuple):
    """What the patterns are matched against: the edges of lattices laid end to end, and then open classes' matches.

    An open class is a regular expression (see `open_classes.py`), and its matches bring their own translations.

    starts, ends  the nodes of each terminal
    symbols       its source id
    scores        its score in the lattice
    lengths       how many words it covers
    targets       one row for each of the last terminals, those of open classes, with its translation
    by_start      the numbers of all the terminals, sorted by their start
    """

    starts: np.ndarray
    ends: np.ndarray
    symbols: np.ndarray
    scores: np.ndarray
    lengths: np.ndarray
    targets: Ragged
    by_start: np.ndarray


class Chart(NamedTuple):
    """The outcome of parsing.

    items     an array of `ITEM`, from those that start at the last node to those that start at the first
    children  the items that each match reads, one match after another
    words     the target ids of the translations, likewise
    bounds    the items that start at node v are `range(bounds[v + 1], bounds[v])`; it falls, as later nodes come first
    """

    items: np.ndarray
    children: np.ndarray
    words: np.ndarray
    bounds: np.ndarray


class _ParseWork(NamedTuple):
    """The work arrays of parsing.

    candidates  the candidates at the present node
    parts       the items that they read, one candidate after another
    heap        the candidates that still wait
    path        the row of items that is being matched
    states      the node of the prefix tree before each item of the path
    used        one record of `_USED`
    """

    candidates: np.ndarray
    parts: np.ndarray
    heap: Heap
    path: np.ndarray
    states: np.ndarray
    used: np.ndarray


@inline
def _add_terminal(terminals: Terminals, number: int, chart: Chart, used: np.record) -> bool:
    """Make an item of a terminal. Return False if the chart is full."""
    targets = terminals.targets
    edge_count = terminals.starts.size - (targets.offsets.size - 1)
    target_row = number - edge_count  # This is negative for an edge, which has no translation.
    target_length = targets.offsets[target_row + 1] - targets.offsets[target_row] if target_row >= 0 else 0
    if used.items == chart.items.size or used.words + target_length > chart.words.size:
        return False
    item = chart.items[used.items]
    item.score = 0
    item.input_score = terminals.scores[number]
    item.source_hash = mix(0, terminals.symbols[number])
    item.start = terminals.starts[number]
    item.end = terminals.ends[number]
    item.symbol = terminals.symbols[number]
    item.pattern = TERMINAL
    item.children = number
    item.target_start = used.words
    item.target_length = target_length
    item.source_length = terminals.lengths[number]
    item.recursions = 0
    for k in range(target_length):
        chart.words[used.words + k] = targets.values[targets.offsets[target_row] + k]
    used.items += 1
    used.words += target_length
    return True


@inline
def _queue_candidates(
    grammar: Grammar, state: int, length: int, max_translations: int, chart: Chart, work: _ParseWork
) -> None:
    """Queue the patterns that end at a `state` of the prefix tree, as matches of the first `length` items of the path.

    Only the best `max_translations` of each label are queued, and none when the queue is full.
    """
    used = work.used[0]
    patterns = grammar.patterns
    span = chart.items[work.path[length - 1]].end - chart.items[work.path[0]].start
    first_pattern = grammar.first[state]
    for pattern in range(first_pattern, grammar.first[state + 1]):
        label = patterns.labels[pattern]
        # The patterns are sorted by label and then best first, so this finds whether enough of its label came before.
        if pattern - max_translations >= first_pattern and patterns.labels[pattern - max_translations] == label:
            continue
        if used.candidates == work.candidates.size or used.parts + length > work.parts.size:
            return
        score = patterns.scores[pattern]
        recursions = 0
        for k in range(length):
            work.parts[used.parts + k] = work.path[k]
            part = chart.items[work.path[k]]
            score = score + part.score + part.input_score
            if part.symbol == grammar.symbols[label]:
                recursions += part.recursions + 1
        if recursions > _MAX_RECURSIONS:
            continue
        candidate = work.candidates[used.candidates]
        candidate.pattern = pattern
        candidate.first_part = used.parts
        candidate.recursions = recursions
        # The heap gives the highest key first: the shortest span, then the lowest label, and then the best score.
        turn = span * grammar.symbols.size + label
        bounded_score = min(max(score, 1 - _SCORE_RANGE), _SCORE_RANGE - 1)
        used.heap = push(work.heap, used.heap, bounded_score - 2 * _SCORE_RANGE * turn, used.candidates)
        used.candidates += 1
        used.parts += length


@inline
def _match_from(grammar: Grammar, first_item: int, max_translations: int, chart: Chart, work: _ParseWork) -> None:
    """Queue every match that begins with `first_item`, by a depth-first walk of the chart and the prefix tree."""
    path = work.path
    states = work.states
    depth = 0
    path[0] = first_item
    states[0] = 0
    for _ in range(_MAX_MOVES):
        item = chart.items[path[depth]]
        row = find_pair(grammar.trie, states[depth], item.symbol)
        if row >= 0:
            next_state = grammar.trie[row, _NEXT_STATE]
            _queue_candidates(grammar, next_state, depth + 1, max_translations, chart, work)
            first_follower = chart.bounds[item.end + 1]
            if first_follower < chart.bounds[item.end]:
                depth += 1
                path[depth] = first_follower
                states[depth] = next_state
                continue
        # Go back to the last place of the path that has another item to try, and try that.
        while depth and path[depth] + 1 == chart.bounds[chart.items[path[depth]].start]:
            depth -= 1
        if not depth:
            return
        path[depth] += 1


@inline
def _write_translation(grammar: Grammar, item: np.record, chart: Chart) -> bool:
    """Write an item's translation from its pattern and its parts, and hash it. Return False if the chart is full."""
    target = grammar.patterns.target
    end = np.int64(item.target_start)
    for token in target.values[target.offsets[item.pattern] : target.offsets[item.pattern + 1]]:
        if token >= 0:
            if end == chart.words.size:
                return False
            chart.words[end] = token
            end += 1
        else:  # The token stands for the translation of the item's part number `~token`.
            part = chart.items[chart.children[item.children + ~token]]
            if end + part.target_length > chart.words.size:
                return False
            for k in range(part.target_length):
                chart.words[end + k] = chart.words[part.target_start + k]
            end += part.target_length
    item.target_length = end - item.target_start
    item.target_hash = 0
    for k in range(item.target_start, end):
        item.target_hash = mix(item.target_hash, chart.words[k])
    return True


@inline
def _count_rivals(items: np.ndarray, index: int, limit: int) -> int:
    """Count, up to `limit`, the matches with the span and label of item `index`. They lie just before it."""
    item = items[index]
    count = 0
    while count < limit:
        rival = items[index - 1 - count]
        if rival.pattern == TERMINAL or rival.symbol != item.symbol or rival.end != item.end:
            break
        count += 1
    return count


@inline
def _add_match(grammar: Grammar, candidate: np.record, max_translations: int, chart: Chart, work: _ParseWork) -> bool:
    """Make an item of a candidate, unless its span and label already have this translation or enough others.

    The item is built in the free end of the chart, and only counts once `used` says so. Return False if that is full.
    """
    used = work.used[0]
    patterns = grammar.patterns
    items = chart.items
    length = patterns.source.offsets[candidate.pattern + 1] - patterns.source.offsets[candidate.pattern]
    if used.items == items.size or used.children + length > chart.children.size:
        return False
    parts = work.parts[candidate.first_part : candidate.first_part + length]
    item = items[used.items]
    item.start = items[parts[0]].start
    item.end = items[parts[length - 1]].end
    item.symbol = grammar.symbols[patterns.labels[candidate.pattern]]
    rival_count = _count_rivals(items, used.items, max_translations)
    if rival_count == max_translations:
        return True

    item.pattern = candidate.pattern
    item.recursions = candidate.recursions
    item.children = used.children
    item.target_start = used.words
    item.score = patterns.scores[item.pattern]
    item.input_score = 0
    item.source_hash = 0
    item.source_length = 0
    for k in range(length):
        chart.children[item.children + k] = parts[k]
        part = items[parts[k]]
        item.score += part.score
        item.input_score += part.input_score
        item.source_hash += part.source_hash
        item.source_length += part.source_length
    if not _write_translation(grammar, item, chart):
        return False

    for rival in range(used.items - rival_count, used.items):
        if items[rival].target_hash == item.target_hash:
            return True
    used.items += 1
    used.children += length
    used.words += item.target_length
    return True


@kernel
def _fill_chart(grammar: Grammar, terminals: Terminals, max_translations: int, chart: Chart, work: _ParseWork) -> bool:
    """Parse the terminals into an empty chart. Return False if it is too small."""
    used = work.used[0]
    terminals_left = terminals.by_start.size
    for node in range(chart.bounds.size - 2, -1, -1):
        next_item = used.items  # The first item that no match has been started from.
        used.candidates = 0
        used.parts = 0
        while terminals_left and terminals.starts[terminals.by_start[terminals_left - 1]] == node:
            terminals_left -= 1
            if not _add_terminal(terminals, terminals.by_start[terminals_left], chart, used):
                return False
        # A new item may begin further matches, and those are queued before the next candidate is taken.
        while next_item < used.items or used.heap:
            if next_item < used.items:
                if find_pair(grammar.trie, 0, chart.items[next_item].symbol) >= 0:
                    _match_from(grammar, next_item, max_translations, chart, work)
                next_item += 1
            else:
                candidate = work.candidates[work.heap.items[0]]
                used.heap = pop(work.heap, used.heap)
                if not _add_match(grammar, candidate, max_translations, chart, work):
                    return False
        chart.bounds[node] = used.items
    return True


def _allocate_work(node_count: int) -> _ParseWork:
    return _ParseWork(
        candidates=np.empty(_MAX_CANDIDATES, _CANDIDATE),
        parts=np.empty(8 * _MAX_CANDIDATES, np.int32),
        heap=Heap(np.empty(_MAX_CANDIDATES), np.empty(_MAX_CANDIDATES, np.int32)),
        path=np.empty(node_count + 1, np.int64),
        states=np.empty(node_count + 1, np.int64),
        used=np.zeros(1, _USED),
    )


def parse(grammar: Grammar, terminals: Terminals, node_count: int, max_translations: int) -> Chart:
    """Return the chart of all matches, with at most `max_translations` of them for each span and label.

    Kernels cannot allocate, so a chart that proves too small is made again, larger.
    """
    children_an_item = 2
    words_an_item = 4
    bytes_an_item = ITEM.itemsize + np.dtype(np.int32).itemsize * (children_an_item + words_an_item)
    capacity = 4 * len(terminals.starts) + 256
    while capacity * bytes_an_item < _MAX_BYTES:
        chart = Chart(
            items=np.empty(capacity, ITEM),
            children=np.empty(children_an_item * capacity, np.int32),
            words=np.empty(words_an_item * capacity, np.int32),
            bounds=np.zeros(node_count + 1, np.int64),
        )
        work = _allocate_work(node_count)
        if _fill_chart(grammar, terminals, max_translations, chart, work):
            used = work.used[0]
            return chart._replace(
                items=chart.items[: used["items"]],
                children=chart.children[: used["children"]],
                words=chart.words[: used["words"]],
            )
        capacity *= 4
    raise InputError("The patterns match in too many ways. Use shorter lines, or fewer patterns that nest.")
