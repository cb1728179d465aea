"""The check that a translation has words."""

from made_up import faults_of

from giati.decoding.checks.empty import check_not_empty
from giati.decoding.checks.knowledge import Knowledge


def check(source, target):
    return faults_of(check_not_empty, Knowledge(), source, f"{source} > {target}")


def test_punctuation_alone_blames_the_content_words():
    assert check("the window .", ".") == [("EMPTY", "window")]


def test_without_content_words_all_words_are_blamed():
    assert check("of it", "") == [("EMPTY", "of it")]


def test_one_word_is_enough():
    assert check("the window .", "Fenster") == []


def test_a_source_without_words_needs_none():
    assert check("...", "") == []
