"""Fitting a plain transducer to varied text, by trials on held-out pairs of the corpus.

A plain transducer is a joint model of both languages: an n-gram model of *symbols*, each of which pairs source words
with target words. Two things are fitted. Its best path is too short, so each word written gets a bonus. And on varied
text most n-grams of symbols are accidents, so heavier discounts may translate better than those that predict best.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...decoding.requests import Search
from ...decoding.viterbi.decoder import PlainDecoder
from ...modelfile import Contents
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..inference.estimation import Inference
from ..inference.smoothing import NgramCounts, kneser_ney
from ..job import TrainingJob
from ..rarity import has_many_rare_words
from .length import fit_length
from .objectives import BLEU, HYPOTHESIS_WORDS, REFERENCE_WORDS, corpus_quality, statistics
from .weights import with_weights

# A corpus with fewer source words keeps the pure joint model, as suits EuTrans with its small vocabulary.
MIN_WORDS = 150_000
# Text with many rare words is fitted from this size on. On the dev sets of Luganda and Shipibo, that gains 2 chrF.
_MIN_VARIED_WORDS = 40_000
# The most pairs that are held out.
_MAX_HELD_OUT_PAIRS = 2000
# The length of the translations that the bonus aims at, as a share of that of the references.
_WANTED_RATIO = 0.985
# Heavy discounting falls on this many first counts of an n-gram.
_DISCOUNTED_COUNTS = 3
# Of what Kneser-Ney leaves an n-gram of those counts, it keeps this share.
_SHARE_KEPT = 0.2
# The thresholds by which rare n-grams are pruned along with heavy discounting, for each order.
_HEAVY_THRESHOLDS = (0, 0, 1)
# Held-out pairs are closer to the corpus than new text is, so the heavier discounts win within this much BLEU.
_NEAR_TIE = 0.003

# Estimates a transducer from some fixed rows of the corpus, by a given method of inference.
_Estimator = Callable[[Inference], Contents]


class _BonusTrial(NamedTuple):
    """The word bonus that was fitted for a transducer, and its BLEU at the last bonus that was measured."""

    bonus: float
    bleu: float


def heavy_kneser_ney(ngrams: NgramCounts) -> np.ndarray:
    """Smooth like Kneser-Ney, but above order 1 leave an n-gram only a fifth as much of its first three counts."""
    if ngrams.order == 1:
        return kneser_ney(ngrams)
    # This is the probability from the counts beyond the first three, which is kept whole.
    undiscounted = np.maximum(ngrams.continuations - _DISCOUNTED_COUNTS, 0) / ngrams.total(ngrams.continuations)
    return undiscounted + _SHARE_KEPT * (kneser_ney(ngrams) - undiscounted)


def _needs_fitting(bitext: Bitext) -> bool:
    source_words = len(bitext.source.values)
    if source_words >= MIN_WORDS:
        return True
    return source_words >= _MIN_VARIED_WORDS and has_many_rare_words(bitext)


def _choose_held_out_rows(row_count: int, seed: int) -> np.ndarray:
    """Return at most a tenth of the rows, at random. Every n-th would not do, as corpora have periods of their own."""
    held_out_count = min(_MAX_HELD_OUT_PAIRS, row_count // 10)
    return np.sort(np.random.default_rng(seed).permutation(row_count)[:held_out_count])


def _run_trial(job: TrainingJob, estimate: _Estimator, inference: Inference, held_out: DevSet) -> _BonusTrial:
    """Estimate a transducer, and fit the bonus that gives the held-out pairs their length, if they come out short."""
    contents = estimate(inference)
    measured_totals = []

    @functools.cache
    def length_ratio(bonus: float) -> float:
        weights = contents.settings.weights | {"words": bonus}
        decoder = PlainDecoder(with_weights(contents, weights), *job.vocabularies)
        translations = [nbest[0].words for nbest in decoder.decode(held_out.sources, Search(effort="fast"))]
        totals = statistics("bleu", translations, held_out.references, np.arange(len(translations))).sum(axis=0)
        measured_totals.append(totals)
        return totals[HYPOTHESIS_WORDS] / totals[REFERENCE_WORDS]

    bonus = 0.0
    if length_ratio(bonus) < _WANTED_RATIO:
        bonus = fit_length(length_ratio, bonus, _WANTED_RATIO)
    return _BonusTrial(bonus, corpus_quality(BLEU, measured_totals[-1]))


def calibrate(
    job: TrainingJob, bitext: Bitext, inference: Inference, estimator_for: Callable[[np.ndarray], _Estimator]
) -> tuple[Inference, float]:
    """Return the method of inference and the word bonus that translate held-out pairs best.

    Heavier discounts are tried only if the user has chosen neither the smoothing nor the pruning. `estimator_for`
    takes rows of the corpus, and gives a function that estimates a transducer from them alone.
    """
    if not job.recipe.tune or not _needs_fitting(bitext):
        return inference, 0.0
    held_out_rows = _choose_held_out_rows(bitext.rows, job.recipe.seed)
    estimate = estimator_for(np.setdiff1d(np.arange(bitext.rows), held_out_rows))
    held_out = DevSet(*job.as_words(bitext.take(held_out_rows)))

    inferences = [inference]
    if inference.smoothing == "kneser-ney" and job.recipe.prune_counts is None:
        inferences.append(inference._replace(smoothing=heavy_kneser_ney, thresholds=_HEAVY_THRESHOLDS))
    trials = job.workers.run_side_by_side(
        [functools.partial(_run_trial, job, estimate, each, held_out) for each in inferences]
    )
    if trials[-1].bleu > trials[0].bleu - _NEAR_TIE:
        return inferences[-1], trials[-1].bonus
    return inferences[0], trials[0].bonus
