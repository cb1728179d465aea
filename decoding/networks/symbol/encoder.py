"""Loading a symbol network, and running the part of it that does not depend on the translation.

That part reads the source with a bidirectional LSTM, and passes each candidate target word through the layers that
take a word as input. The result is an `EncodedSentence`, on which `forward.py` scores arcs.

An *arc* is one step of a translation: it writes a word at a *place*, which is a source word or one of the two ends of
the source. A word's vector is the sum of those of its *pieces*: the word itself, its beginning and its endings.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....arrays.dense import Dense, DenseWork, allocate_outputs, apply
from ....arrays.jit import inline, kernel, routine
from ....arrays.vector_table import VectorTable, add_vector
from ....arrays.vectors import add_scaled
from ....modelfile import Contents
from ....vocabulary import BOS, EOS, RESERVED, Vocabulary
from .arcs import PieceFinder
from .forward import KINDS, EncodedSentence, StepLayers, update_lstm
from .weights import INPUT_SCALE, PART, SymbolNetwork

# The directions of the two LSTMs that read the source, in the order of their columns.
_RIGHTWARD = 0
_LEFTWARD = 1


class _SourceLayers(NamedTuple):
    """The layers that read the source, in the form that kernels read.

    inputs               from a word's vector to the gates of both LSTMs, side by side
    rightward, leftward  the recurrent weights of those LSTMs
    memory               as in `SymbolLayers`
    place_gates          from a place's vector to the gates of the decoder LSTM
    kind_gates           float32[KINDS, 4 state], what each kind of arc adds to those gates
    """

    inputs: Dense
    rightward: Dense
    leftward: Dense
    memory: Dense
    place_gates: Dense
    kind_gates: np.ndarray


class _SourceWork(NamedTuple):
    """Work arrays for reading one source.

    encoded  [places, 3 width]  side by side: each word's vector, and the outputs of the two LSTMs there
    gates    [places, 8 width]  what each word adds to the gates of the two LSTMs
    lstm     [rows, 4 width]    the running LSTM: its gates in the first row, its cell and its output in the last two
    """

    encoded: np.ndarray
    gates: np.ndarray
    lstm: np.ndarray
    dense: DenseWork


@inline
def _sum_pieces(vectors: VectorTable, piece_rows: np.ndarray, word_vector: np.ndarray) -> None:
    word_vector[:] = 0
    for row in piece_rows:
        add_vector(word_vector, vectors, row)


@routine
def _run_lstm(recurrent: Dense, direction: int, work: _SourceWork) -> None:
    """Run one LSTM over the source, and write its outputs into its columns of `work.encoded`."""
    place_count = work.encoded.shape[0]
    width = work.encoded.shape[1] // 3
    gates = work.lstm[0]
    cell = work.lstm[-2][:width]
    hidden = work.lstm[-1][:width]
    cell[:] = 0
    hidden[:] = 0
    for step in range(place_count):
        place = step if direction == _RIGHTWARD else place_count - 1 - step
        apply(recurrent, work.lstm[-1:], work.lstm, work.dense)  # From `hidden` to `gates`.
        add_scaled(gates, work.gates[place][4 * width * direction :], 1, 4 * width)
        update_lstm(gates, cell, hidden)
        for k in range(width):
            work.encoded[place, (1 + direction) * width + k] = hidden[k]


@kernel
def _encode_source(
    layers: _SourceLayers,
    vectors: VectorTable,
    piece_rows: np.ndarray,
    work: _SourceWork,
    memory: np.ndarray,
    place_gates: np.ndarray,
) -> None:
    """Fill `memory` and `place_gates` for an `EncodedSentence`.

    `piece_rows` has the pieces of the reserved words, and then those of the source's words.
    """
    encoded = work.encoded
    place_count = encoded.shape[0]
    width = encoded.shape[1] // 3
    for place in range(place_count):
        if place == 0:
            word = BOS
        elif place == place_count - 1:
            word = EOS
        else:
            word = RESERVED + place - 1
        _sum_pieces(vectors, piece_rows[word], encoded[place][:width])
        for k in range(width):
            encoded[place, k] *= np.float32(INPUT_SCALE)
    apply(layers.inputs, encoded, work.gates, work.dense)
    for direction in range(2):
        _run_lstm(layers.leftward if direction == _LEFTWARD else layers.rightward, direction, work)
    apply(layers.memory, encoded, memory, work.dense)
    apply(layers.place_gates, memory[:place_count], place_gates, work.dense)
    for kind in range(KINDS):
        place_gates[place_count + kind] = 0
        add_scaled(place_gates[place_count + kind], layers.kind_gates[kind], 1, place_gates.shape[1])


@kernel
def _encode_target_words(
    gate_layer: Dense,
    hint_layer: Dense,
    vectors: VectorTable,
    piece_rows: np.ndarray,
    sentence: EncodedSentence,
    work: DenseWork,
) -> None:
    """Fill the `vectors`, `word_gates` and `hints` of a sentence. Their last row is for no word."""
    for word in range(piece_rows.shape[0]):
        _sum_pieces(vectors, piece_rows[word], sentence.vectors[word])
    sentence.vectors[-1][:] = 0
    apply(gate_layer, sentence.vectors, sentence.word_gates, work)
    apply(hint_layer, sentence.vectors, sentence.hints, work)


class Encoder:
    """A network that is ready for decoding. It encodes sentences, on which its `step_layers` then score arcs."""

    def __init__(self, network: SymbolNetwork) -> None:
        self._source = network.source
        self._target = network.target
        self._source_pieces = PieceFinder(Vocabulary.from_array(network.source.pieces))
        self._target_pieces = PieceFinder(Vocabulary.from_array(network.target.pieces))

        layers = network.layers
        kinds = layers.kinds.astype(np.float32)
        # The decoder's input is a word's vector beside a place's. Each half of its weights is applied in advance.
        word_weights, place_weights = np.split(layers.decoder.inputs.weights.astype(float), 2)
        lstm_inputs = (layers.rightward.inputs, layers.leftward.inputs)
        lstm_weights = np.hstack([layer.weights for layer in lstm_inputs])
        lstm_biases = np.hstack([layer.biases for layer in lstm_inputs])
        self._source_layers = _SourceLayers(
            inputs=Dense.of(lstm_weights, lstm_biases),
            rightward=Dense.of(layers.rightward.recurrent),
            leftward=Dense.of(layers.leftward.recurrent),
            memory=Dense.of(*layers.memory),
            place_gates=Dense.of(place_weights),
            kind_gates=np.einsum("kw,wg->kg", kinds, place_weights).astype(np.float32),
        )
        self._gate_layer = Dense.of(INPUT_SCALE * word_weights, layers.decoder.inputs.biases)
        self._hint_layer = Dense.of(INPUT_SCALE * layers.hint.weights.astype(float), layers.hint.biases)
        self.step_layers = StepLayers(
            recurrent=Dense.of(layers.decoder.recurrent),
            head=Dense.of(*layers.head),
            output=Dense.of(*layers.output),
            jumps=Dense.of(*layers.jumps),
            kinds=kinds,
        )

    def _read_source(self, source: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """Return the `memory` and the `place_gates` of a source."""
        place_count = len(source) + 2  # With BOS and EOS.
        width = self._source.vectors.width
        piece_rows = self._source_pieces.rows([""] * RESERVED + source)  # It expects the reserved words first.
        work = _SourceWork(
            encoded=np.empty((place_count, 3 * width), np.float32),
            gates=allocate_outputs(place_count, 8 * width),
            lstm=allocate_outputs(2, 4 * width),
            dense=DenseWork.of(place_count),
        )
        memory = allocate_outputs(place_count, len(self._source_layers.memory.biases))
        place_gates = allocate_outputs(place_count + KINDS, len(self._gate_layer.biases))
        _encode_source(self._source_layers, self._source.vectors, piece_rows, work, memory, place_gates)
        return memory[:place_count], place_gates

    def _add_target_words(self, memory: np.ndarray, place_gates: np.ndarray, words: Vocabulary) -> EncodedSentence:
        """Complete the encoding of a source with that of the words that may be written for it."""
        row_count = len(words) + 1  # The last row is for no word, which the first arc follows.
        piece_rows = self._target_pieces.rows(words.words)
        vectors = self._target.vectors
        sentence = EncodedSentence(
            memory=memory,
            place_gates=place_gates,
            word_gates=allocate_outputs(row_count, len(self._gate_layer.biases)),
            vectors=np.empty((row_count, vectors.width), np.float32),
            priors=self._target.priors[piece_rows[:, 0]],
            hints=allocate_outputs(row_count, len(self._hint_layer.biases)),
        )
        _encode_target_words(self._gate_layer, self._hint_layer, vectors, piece_rows, sentence, DenseWork.of(row_count))
        return sentence

    def sentences(self, inputs: Sequence[tuple[list[str], Vocabulary]]) -> list[EncodedSentence]:
        """Encode sources, each of which comes with the target words that may be written for it."""
        # All the sources are read first, while their layers are in the processor's cache.
        sources = [self._read_source(source) for source, _ in inputs]
        return [
            self._add_target_words(memory, place_gates, words)
            for (memory, place_gates), (_, words) in zip(sources, inputs, strict=True)
        ]


def load_networks(contents: Contents) -> list[Encoder]:
    """Load a model's symbol networks. The even ones read a string from its start, and the odd ones from its end."""
    encoders: list[Encoder] = []
    while contents.has(f"{PART}/{len(encoders)}"):
        network = contents.get(f"{PART}/{len(encoders)}", SymbolNetwork)
        encoders.append(Encoder(network))
    return encoders
