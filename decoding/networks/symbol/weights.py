"""The weights of the symbol network, as a model file holds them. The names of all fields here are part of that file.

`forward.py` describes the network, and defines the sizes KEY, HEADS and RANKS. `width` is the size of a word vector,
and `state` that of the decoder LSTM.
"""

from typing import NamedTuple

import numpy as np

from .arcs import WordPieces

# A model's networks are its parts "neural/0", "neural/1" and so on.
PART = "neural"
# Word vectors are multiplied by this where they are a layer's input.
INPUT_SCALE = 6.0


class LinearWeights(NamedTuple):
    """A linear layer: `weights` [inputs, outputs] and `biases` [outputs]."""

    weights: np.ndarray
    biases: np.ndarray


class LstmWeights(NamedTuple):
    """An LSTM. Its outputs are the gates, in the order input, forget, candidate, output."""

    inputs: LinearWeights
    recurrent: np.ndarray


class SymbolLayers(NamedTuple):
    """All the weights but the word vectors, in float16.

    rightward, leftward
        The two LSTMs that read the source.
    memory [3 width, 2 width + (HEADS + 1) KEY]
        From a source word's vector and the outputs of both LSTMs, gives a row of `EncodedSentence.memory`.
    kinds [3, width]
        A vector for each kind of arc (`READS`, `STAYS`, `INSERTS`), which is added to the vector of its place.
    decoder
        The LSTM that takes one step for each arc.
    head [state, width + (HEADS + 1) KEY + HEADS RANKS]
        From the decoder's output, gives a context vector, a query for each head of attention, a query for the next
        place, and each head's bias for each rank.
    output [2 width, width]
        From the context vector and the place, gives what is added to the context vector to score words.
    hint [width, KEY]
        From the word just written, gives what is added to the query for the next place.
    jumps [KEY, 2 RANKS]
        From that query, gives a score for each rank of the next place, and then for `STAYS` and for `INSERTS`.
    """

    rightward: LstmWeights
    leftward: LstmWeights
    memory: LinearWeights
    kinds: np.ndarray
    decoder: LstmWeights
    head: LinearWeights
    output: LinearWeights
    hint: LinearWeights
    jumps: LinearWeights


class SymbolNetwork(NamedTuple):
    """One whole network: the word vectors of both languages, and the layers."""

    source: WordPieces
    target: WordPieces
    layers: SymbolLayers
