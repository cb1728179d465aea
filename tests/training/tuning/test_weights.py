"""Tuning a whole model: what it gains, what it reports, and which metric it chooses."""

import pytest
from tuning_samples import quality_by_library

import giati
from giati.training.tuning.objectives import KINDS
from giati.training.tuning.optimizers import OPTIMIZERS


def plain(sentence):
    """Return a sentence without capitals or its final mark, so that its tokens are its words."""
    return sentence.lower()[:-1]


def reported_quality(model, metric):
    """Return the score that tuning recorded, as one of at most 1 that is higher for better."""
    score = model.info()["tuning"]["score"] / 100
    return 1 - score if metric in ("ter", "wer") else score


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", KINDS)
def test_tuning_repairs_a_bad_weight_and_reports_the_true_score(sample, optimizer, metric):
    pairs = [(plain(source).split(), plain(target).split()) for source, target in sample["train"][:420]]
    dev = pairs[:20]
    too_short = giati.train(pairs[20:], recipe="word", threads=1).with_weights({"words": -3})

    def true_quality(model):
        translations = [model.translate(" ".join(source)).text.split() for source, _ in dev]
        return quality_by_library(metric, translations, [target for _, target in dev])

    tuned = too_short.tune(dev, optimizer=optimizer, metric=metric, threads=1)
    assert true_quality(tuned) > true_quality(too_short)
    assert true_quality(tuned) == pytest.approx(reported_quality(tuned, metric), abs=0.02)


@pytest.mark.parametrize(
    ("options", "metric"),
    [
        pytest.param({"units": "pieces"}, "chrf", id="pieces by chrf"),
        pytest.param({"units": "pieces"}, "wer", id="pieces by wer"),
        pytest.param({"tokenize": "chars"}, "wer", id="characters by wer"),
    ],
)
def test_tuning_scores_the_words_that_smaller_tokens_make(sample, options, metric):
    pairs = [(plain(source), plain(target)) for source, target in sample["train"][:60] if "," not in target]
    dev = pairs[:8]
    tuned = giati.train(pairs[8:], tune=False, threads=1, **options).tune(dev, metric=metric, threads=1)
    translations = [tuned.translate(source).text.split() for source, _ in dev]
    expected = quality_by_library(metric, translations, [target.split() for _, target in dev])
    assert reported_quality(tuned, metric) == pytest.approx(expected, abs=0.03)


@pytest.fixture
def scrambled_dev(sample):
    """Pairs on which any model has a low BLEU."""
    return [(source, " ".join(sorted(target.split()))) for source, target in sample["dev"][:30]]


def test_auto_is_bleu_where_bleu_is_high(full_model):
    assert full_model.info()["tuning"]["metric"] == "bleu"


def test_auto_is_chrf_where_raw_text_has_a_low_bleu(full_model, scrambled_dev):
    assert full_model.tune(scrambled_dev, threads=1).info()["tuning"]["metric"] == "chrf"


def test_auto_is_always_bleu_for_tokenised_text(sample, scrambled_dev):
    model = giati.train(sample["train"][:200], tokenize="none", tune=False, threads=1)
    assert model.tune(scrambled_dev, threads=1).info()["tuning"]["metric"] == "bleu"
