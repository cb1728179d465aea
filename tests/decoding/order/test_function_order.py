"""Pre-ordering by a function of the user's, in place of a trained parser."""

import pytest
from preordering import TRAIN, train

import giati


def backwards(words):
    return range(len(words))[::-1]


@pytest.fixture(scope="module")
def model():
    return train([("a b c", "C B A"), ("b a", "A B"), ("c", "C"), ("a", "A"), ("b", "B")], preorder=backwards)


def test_the_function_gives_the_order(model):
    assert model.translate("c a b").text == "B A C"


def test_a_saved_model_is_loaded_with_its_function(model, tmp_path):
    model.save(tmp_path / "model")
    assert giati.load(tmp_path / "model", preorder=backwards).translate("c a b").text == "B A C"


def test_a_model_that_was_loaded_without_its_function_names_it(model, tmp_path):
    model.save(tmp_path / "model")
    with pytest.raises(giati.InputError, match=r"giati.load\(path, preorder=backwards\)"):
        giati.load(tmp_path / "model").translate("c a b")


@pytest.mark.parametrize(
    "function",
    [
        pytest.param(lambda words: [0] * len(words), id="one-place-again-and-again"),
        pytest.param(lambda words: words, id="words-for-places"),
        pytest.param(lambda words: None, id="nothing"),
    ],
)
def test_the_function_must_give_each_place_once(function):
    with pytest.raises(giati.InputError, match="each of the places"):
        train(TRAIN[:5], preorder=function)
