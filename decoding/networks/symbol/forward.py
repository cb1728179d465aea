"""The symbol network: the probability of the next arc of a string of symbols, from those before and the whole source.

A bidirectional LSTM reads the source. A second LSTM takes one step an arc, from the last word written and the
place where the arc stands. With two heads of attention it gives the arc's word, and then the place of the next arc.
Training keeps the scores of all words summing to about 1, so a word's log probability needs no sum over the others.

`network.py` has the weights and reads the source. `training/networks/symbol/model.py` is the same network for training.
"""

from typing import NamedTuple

import numpy as np

from ....arrays.dense import Dense, DenseWork, apply, outputs
from ....arrays.jit import inline, routine
from ....arrays.vectors import add_scaled, dot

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
IMPOSSIBLE = -30.0
# In natural logs: a term of a sum that is this far under the largest is left out.
_NEGLIGIBLE = np.float32(9)


class Stepper(NamedTuple):
    """The layers that each arc passes through, as `network.Layers` describes them. `kinds` is float32."""

    recurrent: Dense
    head: Dense
    output: Dense
    jumps: Dense
    kinds: np.ndarray


class Sentence(NamedTuple):
    """What is worked out once for a source, with `BOS` and `EOS`, and for the words that may be written.

    memory       [places, ...]          a source word's vector as a place, its value, and its keys
    place_gates  [places + 3, 4 state]  the decoder's input from each place, and then from each kind
    word_gates   [words + 1, 4 state]   its input from each word, and then from no word
    vectors  [words, width];  priors  [words];  hints  [words, KEY].  Those made by a layer may have spare rows.
    """

    memory: np.ndarray
    place_gates: np.ndarray
    word_gates: np.ndarray
    vectors: np.ndarray
    priors: np.ndarray
    hints: np.ndarray


class States(NamedTuple):
    """One row for each string being scored: the LSTM's state, the source words `read`, and its latest arc.

    `arcs` int32[rows, 4] has that arc's place and kind, the word of the arc before, and a row of `inherited`.
    That holds the `hidden` values before the arc, once for all the strings that share them.
    """

    inherited: np.ndarray
    hidden: np.ndarray
    cells: np.ndarray
    read: np.ndarray
    arcs: np.ndarray

    @staticmethod
    def of(stepper: Stepper, places: int, rows: int) -> "States":
        inherited, hidden, cells = np.zeros((3, rows, len(stepper.recurrent.biases) // 4), np.float32)
        return States(inherited, hidden, cells, np.zeros((rows, places), bool), np.zeros((rows, 4), np.int32))


class Scratch(NamedTuple):
    """The values of the layers for each row. `ranks` int8[rows, places]; `logs` has one row's places and kinds."""

    recurrent: np.ndarray
    head: np.ndarray
    output: np.ndarray
    jumps: np.ndarray
    mixed: np.ndarray
    query: np.ndarray
    gates: np.ndarray
    logs: np.ndarray
    ranks: np.ndarray
    room: DenseWork

    @staticmethod
    def of(stepper: Stepper, places: int, rows: int) -> "Scratch":
        sizes = [len(layer.biases) for layer in stepper[:4]]
        values = [outputs(rows, size) for size in (*sizes, 2 * sizes[2], KEY)]
        singles = np.empty(sizes[0], np.float32), np.empty(places + 2, np.float32)
        return Scratch._make([*values, *singles, np.empty((rows, places), np.int8), DenseWork.of(rows)])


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
def update(gates: np.ndarray, cell: np.ndarray, hidden: np.ndarray) -> None:
    size = cell.size
    enter, keep, new, show = gates[:size], gates[size:], gates[2 * size :], gates[3 * size :]
    for k in range(size):
        cell[k] = _sigmoid(keep[k]) * cell[k] + _sigmoid(enter[k]) * _tanh(new[k])
    for k in range(size):
        hidden[k] = _sigmoid(show[k]) * _tanh(cell[k])


@inline
def _window(states: States, row: int) -> tuple[int, int]:
    return max(states.arcs[row, 0] - WINDOW, 0), min(states.arcs[row, 0] + WINDOW + 1, states.read.shape[1])


@inline
def _rank_places(states: States, row: int, ranks: np.ndarray) -> None:
    first, end = _window(states, row)
    here = states.arcs[row, 0]
    for start, stop, step in ((here, end, 1), (here, first - 1, -1)):
        rank = 0
        for place in range(start, stop, step):
            rank += not states.read[row, place]
            ranks[place] = READ if states.read[row, place] else READ + step * min(rank, REACH)


@inline
def _log_total(logs: np.ndarray, first: int, end: int) -> float:
    top = logs[first]
    total = np.float32(0)
    for k in range(first, end):
        top = max(top, logs[k])
    for k in range(first, end):
        total += np.exp(logs[k] - top) if logs[k] > top - _NEGLIGIBLE else np.float32(0)
    return top + np.log(total)


@routine
def _attend(sentence: Sentence, states: States, row: int, scratch: Scratch) -> None:
    """Add what each head finds in the source to its share of the state's own say."""
    width, head, logs = sentence.vectors.shape[1], scratch.head[row], scratch.logs
    first, end = _window(states, row)
    share = width // HEADS
    for h in range(HEADS):
        query, biases = head[width + h * KEY :], head[width + (HEADS + 1) * KEY + h * RANKS :]
        top = np.float32(-np.inf)
        total = np.float32(0)
        for place in range(first, end):
            match = dot(query, sentence.memory[place][2 * width + h * KEY :], KEY)
            logs[place] = match * np.float32(KEY**-0.5) + biases[scratch.ranks[row, place]]
            top = max(top, logs[place])
        for place in range(first, end):
            logs[place] = np.exp(logs[place] - top) if logs[place] > top - _NEGLIGIBLE else np.float32(0)
            total += logs[place]
        for place in range(first, end):
            if logs[place]:
                add_scaled(head[h * share :], sentence.memory[place][width + h * share :], logs[place] / total, share)


@routine
def _add_gates(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray, out: np.ndarray) -> None:
    for k in range(out.size):
        out[k] = a[k] + b[k] + c[k] + d[k]


@routine
def advance(stepper: Stepper, sentence: Sentence, states: States, live: int, scratch: Scratch) -> None:
    """Take the first `live` rows over their latest arcs, ready for `word_log` and `place_logs`."""
    width, places, gates, parents = sentence.vectors.shape[1], states.read.shape[1], sentence.place_gates, 0
    for row in range(live):
        parents = max(parents, states.arcs[row, 3] + 1)
    apply(stepper.recurrent, states.inherited[:parents], scratch.recurrent, scratch.room)
    for row in range(live):
        place, kind, word, parent = states.arcs[row]
        before, written = scratch.recurrent[parent], sentence.word_gates[word]
        _add_gates(before, written, gates[place], gates[places + kind], scratch.gates)
        update(scratch.gates, states.cells[row], states.hidden[row])
    apply(stepper.head, states.hidden[:live], scratch.head, scratch.room)
    for row in range(live):
        _rank_places(states, row, scratch.ranks[row])
        _attend(sentence, states, row, scratch)
        say, here, kind = scratch.head[row], sentence.memory[states.arcs[row, 0]], stepper.kinds[states.arcs[row, 1]]
        left, right = scratch.mixed[row], scratch.mixed[row][width:]
        for k in range(width):
            left[k], right[k] = max(say[k], np.float32(0)), here[k] + kind[k]
    apply(stepper.output, scratch.mixed[:live], scratch.output, scratch.room)
    for row in range(live):
        add_scaled(scratch.output[row], scratch.head[row], 1, width)


@inline
def word_log(sentence: Sentence, scratch: Scratch, row: int, word: int) -> float:
    """The log probability that the row's arc writes `word`."""
    return dot(scratch.output[row], sentence.vectors[word], sentence.vectors.shape[1]) + sentence.priors[word]


@routine
def place_logs(stepper: Stepper, sentence: Sentence, states: States, row: int, word: int, scratch: Scratch) -> None:
    """Fill `scratch.logs` with the log probability, after `word`, of each place in the window and then of each kind."""
    width = sentence.vectors.shape[1]
    first, end = _window(states, row)
    logs = scratch.logs
    query = scratch.query[0]
    own, hint, jumps = scratch.head[row][width + HEADS * KEY :], sentence.hints[word], scratch.jumps[0]
    for k in range(KEY):
        query[k] = _tanh(own[k] + hint[k])
    apply(stepper.jumps, scratch.query[:1], scratch.jumps, scratch.room)
    for place in range(first, end):
        rank, key = scratch.ranks[row, place], sentence.memory[place][2 * width + HEADS * KEY :]
        logs[place] = -np.inf if rank == READ else dot(query, key, KEY) + jumps[rank]
    logs[end], logs[end + 1] = jumps[RANKS], jumps[RANKS + 1]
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
