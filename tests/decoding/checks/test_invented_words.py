"""The check of invented words, and that learning cannot switch it off."""

from made_up import faults_of, learnt_pair, overlay_of

from giati.decoding.checks.invented_words import check_invented_words
from giati.decoding.checks.knowledge import Knowledge

VOCABULARY = frozenset("you can cannot lock it absent nichts".split())


def check(source, *phrases, learnt=(), **asked):
    knowledge = Knowledge(VOCABULARY, causes={"nich": frozenset({"cannot"})}, overlay=overlay_of(*learnt))
    return faults_of(check_invented_words, knowledge, source, *phrases, **asked)


def test_a_negation_without_a_cause_blames_the_phrase_that_wrote_it():
    assert check("lock it", "it > es", "lock > nicht sperren") == [("INVENTED_WORD", "lock")]


def test_a_cause_anywhere_in_the_source_will_do():
    assert check("cannot lock", "cannot > kann", "lock > nicht sperren") == []


def test_a_copied_word_is_its_own_cause():
    assert check("nichts", "nichts > nichts") == []


def test_what_an_unknown_word_became_is_not_judged():
    assert check("unlocked", "unlocked > nicht gesperrt") == []


def test_what_the_user_gave_is_not_judged():
    assert check("lock", "lock > nicht sperren", given={0}) == []


def test_a_wrong_link_in_a_correct_pair_makes_no_new_cause():
    pair = learnt_pair("cannot lock", "kann nicht sperren", "0-0 1-1 1-2", model_wrote="kann sperren")
    assert check("lock it", "it > es", "lock > nicht sperren", learnt=[pair]) == [("INVENTED_WORD", "lock")]


def test_a_person_can_teach_a_new_cause():
    pair = learnt_pair("absent", "nicht da", "0-0 0-1", model_wrote="abwesend")
    assert check("absent", "absent > nicht da", learnt=[pair]) == []
    assert check("absent", "absent > nicht da") == [("INVENTED_WORD", "absent")]
