"""The context model: a network that predicts how a source word is translated from the words around it.

It predicts two things: which extended symbol (a pair of source words and target words) reads the word, and whether
the word is translated before those to its left. It has one hidden layer over a window of words and their classes,
which are clusters of words that occur in like contexts.
It looks at the source alone, so the phrase-based search runs it once for each input word, before searching.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.vector_table import VectorTable, add_vector, dot_vector
from ...vocabulary import BOS, EOS, UNK

# How many words the network sees on each side of the word that it scores.
REACH = 4
WINDOW = 2 * REACH + 1
# A word's first scores concern word order. For d from 1 to ORDER_SCORES, score d - 1 is the log odds that the word
# is read before the word d places to its left.
ORDER_SCORES = 8
# Its other scores are the log probabilities of its likeliest symbols, at most this many. The first of these
# "choices" stands for any symbol that is not listed.
CHOICES = 16


class ContextModel(NamedTuple):
    """The weights of the context model. The names of the fields are part of the model file.

    features  int32[words, 2]                  the ids of a word's own embedding and of its class's
    inputs    vectors [ids * WINDOW, hidden]   the embeddings: by id, and then by place in the window
    first     int64[words + 1]                 word w's choices are rows `first[w]` to `first[w + 1]` of `outputs`
    outputs   vectors [rows, hidden]           the output layer, whose first ORDER_SCORES rows score word order
    biases    float32[rows]                    one for each row of `outputs`
    """

    features: np.ndarray
    inputs: VectorTable
    first: np.ndarray
    outputs: VectorTable
    biases: np.ndarray


@inline
def _log_softmax(scores: np.ndarray, start: int, end: int) -> None:
    """Turn `scores[start:end]` into log probabilities, in place."""
    highest = np.float32(-1e30)
    for k in range(start, end):
        highest = max(highest, scores[k])
    total = np.float32(0)
    for k in range(start, end):
        total += np.exp(scores[k] - highest)
    log_total = highest + np.log(total)
    for k in range(start, end):
        scores[k] -= log_total


@routine
def forward(model: ContextModel, window: np.ndarray, hidden: np.ndarray, scores: np.ndarray) -> None:
    """Run the network for the middle word of `window`, filling `hidden` and `scores` [ORDER_SCORES + CHOICES]."""
    hidden[:] = 0
    for place in range(WINDOW):
        for word_or_class in range(2):
            embedding = model.features[window[place], word_or_class]
            add_vector(hidden, model.inputs, embedding * WINDOW + place)
    for k in range(hidden.size):
        hidden[k] = max(hidden[k], np.float32(0))

    word = window[REACH]
    first_choice = model.first[word]
    score_count = ORDER_SCORES + model.first[word + 1] - first_choice
    for k in range(score_count):
        row = k if k < ORDER_SCORES else first_choice + k - ORDER_SCORES
        scores[k] = model.biases[row] + dot_vector(hidden, model.outputs, row)
    _log_softmax(scores, ORDER_SCORES, score_count)


class _Lattices(NamedTuple):
    """A batch of input lattices, as `score_edges` describes them."""

    nodes: np.ndarray
    edges: np.ndarray
    ends: np.ndarray
    words: np.ndarray


class _EdgeWork(NamedTuple):
    """Work arrays for scoring edges.

    For each node of the lattice in hand, `edge_into` has the first edge that leads to it, or -1, and `node_before`
    has the node which that edge leaves.
    """

    window: np.ndarray
    hidden: np.ndarray
    edge_into: np.ndarray
    node_before: np.ndarray


@inline
def _fill_window(lattices: _Lattices, first_node: int, origin: int, edge: int, work: _EdgeWork) -> None:
    """Put the word of an edge that leaves `origin` in the middle of the window, with its neighbours around it.

    A lattice offers many neighbours. Those to the left are found along the first edge into each node, and those to
    the right along the first edge out of it.
    """
    window = work.window
    window[REACH] = lattices.words[edge]
    left_node = origin
    right_node = lattices.ends[edge]
    for distance in range(1, REACH + 1):
        left_edge = work.edge_into[left_node]
        if left_edge >= 0:
            window[REACH - distance] = lattices.words[left_edge]
            left_node = work.node_before[left_node]
        else:
            window[REACH - distance] = BOS
        right_edge = lattices.edges[first_node + right_node]
        if right_edge < lattices.edges[first_node + right_node + 1]:
            window[REACH + distance] = lattices.words[right_edge]
            right_node = lattices.ends[right_edge]
        else:
            window[REACH + distance] = EOS


@kernel
def _score_edges(model: ContextModel, lattices: _Lattices, work: _EdgeWork, scores: np.ndarray) -> None:
    """Fill a row of `scores` for each edge. A word that the model has no features for is read as `UNK`."""
    known_words = model.features.shape[0]
    for lattice in range(lattices.nodes.size - 1):
        first_node = lattices.nodes[lattice]
        node_count = lattices.nodes[lattice + 1] - first_node
        work.edge_into[:node_count] = -1
        for node in range(node_count):
            for edge in range(lattices.edges[first_node + node], lattices.edges[first_node + node + 1]):
                end = lattices.ends[edge]
                if work.edge_into[end] < 0:
                    work.edge_into[end] = edge
                    work.node_before[end] = node
                _fill_window(lattices, first_node, node, edge, work)
                for place in range(WINDOW):
                    if work.window[place] >= known_words:
                        work.window[place] = UNK
                forward(model, work.window, work.hidden, scores[edge])


def score_edges(
    model: ContextModel, nodes: np.ndarray, edges: np.ndarray, ends: np.ndarray, words: np.ndarray
) -> np.ndarray:
    """Return the scores of the word on each edge of a batch of lattices, as float32[edges, ORDER_SCORES + CHOICES].

    Lattice k has the nodes `range(nodes[k], nodes[k + 1])`, and node v is left by `range(edges[v], edges[v + 1])`.
    Edge e reads `words[e]` and leads to node `ends[e]`, counted from the first node of its lattice.
    """
    most_nodes = np.diff(nodes).max()
    work = _EdgeWork(
        window=np.empty(WINDOW, np.int32),
        hidden=np.empty(model.outputs.width, np.float32),
        edge_into=np.empty(most_nodes, np.int32),
        node_before=np.empty(most_nodes, np.int32),
    )
    scores = np.zeros((len(words), ORDER_SCORES + CHOICES), np.float32)
    _score_edges(model, _Lattices(nodes, edges, ends, words), work, scores)
    return scores
