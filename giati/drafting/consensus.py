"""Choosing one translation among those of several *voices*: models, or other translators.

The choice is by minimum Bayes risk. Each candidate may be the right translation, with a probability that is its voice's
share times its own weight within that voice. The candidate with the highest expected chrF against all of them wins.
"""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..training.tuning.objectives import CHRF, corpus_quality, statistics

# What a voice gains in log odds for each unit of its lead in confidence.
# It was chosen between Spanish and Galician, on other splits than the benchmark's.
_ODDS_BY_CONFIDENCE = 6.0


def chrf(texts: Sequence[str], references: Sequence[str]) -> float:
    """Return the chrF of some texts together, from 0 to 100."""
    counts = statistics("chrf", _as_words(texts), _as_words(references), np.arange(len(texts)))
    return 100 * corpus_quality(CHRF, counts.sum(axis=0))


def _as_words(texts: Sequence[str]) -> list[list[str]]:
    return [unicodedata.normalize("NFC", text).split() for text in texts]


class Voice(NamedTuple):
    """The `texts` that one translator proposes for a source, with their `scores`, which are natural logs."""

    texts: Sequence[str]
    scores: Sequence[float]
    # The chrF to expect of its best text, from 0 to 1.
    confidence: float
    # The log odds that it is right, against another voice with the same confidence.
    odds: float = 0.0


def weighted_texts(voices: Sequence[Voice]) -> list[tuple[str, float]]:
    """Return the texts of all the voices, each with the probability that it is the right one."""
    shares = _softmax([voice.odds + _ODDS_BY_CONFIDENCE * voice.confidence for voice in voices])
    return [
        (text, share * weight)
        for voice, share in zip(voices, shares, strict=True)
        for text, weight in zip(voice.texts, _softmax(voice.scores), strict=True)
    ]


def expected_chrfs(candidates: Sequence[str], references: Sequence[tuple[str, float]]) -> np.ndarray:
    """Return the chrF to expect of each candidate, from 0 to 1, against some `references` with their weights."""
    texts, weights = zip(*references, strict=True)
    # Every candidate is scored against every reference, which gives a table of [reference, candidate].
    reference_of_row = np.repeat(np.arange(len(texts)), len(candidates))
    counts = statistics("chrf", _as_words(candidates) * len(texts), _as_words(texts), reference_of_row)
    likeness = np.array([corpus_quality(CHRF, row) for row in counts]).reshape(len(texts), len(candidates))
    return np.array(weights) @ likeness / sum(weights)


def _softmax(scores: Sequence[float]) -> np.ndarray:
    odds = np.exp(np.array(scores) - max(scores))
    return odds / odds.sum()
