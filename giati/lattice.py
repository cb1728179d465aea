"""The input of every search: an acyclic graph of words. A sentence is a chain."""

from collections.abc import Sequence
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
