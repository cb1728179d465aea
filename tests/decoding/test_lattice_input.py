"""Lattices as input, against the translations of their paths."""

import functools
import os
import random
from pathlib import Path

import pytest
from small_models import random_model, random_pairs

import giati
from giati.lattice import Edge, Lattice, chain, paths

pytestmark = pytest.mark.kernels
RECIPES = ["word", "phrase", "full", "single-word", "templates", "wfst", "cascade", "g2p", "rescored"]


@functools.cache
def trained(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    if recipe == "g2p":
        return giati.train([("".join(s), " ".join(t)) for s, t, _ in random_pairs(1)], recipe="g2p", threads=1)
    return (
        random_model(1, rescorers=["kneser-ney", "model1"]) if recipe == "rescored" else random_model(1, recipe=recipe)
    )


def random_lattice(seed, final=3, extra=4):
    draw = random.Random(seed)
    spans = [(k, k + 1) for k in range(final)] + [sorted(draw.sample(range(final + 1), 2)) for _ in range(extra)]
    return Lattice(final, tuple(sorted(Edge(*span, draw.choice("abcdq"), -2 * draw.random()) for span in spans)))


def best_over_paths(model, lattice, **options):
    return max(
        model.translate(" ".join(edge.word for edge in path), **options).score
        + model.weights["input"] * sum(edge.score for edge in path)
        for path in paths(lattice)
    )


def sausage(words, columns):
    return Lattice(columns, tuple(Edge(k, k + 1, w, -0.1 * n) for k in range(columns) for n, w in enumerate(words)))


@pytest.mark.parametrize("recipe", RECIPES)
def test_one_path_is_its_sentence_and_exact_is_the_best_path(recipe):
    model = trained(recipe).with_weights({"input": 1.5})
    for seed in range(3):
        words = random.Random(seed).choices("abcdq", k=2 * seed)
        lists = [model.nbest(source, 5) for source in (chain(words), " ".join(words))]
        assert [(t.text, t.features) for t in lists[0]] == [(t.text, t.features) for t in lists[1]]
        found = model.translate(random_lattice(seed), search="exact")
        assert found.score == pytest.approx(best_over_paths(model, random_lattice(seed), search="exact"), abs=1e-3)
        assert found.score == pytest.approx(sum(model.weights[k] * v for k, v in found.features.items()), abs=1e-3)
        assert found.score == pytest.approx(sum(step.score for step in found._hypothesis.steps()), abs=1e-3)


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_lattice_search_finds_good_paths(recipe):
    model, lattice = trained(recipe), sausage("qab", 3)
    found = model.translate(lattice)
    assert model.translate("q q q").score <= found.score + 1e-6
    if recipe != "g2p":
        assert found.score == pytest.approx(best_over_paths(model, lattice), abs=0.5)
    assert model.lattice(lattice).text


def test_too_many_paths_for_an_exact_search():
    assert trained("phrase").translate(sausage("ab", 40), search="exact").text
    with pytest.raises(giati.InputError, match="too many for --search exact"):
        trained("full").translate(sausage("ab", 40), search="exact")


@pytest.mark.parametrize("edge", [Edge(0, 5, "a"), Edge(0, 1, "a"), Edge(1, 0, "a")])
def test_a_broken_lattice_is_refused(edge):
    with pytest.raises(giati.InputError, match="lattice"):
        trained("phrase").translate(Lattice(2, (edge,)))


def test_words_are_tokenised_and_cased(phrase_model, sample):
    text = sample["test"][0][0]
    edges = [Edge(k, k + 1, w, s) for k, word in enumerate(text.split()) for w, s in (("z-z!", -0.1), (word, -0.2))]
    found = phrase_model.translate(Lattice(len(text.split()), tuple(edges)))
    assert found.text == phrase_model.translate(text).text
    assert found.features["input"] == pytest.approx(-0.2 * len(text.split()))


def test_a_bad_lattice_keeps_its_line(command, tmp_path):
    trained("full").save(tmp_path / "model")
    (tmp_path / "in").write_text("0 1 a\n1\n\n0 1 a\n1 0 b\n1\n\n0 1 b 9\n0 1 c 0\n1\n")
    status, out, error = command("decode", tmp_path / "model", "--input", tmp_path / "in", "--input-format", "openfst")
    assert (status, out.split("\n")) == (2, [trained("full").translate(text).text for text in ("a", "", "c", "")])
    assert "cycle" in error


@pytest.mark.parametrize("rescorers", [None, ["stupid-backoff", "mbr"]])
def test_tuning_learns_to_trust_the_arc_scores(rescorers, command, tmp_path):
    pairs = [(" ".join(s), " ".join(s).upper(), "0-0 1-1 2-2 3-3") for s in ["aaaa"] * 9 + ["abab", "bbaa"]]
    model = giati.train(pairs, recipe="phrase", rescorers=rescorers).with_weights({"input": 0.01})
    model.save(tmp_path / "model")
    truths = [random.Random(seed).choices("ab", k=4) for seed in range(24)]
    columns = [[f"(('a',{-3 * (w != 'a')},1),('b',{-3 * (w != 'b')},1),)," for w in truth] for truth in truths]
    (tmp_path / "plf").write_text("".join(f"({''.join(row)})\n" for row in columns))
    (tmp_path / "ref").write_text("".join(" ".join(truth).upper() + "\n" for truth in truths))
    decode = "decode", tmp_path / "model", "--input", tmp_path / "plf", "--input-format", "plf"

    def errors():
        return sum(a != b for a, b in zip(command(*decode)[1], (tmp_path / "ref").read_text(), strict=True))

    before = errors()
    tune = "tune", tmp_path / "model", "--dev-source", tmp_path / "plf", "--input-format", "plf", "--dev-target"
    assert command(*tune, tmp_path / "ref")[0] == 0
    assert errors() < before / 2 and giati.load(tmp_path / "model").weights["input"] > 0.1
    (tmp_path / "ref").write_text("A\n")
    assert "has 24 lattices" in command(*tune, tmp_path / "ref")[2]


def test_real_lattices_decode(phrase_model):
    if not os.environ.get("GIATI_FORMATS"):
        pytest.skip("GIATI_FORMATS is not set")
    files = [path for kind in ("plf", "slf") for path in Path(os.environ["GIATI_FORMATS"]).glob(f"*/*.{kind}")]
    assert files
    for path in files:
        lattices = list(giati.read_lattices(path, path.suffix[1:]))
        found = phrase_model.translate_all(lattices, threads=1)
        assert all(t.segments or not lattice.final for lattice, t in zip(lattices, found, strict=True))


def test_a_long_confusion_network_gives_the_translation_of_its_clear_path(tmp_path):
    words = random.Random(1).choices(["a", "b", "c", "*EPS*"], k=400)
    slots = (tuple((word, 0 if word == right else -40, 1) for word in ("a", "b", "c", "*EPS*")) for right in words)
    (tmp_path / "in").write_text(repr(tuple(slots)))
    found, model = next(giati.read_lattices(tmp_path / "in", "plf")), trained("phrase")
    assert model.translate(found).text == model.translate(" ".join(w for w in words if w != "*EPS*")).text
