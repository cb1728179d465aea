"""Kept spans, glossaries, placeholders, brackets and prefixes."""

import functools
import json
import re

import pytest
from small_models import random_model

import giati

pytestmark = pytest.mark.kernels
RECIPES = ["word", "phrase", "full", "single-word", "templates", "wfst", "cascade", "rescored"]
SWAPPING = [(f"{a} {b}", f"{b.upper()} {a.upper()}", "0-1 1-0") for a in ("a", "b", "%s") for b in ("c", "d", "%d")]


@functools.cache
def trained(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    return random_model(1, rescorers=["kneser-ney", "mbr"]) if recipe == "rescored" else random_model(1, recipe=recipe)


@pytest.mark.parametrize("recipe", RECIPES)
def test_every_recipe_meets_every_constraint(recipe):
    model = trained(recipe)
    options = {"keep": "b  c", "glossary": {"d a": "Term"}, "protect": True, "prefix": "new z wor"}
    found = model.translate("a c b  c ( d a b ) <i> c %s </i> d", **options)
    assert re.fullmatch(r"new z wor.*b  c.*\(.*Term.*\).*<i>.*%s.*</i>.*", found.text) and not found.unmet
    assert found.score == pytest.approx(sum(model.weights[k] * v for k, v in found.features.items()), abs=1e-3)
    assert [word for s in sorted(found.segments, key=lambda s: s.start) for word in s.source][:3] == ["a", "c", "b  c"]


def test_the_language_model_scores_across_a_term_and_chooses_among_its_translations():
    pairs = [("un x", "a pear", "0-0 1-1"), ("un x", "a pear", "0-0 1-1"), ("un y", "an apple", "0-0 1-1")]
    model = giati.train(pairs, without=["joint", "class_joint", "context", "triggers"]).with_weights({"lm": 3})
    assert [model.translate("un z", glossary={"Z": term}).text for term in ("apple", "pear")] == ["an apple", "a pear"]
    assert model.translate("un z", glossary=[("z", "plum"), ("z", "pear")]).text == "a pear"


def test_kept_spans_and_terms_are_written_exactly(full_model):
    text = "El camarero usó `la  LLAVE.x()` y una llave."
    found = full_model.translate(text, keep=r"`[^`]*`", glossary={"llave": "KeyCard™", "el camarero": "our host"})
    assert found.text.startswith("Our host used `la  LLAVE.x()` ") and found.text.endswith(" a KeyCard™.")
    assert "iPhone" in full_model.translate("EL CAMARERO USÓ iPhone", keep="iPhone", unknown="drop").text


def test_placeholders_are_protected_on_raw_text_only(full_model):
    text = 'El camarero usó <a href="x y">una llave</a> de {name}.'
    found = full_model.translate(text, unknown="drop").text
    assert re.fullmatch(r'The waiter used <a href="x y">a key</a>.* \{name\}\.', found)
    assert "{name}" not in full_model.translate(text, unknown="drop", protect=False).text
    assert "%s" not in trained("full").translate("a %s", unknown="drop").text


def test_placeholders_filled_by_position_stay_in_order():
    model = giati.train([(s, t.replace("%S", "%s").replace("%D", "%d"), links) for s, t, links in SWAPPING])
    assert [model.translate("%s %d", protect=on).text for on in (False, True)] == ["%d %s", "%s %d"]


def test_quotes_and_brackets_stay_matched(full_model):
    found = full_model.translate('El camarero usó (una "llave").', protect=True, unknown="drop")
    assert found.text == 'The waiter used (a "key").'


def test_a_stray_placeholder_is_avoided_or_reported():
    model = giati.train([("a", "x %s", "0-0 0-1")] * 3 + [("a", "y", "0-0"), ("b", "z %d", "0-0 0-1")], recipe="phrase")
    assert [model.translate("a", protect=on).text for on in (False, True)] == ["x %s", "y"]
    assert "'%d'" in model.translate("b", protect=True).unmet[0]


def test_unmet_constraints_are_reported_and_the_line_is_translated(command, tmp_path):
    trained("full").save(tmp_path / "model")
    (tmp_path / "terms.tsv").write_text("a b\tFirst\nb c\tSecond\n")
    (tmp_path / "in").write_text("b c\tz \na b c\nd\t" + "x " * 300 + "\n")
    flags = "--input", tmp_path / "in", "--glossary", tmp_path / "terms.tsv", "--prefixed", "--json"
    status, out, error = command("decode", tmp_path / "model", *flags)
    lines = list(map(json.loads, out.splitlines()))
    assert status == 0 and lines[0]["text"] == "z Second" and "First" in lines[1]["text"]
    assert lines[2]["text"] == trained("full").translate("d").text
    assert ["unmet" in line for line in lines] == [False, True, True]
    assert "in:2: constraint not met: the glossary's term 'b c'" in error and "in:3: constraint not met" in error


@pytest.mark.parametrize(
    "options",
    [{"keep": "("}, {"keep": 3}, {"glossary": {"a": ""}}, {"glossary": "no.tsv"}, {"protect": 1}, {"prefix": 1}],
)
def test_bad_constraints_are_refused(options):
    with pytest.raises(giati.InputError):
        trained("phrase").translate("a", **options)


def test_a_glossary_may_have_a_column_of_notes(phrase_model, tmp_path):
    (tmp_path / "terms.tsv").write_text("maleta\tvalise\tformal use\nllave\tfob\tcars only\n")
    assert phrase_model.translate("La maleta.", glossary=tmp_path / "terms.tsv").text.lower().endswith("valise.")


def test_a_prefix_is_the_best_translation_that_has_it():
    model = trained("full")
    wanted = next(t for t in model.nbest("a b c", 5000, search="exact") if t.text.startswith("y "))
    assert model.translate("a b c", prefix="y ", search="exact").score == pytest.approx(wanted.score)
