"""Explanations add up in every kind of model, and come as text, HTML and JSON."""

import functools
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from small_models import random_model, random_pairs, random_sentences
from tiny_networks import tiny_networks

import giati
from giati.lattice import Edge, Lattice
from giati.training.settings import RECIPES

pytestmark = pytest.mark.kernels

SENTENCES = ["", "a x b", *map(" ".join, random_sentences(3, 6, 6))]
LATTICE = Lattice(2, (Edge(0, 1, "a", -0.5), Edge(0, 1, "b", -1.0), Edge(1, 2, "c", -0.25)))
CONSTRAINTS = {
    "glossary": {"glossary": {"b": "new z"}},
    "kept word": {"keep": "c"},
    "prefix": {"prefix": "x"},
    "unknown dropped": {"unknown": "drop"},
    "unknown marked": {"unknown": "mark"},
}
about = functools.partial(pytest.approx, abs=1e-3)


@functools.cache
def model_of(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    if recipe == "neural":
        with tiny_networks():
            return random_model(1, recipe=recipe, tune=False)
    if recipe.startswith("g2p"):
        lexicon = [("".join(source), " ".join(target)) for source, target, _ in random_pairs(1)]
        return giati.train(lexicon, recipe=recipe, threads=1)
    return random_model(1, recipe=recipe)


def assert_sums_hold(explanation, features):
    steps = explanation.steps
    assert sum(explanation.shares.values()) == about(explanation.score)
    assert sum(step.score for step in steps) == about(explanation.score)
    for name, share in explanation.shares.items():
        assert share == about(explanation.weights[name] * features[name])
        assert share == about(sum(step.shares.get(name, 0) for step in steps))
    for step in steps:
        assert sum(step.shares.values()) == about(step.score)
    for alternative in explanation.alternatives:
        assert alternative.text != explanation.text
        assert sum(alternative.differences.values()) == about(alternative.score - explanation.score)
    if not explanation.stored:
        logprobs = [token.logprob for step in steps for token in step.symbols]
        assert sum(logprobs) == about(explanation.features[explanation.ngrams])


def explain_and_check(model, source, **options):
    """Return an explanation, after checking that it is that of the translation, adds up, and shows in every form."""
    explanation = model.explain(source, **options)
    translation = model.translate(source, **options)
    assert explanation.text == translation.text
    assert explanation.score == translation.score
    assert_sums_hold(explanation, translation.features)
    as_json = json.dumps(explanation.as_dict(), allow_nan=False)
    assert json.loads(as_json)["text"] == str(explanation).split("\n")[0]
    assert ElementTree.fromstring(explanation._repr_html_()).findtext("section/p/strong") == explanation.text
    return explanation


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_shares_add_up_in_every_recipe(recipe):
    sources = [text.replace(" ", "") for text in SENTENCES] if "g2p" in recipe else SENTENCES
    explanations = [explain_and_check(model_of(recipe), source) for source in sources]
    assert any(explanation.alternatives for explanation in explanations)
    assert not any(explanation.stored for explanation in explanations)


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_shares_add_up_for_a_lattice(recipe):
    assert explain_and_check(model_of(recipe), LATTICE).features["input"] in (-0.75, -1.25)


@pytest.mark.parametrize("recipe", [name for name in RECIPES if "g2p" not in name])
@pytest.mark.parametrize("options", CONSTRAINTS.values(), ids=CONSTRAINTS)
def test_the_shares_add_up_under_constraints(recipe, options):
    explain_and_check(model_of(recipe), "a b q c d", **options)


@pytest.mark.parametrize("recipe", ["phrase", "full"])
def test_the_shares_add_up_after_a_second_pass(recipe):
    model = random_model(1, recipe=recipe, rescore_text=[" ".join(target) for _, target, _ in random_pairs(2)])
    for text in SENTENCES:
        rescored = explain_and_check(model, text)
        first_pass = explain_and_check(model, text, rescore=False)
        assert rescored.shares.keys() > first_pass.shares.keys()


@pytest.mark.parametrize("recipe", ["phrase", "full", "cascade"])
def test_categories_add_up_and_show_their_derivations(recipe):
    pairs = [("llame a las cinco", "call at five"), ("llame a las dos y media", "call at half past two")] * 2
    patterns = Path(__file__).parents[3] / "data" / "categories" / "es-en.txt"
    model = giati.train(pairs, recipe=recipe, categories=patterns, threads=1)
    assert "{ las once # eleven #" in str(explain_and_check(model, "llame a las once y media"))


def test_a_search_with_failure_arcs_adds_up_and_still_has_alternatives():
    assert explain_and_check(model_of("phrase"), "a b q c d", backoff="failure").alternatives


def test_a_stored_correction_says_so():
    # The pair is far from what the model would write, so it is only remembered, and the search has no path for it.
    model = random_model(1, recipe="phrase", keep_counts=True).update([("a b c", "z z z z")], fold=True)
    explanation = explain_and_check(model, "a b c")
    assert explanation.text == "z z z z"
    assert explanation.stored
    assert "is stored" in str(explanation)


def test_an_entry_of_the_lexicon_is_stored():
    letters, _, _ = random_pairs(1)[0]
    assert explain_and_check(model_of("g2p"), "".join(letters), lookup=True).stored


LINES = ["a b", "", "c \x1b[2J"]


@pytest.fixture
def explain_command(command, tmp_path):
    """Runs `giati decode --explain` on `LINES`, with any further flags."""
    model_of("phrase").save(tmp_path / "model")
    (tmp_path / "in").write_text("\n".join(LINES) + "\n", "utf-8")
    return functools.partial(command, "decode", tmp_path / "model", "--input", tmp_path / "in", "--explain")


def test_the_command_prints_a_text_for_each_line(explain_command):
    status, out, _ = explain_command()
    assert status == 0
    assert out == "".join(f"[{number}] {model_of('phrase').explain(line)}\n\n" for number, line in enumerate(LINES, 1))
    assert "-gram" in out
    assert "\x1b" not in out


def test_the_command_prints_a_json_record_for_each_line(explain_command):
    _, out, _ = explain_command("--json", "--nbest", 2)
    expected = [{"index": index, **model_of("phrase").explain(line, 2).as_dict()} for index, line in enumerate(LINES)]
    assert [json.loads(line) for line in out.splitlines()] == expected
