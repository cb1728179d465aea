"""Patterns follow the corpus: its tokens, its case and its direction."""

import pytest
from category_samples import HOTEL_PAIRS, SPANISH_PATTERNS, train_with_patterns

import giati

pytestmark = pytest.mark.kernels

FLIGHT_PATTERNS = r"""
CITY # Nueva York # New York
CITY # Roma # Rome
CITY # La Haya # The Hague
CODE # /[A-Z]-(\d+)/ # no\1
"""
FLIGHTS = [
    ("Vuelo A-1 a Nueva York hoy.", "Flight no1 to New York today."),
    ("Vuelo B-25 a Roma hoy.", "Flight no25 to Rome today."),
]


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
@pytest.mark.parametrize("tokenize", ["default", "none", "chars", "moses"])
def test_patterns_are_text_under_every_tokenisation(recipe, tokenize, tmp_path):
    if tokenize == "moses":
        pytest.importorskip("sacremoses")
    model = train_with_patterns(tmp_path, FLIGHTS * 3, FLIGHT_PATTERNS, recipe, tokenize=tokenize)
    assert model.translate("Vuelo Z-907 a La Haya hoy.").text == "Flight no907 to The Hague today."


def test_patterns_follow_a_corpus_that_is_tokenised_and_in_lower_case(tmp_path):
    patterns = "D # Montag # Monday\nD # Freitag # Friday\nP # D, früh # D, early\nQ # gut, danke # fine, thanks"
    model = train_with_patterns(tmp_path, [("montag , ja", "monday , yes")], patterns, tokenize="none")
    assert model.translate("gut , danke freitag , früh").text == "fine , thanks friday , early"


def test_a_file_is_read_backwards_for_a_corpus_in_the_other_direction():
    pairs = [(english, spanish) for spanish, english in HOTEL_PAIRS]
    model = giati.train(pairs, recipe="phrase", categories=SPANISH_PATTERNS, tokenize="none", threads=1)
    assert model.translate("call at a quarter to eleven").text == "llame a las once menos cuarto"


BAD_OPTIONS = {
    "recipe without categories": (
        {"recipe": "templates", "categories": SPANISH_PATTERNS},
        "takes no --categories.*phrase, full",
    ),
    "not a path": ({"categories": [3]}, "path of a pattern file"),
    "missing file": ({"categories": "no-such-file"}, "no-such-file"),
    "recipe without memory": ({"recipe": "phrase", "error_threshold": 0.2}, "takes no --error-threshold.*cascade"),
    "threshold too high": ({"recipe": "cascade", "error_threshold": 2}, "from 0 to 1"),
}


@pytest.mark.parametrize(("options", "message"), BAD_OPTIONS.values(), ids=BAD_OPTIONS)
def test_bad_options_are_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        giati.train([("a", "b")], **options)
