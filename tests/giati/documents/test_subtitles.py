"""A subtitle's sentence is translated whole, and spread over its cues."""

import re

import pytest
from document_samples import SRT, VTT
from hypothesis import given
from scripted_translator import AWKWARD_TEXTS, page_text, translate_prose, with_capitals, with_replacements

from giati.errors import InputError

SENTENCE = "The waiter bought a white suitcase last night."


def test_a_sentence_runs_over_cues_but_not_over_speakers():
    assert translate_prose("srt", SRT).sources == [SENTENCE, "Who?", "The old doctor."]


def test_a_translation_is_spread_in_the_proportions_of_its_source():
    translation = "Anoche el camarero compró una maleta muy blanca."
    result = translate_prose("srt", SRT, lambda text: text.replace(SENTENCE, translation))
    spread = {
        "The waiter bought\na white": "Anoche el camarero\ncompró",
        "suitcase last night": "una maleta muy blanca",
    }
    assert result.text == with_replacements(SRT, spread)


def test_a_translation_without_blanks_leaves_no_cue_empty():
    result = translate_prose("srt", SRT, lambda text: "給仕は昨夜白い鞄を買った。")
    first, second, _ = pytest.importorskip("srt").parse(result.text)
    assert re.search(r"<i>\w.*</i>$", first.content)
    assert re.search(r"<i>\w.*</i>$", second.content)


def test_webvtt_keeps_its_notes_styles_and_voices():
    result = translate_prose("vtt", VTT)
    assert result.text == with_capitals(VTT, ["Salt ", "pepper", "and ", "more", " salt"])
    assert result.sources == ["Salt & pepper, and more salt."]


@given(AWKWARD_TEXTS.filter(bool))
def test_a_translation_stays_text(answer):
    result = translate_prose("vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\nWord\n", lambda text: answer)
    cue = pytest.importorskip("webvtt").from_string(result.text)[0]
    assert page_text(pytest.importorskip("html5lib"), cue.raw_text, []) == answer


@pytest.mark.parametrize(
    "format_name, text, message",
    [("srt", SRT.replace("02,100 -->", "02,100 ->"), "a.srt:7: expected times"), ("vtt", SRT, "a.vtt:1: .*WEBVTT")],
)
def test_a_broken_file_gets_its_name_line_and_cause(format_name, text, message):
    with pytest.raises(InputError, match=message):
        translate_prose(format_name, text)
