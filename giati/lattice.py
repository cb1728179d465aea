"""Word lattices: uncertain input, as from a speech recogniser.

A lattice is an acyclic graph whose edges carry words. Each path from its first node to its last is one possible
reading. An ordinary sentence is a lattice with a single path, so the searches need only one kind of input.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Edge(NamedTuple):
    """One word from node `start` to a later node `end`. `score` is a natural log: higher is better."""

    start: int
    end: int
    word: str
    score: float = 0.0


class Lattice(NamedTuple):
    """A graph whose nodes are numbered from 0 to `final` in topological order.

    Every node lies on a path from 0 to `final`. The edges are sorted by `start`, and none has an empty word.
    The empty sentence has `final` 0 and no edges.
    """

    final: int
    edges: tuple[Edge, ...]


def chain(words: Sequence[str]) -> Lattice:
    """Return the lattice whose only path reads `words`."""
    return Lattice(len(words), tuple(Edge(i, i + 1, word) for i, word in enumerate(words)))


def count_paths(lattice: Lattice, limit: int) -> int:
    """Return the number of paths, or `limit` if there are more. The true number can be astronomical."""
    paths_to_node = [0] * (lattice.final + 1)
    paths_to_node[0] = 1
    # The edges are sorted by start, so a node's count is complete before any edge leaves it.
    for edge in lattice.edges:
        paths_to_node[edge.end] = min(limit, paths_to_node[edge.end] + paths_to_node[edge.start])
    return min(limit, paths_to_node[lattice.final])


def paths(lattice: Lattice) -> Iterator[tuple[Edge, ...]]:
    """Yield every path from node 0 to the final node, depth first, taking a node's edges in their order."""
    edges_from: list[list[Edge]] = [[] for _ in range(lattice.final + 1)]
    for edge in lattice.edges:
        edges_from[edge.start].append(edge)
    if lattice.final == 0:
        yield ()

    # A stack stands in for recursion, since a path may be longer than Python's limit. It holds the edges that are
    # still to be tried, each with its position in the path. They are pushed in reverse, so the first is popped first.
    path: list[Edge] = []
    pending = [(0, edge) for edge in reversed(edges_from[0])]
    while pending:
        position, edge = pending.pop()
        del path[position:]
        path.append(edge)
        if edge.end == lattice.final:
            yield tuple(path)
        pending += [(position + 1, next_edge) for next_edge in reversed(edges_from[edge.end])]
