"""A footnote's mark stays with what it is attached to, and takes no word with it."""

import pytest

NOTE = '<sup><a href="#n1">1</a></sup>'


@pytest.mark.parametrize(
    "mark",
    [
        NOTE,
        '<a href="#n1"><sup>[12]</sup></a>',
        "<sup><a><span>[</span>1<span>]</span></a></sup>",
        "<sup>1</sup><sup>2</sup>",
        "<sup>a</sup>",
        '<a href="#n1">a</a>',
        "[1](#n1)",
    ],
)
@pytest.mark.parametrize(
    "source, target",
    [
        ("La doctora vio el hotel.{} El niño vio el coche.", "The doctor saw the hotel.{} The boy saw the car."),
        ("El niño vio el coche{} negro.", "The boy saw the black car{}."),
        ("El niño vio{} el coche.", "The boy saw{} the car."),
    ],
)
def test_a_mark_follows_its_word_or_its_punctuation(full_model, mark, source, target):
    assert full_model.translate(source.format(mark)).text == target.format(mark)


@pytest.mark.parametrize(
    "source, target",
    [
        ("{}El niño vio el coche.", "{}The boy saw the car."),
        ("El niño vio el hotel. {}El niño vio el coche.", "The boy saw the hotel. {}The boy saw the car."),
        ("El niño vio el <i>coche</i>{} negro.", "The boy saw the black <i>car</i>{}."),
    ],
)
def test_a_mark_before_a_sentence_or_after_a_tag_stays_there(full_model, source, target):
    assert full_model.translate(source.format(NOTE)).text == target.format(NOTE)


def test_a_pair_right_after_a_stop_starts_a_sentence(full_model):
    translation = full_model.translate("El niño vio el coche.<b>La doctora</b> vio el hotel.")
    assert translation.text == "The boy saw the car.<b>The doctor</b> saw the hotel."


def test_a_raised_remark_is_translated_by_itself(full_model):
    translation = full_model.translate("El niño vio el coche.<sup>la maleta blanca</sup>")
    assert translation.text == "The boy saw the car.<sup>the white suitcase</sup>"
