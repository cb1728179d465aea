"""The symbol network: the probability of the next arc of a string of symbols, from those before and the whole source.

A bidirectional LSTM reads the source. A second LSTM takes one step an arc, from the last word written and the
place where the arc stands. With two heads of attention it gives the arc's word, and then the place of the next arc.
Training keeps the scores of all words summing to about 1, so a word's log probability needs no sum over the others.

`training/symbol_network/model.py` has the same network for training.
"""

from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.matrices import TILE_ROWS, multiply
from ...arrays.vectors import add_scaled, dot
from ...modelfile import Contents
from ...vocabulary import BOS, EOS, RESERVED, Vocabulary
from .arcs import Lexicon, Speller

PART = "neural"
HEADS = 2
KEY = 64
# How an arc came to its place: it reads the word there, writes more for the same word, or reads nothing.
READS, STAYS, INSERTS = range(3)
# An unread word's rank among the unread ones, counted from the current place, is cut off at `REACH`.
REACH = 7
RANKS = 2 * REACH + 2
# The rank of the words that have been read. Ranks to the left are lower, and to the right higher.
READ = REACH
# Words further than this from the current place are not looked at. No sentence of training is longer.
WINDOW = 128
INPUT_SCALE = 6.0
IMPOSSIBLE = -30.0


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
    source: Lexicon
    target: Lexicon
    layers: Layers


class Sentence(NamedTuple):
    """What is worked out once for a source, with `BOS` and `EOS`, and for the words that may be written.

    memory   [places, ...]   as `Layers.memory` gives it
    gates    [places + 3 + words + 1, 4 state]  the decoder's input from each place, kind and word, and from no word
    vectors  [words, width];  priors  [words];  hints  [words, KEY]
    """

    memory: np.ndarray
    gates: np.ndarray
    vectors: np.ndarray
    priors: np.ndarray
    hints: np.ndarray


class States(NamedTuple):
    """One row for each string being scored: the LSTM's state, the source words `read`, and its latest arc.

    `arcs` int32[rows, 3] has that arc's place and kind, and the word of the arc before.
    """

    hidden: np.ndarray
    cells: np.ndarray
    read: np.ndarray
    arcs: np.ndarray


class Scratch(NamedTuple):
    """The values of the layers for each row. `ranks` int8[rows, places]; `logs` has one row's places and kinds."""

    gates: np.ndarray
    head: np.ndarray
    mixed: np.ndarray
    output: np.ndarray
    ranks: np.ndarray
    query: np.ndarray
    jumps: np.ndarray
    logs: np.ndarray


def whole_tiles(rows: int) -> int:
    return rows + -rows % TILE_ROWS


@inline
def _tanh(value: np.float32) -> np.float32:
    """Lambert's continued fraction, which is within 1e-4 and, unlike the library's function, becomes SIMD."""
    x = min(max(value, np.float32(-4.97)), np.float32(4.97))
    s = x * x
    above = np.float32(135135) + s * (np.float32(17325) + s * (np.float32(378) + s))
    return x * above / (np.float32(135135) + s * (np.float32(62370) + s * (np.float32(3150) + s * np.float32(28))))


@inline
def _sigmoid(value: np.float32) -> np.float32:
    return np.float32(0.5) + np.float32(0.5) * _tanh(np.float32(0.5) * value)


@routine
def _squash(values: np.ndarray) -> None:
    for k in range(values.size):
        values[k] = _tanh(values[k])


@routine
def _update(gates: np.ndarray, cell: np.ndarray, hidden: np.ndarray) -> None:
    size = cell.size
    enter, keep, new, show = gates[:size], gates[size:], gates[2 * size :], gates[3 * size :]
    for k in range(size):
        cell[k] = _sigmoid(keep[k]) * cell[k] + _sigmoid(enter[k]) * _tanh(new[k])
    for k in range(size):
        hidden[k] = _sigmoid(show[k]) * _tanh(cell[k])


@kernel
def _apply(layer: Layer, inputs: np.ndarray, out: np.ndarray) -> None:
    multiply(inputs, layer.weights, out)
    for row in range(out.shape[0]):
        add_scaled(out[row], layer.biases, 1, out.shape[1])


@kernel
def _recur(recurrent: np.ndarray, gates: np.ndarray, order: np.ndarray, cell: np.ndarray, out: np.ndarray) -> None:
    """Run an LSTM over the rows of `gates` in the given `order`."""
    for step in range(order.size):
        for k in range(cell.size if step else 0):
            add_scaled(gates[order[step]], recurrent[k], out[order[step - 1], k], gates.shape[1])
        _update(gates[order[step]], cell, out[order[step]])


@inline
def _window(states: States, row: int) -> tuple[int, int]:
    return max(states.arcs[row, 0] - WINDOW, 0), min(states.arcs[row, 0] + WINDOW + 1, states.read.shape[1])


@inline
def _rank_places(states: States, row: int, ranks: np.ndarray) -> None:
    (first, end), here = _window(states, row), states.arcs[row, 0]
    for start, stop, step in ((here, end, 1), (here, first - 1, -1)):
        rank = 0
        for place in range(start, stop, step):
            rank += not states.read[row, place]
            ranks[place] = READ if states.read[row, place] else READ + step * min(rank, REACH)


@inline
def _log_total(logs: np.ndarray, first: int, end: int) -> float:
    top, total = logs[first], np.float32(0)
    for k in range(first, end):
        top = max(top, logs[k])
    for k in range(first, end):
        total += np.exp(logs[k] - top) if logs[k] > top - 20 else np.float32(0)
    return top + np.log(total)


@routine
def _attend(sentence: Sentence, states: States, row: int, scratch: Scratch) -> None:
    """Add what each head finds in the source to its share of the state's own say."""
    width, head, logs = sentence.vectors.shape[1], scratch.head[row], scratch.logs
    (first, end), share = _window(states, row), width // HEADS
    for h in range(HEADS):
        query, biases = head[width + h * KEY :], head[width + (HEADS + 1) * KEY + h * RANKS :]
        for place in range(first, end):
            match = dot(query, sentence.memory[place][2 * width + h * KEY :], KEY)
            logs[place] = match * KEY**-0.5 + biases[scratch.ranks[row, place]]
        total = _log_total(logs, first, end)
        for place in range(first, end):
            add_scaled(
                head[h * share :], sentence.memory[place][width + h * share :], np.exp(logs[place] - total), share
            )


@routine
def advance(layers: Layers, sentence: Sentence, states: States, live: int, scratch: Scratch) -> None:
    """Take the first `live` rows over their latest arcs, ready for `word_log` and `place_logs`."""
    rows, width, places = live + -live % TILE_ROWS, sentence.vectors.shape[1], states.read.shape[1]
    multiply(states.hidden, layers.decoder.recurrent, scratch.gates[:rows])
    for row in range(live):
        place, kind, word = states.arcs[row]
        for given in (np.int64(place), places + kind, places + 3 + word):
            add_scaled(scratch.gates[row], sentence.gates[given], 1, scratch.gates.shape[1])
        _update(scratch.gates[row], states.cells[row], states.hidden[row])
    _apply(layers.head, states.hidden, scratch.head[:rows])
    for row in range(live):
        _rank_places(states, row, scratch.ranks[row])
        _attend(sentence, states, row, scratch)
        for k in range(width):
            scratch.mixed[row, k] = max(scratch.head[row, k], np.float32(0))
            scratch.mixed[row, width + k] = (
                sentence.memory[states.arcs[row, 0], k] + layers.kinds[states.arcs[row, 1], k]
            )
    _apply(layers.output, scratch.mixed, scratch.output[:rows])
    for row in range(live):
        add_scaled(scratch.output[row], scratch.head[row], 1, width)


@inline
def word_log(sentence: Sentence, scratch: Scratch, row: int, word: int) -> float:
    """The log probability that the row's arc writes `word`."""
    return dot(scratch.output[row], sentence.vectors[word], sentence.vectors.shape[1]) + sentence.priors[word]


@routine
def place_logs(layers: Layers, sentence: Sentence, states: States, row: int, word: int, scratch: Scratch) -> None:
    """Fill `scratch.logs` with the log probability, after `word`, of each place in the window and then of each kind."""
    width, (first, end), logs, query = sentence.vectors.shape[1], _window(states, row), scratch.logs, scratch.query
    for k in range(KEY):
        query[k] = scratch.head[row, width + HEADS * KEY + k] + sentence.hints[word, k]
    _squash(query)
    for k in range(scratch.jumps.size):
        scratch.jumps[k] = layers.jumps.biases[k]
    for k in range(KEY):
        add_scaled(scratch.jumps, layers.jumps.weights[k], query[k], scratch.jumps.size)
    for place in range(first, end):
        rank, key = scratch.ranks[row, place], sentence.memory[place][2 * width + HEADS * KEY :]
        logs[place] = -np.inf if rank == READ else dot(query, key, KEY) + scratch.jumps[rank]
    logs[end], logs[end + 1] = scratch.jumps[RANKS], scratch.jumps[RANKS + 1]
    total = _log_total(logs, first, end + 2)
    for k in range(first, end + 2):
        logs[k] -= total


@inline
def place_log(states: States, row: int, place: int, kind: int, scratch: Scratch) -> float:
    """One of the values of `place_logs`."""
    first, end = _window(states, row)
    if kind != READS:
        return max(scratch.logs[end + kind - STAYS], IMPOSSIBLE)
    return max(scratch.logs[place], IMPOSSIBLE) if first <= place < end else IMPOSSIBLE


def _widened(part: tuple) -> tuple:
    return type(part)(*(_widened(x) if isinstance(x, tuple) else np.array(x, np.float32) for x in part))


def _applied(layer: Layer, inputs: np.ndarray) -> np.ndarray:
    padded = np.zeros((whole_tiles(len(inputs)), inputs.shape[1]), np.float32)
    padded[: len(inputs)], out = inputs, np.empty((len(padded), len(layer.biases)), np.float32)
    _apply(layer, padded, out)
    return out[: len(inputs)]


def networks_of(contents: Contents) -> list["Encoder"]:
    """A model's networks. The even ones read a string from its start, and the odd ones from its end."""
    names = takewhile(contents.has, (f"{PART}/{k}" for k in count()))
    return [Encoder(contents.get(name, Network)) for name in names]


class Encoder:
    """Prepares sentences for a network, whose `layers` it holds in float32."""

    def __init__(self, network: Network) -> None:
        self._lexicons, self.layers = network[:2], Layers(*_widened(network.layers))
        self._spellers = [Speller(Vocabulary.from_array(lexicon.pieces)) for lexicon in self._lexicons]
        (weights, biases), width = self.layers.decoder.inputs, self.layers.kinds.shape[1]
        self._word_gates, self._place_gates = Layer(weights[:width], biases), Layer(weights[width:], 0 * biases)

    def _vectors(self, side: int, words: list[str]) -> tuple[np.ndarray, np.ndarray]:
        rows, lexicon = self._spellers[side].rows(words), self._lexicons[side]
        return lexicon.vectors[rows].sum(axis=1, dtype=np.float32), lexicon.priors[rows[:, 0]].astype(np.float32)

    def _memory(self, source: list[str]) -> np.ndarray:
        vectors = self._vectors(0, [""] * RESERVED + source)[0] * np.float32(INPUT_SCALE)
        parts, order = [vectors[[BOS, *range(RESERVED, len(vectors)), EOS]]], np.arange(len(source) + 2)
        for cell, way in ((self.layers.rightward, order), (self.layers.leftward, order[::-1].copy())):
            parts.append(np.empty_like(parts[0]))
            _recur(cell.recurrent, _applied(cell.inputs, parts[0]), way, np.zeros_like(vectors[0]), parts[-1])
        return _applied(self.layers.memory, np.hstack(parts))

    def sentence(self, source: list[str], words: Vocabulary) -> Sentence:
        memory, (vectors, priors) = self._memory(source), self._vectors(1, words.words)
        places, inputs = (
            np.vstack([memory[:, : vectors.shape[1]], self.layers.kinds]),
            vectors * np.float32(INPUT_SCALE),
        )
        words_before = np.vstack([inputs, np.zeros_like(inputs[0])])
        gates = np.vstack([_applied(self._place_gates, places), _applied(self._word_gates, words_before)])
        return Sentence(memory, gates, vectors, priors, _applied(self.layers.hint, inputs))

    def room(self, places: int, rows: int) -> tuple[States, States, Scratch]:
        """Work arrays for so many rows: the states before and after a step, and the scratch."""
        rows, (state, gates), width = whole_tiles(rows), self.layers.decoder.recurrent.shape, self.layers.kinds.shape[1]

        def states() -> States:
            hidden, cells = np.zeros((2, rows, state), np.float32)
            return States(hidden, cells, np.zeros((rows, places), bool), np.zeros((rows, 3), np.int32))

        values = (np.zeros((rows, n), np.float32) for n in (gates, len(self.layers.head.biases), 2 * width, width))
        single = (np.zeros(n, np.float32) for n in (KEY, 2 * RANKS, places + 2))
        return states(), states(), Scratch(*values, np.zeros((rows, places), np.int8), *single)  # type: ignore[call-arg]
