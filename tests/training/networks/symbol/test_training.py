"""Training the `neural` and `g2p-neural` recipes: what their networks learn, and how a run ends and resumes."""

import importlib.util
import itertools
import logging

import numpy as np
import pytest
from small_models import random_pairs
from tiny_networks import TEXT_PAIRS, UNTUNED_OPTIONS, tiny_networks, untuned_neural_model

import giati
from giati.decoding.networks.symbol.encoder import load_networks
from giati.decoding.recipes import g2p_neural
from giati.training.runtime.checkpoints import Checkpoints

pytest.importorskip("torch")
from giati.training.networks.symbol import trainer  # noqa: E402


def test_without_pytorch_training_names_the_extra(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(giati.GiatiError, match=r"needs the 'neural' extra"):
        giati.train(TEXT_PAIRS, recipe="g2p-neural")


def test_an_interrupted_run_resumes_to_the_same_bytes_on_any_threads(tmp_path, monkeypatch, caplog):
    real_save = Checkpoints.save
    saves = itertools.count(1)

    def save_until_interrupted(self, name, contents):
        real_save(self, name, contents)
        if name.startswith("network") and next(saves) == 7:
            raise KeyboardInterrupt

    options = UNTUNED_OPTIONS | {"work_dir": tmp_path / "work"}
    with tiny_networks(), caplog.at_level(logging.INFO, "giati"):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(trainer, "_SAVE_SECONDS", 0)  # The state is saved after every step.
            patch.setattr(Checkpoints, "save", save_until_interrupted)
            giati.train(random_pairs(1, 60), threads=1, **options)
        giati.train(random_pairs(1, 60), threads=2, **options).save(tmp_path / "resumed")
    untuned_neural_model().save(tmp_path / "whole")
    assert "resuming network 1 of 2 after step 7" in caplog.text
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()


def test_networks_that_do_not_help_stop_early_and_leave_a_full_model(caplog):
    dev = [(source, "new " * len(source.split())) for source, _ in TEXT_PAIRS[:10]]
    with tiny_networks(epochs=12), caplog.at_level(logging.INFO, "giati"):
        model = giati.train(TEXT_PAIRS, recipe="neural", dev=dev, threads=1)
    assert "the dev loss stopped falling" in caplog.text
    assert "so the model is that of --recipe full" in caplog.text
    assert model.info() == giati.train(TEXT_PAIRS, dev=dev, threads=1).info()


def pairs_with_distant_cue(seed, count):
    """Yield pairs whose first word chooses the translation of the last, too far off for any feature of `full`."""
    random = np.random.default_rng(seed)
    for first in random.choice(list("pq"), count):
        middle = " ".join(random.choice(list("abcdef"), random.integers(6, 9)))
        yield f"{first} {middle} z", f"{first.upper()} {middle.upper()} Z{first}"


def test_tuned_networks_are_kept_and_gain_on_new_text():
    dev = list(pairs_with_distant_cue(2, 300))
    with tiny_networks(epochs=8):
        model = giati.train(
            pairs_with_distant_cue(1, 400), recipe="neural", dev=dev, without=["triggers"], tokenize="none", threads=1
        )

    def count_errors(**options):
        test_pairs = pairs_with_distant_cue(3, 100)
        return sum(model.translate(source, **options).text != target for source, target in test_pairs)

    assert model.info()["recipe"] == "neural"
    assert model.weights["neural"] > 0
    assert count_errors() <= 10
    assert count_errors(rescore=False) >= 30


def test_the_time_budget_ends_the_training_of_both_networks(sample, caplog):
    with caplog.at_level(logging.INFO, "giati"):
        giati.train(sample["dev"], recipe="neural", tune=False, time_budget=0.01, threads=1)
    assert caplog.text.count("--time-budget ran out") == 2


def test_a_recipe_without_symbol_networks_takes_no_time_budget():
    with pytest.raises(giati.InputError, match="takes no --time-budget"):
        giati.train(TEXT_PAIRS, time_budget=1)


def test_every_one_of_four_networks_scores_a_pronunciation(monkeypatch):
    words = map("".join, itertools.permutations("abcd"))
    entries = [(word, " ".join(word.upper())) for word in words]
    with tiny_networks(epochs=1, count=4):
        model = giati.train(entries, recipe="g2p-neural", threads=1)

    def features_by(networks):
        monkeypatch.setattr(g2p_neural, "load_networks", lambda contents: load_networks(contents)[networks])
        reloaded = model.with_weights({})
        return reloaded.translate("abba").features

    by_all = model.translate("abba").features
    by_first_two = features_by(slice(0, 2))
    by_last_two = features_by(slice(2, 4))
    for name in g2p_neural.NEURAL:
        assert by_first_two[name] != by_last_two[name]
        assert by_all[name] == pytest.approx((by_first_two[name] + by_last_two[name]) / 2, abs=1e-4)


def lexicon_with_distant_cue():
    """Return entries in which the sound of `a` is set by a run of letters that ends ten places before it."""
    random = np.random.default_rng(0)

    def noise(length):
        return "".join(random.choice(list("mnl"), length))

    def pronounce(word):
        vowel = "O" if "k" in word else "E"
        phones = word[:3] + "X" * 6 + word[9:].replace("a", vowel)  # Both runs sound the same.
        return " ".join(phones.upper())

    words = sorted({noise(3) + random.choice(["p", "k"]) * 6 + "t" * 9 + "a" + noise(2) for _ in range(170)})
    return [(words[k], pronounce(words[k])) for k in random.permutation(len(words))]


def test_the_networks_learn_what_lies_beyond_the_reach_of_g2p():
    entries = lexicon_with_distant_cue()
    test_entries = entries[:40]
    with tiny_networks(epochs=12):
        plain = giati.train(entries[40:], recipe="g2p", threads=1)
        neural = giati.train(entries[40:], recipe="g2p-neural", threads=1)

    def count_right(model):
        return sum(model.translate(word).text == phones for word, phones in test_entries)

    assert count_right(plain) < 30
    assert count_right(neural) > 37
    word, _ = test_entries[0]
    assert sum(np.exp(translation.score) for translation in neural.nbest(word, 16)) == pytest.approx(1)
