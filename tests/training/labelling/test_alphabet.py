"""Choosing the symbols that the search may use."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.arrays.ragged import Ragged
from giati.training.labelling.alphabet import may_occur_in

pytestmark = pytest.mark.kernels
texts = st.lists(st.lists(st.integers(3, 6), min_size=1, max_size=4), min_size=1, max_size=8)


@pytest.mark.parametrize("recipe", ["word", "phrase"])
def test_a_word_bonus_does_not_pick_the_long_symbol_of_a_bad_alignment(recipe):
    long_target = " ".join(f"t{k}" for k in range(40))
    all_to_one_word = " ".join(f"1-{j}" for j in range(40))
    pairs = [("a b", "x y", "0-0 1-1")] * 20 + [("a b", long_target, all_to_one_word)]
    model = giati.train(pairs, recipe=recipe).with_weights({"words": 1.0})
    assert model.translate("a b b").text == "x y y"
    assert model.nbest("a b b", 2)[0].text == "x y y"


@given(phrases=texts, sentences=texts)
def test_no_phrase_that_occurs_is_ruled_out(phrases, sentences):
    occurring = set()
    for words in sentences:
        occurring |= {tuple(words[i:j]) for i in range(len(words)) for j in range(i + 1, len(words) + 1)}
    for phrase, may_occur in zip(phrases, may_occur_in(Ragged.of(phrases), Ragged.of(sentences)), strict=True):
        test_is_exact = len(phrase) <= 2 and len(set(phrase)) == len(phrase)
        if tuple(phrase) in occurring:
            assert may_occur
        elif test_is_exact:
            assert not may_occur
