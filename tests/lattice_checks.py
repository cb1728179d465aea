"""What the tests of the lattice readers check about any lattice."""

import math

from giati.lattice import paths


def best_scores(lattice):
    """Return the best score of each sequence of words."""
    best = {}
    for path in paths(lattice):
        words = " ".join(edge.word for edge in path)
        best[words] = max(best.get(words, -math.inf), sum(edge.score for edge in path))
    return best


def check_shape(lattice):
    """Assert all that `Lattice` promises of its nodes and edges."""
    starts = [edge.start for edge in lattice.edges]
    assert starts == sorted(starts)
    assert set(starts) == set(range(lattice.final))
    assert {edge.end for edge in lattice.edges} == set(range(1, lattice.final + 1))
    assert all(edge.start < edge.end for edge in lattice.edges)
    assert all(edge.word for edge in lattice.edges)
    assert all(math.isfinite(edge.score) for edge in lattice.edges)
