"""Translating a dev set, and counting what a metric needs for each translation."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...decoding.requests import Search
from ...decoding.results import Decoder
from ...text.units import whole_words
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .objectives import statistics

_BATCH = 32
# From the tokens that a decoder writes to the words that a user will score.
AsWords = Callable[[Sequence[str]], Sequence[str]]


class Candidates(NamedTuple):
    """Hypotheses, with the sentence that each belongs to."""

    sentence: np.ndarray
    features: np.ndarray
    statistics: np.ndarray

    def best(self, every: int = 1) -> np.ndarray:
        """The statistics of the first hypothesis of `every` n-th sentence."""
        return self.statistics[(np.diff(self.sentence, prepend=-1) > 0) & (self.sentence % every == 0)]


class Judge(NamedTuple):
    """A decoder, at whatever weights it has when asked, and the pairs and the metric that it is held to."""

    decoder: Decoder
    dev: DevSet
    workers: Workers
    metric: str = "bleu"
    as_words: AsWords = whole_words
    search: Search = Search()

    def _batch(self, nbest: int, start: int) -> Candidates:
        lists = self.decoder.decode(self.dev.sources[start : start + _BATCH], self.search, nbest)
        hypotheses = [hypothesis for found in lists for hypothesis in found]
        owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        references = list(map(self.as_words, self.dev.references[start : start + _BATCH]))
        counted = statistics(self.metric, [self.as_words(h.words) for h in hypotheses], references, owners)
        return Candidates(owners + start, np.array([h.features for h in hypotheses], np.float32), counted)

    def lists(self, nbest: int) -> Candidates:
        batches = self.workers.local_map(functools.partial(self._batch, nbest), range(0, len(self.dev.sources), _BATCH))
        return Candidates(*map(np.concatenate, zip(*batches, strict=True)))

    def totals(self) -> np.ndarray:
        """The summed statistics of the best translations."""
        return self.lists(1).statistics.sum(axis=0)

    def sample(self, every: int) -> "Judge":
        return self._replace(dev=DevSet(self.dev.sources[::every], self.dev.references[::every]))
