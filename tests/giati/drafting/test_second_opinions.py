"""What another translator's answers do to the drafts of `giati fill`."""

import json
import re

import pytest

import giati
from giati.drafting.consensus import Voice, expected_chrfs, weighted_texts
from giati.drafting.engines import Engine
from giati.drafting.masking import MaskedSource
from giati.drafting.opinions import EngineConsultant
from giati.drafting.project_words import ComparedAnswer, find_project_words
from giati.drafting.training import DrafterFactory
from giati.layout.messages import Kind, Message, Piece

VERBS = {"Open": "öffnen", "Close": "schließen", "Delete": "löschen", "Save": "speichern", "Print": "drucken"}
VERBS |= {"Share": "teilen", "Rename": "umbenennen"}
NOUNS = {"note": "Notiz", "folder": "Ordner", "recipe": "Rezept", "photo": "Foto", "list": "Liste", "map": "Karte"}
PAIRS = [(f"{verb} {noun}", f"{NOUNS[noun]} {VERBS[verb]}") for verb in VERBS for noun in NOUNS]
PAIRS += [(f"{verb} your {noun}", f"Deine {NOUNS[noun]} {VERBS[verb]}") for verb in VERBS for noun in ("note", "list")]
PAIRS.remove(("Save photo", "Foto speichern"))
# The engine knows more words than the project. It has another for "folder", and another form of address.
ENGINE_WORDS = VERBS | NOUNS | {"Mirror": "spiegeln", "gyroscope": "Kreisel", "folder": "Mappe", "your": "Ihre"}
SOURCES = ["Save photo", "Mirror photo", "Mirror folder", "Mirror gyroscope", "Mirror your list", "Print your map"]
FACTORY = DrafterFactory("de", {}, None, threads=1)


def german(lines, source_lang, target_lang):
    """Translate word by word, with the first word last."""
    for line in lines:
        first, *rest = (ENGINE_WORDS.get(word, word) for word in line.split())
        yield " ".join([*rest, first])


def message_of(text, **options):
    return Message([Piece(Kind.TEXT, text, text)], **options)


@pytest.fixture(scope="module")
def alone():
    return FACTORY.make(PAIRS, [], {}, SOURCES, copies_helper_words=False)


def consult(drafter, *functions, pairs=PAIRS, sources=SOURCES):
    consultant = EngineConsultant("en", "de", drafter.model, drafter.trial_chrf, pairs)
    opinions = consultant.consult(list(map(Engine, functions)), sources, FACTORY.train_quickly)
    return drafter._replace(second_opinions=opinions)


@pytest.fixture(scope="module")
def seconded(alone):
    return consult(alone, german)


def draft(drafter, source):
    return drafter.run([source])[0][0]


def test_the_text_nearest_to_all_voices_wins():
    voices = [Voice(["red car", "blue bus"], [0.0, -0.1], 0.5), Voice(["blue buses"], [0.0], 0.5)]
    assert expected_chrfs(["red car", "blue bus"], weighted_texts(voices)).argmax() == 1


def test_a_more_confident_voice_weighs_more():
    (_, doubtful), (_, confident) = weighted_texts([Voice(["a"], [0.0], 0.3), Voice(["b"], [0.0], 0.8)])
    assert confident > 10 * doubtful


def test_an_engine_supplies_an_unknown_word(seconded):
    assert draft(seconded, "Mirror photo").text == "Foto spiegeln"


def test_the_words_that_the_project_avoids_are_found(seconded):
    assert seconded.second_opinions.opinions[0].avoided_words == {"mappe", "ihre"}


def test_the_projects_term_is_put_into_the_answer(seconded):
    assert draft(seconded, "Mirror folder").text == "Ordner spiegeln"


def test_the_projects_form_of_address_is_put_into_the_answer(seconded):
    assert draft(seconded, "Mirror your list").text == "Deine Liste spiegeln"


def test_a_form_of_an_avoided_word_is_avoided_too():
    compared = [ComparedAnswer(f"your {noun}", f"Ihre {noun}", f"deine {noun}") for noun in ("note", "list")]
    words = find_project_words(compared, [string.translation for string in compared], ["mit Ihrer Notiz"])
    assert words.avoided == {"ihre", "ihrer"}


def test_a_glossary_holds_against_an_engine(seconded):
    with_glossary = seconded._replace(options={"glossary": {"photo": "Lichtbild"}})
    assert "Lichtbild" in draft(with_glossary, "Mirror photo").text


def test_a_word_that_only_the_engine_knows_is_no_doubt_among_known_ones(seconded):
    assert not draft(seconded, "Mirror your list")._unknown_words


def test_an_engine_alone_makes_no_draft_sure(seconded):
    translation = draft(seconded, "Mirror gyroscope")
    assert translation.text == "Kreisel spiegeln"
    assert [word.text for word in translation._unknown_words] == ["Mirror", "gyroscope"]
    assert not seconded.is_sure(message_of("Mirror gyroscope"), translation, is_shown=True)


def test_agreement_raises_sureness(alone, seconded):
    assert draft(seconded, "Save photo").agreement == pytest.approx(1)
    shifts = [shift / 10 for shift in range(40)]
    sure_with, sure_without = (
        sum(
            alone.assessor._replace(shift=shift).is_sure("Save photo", "Foto speichern", None, agreement, is_shown=True)
            for shift in shifts
        )
        for agreement in (1.0, None)
    )
    assert sure_with > sure_without


@pytest.mark.parametrize("function", [str, str.upper, lambda line: "abrir la carpeta", lambda line: ""])
def test_a_copy_or_another_language_is_left_out(alone, function):
    opinions = consult(alone, lambda lines, *_: map(function, lines)).second_opinions
    assert not opinions.opinions
    assert "too far from the reviewed strings" in opinions.failures[0]


def test_without_reviewed_strings_an_engine_is_measured_against_the_drafts(alone):
    assert consult(alone, german, pairs=[], sources=["Save photo", "Print note map"]).second_opinions.opinions


@pytest.mark.parametrize(
    ("source", "question", "answer", "expected"),
    [
        ("Save %(name)s", "Save X1", "X1 speichern", "%(name)s speichern"),
        ("Save %s as %d", "Save X1 as X2", "Als X2 nun X1 speichern", None),
        ("Save X1 as {name}", "Save X1 as XX1", "X1 als XX1 speichern", "X1 als {name} speichern"),
        ("Open <b>the note</b> now", "Open X1 the note X2 now", "Nun X1 die Notiz X2 auf", "Nun <b>die Notiz</b> auf"),
        ("Open <b>the note</b> now", "Open X1 the note X2 now", "Nun X2 die Notiz X1 auf", None),
        ("Open <b>the note</b> now", "Open X1 the note X2 now", "Nun X1 X2 die Notiz auf", None),
        ("Save {} as {}", "Save X1 as X2", "Als X2 nun X1 speichern", None),
        ("Save {name}", "Save X1", "Speichern", None),
        ("Save {name}", "Save X1", "X1 X1 speichern", None),
        ("Save 3 notes", "Save 3 notes", "4 Notizen speichern", None),
        ("Save note", "Save note", "%s speichern", None),
        ("Save note", "Save note", "<script>speichern", None),
        ("Save note", "Save note", "Notiz\0 speichern", None),
        ("Save note", "Save note", "Notiz speichern.", "Notiz speichern"),
    ],
)
def test_an_answer_is_unmasked_and_checked(alone, source, question, answer, expected):
    masked = MaskedSource(source, alone.model._translator)
    assert [sentence.question for sentence in masked.sentences] == [question]
    assert masked.finished([answer]) == expected


def test_an_answer_is_spelt_for_its_file_and_must_suit_it(alone):
    message = message_of("Save note", escape=re.escape, accepts=lambda text: "!" not in text)
    masked = MaskedSource(message, alone.model._translator)
    assert masked.finished(["Notiz speichern"]) == r"Notiz\ speichern"
    assert masked.finished(["Notiz! speichern"]) is None


def test_fill_names_the_engine_that_failed_and_uses_the_other(tmp_path, caplog):
    english = {source: source for source in [*dict(PAIRS), "Mirror photo"]}
    (tmp_path / "en.json").write_text(json.dumps(english), "utf-8")
    (tmp_path / "de.json").write_text(json.dumps(dict(PAIRS)), "utf-8")
    report = giati.fill(tmp_path, engine=["./no-such-program", german], min_confidence=0, threads=1)
    assert json.loads((tmp_path / "de.json").read_text("utf-8"))["Mirror photo"] == "Foto spiegeln"
    assert list(report.languages["de"].engines) == ["german"]
    assert "'./no-such-program' could not be started" in str(report)
    assert "'./no-such-program' could not be started" in caplog.text
