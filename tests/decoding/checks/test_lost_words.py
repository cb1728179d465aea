"""The check of lost words, and that learning cannot switch it off."""

import pytest
from made_up import faults_of, learnt_pair, overlay_of, translation

from giati.decoding.adaptation.pairs import PairKind
from giati.decoding.checks.expectations import Expectation, Lexicon
from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.lost_words import check_lost_words
from giati.decoding.checks.source import SourceSentence

FIRM = [
    Expectation("cannot", frozenset({"nich", "kein"}), "nicht"),
    Expectation("cannot", frozenset({"kann", "könn"}), "kann"),
    Expectation("not", frozenset({"nich", "kein"}), "nicht"),
    Expectation("no", frozenset({"nich", "nein"}), "nicht"),
    Expectation("suitcase", frozenset({"koff"}), "Koffer"),
]
LINKED = {"delete": ["löschen"], "photo": ["Foto", "Bild"], "album": ["Album"]}
LEXICON = Lexicon(FIRM, lambda word: LINKED.get(word, []))
LOST_NEGATION = "you cannot edit", "you cannot edit > Sie können ändern"


def check(source, *phrases, learnt=(), **asked):
    knowledge = Knowledge(lexicon=LEXICON, overlay=overlay_of(*learnt))
    return faults_of(check_lost_words, knowledge, source, *phrases, **asked)


@pytest.mark.parametrize(
    "source, target",
    [
        pytest.param("not here", "nicht hier", id="the usual word"),
        pytest.param("not here", "Keine hier", id="an inflected alternative"),
        pytest.param("Not here", "nicht hier", id="a source word with a capital"),
        pytest.param("the suitcase", "der Reisekoffer", id="inside a compound"),
        pytest.param("delete photo", "Urlaubsfotos-Löschen", id="content words inside a compound"),
        pytest.param("delete photo", "Aufnahme entfernen", id="rarer words for content words"),
    ],
)
def test_a_translation_that_has_the_words_passes(source, target):
    assert check(source, f"{source} > {target}") == []


def test_each_expectation_of_a_word_must_be_met():
    assert check(*LOST_NEGATION) == [("LOST_WORD", "cannot")]
    assert check("you cannot edit", "you cannot edit > nicht ändern") == [("LOST_WORD", "cannot")]


def test_a_word_that_misses_two_expectations_is_one_fault():
    assert check("you cannot edit", "you cannot edit > Sie ändern") == [("LOST_WORD", "cannot")]


def test_two_negations_need_two():
    assert check("not a not b", "not a > nicht a", "not b > b") == [("LOST_WORD", "not")]


def test_a_negation_leaves_its_usual_word_to_one_that_has_no_other():
    assert check("no , not here", "no , not here > nein , nicht hier") == []


@pytest.mark.parametrize("target", ["nein , hier", "nicht hier"])
def test_one_word_does_not_serve_two_different_negations(target):
    assert len(check("no , not here", f"no , not here > {target}")) == 1


def test_a_word_whose_translation_the_user_gave_is_not_judged():
    assert check(*LOST_NEGATION, given={1}) == []


def test_a_content_word_is_lost_if_its_phrase_got_shorter():
    assert check("delete photo", "delete photo > löschen") == [("PROBABLY_LOST_WORD", "photo")]


@pytest.mark.parametrize(
    "source, target, is_slight",
    [
        pytest.param("delete photo", "löschen", False, id="a label"),
        pytest.param("delete the photo from an album", "aus Album löschen", True, id="a short sentence"),
        pytest.param("we will delete the photo for you now", "wir löschen es", True, id="a long sentence"),
    ],
)
def test_a_lost_content_word_is_slight_only_where_others_carry_the_meaning(source, target, is_slight):
    hypothesis = translation(source, f"{source} > {target}")
    (fault,) = check_lost_words(SourceSentence(source.split()), hypothesis, Knowledge(lexicon=LEXICON))
    assert fault.is_slight == is_slight


def test_a_long_sentence_of_the_usual_length_is_not_checked_for_content_words():
    source = "we will delete the photo for you now"
    assert check(source, f"{source} > wir werden es jetzt gleich für Sie löschen") == []


def test_an_old_model_faults_only_a_long_word_that_became_nothing():
    old = Knowledge(lexicon=Lexicon())
    assert faults_of(check_lost_words, old, "the photo", "the > das", "photo >") == [("PROBABLY_LOST_WORD", "photo")]
    assert faults_of(check_lost_words, old, "the photo", "the photo > Foto") == []


@pytest.mark.parametrize(
    "target, links",
    [
        pytest.param("Sie können nicht sperren", "0-0 1-1 2-3", id="a correct pair"),
        pytest.param("Sie dürfen nicht sperren", "0-0 1-1 2-3", id="a correct pair with another verb"),
        pytest.param("Sie können sperren", "0-0 1-1 2-2", id="a pair that lost its negation"),
        pytest.param("Sie dürfen sperren", "0-0 1-1 2-2", id="one new word for two that went"),
    ],
)
def test_a_learnt_pair_does_not_excuse_a_lost_negation(target, links):
    pair = learnt_pair("you cannot lock", target, links, model_wrote="Sie können nicht sperren")
    verb = target.split()[1]
    faults = check("you cannot edit", f"you cannot edit > Sie {verb} ändern", learnt=[pair])
    assert faults == [("LOST_WORD", "cannot")]


def test_a_term_that_a_fold_kept_does_not_excuse_a_lost_negation():
    term = learnt_pair("cannot", "darf", "0-0", corrected={"cannot": "kann"}, kind=PairKind.TERM)
    assert check("cannot edit", "cannot edit > darf ändern", learnt=[term]) == [("LOST_WORD", "cannot")]
    assert check("cannot edit", "cannot edit > darf nicht ändern", learnt=[term]) == []


def test_a_person_s_new_term_meets_the_expectation_but_only_whole():
    pair = learnt_pair("the suitcase", "die große Tasche", "0-0 1-1 1-2", model_wrote="der Koffer")
    assert check("a suitcase", "a suitcase > eine große Tasche", learnt=[pair]) == []
    assert check("a suitcase", "a suitcase > eine große", learnt=[pair]) == [("LOST_WORD", "suitcase")]
    assert check("a suitcase", "a suitcase > eine große Tasche") == [("LOST_WORD", "suitcase")]


def test_a_rewording_meets_only_as_many_negations_as_it_is_written():
    pair = learnt_pair("not valid", "ungültig", "0-0 1-0", model_wrote="nicht gültig")
    assert check("not valid", "not valid > ungültig", learnt=[pair]) == []
    faults = check("not valid not open", "not valid > ungültig", "not open > offen", learnt=[pair])
    assert faults == [("LOST_WORD", "not")]
