"""Adding pairs to a trained model, and pruning one."""

import subprocess
import sys

import numpy as np
import pytest

import giati
from giati.streams import get_streams
from giati.system.locks import exclusive

CORRECTION = ("El camarero compró un paraguas verde.", "A green brolly is what the waiter bought.")


@pytest.mark.parametrize("recipe", ["word", "phrase", "full"])
def test_a_corrected_sentence_is_translated_as_corrected(sample, recipe, tmp_path):
    text = [target for _, target in sample["dev"]]
    model = giati.train(sample["train"][:400], recipe=recipe, keep_counts=True, lm_text=text)
    source, wrong = sample["train"][0]
    model.update([CORRECTION, (source, "Not this.")]).update([(source, "Quite otherwise.")]).save(tmp_path / "m")
    updated = giati.load(tmp_path / "m")
    assert model.translate(source).text == wrong
    assert [updated.translate(s).text for s in (source, CORRECTION[0])] == ["Quite otherwise.", CORRECTION[1]]
    assert updated.info()["corpus"]["pairs"] == 403
    assert updated.weights == model.weights


def test_new_words_are_used_in_other_sentences(sample):
    model = giati.train(sample["train"][:1000], recipe="phrase", keep_counts=True)
    pairs = [
        (s.replace("maleta", "zanahoria"), t.replace("suitcase", "carrot")) for s, t in sample["train"] if "maleta" in s
    ]
    assert "carrot" not in model.translate(pairs[-1][0]).text
    assert "carrot" in model.update(pairs[:8]).translate(pairs[-1][0]).text


def test_a_model_from_given_links_takes_pairs_without_them():
    model = giati.train([("a b", "x y", [(0, 0), (1, 1)])], recipe="phrase", keep_counts=True)
    assert model.update([("a c", "x z")]).translate("c b").text == "z y"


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
    assert model.prune(model.info()["bytes"]["total"]) and "drops its counts" not in caplog.text
    assert "kept" not in model.prune(model.info()["bytes"]["total"] - 1).info()["bytes"]
    assert "drops its counts" in caplog.text


def test_a_size_below_the_least_is_refused(phrase_model):
    with pytest.raises(giati.InputError, match="cannot be smaller"):
        phrase_model.prune("1K")


@pytest.mark.parametrize("tokenize", ["default", "none"])
def test_the_latest_pair_of_one_call_wins_and_a_repeat_changes_nothing(sample, tmp_path, tokenize):
    model = giati.train(sample["train"][:200], recipe="phrase", tokenize=tokenize, keep_counts=True)
    pairs = [("Hola, amigo.", "Hello, friend.")] * 2 + [CORRECTION, ("Hola, amigo.", "Hi, mate."), sample["train"][0]]
    (once := model.update(pairs)).save(tmp_path / "once")
    once.update(pairs).save(tmp_path / "twice")
    assert once.translate("Hola, amigo.").text == "Hi, mate."
    assert (tmp_path / "once").read_bytes() == (tmp_path / "twice").read_bytes()
    again = once.update(pairs[:1])
    assert (again.translate("Hola, amigo.").text, again.info()["corpus"]) == ("Hello, friend.", once.info()["corpus"])


def test_updates_of_one_file_take_turns(sample, tmp_path):
    giati.train(sample["train"][:200], recipe="phrase", keep_counts=True).save(path := tmp_path / "model")
    pairs, started = {"Buenos días.": "Morning, all.", "Hasta luego.": "So long."}, []
    with exclusive(path):
        for number, pair in enumerate(pairs.items()):
            (tmp_path / f"{number}.tsv").write_text("\t".join(pair), "utf-8")
            command = [sys.executable, "-m", "giati", "update", path, "--bitext", tmp_path / f"{number}.tsv"]
            started.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        assert all("waiting for another command" in process.stderr.readline() for process in started)
    assert [(process.communicate(), process.returncode)[1] for process in started] == [0, 0]
    assert {source: giati.load(path).translate(source).text for source in pairs} == pairs
    assert not list(tmp_path.glob(".*"))
