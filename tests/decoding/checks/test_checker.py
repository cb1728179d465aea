"""Running all the checks: which apply, and what becomes of their faults."""

from made_up import translation

from giati.decoding.checks.checker import Checker
from giati.decoding.checks.expectations import Expectation, Lexicon
from giati.decoding.checks.faults import Code, first_failure
from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.source import SourceSentence

LEXICON = Lexicon([Expectation("not", frozenset({"nich"}), "nicht")], lambda word: ["nicht"] * (word == "not"))
KNOWLEDGE = Knowledge(frozenset({"not", "here", "2"}), lexicon=LEXICON)


def judge(source, *phrases, keeps_best_path=False, unknown=(), **asked):
    hypothesis = translation(source, *phrases, unknown=unknown)
    return Checker(KNOWLEDGE, keeps_best_path).judge(SourceSentence(source.split(), **asked), hypothesis)


def codes(faults):
    return [fault.code for fault in faults]


def test_faults_come_in_the_order_of_their_codes_and_a_word_is_blamed_once():
    faults = judge("not 2 here", "not 2 here > hier %s").faults
    assert codes(faults) == [Code.LOST_NUMBER, Code.INVENTED_MARK, Code.LOST_WORD]
    assert faults[-1].message == "the word 'not' has no translation"


def test_tokenised_text_is_checked_only_for_its_marks():
    assert codes(judge("not 2 here", "not 2 here > hier %s", is_raw=False).faults) == [Code.INVENTED_MARK]


def test_an_empty_translation_is_not_also_faulted_for_each_word():
    assert codes(judge("not here", "not here >").faults) == [Code.EMPTY]


def test_a_plain_transducer_only_reports_a_change_of_meaning():
    verdict = judge("not here", "not > gar", "here > hier", keeps_best_path=True)
    assert verdict.faults == []
    assert codes(verdict.remarks) == [Code.LOST_WORD]


def test_a_word_that_the_user_had_dropped_fails_nothing():
    dropped = judge("quux", "quux >", unknown=["quux"], unknown_mode="drop").faults
    assert codes(dropped) == [Code.EMPTY]
    assert first_failure(dropped) is None


def test_the_quick_look_agrees_with_the_whole_check():
    source = SourceSentence(["not", "here"])
    assert Checker(KNOWLEDGE).surely_fails(source, translation("not here", "not here > hier"))
    assert not Checker(KNOWLEDGE).surely_fails(source, translation("not here", "not here > nicht hier"))
