"""A small main corpus beside a large background that has other terms and another form of address."""

import itertools

import pytest

import giati

VERBS = {"Open": "öffnen", "Delete": "löschen", "Save": "speichern", "Print": "drucken", "Share": "teilen"}
MAIN_NOUNS = {"folder": "Ordner", "note": "Notiz", "photo": "Foto", "list": "Liste"}
OTHER_NOUNS = MAIN_NOUNS | {"folder": "Verzeichnis", "map": "Karte", "recipe": "Rezept", "report": "Bericht"}
OTHER_VERBS = VERBS | {"Crop": "zuschneiden", "Rename": "umbenennen", "Archive": "archivieren"}


def pairs_of(verbs, nouns, may):
    for (verb, german_verb), (noun, german_noun) in itertools.product(verbs.items(), nouns.items()):
        yield f"{verb} {noun}", f"{german_noun} {german_verb}"
        yield f"Now you can {verb.lower()} {noun}", f"Jetzt {may} {german_noun} {german_verb}"


MAIN = list(pairs_of(VERBS, MAIN_NOUNS, "kannst du"))
BACKGROUND = list(pairs_of(OTHER_VERBS, OTHER_NOUNS, "können Sie")) * 30


@pytest.fixture(scope="module")
def model():
    return giati.train(MAIN, background=BACKGROUND, keep_counts=True, threads=1)


def test_the_background_teaches_the_words_that_the_main_corpus_lacks(model):
    assert model.translate("Crop map").text == "Karte zuschneiden"


def test_the_main_corpus_keeps_its_terms_even_where_the_background_has_the_whole_source(model):
    assert model.translate("Rename folder").text == "Ordner umbenennen"


def test_the_main_corpus_keeps_its_form_of_address(model):
    assert model.translate("Now you can crop recipe").text == "Jetzt kannst du Rezept zuschneiden"


def test_the_two_corpora_as_one_lose_both():
    pooled = giati.train(MAIN + BACKGROUND, tune=False, threads=1)
    assert pooled.translate("Now you can rename folder").text == "Jetzt können Sie Verzeichnis umbenennen"


def test_a_fold_keeps_the_background(model, tmp_path, command):
    model.save(tmp_path / "model.giati")
    (tmp_path / "new.tsv").write_text("Open ticket\tTicket öffnen\n", "utf-8")
    flags = ["--bitext", tmp_path / "new.tsv", "--fold", "--output", tmp_path / "folded.giati"]
    assert command("update", tmp_path / "model.giati", *flags)[0] == 0
    assert giati.load(tmp_path / "folded.giati").translate("Crop folder").text == "Ordner zuschneiden"


def test_the_command_takes_a_background_and_the_model_takes_other_commands(tmp_path, command):
    for name, pairs in (("main.tsv", MAIN), ("other.tsv", BACKGROUND[:112])):
        (tmp_path / name).write_text("".join(f"{source}\t{target}\n" for source, target in pairs), "utf-8")
    path = tmp_path / "model.giati"
    flags = ["--bitext", tmp_path / "main.tsv", "--background", tmp_path / "other.tsv"]
    assert command("train", *flags, "--output", path)[0] == 0
    assert command("tune", path, "--dev-bitext", tmp_path / "main.tsv", "--output", path)[0] == 0
    assert command("inspect", path)[0] == 0
    assert giati.load(path).translate("Archive folder").text == "Ordner archivieren"


def test_a_background_without_a_usable_pair_is_warned_of(caplog):
    model = giati.train(MAIN, background=[("word " * 200, "Wort")], threads=1)
    assert "background corpus has no pair" in caplog.text
    assert model.translate("Open folder").text == "Ordner öffnen"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"background": BACKGROUND[:5], "recipe": "phrase"}, "takes no --background"),
        ({"background": BACKGROUND[:5], "preorder": True}, "does not go with"),
    ],
)
def test_a_background_that_cannot_be_used_is_refused(options, cause):
    with pytest.raises(giati.InputError, match=cause):
        giati.train(MAIN, **options)
