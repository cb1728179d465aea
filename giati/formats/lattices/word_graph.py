"""From a word graph as a file gives it to a `Lattice`."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...errors import InputError
from ...lattice import Edge, Lattice
from ..records import shown

MAX_ARCS = 2_000_000  # after empty arcs are removed
LOG_ZERO = -100.0  # stands for the logarithm of a probability written as 0

_FINAL = -1
_Onward = dict[tuple[int, str], float]  # (end node, word) -> score; (_FINAL, "") means "may stop here"


class Arc(NamedTuple):
    """An edge between nodes numbered in any order from 0. An empty word is an epsilon."""

    start: int
    end: int
    word: str
    score: float
    line: int


def number(text: str, place: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30:
        raise InputError(f"{place}: expected a finite number, but found {shown(text)}.")
    return value


def is_node(text: str) -> bool:
    return text.isdecimal() and len(text) < 19


def log(probability: float) -> float:
    return math.log(probability) if probability > 0 else LOG_ZERO


def build_lattice(arcs: Sequence[Arc], start: int, finals: Mapping[int, float], name: str) -> Lattice:
    """Each word sequence keeps the score of its best path; the empty one is kept only when it is alone."""
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in arcs:
        leaving[arc.start].append(arc)
    order = _sorted_nodes(arcs, leaving, start, name)
    for arc in arcs:
        if arc.end not in finals and not leaving[arc.end]:
            raise InputError(
                f"{name}:{arc.line}: the arc from node {arc.start} to node {arc.end} dangles: "
                "that node is not final and no arc leaves it. Remove the arc or complete its path."
            )
    onward: dict[int, _Onward] = {}
    size = 0
    for node in reversed(order):
        onward[node] = _onward(leaving[node], finals.get(node), onward)
        size += len(onward[node])
        if size > MAX_ARCS:
            raise InputError(f"{name}:{arcs[0].line}: the lattice has over {MAX_ARCS:,} arcs. Prune it.")
    return _renumbered(order, start, onward)


def _sorted_nodes(arcs: Sequence[Arc], leaving: dict[int, list[Arc]], start: int, name: str) -> list[int]:
    """Topological order, the lowest number first among nodes that are ready."""
    waiting = Counter(arc.end for arc in arcs)
    ready, order = sorted({start, *leaving} - waiting.keys()), []
    while ready:
        order.append(heapq.heappop(ready))
        for arc in leaving[order[-1]]:
            waiting[arc.end] -= 1
            if not waiting[arc.end]:
                heapq.heappush(ready, arc.end)
    if entering := {arc.end: arc for arc in arcs if waiting[arc.start]}:
        node, seen = next(iter(entering)), set()
        while node not in seen:
            seen.add(node)
            node = entering[node].start
        raise InputError(
            f"{name}:{entering[node].line}: the lattice has a cycle through node {node}. It must be acyclic."
        )
    return order


def _onward(arcs: Sequence[Arc], final: float | None, known: Mapping[int, _Onward]) -> _Onward:
    """The words that can come next from a node, looking through epsilons."""
    result: _Onward = {} if final is None else {(_FINAL, ""): final}
    for arc in arcs:
        for key, score in ({(arc.end, arc.word): 0.0} if arc.word else known[arc.end]).items():
            result[key] = max(result.get(key, -math.inf), arc.score + score)
    return result


def _renumbered(order: Sequence[int], start: int, onward: Mapping[int, _Onward]) -> Lattice:
    """Keep what the start reaches, and lead each word after which a path may stop to one final node."""
    reached = {start}
    numbers: dict[int, int] = {}
    scores: dict[tuple[int, int, str], float] = {}
    for node in order:
        if node not in reached:
            continue
        numbers[node] = len(numbers)
        for (end, word), score in onward[node].items():
            stop = onward[end].get((_FINAL, "")) if word else None
            if word and len(onward[end]) > (stop is not None):
                reached.add(end)
                scores[node, end, word] = score
            if stop is not None:
                scores[node, _FINAL, word] = max(scores.get((node, _FINAL, word), -math.inf), score + stop)
    numbers[_FINAL] = len(numbers) if scores else 0
    edges = (Edge(numbers[a], numbers[b], word, score) for (a, b, word), score in scores.items())
    return Lattice(numbers[_FINAL], tuple(edges))
