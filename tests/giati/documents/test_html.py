"""HTML comes back with only its text changed."""

import pytest
from document_samples import HTML
from hypothesis import given
from scripted_translator import AWKWARD_TEXTS, page_text, translate_prose, with_capitals, with_replacements


def test_only_the_text_is_translated():
    passages = "A title", "Home", "About us", "Run", " see", "the\n   page", "Next line", "One", "Two"
    expected = with_replacements(with_capitals(HTML, passages), {"Caf&eacute;": "CAFÉ"})
    assert translate_prose("html", HTML).text == expected


def test_a_menu_s_links_and_a_line_break_part_the_sentences():
    assert translate_prose("html", HTML).sources[1:5] == ["Home", "About us", "Run {} & see the page", "Next line"]


@given(AWKWARD_TEXTS.filter(bool))
def test_a_translation_stays_text(answer):
    page = translate_prose("html", "<p>Word</p>", lambda text: answer).text
    assert page_text(pytest.importorskip("html5lib"), page, ["p"]) == answer


@pytest.mark.parametrize(
    "word",
    [
        "suit<wbr>case",
        "suit<wbr/>ca<wbr></wbr>se",
        "<ruby>suitcase<rt>soot-kays</rt></ruby>",
        "<ruby>\n  suit<rp>(</rp><rt>soot</rt><rp>)</rp>\n</ruby><ruby>case<rt>kays</ruby>",
    ],
)
def test_a_word_with_a_reading_aid_is_translated_whole(word):
    page = f"<p>A {word} fell.</p><p>{word}</p>"
    result = translate_prose("html", page, lambda text: text.replace("suitcase", "bag"))
    assert result.text == "<p>A bag fell.</p><p>bag</p>"


def test_a_reading_aid_stays_if_its_text_does():
    page = "<p>A suit<wbr>case and a <ruby>bag<rt>bag</rt></ruby>.</p>"
    assert translate_prose("html", page, str).text == page


def test_a_pronunciation_is_not_translated():
    page = "<p>A <ruby><b>bag</b><rt>bag</rt></ruby> fell.</p>"
    assert translate_prose("html", page).text == "<p>A <ruby><b>BAG</b><rt>bag</rt></ruby> FELL.</p>"


def test_the_end_of_a_file_s_name_stays_with_its_placeholder():
    assert translate_prose("html", "<p>Open {{ a }}.note now</p>").text == "<p>OPEN {{ a }}.note NOW</p>"


def test_a_footnote_s_mark_takes_no_word(full_model, tmp_path):
    note = '<sup><a href="#n1">1</a></sup>'
    (tmp_path / "a.html").write_text(
        f"<p>La doctora vio el hotel.{note} El niño vio el coche{note} negro.</p>", "utf-8"
    )
    full_model.translate_file(tmp_path / "a.html", tmp_path / "b.html", threads=1)
    expected = f"<p>The doctor saw the hotel.{note} The boy saw the black car{note}.</p>"
    assert (tmp_path / "b.html").read_text("utf-8") == expected
