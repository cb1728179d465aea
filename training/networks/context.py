"""Training the context model by stochastic gradient descent, from a fixed seed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...arrays.jit import inline, kernel
from ...arrays.prefetching import CACHE_LINE, prefetch
from ...arrays.ragged import Ragged, offsets_of
from ...arrays.vector_table import VectorTable
from ...arrays.vectors import add_scaled
from ...decoding.networks.context import CHOICES, PAIRS, REACH, WINDOW, ContextModel, forward
from ...vocabulary import BOS, EOS, RESERVED, UNK

# The model is the mean of two networks, which can learn side by side.
MEMBERS = 2
HIDDEN = 64
RATE = 0.05
DROP = 0.15
EPOCHS = 4
_MAX_EXAMPLES = 8_000_000
_MAX_VECTORS = 12_000
_CHUNK = 250_000


class Choices(NamedTuple):
    """The likeliest symbols of each source word: `keys` packs (word, symbol), in the order of `first`."""

    keys: np.ndarray
    first: np.ndarray
    counts: np.ndarray

    def code(self, source: Ragged, symbols: np.ndarray, places: np.ndarray) -> Ragged:
        """For each word, its choice above `PAIRS` bits; bit d - 1 says it is read before the word d to its left.

        `symbols` holds the symbol that reads each word, and `places` the words in reading order.
        """
        rows = lookup(self.keys, pack(source.values, np.maximum(symbols, 0)))
        codes = np.where(rows < 0, 0, rows - self.first[source.values]).astype(np.int32) << PAIRS
        rank = np.empty(len(places), np.int32)
        rank[places] = np.arange(len(places))
        for distance in range(1, PAIRS + 1):
            codes[distance:] |= (rank[distance:] < rank[:-distance]).astype(np.int32) << (distance - 1)
        return Ragged(codes, source.offsets)


def choices_of(words: np.ndarray, symbols: np.ndarray, size: int) -> Choices:
    """Each word's symbols seen twice or more, most frequent first, after one that stands for all others."""
    keys = pack(words, symbols)
    ids, first = factorize(keys)
    keys = keys[first]
    counts = np.bincount(ids)
    order = np.lexsort((-counts, keys >> 32))
    keys, counts = keys[order], counts[order]
    word = unpack(keys)[0]
    kept = (np.arange(len(keys)) - np.searchsorted(word, word) < CHOICES - 1) & (counts > 1)
    others = np.bincount(word[~kept], counts[~kept], size) + 0.5
    at = np.searchsorted(word[kept], np.arange(size))
    keys = np.insert(keys[kept], at, pack(np.arange(size), np.full(size, UNK)))
    return Choices(
        keys, offsets_of(np.bincount(word[kept], minlength=size) + 1), np.insert(counts[kept].astype(float), at, others)
    )


@inline
def _learn(model: ContextModel, work: tuple, code: int, known_pairs: int, rate: float) -> None:
    """One gradient step for the word in the middle of the window, whose scores are in `work`."""
    window, hidden, scores, delta = work
    first = model.first[window[REACH]]
    delta[:] = 0
    for k in range(PAIRS + model.first[window[REACH] + 1] - first):
        if k < PAIRS:
            row = k
            error = (code >> k & 1) - 1 / (1 + np.exp(-scores[k])) if k < known_pairs else 0.0
        else:
            row = first + k - PAIRS
            error = (code >> PAIRS == k - PAIRS) - np.exp(scores[k])
        if abs(error) > 1e-3:
            add_scaled(delta, model.outputs.floats[row], rate * error, hidden.size)
            add_scaled(model.outputs.floats[row], hidden, rate * error, hidden.size)
            model.biases[row] += rate * error
    for k in range(hidden.size):
        delta[k] = delta[k] if hidden[k] > 0 else np.float32(0)
    for place in range(WINDOW):
        for kind in range(2):
            add_scaled(model.inputs.floats[model.features[window[place], kind] * WINDOW + place], delta, 1, hidden.size)


@inline
def _prefetch_example(model: ContextModel, source: Ragged, places: np.ndarray, k: int) -> None:
    """Ask for the words of the example after the next, and for the vectors of the next one's words."""
    prefetch(source.values, source.values.itemsize * places[min(k + 2, places.size - 1)])
    middle = places[min(k + 1, places.size - 1)]
    size = model.inputs.floats.strides[0]
    for at in range(max(middle - REACH, 0), min(middle + REACH + 1, source.values.size)):
        vector = model.features[source.values[at], 0] * WINDOW + at - middle + REACH
        for byte in range(0, size, CACHE_LINE):
            prefetch(model.inputs.floats, vector * size + byte)


@kernel
def _sgd_epoch(
    model: ContextModel, source: Ragged, codes: np.ndarray, examples: tuple, rate: float, work: tuple
) -> None:
    """Learn from the words at `places` of sentences `rows`. A word whose bit is set in `hide` shows only its class."""
    window, hidden, scores, _ = work
    places, rows, hide = examples
    words = model.features.shape[0] // 2
    for k in range(places.size):
        _prefetch_example(model, source, places, k)
        start, end = source.offsets[rows[k]], source.offsets[rows[k] + 1]
        for place in range(WINDOW):
            at = places[k] + place - REACH
            window[place] = BOS if at < start else EOS if at >= end else source.values[at]
            window[place] += words * (place != REACH and hide[k] >> place & 1)
        forward(model, window, hidden, scores)
        _learn(model, work, codes[places[k]], places[k] - start, rate)


def _initial(source: Ragged, classes: np.ndarray, choices: Choices, random: np.random.Generator) -> ContextModel:
    """A model that knows each word's distribution. Its second half of `features` has the words' classes alone."""
    seen = np.bincount(source.values, minlength=len(classes))
    frequent = np.argsort(-seen, kind="stable")[: min(_MAX_VECTORS, np.count_nonzero(seen > 2))]
    own = np.full(len(classes), UNK, np.int32)
    own[frequent] = classes.max() + 1 + np.arange(len(frequent))
    own[:RESERVED] = np.arange(RESERVED)
    features = np.column_stack([np.append(own, np.full(len(own), UNK)), np.tile(classes, 2)]).astype(np.int32)
    # Only the classes start at random. A word's vectors hold what it has learnt, which for most is nearly nothing.
    inputs = np.zeros(((int(features.max()) + 1) * WINDOW, HIDDEN), np.float32)
    shared = inputs[: (classes.max() + 1) * WINDOW]
    shared[:] = random.standard_normal(shared.shape, np.float32) * np.float32(0.05)
    outputs = np.zeros((PAIRS + len(choices.keys), HIDDEN), np.float32)
    biases = np.append(np.full(PAIRS, -3), np.log(choices.counts)).astype(np.float32)
    return ContextModel(features, VectorTable.of(inputs), choices.first + PAIRS, VectorTable.of(outputs), biases)


def train_context(
    source: Ragged, codes: np.ndarray, classes: np.ndarray, choices: Choices, member: int
) -> ContextModel:
    """One network. It learns to predict each source word's code, as `Choices.code` makes it."""
    random = np.random.default_rng(member)
    model = _initial(source, classes, choices, random)
    rows = source.owners()
    size = len(codes)
    work = np.empty(WINDOW, np.int32), *(np.empty(n, np.float32) for n in (HIDDEN, PAIRS + CHOICES, HIDDEN))
    epochs = min(EPOCHS, max(_MAX_EXAMPLES // size, 1))
    chunk = min(_CHUNK, size // 8 + 1)
    for epoch in range(epochs):
        order = random.permutation(size)
        for start in range(0, size, chunk):
            places = order[start : start + chunk]
            hide = (random.random((len(places), WINDOW), np.float32) < DROP) @ (1 << np.arange(WINDOW))
            rate = RATE * (1 - (epoch + start / size) / epochs)
            _sgd_epoch(model, source, codes, (places, rows[places], hide), rate, work)
    return model._replace(features=model.features[: len(classes)].copy())


def averaged(members: Sequence[ContextModel]) -> ContextModel:
    """The network whose scores are the mean of theirs, with their hidden layers side by side."""
    inputs, outputs = (np.hstack([getattr(m, name).floats for m in members]) for name in ("inputs", "outputs"))
    outputs /= len(members)
    biases = np.mean([member.biases for member in members], axis=0)
    return members[0]._replace(inputs=VectorTable.of(inputs), outputs=VectorTable.of(outputs), biases=biases)
