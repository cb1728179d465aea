"""What models, translations and alignments draw in a notebook. A user's text stays text in all of it."""

import copy
import json
import pickle
from xml.etree import ElementTree

import pytest
from small_models import random_model

import giati

pytestmark = pytest.mark.kernels

SVG = "{http://www.w3.org/2000/svg}"
MARKUP_WORDS = ["<script>alert(1)</script>", '"><img/src=x>', "&amp;", "]]>"]
MARKUP_LINE = " ".join(MARKUP_WORDS)


def drawn_texts(markup):
    """Return the labels of a drawing, after checking that no word has become an element."""
    root = ElementTree.fromstring(markup)
    tags = {element.tag.removeprefix(SVG) for element in root.iter()}
    assert tags.isdisjoint({"script", "img"})
    return [element.text for element in root.iter(f"{SVG}text")]


@pytest.fixture(scope="module")
def markup_model():
    links = [(k, k) for k in range(len(MARKUP_WORDS))]
    return giati.train([(MARKUP_LINE, MARKUP_LINE, links)], recipe="word", threads=1)


def test_a_translation_draws_markup_as_text(markup_model):
    assert drawn_texts(markup_model.translate(MARKUP_LINE)._repr_html_()) == MARKUP_WORDS * 2


def test_an_explanation_draws_markup_as_text(markup_model):
    assert drawn_texts(markup_model.explain(MARKUP_LINE)._repr_html_()) == MARKUP_WORDS * 2


def test_a_transducer_draws_markup_as_text(markup_model):
    assert any(text.startswith("&amp; : &amp; / ") for text in drawn_texts(markup_model._repr_svg_()))


def test_a_control_character_is_drawn_as_an_escape(markup_model):
    assert "\\x01" in drawn_texts(markup_model.translate("\x01")._repr_html_())


def test_a_large_transducer_does_not_draw_itself(phrase_model):
    assert phrase_model._repr_svg_() is None


def test_a_model_that_is_no_plain_transducer_does_not_draw_itself():
    assert random_model(1, recipe="full")._repr_svg_() is None


@pytest.fixture(scope="module")
def alignments():
    return giati.align([("a <b>", "x y"), ("", "x"), ("a c", "x z"), ("<b>", "y")] * 3, threads=1)


def test_alignments_behave_as_plain_lists(alignments):
    plain = [list(links) for links in alignments]
    assert alignments == plain
    assert copy.deepcopy(alignments) == plain
    assert repr(alignments) == repr(plain)
    assert json.dumps(alignments) == json.dumps(plain)
    assert b"giati" not in pickle.dumps(alignments[0])


def test_alignments_draw_their_words(alignments):
    assert drawn_texts(alignments[2]._repr_svg_()) == ["a", "c", "x", "z"]
    assert "<b>" in drawn_texts(alignments._repr_html_())


def test_an_alignment_draws_a_line_for_each_link(alignments):
    links = alignments[0]
    assert links
    assert len(ElementTree.fromstring(links._repr_svg_()).findall(f"{SVG}path")) == len(links)
