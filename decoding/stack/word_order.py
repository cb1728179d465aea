"""The feature "context_order": how the stack search scores the order in which it reads the source words.

For each word, the context model (`networks/context.py`) gives the log odds that it is read before each of the
`ORDER_SCORES` words to its left. A pair that is read in that inverse order scores its log odds, and any other pair
scores nothing.

Hypotheses in one stack have settled the order of different pairs. So that they can be compared, the estimate for the
rest of the sentence assumes the best: that every open pair with positive odds will be inverted. The functions called
`bound_...` add up those odds, so that the search can take them off again as it settles the pairs.

A *hypothesis* is a partial translation, a *stack* holds those that have read equally many words, and a *span* is a
stretch of the input that is read as one phrase. The word at a *node* is the one after that gap of the sentence. A
*wall* is a node that no reordering may cross. In each function, `base` is the number in the batch of the input's first
node.
"""

import numpy as np

from ...arrays.jit import inline
from ..networks.context import ORDER_SCORES
from .workspace import InputBatch, StackWork

# A word's `inversions` has its pairs with words to the left in the low bits, and those to the right from this bit on.
_RIGHT_BITS = 16
_LEFT_MASK = (1 << _RIGHT_BITS) - 1
# This bit of a coverage mask is past any distortion limit, so it is never set, and stands for all the later words.
_LAST_COVERAGE_BIT = 62


@inline
def _inversion_odds(batch: InputBatch, base: int, node: int, distance: int) -> float:
    """Return the log odds that the word at `node` is read before the one `distance` to its left; 0 without an edge."""
    edge = batch.edges[base + node]
    return batch.context[edge, distance - 1] if edge < batch.edges[base + node + 1] else 0.0


@inline
def _is_unread(hypothesis: np.record, node: int) -> bool:
    """Return whether a hypothesis has yet to read the word at `node`."""
    offset = node - hypothesis.first_unread
    return offset >= 0 and not (hypothesis.coverage >> min(offset, _LAST_COVERAGE_BIT)) & 1


@inline
def order_score(batch: InputBatch, base: int, hypothesis: np.record, span: np.record) -> float:
    """Return the log odds of the pairs that reading `span` next inverts: its words with unread ones to their left."""
    total = 0.0
    if batch.context.shape[0]:
        for left in range(max(hypothesis.first_unread, span.start - ORDER_SCORES), span.start):
            if _is_unread(hypothesis, left):
                for node in range(span.start, min(span.end, left + ORDER_SCORES + 1)):
                    total += _inversion_odds(batch, base, node, node - left)
    return total


@inline
def mark_inversions(batch: InputBatch, base: int, final: int, work: StackWork) -> None:
    """Mark in `work.inversions` the pairs of words that have positive odds, and no wall between them.

    For the word at node v, bit d marks its pair with v - d, and bit `_RIGHT_BITS` + d its pair with v + d. The bounds
    can then pass over a word that has no marks.
    """
    work.inversions[: final + 1] = 0
    if not batch.context.shape[0]:
        return
    for node in range(final):
        for distance in range(1, min(ORDER_SCORES, node) + 1):
            left = node - distance
            if _inversion_odds(batch, base, node, distance) > 0 and batch.walls[base + left] > node:
                work.inversions[node] |= 1 << distance
                work.inversions[left] |= 1 << (_RIGHT_BITS + distance)


@inline
def bound_inside(batch: InputBatch, base: int, work: StackWork, start: int, end: int) -> float:
    """Return the sum of the positive odds of the pairs that have both words between the nodes `start` and `end`."""
    total = 0.0
    for node in range(start + 1, end):
        marks = work.inversions[node]
        if marks & _LEFT_MASK:
            for distance in range(1, min(ORDER_SCORES, node - start) + 1):
                if (marks >> distance) & 1:
                    total += _inversion_odds(batch, base, node, distance)
    return total


@inline
def bound_settled(batch: InputBatch, base: int, work: StackWork, hypothesis: np.record, span: np.record) -> float:
    """Return the sum of the positive odds of the pairs whose order is settled by reading `span` next.

    Those are the pairs inside the span, and the pairs of one of its words with an unread word on either side.
    """
    total = np.float64(span.order_bound)
    for node in range(span.start, span.end):
        marks = work.inversions[node]
        if not marks:
            continue
        for distance in range(1, ORDER_SCORES + 1):
            left = node - distance
            if (marks >> distance) & 1 and left < span.start and _is_unread(hypothesis, left):
                total += _inversion_odds(batch, base, node, distance)
            right = node + distance
            if (marks >> (_RIGHT_BITS + distance)) & 1 and right >= span.end and _is_unread(hypothesis, right):
                total += _inversion_odds(batch, base, right, distance)
    return total
