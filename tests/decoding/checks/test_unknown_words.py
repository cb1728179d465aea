"""The check of runs of unknown words, and the reports of guessed and copied ones."""

import pytest
from made_up import faults_of, learnt_pair, overlay_of, translation

from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.source import SourceSentence
from giati.decoding.checks.unknown_words import check_unknown_runs, is_all_unknown, report_unknown_words

KNOWLEDGE = Knowledge(frozenset({"open", "now"}))
UNKNOWN = ("Xq", "Zj")


def runs(*phrases, **asked):
    return faults_of(check_unknown_runs, KNOWLEDGE, "open Xq Zj", *phrases, unknown=UNKNOWN, **asked)


def reports(source, target, knowledge=KNOWLEDGE, **asked):
    hypothesis = translation(source, f"{source} > {target}")
    faults = report_unknown_words(SourceSentence(source.split(), **asked), hypothesis, knowledge)
    return [fault.message for fault in faults]


def test_a_run_may_move_as_one():
    assert runs("Xq > Xq", "Zj > Zj", "open > öffnen") == []


@pytest.mark.parametrize(
    "phrases",
    [
        pytest.param(["open > öffne", "Zj > Zj", "Xq > Xq"], id="swapped"),
        pytest.param(["Xq > Xq", "open > öffne", "Zj > Zj"], id="torn apart"),
    ],
)
def test_a_run_that_is_not_as_typed_is_a_fault(phrases):
    assert runs(*phrases) == [("MOVED_UNKNOWN_WORDS", "Xq Zj")]


def test_a_sentence_of_only_unknown_words_is_recognised():
    copied = translation("Xq Zj", "Xq > Xq", "Zj > Zj", unknown=UNKNOWN)
    assert is_all_unknown(SourceSentence(["Xq", "Zj"]), copied, KNOWLEDGE)
    assert not is_all_unknown(SourceSentence(["Xq", "Zj"]), copied, Knowledge(frozenset(UNKNOWN)))


def test_copied_words_are_reported_unless_they_look_like_names():
    assert reports("Frob Oslo quux quux", "Frob Oslo quux quux") == ["not known, and so copied: 'Frob', 'quux'"]


def test_a_guess_is_reported():
    guessing = Knowledge(KNOWLEDGE.vocabulary, makes_guesses=True)
    assert reports("opens", "öffnet", guessing) == ["the word 'opens' is not known, so its translation is a guess"]


def test_a_learnt_word_is_known():
    learnt = Knowledge(KNOWLEDGE.vocabulary, overlay=overlay_of(learnt_pair("quux", "quux", "0-0")))
    assert reports("open quux", "quux öffnen", learnt) == []


def test_nothing_is_reported_of_words_that_the_user_had_dropped():
    assert reports("open quux", "öffnen", unknown_mode="drop") == []


def test_a_word_that_a_learnt_pair_left_without_a_link_is_still_unknown():
    learnt = Knowledge(KNOWLEDGE.vocabulary, overlay=overlay_of(learnt_pair("open quux", "öffnen", "0-0")))
    assert reports("open quux", "quux öffnen", learnt) == ["not known, and so copied: 'quux'"]
