"""How the search uses the context model's log odds that a word is read before one of the words to its left.

A pair read in inverse order scores its log odds, and any other pair nothing. So that hypotheses which
have settled different pairs can be compared, the estimate of the rest counts on every pair with positive odds.
"""

import numpy as np

from ...arrays.jit import inline
from ..networks.context import PAIRS
from .workspace import Batch, Work


@inline
def _odds(batch: Batch, base: int, node: int, distance: int) -> float:
    edge = batch.edges[base + node]
    return batch.context[edge, distance - 1] if edge < batch.edges[base + node + 1] else 0.0


@inline
def _is_unread(hypothesis: np.record, node: int) -> bool:
    return node >= hypothesis.uncovered and not hypothesis.coverage >> min(node - hypothesis.uncovered, 62) & 1


@inline
def order_score(batch: Batch, base: int, hypothesis: np.record, span: np.record) -> float:
    """The log odds of reading the span's words before the unread words just left of them."""
    total = 0.0
    for unread in range(max(hypothesis.uncovered, span.start - PAIRS), span.start if batch.context.shape[0] else 0):
        if _is_unread(hypothesis, unread):
            for node in range(span.start, min(span.end, unread + PAIRS + 1)):
                total += _odds(batch, base, node, node - unread)
    return total


@inline
def mark_inversions(batch: Batch, base: int, final: int, work: Work) -> None:
    """Set bit d of `work.inversions[v]` if the pair of v and v - d has positive odds, and bit 16 + d for v + d."""
    work.inversions[: final + 1] = 0
    for node in range(final if batch.context.shape[0] else 0):
        for distance in range(1, min(PAIRS, node) + 1):
            if _odds(batch, base, node, distance) > 0 and batch.walls[base + node - distance] > node:
                work.inversions[node] |= 1 << distance
                work.inversions[node - distance] |= 1 << (16 + distance)


@inline
def bound_inside(batch: Batch, base: int, work: Work, start: int, end: int) -> float:
    """The positive odds of the pairs within a span."""
    total = 0.0
    for node in range(start + 1, end):
        for distance in range(1, min(PAIRS, node - start) + 1 if work.inversions[node] & 0xFFFF else 0):
            total += _odds(batch, base, node, distance) * (work.inversions[node] >> distance & 1)
    return total


@inline
def bound_settled(batch: Batch, base: int, work: Work, hypothesis: np.record, span: np.record) -> float:
    """The positive odds of the pairs whose order is settled by reading `span` next."""
    total = np.float64(span.order_bound)
    for node in range(span.start, span.end):
        marks = work.inversions[node]
        for distance in range(1, PAIRS + 1 if marks else 0):
            if marks >> distance & 1 and node - distance < span.start and _is_unread(hypothesis, node - distance):
                total += _odds(batch, base, node, distance)
            if marks >> (16 + distance) & 1 and node + distance >= span.end and _is_unread(hypothesis, node + distance):
                total += _odds(batch, base, node + distance, distance)
    return total
