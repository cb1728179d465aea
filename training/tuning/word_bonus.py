"""Fitting a plain transducer to varied text, on held-out pairs.

The best path of a joint model is too short, so each word written gets a bonus. And on varied text most
n-grams of symbols are accidents, so heavier discounts translate better than those that predict best.
"""

import functools
from collections.abc import Callable

import numpy as np

from ...decoding.requests import Search
from ...decoding.viterbi.decoder import PlainDecoder
from ...modelfile import Contents
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..inference.estimation import Inference
from ..inference.smoothing import NgramCounts, kneser_ney
from ..job import Job
from ..rarity import has_many_rare_words
from .length import fit_length
from .objectives import BLEU, corpus_quality, statistics
from .weights import with_weights

# A corpus with fewer source words keeps the pure joint model, as suits EuTrans with its small vocabulary.
MIN_WORDS = 150_000
# Varied text is fitted from this size on. On the dev sets of Luganda and Shipibo, that gains 2 chrF.
_MIN_VARIED_WORDS = 40_000
_HELD_OUT_PAIRS = 2000
_WANTED_RATIO = 0.985
_HEAVY_KEEPS = 0.2
# Held-out pairs are closer to the corpus than new text is, so a near tie goes to the heavier discounts.
_NEAR_TIE = 0.003


def heavy_kneser_ney(ngrams: NgramCounts) -> np.ndarray:
    """Above order 1, an n-gram keeps a fifth of what Kneser-Ney leaves it of its first three counts."""
    if ngrams.order == 1:
        return kneser_ney(ngrams)
    beyond = np.maximum(ngrams.continuations - 3, 0) / ngrams.total(ngrams.continuations)
    return beyond + _HEAVY_KEEPS * (kneser_ney(ngrams) - beyond)


def _held_out_rows(rows: int, seed: int) -> np.ndarray:
    """A random tenth at most. Every n-th row would not do, since corpora have periods of their own."""
    return np.sort(np.random.default_rng(seed).permutation(rows)[: min(_HELD_OUT_PAIRS, rows // 10)])


def _trial(job: Job, make: Callable[[], Contents], held: DevSet) -> tuple[float, float]:
    """The BLEU of the last bonus tried, and the bonus that gives the held-out pairs about their length, if short."""
    contents = make()
    totals = []

    @functools.cache
    def ratio(bonus: float) -> float:
        decoder = PlainDecoder(with_weights(contents, contents.settings.weights | {"words": bonus}), *job.vocabularies)
        found = [best[0].words for best in decoder.decode(held.sources, Search(effort="fast"))]
        totals.append(statistics("bleu", found, held.references, np.arange(len(found))).sum(axis=0))
        return totals[-1][0] / totals[-1][1]

    bonus = fit_length(ratio, 0.0, _WANTED_RATIO) if ratio(0.0) < _WANTED_RATIO else 0.0
    return corpus_quality(BLEU, totals[-1]), bonus


def calibrate(
    job: Job, bitext: Bitext, inference: Inference, rehearse: Callable[[np.ndarray], Callable[[Inference], Contents]]
) -> tuple[Inference, float]:
    """The inference and the word bonus that translate held-out pairs best. One the user chose is not changed.

    `rehearse` takes rows of the corpus, and gives a function that makes their transducer.
    """
    words = len(bitext.source.values)
    if not job.recipe.tune or (words < MIN_WORDS and (words < _MIN_VARIED_WORDS or not has_many_rare_words(bitext))):
        return inference, 0.0
    held = _held_out_rows(bitext.rows, job.recipe.seed)
    make = rehearse(np.setdiff1d(np.arange(bitext.rows), held))
    dev = DevSet(*job.spelled(bitext.take(held)))
    choices = [inference]
    if inference.smoothing == "kneser-ney" and job.recipe.prune_counts is None:
        choices.append(inference._replace(smoothing=heavy_kneser_ney, thresholds=(0, 0, 1)))
    trials = job.workers.together([functools.partial(_trial, job, functools.partial(make, c), dev) for c in choices])
    best = -1 if trials[-1][0] > trials[0][0] - _NEAR_TIE else 0
    return choices[best], trials[best][1]
