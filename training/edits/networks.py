"""Training one edit network (`decoding/edits/network.py`) to predict each edit of some labelled words."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.matrices import TILE_COLUMNS
from ...decoding.edits.alphabet import COPY, STOP, EditAlphabet, TaggedWord, mirrored_edits, reads_a_letter
from ...decoding.edits.layers import log_softmax
from ...decoding.edits.network import EditNetwork, Lstm, WordBatch, as_columns, score_along
from ...vocabulary import UNK
from .tape import Tape

# These settings were chosen together on the dev sets of six languages.
_VECTOR_WIDTH = 64
_LAYER_WIDTH = 96
# A list of fewer examples than this gets the first of each pair of values below, and a larger one the second.
_MANY_EXAMPLES = 3000
_BATCH_WORDS = (16, 32)
_HIGHEST_RATES = (0.004, 0.006)
# Dropout grows from its first value to its second with the number of epochs, against learning by heart.
_DROPOUT_EPOCHS = (12, 60)
_DROPOUTS = (0.2, 0.35)
# The rate rises over this many batches, and then falls in a straight line to 0.
_WARM_UP_BATCHES = 20
# This share of each edit's probability is spread over all the edits, so that the network is never quite sure.
_SMOOTHING = 0.05
# This share of the copied letters is hidden, which makes up stems that the network cannot know by heart.
_HIDDEN_COPIES = 0.1
# A batch holds words whose numbers of edits differ by about this much at most, so that little of it is padding.
_LENGTH_SPREAD = 6
# Adam's two rates of decay: of the mean gradient, and of its mean square.
_MEAN_DECAY = 0.9
_SQUARE_DECAY = 0.98


class Example(NamedTuple):
    """A word with the edits that make its target, without the last STOP."""

    word: TaggedWord
    edits: list[int]

    def mirrored(self) -> "Example":
        """Return the example for a network that reads words from their end."""
        return Example(self.word.mirrored(), mirrored_edits(self.edits))


def train_network(examples: Sequence[Example], alphabet: EditAlphabet, epochs: int, seed: int) -> EditNetwork:
    """Return a network that has gone over the examples `epochs` times."""
    random = np.random.default_rng(seed)
    network = initial_network(alphabet, random)
    weights = matrices_of(network)
    optimiser = _Adam(weights)
    is_large = len(examples) >= _MANY_EXAMPLES
    batch_words = _BATCH_WORDS[is_large]
    batch_count = epochs * math.ceil(len(examples) / batch_words)
    dropout = float(np.interp(epochs, _DROPOUT_EPOCHS, _DROPOUTS))
    for number, batch_examples in enumerate(_batches(examples, batch_words, epochs, random)):
        edits = as_columns([example.edits for example in batch_examples], STOP)
        batch = WordBatch.of([example.word for example in batch_examples], network)
        _hide_some_copied_letters(batch, edits, random)
        tape = Tape(random, dropout)
        scores = score_along(tape, network, batch, edits)
        gradients = tape.gradients(scores, _gradient_of_loss(scores, edits, alphabet.edit_count), weights)
        rate = _HIGHEST_RATES[is_large] * min((number + 1) / _WARM_UP_BATCHES, 1) * (1 - number / batch_count)
        optimiser.step(gradients, rate)
    return network


def initial_network(alphabet: EditAlphabet, random: np.random.Generator) -> EditNetwork:
    """Return a network of random weights."""

    def vectors(count: int, width: int, spread: float) -> np.ndarray:
        return spread * random.standard_normal((count, width), np.float32)

    def layer(inputs: int, outputs: int) -> np.ndarray:
        return vectors(inputs, outputs, 1 / math.sqrt(3 * inputs))

    def bias(width: int) -> np.ndarray:
        return np.zeros((1, width), np.float32)

    def lstm(inputs: int, width: int) -> Lstm:
        spread = 1 / math.sqrt(3 * width)
        return Lstm(vectors(inputs, 4 * width, spread), vectors(width, 4 * width, spread), bias(4 * width))

    tag_count = _padded(len(alphabet.tag_numbers))
    edit_count = _padded(alphabet.edit_count)
    return EditNetwork(
        letters=vectors(alphabet.source_size, _VECTOR_WIDTH, 1.0),
        edits=vectors(alphabet.edit_count, _VECTOR_WIDTH, 1.0),
        written=vectors(alphabet.target_size, _VECTOR_WIDTH, 1.0),
        tags=vectors(tag_count, _VECTOR_WIDTH, 0.5),
        rightwards=lstm(_VECTOR_WIDTH, _LAYER_WIDTH // 2),
        leftwards=lstm(_VECTOR_WIDTH, _LAYER_WIDTH // 2),
        writer=lstm(_LAYER_WIDTH + 2 * _VECTOR_WIDTH, _LAYER_WIDTH),
        tag_weights=layer(_LAYER_WIDTH, tag_count),
        tag_effects=vectors(tag_count, _LAYER_WIDTH, 0.3),
        hidden=layer(2 * _LAYER_WIDTH + _VECTOR_WIDTH, _LAYER_WIDTH),
        hidden_bias=bias(_LAYER_WIDTH),
        outputs=layer(_LAYER_WIDTH, edit_count),
        output_bias=bias(edit_count),
    )


def _padded(count: int) -> int:
    """Round a number of columns up to one that `product` takes."""
    return TILE_COLUMNS * math.ceil(count / TILE_COLUMNS)


def matrices_of(network: EditNetwork) -> list[np.ndarray]:
    """Return all the weights of a network, with those inside its LSTMs."""
    matrices: list[np.ndarray] = []
    for part in network:
        matrices += part if isinstance(part, Lstm) else [part]
    return matrices


def _batches(
    examples: Sequence[Example], size: int, epochs: int, random: np.random.Generator
) -> Iterator[list[Example]]:
    """Yield batches of examples of about one length, in a new order for each epoch."""
    lengths = np.array([len(example.edits) for example in examples])
    for _ in range(epochs):
        by_length = np.argsort(lengths + _LENGTH_SPREAD * random.random(len(examples)))
        for start in random.permutation(np.arange(0, len(examples), size)):
            yield [examples[k] for k in by_length[start : start + size]]


def _hide_some_copied_letters(batch: WordBatch, edits: np.ndarray, random: np.random.Generator) -> None:
    """Turn some of the letters that are copied into the unknown letter. The network so learns to copy that too."""
    steps, words = np.nonzero((edits == COPY) & (random.random(edits.shape) < _HIDDEN_COPIES))
    places = np.cumsum(reads_a_letter(edits), axis=0)[steps, words] - 1
    batch.letters[places, words] = UNK
    batch.copies[places, words] = UNK


def _gradient_of_loss(scores: np.ndarray, edits: np.ndarray, edit_count: int) -> np.ndarray:
    """Return the gradient of the mean cross-entropy of the right `edits`, with respect to the scores of all edits."""
    gradient = np.exp(log_softmax(scores))
    gradient[:, :edit_count] -= _SMOOTHING / edit_count
    gradient[np.arange(edits.size), edits.ravel()] -= 1 - _SMOOTHING
    is_real = (np.cumsum(edits == STOP, axis=0) <= 1).ravel()  # What follows a string's first STOP is padding.
    return gradient * (is_real / is_real.sum()).astype(np.float32)[:, None]


class _Adam:
    """Changes weights in place by Adam (Kingma and Ba 2015), which scales each one's step by its usual gradient."""

    def __init__(self, weights: Sequence[np.ndarray]) -> None:
        self._weights = weights
        self._means = [np.zeros_like(matrix) for matrix in weights]
        self._squares = [np.zeros_like(matrix) for matrix in weights]
        self._steps = 0

    def step(self, gradients: Sequence[np.ndarray], rate: float) -> None:
        self._steps += 1
        # The two means start at 0, and this makes up for it.
        rate *= math.sqrt(1 - _SQUARE_DECAY**self._steps) / (1 - _MEAN_DECAY**self._steps)
        for arrays in zip(self._weights, gradients, self._means, self._squares, strict=True):
            weights, gradient, means, squares = (array.ravel() for array in arrays)
            _adam_step(weights, gradient, means, squares, np.float32(rate))


@kernel
def _adam_step(
    weights: np.ndarray, gradient: np.ndarray, means: np.ndarray, squares: np.ndarray, rate: np.float32
) -> None:
    # Adding this keeps the means of an unused weight from fading into subnormal numbers, which are slow.
    tiny = np.float32(1e-18)
    for k in range(weights.size):
        means[k] += np.float32(1 - _MEAN_DECAY) * (gradient[k] + tiny - means[k])
        squares[k] += np.float32(1 - _SQUARE_DECAY) * (gradient[k] * gradient[k] + tiny - squares[k])
        weights[k] -= rate * means[k] / (np.sqrt(squares[k]) + np.float32(1e-8))
