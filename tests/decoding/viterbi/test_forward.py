"""The joint probability of a sentence pair, against a sum over a list of every path."""

import math
from collections import Counter

import pytest
from enumeration import Enumeration
from small_models import random_model, random_pairs

import giati
from giati.vocabulary import BOS, EOS, UNK

pytestmark = pytest.mark.kernels


@pytest.fixture(scope="module", params=["word", "phrase"])
def model(request):
    return random_model(1, 14, recipe=request.param)


@pytest.fixture
def ngram_model(model):
    return Enumeration(model, ["a"]).ngram_models["joint"]


def test_the_score_of_a_pair_sums_over_its_paths(model):
    short_sources = [source for source, *_ in random_pairs(1, 14) if len(source) < 5]
    for source in short_sources:
        enumeration = Enumeration(model, source)
        probabilities = Counter()
        for path in enumeration.paths():
            probabilities[enumeration.text(path)] += math.exp(enumeration.features(path)["joint"])
        for target, probability in probabilities.most_common(5):
            assert model.score(" ".join(source), target) == pytest.approx(math.log(probability), abs=1e-3)


def test_the_empty_pair_scores_as_the_end_of_a_sentence(model, ngram_model):
    assert model.score("", "") == pytest.approx(ngram_model.logprob((BOS,), EOS), abs=1e-4)


def test_a_pair_of_unknown_words_scores_as_one_unknown_symbol(model, ngram_model):
    assert model.score("q", "new") == pytest.approx(ngram_model.score([UNK]), abs=1e-4)


def test_a_model_that_is_no_plain_transducer_gives_no_score():
    full_model = random_model(0, 6, recipe="full")
    with pytest.raises(giati.InputError, match="plain transducer"):
        full_model.score("a", "x")
