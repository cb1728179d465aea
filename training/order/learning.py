"""Training the parser's network, by minibatches with dropout. Each batch has two halves, whatever the threads."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...arrays.matrices import product
from ...arrays.ragged import Ragged
from ...decoding.order.chart import SIZE_CLASSES, UNITS
from ...decoding.order.parser import WINDOW, Network, Parser, hidden_layer, padded, splits_of, traits_of, word_vectors
from ...vocabulary import UNK, Vocabulary
from ..job import Job
from ..networks.rmsprop import Descent, add_rows, step
from .gradient import gradient

_VECTOR, _HIDDEN = 32, 128
_MAX_TRAITS = 30_000  # whose vectors take 3.8 MB
_HALF = 48  # sentences
_RATES = Network(vectors=0.015, hidden=0.005, roles=0.005, sizes=0.01, outputs=0.005)  # type: ignore[arg-type]
_DROPOUT = 0.2
_MIN_STEPS = 40  # a pass


def _names(job: Job, source: Ragged) -> Vocabulary:
    """The commonest traits, without those that are seen once."""
    counts = Counter[str]()
    for word, count in zip(job.vocabularies[0].words, np.bincount(source.values).tolist(), strict=False):
        counts.update(dict.fromkeys(traits_of(word), count))
    return Vocabulary(name for name, count in counts.most_common(_MAX_TRAITS) if count > 1)


def _kept(random: np.random.Generator, like: np.ndarray) -> np.ndarray:
    draws = np.frombuffer(random.bytes(like.size), np.uint8).reshape(like.shape)
    return (draws >= 256 * _DROPOUT) * np.float32(1 / (1 - _DROPOUT))


class Learner:
    """It changes its `parser` in place, and learns from the same `source` sentences throughout."""

    def __init__(self, job: Job, source: Ragged) -> None:
        self._job = job
        self._source = source
        self._random = np.random.default_rng(job.recipe.seed)
        names = _names(job, source)
        shapes = (
            (len(names), _VECTOR),
            (WINDOW * _VECTOR, _HIDDEN),
            (_HIDDEN, 3 * UNITS),
            (SIZE_CLASSES**2, UNITS),
            (2, UNITS),
        )
        starts = zip(shapes, (0.1, 0.08, 0.08, 0.0, 0.1), strict=True)
        network = Network(*(self._random.standard_normal(shape, np.float32) * spread for shape, spread in starts))
        self.parser = Parser(network, names)
        self._descents = list(map(Descent.of, network))
        self._traits = self.parser.traits(job.vocabularies[0].words)
        # A rare word is often hidden, so that the network learns what to do with an unknown one.
        self._hidden = _DROPOUT / 2 + 1 / (1 + np.bincount(source.values))

    def _gradients(self, targets: Ragged, rows: np.ndarray, seed: int) -> tuple[np.ndarray, list[np.ndarray]]:
        """The traits that these sentences have, and the gradient of each word's vector and of the other matrices."""
        network = self.parser.network
        source = self._source.take(rows)
        random = np.random.default_rng(seed)
        traits = self._traits[source.values]
        traits[random.random(len(traits)) < self._hidden[source.values], 0] = UNK
        marked, windows = padded(traits, source.offsets)
        words = word_vectors(network, marked)
        read, units = hidden_layer(network, words * (kept_words := _kept(random, words)), windows)
        units *= _kept(random, units)
        last = gradient(splits_of(network, units), source.offsets, targets.take(rows).values.view(np.float32))[1]
        to_units = product(last.gaps, network.roles.T) * (units > 0) * np.float32(1 / (1 - _DROPOUT))
        to_read = product(to_units, network.hidden.T)
        to_words = np.zeros_like(words)
        for place, own in zip(windows.T, np.hsplit(to_read, WINDOW), strict=True):
            to_words[place] += own
        return marked, [to_words * kept_words, product(read.T, to_units), product(units.T, last.gaps), *last[1:]]

    def _batches(self) -> Iterator[np.ndarray]:
        rows = self._source.rows
        while True:
            yield from np.array_split(self._random.permutation(rows), max(rows // (2 * _HALF), 1))

    def learn(self, targets: np.ndarray, passes: float) -> None:
        """From each word's place in its target. The step size falls in a straight line to 0."""
        steps = round(passes * max(self._source.rows / (2 * _HALF), _MIN_STEPS))
        workers = self._job.workers
        places = Ragged(targets.view(np.int32), self._source.offsets)
        vectors, *others = self._descents
        for done, rows in zip(workers.bar(range(steps), "ordering"), self._batches(), strict=False):
            halves = np.array_split(rows, min(len(rows), 2))
            seeds = self._random.integers(1 << 62, size=2)
            for marked, gradients in list(
                workers.local_map(self._gradients, [places] * len(halves), halves, seeds[: len(halves)])
            ):
                for traits in marked.T.copy():
                    add_rows(vectors, traits, gradients[0])
                for descent, own in zip(others, gradients[1:], strict=True):
                    add_rows(descent, np.arange(len(own)), own)
            for weights, descent, rate in zip(self.parser.network, self._descents, _RATES, strict=True):
                step(weights, descent, rate * (1 - done / steps))
