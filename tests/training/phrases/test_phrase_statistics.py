"""The counts and the lexical weights of phrase pairs, on a corpus that is small enough to work out by hand."""

import math

import numpy as np
import pytest
from small_models import bitext_of

from giati.training.phrases.counting import PhraseLimits, best_of_each, count_phrases
from giati.training.phrases.extraction import cut_out
from giati.training.phrases.lexical_weights import word_table
from giati.training.runtime.workers import Workers

pytestmark = pytest.mark.kernels
A, B, X, Y = 3, 4, 5, 6
PAIRS = [([A], [X], [(0, 0)]), ([A], [Y], [(0, 0)]), ([A, B], [X, Y], [(0, 0), (1, 1)])]


def phrase_counts(limits):
    bitext = bitext_of(PAIRS)
    with Workers(threads=1) as workers:
        (part,), _ = count_phrases(bitext, limits, workers)
        counted = part.get()
    phrases = cut_out(bitext, counted.examples)
    pairs = zip(map(tuple, phrases.source.lists()), map(tuple, phrases.target.lists()), strict=True)
    return dict(zip(pairs, counted.counts.tolist(), strict=True))


def test_each_consistent_pair_is_counted():
    counts = phrase_counts(PhraseLimits(length=2, singleton_length=2, translations=9))
    assert counts == {((A,), (X,)): 2, ((A,), (Y,)): 1, ((B,), (Y,)): 1, ((A, B), (X, Y)): 1}


def test_the_limits_drop_long_singletons_and_rarer_translations():
    counts = phrase_counts(PhraseLimits(length=2, singleton_length=1, translations=1))
    assert counts == {((A,), (X,)): 2, ((B,), (Y,)): 1}


def test_the_best_of_each_group_are_kept_and_the_earlier_wins_a_tie():
    groups = np.array([0, 1, 0, 0, 1, 2])
    merits = np.array([1.0, 5.0, 3.0, 2.0, 5.0, 0.0])
    assert best_of_each(groups, merits, 1).tolist() == [1, 2, 5]


def test_a_lexical_weight_is_the_product_of_its_words_relative_frequencies():
    features = word_table(bitext_of(PAIRS), (7, 7)).lexical_features(bitext_of(PAIRS[2:]))
    assert features["lexical_ahead"] == pytest.approx([math.log(2 / 3 * 1)], abs=1e-5)
    assert features["lexical_back"] == pytest.approx([math.log(1 * 1 / 2)], abs=1e-5)
