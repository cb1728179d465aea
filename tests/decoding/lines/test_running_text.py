"""A model of spellings translates running text word by word, and keeps its layout."""

from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import giati
from giati.decoding.recipes.g2p import Pronouncer

DATA = Path(__file__).parents[3] / "data" / "spelling"
ROWS = [(pair.source, pair.target) for pair in giati.read_corpus(bitext=DATA / "train.tsv")]


@pytest.fixture(scope="module")
def model():
    return giati.train([*ROWS, ("to morrow", "tomorrow"), ("th'", "the"), ("o're", "over")], threads=1)


@pytest.mark.parametrize(
    "source, target",
    [
        ("  Wee haue  a BOOKE,\tand 12 (olde)!", "  We have  a BOOK,\tand 12 (old)!"),
        ("Haue", "Have"),
        ("haue,", "have,"),
        (
            '<a href="haue">loue</a> %s {haue} https://olde.example/vp',
            '<a href="haue">love</a> %s {haue} https://olde.example/vp',
        ),
        ("to morrow", "tomorrow"),
        ("Come to morrow, o're th' riuer.", "Come tomorrow, over the river."),
        ("loue/ioy Ἑλλάς", "love/joy Ἑλλάς"),
        ("— 12 —", "— 12 —"),
    ],
)
def test_only_the_words_change(model, source, target):
    assert model.translate(source).text == target


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from(ROWS[:60]), st.sampled_from([" ", "  ", ", ", ". ", " (", ") ", "\t", "—"]))))
def test_any_layout_stays(model, parts):
    source = "* " + "".join(old + gap for (old, _), gap in parts)
    assert model.translate(source).text == "* " + "".join(new + gap for (_, new), gap in parts)


def test_a_list_varies_the_least_sure_word(model):
    assert [answer.text for answer in model.nbest("The bee.", 2)] == ["The be.", "The bee."]


def test_constraints_hold(model):
    answer = model.translate("Wee loue the olde towne.", keep="loue", glossary={"olde towne": "Oldtown"})
    assert answer.text == "We loue the Oldtown."


def test_a_pronunciation_gets_no_capitals():
    model = giati.train([("sha", "ʃa"), ("ash", "aʃ"), ("pa", "pa")], recipe="g2p", threads=1)
    assert model.translate("Pash").text == "paʃ"


def test_a_document_keeps_its_markup(model, tmp_path, command):
    model.save(tmp_path / "model")
    (tmp_path / "old.md").write_text("# Loue\n\nWee *haue* a\n[booke](olde.html), `vp`.\n")
    assert command("translate", tmp_path / "model", tmp_path / "old.md", "--output", tmp_path / "new.md")[0] == 0
    assert (tmp_path / "new.md").read_text() == "# Love\n\nWe *have* a\n[book](olde.html), `vp`.\n"


def test_decode_reads_only_the_first_of_two_columns(model, tmp_path, command):
    model.save(tmp_path / "model")
    (tmp_path / "rows").write_text("wee loue\tthe ioy\nhaue\thave\nto morrow\ttomorrow\n")
    status, out, err = command("decode", tmp_path / "model", "--input", tmp_path / "rows")
    assert status == 0
    assert out == "we love\tthe joy\nhave\ntomorrow\n"
    assert err.count("rows:2 has several columns") == 1


def test_a_word_is_searched_once_however_often_a_batch_has_it(model):
    with mock.patch.object(Pronouncer, "decode", autospec=True, side_effect=Pronouncer.decode) as decode:
        answers = list(model.translate_all(["loue", "haue", "loue", "Loue, haue!", "loue"], threads=1))
    assert [answer.text for answer in answers] == ["love", "have", "love", "Love, have!", "love"]
    assert sum(len(call.args[1]) for call in decode.call_args_list) == 2
