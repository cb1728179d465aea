"""The forward pass of the symbol network, which gives the probability of the next arc of a translation.

A translation is a *string* of arcs. An arc stands at one *place*, a position in the source, and writes one word (see
`arcs.py`). A bidirectional LSTM reads the source (see `encoder.py`). A second LSTM, the decoder, takes one step for
each arc, from the last word written and the place where the arc stands. With attention over the source it gives the
arc's word, and then the place of the next arc.

Training keeps the exponentials of all the words' scores summing to about 1, so a word's score serves as its log
probability, without a sum over the vocabulary.

`training/networks/symbol/model.py` is the same network for training, and the two must agree.
"""

from typing import NamedTuple

import numpy as np

from ....arrays.dense import Dense, DenseWork, allocate_outputs, apply
from ....arrays.jit import inline, routine
from ....arrays.vectors import add_scaled, dot

# The number of heads of attention.
HEADS = 2
# The size of a query and of a key.
KEY = 64

# The kinds of arc. This one moves to a source word and reads it.
READS = 0
# This one writes a further word for the source word that was read last.
STAYS = 1
# This one writes a word and reads nothing.
INSERTS = 2
KINDS = 3

# The network knows a source word's position by its "rank": the n-th unread word to the right of the current place
# has the rank READ_RANK + n, and the n-th to the left READ_RANK - n. This is the highest n that is told apart.
RANK_REACH = 7
# The rank of every word that has been read.
READ_RANK = RANK_REACH
# The number of ranks that the layers have room for.
RANKS = 2 * RANK_REACH + 2

# Words further than this from the current place are not looked at. No sentence of training is longer.
WINDOW = 128
# The lowest log probability that a place is given, even one that is read already or outside the window.
IMPOSSIBLE = -30.0
# A term of a softmax that is this far under the largest, in natural logs, is left out.
_NEGLIGIBLE = np.float32(9)
# The approximation of tanh reaches 1 at about this argument.
_TANH_LIMIT = np.float32(4.97)


class StepLayers(NamedTuple):
    """The layers that each arc passes through, in the form that kernels read.

    `recurrent` is that of the decoder LSTM. `weights.SymbolLayers` describes the others; `kinds` is float32 here.
    """

    recurrent: Dense
    head: Dense
    output: Dense
    jumps: Dense
    kinds: np.ndarray


class EncodedSentence(NamedTuple):
    """All that can be worked out before any arc is taken, for one source and the words that may be written for it.

    The places include `BOS` and `EOS`. An array that a layer has filled may have spare rows at its end.

    memory       [places, 2 width + (HEADS + 1) KEY]  side by side: the place's vector, its value for attention,
                                                      a key for each head, and its key as the next place
    place_gates  [places + KINDS, 4 state]            the decoder's input from each place, and then from each kind
    word_gates   [words + 1, 4 state]                 its input from each word, and last from no word
    vectors      [words + 1, width]                   the vector of each word
    priors       [words]                              the log of each word's share of the corpus
    hints        [words + 1, KEY]                     what each word adds to the query for the next place
    """

    memory: np.ndarray
    place_gates: np.ndarray
    word_gates: np.ndarray
    vectors: np.ndarray
    priors: np.ndarray
    hints: np.ndarray


class DecoderStates(NamedTuple):
    """The states of the strings that are being scored, one row for each.

    Strings that branch from one string share the product of its LSTM output with the recurrent weights. So that
    output is held once, in `parent_hidden`, and `parents` says which row of it each string goes on from.

    parent_hidden   float32[rows, state]  the LSTM's output before the latest arc
    hidden, cells   float32[rows, state]  the LSTM's output and cell
    is_read         bool[rows, places]    which source words have been read
    places, kinds   int32[rows]           the place and the kind of the latest arc
    previous_words  int32[rows]           the word of the arc before it
    parents         int32[rows]
    """

    parent_hidden: np.ndarray
    hidden: np.ndarray
    cells: np.ndarray
    is_read: np.ndarray
    places: np.ndarray
    kinds: np.ndarray
    previous_words: np.ndarray
    parents: np.ndarray

    @staticmethod
    def allocate(layers: StepLayers, place_count: int, rows: int) -> "DecoderStates":
        """Return zeroed states for up to `rows` strings over a source with so many places."""
        state_size = len(layers.recurrent.biases) // 4  # An LSTM has four gates.
        parent_hidden, hidden, cells = np.zeros((3, rows, state_size), np.float32)
        is_read = np.zeros((rows, place_count), bool)
        places, kinds, previous_words, parents = np.zeros((4, rows), np.int32)
        return DecoderStates(parent_hidden, hidden, cells, is_read, places, kinds, previous_words, parents)


class StepWork(NamedTuple):
    """The values that the strings take on their way through `StepLayers`.

    recurrent, head, output, jumps  the outputs of those layers
    output_input  [rows, 2 width]   the input of the output layer
    query         [rows, KEY]       in its first row, one string's query for the next place
    gates         [4 state]         one string's input to the LSTM
    logs          [places + 2]      one string's score for each place, and for `STAYS` and `INSERTS`
    ranks         int8[rows, places]
    """

    recurrent: np.ndarray
    head: np.ndarray
    output: np.ndarray
    jumps: np.ndarray
    output_input: np.ndarray
    query: np.ndarray
    gates: np.ndarray
    logs: np.ndarray
    ranks: np.ndarray
    dense: DenseWork

    @staticmethod
    def allocate(layers: StepLayers, place_count: int, rows: int) -> "StepWork":
        """Return work arrays for up to `rows` strings over a source with so many places."""
        gate_count = len(layers.recurrent.biases)
        width = len(layers.output.biases)
        return StepWork(
            recurrent=allocate_outputs(rows, gate_count),
            head=allocate_outputs(rows, len(layers.head.biases)),
            output=allocate_outputs(rows, width),
            jumps=allocate_outputs(rows, len(layers.jumps.biases)),
            output_input=allocate_outputs(rows, 2 * width),
            query=allocate_outputs(rows, KEY),
            gates=np.empty(gate_count, np.float32),
            logs=np.empty(place_count + 2, np.float32),
            ranks=np.empty((rows, place_count), np.int8),
            dense=DenseWork.of(rows),
        )


@inline
def _tanh(value: np.float32) -> np.float32:
    """Return tanh to within 1e-4, by Lambert's continued fraction. Unlike the library's function, it becomes SIMD."""
    x = min(max(value, -_TANH_LIMIT), _TANH_LIMIT)
    square = x * x
    numerator = np.float32(135135) + square * (np.float32(17325) + square * (np.float32(378) + square))
    higher_terms = square * (np.float32(3150) + square * np.float32(28))
    denominator = np.float32(135135) + square * (np.float32(62370) + higher_terms)
    return x * numerator / denominator


@inline
def _sigmoid(value: np.float32) -> np.float32:
    return np.float32(0.5) + np.float32(0.5) * _tanh(np.float32(0.5) * value)


@routine
def update_lstm(gates: np.ndarray, cell: np.ndarray, hidden: np.ndarray) -> None:
    """Take one step of an LSTM: update its `cell` and its output `hidden`, from the inputs of its four `gates`."""
    size = cell.size
    input_gate = gates[:size]
    forget_gate = gates[size:]
    candidate = gates[2 * size :]
    output_gate = gates[3 * size :]
    for k in range(size):
        cell[k] = _sigmoid(forget_gate[k]) * cell[k] + _sigmoid(input_gate[k]) * _tanh(candidate[k])
    for k in range(size):
        hidden[k] = _sigmoid(output_gate[k]) * _tanh(cell[k])


@inline
def _visible_places(states: DecoderStates, row: int) -> tuple[int, int]:
    """Return the start and the end of the places that lie within `WINDOW` of a string's current place."""
    current = states.places[row]
    return max(current - WINDOW, 0), min(current + WINDOW + 1, states.is_read.shape[1])


@inline
def _rank_places(states: DecoderStates, row: int, ranks: np.ndarray) -> None:
    """Fill in the rank of each place that a string sees, counting outwards from its current place."""
    start, end = _visible_places(states, row)
    current = states.places[row]
    for stop, direction in ((end, 1), (start - 1, -1)):
        unread_passed = 0
        for place in range(current, stop, direction):
            if states.is_read[row, place]:
                ranks[place] = READ_RANK
            else:
                unread_passed += 1
                ranks[place] = READ_RANK + direction * min(unread_passed, RANK_REACH)


@inline
def _log_sum_exp(logs: np.ndarray, start: int, end: int) -> float:
    highest = logs[start]
    for k in range(start, end):
        highest = max(highest, logs[k])
    total = np.float32(0)
    for k in range(start, end):
        total += np.exp(logs[k] - highest) if logs[k] > highest - _NEGLIGIBLE else np.float32(0)
    return highest + np.log(total)


@routine
def _attend(sentence: EncodedSentence, states: DecoderStates, row: int, work: StepWork) -> None:
    """Add attention over the source to a string's context vector, which is the start of `work.head[row]`.

    Each head adds to its own share of that vector.
    """
    width = sentence.vectors.shape[1]
    head_width = width // HEADS
    head_output = work.head[row]
    attention = work.logs
    start, end = _visible_places(states, row)
    for head in range(HEADS):
        # A row of `work.head` is the context vector, each head's query, the query for the next place, and then each
        # head's bias for each rank. The slices are open-ended, since `dot` and `add_scaled` are given the length.
        query = head_output[width + head * KEY :]
        rank_biases = head_output[width + (HEADS + 1) * KEY + head * RANKS :]
        highest = np.float32(-np.inf)
        for place in range(start, end):
            key = sentence.memory[place][2 * width + head * KEY :]
            attention[place] = dot(query, key, KEY) * np.float32(KEY**-0.5) + rank_biases[work.ranks[row, place]]
            highest = max(highest, attention[place])
        total = np.float32(0)
        for place in range(start, end):
            matters = attention[place] > highest - _NEGLIGIBLE
            attention[place] = np.exp(attention[place] - highest) if matters else np.float32(0)
            total += attention[place]
        for place in range(start, end):
            if attention[place]:
                value = sentence.memory[place][width + head * head_width :]
                add_scaled(head_output[head * head_width :], value, attention[place] / total, head_width)


@routine
def _sum_gate_inputs(
    from_state: np.ndarray, from_word: np.ndarray, from_place: np.ndarray, from_kind: np.ndarray, gates: np.ndarray
) -> None:
    for k in range(gates.size):
        gates[k] = from_state[k] + from_word[k] + from_place[k] + from_kind[k]


@inline
def _step_decoder(
    layers: StepLayers, sentence: EncodedSentence, states: DecoderStates, row_count: int, work: StepWork
) -> None:
    """Take the decoder LSTM of each string over its latest arc."""
    place_count = states.is_read.shape[1]
    parent_count = 0
    for row in range(row_count):
        parent_count = max(parent_count, states.parents[row] + 1)
    apply(layers.recurrent, states.parent_hidden[:parent_count], work.recurrent, work.dense)
    for row in range(row_count):
        _sum_gate_inputs(
            work.recurrent[states.parents[row]],
            sentence.word_gates[states.previous_words[row]],
            sentence.place_gates[states.places[row]],
            sentence.place_gates[place_count + states.kinds[row]],
            work.gates,
        )
        update_lstm(work.gates, states.cells[row], states.hidden[row])


@routine
def advance(
    layers: StepLayers, sentence: EncodedSentence, states: DecoderStates, row_count: int, work: StepWork
) -> None:
    """Run the network over the latest arc of the first `row_count` strings.

    After this, `word_log` and `score_next_places` can be asked about each of them.
    """
    width = sentence.vectors.shape[1]
    _step_decoder(layers, sentence, states, row_count, work)
    apply(layers.head, states.hidden[:row_count], work.head, work.dense)
    for row in range(row_count):
        _rank_places(states, row, work.ranks[row])
        _attend(sentence, states, row, work)
        context = work.head[row]
        place_vector = sentence.memory[states.places[row]]
        kind_vector = layers.kinds[states.kinds[row]]
        first_half = work.output_input[row]
        second_half = work.output_input[row][width:]
        for k in range(width):
            first_half[k] = max(context[k], np.float32(0))
            second_half[k] = place_vector[k] + kind_vector[k]
    apply(layers.output, work.output_input[:row_count], work.output, work.dense)
    for row in range(row_count):
        add_scaled(work.output[row], work.head[row], 1, width)  # A residual connection.


@inline
def word_log(sentence: EncodedSentence, work: StepWork, row: int, word: int) -> float:
    """Return the log probability that a string's latest arc writes `word`."""
    return dot(work.output[row], sentence.vectors[word], sentence.vectors.shape[1]) + sentence.priors[word]


@routine
def score_next_places(
    layers: StepLayers, sentence: EncodedSentence, states: DecoderStates, row: int, word: int, work: StepWork
) -> None:
    """Work out where a string goes next, if its latest arc writes `word`. `place_log` reads the outcome.

    `work.logs` gets the log probability of each visible place and, after the last, those of `STAYS` and `INSERTS`.
    """
    width = sentence.vectors.shape[1]
    state_query = work.head[row][width + HEADS * KEY :]
    hint = sentence.hints[word]
    query = work.query[0]
    for k in range(KEY):
        query[k] = _tanh(state_query[k] + hint[k])
    apply(layers.jumps, work.query[:1], work.jumps, work.dense)

    jump_scores = work.jumps[0]
    logs = work.logs
    start, end = _visible_places(states, row)
    for place in range(start, end):
        rank = work.ranks[row, place]
        key = sentence.memory[place][2 * width + HEADS * KEY :]
        logs[place] = -np.inf if rank == READ_RANK else dot(query, key, KEY) + jump_scores[rank]
    # The scores of `STAYS` and `INSERTS` go just after the visible places, so that one softmax covers them all.
    logs[end] = jump_scores[RANKS]
    logs[end + 1] = jump_scores[RANKS + 1]
    log_total = _log_sum_exp(logs, start, end + 2)
    for k in range(start, end + 2):
        logs[k] -= log_total


@inline
def place_log(states: DecoderStates, row: int, place: int, kind: int, work: StepWork) -> float:
    """Return the log probability that a string's next arc has this place and kind, after `score_next_places`."""
    start, end = _visible_places(states, row)
    if kind != READS:
        return max(work.logs[end + kind - STAYS], IMPOSSIBLE)
    if start <= place < end:
        return max(work.logs[place], IMPOSSIBLE)
    return IMPOSSIBLE
