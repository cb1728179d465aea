"""Decoding with a model of the `neural` recipe."""

import subprocess
import sys

import pytest
from small_models import random_sentences
from tiny_networks import TEXT_PAIRS, score_one_string, tiny_networks, untuned_neural_model

import giati
from giati.decoding.networks.symbol.arcs import mirrored
from giati.decoding.networks.symbol.encoder import load_networks
from giati.vocabulary import RESERVED, Vocabulary

pytest.importorskip("torch")

LONG_LINE = "a b q c " * 90


@pytest.mark.kernels
def test_decoding_scores_the_string_that_training_would_make():
    links = [(0, 0), (1, 3), (2, 2), (3, 1)]
    with tiny_networks(epochs=1):
        model = giati.train([("a b c d", "w z y x", links)] * 3, recipe="neural", tune=False, threads=1)
    translation = model.translate("a b c d")
    assert translation.text == "w z y x"

    target_words = Vocabulary("wxyz")
    arcs = [(place, RESERVED + place - 1) for place in (1, 4, 3, 2)]
    forward, reverse = load_networks(model._contents)
    forward_logs = score_one_string(forward, list("abcd"), target_words, arcs)
    reverse_logs = score_one_string(reverse, list("dcba"), target_words, mirrored(arcs, 4))
    features = translation.features
    assert (features["neural"], features["neural_order"]) == pytest.approx(forward_logs, abs=1e-4)
    assert (features["neural_reverse"], features["neural_reverse_order"]) == pytest.approx(reverse_logs, abs=1e-4)


@pytest.mark.kernels
def test_results_depend_on_neither_the_batch_nor_the_threads():
    model = untuned_neural_model()
    texts = [*map(" ".join, random_sentences(5, 30, 9)), LONG_LINE]
    together = [(translation.text, translation.score) for translation in model.translate_all(texts, threads=2)]
    one_by_one = [(translation.text, translation.score) for translation in map(model.translate, texts)]
    assert together == one_by_one


@pytest.mark.kernels
def test_a_line_longer_than_the_networks_window_is_translated_whole():
    assert untuned_neural_model().translate(LONG_LINE).text.split().count("q") == 90


@pytest.mark.kernels
def test_a_list_is_as_long_as_was_asked_and_sorted():
    nbest = untuned_neural_model().nbest("a b c d a", 12)
    assert len({translation.text for translation in nbest}) == 12
    assert nbest == sorted(nbest, key=lambda translation: -translation.score)


@pytest.mark.kernels
def test_the_networks_can_be_skipped():
    assert "neural" not in untuned_neural_model().translate("a b", rescore=False).features


def test_a_saved_model_decodes_tunes_updates_and_prunes_without_pytorch(tmp_path):
    model = untuned_neural_model()
    model.save(tmp_path / "model")
    script = f"""
import sys
sys.modules["torch"] = None
import giati
model = giati.load(sys.argv[1])
print(model.translate("a b c").score)
size = {model._contents.file_size() - 1}
for changed in (model.tune({TEXT_PAIRS[:5]}), model.update([("e", "v")]), model.prune(size)):
    assert changed.translate("a b c").features["neural"] < 0
"""
    process = subprocess.run([sys.executable, "-c", script, tmp_path / "model"], capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
    assert float(process.stdout) == model.translate("a b c").score


def test_a_changed_weight_moves_that_of_the_first_pass_only_as_far():
    model = untuned_neural_model()
    first_pass_weights = model.info()["weights"]
    bonus = model.weights["words"]
    assert bonus > first_pass_weights["words"]
    assert model.with_weights(model.weights).info()["weights"] == first_pass_weights
    changed = model.with_weights({"words": bonus + 0.25})
    assert changed.weights["words"] == bonus + 0.25
    assert changed.info()["weights"]["words"] == pytest.approx(first_pass_weights["words"] + 0.25)
