"""A translation says what its source says, or reports that it may not."""

import itertools
import re
from pathlib import Path

import pytest

import giati

CASES = Path(__file__).parents[2] / "cases" / "text"
VERBS = {"edit": "ändern", "move": "schieben", "copy": "kopieren", "lock": "sperren", "read": "lesen", "open": "öffnen"}
NOUNS = {"page": "Seite", "file": "Datei", "user": "Nutzer", "image": "Bild", "group": "Gruppe", "task": "Aufgabe"}


def pairs():
    """The negation stands far from the word that causes it."""
    for (verb, ours), (noun, theirs) in itertools.product(VERBS.items(), NOUNS.items()):
        yield f"we cannot {verb} {noun}", f"wir können {theirs} nicht {ours}"
        yield f"we can {verb} {noun}", f"wir können {theirs} {ours}"
        yield f"{verb} {noun}", f"{theirs} {ours}"
    yield "no page types", "keine Seitentypen"


@pytest.fixture(scope="module")
def model():
    return giati.train(pairs(), tune=False, threads=1)


@pytest.mark.parametrize("more", ["", " this page" * 6])
def test_seven_pairs_show_that_a_negation_must_not_go(more):
    model, source = (giati.train(giati.read_corpus(bitext=CASES / "negation.tsv"), threads=1), f"You cannot edit{more}")
    terse = model.with_weights({"words": -2})
    assert "nicht" not in terse.translate(source, protect=False).text
    best, *others = terse.nbest(source, 5)
    assert "nicht" in best.text and "'cannot' has no translation" in best.unmet[0]
    assert all(re.search("nicht|kein", one.text) or "'cannot' has no translation" in one.unmet[-1] for one in others)
    assert "nicht" in model.translate("You cannot edit this document.").text
    assert "nicht" not in model.translate("Edit this document.").text


def test_a_word_that_always_has_a_cause_is_not_invented(sample):
    model, source = giati.train(sample["train"], tune=False, threads=1), "¿Dónde usó el niño nuestra silla nueva?"
    assert "buy" in model.translate(source, protect=False).text
    found = model.translate(source)
    assert "buy" not in found.text and "nothing in the source accounts for the word 'buy'" in found.unmet[0]


def test_a_sound_translation_has_nothing_to_report(model):
    found = model.translate("we cannot open task", recall=False)
    assert (found.text, found.unmet) == ("wir können Aufgabe nicht öffnen", ())


def test_a_plain_transducer_keeps_its_best_path_and_says_what_it_lacks(sample):
    plain, source = (
        giati.train(sample["train"], recipe="word", threads=1),
        "Ayer el cocinero encontró una botella azul.",
    )
    found = plain.translate(source)
    assert "yesterday" not in found.text.lower() and "the word 'ayer' has no translation" in found.unmet


@pytest.mark.parametrize("term, wanted", [("Seite", "keine Seitentypen"), ("Blatt", "Blatt")])
@pytest.mark.parametrize("recall", [True, False])
def test_a_term_that_is_there_in_a_compound_stays(model, term, wanted, recall):
    found = model.nbest("no page types", 3, glossary={"page": term}, recall=recall)
    assert wanted in found[0].text and all(term in one.text for one in found)


@pytest.mark.parametrize("term, wanted", [("suitcase", "suitcases"), ("suit", "suit"), ("case", "case")])
def test_an_inflected_term_stays_but_another_word_does_not(term, wanted):
    model = giati.train([("maletas", "suitcases"), ("dos", "two")], threads=1)
    assert model.translate("dos maletas", glossary={"maletas": term}).text == f"two {wanted}"


def test_an_affix_is_stripped_only_if_it_keeps_translations():
    stems = ["".join(letters) for letters in itertools.product(["bal", "kem", "tor", "sid"], ["ano", "iru", "epa"])]
    words = {stem: stem.upper()[::-1].lower() + "x" for stem in stems}
    corpus = [
        *words.items(),
        *((f"ge{s}", words[s]) for s in stems[1:]),
        *((f"in{s}", f"un{words[s]}") for s in stems[1:]),
    ]
    model = giati.train(corpus, tokenize="none", tune=False, threads=1).with_weights(
        {"transliterated": -100, "stem": 5}
    )
    kept, changed = (model.translate(prefix + stems[0]) for prefix in ("ge", "in"))
    assert kept.text == words[stems[0]] and f"'ge{stems[0]}' is not known" in kept.unmet[0]
    assert changed.text != kept.text
