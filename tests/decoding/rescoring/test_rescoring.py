"""The second pass, against plain-Python scores of every path."""

import functools
import math
import pickle
import runpy
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pytest
from small_models import BackoffModel, random_model, random_pairs, random_sentences, random_strings

import giati
from giati.arrays.ragged import Ragged
from giati.automaton import Automaton
from giati.decoding.requests import Search
from giati.decoding.rescoring.consensus import risks
from giati.decoding.rescoring.lattice import NbestList
from giati.training.alignment.model1 import ITERATIONS, train_model1
from giati.training.bitext import Bitext
from giati.training.settings import RESCORERS
from giati.vocabulary import Vocabulary

pytestmark = pytest.mark.kernels
ROOT = Path(__file__).parents[3]
TEXT = [" ".join(target) for _, target, _ in random_pairs(7, 60)]
SENTENCES = [" ".join(words) for words in random_sentences(3, 5, 3)] + ["a b c d"]
PADDED = [("<", *line.split(), ">") for line in TEXT]
COUNTS = Counter(words[k : k + n] for words in PADDED for n in range(1, 6) for k in range(len(words) - n + 1))
TOTAL = sum(len(words) - 1 for words in PADDED)


@functools.cache
def rescored(*chain, recipe="full"):
    return random_model(1, recipe=recipe, rescore_text=TEXT, rescorers=chain)


def stupid(history, word):
    if not history:
        return math.log(max(COUNTS[word,], 1) / TOTAL)
    seen = COUNTS[(*history, word)]
    return math.log(seen / COUNTS[history]) if seen else math.log(0.4) + stupid(history[1:], word)


def chained(words, start):
    return sum(stupid(words[max(k - 4, 0) : k], words[k]) for k in range(start, len(words)))


def phrase_bigram(phrases):
    total = 0
    for before, phrase in zip([("<",), *phrases], [*phrases, (">",)], strict=True):
        pair = (*before, *phrase)
        seen = all(COUNTS[pair[max(k - 4, 0) : k + 1]] for k in range(len(before), len(pair)))
        total += chained(pair, len(before)) if seen else math.log(0.4) + chained(phrase, 0)
    return total


@pytest.mark.parametrize("recipe", ["full", "phrase", "templates", "wfst", "cascade"])
def test_the_lattice_is_rescored_exactly(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    model = rescored("stupid-backoff", recipe=recipe)
    model = model.with_weights(model.info()["weights"] | {"stupid_backoff": 2})
    for sentence in SENTENCES[: None if recipe == "full" else -1]:
        first = model.nbest(sentence, 10_000, search="exact", rescore=False)
        wanted = {t.text: t.score + 2 * chained(("<", *t.text.split(), ">"), 1) for t in first}
        found = model.nbest(sentence, 10_000, search="exact")
        assert {t.text: t.score for t in found} == pytest.approx(wanted, abs=2e-3)
        assert model.translate(sentence, search="exact").score == pytest.approx(max(wanted.values()), abs=2e-3)


@pytest.mark.parametrize("chain", [RESCORERS, RESCORERS[::-1]])
def test_each_feature_has_its_value_in_any_order(chain):
    model = rescored(*chain).with_weights({"phrase_bigram": 0.3, "model1_back": 0.2, "risk": -0.1})
    arrays, vocabularies = model._contents.arrays, model._translator.vocabularies
    words = Vocabulary.from_array(arrays["rescoring/words"])
    smoothed = BackoffModel.of(model._contents.get("rescoring/automaton", Automaton))
    odds = dict(zip(arrays["rescoring/model1/pairs"].tolist(), arrays["rescoring/model1/odds"], strict=True))
    for sentence in SENTENCES:
        for translation in model.nbest(sentence, 15):
            target, values = translation.text.split(), translation.features
            phrases = [segment.target for segment in translation.segments if segment.target]
            assert values["stupid_backoff"] == pytest.approx(chained(("<", *target, ">"), 1))
            assert values["phrase_bigram"] == pytest.approx(phrase_bigram(phrases))
            assert values["kneser_ney"] == pytest.approx(smoothed.score(words.encode([target]).row(0)), abs=1e-2)
            ids = [
                [0, *v.encode([side]).row(0)] for v, side in zip(vocabularies, (sentence.split(), target), strict=True)
            ]
            grid = np.array([[odds.get(s << 32 | t, (0, 0)) for t in ids[1]] for s in ids[0]]) + 1e-6
            assert values["model1_ahead"] == pytest.approx(np.log(grid[:, 1:, 0].mean(axis=0)).sum(), abs=1e-4)
            assert values["model1_back"] == pytest.approx(np.log(grid[1:, :, 1].mean(axis=1)).sum(), abs=1e-4)
            assert translation.score == pytest.approx(sum(model.weights[name] * v for name, v in values.items()))
            assert translation.score == pytest.approx(sum(step.score for step in translation._hypothesis.steps()))


def test_model1_is_textbook_em():
    sources, targets = random_strings(1, 20, 5, 5), random_strings(2, 20, 5, 5)
    table = train_model1(Bitext.unaligned(Ragged.of(sources), Ragged.of(targets)))
    odds = defaultdict(lambda: 1.0)
    for _ in range(ITERATIONS):
        counts, totals = Counter(), Counter()
        for source, target in zip(sources, targets, strict=True):
            for t in target:
                for s in [0, *source]:
                    share = odds[s, t] / sum(odds[other, t] for other in [0, *source])
                    counts[s, t], totals[s] = counts[s, t] + share, totals[s] + share
        odds = {(s, t): count / totals[s] for (s, t), count in counts.items()}
    found = dict(zip(table.pairs.tolist(), table.odds[:, 0].tolist(), strict=True))
    assert [found.get(s << 32 | t, 0) for s, t in odds] == pytest.approx(list(odds.values()), abs=1e-3)


def test_risk_is_bleu_of_the_expected_pairwise_matches():
    sentences, scores = random_strings(5, 30, 3, 9), np.linspace(0, -3, 30)
    posterior = np.exp(0.7 * scores) / np.exp(0.7 * scores).sum()

    def grams(words, n):
        return Counter(tuple(words[k : k + n]) for k in range(len(words) - n + 1))

    def gain(words):
        matches = [
            posterior @ [(grams(words, n) & grams(other, n)).total() for other in sentences] for n in range(1, 5)
        ]
        precisions = [(matches[n] + (n > 0)) / (grams(words, n + 1).total() + (n > 0)) for n in range(4)]
        return (
            100
            * min(1, math.exp(1 - posterior @ list(map(len, sentences)) / len(words)))
            * math.prod(precisions) ** 0.25
        )

    gains = np.array(list(map(gain, sentences)))
    assert risks(NbestList(None, None, Ragged.of(sentences), scores), [0.7])[0] == pytest.approx(gains.max() - gains)


def test_the_graph_has_the_rescored_best_path():
    decoder = rescored(*RESCORERS)._translator.decoder
    graph = decoder.graph(list("abcd"), Search()).pruned(0)
    assert graph.scores.sum() == pytest.approx(decoder.decode([list("abcd")], Search())[0][0].score)


def test_monolingual_text_improves_a_small_model_from_the_command_line(sample, command, tmp_path):
    def written(name, lines):
        (tmp_path / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return tmp_path / name

    train, dev = (written(k, map(" ||| ".join, sample[k][:n])) for k, n in (("train", 150), ("dev", 60)))
    text, model = written("text", [target for _, target in sample["train"]]), tmp_path / "model"
    flags = (
        "--recipe",
        "phrase",
        "--dev-bitext",
        dev,
        "--rescore-text",
        text,
        "--rescorers",
        "kneser-ney",
        "--threads",
        1,
    )
    assert command("train", "--bitext", train, "--output", model, *flags)[0] == 0
    sources, references = zip(*sample["test"], strict=True)
    outputs = [command("decode", model, "--input", written("in", sources), *more)[1] for more in ([], ["--no-rescore"])]
    second, first = (giati.evaluate(out.splitlines(), list(references), metrics=["bleu"])["bleu"] for out in outputs)
    assert second > first + 1
    assert "kneser-ney" in command("inspect", model)[1]


def test_tuning_references_in_the_text_are_left_out(caplog):
    dev = [(" ".join(source), " ".join([*target, "v"])) for source, target, _ in random_pairs(9, 10)]
    clean, leaky = (random_model(1, dev=dev, rescore_text=TEXT + [t for _, t in dev] * n) for n in (0, 3))
    assert leaky.weights == clean.weights
    late = random_model(1, rescore_text=TEXT + [target for _, target in dev])
    assert late.tune(dev, threads=1).info()["rescoring"] == late.info()["rescoring"]
    assert "not tuned on 10 dev pairs" in caplog.text


def test_held_out_pairs_are_left_out_of_the_text(sample, caplog):
    caplog.set_level("INFO", "giati")
    pairs = sample["train"][:500]
    model = giati.train(
        pairs, recipe="word", rescore_text=[t for _, t in pairs], rescorers=["stupid-backoff"], threads=1
    )
    assert "lines out of the rescoring text" in caplog.text and model.info()["corpus"]["pairs"] == 500


def test_the_chain_survives_threads_pickling_and_updates():
    dev = [(source, target) for source, target, _ in random_pairs(9, 40)]
    one, two = (
        giati.train(random_pairs(1), dev=dev, rescore_text=TEXT, rescorers=RESCORERS, keep_counts=True, threads=n)
        for n in (1, 2)
    )
    assert one.weights == two.weights == pickle.loads(pickle.dumps(one)).weights
    updated = one.update([("e a", "u w", "0-0 1-1")])
    assert updated.weights == one.weights and updated.translate("e a").text == "u w"
    assert one.translate("").text == ""


def test_the_example_and_its_missing_function(capfd, command, tmp_path):
    model = runpy.run_path(str(ROOT / "examples" / "own_rescorer.py"))["model"]
    assert capfd.readouterr().out == "the double suite (luxury = 10)\n"
    assert model.weights["luxury"] > 0
    model.save(tmp_path / "model")
    with pytest.raises(giati.InputError, match=r"rescorers=\[luxury\]"):
        giati.load(tmp_path / "model").translate("una habitación")
    (tmp_path / "in").write_text("la doble\n")
    status, _, error = command("decode", tmp_path / "model", "--input", tmp_path / "in")
    assert status == 2 and "--no-rescore" in error
    assert command("decode", tmp_path / "model", "--input", tmp_path / "in", "--no-rescore")[0] == 0


def words(source, texts):
    return [0] * len(texts)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rescorers": ["large"]}, "not known"),
        ({"rescorers": "mbr"}, "takes a list"),
        ({"rescorers": ["mbr", "mbr"]}, "repeat a name"),
        ({"rescorers": ["mbr"], "rescore_text": TEXT}, "No rescorer reads"),
        ({"rescore_text": [""]}, "no text"),
        ({"rescorers": [words]}, "another name"),
        ({"rescorers": [lambda source, texts: [math.nan] * len(texts)]}, "one finite number"),
        ({"rescorers": ["mbr"], "recipe": "g2p"}, "g2p recipe takes no --rescore-text"),
    ],
)
def test_bad_chains_are_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        random_model(1, **options).translate("a b")
