"""Training the network of the pre-ordering parser (`decoding/order/parser.py`), by RMSprop with dropout.

`gradient.py` gives the gradient of the last layer, and this module passes it back through the others. Each minibatch is
cut into two halves that may run at once. There are always two, so the result does not depend on the number of threads.

The network sees a word as three *traits*: itself and two of its endings. It has hidden units for each *gap* between two
words, which look at a *window* of the words round that gap. It learns from *target places*: for each source word, the
mean place of the target words that it is linked to, or -1.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays.matrices import product
from ...arrays.ragged import Ragged
from ...decoding.order.nodes import SIZE_CLASSES, UNITS
from ...decoding.order.parser import (
    WINDOW,
    Parser,
    ParserNetwork,
    hidden_layer,
    node_layer,
    pad_sentences,
    traits_of,
    word_vectors,
)
from ...vocabulary import UNK, Vocabulary
from ..job import TrainingJob
from ..networks.rmsprop import RmsPropState, add_rows, step
from .gradient import gradient

# The length of a word's vector.
_VECTOR_SIZE = 32
# The number of hidden units at a gap.
_HIDDEN_UNITS = 128
# The most traits (words and endings) that get a vector. These take 3.8 MB.
_MAX_TRAITS = 30_000
# About how many sentences a minibatch has.
_BATCH_SIZE = 96
# A pass over a small sample is stretched to this many steps.
_MIN_STEPS = 40
# The first step size for each matrix of the network.
_RATES = {"vectors": 0.015, "hidden": 0.005, "roles": 0.005, "sizes": 0.01, "outputs": 0.005}
# The share of the word vectors' elements, and of the hidden units, that is set to 0 in training.
_DROPOUT = 0.2
# What the others are multiplied by, to keep their expected sum.
_DROPOUT_SCALE = np.float32(1 / (1 - _DROPOUT))


class _ParserGradients(NamedTuple):
    """The gradient of half a minibatch. It touches few of the traits' vectors, so their part is given by word."""

    traits: np.ndarray  # [words, TRAITS]: the traits whose vectors were summed for each word
    words: np.ndarray  # the gradient of each word's vector
    matrices: dict[str, np.ndarray]  # that of each other matrix of the network, by name


def _common_traits(job: TrainingJob, source: Ragged) -> Vocabulary:
    """Return the traits that are to have vectors: the most common in the sample, without those that occur once."""
    counts = Counter[str]()
    for word, count in zip(job.vocabularies[0].words, np.bincount(source.values).tolist(), strict=False):
        counts.update(dict.fromkeys(traits_of(word), count))
    return Vocabulary(trait for trait, count in counts.most_common(_MAX_TRAITS) if count > 1)


def _initial_network(random: np.random.Generator, trait_count: int) -> ParserNetwork:
    """Return a network with random weights, but for those of the sizes, which start at 0."""

    def normal(rows: int, columns: int, deviation: float) -> np.ndarray:
        return random.standard_normal((rows, columns), np.float32) * deviation

    return ParserNetwork(
        vectors=normal(trait_count, _VECTOR_SIZE, 0.1),
        hidden=normal(WINDOW * _VECTOR_SIZE, _HIDDEN_UNITS, 0.08),
        roles=normal(_HIDDEN_UNITS, 3 * UNITS, 0.08),
        sizes=normal(SIZE_CLASSES**2, UNITS, 0.0),
        outputs=normal(2, UNITS, 0.1),
    )


def _dropout_mask(random: np.random.Generator, values: np.ndarray) -> np.ndarray:
    """Return a factor for each of some values: 0 if it is dropped, and else `_DROPOUT_SCALE`. A byte decides each."""
    draws = np.frombuffer(random.bytes(values.size), np.uint8).reshape(values.shape)
    return (draws >= 256 * _DROPOUT) * _DROPOUT_SCALE


class ParserLearner:
    """Trains its `parser` in place on the sentences `source`. Their links may change between calls of `learn`."""

    def __init__(self, job: TrainingJob, source: Ragged) -> None:
        self._job = job
        self._source = source
        self._random = np.random.default_rng(job.recipe.seed)
        trait_names = _common_traits(job, source)
        network = _initial_network(self._random, len(trait_names))
        self.parser = Parser(network, trait_names)
        self._descents = {name: RmsPropState.of(weights) for name, weights in network._asdict().items()}
        self._traits_by_word = self.parser.traits(job.vocabularies[0].words)
        # The chance that a word is shown as unknown, but for its endings. It is high for a rare word, so that the
        # network learns what to do with an unknown one.
        self._masking_rates = _DROPOUT / 2 + 1 / (1 + np.bincount(source.values))

    def learn(self, target_places: np.ndarray, passes: float) -> None:
        """Train for some passes, given each source word's place in its target. The step size falls linearly to 0."""
        step_count = round(passes * max(self._source.rows / _BATCH_SIZE, _MIN_STEPS))
        workers = self._job.workers
        # A `Ragged` holds int32, so the float32 places travel in it as their bits.
        place_bits = Ragged(target_places.view(np.int32), self._source.offsets)
        for steps_done, rows in zip(
            workers.with_progress(range(step_count), "ordering"), self._batches(), strict=False
        ):
            halves = np.array_split(rows, min(len(rows), 2))
            # Each half has a generator of its own, so its dropout does not depend on which thread runs first.
            seeds = self._random.integers(1 << 62, size=2)[: len(halves)]
            # Both halves are finished before either is added, and they are added in a fixed order.
            for gradients in list(workers.local_map(self._gradients, [place_bits] * len(halves), halves, seeds)):
                self._accumulate(gradients)
            rate_share = 1 - steps_done / step_count
            for name, weights in self.parser.network._asdict().items():
                step(weights, self._descents[name], _RATES[name] * rate_share)

    def _batches(self) -> Iterator[np.ndarray]:
        """Yield the rows of minibatches without end, in a new random order on each pass."""
        rows = self._source.rows
        while True:
            yield from np.array_split(self._random.permutation(rows), max(rows // _BATCH_SIZE, 1))

    def _gradients(self, place_bits: Ragged, rows: np.ndarray, seed: int) -> _ParserGradients:
        """Run the network forwards and backwards on some sentences, with the dropout that `seed` decides."""
        network = self.parser.network
        random = np.random.default_rng(seed)
        source = self._source.take(rows)
        traits = self._traits_by_word[source.values]
        is_masked = random.random(len(traits)) < self._masking_rates[source.values]
        traits[is_masked, 0] = UNK  # The first trait is the word itself.

        padded, windows = pad_sentences(traits, source.offsets)
        words = word_vectors(network, padded)
        word_mask = _dropout_mask(random, words)
        inputs, units = hidden_layer(network, words * word_mask, windows)
        units *= _dropout_mask(random, units)
        target_places = place_bits.take(rows).values.view(np.float32)
        _, last_layer = gradient(node_layer(network, units), source.offsets, target_places)

        # A unit passes a gradient back only if it was neither dropped nor cut off by the rectifier.
        unit_gradients = product(last_layer.gaps, network.roles.T) * (units > 0) * _DROPOUT_SCALE
        input_gradients = product(unit_gradients, network.hidden.T)
        word_gradients = np.zeros_like(words)
        # A word is in several windows, but only once at each place of a window. So adding place by place loses nothing
        # to repeated indices.
        for word_rows, part in zip(windows.T, np.hsplit(input_gradients, WINDOW), strict=True):
            word_gradients[word_rows] += part
        matrices = {
            "hidden": product(inputs.T, unit_gradients),
            "roles": product(units.T, last_layer.gaps),
            "sizes": last_layer.sizes,
            "outputs": last_layer.outputs,
        }
        return _ParserGradients(padded, word_gradients * word_mask, matrices)

    def _accumulate(self, gradients: _ParserGradients) -> None:
        """Add the gradient of half a minibatch to that of the next step."""
        for traits in gradients.traits.T.copy():  # The kernel needs each row to be contiguous.
            add_rows(self._descents["vectors"], traits, gradients.words)
        for name, matrix in gradients.matrices.items():
            add_rows(self._descents[name], np.arange(len(matrix)), matrix)
