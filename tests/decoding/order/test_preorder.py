"""Pre-ordered models, on a made-up pair of languages: one has the verb last, and its adjectives after the noun."""

import json
import logging
import random

import pytest

import giati
from giati.training.order import learning

NOUNS = [f"noun{letter}" for letter in "abcdefghijkl"]
VERBS = [f"verb{letter}" for letter in "abcdef"]
ADJECTIVES = [f"adj{letter}" for letter in "abcdef"]
SOURCE, READ, TARGET = "nouna nounb adjc verbd", "nouna verbd adjc nounb", "xnouna xverbd xadjc xnounb"


def made_up(seed, count):
    draw, pairs = random.Random(seed), []
    for _ in range(count):
        nouns, adjectives, verb = draw.sample(NOUNS, 2), draw.sample(ADJECTIVES, 4), draw.choice(VERBS)
        first, second = ([noun, *adjectives[2 * k :][: draw.randint(0, 2)]] for k, noun in enumerate(nouns))
        target = [*first[::-1], verb, *second[::-1]]
        pairs.append((" ".join([*first, *second, verb]), " ".join("x" + word for word in target)))
    return pairs


TRAIN, TEST = made_up(0, 1200), made_up(1, 60)


def train(pairs=TRAIN, **settings):
    return giati.train(pairs, **{"recipe": "phrase", "preorder": True, "threads": 1} | settings)


def right(model):
    found = model.translate_all((source for source, _ in TEST), threads=1, recall=False)
    return sum(one.text == target for one, (_, target) in zip(found, TEST, strict=True)) / len(TEST)


@pytest.fixture(scope="module", autouse=True)
def fewer_steps():
    """So regular a language is learnt in a quarter of the usual time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(learning, "_MIN_STEPS", 10)
        yield


@pytest.fixture(scope="module")
def model():
    return train(keep_counts=True)


@pytest.fixture(scope="module")
def full():
    return train(recipe="full", preorder=None, dev=made_up(2, 300), units="words")


@pytest.fixture
def saved(model, tmp_path):
    model.save(tmp_path / "model")
    (tmp_path / "text").write_text(f"{SOURCE}\n\n")
    return tmp_path / "model", "--input", tmp_path / "text"


def test_it_learns_an_order_that_the_plain_transducer_cannot(model):
    assert right(model) > 0.95 > 0.6 > right(train(preorder=None))


@pytest.mark.parametrize("recipe", ["word", "single-word", "templates"])
def test_other_recipes_take_it(recipe):
    assert right(train(recipe=recipe, tune=False)) > 0.8


def test_the_networks_read_the_reordered_source():
    pytest.importorskip("torch")
    model = train(recipe="neural", tune=False, time_budget=0.02)
    assert model.translate(SOURCE).features["neural"] < 0
    assert " ".join(model.explain(SOURCE).reordered) == READ
    assert right(model) > 0.9


def test_full_turns_it_on_where_it_helps_and_says_so(full, caplog):
    assert full.info()["preordered_by"] == "parser"
    assert right(full) > 0.95
    caplog.set_level(logging.INFO, "giati")
    monotone = [(source, " ".join("x" + word for word in source.split())) for source, _ in TRAIN]
    for pairs, preorder, said in ((TRAIN, None, True), (TRAIN, False, False), (monotone, None, False)):
        caplog.clear()
        made = train(pairs, recipe="full", preorder=preorder, dev=pairs[:20], units="words")
        assert ("preordered_by" in made.info()) == ("so the source is pre-ordered" in caplog.text) == said


def test_threads_and_kept_stages_change_nothing(model, tmp_path):
    model.save(tmp_path / "first")
    for name in ("second", "resumed"):
        train(keep_counts=True, threads=2, work_dir=tmp_path / "work").save(tmp_path / name)
        assert (tmp_path / name).read_bytes() == (tmp_path / "first").read_bytes()


@pytest.mark.parametrize("name", ["model", "full"])
def test_segments_are_of_the_source_as_typed(name, request):
    model = request.getfixturevalue(name)
    for source, _ in TEST[:20]:
        for found in model.nbest(source, 3):
            words, segments = source.split(), found.segments
            assert sorted(place for one in segments for place in range(one.start, one.end)) == [*range(len(words))]
            assert all(list(one.source) == words[one.start : one.end] for one in segments)
            assert " ".join(word for one in segments for word in one.target) == found.text
            assert sorted(found.reordered) == sorted(words)
            assert found.score == pytest.approx(sum(model.weights[k] * v for k, v in found.features.items()), abs=1e-3)


@pytest.mark.parametrize("name", ["model", "full"])
def test_constraints_are_of_the_source_as_typed(name, request):
    model = request.getfixturevalue(name)
    assert model.translate(SOURCE, glossary={"nounb adjc": "TERM"}).text == "xnouna xverbd TERM"
    assert model.translate(SOURCE, keep="verbd").text == "xnouna verbd xadjc xnounb"
    assert model.translate(SOURCE, prefix="xnouna xve").text == TARGET
    tagged = model.translate("nouna <b>nounb adjc</b> verbd")
    assert tagged.text == "xnouna xverbd <b>xadjc xnounb</b>"


def test_an_explanation_shows_the_new_order(model):
    explanation = model.explain(SOURCE)
    assert " ".join(explanation.reordered) == READ
    assert f"Read in this order: {READ}" in str(explanation)


def test_decode_prints_the_reordered_source(saved, command):
    assert command("decode", *saved, "--reordered") == (0, f"{READ}\n\n", "")
    assert json.loads(command("decode", *saved, "--json")[1].splitlines()[0])["reordered"] == READ.split()
    assert command("decode", *saved, "--reordered", "--json")[0] == 2
    train(preorder=False).save(saved[0])
    status, _, error = command("decode", *saved, "--reordered")
    assert status == 2
    assert "train with --preorder" in error


def test_a_pair_is_scored_in_the_best_order(model):
    assert model.score(SOURCE, TARGET) > -15 > model.score(SOURCE, "xnouna xnounb xadjc xverbd")


def test_it_is_tuned_pruned_updated_and_distilled(model, full):
    assert right(model.tune(TEST[:30], threads=1)) > 0.95
    assert right(model.prune(model.info()["bytes"]["total"] // 2)) > 0.9
    updated = model.update([("nouna nounz verbd", "xnouna xverbd xnounz")], threads=1)
    assert updated.translate("nounc nounz verba").text == "xnounc xverba xnounz"
    text = [source for source, _ in made_up(3, 1500)]
    assert right(giati.distill(full, text, threads=1)) > 0.9
    monotone = giati.distill(model, text, preorder=False, threads=1)
    assert not monotone.translate(SOURCE).reordered
    assert monotone.translate(text[0]).text == model.translate(text[0]).text


def backwards(words):
    return range(len(words))[::-1]


def test_a_function_gives_the_order(tmp_path):
    model = train([("a b c", "C B A"), ("b a", "A B"), ("c", "C"), ("a", "A"), ("b", "B")], preorder=backwards)
    assert model.translate("c a b").text == "B A C"
    model.save(tmp_path / "model")
    assert giati.load(tmp_path / "model", preorder=backwards).translate("c a b").text == "B A C"
    with pytest.raises(giati.InputError, match=r"giati.load\(path, preorder=backwards\)"):
        giati.load(tmp_path / "model").translate("c a b")


@pytest.mark.parametrize("function", [lambda words: [0] * len(words), lambda words: words, lambda _: None])
def test_a_function_must_give_each_place_once(function):
    with pytest.raises(giati.InputError, match="each of the places"):
        train(TRAIN[:5], preorder=function)


def test_what_cannot_be_combined_with_it_is_refused(tmp_path):
    for recipe in ("g2p", "wfst", "cascade"):
        with pytest.raises(giati.InputError, match="takes no --preorder"):
            train(recipe=recipe)
    (tmp_path / "patterns").write_text("NAME # Ana # Ana\n")
    with pytest.raises(giati.InputError, match="follow the source as typed"):
        train(categories=tmp_path / "patterns")
