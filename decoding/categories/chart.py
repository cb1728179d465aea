"""The translation graph: every match of a pattern is an item beside the words it covers.

Nodes are visited from right to left, so all that a pattern may read after its first element is known.
At one node, items are made by end, then by label, then best first: an item is final before it is used.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import find, mix
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged
from ...errors import InputError
from ..heap import Heap, pop, push
from ..stack.workspace import _record, f64, i32, i64
from .grammar import Grammar

# These bound the work at one node, so that time stays linear in the input whatever the patterns.
MAX_LOOPS = 24
_MAX_CANDIDATES = 1 << 13
_MAX_MOVES = 1 << 15
_MAX_BYTES = 2 << 30
_SCORE_RANGE = 4096.0

# A terminal has `pattern` -1, and its number in `children`; any other item has its parts from there on. `score`
# adds up patterns and `input` lattice edges; `key` hashes the source words and `text` the translation, which is
# `words[target:target + written]`. `length` counts source words, and `loops` uses of a label inside itself.
ITEM = _record(
    score=f64, input=f64, key=i64, text=i64, start=i32, end=i32, symbol=i32, pattern=i32,
    children=i32, target=i32, written=i32, length=i32, loops=i32,
)  # fmt: skip
_CANDIDATE = _record(pattern=i32, parts=i32, loops=i32)
_USED = _record(items=i64, children=i64, words=i64, candidates=i64, parts=i64, waiting=i64)


class Terminals(NamedTuple):
    """The edges of lattices laid end to end, and after them the matches of open classes, which have `targets`.

    `order` lists them all by start node; `lengths` counts the words of each.
    """

    starts: np.ndarray
    ends: np.ndarray
    symbols: np.ndarray
    scores: np.ndarray
    lengths: np.ndarray
    targets: Ragged
    order: np.ndarray


class Chart(NamedTuple):
    """The items that start at node v are `bounds[v + 1]` to `bounds[v]`."""

    items: np.ndarray
    children: np.ndarray
    words: np.ndarray
    bounds: np.ndarray


class _Work(NamedTuple):
    candidates: np.ndarray
    parts: np.ndarray
    heap: Heap
    path: np.ndarray
    states: np.ndarray
    used: np.ndarray


@inline
def _add_terminal(terminals: Terminals, k: int, chart: Chart, used: np.record) -> bool:
    row, targets = k - (terminals.starts.size - terminals.targets.offsets.size + 1), terminals.targets
    size = targets.offsets[row + 1] - targets.offsets[row] if row >= 0 else 0
    if used.items == chart.items.size or used.words + size > chart.words.size:
        return False
    item = chart.items[used.items]
    item.score = 0
    item.input = terminals.scores[k]
    item.key = mix(0, terminals.symbols[k])
    item.start, item.end, item.symbol = terminals.starts[k], terminals.ends[k], terminals.symbols[k]
    item.pattern, item.children, item.length, item.loops = -1, k, terminals.lengths[k], 0
    item.target, item.written = used.words, size
    for at in range(size):
        chart.words[used.words + at] = targets.values[targets.offsets[row] + at]
    used.items, used.words = used.items + 1, used.words + size
    return True


@inline
def _propose(grammar: Grammar, state: int, length: int, most: int, chart: Chart, work: _Work) -> None:
    """Queue the patterns that end at `state`, over the first `length` items of the path: `most` of each label."""
    used, patterns = work.used[0], grammar.patterns
    span = chart.items[work.path[length - 1]].end - chart.items[work.path[0]].start
    for pattern in range(grammar.first[state], grammar.first[state + 1]):
        label = patterns.labels[pattern]
        if pattern - most >= grammar.first[state] and patterns.labels[pattern - most] == label:
            continue
        if used.candidates == work.candidates.size or used.parts + length > work.parts.size:
            return
        score, loops = patterns.scores[pattern], 0
        for k in range(length):
            part = chart.items[work.path[k]]
            score, work.parts[used.parts + k] = score + part.score + part.input, work.path[k]
            loops += part.loops + 1 if part.symbol == grammar.symbols[label] else 0
        if loops <= MAX_LOOPS:
            candidate, turn = work.candidates[used.candidates], span * grammar.symbols.size + label
            candidate.pattern, candidate.parts, candidate.loops = pattern, used.parts, loops
            priority = min(max(score, 1 - _SCORE_RANGE), _SCORE_RANGE - 1) - 2 * _SCORE_RANGE * turn
            used.waiting = push(work.heap, used.waiting, priority, used.candidates)
            used.candidates, used.parts = used.candidates + 1, used.parts + length


@inline
def _extend(grammar: Grammar, first: int, most: int, chart: Chart, work: _Work) -> None:
    """Walk the prefix tree along every row of items that begins with item `first`."""
    path, states, depth = work.path, work.states, 0
    path[0], states[0] = first, 0
    for _ in range(_MAX_MOVES):
        item = chart.items[path[depth]]
        row = find(grammar.trie, states[depth], item.symbol)
        if row >= 0:
            _propose(grammar, grammar.trie[row, 2], depth + 1, most, chart, work)
            if chart.bounds[item.end + 1] < chart.bounds[item.end]:
                depth += 1
                path[depth], states[depth] = chart.bounds[item.end + 1], grammar.trie[row, 2]
                continue
        while depth and path[depth] + 1 == chart.bounds[chart.items[path[depth]].start]:
            depth -= 1
        if not depth:
            return
        path[depth] += 1


@inline
def _write(grammar: Grammar, item: np.record, chart: Chart) -> bool:
    """Spell out an item's translation. False when there is no room."""
    target, item.written, item.text = grammar.patterns.target, 0, 0
    for k in range(target.offsets[item.pattern], target.offsets[item.pattern + 1]):
        token = target.values[k]
        part = chart.items[chart.children[item.children + max(~token, 0)]]
        for at in range(part.written if token < 0 else 1):
            if item.target + item.written == chart.words.size:
                return False
            word = chart.words[part.target + at] if token < 0 else token
            chart.words[item.target + item.written] = word
            item.written = item.written + 1
            item.text = mix(item.text, word)
    return True


@inline
def _accept(grammar: Grammar, candidate: np.record, most: int, chart: Chart, work: _Work) -> bool:
    """Make it an item, unless its span and label have `most` translations or this one. False without room."""
    used, patterns, items = work.used[0], grammar.patterns, chart.items
    length = patterns.source.offsets[candidate.pattern + 1] - patterns.source.offsets[candidate.pattern]
    if used.items == items.size or used.children + length > chart.children.size:
        return False
    item, rivals = items[used.items], 0
    item.start = items[work.parts[candidate.parts]].start
    item.end = items[work.parts[candidate.parts + length - 1]].end
    item.symbol = grammar.symbols[patterns.labels[candidate.pattern]]
    while rivals < most:
        rival = items[used.items - 1 - rivals]
        if rival.pattern < 0 or rival.symbol != item.symbol or rival.end != item.end:
            break
        rivals += 1
    if rivals == most:
        return True
    item.pattern, item.loops, item.children, item.target = candidate.pattern, candidate.loops, used.children, used.words
    item.score, item.input, item.key, item.length = patterns.scores[item.pattern], 0, 0, 0
    for k in range(length):
        chart.children[item.children + k] = work.parts[candidate.parts + k]
        part = items[work.parts[candidate.parts + k]]
        item.score, item.input = item.score + part.score, item.input + part.input
        item.key, item.length = item.key + part.key, item.length + part.length
    if not _write(grammar, item, chart):
        return False
    for k in range(used.items - rivals, used.items):
        if items[k].text == item.text:
            return True
    used.items, used.children, used.words = used.items + 1, used.children + length, used.words + item.written
    return True


@kernel
def _fill(grammar: Grammar, terminals: Terminals, most: int, chart: Chart, work: _Work) -> bool:
    used, left = work.used[0], terminals.order.size
    for node in range(chart.bounds.size - 2, -1, -1):
        at, used.candidates, used.parts = used.items, 0, 0
        while left and terminals.starts[terminals.order[left - 1]] == node:
            left -= 1
            if not _add_terminal(terminals, terminals.order[left], chart, used):
                return False
        while at < used.items or used.waiting:
            if at < used.items:
                if find(grammar.trie, 0, chart.items[at].symbol) >= 0:
                    _extend(grammar, at, most, chart, work)
                at += 1
            else:
                candidate = work.candidates[work.heap.items[0]]
                used.waiting = pop(work.heap, used.waiting)
                if not _accept(grammar, candidate, most, chart, work):
                    return False
        chart.bounds[node] = used.items
    return True


def parse(grammar: Grammar, terminals: Terminals, nodes: int, most: int) -> Chart:
    """The chart over `nodes` nodes, with at most `most` translations for a span and label."""
    room = 4 * len(terminals.starts) + 256
    size = _MAX_CANDIDATES
    while room * (ITEM.itemsize + 24) < _MAX_BYTES:
        chart = Chart(np.empty(room, ITEM), np.empty(2 * room, i32), np.empty(4 * room, i32), np.zeros(nodes + 1, i64))
        heap = Heap(np.empty(size), np.empty(size, i32))
        paths = np.empty((2, nodes + 1), i64)
        work = _Work(np.empty(size, _CANDIDATE), np.empty(8 * size, i32), heap, paths[0], paths[1], np.zeros(1, _USED))
        if _fill(grammar, terminals, most, chart, work):
            used = work.used[0]
            return Chart(
                chart.items[: used["items"]],
                chart.children[: used["children"]],
                chart.words[: used["words"]],
                chart.bounds,
            )
        room *= 4
    raise InputError("The patterns match in too many ways. Use shorter lines, or fewer patterns that nest.")
