"""The gradient of the parser's objective, by the inside and outside sums of two charts.

The first sums all trees. In the second a node loses weight for each pair of words that it leaves out of the links'
order. Their ratio is raised, so no one tree need be right: links may be wrong, and unlinked words may go anywhere.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, vectorised
from ...decoding.order.chart import (
    EITHER,
    INVERTED,
    STRAIGHT,
    UNITS,
    WIDEST,
    Splits,
    count_crossings,
    crossings,
    node_scores,
    size_row,
)

# A node's share of its weight in the second chart, by its crossings.
_KEPT = np.exp(-2.0 * np.sqrt(np.arange(WIDEST**2)))
# A constant added to every score changes no ratio, so this much draws the scores back from overflow.
_ANCHOR = 0.02
_NEGLIGIBLE = 5e-4


class _Charts(NamedTuple):
    """`nodes` [n, chart, kind] are weights. `inside` and `outside` are by start, end, chart and kind."""

    nodes: np.ndarray
    inside: np.ndarray
    outside: np.ndarray
    sums: np.ndarray


@inline
def _sum_inside(splits: Splits, base: int, words: int, charts: _Charts) -> int:
    """Returns the number of nodes."""
    (nodes, inside, outside, sums), node = charts, 0
    for start in range(words - 1, -1, -1):
        inside[start, start + 1] = 1
        for end in range(start + 2, words + 1):
            inside[start, end] = outside[start, end] = 0
            for split in range(start + 1, end):
                scores = node_scores(splits, base + start, base + split, base + end)
                for kind in range(2):
                    nodes[node, 0, kind] = np.exp(np.float64(scores[kind]))
                    nodes[node, 1, kind] = nodes[node, 0, kind] * _KEPT[crossings(sums, start, split, end, kind)]
                    for chart in range(2):
                        halves = inside[start, split, chart, 1 - kind] * inside[split, end, chart, EITHER]
                        inside[start, end, chart, kind] += nodes[node, chart, kind] * halves
                node += 1
            for chart in range(2):
                own = inside[start, end, chart]
                own[EITHER] = own[STRAIGHT] + own[INVERTED]
    return node


@vectorised
def _pass_back(splits: Splits, out: Splits, start: int, split: int, end: int, straight: float, inverted: float) -> None:
    gaps, sizes, outputs = splits
    to_gaps, to_sizes, to_outputs = out
    row = size_row(start, split, end)
    for k in range(UNITS):
        unit = max(gaps[start, k] + gaps[split, UNITS + k] + gaps[end, 2 * UNITS + k] + sizes[row, k], np.float32(0))
        slope = straight * outputs[STRAIGHT, k] + inverted * outputs[INVERTED, k] if unit > 0 else np.float32(0)
        to_outputs[STRAIGHT, k] += straight * unit
        to_outputs[INVERTED, k] += inverted * unit
        to_sizes[row, k] += slope
        to_gaps[start, k] += slope
        to_gaps[split, UNITS + k] += slope
        to_gaps[end, 2 * UNITS + k] += slope


@inline
def _share(charts: _Charts, node: int, start: int, split: int, end: int, kind: int) -> float:
    """Pass a node's outside sums on to its halves. Returns its share of the second chart less that of the first."""
    (nodes, inside, outside, _), share = charts, 0.0
    for chart in range(2):
        above = (outside[start, end, chart, kind] + outside[start, end, chart, EITHER]) * nodes[node, chart, kind]
        left, right = inside[start, split, chart, 1 - kind], inside[split, end, chart, EITHER]
        outside[start, split, chart, 1 - kind] += above * right
        outside[split, end, chart, EITHER] += above * left
        share += above * left * right
    return share


@kernel
def _add_gradient(splits: Splits, offsets: np.ndarray, targets: np.ndarray, charts: _Charts, out: Splits) -> float:
    objective = 0.0
    for row in range(offsets.size - 1):
        words, base = offsets[row + 1] - offsets[row], offsets[row] + row
        count_crossings(targets[offsets[row] : offsets[row + 1]], charts.sums)
        node = _sum_inside(splits, base, words, charts)
        every, linked = charts.inside[0, words, 0, EITHER], charts.inside[0, words, 1, EITHER]
        if not 1e-250 < linked <= every < 1e250:
            continue
        objective += np.log(linked / every) - _ANCHOR * np.log(every) ** 2 / (2 * words)
        charts.outside[0, words, 0, EITHER] = -(1 + _ANCHOR * np.log(every) / words) / every
        charts.outside[0, words, 1, EITHER] = 1 / linked
        for start in range(words - 1):
            for end in range(words, start + 1, -1):
                for split in range(end - 1, start, -1):
                    node -= 1
                    straight = np.float32(_share(charts, node, start, split, end, STRAIGHT))
                    inverted = np.float32(_share(charts, node, start, split, end, INVERTED))
                    if abs(straight) + abs(inverted) > _NEGLIGIBLE:
                        _pass_back(splits, out, base + start, base + split, base + end, straight, inverted)
    return objective


def gradient(splits: Splits, offsets: np.ndarray, targets: np.ndarray) -> tuple[float, Splits]:
    """The objective and its gradient, for sentences of 2 to `WIDEST` words with these places in their targets."""
    room = int(np.diff(offsets).max()) + 1
    out = Splits(*map(np.zeros_like, splits))
    inside, outside = np.zeros((2, room, room, 2, 3))
    charts = _Charts(np.empty((room**3 // 6, 2, 2)), inside, outside, np.zeros((room, room, 2), np.int32))
    return _add_gradient(splits, offsets, targets, charts, out), out
