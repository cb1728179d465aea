"""The log of learnt pairs, and the form in which a model's file holds them."""

import json

from made_up import learnt_pair, overlay_of

from giati.decoding.adaptation import overlay
from giati.decoding.adaptation.history import History
from giati.decoding.adaptation.pairs import PairKind
from giati.decoding.adaptation.parameters import OVERLAY
from giati.modelfile import Contents

CAT = learnt_pair("the cat", "die Katze", "0-0 1-1", texts=[("The cat", "Die Katze")])
DOG = learnt_pair("the dog", "der Hund", "0-0 1-1")
FOX = learnt_pair("the fox", "der Fuchs", "0-0 1-1")


def test_an_overlay_does_not_see_what_was_added_after_it():
    earlier = overlay_of(DOG)
    later = earlier.adding([CAT])
    assert "Cat" in later
    assert "cat" not in earlier
    assert earlier.history.translation_of_text("The cat") is None
    assert earlier.history.of_sentence(CAT.source) is None


def test_two_overlays_from_one_stay_apart():
    start = overlay_of(CAT)
    with_dog = start.adding([DOG])
    with_fox = start.adding([FOX])
    assert with_dog.history.pairs == [CAT, DOG]
    assert with_fox.history.pairs == [CAT, FOX]


def test_only_the_latest_occurrences_count():
    history = overlay_of(CAT, *[DOG] * OVERLAY.occurrences).history
    assert [occurrence.age for occurrence in history.of_word("the")] == list(range(OVERLAY.occurrences))


def test_a_removed_pair_leaves_no_trace():
    history = overlay_of(CAT, DOG._replace(taught=("The dog", "Der Hund")), FOX).history.without("The dog")
    assert history.pairs == [CAT, FOX]
    assert not history.has_phrase(("dog",))
    assert history.of_sentence(DOG.source) is None
    assert history.of_word("the") == overlay_of(CAT, FOX).history.of_word("the")


def test_a_pair_is_analysed_once_and_only_when_it_is_read():
    analysed = []
    history = History().adding([CAT, DOG], lambda pair: analysed.append(pair) or pair)
    assert analysed == []
    history.of_word("dog")
    history.of_word("dog")
    assert analysed == [DOG]


def test_a_pair_that_is_probably_a_slip_has_no_phrases():
    slip = DOG._replace(kind=PairKind.ALONE)
    assert "dog" not in overlay_of(slip)
    assert overlay_of(slip).history.of_sentence(DOG.source) == slip


def test_a_term_does_not_wait_for_a_fold():
    assert overlay_of(CAT.term_at(1), DOG).waiting == 1


def test_a_phrase_has_no_translation_if_another_word_is_linked_into_it():
    pair = learnt_pair("cannot lock it", "kann es nicht sperren", "0-0 0-2 1-3 2-1")
    assert pair.target_span(0, 1) is None
    assert pair.target_span(1, 2) == range(3, 4)


def test_a_pair_is_saved_as_a_list_in_the_released_order():
    pair = learnt_pair(
        "a", "x", "0-0", "y", {"a": "y"}, symbols=[7], order=[0], kind=PairKind.LINKED, texts=[["A", "X"]]
    )
    contents = Contents()
    overlay.put_overlay(contents, [pair])
    saved = [["a"], ["x"], [[0]], [1.0], [1.0], [["y"]], " y ", [7], [0], 1, [["A", "X"]], False, [], [], []]
    assert json.loads(contents.arrays["overlay"].tobytes()) == [saved]
    assert overlay.overlay_of(contents).replacement_for("a") == (("y",), ("x",))
