"""Fitting a plain transducer to varied text, on held-out pairs.

The best path of a joint model is too short, so each word written gets a bonus. And on varied text most
n-grams of symbols are accidents, so heavier discounts translate better than those that predict best.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...decoding.requests import Search
from ...decoding.results import Decoder
from ..inference.smoothing import NgramCounts, Smoothing, kneser_ney
from .loop import DevSet, fit_length
from .objectives import BLEU, corpus_quality, statistics

# A corpus with fewer source words keeps the pure joint model.
LEAST_WORDS = 150_000
_HELD_OUT_PAIRS = 2000
_WANTED_RATIO = 0.985
_HEAVY_KEEPS = 0.2


class Inference(NamedTuple):
    smoothing: str | Smoothing
    thresholds: Sequence[float]


def heavy_kneser_ney(ngrams: NgramCounts) -> np.ndarray:
    """Above order 1, an n-gram keeps a fifth of what Kneser-Ney leaves it of its first three counts."""
    if ngrams.order == 1:
        return kneser_ney(ngrams)
    beyond = np.maximum(ngrams.continuations - 3, 0) / ngrams.total(ngrams.continuations)
    return beyond + _HEAVY_KEEPS * (kneser_ney(ngrams) - beyond)


HEAVY = Inference(heavy_kneser_ney, (0, 0, 1))


def held_out_rows(rows: int, seed: int) -> np.ndarray:
    """A random tenth at most. Every n-th row would not do, since corpora have periods of their own."""
    return np.sort(np.random.default_rng(seed).permutation(rows)[: min(_HELD_OUT_PAIRS, rows // 10)])


def word_bonus(decoder_with: Callable[[float], Decoder], held: DevSet) -> tuple[float, float]:
    """The BLEU of the last bonus tried, and the bonus that gives the held-out pairs about their length, if short."""
    totals = []

    @functools.cache
    def ratio(bonus: float) -> float:
        found = [best[0].words for best in decoder_with(bonus).decode(held.sources, Search(effort="fast"))]
        totals.append(statistics("bleu", found, held.references, np.arange(len(found))).sum(axis=0))
        return totals[-1][0] / totals[-1][1]

    bonus = fit_length(ratio, 0.0, _WANTED_RATIO) if ratio(0.0) < _WANTED_RATIO else 0.0
    return corpus_quality(BLEU, totals[-1]), bonus
