"""The edit network, which gives the probability of the next edit from a word, its tags and the edits so far.

It takes the place of GIATI's n-gram automaton, which could not be conditioned on a combination of tags that it never
saw. It follows Makarov and Clematide (2018), with two parts:

- The *reader* is two LSTMs that go over the word, one each way. They give every letter a *context* vector.
- The *writer* is an LSTM that goes over the edits. It sees the context of the next letter to be read, the last edit,
  the last letter written, and the sum of a vector for each tag. At each step it also weighs each tag, so that it can
  attend to the one whose affix is due.

The functions take `layers`, which is a `Layers` in decoding and a `Tape` in training. A matrix has a row for each step
of each word: first step 0 of all the words, then step 1, and so on.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...vocabulary import BOS, EOS
from .alphabet import COPY, DELETE, FIRST_INSERT, STOP, TaggedWord, reads_a_letter
from .layers import Layers, LstmState, log_softmax, zero_state

# The strength of dropout on the vectors that are looked up. It is 1 on those that layers compute.
_VECTOR_DROPOUT = 0.6


class Lstm(NamedTuple):
    """The weights of an LSTM: [input, 4 * width], [width, 4 * width] and [1, 4 * width]."""

    inputs: np.ndarray
    recurrent: np.ndarray
    bias: np.ndarray


class EditNetwork(NamedTuple):
    """The weights of an edit network. The names of the fields are part of the model file."""

    letters: np.ndarray  # a vector for each source letter
    edits: np.ndarray  # one for each edit, as the last one made
    written: np.ndarray  # one for each target letter, as the last one written
    tags: np.ndarray  # one for each tag
    rightwards: Lstm
    leftwards: Lstm
    writer: Lstm
    tag_weights: np.ndarray  # from the writer's output to how much each tag matters at this step
    tag_effects: np.ndarray  # what each tag then adds to the hidden layer
    hidden: np.ndarray
    hidden_bias: np.ndarray
    outputs: np.ndarray  # from the hidden layer to a score for each edit
    output_bias: np.ndarray

    def as_type(self, number_type: type) -> "EditNetwork":
        """Return the network with its weights as another type of number. A model file has them in float16."""

        def converted(part: Any) -> Any:
            return Lstm(*map(converted, part)) if isinstance(part, Lstm) else part.astype(number_type)

        return EditNetwork(*map(converted, self))


class WordBatch(NamedTuple):
    """Some words as arrays. The columns of `letters` and `copies` are the words, and each ends with `EOS`.

    letters, copies  [steps, words]  as in `TaggedWord`
    lengths          [words]         the number of letters
    tags             [words, tags]   1 for each tag that the word has, and else 0
    """

    letters: np.ndarray
    copies: np.ndarray
    lengths: np.ndarray
    tags: np.ndarray

    @staticmethod
    def of(words: Sequence[TaggedWord], network: EditNetwork) -> "WordBatch":
        tags = np.zeros((len(words), len(network.tags)), np.float32)
        for row, word in enumerate(words):
            tags[row, word.tags] = 1
        return WordBatch(
            letters=as_columns([word.letters for word in words], EOS),
            copies=as_columns([word.copies for word in words], EOS),
            lengths=np.array([len(word.letters) for word in words]),
            tags=tags,
        )


class Situations(NamedTuple):
    """What the writer knows before each of some edits. Each array has one element for each."""

    words: np.ndarray  # the number of the word in its batch
    places: np.ndarray  # how many of its letters have been read
    last_edits: np.ndarray
    last_written: np.ndarray  # the target id of the last letter written

    @staticmethod
    def at_start(word_count: int) -> "Situations":
        zeros = np.zeros(word_count, np.int64)
        return Situations(np.arange(word_count), zeros, zeros + STOP, zeros + BOS)

    def take(self, rows: np.ndarray) -> "Situations":
        return Situations(*(column[rows] for column in self))

    def after(self, edits: np.ndarray, batch: WordBatch) -> "Situations":
        """Return the situations that follow from making one edit in each."""
        written = np.where(edits == COPY, batch.copies[self.places, self.words], edits - FIRST_INSERT)
        writes_nothing = (edits == DELETE) | (edits == STOP)
        last_written = np.where(writes_nothing, self.last_written, written)
        return Situations(self.words, self.places + reads_a_letter(edits), edits, last_written)


def as_columns(strings: Sequence[Sequence[int]], end: int) -> np.ndarray:
    """Return strings as the columns of a matrix. Each is followed by `end`, at least once."""
    columns = np.full((max(map(len, strings)) + 1, len(strings)), end)
    for number, string in enumerate(strings):
        columns[: len(string), number] = string
    return columns


def _run_lstm(layers: Layers, lstm: Lstm, inputs: np.ndarray, state: LstmState) -> tuple[np.ndarray, LstmState]:
    gate_inputs = layers.add(layers.product(inputs, lstm.inputs), lstm.bias)
    return layers.lstm(gate_inputs, lstm.recurrent, state)


def read_words(layers: Layers, network: EditNetwork, batch: WordBatch) -> np.ndarray:
    """Return the context of each letter, and of each word's end."""
    step_count, word_count = batch.letters.shape
    vectors = layers.dropout(layers.rows(network.letters, batch.letters.ravel()), _VECTOR_DROPOUT)
    start = zero_state(word_count, network.rightwards.recurrent)
    from_left, _ = _run_lstm(layers, network.rightwards, vectors, start)

    # Taking these rows turns each word round, and taking them again turns it back. Rows past its end do not matter.
    steps_from_end = np.maximum(batch.lengths - np.arange(step_count)[:, None], 0)
    turned = (steps_from_end * word_count + np.arange(word_count)).ravel()
    from_right, _ = _run_lstm(layers, network.leftwards, layers.rows(vectors, turned), start)
    return layers.side_by_side(from_left, layers.rows(from_right, turned))


def score_edits(
    layers: Layers, network: EditNetwork, batch: WordBatch, contexts: np.ndarray, now: Situations, state: LstmState
) -> tuple[np.ndarray, LstmState]:
    """Run the writer from `state`. Return a score for every edit in each situation, and the writer's last state."""
    context = layers.dropout(layers.rows(contexts, now.places * len(batch.lengths) + now.words))
    history = layers.add(layers.rows(network.edits, now.last_edits), layers.rows(network.written, now.last_written))
    history = layers.dropout(history, _VECTOR_DROPOUT)
    tag_sums = layers.product(batch.tags, network.tags)
    tags = layers.dropout(layers.rows(tag_sums, now.words), _VECTOR_DROPOUT)

    memory, state = _run_lstm(layers, network.writer, layers.side_by_side(context, history, tags), state)
    memory = layers.dropout(memory)
    attention = layers.masked(layers.sigmoid(layers.product(memory, network.tag_weights)), batch.tags[now.words])

    hidden = layers.product(layers.side_by_side(memory, context, tags), network.hidden)
    hidden = layers.add(hidden, layers.product(attention, network.tag_effects))
    hidden = layers.dropout(layers.rectified(layers.add(hidden, network.hidden_bias)))
    return layers.add(layers.product(hidden, network.outputs), network.output_bias), state


def score_along(layers: Layers, network: EditNetwork, batch: WordBatch, edits: np.ndarray) -> np.ndarray:
    """Return the score of every edit at each step of given strings, which are the columns of `edits`."""
    word_count = edits.shape[1]
    steps = [Situations.at_start(word_count)]
    for step_edits in edits[:-1]:
        steps.append(steps[-1].after(step_edits, batch))
    situations = Situations(*map(np.concatenate, zip(*steps, strict=True)))
    contexts = read_words(layers, network, batch)
    start = zero_state(word_count, network.writer.recurrent)
    scores, _ = score_edits(layers, network, batch, contexts, situations, start)
    return scores


def string_logprobs(
    networks: Sequence[EditNetwork], words: Sequence[TaggedWord], strings: Sequence[Sequence[int]]
) -> np.ndarray:
    """Return the log probability of each word's string of edits and its STOP, as the mean over the networks."""
    batch = WordBatch.of(words, networks[0])
    edits = as_columns(strings, STOP)
    is_in_string = np.arange(len(edits))[:, None] <= np.array([len(string) for string in strings])
    totals = np.zeros(len(words))
    for network in networks:
        logprobs = log_softmax(score_along(Layers(), network, batch, edits))
        chosen = logprobs[np.arange(edits.size), edits.ravel()].reshape(edits.shape)
        for step_logprobs in chosen * is_in_string:  # Summing in order gives the same bits in any batch.
            totals += step_logprobs
    return totals / len(networks)
