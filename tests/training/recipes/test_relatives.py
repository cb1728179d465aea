"""The recipes of GIATI's published relatives, from end to end: single-word, templates and wfst."""

import functools
import importlib.util

import pytest

import giati
from giati.decoding.requests import Request, Search
from giati.lattice import Edge, Lattice

needs_pynini = pytest.mark.skipif(not importlib.util.find_spec("pynini"), reason="pynini is not installed")
every_recipe = pytest.mark.parametrize("recipe", ["single-word", "templates", pytest.param("wfst", marks=needs_pynini)])
train = functools.partial(giati.train, threads=1)


@pytest.fixture(scope="module")
def model_of(sample):
    """Gives the model of a recipe, which is trained once."""
    return functools.cache(lambda recipe: train(sample["train"][:490], recipe=recipe, keep_counts=True))


def error_rate(model, pairs):
    sources, references = zip(*pairs, strict=True)
    texts = [translation.text for translation in model.translate_all(sources, threads=1)]
    return giati.evaluate(texts, references, metrics=["wer"])["wer"]


def test_templates_are_ahead_of_single_words(model_of, sample):
    single_word_rate = error_rate(model_of("single-word"), sample["test"])
    assert single_word_rate < 30
    assert error_rate(model_of("templates"), sample["test"]) < single_word_rate


@every_recipe
def test_scores_add_up_and_the_graph_agrees(model_of, sample, recipe):
    decoder = model_of(recipe)._translator.decoder
    words = [*sample["test"][1][0].split(), "zzz"]
    (nbest,) = decoder.decode([words], Search(), 10)
    assert len(nbest) > 1
    assert len({tuple(hypothesis.words) for hypothesis in nbest}) == len(nbest)
    for hypothesis in nbest:
        steps = hypothesis.steps()
        assert hypothesis.score == pytest.approx(hypothesis.features @ decoder.weights, abs=1e-4)
        assert sum(step.features for step in steps) == pytest.approx(hypothesis.features, abs=1e-4)
        assert [word for step in steps for word in step.target] == hypothesis.words
        assert [word for step in sorted(steps, key=lambda step: step.start) for word in step.source] == words
    assert decoder.graph(words, Search()).pruned(1e-3).scores.sum() == pytest.approx(nbest[0].score, abs=1e-3)


@every_recipe
def test_a_model_is_the_same_for_any_threads_and_after_loading(model_of, sample, recipe, tmp_path):
    model_of(recipe).save(tmp_path / "one")
    giati.train(sample["train"][:490], recipe=recipe, keep_counts=True, threads=2).save(tmp_path / "two")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "two").read_bytes()

    def texts_and_scores(translations):
        return [(translation.text, translation.score) for translation in translations]

    sources = [source for source, _ in sample["test"][:10]]
    loaded_in_a_batch = giati.load(tmp_path / "one").translate_all(sources, threads=1)
    assert texts_and_scores(loaded_in_a_batch) == texts_and_scores(map(model_of(recipe).translate, sources))


@every_recipe
def test_tuning_repairs_a_spoilt_weight(model_of, sample, recipe):
    model = model_of(recipe)
    dev = sample["dev"][:20]
    spoilt = model.with_weights({"words": model.weights["words"] + 4})
    tuned = spoilt.tune(dev, metric="wer", threads=1)
    assert tuned.info()["tuning"]["pairs"] == 20
    assert error_rate(tuned, dev) < error_rate(spoilt, dev) - 2


@every_recipe
def test_an_update_learns_a_new_pair(model_of, recipe):
    updated = model_of(recipe).update([("hola mundo", "Hello world")], threads=1)
    assert updated.translate("hola mundo").text == "Hello world"


@every_recipe
def test_a_pruned_model_fits_its_size_and_still_translates(model_of, sample, recipe):
    sizes = model_of(recipe).info()["bytes"]
    size = (sizes["total"] - sizes["kept"] - sizes["aligner"]) * 3 // 4
    pruned = model_of(recipe).prune(size)
    assert pruned.info()["bytes"]["total"] <= size
    assert error_rate(pruned, sample["dev"][:20]) < 50


@every_recipe
@pytest.mark.parametrize(
    "pair",
    [
        pytest.param(("a", "x"), id="one word"),
        pytest.param(("a b", "x y z"), id="uneven sides"),
        pytest.param(("a b", "x y", ""), id="no links"),
        pytest.param(("<s> |||", "</s> <eps>", "0-0 1-1"), id="words that file formats reserve"),
    ],
)
def test_one_pair_is_enough(recipe, pair):
    model = train([pair], recipe=recipe, tokenize="none")
    assert model.translate(pair[0], recall=False).text == pair[1]
    assert model.translate("").text == ""
    assert model.translate("q").text == "q"
    assert model.translate("q", unknown="drop").text == ""
    assert model.translate("q", unknown="mark").text == "<unk:q>"


@every_recipe
def test_a_lattice_is_read_along_its_best_path(recipe):
    decoder = train([("a b", "x y", "0-0 1-1"), ("c b", "z y", "0-0 1-1")], recipe=recipe)._translator.decoder
    for score_of_a, score_of_c, expected in [(-9, -1, "z y"), (-1, -9, "x y")]:
        lattice = Lattice(2, (Edge(0, 1, "a", score_of_a), Edge(0, 1, "c", score_of_c), Edge(1, 2, "b")))
        best = decoder.decode([Request(lattice)], Search())[0][0]
        assert " ".join(best.words) == expected
        assert best.features[decoder.names.index("input")] == -1


@every_recipe
def test_a_dictionary_adds_words_and_outlasts_an_update(sample, recipe, command, tmp_path):
    dictionary = tmp_path / "words.tsv"
    dictionary.write_text("ornitorrinco\tplatypus\nfuegos artificiales\tfire works\n")
    bitext = tmp_path / "pairs.tsv"
    bitext.write_text("".join(f"{source}\t{target}\n" for source, target in sample["train"][:100]), "utf-8")
    files = ["--bitext", bitext, "--dictionary", dictionary, "--output", tmp_path / "model"]
    status, _, _ = command("train", *files, "--recipe", recipe, "--keep-counts", "--threads", 1)
    assert status == 0
    model = giati.load(tmp_path / "model").update(sample["train"][100:102], threads=1)
    assert "platypus" in model.translate("quiero un ornitorrinco").text
    assert "fire works" in model.translate("quiero fuegos artificiales").text


REFUSED_OPTIONS = {
    "dictionary for a plain recipe": (
        {"recipe": "phrase", "dictionary": {"b": "y"}},
        "takes no --dictionary.*single-word",
    ),
    "entry with an empty side": (
        {"recipe": "templates", "dictionary": [("b", "y"), ("c", "")]},
        "pair 2: a dictionary entry",
    ),
    "missing dictionary": ({"recipe": "templates", "dictionary": "no-such-file.tsv"}, "no-such-file"),
    "features for templates": ({"recipe": "templates", "features": {"one": lambda source, target: 1}}, "no features"),
    "segmentation": ({"recipe": "single-word", "segmentation": "all"}, "needs --recipe phrase"),
}


@pytest.mark.parametrize(("options", "message"), REFUSED_OPTIONS.values(), ids=REFUSED_OPTIONS)
def test_what_a_recipe_cannot_use_is_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        train([("a", "x")], **options)
