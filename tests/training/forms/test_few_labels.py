"""A model of a few labels invents no word, and knows the regular inflections and the contractions of its words."""

import itertools

import pytest

import giati

VERBS = {"Open": "öffnen", "Close": "schließen", "Delete": "löschen", "Print": "drucken", "Share": "teilen"}
NOUNS = {"note": "Notiz", "folder": "Ordner", "recipe": "Rezept", "photo": "Foto", "list": "Liste", "card": "Karte"}
PLURALS = {"folders": "Ordner", "recipes": "Rezepte", "lists": "Listen", "cards": "Karten"}
LABELS = {f"{verb} {noun}": f"{NOUNS[noun]} {VERBS[verb]}" for verb, noun in itertools.product(VERBS, NOUNS)}
del LABELS["Delete photo"]
LABELS |= {f"Print {noun}": f"{plural} drucken" for noun, plural in PLURALS.items()}
LABELS |= {f"Do not open {noun}": f"{NOUNS[noun]} nicht öffnen" for noun in ("note", "list", "card")}
LABELS |= {f"{noun} is not shown": f"{NOUNS[noun]} ist nicht sichtbar" for noun in ("note", "photo")}
LABELS |= {
    "This list": "Diese Liste",
    "This card": "Diese Karte",
    "This note": "Diese Notiz",
    "Ana's card": "Anas Karte",
}
LABELS |= {"Location denied": "Standort-Berechtigung wurde abgelehnt"}


@pytest.fixture(scope="module")
def model():
    return giati.train(list(LABELS.items()), tune=False, threads=1)


def test_a_verb_does_not_drag_its_object_along(model):
    assert model.translate("Delete photo").text == "Foto löschen"


def test_a_contraction_is_translated_as_its_words(model):
    translation = model.translate("Don't open photo")
    assert translation.text == "Foto nicht öffnen"
    assert translation.unmet == ()


def test_a_contraction_that_cannot_be_spelt_out_is_reported(model):
    assert model.translate("Won't open photo").unmet


def test_a_clitic_that_follows_other_letters_too_is_no_contraction(model):
    assert not any("no translation" in message for message in model.translate("Ruth's list").unmet)


def test_a_regular_inflection_is_not_reported(model):
    translation = model.translate("Delete photos")
    assert translation.text == "Foto löschen"
    assert translation.unmet == ()
    assert not translation._unknown_words


def test_an_ending_that_the_corpus_does_not_show_is_reported(model):
    assert "the word 'printing' is not known, so its translation is a guess" in model.translate("printing").unmet
