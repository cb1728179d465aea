"""The check of content words that nothing in the source explains."""

from made_up import faults_of, learnt_pair, overlay_of

from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.unexplained_words import check_unexplained_words, without_unexplained

ORIGINS = {"Notiz": [frozenset({"note"})], "Notizliste": [frozenset({"note"}), frozenset({"list"})]}


def check(source, *phrases, learnt=(), **asked):
    knowledge = Knowledge(origins=ORIGINS, overlay=overlay_of(*learnt))
    return faults_of(check_unexplained_words, knowledge, source, *phrases, **asked)


def test_a_word_that_was_dragged_along_blames_its_phrase():
    assert check("delete photo", "photo > Foto", "delete > Notiz löschen") == [("UNEXPLAINED_WORD", "delete")]


def test_any_form_of_an_origin_anywhere_in_the_source_will_do():
    assert check("delete Notes", "Notes >", "delete > Notiz löschen") == []


def test_each_part_of_a_compound_needs_an_origin():
    assert check("list", "list > Notizliste") == [("UNEXPLAINED_WORD", "list")]
    assert check("note list", "note list > Notizliste") == []


def test_a_forced_word_keeps_only_what_it_accounts_for():
    origins = ORIGINS | {"Notiz-Liste": ORIGINS["Notizliste"], "Liste": [frozenset({"list"})]}
    knowledge = Knowledge(frozenset({"list"}), origins=origins)
    assert without_unexplained("list", ["die", "Notiz-Liste", "Notiz"], knowledge) == ["die", "Liste"]


def test_a_copy_explains_itself():
    assert check("notiz", "notiz > Notiz") == []


def test_what_the_user_gave_is_not_judged():
    assert check("memo", "memo > Notiz", given={0}) == []


def test_a_person_can_teach_a_new_origin():
    assert check("memo", "memo > Notiz", learnt=[learnt_pair("memo", "Notiz", "0-0", model_wrote="Memo")]) == []
