"""Cutting raw training pairs into pairs of sentences."""

import pytest

from giati.formats.records import Pair
from giati.text.pretokenizer import FIRST_STAND_IN
from giati.training.corpus.cutting import PairCutter

FIRST = chr(FIRST_STAND_IN)
SECOND = chr(FIRST_STAND_IN + 1)


def cut(source, target):
    pair = Pair(source, target)
    return [(sentence.source, sentence.target) for sentence in PairCutter([pair]).cut(pair)]


def test_a_plain_sentence_stays_as_it_is():
    assert cut("Open the file", "Abre el archivo") == [("Open the file", "Abre el archivo")]


def test_sentences_are_paired_in_order():
    pairs = cut("The disk is full! Delete some files!", "El disco está lleno! Borra algunos archivos!")
    assert pairs == [("The disk is full!", "El disco está lleno!"), ("Delete some files!", "Borra algunos archivos!")]


def test_sides_with_different_numbers_of_sentences_stay_whole():
    pair = ("The disk is full! Delete some files!", "El disco está lleno, borra algunos archivos!")
    assert cut(*pair) == [pair]


def test_a_placeholder_has_the_same_stand_in_on_both_sides():
    pairs = cut("Copy {file} to {folder} now", "Ahora a {folder} copia {file} ya")
    assert pairs == [(f"Copy {FIRST} to {SECOND} now", f"Ahora a {SECOND} copia {FIRST} ya")]


@pytest.mark.parametrize("pair", [("Open", ""), ("", "Abre")], ids=["no target", "no source"])
def test_a_pair_with_an_empty_side_is_left_for_the_caller_to_skip(pair):
    assert cut(*pair) == [pair]
