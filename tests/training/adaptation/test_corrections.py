"""Telling a corrected term from another form or a free choice, and aligning one pair."""

import numpy as np
import pytest

from giati.training.adaptation.affinities import affinities, likeness
from giati.training.adaptation.corrections import detect_correction
from giati.training.adaptation.pair_alignment import align_pair
from giati.training.adaptation.parameters import ALIGNMENT

MODEL_WROTE = ["die", "Datei", "öffnen"]


def detect(source_word, known, person_wrote, **options):
    return detect_correction(source_word, known, person_wrote.split(), MODEL_WROTE, **options)


def test_another_word_for_a_sure_one_is_a_correction():
    assert detect("file", {"datei": 0.9}, "Akte") == (1, range(1, 2))


def test_it_is_as_sure_as_the_model_was():
    assert detect("file", {"datei": 0.55}, "Akte").sure == pytest.approx(0.5)
    assert detect("file", {"datei": 0.3}, "Akte").sure == 0


def test_an_inflection_is_no_correction():
    assert detect("file", {"datei": 0.9}, "Dateien").sure == 0


def test_a_compound_is_a_correction_unless_it_translates_other_words_too():
    assert detect("file", {"datei": 0.9}, "Zieldatei").sure == 1
    assert detect("file", {"datei": 0.9}, "Zieldatei", is_shared=True).sure == 0


def test_a_rarer_translation_of_a_short_word_is_grammar():
    assert detect("the", {"die": 0.8, "das": 0.1}, "das").sure == 0


@pytest.mark.parametrize(
    "word, wanted",
    [
        pytest.param("datei", 1, id="itself"),
        pytest.param("dateien", ALIGNMENT.other_form, id="another form"),
        pytest.param("zieldatei", ALIGNMENT.in_compound, id="a compound"),
        pytest.param("datum", 0, id="another word"),
    ],
)
def test_likeness(word, wanted):
    assert likeness("datei", word) == wanted


def test_a_number_translates_itself_more_surely_than_a_word():
    assert np.diag(affinities(["42", "oslo"], ["42", "oslo"], [{}, {}])).tolist() == [1, ALIGNMENT.cognate]


def test_a_new_word_is_linked_to_the_word_that_is_left_over():
    grid = affinities(["open", "the", "quux"], ["das", "Ding", "öffnen"], [{"offnen": 0.9}, {"das": 0.8}, {}])
    assert align_pair(grid, monotone=False).links == [[2], [0], [1]]
