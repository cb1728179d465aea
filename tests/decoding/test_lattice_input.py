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
# "rescored" is the default recipe with a second pass.
RECIPES = ["word", "phrase", "full", "single-word", "templates", "wfst", "cascade", "g2p", "rescored"]


@functools.cache
def trained(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    if recipe == "g2p":
        lexicon = [("".join(letters), " ".join(phones)) for letters, phones, _ in random_pairs(1)]
        return giati.train(lexicon, recipe="g2p", threads=1)
    if recipe == "rescored":
        return random_model(1, rescorers=["kneser-ney", "model1"])
    return random_model(1, recipe=recipe)


def random_lattice(seed, final=3, extra_edges=4):
    draw = random.Random(seed)
    spans = [(node, node + 1) for node in range(final)]
    spans += [sorted(draw.sample(range(final + 1), 2)) for _ in range(extra_edges)]
    edges = [Edge(start, end, draw.choice("abcdq"), -2 * draw.random()) for start, end in spans]
    return Lattice(final, tuple(sorted(edges)))


def confusion_network(words, length):
    """Return a lattice that has each of the words at each place, the first with the best score."""
    edges = [Edge(node, node + 1, word, -0.1 * rank) for node in range(length) for rank, word in enumerate(words)]
    return Lattice(length, tuple(edges))


def best_score_over_paths(model, lattice, **options):
    """Translate each path of a lattice as a sentence, and return the best score with that of the path added."""
    scores = []
    for path in paths(lattice):
        translation = model.translate(" ".join(edge.word for edge in path), **options)
        scores.append(translation.score + model.weights["input"] * sum(edge.score for edge in path))
    return max(scores)


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_lattice_of_one_path_translates_as_its_sentence(recipe):
    model = trained(recipe).with_weights({"input": 1.5})

    def nbest(source):
        return [(translation.text, translation.features) for translation in model.nbest(source, 5)]

    for seed in range(3):
        words = random.Random(seed).choices("abcdq", k=2 * seed)
        assert nbest(chain(words)) == nbest(" ".join(words))


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_exact_search_finds_the_best_path_and_its_score_adds_up(recipe):
    model = trained(recipe).with_weights({"input": 1.5})
    for seed in range(3):
        lattice = random_lattice(seed)
        best = model.translate(lattice, search="exact")
        weighted_sum = sum(model.weights[name] * value for name, value in best.features.items())
        assert best.score == pytest.approx(best_score_over_paths(model, lattice, search="exact"), abs=1e-3)
        assert best.score == pytest.approx(weighted_sum, abs=1e-3)
        assert best.score == pytest.approx(sum(step.score for step in best._hypothesis.steps()), abs=1e-3)


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_default_search_finds_a_good_path(recipe):
    model = trained(recipe)
    lattice = confusion_network("qab", 3)
    best = model.translate(lattice)
    assert model.translate("q q q").score <= best.score + 1e-6
    if recipe != "g2p":
        assert best.score == pytest.approx(best_score_over_paths(model, lattice), abs=0.5)
    assert model.lattice(lattice).text


def test_a_plain_transducer_searches_any_number_of_paths_exactly():
    assert trained("phrase").translate(confusion_network("ab", 40), search="exact").text


def test_a_model_that_reorders_refuses_an_exact_search_of_too_many_paths():
    with pytest.raises(giati.InputError, match="too many for --search exact"):
        trained("full").translate(confusion_network("ab", 40), search="exact")


@pytest.mark.parametrize(
    "edge",
    [
        pytest.param(Edge(0, 5, "a"), id="past-the-final-node"),
        pytest.param(Edge(0, 1, "a"), id="short-of-the-final-node"),
        pytest.param(Edge(1, 0, "a"), id="backwards"),
    ],
)
def test_a_broken_lattice_is_refused(edge):
    with pytest.raises(giati.InputError, match="lattice"):
        trained("phrase").translate(Lattice(2, (edge,)))


def test_words_are_tokenised_and_cased(phrase_model, sample):
    text = sample["test"][0][0]
    words = text.split()
    edges = []
    for node, word in enumerate(words):
        edges += [Edge(node, node + 1, "z-z!", -0.1), Edge(node, node + 1, word, -0.2)]
    translation = phrase_model.translate(Lattice(len(words), tuple(edges)))
    assert translation.text == phrase_model.translate(text).text
    assert translation.features["input"] == pytest.approx(-0.2 * len(words))


def test_a_bad_lattice_keeps_its_line(command, tmp_path):
    model = trained("full")
    model.save(tmp_path / "model")
    lattices = ["0 1 a\n1\n", "0 1 a\n1 0 b\n1\n", "0 1 b 9\n0 1 c 0\n1\n"]  # The second has a cycle.
    (tmp_path / "in").write_text("\n".join(lattices))
    status, out, error = command("decode", tmp_path / "model", "--input", tmp_path / "in", "--input-format", "openfst")
    assert status == 2
    assert out.split("\n") == [model.translate(text).text for text in ("a", "", "c", "")]
    assert "cycle" in error


def plf_line(true_words):
    """Return a lattice in PLF that has "a" and "b" at each place, with the better score on the true word."""
    columns = []
    for word in true_words:
        score_a, score_b = (0, -3) if word == "a" else (-3, 0)
        columns.append(f"(('a',{score_a},1),('b',{score_b},1),),")
    return f"({''.join(columns)})\n"


@pytest.mark.parametrize("rescorers", [None, ["stupid-backoff", "mbr"]], ids=["first-pass", "second-pass"])
def test_tuning_learns_to_trust_the_arc_scores(rescorers, command, tmp_path):
    model_file = tmp_path / "model"
    lattices = tmp_path / "plf"
    references = tmp_path / "ref"
    sources = [" ".join(letters) for letters in ["aaaa"] * 9 + ["abab", "bbaa"]]
    pairs = [(source, source.upper(), "0-0 1-1 2-2 3-3") for source in sources]
    giati.train(pairs, recipe="phrase", rescorers=rescorers).with_weights({"input": 0.01}).save(model_file)
    truths = [random.Random(seed).choices("ab", k=4) for seed in range(24)]
    lattices.write_text("".join(map(plf_line, truths)))
    references.write_text("".join(" ".join(truth).upper() + "\n" for truth in truths))

    def count_errors():
        _, out, _ = command("decode", model_file, "--input", lattices, "--input-format", "plf")
        return sum(letter != wanted for letter, wanted in zip(out, references.read_text(), strict=True))

    def tune():
        return command(
            "tune", model_file, "--dev-source", lattices, "--input-format", "plf", "--dev-target", references
        )

    errors_before = count_errors()
    status, _, _ = tune()
    assert status == 0
    assert count_errors() < errors_before / 2
    assert giati.load(model_file).weights["input"] > 0.1

    references.write_text("A\n")
    _, _, error = tune()
    assert "has 24 lattices" in error


def test_real_lattices_decode(phrase_model):
    if not os.environ.get("GIATI_FORMATS"):
        pytest.skip("GIATI_FORMATS is not set")
    files = [path for kind in ("plf", "slf") for path in Path(os.environ["GIATI_FORMATS"]).glob(f"*/*.{kind}")]
    assert files
    for path in files:
        lattices = list(giati.read_lattices(path, path.suffix[1:]))
        translations = phrase_model.translate_all(lattices, threads=1)
        for lattice, translation in zip(lattices, translations, strict=True):
            assert translation.segments or not lattice.final


def test_a_long_confusion_network_gives_the_translation_of_its_clear_path(tmp_path):
    choices = ["a", "b", "c", "*EPS*"]
    clear_path = random.Random(1).choices(choices, k=400)
    columns = [tuple((word, 0 if word == right else -40, 1) for word in choices) for right in clear_path]
    (tmp_path / "in").write_text(repr(tuple(columns)))
    lattice = next(giati.read_lattices(tmp_path / "in", "plf"))
    sentence = " ".join(word for word in clear_path if word != "*EPS*")
    model = trained("phrase")
    assert model.translate(lattice).text == model.translate(sentence).text
