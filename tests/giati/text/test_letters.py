"""Cutting the two sides of a lexicon into letters or phones."""

import pytest

from giati.text.letters import LetterTokenizer, is_spaced


@pytest.mark.parametrize(
    "texts, spaced",
    [
        pytest.param(["K AE1 T", "AH0"], True, id="ARPAbet"),
        pytest.param(["t͡ɕʰ a̠ː", "k a̠"], True, id="IPA with blanks"),
        pytest.param(["москва", "нижний новгород"], False, id="Russian names"),
        pytest.param(["존 스미스", "메리 존스"], False, id="Korean names"),
        pytest.param(["kæt", "dɒg"], False, id="IPA without blanks"),
    ],
)
def test_phones_are_told_from_words(texts, spaced):
    assert is_spaced(texts, closed=True) == spaced


def test_syllables_are_decomposed():
    assert len(LetterTokenizer().split("한글")) == 6


def test_letters_are_composed_again():
    tokenizer = LetterTokenizer()
    assert tokenizer.join(tokenizer.split("한 é▁(2)")) == "한 é▁(2)"


def test_unknown_letters_fall_back_to_known_ones():
    assert LetterTokenizer("acefis").split("CAFÉ\ufb01ß9(2)") == list("cafefiss9")
