"""The terms of confidence. Saved models hold their names, so those are pinned here."""

import functools
import math
import operator
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import translation

from giati.decoding.confidence import terms
from giati.decoding.confidence.agreement import Agreement, compare
from giati.decoding.confidence.examples import ExampleIndex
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
    assert terms.rival_terms([best, says("tree", score=-2)], Agreement([1, 0], 1)) == pytest.approx(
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
    found = terms.example_terms(0.8, *compare([["abcde"]], [[["abcdx"], ["abcde"]]]))
    wanted = {"(nearest source)": 0.8, "(nearest target)": 0.5, "(both)": 0.4, "(best target)": 1, "(attested)": 1}
    assert found == pytest.approx(wanted)


def test_without_examples_their_terms_are_zero():
    assert set(terms.example_terms(0.0, *compare([["abcde"]], [[]])).values()) == {0}


def test_the_nearest_example_shares_the_rarest_words():
    vocabularies = Vocabulary(), Vocabulary()
    sources = vocabularies[0].add([text.split() for text in ("the cat", "the dog", "a dog", "the fox")])
    index = ExampleIndex(Symbols(sources, vocabularies[1].add([["1"], ["2"], ["3"], ["4"]])), vocabularies)
    known, unknown, empty = index.nearest([["the", "dog"], ["owl"], []])
    assert known.likeness == pytest.approx(1)
    assert known.targets == [["2"], ["3"], ["1"], ["4"]]
    assert unknown == empty == ([], 0)


def runs_of(text):
    return Counter(text[start : start + 4] for start in range(max(len(text) - 3, 1)))


@pytest.mark.kernels
@given(st.lists(st.lists(st.text("ab𝒜", max_size=12), min_size=1, max_size=4), max_size=4))
def test_agreement_is_that_of_counted_runs(groups):
    found = compare([[own] for own, *_ in groups], [[list(other) for other in others] for _, *others in groups])
    for agreement, group in zip(found, groups, strict=True):
        own, *others = map(runs_of, group)
        in_any = functools.reduce(operator.or_, others, Counter())
        assert agreement.with_each == [2 * (own & other).total() / (own.total() + other.total()) for other in others]
        assert agreement.attested == (own & in_any).total() / own.total()
