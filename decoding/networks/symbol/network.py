"""The symbol network's weights, and what they give for a source and its candidate words before any arc is taken."""

from collections.abc import Sequence
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from ....arrays.dense import Dense, DenseWork, apply, outputs
from ....arrays.jit import inline, kernel, routine
from ....arrays.vector_table import VectorTable, add_vector
from ....arrays.vectors import add_scaled
from ....modelfile import Contents
from ....vocabulary import BOS, EOS, RESERVED, Vocabulary
from .arcs import Speller, WordPieces
from .forward import Sentence, Stepper, update

PART = "neural"
INPUT_SCALE = 6.0


class Layer(NamedTuple):
    """`weights` [inputs, outputs] and `biases` [outputs]."""

    weights: np.ndarray
    biases: np.ndarray


class Cell(NamedTuple):
    """An LSTM, with the gates in the order input, forget, candidate, output."""

    inputs: Layer
    recurrent: np.ndarray


class Layers(NamedTuple):
    """For word vectors of `width` numbers; float16 in a model file.

    memory   [3 width, 2 width + (HEADS + 1) KEY]  a source word's vector as a place, its value, and its keys
    kinds    [3, width]                            added to the place, by `READS`, `STAYS` and `INSERTS`
    head     [state, width + (HEADS + 1) KEY + HEADS RANKS]  the state's own say, its queries, and its bias by rank
    output   [2 width, width]
    hint     [width, KEY]                          what the word just written adds to the query for the next place
    jumps    [KEY, 2 RANKS]                        the next place's score by rank, then for `STAYS` and `INSERTS`
    """

    rightward: Cell
    leftward: Cell
    memory: Layer
    kinds: np.ndarray
    decoder: Cell
    head: Layer
    output: Layer
    hint: Layer
    jumps: Layer


class Network(NamedTuple):
    source: WordPieces
    target: WordPieces
    layers: Layers


class _Reader(NamedTuple):
    """The layers that read the source. `inputs` gives the gates of both LSTMs."""

    inputs: Dense
    rightward: Dense
    leftward: Dense
    memory: Dense
    place_gates: Dense
    kind_gates: np.ndarray


@inline
def _embed(vectors: VectorTable, rows: np.ndarray, out: np.ndarray) -> None:
    out[:] = 0
    for piece in rows:
        add_vector(out, vectors, piece)


@routine
def _recur(recurrent: Dense, gates: np.ndarray, way: int, seen: np.ndarray, step: np.ndarray, room: DenseWork) -> None:
    """Run LSTM number `way` over the places, into its columns of `seen`. `step` has its gates, cell and output."""
    width, places = seen.shape[1] // 3, seen.shape[0]
    cell, hidden = step[-2][:width], step[-1][:width]
    cell[:] = hidden[:] = 0
    for k in range(places):
        place = places - 1 - k if way else k
        apply(recurrent, step[-1:], step, room)
        add_scaled(step[0], gates[place][4 * width * way :], 1, 4 * width)
        update(step[0], cell, hidden)
        for at in range(width):
            seen[place, (1 + way) * width + at] = hidden[at]


@kernel
def _read_source(
    reader: _Reader, vectors: VectorTable, rows: np.ndarray, work: tuple, out: tuple, room: DenseWork
) -> None:
    """`rows` has the pieces of the reserved words and then of the source's. `seen` is [places, 3 width]."""
    (seen, gates, step), (memory, place_gates) = work, out
    places, width = seen.shape[0], seen.shape[1] // 3
    for place in range(places):
        word = BOS if place == 0 else EOS if place == places - 1 else RESERVED + place - 1
        _embed(vectors, rows[word], seen[place][:width])
        for k in range(width):
            seen[place, k] *= np.float32(INPUT_SCALE)
    apply(reader.inputs, seen, gates, room)
    for way in range(2):
        _recur(reader.leftward if way else reader.rightward, gates, way, seen, step, room)
    apply(reader.memory, seen, memory, room)
    apply(reader.place_gates, memory[:places], place_gates, room)
    for kind in range(3):
        place_gates[places + kind] = 0
        add_scaled(place_gates[places + kind], reader.kind_gates[kind], 1, place_gates.shape[1])


@kernel
def _read_words(gates: Dense, hint: Dense, vectors: VectorTable, rows: np.ndarray, out: tuple, room: DenseWork) -> None:
    own, word_gates, hints = out
    for word in range(own.shape[0]):
        _embed(vectors, rows[word] if word < rows.shape[0] else rows[0][:0], own[word])
    apply(gates, own, word_gates, room)
    apply(hint, own, hints, room)


def networks_of(contents: Contents) -> list["Encoder"]:
    """A model's networks. The even ones read a string from its start, and the odd ones from its end."""
    names = takewhile(contents.has, (f"{PART}/{k}" for k in count()))
    return [Encoder(contents.get(name, Network)) for name in names]


class Encoder:
    """Prepares sentences for a network, whose `stepper` then scores their arcs."""

    def __init__(self, network: Network) -> None:
        self._source, self._target, layers = network
        self._spellers = [Speller(Vocabulary.from_array(lexicon.pieces)) for lexicon in network[:2]]
        kinds = layers.kinds.astype(np.float32)
        cells = layers[:2]
        by_word, by_place = np.split(layers.decoder.inputs.weights.astype(float), 2)
        biases = layers.decoder.inputs[1]
        self._reader = _Reader(
            Dense.of(*map(np.hstack, zip(*(cell.inputs for cell in cells), strict=True))),
            Dense.of(layers.rightward.recurrent),
            Dense.of(layers.leftward.recurrent),
            Dense.of(*layers.memory),
            Dense.of(by_place),
            np.einsum("kw,wg->kg", kinds, by_place).astype(np.float32),
        )
        self._word_gates = Dense.of(INPUT_SCALE * by_word, biases)
        self._hint = Dense.of(INPUT_SCALE * layers.hint.weights.astype(float), layers.hint.biases)
        head, output, jumps = (Dense.of(*layer) for layer in (layers.head, layers.output, layers.jumps))
        self.stepper = Stepper(Dense.of(layers.decoder.recurrent), head, output, jumps, kinds)

    def _read(self, source: list[str]) -> tuple[np.ndarray, np.ndarray]:
        places = len(source) + 2
        width = self._source.vectors.width
        rows = self._spellers[0].rows([""] * RESERVED + source)
        work = np.empty((places, 3 * width), np.float32), outputs(places, 8 * width), outputs(2, 4 * width)
        read = outputs(places, len(self._reader.memory.biases)), outputs(places + 3, len(self._word_gates.biases))
        _read_source(self._reader, self._source.vectors, rows, work, read, DenseWork.of(places))
        return read[0][:places], read[1]

    def _words(self, words: Vocabulary) -> tuple[np.ndarray, ...]:
        count = len(words) + 1
        rows = self._spellers[1].rows(words.words)
        table = self._target.vectors
        gates, hints = (outputs(count, len(layer.biases)) for layer in (self._word_gates, self._hint))
        vectors = np.empty((count, table.width), np.float32)
        _read_words(self._word_gates, self._hint, table, rows, (vectors, gates, hints), DenseWork.of(count))
        return gates, vectors, self._target.priors[rows[:, 0]], hints

    def sentences(self, inputs: Sequence[tuple[list[str], Vocabulary]]) -> list[Sentence]:
        """For sources, each with the words that may be written for it."""
        read = [self._read(source) for source, _ in inputs]
        return [Sentence(*own, *self._words(words)) for own, (_, words) in zip(read, inputs, strict=True)]
