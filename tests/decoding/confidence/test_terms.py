"""The terms of confidence. Saved models hold their names, so those are pinned here."""

import math

import numpy as np
import pytest
from made_up import translation

from giati.decoding.confidence import terms
from giati.decoding.confidence.examples import ExampleIndex, Neighbours
from giati.transducer import Symbols
from giati.vocabulary import Vocabulary


def says(text, score=0.0):
    return translation("a", f"a > {text}", score=score)


def test_the_search_s_features_count_by_the_source_token():
    hypothesis = says("x")._replace(features=np.array([-8.0]))
    wanted = {"lm": -2, "(one)": 1, "(shortness)": 1 / 4, "(length)": math.log(4), "(stretch)": math.log(2)}
    assert terms.search_terms(["a", "b", "c"], hypothesis, ["lm"]) == pytest.approx(wanted)


def test_a_rival_that_disagrees_counts_by_its_score():
    best = says("house")
    assert terms.rival_terms(best, [best, says("tree", score=-2)]) == pytest.approx(
        {
            "(agreement of the best)": 1 / (1 + math.exp(-3)),
            "(agreement)": 1 / (1 + math.exp(-1)),
            "(agreement of all)": 1 / 2,
        }
    )


def test_copied_words_and_marks_count_by_their_characters():
    wanted = {"(copied)": 4 / 10, "(marks)": 1 / 10, "(letters)": math.log(10 / 8)}
    assert terms.spelling_terms(["in", "Oslo", "."], ["nach", "Oslo", "."]) == pytest.approx(wanted)


def test_the_target_is_compared_with_the_nearest_examples():
    found = terms.example_terms(["abcde"], Neighbours([["abcdx"], ["abcde"]], likeness=0.8))
    wanted = {"(nearest source)": 0.8, "(nearest target)": 0.5, "(both)": 0.4, "(best target)": 1, "(attested)": 1}
    assert found == pytest.approx(wanted)


def test_without_examples_their_terms_are_zero():
    assert set(terms.example_terms(["abcde"], Neighbours([], 0.0)).values()) == {0}


def test_the_nearest_example_shares_the_rarest_words():
    vocabularies = Vocabulary(), Vocabulary()
    sources = vocabularies[0].add([text.split() for text in ("the cat", "the dog", "a dog", "the fox")])
    index = ExampleIndex(Symbols(sources, vocabularies[1].add([["1"], ["2"], ["3"], ["4"]])), vocabularies)
    assert index.nearest(["the", "dog"]).likeness == pytest.approx(1)
    assert index.nearest(["the", "dog"]).targets[:2] == [["2"], ["3"]]
    assert index.nearest(["owl"]) == ([], 0)
