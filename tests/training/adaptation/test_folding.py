"""Adding pairs to a model that kept its counts, and folding them in."""

import subprocess
import sys

import pytest

import giati
from giati.system.locks import exclusive
from giati.training import pipeline
from giati.training.adaptation import folding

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
    assert updated.info()["corpus"]["pairs"] == 401  # The two for the first source are far from the model's own.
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


TERM = ("El camarero compró una maleta blanca.", "The waiter bought a white valise.")


def with_word(sample, word):
    return [pair for pair in sample["test"] + sample["dev"] if f" {word} " in pair[0].replace(".", " .")]


def texts(model, pairs):
    return [found.text for found in model.translate_all(source for source, _ in pairs)]


@pytest.fixture(scope="module")
def kept(sample):
    return giati.train(sample["train"][:1500], recipe="phrase", keep_counts=True, threads=1)


def test_an_update_estimates_nothing_until_the_overlay_is_full(kept, sample, monkeypatch):
    built = []
    monkeypatch.setattr(folding, "build", lambda *given: built.append(1) or pipeline.build(*given))
    few = kept.update(sample["train"][1500:1600])
    assert (built, few.info()["overlay_pairs"]) == ([], 100)
    many = few.update(sample["train"][1600:3100])
    assert built == [1]
    assert many.info()["overlay_pairs"] == 99  # The 1,501st pair filled it.
    assert many.info()["corpus"]["pairs"] == 3100


def test_folding_keeps_the_corrected_term_and_the_remembered_pair(kept, sample, command, tmp_path):
    kept.update([TERM]).save(path := tmp_path / "m")
    assert command("update", path, "--fold")[0] == 0
    folded, pairs = giati.load(path), with_word(sample, "maleta")
    assert (folded.info()["overlay_pairs"], folded.translate(TERM[0]).text) == (0, TERM[1])
    assert all("valise" in text for text in texts(folded, pairs))


def test_exports_hold_the_added_pairs_or_say_that_they_do_not(kept, phrase_model, tmp_path, caplog):
    kept.update([TERM]).export("openfst", tmp_path)
    assert "valise" in (tmp_path / "target.syms").read_text("utf-8")
    phrase_model.update([TERM]).export("openfst", tmp_path)
    assert "leaves out the 1 pair that `giati update` added" in caplog.text
    with pytest.raises(giati.InputError, match="--keep-counts"):
        phrase_model.update([TERM], fold=True)
