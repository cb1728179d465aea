"""Turns a word graph, as a file gives it, into the `Lattice` that the search reads.

A file's graph may number its nodes in any order, have several final nodes, and have *epsilons*, which are arcs without
a word. A `Lattice` has its nodes in topological order, one final node and no epsilons. Scores are natural logarithms.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ...errors import InputError
from ...lattice import Edge, Lattice
from ..records import quote_value

T = TypeVar("T")

# The most arcs that a lattice may have once its epsilons are removed.
MAX_ARCS = 2_000_000
# Stands for the logarithm of a probability that is written as 0.
LOG_ZERO = -100.0
# The magnitude of a score must be below this.
_MAX_MAGNITUDE = 1e30
# The most digits of a node's number, so that it fits in 64 bits.
_MAX_NODE_DIGITS = 18

# A *skip* joins a node to one that its epsilons lead to. In a confusion network the number of skips is the square of
# its length, so epsilons are removed exactly only if that takes at most so many skips...
_MAX_EXACT_SKIPS = 1000
# ...or, in a large graph, so many for each of its arcs.
_MAX_EXACT_SKIPS_AN_ARC = 2
# Otherwise each node keeps so many of its nearest skips, and so many of its best.
_KEPT_SKIPS = 3

# The one final node, until the nodes are numbered.
_FINAL = -1
# The score of each *move* from a node, by its end node and its word.
_Moves = dict[tuple[int, str], float]
# The move which says that a path may stop at the node.
_STOP = (_FINAL, "")


class GraphArc(NamedTuple):
    """An arc between nodes that are numbered in any order from 0, and its line in the file. An epsilon has no word."""

    start: int
    end: int
    word: str
    score: float
    line: int


def parse_number(text: str, place: str) -> float:
    """Return a score or a cost. Raise `InputError`, which starts with `place`, unless it is a finite number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value) or abs(value) >= _MAX_MAGNITUDE:
        raise InputError(f"{place}: expected a finite number, but found {quote_value(text)}.")
    return value


def is_node_number(text: str) -> bool:
    return text.isdecimal() and len(text) <= _MAX_NODE_DIGITS


def log_probability(probability: float) -> float:
    return math.log(probability) if probability > 0 else LOG_ZERO


def build_lattice(arcs: Sequence[GraphArc], start: int, finals: Mapping[int, float], name: str) -> Lattice:
    """Return the lattice of a graph, given the score of stopping at each of its `finals`.

    Each sequence of words keeps the score of its best path. The empty sequence is kept only if there is no other.
    Epsilons are removed by giving each node the moves of the nodes that its epsilons lead to. If that would take too
    many, only some are kept: the best path survives, but others may be lost or score less.
    Raise `InputError`, which has the file's `name`, if the graph has a cycle or a dead end, or is too large.
    """
    leaving: dict[int, list[GraphArc]] = defaultdict(list)
    for arc in arcs:
        leaving[arc.start].append(arc)
    order = _topological_order(arcs, leaving, start, name)
    _check_no_dead_ends(arcs, leaving, finals, name)

    direct_moves = {node: _direct_moves(leaving[node], finals.get(node)) for node in order}
    exact_limit = max(_MAX_EXACT_SKIPS, _MAX_EXACT_SKIPS_AN_ARC * len(arcs))
    skips = _find_skips(order, leaving, direct_moves, exact_limit)
    if not skips:
        skips = _find_skips(order, leaving, direct_moves, limit=None)

    moves: dict[int, _Moves] = {}
    move_count = 0
    for node, skip_scores in skips.items():
        moves[node] = _best_by_key(
            (move, skip_score + move_score)
            for reached, skip_score in skip_scores.items()
            for move, move_score in direct_moves[reached].items()
        )
        move_count += len(moves[node])
        if move_count > MAX_ARCS:
            raise InputError(f"{name}:{arcs[0].line}: the lattice has over {MAX_ARCS:,} arcs. Prune it.")
    return _lattice_of_moves(order, start, moves)


def _topological_order(
    arcs: Sequence[GraphArc], leaving: dict[int, list[GraphArc]], start: int, name: str
) -> list[int]:
    """Return the nodes so that every arc runs forwards. Of the nodes that could come next, the lowest does."""
    unseen_arcs_into = Counter(arc.end for arc in arcs)
    ready = sorted({start, *leaving} - unseen_arcs_into.keys())  # A sorted list is a heap.
    order = []
    while ready:
        node = heapq.heappop(ready)
        order.append(node)
        for arc in leaving[node]:
            unseen_arcs_into[arc.end] -= 1
            if not unseen_arcs_into[arc.end]:
                heapq.heappush(ready, arc.end)
    unreached_arcs = [arc for arc in arcs if unseen_arcs_into[arc.start]]
    if unreached_arcs:
        arc = _arc_on_a_cycle(unreached_arcs)
        raise InputError(f"{name}:{arc.line}: the lattice has a cycle through node {arc.end}. It must be acyclic.")
    return order


def _arc_on_a_cycle(unreached_arcs: Sequence[GraphArc]) -> GraphArc:
    """Find an arc of a cycle, by walking backwards along the arcs that sorting never reached until a node repeats."""
    arc_into = {arc.end: arc for arc in unreached_arcs}
    node = unreached_arcs[0].end
    seen = set()
    while node not in seen:
        seen.add(node)
        node = arc_into[node].start
    return arc_into[node]


def _check_no_dead_ends(
    arcs: Sequence[GraphArc], leaving: Mapping[int, list[GraphArc]], finals: Mapping[int, float], name: str
) -> None:
    for arc in arcs:
        if arc.end not in finals and not leaving[arc.end]:
            raise InputError(
                f"{name}:{arc.line}: the arc from node {arc.start} to node {arc.end} dangles: "
                "that node is not final and no arc leaves it. Remove the arc or complete its path."
            )


def _best_by_key(scored: Iterable[tuple[T, float]]) -> dict[T, float]:
    """Return the highest score of each key."""
    best: dict[T, float] = {}
    for key, score in scored:
        best[key] = max(best.get(key, -math.inf), score)
    return best


def _direct_moves(arcs: Sequence[GraphArc], final_score: float | None) -> _Moves:
    """Return the moves from a node that take no epsilon, given the arcs that leave it."""
    moves = [] if final_score is None else [(_STOP, final_score)]
    moves += [((arc.end, arc.word), arc.score) for arc in arcs if arc.word]
    return _best_by_key(moves)


def _find_skips(
    order: Sequence[int], leaving: Mapping[int, list[GraphArc]], direct_moves: Mapping[int, _Moves], limit: int | None
) -> dict[int, dict[int, float]]:
    """For each node, find the nodes with direct moves that its epsilons lead to, and the best score of the way there.

    A node that has direct moves reaches itself. Return nothing if there are over `limit` skips in all. With no limit,
    each node keeps only a few skips, among them the one that its best path takes.
    """
    skips: dict[int, dict[int, float]] = {}
    skip_count = 0
    rank = {node: k for k, node in enumerate(order)}
    best_to_end = {_FINAL: 0.0}  # the score of the best path from each node
    best_direct: dict[int, float] = {}  # likewise, of the best path that starts with a direct move
    # The last node comes first, since a node's skips are made from those of the nodes after it.
    for node in reversed(order):
        direct_scores = (score + best_to_end[end] for (end, _), score in direct_moves[node].items())
        best_direct[node] = max(direct_scores, default=-math.inf)
        reached = _reached_by_epsilons(leaving[node], skips)
        if limit is None:
            reached = _prune_skips(reached, best_direct, rank)
        else:
            skip_count += len(reached)
            if skip_count > limit:
                return {}
        if direct_moves[node]:
            reached = {node: 0.0} | reached
        skips[node] = reached
        best_to_end[node] = max((score + best_direct[end] for end, score in reached.items()), default=-math.inf)
    return skips


def _reached_by_epsilons(arcs: Sequence[GraphArc], skips: Mapping[int, dict[int, float]]) -> dict[int, float]:
    """Return the skips that start with one of these arcs, given the `skips` of all later nodes."""
    epsilons = (arc for arc in arcs if not arc.word)
    return _best_by_key((end, arc.score + score) for arc in epsilons for end, score in skips[arc.end].items())


def _prune_skips(
    reached: dict[int, float], best_direct: Mapping[int, float], rank: Mapping[int, int]
) -> dict[int, float]:
    """Keep the skips to the nearest nodes, and those that the best paths take. The nearer node wins a tie."""
    if len(reached) <= 2 * _KEPT_SKIPS:
        return reached
    by_distance = sorted(reached, key=rank.__getitem__)
    by_score = sorted(by_distance, key=lambda end: -reached[end] - best_direct[end])
    kept = {*by_distance[:_KEPT_SKIPS], *by_score[:_KEPT_SKIPS]}
    return {end: score for end, score in reached.items() if end in kept}


def _lattice_of_moves(order: Sequence[int], start: int, moves: Mapping[int, _Moves]) -> Lattice:
    """Number the nodes that the start reaches, and lead each word after which a path may stop to one final node."""
    reachable = {start}
    numbers: dict[int, int] = {}
    scores: dict[tuple[int, int, str], float] = {}  # by the start, the end and the word of an edge
    for node in order:
        if node not in reachable:
            continue
        numbers[node] = len(numbers)
        for (end, word), score in moves[node].items():
            if not word:  # Stopping is made a part of the word before it.
                continue
            may_stop = _STOP in moves[end]
            words_after = len(moves[end]) - 1 if may_stop else len(moves[end])
            # A node from which a path can only stop is left out, since the final node takes its place.
            if words_after:
                reachable.add(end)
                scores[node, end, word] = score
            if may_stop:
                last_edge = (node, _FINAL, word)
                scores[last_edge] = max(scores.get(last_edge, -math.inf), score + moves[end][_STOP])
    # A lattice without edges has one node, which is both its start and its end.
    numbers[_FINAL] = len(numbers) if scores else 0
    edges = (Edge(numbers[node], numbers[end], word, score) for (node, end, word), score in scores.items())
    return Lattice(numbers[_FINAL], tuple(edges))
