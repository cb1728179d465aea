"""The single-word, templates and wfst recipes from end to end, and what is each one's own in training."""

import functools
import importlib.util
import math

import numpy as np
import pytest

import giati
from giati.arrays.ragged import Ragged
from giati.decoding.requests import Request, Search
from giati.lattice import Edge, Lattice
from giati.training.alignment.leftover_links import with_leftover_links
from giati.training.bitext import Bitext, pack_links, unpack_links

needs_pynini = pytest.mark.skipif(not importlib.util.find_spec("pynini"), reason="pynini is not installed")
every_recipe = pytest.mark.parametrize("recipe", ["single-word", "templates", pytest.param("wfst", marks=needs_pynini)])
train = functools.partial(giati.train, threads=1)


@pytest.fixture(scope="module")
def trained(sample):
    return functools.cache(lambda recipe: train(sample["train"][:490], recipe=recipe, keep_counts=True))


def error_rate(model, pairs):
    texts = [t.text for t in model.translate_all([source for source, _ in pairs], threads=1)]
    return giati.evaluate(texts, [target for _, target in pairs], metrics=["wer"])["wer"]


def test_templates_are_ahead_of_single_words(trained, sample):
    assert error_rate(trained("templates"), sample["test"]) < error_rate(trained("single-word"), sample["test"]) < 30


@every_recipe
def test_scores_add_up_and_the_graph_agrees(trained, sample, recipe):
    decoder, words = trained(recipe)._translator.decoder, [*sample["test"][1][0].split(), "zzz"]
    found = decoder.decode([words], Search(), 10)[0]
    assert len({tuple(h.words) for h in found}) == len(found) > 1
    for hypothesis in found:
        steps = hypothesis.steps()
        assert hypothesis.score == pytest.approx(hypothesis.features @ decoder.weights, abs=1e-4)
        assert sum(step.features for step in steps) == pytest.approx(hypothesis.features, abs=1e-4)
        assert [word for step in steps for word in step.target] == hypothesis.words
        assert [word for step in sorted(steps, key=lambda step: step.start) for word in step.source] == words
    assert decoder.graph(words, Search()).pruned(1e-3).scores.sum() == pytest.approx(found[0].score, abs=1e-3)


@every_recipe
def test_a_model_is_the_same_for_any_threads_and_after_loading(trained, sample, recipe, tmp_path):
    trained(recipe).save(tmp_path / "one")
    giati.train(sample["train"][:490], recipe=recipe, keep_counts=True, threads=2).save(tmp_path / "two")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "two").read_bytes()
    loaded, sources = giati.load(tmp_path / "one"), [source for source, _ in sample["test"][:10]]
    together = [(t.text, t.score) for t in loaded.translate_all(sources, threads=1)]
    assert together == [(t.text, t.score) for t in map(trained(recipe).translate, sources)]


@every_recipe
def test_tune_update_prune_and_inspect(trained, sample, recipe):
    model, dev = trained(recipe), sample["dev"][:20]
    spoilt = model.with_weights({"words": model.weights["words"] + 4})
    tuned = spoilt.tune(dev, metric="wer", threads=1)
    assert tuned.info()["tuning"]["pairs"] == 20 and error_rate(tuned, dev) < error_rate(spoilt, dev) - 2
    assert model.update([("hola mundo", "Hello world")], threads=1).translate("hola mundo").text == "Hello world"
    sizes = model.info()["bytes"]
    size = (sizes["total"] - sizes["kept"] - sizes["aligner"]) * 3 // 4
    pruned = model.prune(size)
    assert pruned.info()["bytes"]["total"] <= size and error_rate(pruned, dev) < 50


@every_recipe
@pytest.mark.parametrize(
    "pair", [("a", "x"), ("a b", "x y z"), ("a b", "x y", ""), ("<s> |||", "</s> <eps>", "0-0 1-1")]
)
def test_one_pair_is_enough(recipe, pair):
    model = train([pair], recipe=recipe, tokenize="none")
    assert model.translate(pair[0], recall=False).text == pair[1]
    assert [model.translate(text).text for text in ("", "q")] == ["", "q"]
    assert [model.translate("q", unknown=mode).text for mode in ("drop", "mark")] == ["", "<unk:q>"]


@every_recipe
def test_a_lattice_is_read_along_its_best_path(recipe):
    decoder = train([("a b", "x y", "0-0 1-1"), ("c b", "z y", "0-0 1-1")], recipe=recipe)._translator.decoder
    for scores, expected in [((-9, -1), "z y"), ((-1, -9), "x y")]:
        lattice = Lattice(2, (Edge(0, 1, "a", scores[0]), Edge(0, 1, "c", scores[1]), Edge(1, 2, "b")))
        best = decoder.decode([Request(lattice)], Search())[0][0]
        assert (" ".join(best.words), best.features[decoder.names.index("input")]) == (expected, -1)


@every_recipe
def test_a_dictionary_adds_words_and_outlasts_an_update(sample, recipe, command, tmp_path):
    (tmp_path / "words.tsv").write_text("ornitorrinco\tplatypus\nfuegos artificiales\tfire works\n")
    (tmp_path / "pairs.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in sample["train"][:100]), "utf-8")
    files = "--bitext", tmp_path / "pairs.tsv", "--dictionary", tmp_path / "words.tsv", "--output", tmp_path / "model"
    assert command("train", *files, "--recipe", recipe, "--keep-counts", "--threads", 1)[0] == 0
    model = giati.load(tmp_path / "model").update(sample["train"][100:102], threads=1)
    assert "platypus" in model.translate("quiero un ornitorrinco").text
    assert "fire works" in model.translate("quiero fuegos artificiales").text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"recipe": "phrase", "dictionary": {"b": "y"}}, "takes no --dictionary.*single-word"),
        ({"recipe": "templates", "dictionary": [("b", "y"), ("c", "")]}, "pair 2: a dictionary entry"),
        ({"recipe": "templates", "dictionary": "no-such-file.tsv"}, "no-such-file"),
        ({"recipe": "templates", "features": {"one": lambda source, target: 1}}, "no features"),
        ({"recipe": "single-word", "segmentation": "all"}, "needs --recipe phrase"),
    ],
)
def test_what_a_recipe_cannot_use_is_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        train([("a", "x")], **options)


def test_single_words_jump_by_0_1_and_2_and_join_target_words():
    pairs = [("a b", "x", "0-0 1-0"), ("c", "the y", "0-1"), ("d", "z w", "0-0 0-1"), ("a", "x", "0-0")]
    model = train(pairs, recipe="single-word")
    # One repeat, one skip and three plain steps, each counted once more.
    repeat, step, skip = (math.log(count / 8) for count in (2, 4, 2))
    expected = {
        ("a b", "x"): (step + repeat, math.log(2 / 3 * 1 / 3)),
        ("c", "the y"): (skip, 0),
        ("c", "y"): (step, 0),
        ("d", "z w"): (step, 0),
    }
    for (source, target), values in expected.items():
        features = next(t.features for t in model.nbest(source, 9, search="exact") if t.text == target)
        assert (features["jump"], features["lexicon"]) == pytest.approx(values, abs=1e-3)


def test_a_template_learnt_with_one_town_applies_to_another():
    towns = {f"villa{k}": f"town{k}" for k in range(30)} | {"ginebra": "geneva", "londres": "london"}
    frames = [("voy a {}", "i-go to {}"), ("vivo en {}", "i-live in {}"), ("salgo de {}", "i-leave from {}")]
    pairs = [(s.format(a), t.format(b), "0-0 1-1 2-2") for a, b in towns.items() for s, t in frames]
    pairs += [(f"{word}{k} ya", f"{word}-{k} now", "0-0 1-1") for word in ("ven", "sal") for k in range(4)]
    pairs += [(f"hoy es día{k}", f"today is day{k}", "0-0 1-1 2-2") for k in range(7)] * 4
    pairs += [(f"son las hora{k} horas", f"it is hour{k} o'clock", "0-0 1-1 2-2 3-3") for k in range(7)] * 4
    pairs += [("el tren para londres", "the london train", "0-0 1-2 3-1")]
    found = train(pairs, recipe="templates").translate("el tren para ginebra", reordering="monotone")
    assert found.text == "the geneva train"
    assert any({"tren", "ginebra"} <= set(segment.source) for segment in found.segments)


def test_words_in_a_template_follow_the_mixture_over_its_links():
    pairs = [("a b", "x", "0-0 1-0"), ("a", "x", "0-0"), ("a", "y", "0-0"), ("b", "x", "0-0")]
    features = next(
        t.features for t in train(pairs, recipe="templates").nbest("a b", 9, search="exact") if t.text == "x"
    )
    assert features["lexical_ahead"] == pytest.approx(math.log((2 / 3 + 1) / 2), abs=0.01)


def test_words_that_are_left_over_together_are_linked():
    random = np.random.default_rng(0)
    polite, noise = random.random(200) < 0.3, random.random((200, 2)) < 0.7
    source = Ragged.of([[3] * int(p) + [4] + [5] * int(n[0]) for p, n in zip(polite, noise, strict=True)])
    target = Ragged.of([[4] + [3] * int(p) + [5] * int(n[1]) for p, n in zip(polite, noise, strict=True)])
    linked = with_leftover_links(Bitext(source, target, pack_links([[(int(p), 0)] for p in polite])))
    assert unpack_links(linked.links) == [[(0, 1), (1, 0)] if p else [(0, 0)] for p in polite]
