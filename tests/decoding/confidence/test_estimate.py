"""From terms to a confidence, and the confidence of what the fitted curves do not cover."""

import pickle

import numpy as np
import pytest
from made_up import translation

from giati.decoding.confidence import estimate
from giati.decoding.confidence.estimate import RatedSentence
from giati.decoding.confidence.parameters import CONFIDENCE
from giati.decoding.translation import Translation
from giati.settings import Settings
from giati.training.tuning.confidence import fit_curves


@pytest.mark.parametrize(
    "value, wanted",
    [
        pytest.param(0.5, 0.5, id="between corners"),
        pytest.param(-9, 0.3, id="level below them"),
        pytest.param(2, 1.0, id="at most 1"),
    ],
)
def test_the_curves_add_up(value, wanted):
    curves = {"(one)": [[1, 1], [0.3, 0.3]], "x": [[0, 1, 2], [0, 0.4, 0.9]]}
    assert estimate.apply_fit([{"(one)": 1, "x": value}], Settings(confidence_curves=curves)) == pytest.approx([wanted])


def test_an_older_model_has_weights():
    assert estimate.apply_fit([{"x": 2, "new": 5}], Settings(confidence={"x": 0.2})) == pytest.approx([0.4])


def test_fitted_curves_follow_a_bent_line():
    values = np.linspace(0, 1, 20_000)
    curves = fit_curves([{"(one)": 1.0, "x": x} for x in values], np.abs(values - 1 / 3))
    estimates = estimate.apply_fit([{"(one)": 1, "x": x} for x in (0.1, 0.4, 0.9)], Settings(confidence_curves=curves))
    assert estimates == pytest.approx([0.233, 0.067, 0.567], abs=0.03)


def test_a_remembered_translation_loses_a_share_of_the_doubt():
    assert estimate.if_remembered(0.0) == CONFIDENCE.remembered
    assert estimate.if_remembered(1.0) == 1


def test_a_line_weighs_its_parts_by_their_length():
    sentences = [RatedSentence(0.2, 30), RatedSentence(0.6, 10)]
    assert estimate.of_line(sentences, 0) == pytest.approx(0.3)
    assert estimate.of_line(sentences, 40) == pytest.approx((0.3 + CONFIDENCE.beside_sentences) / 2)


def test_the_bound_for_a_translation_that_falls_short_sinks_with_unknown_letters():
    source = ["abc", "d", "!"]
    assert estimate.most_if_unmet(source, [2]) == CONFIDENCE.most_if_unmet
    assert estimate.most_if_unmet(source, [0]) == CONFIDENCE.most_if_half_unknown
    assert CONFIDENCE.most_if_half_unknown < estimate.most_if_unmet(source, [1]) < CONFIDENCE.most_if_unmet


def test_a_translation_works_its_confidence_out_once_and_only_if_asked():
    calls = []
    result = Translation("x", translation("a", "a > x"), [], rate=lambda: calls.append(1) or 0.5)
    assert calls == []
    assert [result.confidence, pickle.loads(pickle.dumps(result)).confidence] == [0.5, 0.5]
    assert calls == [1]
