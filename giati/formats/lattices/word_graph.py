"""From a word graph as a file gives it to a `Lattice`."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ...errors import InputError
from ...lattice import Edge, Lattice
from ..records import shown

T = TypeVar("T")
MAX_ARCS = 2_000_000  # after empty arcs are removed
LOG_ZERO = -100.0  # stands for the logarithm of a probability written as 0

# Removing epsilons joins each node to all that they lead to, which in a confusion network is the square of its length.
_MAX_EXACT_SKIPS, _MAX_EXACT_SKIPS_AN_ARC = 1000, 2
_KEPT_SKIPS = 3  # beyond that, a node keeps so many of the nearest, and so many of the best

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
    own = {node: _own_words(leaving[node], finals.get(node)) for node in order}
    skips = _skips(order, leaving, own, max(_MAX_EXACT_SKIPS, _MAX_EXACT_SKIPS_AN_ARC * len(arcs)))
    onward: dict[int, _Onward] = {}
    size = 0
    for node, reached in (skips or _skips(order, leaving, own, None)).items():
        onward[node] = _best_of((key, gain + score) for to, gain in reached.items() for key, score in own[to].items())
        size += len(onward[node])
        if size > MAX_ARCS:
            raise InputError(f"{name}:{arcs[0].line}: the lattice has over {MAX_ARCS:,} arcs. Prune it.")
    return _renumbered(order, start, onward)


def _sorted_nodes(arcs: Sequence[Arc], leaving: dict[int, list[Arc]], start: int, name: str) -> list[int]:
    """Topological order, the lowest number first among nodes that are ready."""
    waiting = Counter(arc.end for arc in arcs)
    ready = sorted({start, *leaving} - waiting.keys())
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for arc in leaving[order[-1]]:
            waiting[arc.end] -= 1
            if not waiting[arc.end]:
                heapq.heappush(ready, arc.end)
    if entering := {arc.end: arc for arc in arcs if waiting[arc.start]}:
        node = next(iter(entering))
        seen = set()
        while node not in seen:
            seen.add(node)
            node = entering[node].start
        raise InputError(
            f"{name}:{entering[node].line}: the lattice has a cycle through node {node}. It must be acyclic."
        )
    return order


def _best_of(scored: Iterable[tuple[T, float]]) -> dict[T, float]:
    best: dict[T, float] = {}
    for key, score in scored:
        best[key] = max(best.get(key, -math.inf), score)
    return best


def _own_words(arcs: Sequence[Arc], final: float | None) -> _Onward:
    """The words that can come next from a node, without looking through epsilons."""
    stop = [] if final is None else [((_FINAL, ""), final)]
    return _best_of([*stop, *(((arc.end, arc.word), arc.score) for arc in arcs if arc.word)])


def _skips(
    order: Sequence[int], leaving: Mapping[int, list[Arc]], own: Mapping[int, _Onward], most: int | None
) -> dict[int, dict[int, float]]:
    """For each node, those with words that its epsilons lead to, itself included, and the best score of the way.

    Empty if there are over `most` in all. With no `most`, each node keeps a few, among them that of its best path.
    """
    skips = dict[int, dict[int, float]]()
    size = 0
    place = {node: k for k, node in enumerate(order)}
    best, by_word = {_FINAL: 0.0}, dict[int, float]()  # the best score to the end, and the best that starts with a word
    for node in reversed(order):
        by_word[node] = max((score + best[end] for (end, _), score in own[node].items()), default=-math.inf)
        empty = (arc for arc in leaving[node] if not arc.word)
        found = _best_of((to, arc.score + score) for arc in empty for to, score in skips[arc.end].items())
        if most is None and len(found) > 2 * _KEPT_SKIPS:
            likeliest = sorted((-score - by_word[to], place[to], to) for to, score in found.items())[:_KEPT_SKIPS]
            kept = {*sorted(found, key=place.__getitem__)[:_KEPT_SKIPS], *(to for _, _, to in likeliest)}
            found = {to: score for to, score in found.items() if to in kept}
        if most is not None and (size := size + len(found)) > most:
            return {}
        skips[node] = {node: 0.0} | found if own[node] else found
        best[node] = max((score + by_word[to] for to, score in skips[node].items()), default=-math.inf)
    return skips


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
