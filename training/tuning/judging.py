"""Translating a dev set for tuning, and counting for each translation the statistics that a metric is made from."""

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

# How many sentences a thread translates at a time.
_BATCH_SIZE = 32
# A function from the tokens that a decoder writes, which may be pieces of words, to the words that are scored.
AsWords = Callable[[Sequence[str]], Sequence[str]]


class Candidates(NamedTuple):
    """Translations of a dev set, one row for each. Those of one sentence are together, and the best is first.

    sentences   [n]                   the index of the sentence that it translates
    features    float32[n, features]
    statistics  [n, columns]          as `objectives.statistics` counts them
    """

    sentences: np.ndarray
    features: np.ndarray
    statistics: np.ndarray

    @staticmethod
    def join(parts: Sequence["Candidates"]) -> "Candidates":
        """Return the rows of all the parts, one part after another."""
        return Candidates(
            sentences=np.concatenate([part.sentences for part in parts]),
            features=np.concatenate([part.features for part in parts]),
            statistics=np.concatenate([part.statistics for part in parts]),
        )

    def take(self, rows: np.ndarray) -> "Candidates":
        return Candidates(self.sentences[rows], self.features[rows], self.statistics[rows])

    def best_totals(self, every: int = 1) -> np.ndarray:
        """Return the summed statistics of the best translation of each sentence, or of `every` n-th sentence."""
        is_best = np.diff(self.sentences, prepend=-1) > 0  # The first row of each sentence.
        is_sampled = self.sentences % every == 0
        return self.statistics[is_best & is_sampled].sum(axis=0)


class DevScorer(NamedTuple):
    """Translates a dev set with a decoder, at whatever weights that has when asked, and scores it by a metric."""

    decoder: Decoder
    dev: DevSet
    workers: Workers
    metric: str = "bleu"
    as_words: AsWords = whole_words
    search: Search = Search()

    def _translate_batch(self, nbest: int, start: int) -> Candidates:
        end = start + _BATCH_SIZE
        nbest_lists = self.decoder.decode(self.dev.sources[start:end], self.search, nbest)
        hypotheses = [hypothesis for nbest_list in nbest_lists for hypothesis in nbest_list]
        owners = np.repeat(np.arange(len(nbest_lists)), list(map(len, nbest_lists)))
        translations = [self.as_words(hypothesis.words) for hypothesis in hypotheses]
        references = [self.as_words(reference) for reference in self.dev.references[start:end]]
        return Candidates(
            sentences=owners + start,
            features=np.array([hypothesis.features for hypothesis in hypotheses], np.float32),
            statistics=statistics(self.metric, translations, references, owners),
        )

    def nbest_lists(self, nbest: int) -> Candidates:
        """Translate the dev set, and return up to `nbest` translations of each sentence."""
        batch_starts = range(0, len(self.dev.sources), _BATCH_SIZE)
        batches = self.workers.local_map(functools.partial(self._translate_batch, nbest), batch_starts)
        return Candidates.join(list(batches))

    def totals(self) -> np.ndarray:
        """Translate the dev set, and return the summed statistics of the best translations."""
        return self.nbest_lists(1).statistics.sum(axis=0)

    def sample(self, every: int) -> "DevScorer":
        """Return the same scorer for `every` n-th pair of the dev set."""
        return self._replace(dev=DevSet(self.dev.sources[::every], self.dev.references[::every]))
