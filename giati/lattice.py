"""Uncertain input, as from a speech recogniser: an acyclic graph of words. A sentence is a chain."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Edge(NamedTuple):
    """One word from node `start` to a later node `end`. `score` is a natural log: higher is better."""

    start: int
    end: int
    word: str
    score: float = 0.0


class Lattice(NamedTuple):
    """Nodes 0 to `final` in topological order, each on a path from 0 to `final`; no empty words.

    Edges are sorted by `start`. The empty sentence has `final` 0 and no edges.
    """

    final: int
    edges: tuple[Edge, ...]


def chain(words: Sequence[str]) -> Lattice:
    """The lattice whose only path reads `words`."""
    return Lattice(len(words), tuple(Edge(i, i + 1, word) for i, word in enumerate(words)))


def count_paths(lattice: Lattice, limit: int) -> int:
    """The number of paths, or `limit` if there are more."""
    counts = [1] + [0] * lattice.final
    for edge in lattice.edges:
        counts[edge.end] = min(limit, counts[edge.end] + counts[edge.start])
    return min(limit, counts[lattice.final])


def paths(lattice: Lattice) -> Iterator[tuple[Edge, ...]]:
    """Every path from node 0 to the final node, in the order of the edges."""
    leaving: list[list[Edge]] = [[] for _ in range(lattice.final + 1)]
    for edge in lattice.edges:
        leaving[edge.start].append(edge)
    if not lattice.final:
        yield ()
    path: list[Edge] = []
    pending = [(0, edge) for edge in reversed(leaving[0])]
    while pending:
        depth, edge = pending.pop()
        path[depth:] = [edge]
        if edge.end == lattice.final:
            yield tuple(path)
        pending += [(depth + 1, following) for following in reversed(leaving[edge.end])]
