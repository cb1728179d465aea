"""Reading out the whole trellis of one sentence's Viterbi search (`search.py`), for people to look at.

The search itself runs unchanged, and is asked for its working memory. That has the paths that it stored, and gives the
beam's edge at each position. It has no trace of the arcs that lost, or that fell outside the beam at once. So the arcs
of the states that the search kept are listed again here.

A *position* is the number of words read, and a *node* is a position with a state. Costs are integers in the automaton's
`UNIT`. An *entry* is a symbol's row in the phrase table.
"""

import bisect
import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays.adjacency import find_arc
from ...arrays.jit import kernel
from ...arrays.packed import field
from ...arrays.ragged import Ragged
from ...automaton import BackoffAutomaton, back_off, try_state
from ...transducer import ARC_COST, ARC_COUNT, ARC_ENTRY, ARC_STATE, FIRST_ARC, Transducer
from ...vocabulary import EOS, UNK
from .search import ViterbiOptions, match_phrases, run_search
from .trellis import INFINITE_COST, UNKNOWN_ENTRY, ViterbiWork, pruning_threshold

# The `entry` of the move that ends the sentence.
END_ENTRY = -2
# The most moves into one node that are listed. Without a beam there may be thousands.
MAX_MOVES_IN = 5

# The states that a move backs off to, each with the cost of that step.
Backoffs = tuple[tuple[int, int], ...]


class Move(NamedTuple):
    """One way into a node: a symbol that is read from a kept node, perhaps after backing off."""

    total: int  # the cost of the whole path, this move included
    start: int  # the position of the node that it leaves
    state: int  # and that node's state
    backoffs: Backoffs
    entry: int  # or UNKNOWN_ENTRY, or END_ENTRY
    arc_cost: int


class Node(NamedTuple):
    """Whether the search went on from a node, and the cheapest moves into it. The first is the one that it took."""

    kept: bool
    moves: list[Move]

    @property
    def cost(self) -> int:
        return self.moves[0].total if self.moves else 0


class Recording(NamedTuple):
    """The nodes at each position, by state, and the moves that end the sentence, the search's own first."""

    nodes: list[dict[int, Node]]
    endings: list[Move]

    def without_end_mark(self) -> "Recording":
        """Return the recording with the moves that read the last word as its endings.

        That word is the end mark of a transducer with final outputs, which `final_outputs.py` describes.
        """
        *nodes, marked_nodes = self.nodes
        endings = []
        for ending in self.endings:
            node = marked_nodes[ending.state]
            end_cost = ending.total - node.cost
            for move in node.moves:
                endings.append(move._replace(total=move.total + end_cost, arc_cost=move.arc_cost + end_cost))
        return Recording(nodes, sorted(endings, key=lambda move: move.total))


class _Arc(NamedTuple):
    """A symbol as it is found from some state."""

    end: int  # the position after it
    next_state: int
    cost: int  # with that of backing off
    backoffs: Backoffs
    entry: int
    arc_cost: int


@kernel
def _threshold(work: ViterbiWork, position: int, options: ViterbiOptions) -> int:
    return pruning_threshold(work, position, options.beam, options.width)


@kernel
def _count_matches(transducer: Transducer, words: np.ndarray, position: int, work: ViterbiWork) -> int:
    return match_phrases(transducer.table, words, position, work.phrases)


@kernel
def _arc_range(transducer: Transducer, state: int, phrase: int) -> tuple[int, int]:
    """Return the first of a state's arcs that read a phrase, and their number."""
    states, groups, _ = transducer.index
    group = find_arc(states, groups, state, phrase)
    if group < 0:
        return 0, 0
    return field(groups, group, FIRST_ARC), field(groups, group, ARC_COUNT)


@kernel
def _try_state(automaton: BackoffAutomaton, state: int, token: int) -> tuple[bool, int, int]:
    return try_state(automaton, state, token)


@kernel
def _back_off(automaton: BackoffAutomaton, state: int) -> tuple[int, int]:
    return back_off(automaton, state)


def _reserved_arc(automaton: BackoffAutomaton, state: int, token: int) -> tuple[Backoffs, int, int]:
    """Read the unknown symbol or the end. Return the back-off steps, and the cost and the next state of the arc."""
    backoffs: Backoffs = ()
    while True:
        has_arc, cost, state = _try_state(automaton, state, token)
        if has_arc:
            return backoffs, cost, state
        backoffs += ((state, cost),)


def _backoff_cost(backoffs: Backoffs) -> int:
    return sum(cost for _, cost in backoffs)


class _ArcFinder:
    """Lists the arcs that the search may take from any state at one position."""

    def __init__(
        self, transducer: Transducer, options: ViterbiOptions, work: ViterbiWork, words: np.ndarray, position: int
    ) -> None:
        self._transducer = transducer
        self._options = options
        self._position = position
        matches = work.phrases[: _count_matches(transducer, words, position, work)]
        self._end_of_phrase = dict(zip(matches["phrase"].tolist(), matches["end"].tolist(), strict=True))
        self._own_arcs = functools.cache(self._read_own_arcs)

    def _read_own_arcs(self, state: int) -> list[tuple[int, int, int, int]]:
        """Return the end, entry, cost and next state of each of a state's arcs that matches the words ahead."""
        rows = []
        for phrase, end in self._end_of_phrase.items():
            first, count = _arc_range(self._transducer, state, phrase)
            if count:
                numbers = np.arange(first, first + count)
                arcs = self._transducer.index.arcs
                columns = [arcs.take(numbers, column).tolist() for column in (ARC_ENTRY, ARC_COST, ARC_STATE)]
                rows += [(end, *row) for row in zip(*columns, strict=True)]
        return rows

    def arcs_from(self, state: int) -> Iterator[_Arc]:
        """Yield each symbol that matches, at the highest order that knows it, and the unknown one if it is needed."""
        automaton = self._transducer.automaton
        if self._position + 1 not in self._end_of_phrase.values():
            backoffs, cost, next_state = _reserved_arc(automaton, state, UNK)
            cost += self._options.unknown_cost
            yield _Arc(self._position + 1, next_state, cost + _backoff_cost(backoffs), backoffs, UNKNOWN_ENTRY, cost)
        backoffs = ()
        found_above: set[int] = set()
        while True:
            own_arcs = self._own_arcs(state)
            backoff_cost = _backoff_cost(backoffs)
            for end, entry, cost, next_state in own_arcs:
                if entry not in found_above:
                    yield _Arc(end, next_state, cost + backoff_cost, backoffs, entry, cost)
            if state == 0 or (self._options.failure_arcs and own_arcs):
                return
            found_above.update(entry for _, entry, _, _ in own_arcs)
            cost, state = _back_off(automaton, state)
            backoffs += ((state, cost),)


def _stored_paths(work: ViterbiWork, position: int) -> Iterator[np.void]:
    """Yield the paths that the search stored at a position, in the order in which it went on from them."""
    index = work.first_path[position]
    while index >= 0:
        yield work.paths[index]
        index = work.paths[index]["next"]


def _add_move(node: Node, move: Move, *, was_taken: bool) -> None:
    """List a move into a node, unless it has enough cheaper ones. The move that the search took stays first."""
    if was_taken:
        node.moves[0] = move
    else:
        first_free_place = 1 if node.kept else 0  # Only a kept node has a move that was taken.
        bisect.insort(node.moves, move, lo=first_free_place)
        del node.moves[MAX_MOVES_IN:]


def record(transducer: Transducer, words: Ragged, options: ViterbiOptions) -> Recording:
    """Search for the best path of the one sentence in `words`, and return all that the search saw."""
    _, work = run_search(transducer, words, options)
    length = len(words.values)
    nodes: list[dict[int, Node]] = []
    for position in range(length + 1):
        # After the last word nothing is pruned, since every path only has to end.
        threshold = _threshold(work, position, options) if position < length else INFINITE_COST
        kept_paths = [path for path in _stored_paths(work, position) if path["cost"] <= threshold]
        nodes.append({int(path["state"]): Node(True, _move_taken(work, path)) for path in kept_paths})

    for position in range(length):
        finder = _ArcFinder(transducer, options, work, words.values, position)
        for state, node in nodes[position].items():
            if node.kept:
                _list_moves(nodes, position, state, finder)

    endings = []
    # The oldest path comes last in the search's list, and wins a tie.
    for state, node in reversed(nodes[length].items()):
        if node.kept:
            backoffs, cost, _ = _reserved_arc(transducer.automaton, state, EOS)
            endings.append(Move(node.cost + _backoff_cost(backoffs) + cost, length, state, backoffs, END_ENTRY, cost))
    return Recording(nodes, sorted(endings, key=lambda move: move.total))


def _move_taken(work: ViterbiWork, path: np.void) -> list[Move]:
    """Return the last move of a stored path, if it has one. Its back-off and its arc's cost are not known yet."""
    if path["previous"] < 0:
        return []
    previous = work.paths[path["previous"]]
    return [Move(int(path["cost"]), int(previous["position"]), int(previous["state"]), (), int(path["entry"]), 0)]


def _list_moves(nodes: list[dict[int, Node]], position: int, state: int, finder: _ArcFinder) -> None:
    """Add the moves from a kept node to the nodes that they lead to. A node that is new was cut by the search."""
    cost = nodes[position][state].cost
    for arc in finder.arcs_from(state):
        total = cost + arc.cost
        node = nodes[arc.end].get(arc.next_state)
        if node is None:
            node = nodes[arc.end][arc.next_state] = Node(False, [])
        elif len(node.moves) == MAX_MOVES_IN and total > max(node.moves[0].total, node.moves[-1].total):
            continue
        move = Move(total, position, state, arc.backoffs, arc.entry, arc.arc_cost)
        # The search notes neither the back-off steps nor the cost of the arc, so those are not compared.
        was_taken = node.kept and node.moves[0] == move._replace(backoffs=(), arc_cost=0)
        _add_move(node, move, was_taken=was_taken)
