"""The sentences and lattices that patterns are matched against, laid end to end as one graph."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...lattice import chain
from ...vocabulary import Vocabulary
from ..requests import Request, Source
from ..stack.batches import check_request


def as_checked_request(source: Source) -> Request:
    """Return a sentence as a request for its chain of words. A request is checked, and returned as it is."""
    if not isinstance(source, Request):
        return Request(chain(source), linear=True)
    check_request(source)
    return source


def crosses_wall(start: int, end: int, walls: Sequence[int]) -> bool:
    """Return whether a stretch of input has inside it a wall, a node that no match may span."""
    return bool(walls) and any(start < wall < end for wall in walls)


class PatternInputs(NamedTuple):
    """Several inputs, whose nodes and edges are numbered through the whole batch.

    words         for each input, the word of each edge
    ids           the same as source ids, one row for each input
    nodes         input r has the nodes from `nodes[r]` up to but not including `nodes[r + 1]`
    starts, ends  the nodes of each edge
    scores        the score of each edge
    """

    words: Sequence[Sequence[str]]
    ids: Ragged
    nodes: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    scores: np.ndarray

    @staticmethod
    def of_sentences(words: Sequence[Sequence[str]], ids: Ragged) -> "PatternInputs":
        """Lay out plain sentences, each of which has one more node than it has words."""
        nodes = ids.offsets + np.arange(ids.rows + 1)
        # A word starts at the node of its own index, plus one for the extra node of each sentence before it.
        starts = np.arange(len(ids.values)) + ids.row_of_values()
        return PatternInputs(words, ids, nodes, starts, starts + 1, np.zeros(len(starts)))

    @staticmethod
    def of(sources: Sequence[Source], vocabulary: Vocabulary) -> "PatternInputs":
        """Lay out sentences, lattices, or a mixture of them."""
        if not any(isinstance(source, Request) for source in sources):
            return PatternInputs.of_sentences(sources, vocabulary.encode(sources))  # type: ignore[arg-type]
        lattices = [as_checked_request(source).lattice for source in sources]
        words = [[edge.word for edge in lattice.edges] for lattice in lattices]
        ids = vocabulary.encode(words)
        nodes = offsets_of(np.array([lattice.final + 1 for lattice in lattices], int))
        edges = [edge for lattice in lattices for edge in lattice.edges]
        first_nodes = nodes[ids.row_of_values()]
        return PatternInputs(
            words=words,
            ids=ids,
            nodes=nodes,
            starts=np.array([edge.start for edge in edges], int) + first_nodes,
            ends=np.array([edge.end for edge in edges], int) + first_nodes,
            scores=np.array([edge.score for edge in edges], float),
        )
