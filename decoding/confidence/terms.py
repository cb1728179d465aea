"""The terms of confidence: the measurements of a translation that its chrF is estimated from.

A saved model holds a curve for each term under the term's name. So a name and its meaning are a part of the file
format: add new terms, and change none. The names are in brackets to keep them apart from the search's features.
"""

import math
import operator
from collections.abc import Sequence

from ...text.stems import plain_word
from ..results import Hypothesis
from .agreement import Agreement

Terms = dict[str, float]

# It is always 1, and its curve holds the intercept.
CONSTANT = "(one)"
# The rivals are weighted by exp(sharpness * score), so a higher sharpness listens more to the best of them.
_SHARPNESS = {"(agreement of the best)": 1.5, "(agreement)": 0.5, "(agreement of all)": 0.0}


def search_terms(source: Sequence[str], translation: Hypothesis, feature_names: Sequence[str]) -> Terms:
    """Return the search's own features for each source token, and the lengths of the two sides."""
    size = len(source) + 1
    features = zip(feature_names, translation.features.tolist(), strict=False)
    return {name: value / size for name, value in features} | {
        CONSTANT: 1.0,
        "(shortness)": 1 / size,
        "(length)": math.log(size),
        "(stretch)": abs(math.log((len(translation.words) + 1) / size)),
    }


def rival_terms(rivals: Sequence[Hypothesis], agreement: Agreement) -> Terms:
    """Return how far the search's other good translations agree with this one. Where they differ, it was unsure."""
    scores = [rival.score for rival in rivals]
    best_score = max(scores)
    terms = {}
    for name, sharpness in _SHARPNESS.items():
        weights = [math.exp(sharpness * (score - best_score)) for score in scores]
        terms[name] = sum(map(operator.mul, weights, agreement.with_each)) / sum(weights)
    return terms


def spelling_terms(source: Sequence[str], target: Sequence[str]) -> Terms:
    """Return the shares of the target's characters in copied words and in marks, and its relative length."""
    source_tokens = set(source)
    characters = sum(map(len, target)) + 1
    copied = sum(len(token) for token in target if token in source_tokens and plain_word(token))
    marks = sum(len(token) for token in target if not plain_word(token))
    return {
        "(copied)": copied / characters,
        "(marks)": marks / characters,
        "(letters)": math.log(characters / (sum(map(len, source)) + 1)),
    }


def example_terms(likeness: float, agreement: Agreement) -> Terms:
    """Return how near the nearest training sources are, and how far the target agrees with their translations."""
    with_nearest = agreement.with_each[0] if agreement.with_each else 0.0
    return {
        "(nearest source)": likeness,
        "(nearest target)": with_nearest,
        "(both)": likeness * with_nearest,
        "(best target)": max(agreement.with_each, default=0.0),
        "(attested)": agreement.attested,
    }
