"""Filling one alignment template with words, from a lexicon that is written out here."""

import math

import numpy as np
import pytest

from giati.arrays.hashing import pack
from giati.arrays.ragged import Ragged
from giati.decoding.recipes.template_filling import NULL, ClassLexicon, fill_templates

pytestmark = pytest.mark.kernels
CASA, ROJA = 10, 11
HOUSE, HOME, HUT, RED, THE = 20, 21, 22, 23, 24
NOUN, ADJECTIVE, ARTICLE = 5, 6, 7
UNLINKED_LOGPROB = -3.0
# The source word, the target's class, the target word and its probability, sorted by the first two.
TRANSLATIONS = [
    (NULL, ARTICLE, THE, 0.5),
    (CASA, NOUN, HOUSE, 0.7),
    (CASA, NOUN, HOME, 0.2),
    (CASA, NOUN, HUT, 0.001),
    (ROJA, ADJECTIVE, RED, 0.9),
]


def fill(source, classes, links):
    """Fill a template, and return the features of each translation by its words."""
    words, target_classes, targets, probabilities = map(np.array, zip(*TRANSLATIONS, strict=True))
    lexicon = ClassLexicon(
        classes=np.zeros(ROJA + 1, np.int32),
        keys=pack(words, target_classes),
        words=targets,
        ahead=probabilities,
        back=np.ones(len(targets)),
        unlinked=np.full(ROJA + 1, UNLINKED_LOGPROB),
    )
    cells = [i * len(classes) + j for i, j in links]
    filled = fill_templates(lexicon, Ragged.of([source]), Ragged.of([classes]), Ragged.of([cells]))
    return {
        tuple(target): {name: column[row] for name, column in filled.features.items()}
        for row, target in enumerate(filled.target.lists())
    }


def test_the_best_words_come_first_and_only_a_close_alternative_follows():
    filled = fill([CASA, ROJA], [ADJECTIVE, NOUN], [(0, 1), (1, 0)])
    assert list(filled) == [(RED, HOUSE), (RED, HOME)]
    assert filled[RED, HOME]["lexical_ahead"] == pytest.approx(math.log(0.9 * 0.2))


def test_a_target_position_without_a_link_translates_the_empty_word():
    features = fill([CASA], [ARTICLE, NOUN], [(0, 1)])[THE, HOUSE]
    assert features["lexical_ahead"] == pytest.approx(math.log(0.5 * 0.7))
    assert features["unlinked_target"] == 1


def test_a_source_word_without_a_link_pays_for_it():
    features = fill([CASA, ROJA], [NOUN], [(0, 0)])[(HOUSE,)]
    assert features["lexical_back"] == pytest.approx(UNLINKED_LOGPROB)
    assert features["unlinked_source"] == 1


def test_a_template_with_a_position_that_no_word_fits_gives_nothing():
    assert fill([CASA, ROJA], [NOUN, NOUN], [(0, 0), (1, 1)]) == {}
