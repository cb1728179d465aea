"""The future scores of the stack search: estimates of what translating a stretch of the input will score.

Hypotheses in one stack have read different words, and one that has left the hard words for later would look too good.
So each is ranked by its score plus the estimate for the words that it has not read. The estimate of a stretch is that
of its best cover by spans, each with its best option and without any context.

A *stack* holds the partial translations (*hypotheses*) that have read the same number of source words. A *span* is a
stretch that can be translated as one phrase, and an *option* is one translation of it.
"""

from ...arrays.jit import inline, routine
from .word_order import bound_inside, mark_inversions
from .workspace import IMPOSSIBLE, InputBatch, StackWork


@routine
def estimate_future(batch: InputBatch, base: int, order_weight: float, work: StackWork, final: int) -> None:
    """Fill `work.future` and `work.future_to_end` for an input whose spans are collected, from right to left.

    `future[start, n]` is the estimate for the n words after node `start`, and `future_to_end[start]` for all of them.
    Each is a first span plus the estimate from that span's end on, which is why the later nodes come first.

    A *node* is a gap between two words. They run from 0 to `final`, and `base` is the input's first node in the batch.

    The feature "context_order", whose weight is `order_weight`, rewards translating two words the other way round where
    a network expects that. The search keeps one estimate of all such rewards (see `word_order.py`). An option's own
    estimate has those among its words too, so the most that they can be is stored as `span.order_bound` and taken off
    here, or they would count twice. A span's first option is its best.
    """
    future = work.future
    to_end = work.future_to_end
    mark_inversions(batch, base, final, work)
    for start in range(final, -1, -1):
        future[start, :] = IMPOSSIBLE
        future[start, 0] = 0
        to_end[start] = 0 if start == final else IMPOSSIBLE
        for k in range(work.first_span[start], work.first_span[start + 1]):
            span = work.spans[k]
            end = span.end
            span.order_bound = bound_inside(batch, base, work, start, end)
            estimate = work.options[span.first_option].estimate - order_weight * span.order_bound
            to_end[start] = max(to_end[start], estimate + to_end[end])
            span_length = end - start
            for length in range(span_length, future.shape[1]):
                future[start, length] = max(future[start, length], estimate + future[end, length - span_length])


@inline
def future_between(work: StackWork, start: int, end: int, final: int) -> float:
    """Return the estimate for the input between two nodes.

    Unless `end` is `final`, they must be no further apart than the distortion limit. That is all that `work.future`
    holds, since the search leaves no longer gap.
    """
    return work.future_to_end[start] if end == final else work.future[start, end - start]
