"""What training stores for guessing at unknown words: the lexicon, the record of its trials, and a transliterator."""

import math
import random

import pytest

import giati
from giati.decoding.forms.gains import TrialRecord
from giati.decoding.forms.guesses import WordLexicon
from giati.decoding.forms.transliteration import transliterator_of

GREEK = str.maketrans("abdeiklmnop", "αβδεικλμνοπ")


def train(word_pairs):
    """Train on sentences of one word each."""
    pairs = [(source, target, "0-0") for source, target in word_pairs]
    return giati.train(pairs, tokenize="none", tune=False, threads=1)


def random_words(seed, count):
    draw = random.Random(seed)
    return ["".join(draw.choice("bdklmnp") + draw.choice("aeio") for _ in range(4)) for _ in range(count)]


def test_the_lexicon_keeps_the_three_most_frequent_translations_of_a_word():
    counts = {"hut": 1, "house": 4, "building": 2, "home": 3}
    model = train([("casa", target) for target, count in counts.items() for _ in range(count)])
    source, target = model._translator.vocabularies
    lexicon = model._contents.get("forms/lexicon", WordLexicon)
    rows = lexicon.rows_of(source.ids["casa"])
    assert [target.spell(lexicon.target.row(row)) for row in rows] == [["house"], ["home"], ["building"]]
    assert float(lexicon.logs[rows[0], 0]) == pytest.approx(math.log(4 / 10.5), abs=1e-2)


def test_a_suffix_that_keeps_the_translation_gains_and_one_that_changes_it_does_not():
    pairs = []
    greek = [word.translate(GREEK) for word in random_words(1, 80)]
    for k, stem in enumerate(random_words(0, 40)):
        pairs += [(stem, greek[k]), (stem + "xy", greek[k]), (stem + "zu", greek[40 + k])]
    trials = train(pairs)._contents.get("forms/record", TrialRecord).by_key()
    keeping_gain, _ = trials["1 5 xy>"]
    changing_gain, _ = trials["1 5 zu>"]
    assert keeping_gain > 0
    assert changing_gain < 0


def test_words_that_are_spelled_in_another_script_teach_a_transliterator():
    model = train([(word, word.translate(GREEK)) for word in random_words(0, 200)])
    ((spelling,),) = transliterator_of(model._contents).spell(["kalimedo"], 1)
    assert spelling.words == ("καλιμεδο",)


def test_no_transliterator_is_kept_where_a_copy_does_as_well():
    model = train([(word, word) for word in random_words(0, 200)])
    assert transliterator_of(model._contents) is None
