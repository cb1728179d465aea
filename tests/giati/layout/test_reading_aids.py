"""Hints for line breaks and ruby annotations do not part a word."""

import pytest

from giati.layout.reading_aids import without_reading_aids


@pytest.mark.parametrize(
    "word",
    [
        "ma<wbr>le<WBR />ta",
        "male&shy;ta",
        "male\u200bta",
        "<ruby>maleta<rt>ma-le-ta</rt></ruby>",
        "<ruby>\n  <rb>ma</rb><rp>(</rp><rt>ma</rt><rp>)</rp>\n  leta<rt>le-ta\n</ruby>",
    ],
)
def test_a_word_is_left_whole(word):
    assert without_reading_aids(f"una {word} blanca") == "una maleta blanca"


@pytest.mark.parametrize("text", ["the <wbr> tag", 'write "<wbr>"', "<ruby> is a tag", "ภาษา\u200bไทย"])
def test_what_only_looks_like_an_aid_stays(text):
    assert without_reading_aids(text) == text


def test_a_line_is_translated_as_if_it_had_none(full_model):
    source = "El cama<wbr>rero compró una <ruby>maleta<rt>ma-le-ta</rt></ruby> blanca."
    assert full_model.translate(source).text == "The waiter bought a white suitcase."
