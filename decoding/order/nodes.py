"""Scoring the nodes of the pre-ordering parser's trees. Parsing (`chart.py`) and training both use these functions.

The trees are those of a bracketing transduction grammar (Wu 1997). A *node* splits a span of the sentence in two, and
keeps the halves straight or inverts them. A node is given by three *gaps*, the places between words where it starts,
splits and ends. A sentence of n words has n + 1 gaps, and a batch numbers the gaps of its sentences end to end.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, routine, vectorised

# The number of hidden units in the layer that scores a node.
UNITS = 32
# No span of more words than this is inverted, so that the time is linear in the length of a long sentence.
WIDEST = 48
# The two kinds of node. Charts have a third column, for a node of either kind.
STRAIGHT = 0
INVERTED = 1
EITHER = 2
# The network sees the length of each half as a class. These are the greatest lengths in all classes but the last.
_SIZE_BOUNDS = (1, 2, 3, 4, 6, 9, 14)
SIZE_CLASSES = len(_SIZE_BOUNDS) + 1
_SIZE_CLASS = np.searchsorted(_SIZE_BOUNDS, np.arange(WIDEST + 1))


class NodeLayer(NamedTuple):
    """The last layer of the parser's network, with its inputs for a batch of sentences. All the arrays are float32.

    A node's hidden units are the rectified sum of what its three gaps and its size add. So the rest of the network runs
    once for each gap, and not for each node.
    """

    gaps: np.ndarray  # [gaps, 3 * UNITS]: what a gap adds as a node's start, as its split, and as its end
    sizes: np.ndarray  # [SIZE_CLASSES ** 2, UNITS]: what the lengths of the two halves add
    outputs: np.ndarray  # [2, UNITS]: the units' weights in the score of a straight node, and of an inverted one


@inline
def size_row(start: int, split: int, end: int) -> int:
    """Return the row of `NodeLayer.sizes` for the lengths of a node's halves."""
    left_class = _SIZE_CLASS[min(split - start, WIDEST)]
    right_class = _SIZE_CLASS[min(end - split, WIDEST)]
    return left_class * SIZE_CLASSES + right_class


@vectorised
def node_scores(layer: NodeLayer, start: int, split: int, end: int) -> tuple[float, float]:
    """Return the score of the node at three gaps of the batch if it is straight, and its score if it is inverted."""
    gaps, sizes, outputs = layer
    row = size_row(start, split, end)
    straight = np.float32(0)
    inverted = np.float32(0)
    for k in range(UNITS):
        unit = max(gaps[start, k] + gaps[split, UNITS + k] + gaps[end, 2 * UNITS + k] + sizes[row, k], np.float32(0))
        straight += unit * outputs[STRAIGHT, k]
        inverted += unit * outputs[INVERTED, k]
    return straight, inverted  # type: ignore[return-value]


@routine
def count_crossings(target_places: np.ndarray, running_sums: np.ndarray) -> None:
    """Fill the table from which `crossings` answers for a sentence, given each word's place in the target, or -1.

    `running_sums[a, b, kind]` counts the pairs of a word before gap a and a word before gap b that would be in the
    wrong order if a node of that kind had the first in its left half and the second in its right. Words with equal
    places are to keep their order.
    """
    for left in range(target_places.size):
        wrong_if_straight = 0
        wrong_if_inverted = 0
        for right in range(target_places.size):
            if target_places[left] >= 0 and target_places[right] >= 0:
                if target_places[left] > target_places[right]:
                    wrong_if_straight += 1
                else:
                    wrong_if_inverted += 1
            running_sums[left + 1, right + 1, STRAIGHT] = running_sums[left, right + 1, STRAIGHT] + wrong_if_straight
            running_sums[left + 1, right + 1, INVERTED] = running_sums[left, right + 1, INVERTED] + wrong_if_inverted


@inline
def crossings(running_sums: np.ndarray, start: int, split: int, end: int, kind: int) -> int:
    """Return how many pairs of words, one from each half, a node leaves out of the target's order.

    It is the sum over a rectangle of the table that `count_crossings` fills: the first word lies from `start` up to
    `split`, and the second from `split` up to `end`.
    """
    with_words_before_end = running_sums[split, end, kind] - running_sums[start, end, kind]
    with_words_before_split = running_sums[split, split, kind] - running_sums[start, split, kind]
    return with_words_before_end - with_words_before_split
