"""The probabilities of the single-word recipe, on a corpus that is small enough to work out by hand."""

import math

import pytest

import giati

PAIRS = [("a b", "x", "0-0 1-0"), ("c", "the y", "0-1"), ("d", "z w", "0-0 0-1"), ("a", "x", "0-0")]
# The corpus has one repeat, three plain steps and one skip, and each kind of jump is counted once more.
REPEAT = math.log(2 / 8)
STEP = math.log(4 / 8)
SKIP = math.log(2 / 8)


@pytest.mark.parametrize(
    ("source", "target", "jump", "lexicon"),
    [
        pytest.param("a b", "x", STEP + REPEAT, math.log(2 / 3 * 1 / 3), id="two words share a unit"),
        pytest.param("c", "the y", SKIP, 0, id="a unit is skipped"),
        pytest.param("c", "y", STEP, 0, id="the same word without the skip"),
        pytest.param("d", "z w", STEP, 0, id="two target words are one unit"),
    ],
)
def test_a_translation_scores_its_jumps_and_its_words(source, target, jump, lexicon):
    model = giati.train(PAIRS, recipe="single-word", threads=1)
    translation = next(entry for entry in model.nbest(source, 9, search="exact") if entry.text == target)
    assert translation.features["jump"] == pytest.approx(jump, abs=1e-3)
    assert translation.features["lexicon"] == pytest.approx(lexicon, abs=1e-3)
