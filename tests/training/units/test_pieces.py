"""Cutting words into pieces loses nothing, and the merges are those of byte-pair encoding."""

import itertools
import pickle
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from giati.text.modes import learn_tokenizer, load_tokenizer
from giati.text.tokenization import BlankTokenizer
from giati.text.units import JOIN, PieceCutter, UnitTokenizer, merged_forms
from giati.training.units.pieces import learn_merges
from giati.vocabulary import Vocabulary

# These make one piece of "casa" at the start of a word.
MERGES = [("^c", "a"), ("s", "a"), ("^ca", "sa")]


@given(st.text("case\u0301\u0301é ^A.'-1ж\U000f0000", max_size=30), st.sampled_from([None, [], MERGES]))
def test_units_join_to_what_the_words_do(text, merges):
    words = learn_tokenizer("default", ["La casa, l'eau.", "Una casa."])
    units = UnitTokenizer(words, merges)
    assert units.join(units.split(text), text) == words.join(words.split(text), text)
    assert load_tokenizer(units.state()).split(text) == units.split(text)
    assert pickle.loads(pickle.dumps(units)).split(text) == units.split(text)


def test_case_plays_no_part_in_cutting():
    assert UnitTokenizer(BlankTokenizer(), MERGES).split("casas CASAS") == ["casa", JOIN + "s", "CASA", JOIN + "S"]


def test_digits_and_stand_ins_keep_a_token_whole():
    tokens = ["casa2", "ca\U00013000sa", "ca\U000f0000"]
    assert UnitTokenizer(BlankTokenizer(), MERGES).split(" ".join(tokens)) == tokens


@given(st.lists(st.text("abc", min_size=1, max_size=8), min_size=1, max_size=40))
def test_merging_starts_with_the_most_frequent_pair_and_shortens_the_text(words):
    def count_neighbours(merges):
        cutter = PieceCutter(merges)
        return Counter(pair for word in words for pair in itertools.pairwise(merged_forms(cutter.cut(word))))

    vocabulary = Vocabulary()
    merges = learn_merges(vocabulary, vocabulary.add([words]), min_count=3)
    letter_pairs = count_neighbours([])
    highest_count = max(letter_pairs.values(), default=0)
    assert bool(merges) == (highest_count >= 3)
    if merges:
        assert letter_pairs[merges[0]] == highest_count
        assert count_neighbours(merges).total() < letter_pairs.total()
