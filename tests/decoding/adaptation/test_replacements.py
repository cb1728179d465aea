"""Putting a corrected term in place of the model's own."""

from made_up import learnt_pair, overlay_of, translation

from giati.decoding.adaptation.corrected_terms import Replacement
from giati.decoding.adaptation.replacements import replace_terms

CORRECTED = learnt_pair("la maleta", "the valise", "0-0 1-1", corrected={"maleta": "suitcase"})
AS_BEFORE = learnt_pair("una maleta", "a suitcase", "0-0 1-1")
FILLER = learnt_pair("otro", "other", "0-0")
VALISE = Replacement(("suitcase",), ("valise",))


def test_a_sure_correction_gives_a_replacement():
    assert overlay_of(CORRECTED).replacement_for("maleta") == VALISE
    assert overlay_of(CORRECTED).replacement_for("la") is None


def test_an_unsure_correction_gives_none():
    assert overlay_of(CORRECTED._replace(corrected=[0.0, 0.5])).replacement_for("maleta") is None


def test_the_old_term_in_a_later_pair_undoes_it():
    assert overlay_of(CORRECTED, AS_BEFORE).replacement_for("maleta") is None


def test_it_lasts_only_if_it_is_the_word_s_usual_translation():
    later = [FILLER] * 50
    assert overlay_of(CORRECTED, *later).replacement_for("maleta") == VALISE
    assert overlay_of(AS_BEFORE, CORRECTED, *later).replacement_for("maleta") is None


def test_the_new_term_takes_the_old_one_s_place_in_its_phrase():
    replaced = replace_terms(translation("la maleta verde", "la > the", "maleta verde > green suitcase"), {1: VALISE})
    assert replaced.words == ["the", "green", "valise"]
    assert list(map(str, replaced.steps()[1].derivations)) == ["learnt from a pair that was added"]


def test_the_old_term_is_left_where_it_translates_a_distant_word():
    hypothesis = translation("maleta a b c valija", "maleta > bag", "a b c > x", "valija > suitcase")
    assert replace_terms(hypothesis, {0: VALISE}).words == ["bag", "x", "suitcase"]


def test_a_glossary_s_term_beside_the_corrected_word_is_spared():
    hypothesis = translation("maleta y valija", "maleta > bag", "y > and", "valija > suitcase")
    assert replace_terms(hypothesis, {0: VALISE}, spared={2}).words == ["bag", "and", "suitcase"]
