"""The context model: from the source words around a word, which symbol reads it and whether it moves left.

It is one hidden layer over a window of words and their classes. It looks at the source alone, so it
runs once for each input word, before the search.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel, routine
from ...arrays.vector_table import VectorTable, add_vector, dot_vector
from ...vocabulary import BOS, EOS, UNK

REACH = 4
WINDOW = 2 * REACH + 1
# A word's scores: for d from 1 to PAIRS the log odds that it is read before the word d places to its
# left, then the log probability of each of its CHOICES likeliest symbols (the first stands for any other).
PAIRS = 8
CHOICES = 16


class ContextModel(NamedTuple):
    """
    features  int32[words, 2]                  the ids of a word's own embedding and of its class's
    inputs    vectors [ids * WINDOW, hidden]   by id, and then by place in the window
    first     int64[words + 1]                 word w's choices are rows `first[w]` to `first[w + 1]` of `outputs`
    outputs   vectors [rows, hidden]           the first PAIRS rows score word order
    biases    float32[rows]
    """

    features: np.ndarray
    inputs: VectorTable
    first: np.ndarray
    outputs: VectorTable
    biases: np.ndarray


@routine
def forward(model: ContextModel, window: np.ndarray, hidden: np.ndarray, scores: np.ndarray) -> None:
    """Fill `hidden` and `scores` [PAIRS + CHOICES] for the word in the middle of `window`."""
    hidden[:] = 0
    for place in range(WINDOW):
        for kind in range(2):
            add_vector(hidden, model.inputs, model.features[window[place], kind] * WINDOW + place)
    for k in range(hidden.size):
        hidden[k] = max(hidden[k], np.float32(0))
    first = model.first[window[REACH]]
    end = PAIRS + model.first[window[REACH] + 1] - first
    top = np.float32(-1e30)
    for k in range(end):
        row = k if k < PAIRS else first + k - PAIRS
        scores[k] = model.biases[row] + dot_vector(hidden, model.outputs, row)
        top = max(top, scores[k]) if k >= PAIRS else top
    total = np.float32(0)
    for k in range(PAIRS, end):
        total += np.exp(scores[k] - top)
    top += np.log(total)
    for k in range(PAIRS, end):
        scores[k] -= top


@kernel
def _score_edges(model: ContextModel, graph: tuple, work: tuple, scores: np.ndarray) -> None:
    """Context runs along the first edge out of each node, and the first edge into it."""
    nodes, edges, ends, words = graph
    window, hidden, way_in = work
    for row in range(nodes.size - 1):
        base, size = nodes[row], nodes[row + 1] - nodes[row]
        way_in[:size] = -1
        for node in range(size):
            for edge in range(edges[base + node], edges[base + node + 1]):
                if way_in[ends[edge], 0] < 0:
                    way_in[ends[edge], 0], way_in[ends[edge], 1] = edge, node
                left, right, window[REACH] = node, ends[edge], words[edge]
                for step in range(1, REACH + 1):
                    before, after = way_in[left, 0], edges[base + right]
                    window[REACH - step], window[REACH + step] = BOS, EOS
                    if before >= 0:
                        window[REACH - step], left = words[before], way_in[left, 1]
                    if after < edges[base + right + 1]:
                        window[REACH + step], right = words[after], ends[after]
                for place in range(WINDOW):
                    window[place] = window[place] if window[place] < model.features.shape[0] else UNK
                forward(model, window, hidden, scores[edge])


def score_edges(
    model: ContextModel, nodes: np.ndarray, edges: np.ndarray, ends: np.ndarray, words: np.ndarray
) -> np.ndarray:
    """float32[edges, PAIRS + CHOICES] for lattices laid out as in `Batch`."""
    scores = np.zeros((len(words), PAIRS + CHOICES), np.float32)
    hidden = np.empty(model.outputs.width, np.float32)
    work = np.empty(WINDOW, np.int32), hidden, np.empty((np.diff(nodes).max(), 2), np.int32)
    _score_edges(model, (nodes, edges, ends, words), work, scores)
    return scores
