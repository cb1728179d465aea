"""Which learnt phrases are offered to the search, and with what bonus."""

import pytest
from made_up import learnt_pair, overlay_of

from giati.decoding.adaptation.parameters import BONUS, EVIDENCE, OVERLAY

RED_CAR = learnt_pair("red car", "rotes Auto", "0-0 1-1")
FILLER = learnt_pair("other", "anders", "0-0")


def offers(sentence, *pairs):
    """Return the bonus of each offer, by its source and target text."""
    words = sentence.split()
    found = overlay_of(*pairs).offers(words)
    return {(" ".join(words[start:end]), " ".join(phrase.target)): phrase.bonus for start, end, phrase in found}


def test_every_phrase_of_a_pair_is_offered():
    assert set(offers("red car", RED_CAR)) == {("red", "rotes"), ("car", "Auto"), ("red car", "rotes Auto")}


def test_the_bonus_of_a_word_that_was_just_learnt():
    wanted = BONUS.base + BONUS.token + BONUS.share / 1.5 + BONUS.recency
    assert offers("car", RED_CAR) == {("car", "Auto"): pytest.approx(wanted)}


def test_what_the_model_wrote_by_itself_is_not_offered():
    pair = learnt_pair("red car", "rotes Auto", "0-0 1-1", model_wrote="rotes Fahrzeug")
    assert ("red", "rotes") not in offers("red car", pair)


def test_the_bonus_fades_with_age():
    assert offers("car", RED_CAR, *[FILLER] * 20)["car", "Auto"] < offers("car", RED_CAR)["car", "Auto"] - 1


def test_a_sentence_unlike_the_learnt_ones_gets_less():
    assert offers("my red car", RED_CAR)["red car", "rotes Auto"] < offers("red car", RED_CAR)["red car", "rotes Auto"]
    assert offers("where did you park the car", RED_CAR) == {}


def test_a_new_word_is_offered_in_any_sentence():
    pair = learnt_pair("red car", "rotes Auto", "0-0 1-1", corrected={"car": None})
    assert offers("where did you park the car", pair)["car", "Auto"] > 1


def test_a_corrected_term_is_offered_as_the_old_one_that_it_will_replace():
    pair = learnt_pair("red car", "rotes Auto", "0-0 1-1", corrected={"car": "Wagen"})
    assert offers("car", pair) == {("car", "Wagen"): OVERLAY.replaced_term_bonus}
    assert ("red car", "rotes Wagen") in offers("red car", pair)


def test_a_phrase_is_offered_once_more_pairs_agree_than_the_corpus_has_votes():
    pair = RED_CAR._replace(phrase_votes=[1.5, 0.5], term_votes=[0, 0])
    assert set(offers("red car", pair)) == {("car", "Auto"), ("red car", "rotes Auto")}
    assert ("red", "rotes") in offers("red car", pair, pair)


def test_enough_pairs_outvote_any_corpus():
    pair = RED_CAR._replace(phrase_votes=[90, 90], term_votes=[90, 90])
    assert offers("car", *[pair] * EVIDENCE.most_votes) == {}
    assert ("car", "Auto") in offers("car", *[pair] * (EVIDENCE.most_votes + 1))


def test_a_new_first_word_follows_the_case_of_its_source():
    pair = learnt_pair("Trolley", "Chariot", "0-0", corrected={"Trolley": None}, first_may_be_lower=True)
    assert list(offers("trolley", pair)) == [("trolley", "chariot")]
    assert list(offers("Trolley", pair)) == [("Trolley", "Chariot")]
