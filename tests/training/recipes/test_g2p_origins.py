"""Sorting words into origins, so that a spelling's far parts are judged together."""

import math

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.decoding.recipes.g2p_origins import VIEWS, events_by_view
from giati.training.recipes.g2p_origins import origin_models
from giati.transducer import FIRST_SYMBOL, Symbols
from giati.vocabulary import RESERVED

# Three source letters. The first and the last each have a northern and a southern spelling.
SCH, CH, A, MANN, MANE = range(FIRST_SYMBOL, FIRST_SYMBOL + 5)
READ = [[0], [0], [1], [2], [2]]
WRITTEN = [[0, 1, 2], [1, 2], [3], [4, 3, 5, 5], [4, 3, 5, 6]]


def side(rows):
    return Ragged.of([[]] * FIRST_SYMBOL + [[RESERVED + letter for letter in row] for row in rows])


SYMBOLS = Symbols(side(READ), side(WRITTEN))


def scores(corpus, words, view):
    model = origin_models(Ragged.of(corpus), SYMBOLS, seed=0)[view]
    return model.score(events_by_view(Ragged.of(words), SYMBOLS)[view])


@pytest.mark.parametrize("view", VIEWS)
def test_parts_that_go_together_score_higher_although_no_ngram_holds_both(view):
    corpus = [[SCH, A, A, A, MANN], [CH, A, A, A, MANE]] * 1000
    fitting, mixed = scores(corpus, [[SCH, A, A, A, MANN], [SCH, A, A, A, MANE]], view)
    assert fitting > mixed + 0.5


def test_two_equal_origins_make_their_words_twice_as_likely():
    corpus = [[SCH, MANN], [CH, MANE]] * 5000
    assert scores(corpus, [[SCH, MANN]], "choices")[0] == pytest.approx(math.log(2), abs=0.1)


def test_parts_that_are_independent_gain_nothing():
    corpus = [[first, A, last] for first in (SCH, CH) for last in (MANN, MANE)] * 500
    assert scores(corpus, corpus[:4], "choices") == pytest.approx(np.zeros(4), abs=0.05)


@pytest.mark.parametrize("view", VIEWS)
def test_a_word_is_scored_the_same_whatever_words_come_with_it(view):
    corpus = [[SCH, A, MANN], [CH, A, MANE]] * 50
    words = [[CH], [], [SCH, A, MANE], [A]]
    alone = [scores(corpus, [word], view)[0] for word in words]
    assert scores(corpus, words, view) == pytest.approx(alone)
