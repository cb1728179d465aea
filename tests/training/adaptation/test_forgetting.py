"""Learnt pairs can be listed, replaced and forgotten, and it does not matter whether they came in a batch."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import giati

MODELS = Path(__file__).parents[2] / "models"
VALISE = ("Ana perdió la maleta.", "Ana lost the valise.")
LATCHKEY = ("Luis vio la llave.", "Luis saw the latchkey.")
PAIRS = [
    VALISE,
    LATCHKEY,
    (VALISE[0], "Marta sold the valise."),
    (VALISE[0], "Ana lost the trunk."),
    ("Elena compró la maleta.", "Elena bought the bag."),
    ("Pedro vio la zanahoria. ¡Hola, %s!", "Pedro saw the carrot. Hi, %s!"),
    ("Pedro vio la zanahoria.", "Pedro saw the parsnip."),
    ("Dr. Ruiz usó la zanahoria verde.", "Dr. Ruiz used the green carrot."),
    ("---", "***"),
]


@pytest.fixture(scope="module")
def kept(sample):
    return giati.train(sample["train"][:100], recipe="phrase", keep_counts=True, threads=1)


def answers(model, sample):
    sources = [source for source, _ in PAIRS + sample["test"][:40]]
    sources += ["Ana perdió la llave.", "la maleta verde", "Luis compró una zanahoria."]
    return [(translation.text, translation.score, translation.unmet) for translation in model.translate_all(sources)]


def saved(model, path):
    model.save(path)
    return path.read_bytes()


def one_by_one(model, pairs):
    for pair in pairs:
        model = model.update([pair])
    return model


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PAIRS), min_size=2, max_size=8), st.data())
def test_forgetting_gives_the_model_that_never_learnt_the_pair(full_model, sample, pairs, data):
    source, _ = data.draw(st.sampled_from(pairs))
    never_learnt = one_by_one(full_model, [pair for pair in pairs if pair[0] != source])
    assert answers(full_model.update(pairs).forget([source]), sample) == answers(never_learnt, sample)


def test_forgetting_all_gives_the_file_that_training_wrote(full_model, tmp_path):
    full_model.update(PAIRS).save(tmp_path / "taught")
    forgotten = giati.load(tmp_path / "taught").forget(source for source, _ in PAIRS)
    assert saved(forgotten, tmp_path / "forgotten") == saved(full_model, tmp_path / "trained")


def test_a_replaced_pair_teaches_nothing(full_model, tmp_path):
    replaced = full_model.update([VALISE, (VALISE[0], "Ana sold the valise."), VALISE])
    assert replaced.translate("Ana perdió la llave.").text == "Ana lost the key."
    assert saved(replaced, tmp_path / "replaced") == saved(full_model.update([VALISE]), tmp_path / "once")


def test_a_batch_gives_the_same_file_as_its_pairs_one_by_one(full_model, tmp_path):
    assert saved(full_model.update(PAIRS), tmp_path / "a") == saved(one_by_one(full_model, PAIRS), tmp_path / "b")


def test_a_batch_over_the_fold_threshold_keeps_its_term_as_one_by_one(kept, sample, tmp_path):
    pairs = [VALISE, *[pair for pair in sample["train"][100:220] if "maleta" not in pair[0]]]
    batch = kept.update(pairs)
    assert batch.learnt()[0].folded
    assert "valise" in batch.translate("Luis compró la maleta.").text
    assert saved(batch, tmp_path / "a") == saved(one_by_one(kept, pairs), tmp_path / "b")


def test_a_folded_pair_is_forgotten_by_folding_again(kept, tmp_path):
    forgotten = kept.update([VALISE], fold=True).update([LATCHKEY], fold=True).forget([VALISE[0]])
    assert saved(forgotten, tmp_path / "a") == saved(kept.update([LATCHKEY], fold=True), tmp_path / "b")


def test_forgetting_a_folded_pair_brings_back_the_term_that_it_overruled_and_leaves_later_pairs_waiting(kept, tmp_path):
    bag = ("Elena compró la maleta.", "Elena bought the trunk.")
    forgotten = kept.update([VALISE, bag], fold=True).update([LATCHKEY]).forget([bag[0]])
    never_learnt = kept.update([VALISE], fold=True).update([LATCHKEY])
    assert saved(forgotten, tmp_path / "a") == saved(never_learnt, tmp_path / "b")


def test_a_folded_pair_holds_against_a_later_one_that_differs_only_in_its_capital(kept):
    updated = kept.update([("La mesa", "The desk")], fold=True).update([("la mesa", "the board")])
    assert updated.translate("La mesa").text == "The desk"


@pytest.mark.parametrize("recipe", ["full", "templates"])
def test_forgetting_every_folded_pair_gives_the_translations_of_training(sample, recipe):
    text = [target for _, target in sample["dev"]]
    options = {"lm_text": text} if recipe == "full" else {}
    model = giati.train(sample["train"][:100], recipe=recipe, keep_counts=True, tune=False, threads=1, **options)
    forgotten = model.update(PAIRS, fold=True).forget(source for source, _ in PAIRS)
    assert answers(forgotten, sample) == answers(model, sample)


def test_a_later_pair_takes_the_terms_of_a_folded_one_away(kept):
    updated = kept.update([VALISE], fold=True).update([(VALISE[0], "Ana lost the suitcase.")])
    assert [(learnt.target, learnt.folded) for learnt in updated.learnt()] == [("Ana lost the suitcase.", False)]
    assert "valise" not in updated.translate("Luis compró la maleta.").text


def test_a_source_that_was_not_learnt_is_refused(phrase_model):
    updated = phrase_model.update([VALISE])
    with pytest.raises(giati.InputError, match="No learnt pair has the source 'Hola.'"):
        updated.forget([VALISE[0], "Hola."])
    assert updated.forget([VALISE[0], "Hola."], missing_ok=True).learnt() == []


def test_the_pair_of_a_released_model_is_listed_and_forgotten():
    model = giati.load(MODELS / "v3" / "overlay.giati")
    (learnt,) = model.learnt()
    assert (learnt.source, learnt.target) == ("Ana perdió la llave.", "Ana lost the latchkey.")
    untaught = giati.load(MODELS / "v3" / "full.giati")
    assert model.forget(learnt.source).translate(learnt.source).text == untaught.translate(learnt.source).text


@pytest.fixture
def taught(phrase_model, tmp_path):
    phrase_model.update([VALISE, ("Hola,\x1b amigo.", "Hi, friend."), LATCHKEY]).save(tmp_path / "model")
    return tmp_path / "model"


def test_the_command_says_what_carries_over(phrase_model, command, tmp_path):
    phrase_model.save(tmp_path / "model")
    (tmp_path / "new.tsv").write_text("\t".join(VALISE), "utf-8")
    _, _, err = command("update", tmp_path / "model", "--bitext", tmp_path / "new.tsv")
    assert "maleta is now valise" in err


def test_the_listed_lines_can_be_given_to_forget(taught, command, tmp_path):
    lines = command("inspect", taught, "--learnt")[1].splitlines()
    assert lines[0] == "Ana perdió la maleta.\tAna lost the valise.\tmaleta is now valise"
    assert "\x1b" not in lines[1]
    (tmp_path / "forget.txt").write_text(f"\ufeff{lines[1]}\r\n\r\n{VALISE[0]} \r\n", "utf-8")
    assert command("update", taught, "--forget", tmp_path / "forget.txt")[0] == 0
    listed = json.loads(command("inspect", taught, "--learnt", "--json")[1])["learnt"]
    assert [pair["source"] for pair in listed] == [LATCHKEY[0]]


def test_a_line_that_names_no_learnt_pair_changes_nothing(taught, command, tmp_path):
    before = taught.read_bytes()
    (tmp_path / "forget.txt").write_text(f"{VALISE[0]}\nAdiós.\n", "utf-8")
    status, _, err = command("update", taught, "--forget", tmp_path / "forget.txt")
    assert status == 2
    assert "forget.txt:2: no learnt pair has the source 'Adiós.'" in err
    assert taught.read_bytes() == before
