"""The objective by which the pre-ordering parser is trained, and its gradient, by the inside-outside algorithm.

A tree's weight is the exponential of the summed scores of its nodes (`decoding/order/nodes.py`). Two charts sum those
weights over all the trees of a sentence. In the *free* chart they count in full. In the *guided* chart, a node loses
weight for the pairs of words that it leaves out of the order of the word links. Training raises the log of the guided
sum over the free sum. So no one tree has to be the right one: links may be wrong, and unlinked words may go anywhere.

A *node* splits a span of the sentence in two, and is of one of two *kinds*: it keeps the halves straight, or inverts
them. It is given by three *gaps*, the places between words where it starts, splits and ends.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, vectorised
from ...decoding.order.nodes import (
    EITHER,
    INVERTED,
    STRAIGHT,
    UNITS,
    WIDEST,
    NodeLayer,
    count_crossings,
    crossings,
    node_scores,
    size_row,
)

# The two charts.
_FREE = 0
_GUIDED = 1
# The share of its weight that a node keeps in the guided chart, by the number of pairs that it leaves out of order.
_GUIDED_SHARE = np.exp(-2.0 * np.sqrt(np.arange(WIDEST**2)))
# All the trees of a sentence have equally many nodes, so a constant added to every score would change no ratio, and the
# scores could drift until the sums overflow. The objective therefore has a penalty of this weight on the square of the
# log of the free sum.
_DRIFT_PENALTY = 0.02
# A sentence whose sums lie outside these bounds is skipped.
_MIN_SUM = 1e-250
_MAX_SUM = 1e250
# A node whose two scores have smaller gradients than this together is not passed back through the network.
_NEGLIGIBLE = 5e-4


class _InsideOutside(NamedTuple):
    """The two charts of a sentence, which are used again for the next."""

    node_weights: np.ndarray  # [node, chart, kind], with the nodes in the order that `_sum_inside` visits them
    inside: np.ndarray  # [start, end, chart, kind]: the summed weight of the trees over a span, by their top node
    outside: np.ndarray  # the same shape: the derivative of the objective by that sum
    crossing_sums: np.ndarray  # see `count_crossings`


@inline
def _sum_inside(layer: NodeLayer, base: int, word_count: int, charts: _InsideOutside) -> int:
    """Fill the node weights and the inside sums of a sentence, and clear its outside sums. Return how many nodes.

    `base` is the number in the batch of the sentence's first gap. A node's left child is never of its own kind, so
    that each order of the words has just one tree and is counted once.
    """
    weights, inside, outside, crossing_sums = charts
    node = 0
    for start in range(word_count - 1, -1, -1):
        inside[start, start + 1] = 1  # A single word has no node, and counts as a tree of any kind.
        for end in range(start + 2, word_count + 1):
            inside[start, end] = 0
            outside[start, end] = 0
            for split in range(start + 1, end):
                scores = node_scores(layer, base + start, base + split, base + end)
                for kind in range(2):
                    weight = np.exp(np.float64(scores[kind]))
                    crossed = crossings(crossing_sums, start, split, end, kind)
                    weights[node, _FREE, kind] = weight
                    weights[node, _GUIDED, kind] = weight * _GUIDED_SHARE[crossed]
                    other_kind = 1 - kind
                    for chart in range(2):
                        halves = inside[start, split, chart, other_kind] * inside[split, end, chart, EITHER]
                        inside[start, end, chart, kind] += weights[node, chart, kind] * halves
                node += 1
            for chart in range(2):
                sums = inside[start, end, chart]
                sums[EITHER] = sums[STRAIGHT] + sums[INVERTED]
    return node


@inline
def _pass_outside(charts: _InsideOutside, node: int, start: int, split: int, end: int, kind: int) -> float:
    """Pass the outside sums of a node's span on to its halves, and return the objective's derivative by its score.

    That is about the node's probability in the guided chart, minus its probability in the free one.
    """
    weights, inside, outside, _ = charts
    other_kind = 1 - kind
    derivative = 0.0
    for chart in range(2):
        # The trees of this kind are used both where that kind is required and where either will do.
        above = (outside[start, end, chart, kind] + outside[start, end, chart, EITHER]) * weights[node, chart, kind]
        left = inside[start, split, chart, other_kind]
        right = inside[split, end, chart, EITHER]
        outside[start, split, chart, other_kind] += above * right
        outside[split, end, chart, EITHER] += above * left
        derivative += above * left * right
    return derivative


@vectorised
def _backpropagate(
    layer: NodeLayer, gradients: NodeLayer, start: int, split: int, end: int, straight: float, inverted: float
) -> None:
    """Add to `gradients` the part of one node, given the derivatives by its `straight` and its `inverted` score."""
    gaps, sizes, outputs = layer
    gap_gradients, size_gradients, output_gradients = gradients
    row = size_row(start, split, end)
    for k in range(UNITS):
        unit = max(gaps[start, k] + gaps[split, UNITS + k] + gaps[end, 2 * UNITS + k] + sizes[row, k], np.float32(0))
        slope = straight * outputs[STRAIGHT, k] + inverted * outputs[INVERTED, k] if unit > 0 else np.float32(0)
        output_gradients[STRAIGHT, k] += straight * unit
        output_gradients[INVERTED, k] += inverted * unit
        size_gradients[row, k] += slope
        gap_gradients[start, k] += slope
        gap_gradients[split, UNITS + k] += slope
        gap_gradients[end, 2 * UNITS + k] += slope


@kernel
def _add_gradient(
    layer: NodeLayer, offsets: np.ndarray, target_places: np.ndarray, charts: _InsideOutside, gradients: NodeLayer
) -> float:
    """Add the gradient of each sentence to `gradients`, and return the summed objective."""
    objective = 0.0
    for row in range(offsets.size - 1):
        word_count = offsets[row + 1] - offsets[row]
        base = offsets[row] + row  # Each earlier sentence has one more gap than words.
        count_crossings(target_places[offsets[row] : offsets[row + 1]], charts.crossing_sums)
        node = _sum_inside(layer, base, word_count, charts)
        free_sum = charts.inside[0, word_count, _FREE, EITHER]
        guided_sum = charts.inside[0, word_count, _GUIDED, EITHER]
        if not _MIN_SUM < guided_sum <= free_sum < _MAX_SUM:
            continue
        log_free_sum = np.log(free_sum)
        objective += np.log(guided_sum / free_sum) - _DRIFT_PENALTY * log_free_sum**2 / (2 * word_count)

        # The derivatives by the two sums start the outside pass, which visits the nodes in the opposite order.
        charts.outside[0, word_count, _FREE, EITHER] = -(1 + _DRIFT_PENALTY * log_free_sum / word_count) / free_sum
        charts.outside[0, word_count, _GUIDED, EITHER] = 1 / guided_sum
        for start in range(word_count - 1):
            for end in range(word_count, start + 1, -1):
                for split in range(end - 1, start, -1):
                    node -= 1
                    straight = np.float32(_pass_outside(charts, node, start, split, end, STRAIGHT))
                    inverted = np.float32(_pass_outside(charts, node, start, split, end, INVERTED))
                    if abs(straight) + abs(inverted) > _NEGLIGIBLE:
                        _backpropagate(layer, gradients, base + start, base + split, base + end, straight, inverted)
    return objective


def gradient(layer: NodeLayer, offsets: np.ndarray, target_places: np.ndarray) -> tuple[float, NodeLayer]:
    """Return the objective of a batch of sentences, and its gradient by each array of the network's last layer.

    Sentence r has the words from `offsets[r]` up to `offsets[r + 1]`, from 2 to `WIDEST` of them. `target_places` has
    each word's place in its target, or -1.
    """
    gaps = int(np.diff(offsets).max()) + 1
    charts = _InsideOutside(
        node_weights=np.empty((gaps**3 // 6, 2, 2)),  # This bounds the number of ways to choose three gaps.
        inside=np.zeros((gaps, gaps, 2, 3)),
        outside=np.zeros((gaps, gaps, 2, 3)),
        crossing_sums=np.zeros((gaps, gaps, 2), np.int32),
    )
    gradients = NodeLayer(*map(np.zeros_like, layer))
    objective = _add_gradient(layer, offsets, target_places, charts, gradients)
    return objective, gradients
