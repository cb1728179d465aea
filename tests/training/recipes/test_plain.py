"""The word bonus of a plain transducer, which gives its output the right length."""

import pytest

import giati
from giati.training.tuning import word_bonus
from giati.training.tuning.length import fit_length

pytestmark = pytest.mark.kernels


def test_fit_length_finds_the_wanted_ratio():
    def length_ratio(weight):
        return 0.7 + 0.5 * weight

    assert length_ratio(fit_length(length_ratio, 0.0, 1.0)) == pytest.approx(1, abs=0.005)


def test_a_large_corpus_gets_a_word_bonus_unless_told_not_to(sample, monkeypatch):
    monkeypatch.setattr(word_bonus, "MIN_WORDS", 1000)
    tuned = giati.train(sample["train"], recipe="word", order=1, tune=True)
    untuned = giati.train(sample["train"], recipe="word", order=1, tune=False)
    sources = [source for source, _ in sample["test"]]
    reference_words = sum(len(target.split()) for _, target in sample["test"])

    def length_error(model):
        words = sum(len(translation.text.split()) for translation in model.translate_all(sources))
        return abs(words - reference_words)

    assert untuned.weights["words"] == 0
    assert tuned.weights["words"] > 0
    assert length_error(tuned) < length_error(untuned)
