"""Pruning a trained model to a size."""

import re

import numpy as np
import pytest

import giati
from giati.streams import get_streams


@pytest.mark.parametrize("name", ["phrase_model", "full_model"])
def test_a_pruned_model_fits_sums_to_one_and_translates(name, request, sample, tmp_path):
    model = request.getfixturevalue(name)
    size = model.info()["bytes"]["total"] * 2 // 3
    model.prune(size).save(tmp_path / "m")
    assert 0.9 * size < (tmp_path / "m").stat().st_size <= size
    pruned, (sources, references) = giati.load(tmp_path / "m"), zip(*sample["test"], strict=True)
    whole, cut = (
        giati.evaluate(map(str, m.translate_all(sources)), references, metrics=["bleu"])["bleu"]
        for m in (model, pruned)
    )
    assert cut > whole - 5
    for automaton, *_ in get_streams(pruned._contents).values():
        tokens = np.arange(1, len(automaton.root))
        for state in range(0, automaton.state_count, 37):
            assert np.exp(-automaton.steps(np.full(len(tokens), state), tokens)[0]).sum() == pytest.approx(1, abs=1e-4)


def test_a_rounded_model_is_pruned_to_a_third_and_nearly_sums_to_one(sample):
    model = giati.train(sample["train"], tune=False, threads=1)
    pruned, (sources, references) = model.prune(model.info()["bytes"]["total"] // 3), zip(*sample["test"], strict=True)
    assert giati.evaluate(map(str, pruned.translate_all(sources)), references, metrics=["bleu"])["bleu"] > 80
    for automaton, *_ in get_streams(pruned._contents).values():
        tokens = np.arange(1, len(automaton.root))
        states = range(0, automaton.state_count, 11)
        sums = np.array([np.exp(-automaton.steps(np.full(len(tokens), state), tokens)[0]).sum() for state in states])
        assert np.abs(sums - 1).mean() < 0.03 and np.abs(sums - 1).max() < 0.15


def test_pruning_says_that_it_drops_the_counts(sample, caplog):
    model = giati.train(sample["dev"], recipe="phrase", keep_counts=True)
    assert model.prune(model.info()["bytes"]["total"]) and "drops what --keep-counts stored" not in caplog.text
    assert "kept" not in model.prune(model.info()["bytes"]["total"] - 1).info()["bytes"]
    assert "drops what --keep-counts stored" in caplog.text


def test_a_size_below_the_least_is_refused(phrase_model):
    with pytest.raises(giati.InputError, match="cannot be smaller"):
        phrase_model.prune("1K")


def test_pruning_gives_up_the_training_text_last(sample, caplog):
    source = "El camarero compró una maleta"
    pairs = sample["train"][:600]
    model = giati.train(pairs, recipe="phrase", dev=sample["dev"], threads=1)
    with pytest.raises(giati.InputError, match="cannot be smaller") as refused:
        model.prune(1)
    assert "to fit that size" not in caplog.text
    smallest = model.prune(int(re.search(r"[\d,]+", str(refused.value))[0].replace(",", "")))
    assert "no longer recalls" in caplog.text
    assert model.translate(source).confidence is not None and smallest.translate(source).confidence is None
