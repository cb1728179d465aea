"""Explanations add up, agree with the textbook back-off recursion, and keep a user's text as text."""

import copy
import functools
import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest
from small_models import BackoffModel, random_model, random_pairs, random_sentences

import giati
from giati.decoding.decoders import vocabularies_of
from giati.lattice import Edge, Lattice
from giati.streams import get_streams
from giati.training.settings import RECIPES
from giati.transducer import FIRST_SYMBOL, Symbols
from giati.vocabulary import BOS, EOS, UNK

pytestmark = pytest.mark.kernels
SVG = "{http://www.w3.org/2000/svg}"
SENTENCES = ["", "a x b", *map(" ".join, random_sentences(3, 6, 6))]
LATTICE = Lattice(2, (Edge(0, 1, "a", -0.5), Edge(0, 1, "b", -1.0), Edge(1, 2, "c", -0.25)))
MARKUP = ["<script>alert(1)</script>", '"><img/src=x>', "&amp;", "]]>"]


@functools.cache
def model_of(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    if recipe == "neural":
        return random_model(1, recipe=recipe, tune=False, time_budget=0.01)
    if recipe.startswith("g2p"):
        return giati.train([("".join(s), " ".join(t)) for s, t, _ in random_pairs(1)], recipe=recipe, threads=1)
    return random_model(1, recipe=recipe)


def checked(model, given, **options):
    """The explanation, once its sums are seen to hold."""
    found, translation = model.explain(given, **options), model.translate(given, **options)
    close = functools.partial(pytest.approx, abs=1e-3)
    assert (found.text, found.score) == (translation.text, translation.score)
    assert sum(found.shares.values()) == close(found.score)
    assert sum(step.score for step in found.steps) == close(found.score)
    for name, share in found.shares.items():
        assert share == close(found.weights[name] * translation.features[name])
        assert share == close(sum(step.shares.get(name, 0) for step in found.steps))
    for step in found.steps:
        assert sum(step.shares.values()) == close(step.score)
    for other in found.alternatives:
        assert other.text != found.text and sum(other.differences.values()) == close(other.score - found.score)
    if not found.stored:
        logprobs = [symbol.logprob for step in found.steps for symbol in step.symbols]
        assert sum(logprobs) == close(found.features[found.ngrams])
    assert json.loads(json.dumps(found.as_dict(), allow_nan=False))["text"] == str(found).split("\n")[0]
    assert ElementTree.fromstring(found._repr_html_()).findtext("section/p/strong") == found.text
    return found


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_shares_add_up_in_every_recipe(recipe):
    found = [checked(model_of(recipe), text.replace(" ", "") if "g2p" in recipe else text) for text in SENTENCES]
    assert any(one.alternatives for one in found) and not any(one.stored for one in found)
    assert checked(model_of(recipe), LATTICE).features["input"] in (-0.75, -1.25)


@pytest.mark.parametrize("recipe", [name for name in RECIPES if "g2p" not in name])
@pytest.mark.parametrize(
    "options", [{"glossary": {"b": "new z"}}, {"keep": "c"}, {"prefix": "x"}, {"unknown": "drop"}, {"unknown": "mark"}]
)
def test_the_shares_add_up_under_constraints(recipe, options):
    checked(model_of(recipe), "a b q c d", **options)


@pytest.mark.parametrize("recipe", ["phrase", "full"])
def test_the_shares_add_up_after_a_second_pass(recipe):
    model = random_model(1, recipe=recipe, rescore_text=[" ".join(target) for _, target, _ in random_pairs(2)])
    for text in SENTENCES:
        assert checked(model, text).shares.keys() > checked(model, text, rescore=False).shares.keys()


@pytest.mark.parametrize("recipe", ["phrase", "full", "cascade"])
def test_categories_add_up_and_show_their_derivations(recipe):
    pairs = [("llame a las cinco", "call at five"), ("llame a las dos y media", "call at half past two")] * 2
    patterns = Path(__file__).parents[3] / "data" / "categories" / "es-en.txt"
    model = giati.train(pairs, recipe=recipe, categories=patterns, threads=1)
    assert "{ las once # eleven #" in str(checked(model, "llame a las once y media"))


def test_failure_arcs_add_up_too():
    assert checked(model_of("phrase"), "a b q c d", backoff="failure").alternatives


def test_a_stored_translation_says_so():
    model = random_model(1, recipe="phrase", keep_counts=True).update([("a b c", "z z z z")], fold=True)
    assert "learnt from a pair" in str(checked(model.with_weights({"words": -100}), "a b c"))
    found = checked(model.with_weights({"words": -100, "input": 0}), "a b c")
    assert found.text == "z z z z" and found.stored and "is stored" in str(found)
    assert checked(model_of("g2p"), "".join(random_pairs(1)[0][0]), lookup=True).stored


@pytest.mark.parametrize("settings", [{"order": 1}, {"order": 4}, {"order": 4, "prune_counts": [0, 0, 1]}])
def test_orders_and_back_off_are_those_of_the_textbook_recursion(settings):
    model = random_model(2, 60, recipe="phrase", **settings)
    textbook = BackoffModel.of(get_streams(model._contents)["joint"].automaton)
    sides = zip(vocabularies_of(model._contents), model._contents.get("symbols", Symbols), strict=True)
    spelled = zip(*([tuple(words.spell(row)) for row in side.lists()] for words, side in sides), strict=True)
    ids, orders = {pair: k for k, pair in enumerate(spelled) if k >= FIRST_SYMBOL}, set()
    for words in random_sentences(5, 20, 7) + [source for source, _, _ in random_pairs(2)]:
        history = (BOS,)
        for symbol in (symbol for step in model.explain(" ".join(words)).steps for symbol in step.symbols):
            token = {"end": EOS, "unknown": UNK}.get(symbol.kind) or ids[symbol.source, symbol.target]
            gram = next(g for k in range(len(history) + 1) if (g := (*history[k:], token)) in textbook.logprobs)
            assert symbol.order == len(gram) <= symbol.tried <= settings["order"]
            assert symbol.logprob == pytest.approx(textbook.logprob(history, token), abs=1e-4)
            assert symbol.backoff == pytest.approx(symbol.logprob - textbook.logprobs[gram], abs=1e-4)
            history, orders = (*history, token), orders | {symbol.order}
    assert orders >= set(range(1, min(settings["order"], 3) + 1))


def test_the_command_prints_text_or_a_json_line_for_each_input(command, tmp_path):
    model, lines = model_of("phrase"), ["a b", "", "c \x1b[2J"]
    model.save(tmp_path / "m")
    (tmp_path / "in").write_text("\n".join(lines) + "\n", "utf-8")
    arguments = "decode", tmp_path / "m", "--input", tmp_path / "in", "--explain"
    status, out, _ = command(*arguments)
    assert (status, out) == (0, "".join(f"[{k}] {model.explain(line)}\n\n" for k, line in enumerate(lines, 1)))
    assert "\x1b" not in out and "-gram" in out
    records = map(json.loads, command(*arguments, "--json", "--nbest", 2)[1].splitlines())
    assert list(records) == [{"index": k, **model.explain(line, 2).as_dict()} for k, line in enumerate(lines)]


def texts(markup):
    root = ElementTree.fromstring(markup)
    assert not {element.tag.removeprefix(SVG) for element in root.iter()} & {"script", "img"}
    return [element.text for element in root.iter(f"{SVG}text")]


def test_drawings_keep_markup_as_text():
    line = " ".join(MARKUP)
    model = giati.train([(line, line, [(k, k) for k in range(4)])], recipe="word", threads=1)
    assert texts(model.translate(line)._repr_html_()) == texts(model.explain(line)._repr_html_()) == MARKUP * 2
    assert any(text.startswith("&amp; : &amp; / ") for text in texts(model._repr_svg_()))
    assert "\\x01" in texts(model.translate("\x01")._repr_html_())


def test_only_a_small_plain_transducer_draws_itself(phrase_model):
    assert phrase_model._repr_svg_() is None and model_of("full")._repr_svg_() is None


def test_alignments_are_plain_lists_that_draw_their_words():
    found = giati.align([("a <b>", "x y"), ("", "x"), ("a c", "x z"), ("<b>", "y")] * 3, threads=1)
    plain = [list(links) for links in found]
    assert found == plain == copy.deepcopy(found) and repr(found) == repr(plain)
    assert pickle.dumps(found[0]).find(b"giati") < 0 and json.dumps(found) == json.dumps(plain)
    assert texts(found[2]._repr_svg_()) == ["a", "c", "x", "z"] and "<b>" in texts(found._repr_html_())
    assert len(ElementTree.fromstring(found[0]._repr_svg_()).findall(f"{SVG}path")) == len(found[0]) > 0
