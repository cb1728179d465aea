"""The second pass as a user meets it: training one, tuning it, and giving it a function of one's own."""

import math
import pickle
import runpy
from pathlib import Path

import pytest
from small_models import random_model, random_pairs

import giati
from giati.training.settings import RESCORERS

pytestmark = pytest.mark.kernels

ROOT = Path(__file__).parents[3]
TEXT = [" ".join(target) for _, target, _ in random_pairs(7, 60)]
# The word "v" keeps these references out of the text above.
DEV = [(" ".join(source), " ".join([*target, "v"])) for source, target, _ in random_pairs(9, 10)]
DEV_REFERENCES = [target for _, target in DEV]


def test_monolingual_text_improves_a_small_model_from_the_command_line(sample, command, tmp_path):
    def write(name, lines):
        (tmp_path / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return tmp_path / name

    model = tmp_path / "model"
    train = write("train", map(" ||| ".join, sample["train"][:150]))
    dev = write("dev", map(" ||| ".join, sample["dev"][:60]))
    text = write("text", [target for _, target in sample["train"]])
    corpus = ["--bitext", train, "--dev-bitext", dev, "--rescore-text", text]
    settings = ["--recipe", "phrase", "--rescorers", "kneser-ney", "--threads", 1]
    status, _, _ = command("train", *corpus, *settings, "--output", model)
    assert status == 0

    sources, references = zip(*sample["test"], strict=True)

    def bleu(*flags):
        _, output, _ = command("decode", model, "--input", write("in", sources), *flags)
        return giati.evaluate(output.splitlines(), list(references), metrics=["bleu"])["bleu"]

    assert bleu() > bleu("--no-rescore") + 1
    _, description, _ = command("inspect", model)
    assert "kneser-ney" in description


def test_training_leaves_the_dev_references_out_of_the_text():
    clean = random_model(1, dev=DEV, rescore_text=TEXT)
    leaky = random_model(1, dev=DEV, rescore_text=TEXT + DEV_REFERENCES * 3)
    assert leaky.weights == clean.weights


def test_later_tuning_skips_the_pairs_whose_references_are_in_the_text(caplog):
    model = random_model(1, rescore_text=TEXT + DEV_REFERENCES)
    assert model.tune(DEV, threads=1).info()["rescoring"] == model.info()["rescoring"]
    assert "tuned without 10 dev pairs" in caplog.text


def test_held_out_pairs_are_left_out_of_the_text(sample, caplog):
    caplog.set_level("INFO", "giati")
    pairs = sample["train"][:500]
    text = [target for _, target in pairs]
    model = giati.train(pairs, recipe="word", rescore_text=text, rescorers=["stupid-backoff"], threads=1)
    assert "lines out of the rescoring text" in caplog.text
    assert model.info()["corpus"]["pairs"] == 500


def test_the_chain_survives_threads_pickling_and_updates():
    dev = [(source, target) for source, target, _ in random_pairs(9, 40)]
    options = {"dev": dev, "rescore_text": TEXT, "rescorers": RESCORERS, "keep_counts": True}
    model = giati.train(random_pairs(1), threads=1, **options)
    assert giati.train(random_pairs(1), threads=2, **options).weights == model.weights
    assert pickle.loads(pickle.dumps(model)).weights == model.weights
    updated = model.update([("e a", "u w", "0-0 1-1")])
    assert updated.weights == model.weights
    assert updated.translate("e a").text == "u w"
    assert model.translate("").text == ""


def test_the_example_of_a_function_runs_and_its_saved_model_asks_for_the_function(capfd, command, tmp_path):
    model = runpy.run_path(str(ROOT / "examples" / "own_rescorer.py"))["model"]
    assert capfd.readouterr().out == "the double suite (luxury = 10)\n"
    assert model.weights["luxury"] > 0

    model.save(tmp_path / "model")
    with pytest.raises(giati.InputError, match=r"rescorers=\[luxury\]"):
        giati.load(tmp_path / "model").translate("una habitación")
    (tmp_path / "in").write_text("la doble\n")
    decode = ["decode", tmp_path / "model", "--input", tmp_path / "in"]
    status, _, error = command(*decode)
    assert status == 2
    assert "--no-rescore" in error
    status, _, _ = command(*decode, "--no-rescore")
    assert status == 0


def words(source, texts):
    """A rescorer that has the name of one of the model's own features."""
    return [0] * len(texts)


def not_a_number(source, texts):
    return [math.nan] * len(texts)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        pytest.param({"rescorers": ["large"]}, "not known", id="unknown name"),
        pytest.param({"rescorers": "mbr"}, "takes a list", id="not a list"),
        pytest.param({"rescorers": ["mbr", "mbr"]}, "repeat a name", id="repeated"),
        pytest.param({"rescorers": ["mbr"], "rescore_text": TEXT}, "No rescorer reads", id="unused text"),
        pytest.param({"rescore_text": [""]}, "no text", id="empty text"),
        pytest.param({"rescorers": [words]}, "another name", id="name of a feature"),
        pytest.param({"rescorers": [not_a_number]}, "one finite number", id="gives NaN"),
    ],
)
def test_bad_chains_are_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        random_model(1, **options).translate("a b")
