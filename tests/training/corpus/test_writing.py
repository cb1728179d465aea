"""A model writes and reads as its corpus does, from training to the finished line."""

import itertools

import pytest

import giati

SOURCE_WORDS = ["gato", "perro", "casa", "mesa", "luna", "barco"]
DEVANAGARI = ["कल", "मर", "तस", "बन", "दल", "पथ"]


def model_of(source_words, target_words, source_line="{} {} {}.", target_line="{} {} {}."):
    """Train on every order of three words but the first, which is left for the test."""
    sources = [source_line.format(*words) for words in itertools.permutations(source_words, 3)]
    targets = [target_line.format(*words) for words in itertools.permutations(target_words, 3)]
    return giati.train(list(zip(sources, targets, strict=True))[1:], threads=1, tune=False, units="words")


def test_a_bar_is_written_as_the_stop():
    model = model_of(SOURCE_WORDS, DEVANAGARI, target_line="{} {} {} |")
    assert model.translate("gato perro casa. Luna mesa gato.").text == "कल मर तस | दल बन कल |"


@pytest.mark.parametrize("text", ["कल मर तस | दल बन कल |", "कल मर तस। दल बन कल।"])
def test_a_bar_is_read_as_the_stop(text):
    model = model_of(DEVANAGARI, SOURCE_WORDS, source_line="{} {} {} |")
    assert model.translate(text).text == "gato perro casa. luna mesa gato."


def test_apostrophes_at_the_edges_of_words_are_written():
    model = model_of(SOURCE_WORDS, ["'ta", "ke'", "mi'", "'so", "'lu", "na'"])
    assert model.translate("gato perro casa.").text == "'ta ke' mi'."


def test_a_new_number_is_written_in_the_digits_of_the_target():
    model = model_of(SOURCE_WORDS, DEVANAGARI, "{} {} 12 {}.", "{} {} १२ {}।")
    assert model.translate("gato perro 87 casa.").text == "कल मर ८७ तस।"


def test_arabic_letters_are_read_as_the_persian_ones():
    model = model_of(["یک", "کتاب", "سیب", "دو", "نان", "در"], SOURCE_WORDS)
    assert model.translate("يك كتاب سيب.").text == "gato perro casa."
