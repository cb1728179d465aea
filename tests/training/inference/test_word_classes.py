"""The exchange algorithm, against the likelihood that it is meant to raise."""

import itertools
import math
import random
from collections import Counter

import pytest
from small_models import random_strings

from giati.arrays.ragged import Ragged
from giati.training.inference.word_classes import induce_classes
from giati.vocabulary import BOS, EOS, RESERVED

pytestmark = pytest.mark.kernels
VOCABULARY_SIZE = 15
CLASS_COUNT = 4


def likelihood(strings, classes):
    """Return the log likelihood of the class bigram model, without the terms that no move changes."""
    tokens = [classes[word] for string in strings for word in (BOS, *string, EOS)]
    bigram_terms = sum(count * math.log(count) for count in Counter(itertools.pairwise(tokens)).values())
    class_terms = sum(count * math.log(count) for count in Counter(tokens).values())
    return bigram_terms - 2 * class_terms


@pytest.mark.parametrize("seed", range(3), ids="seed {}".format)
def test_exchange_raises_the_likelihood_until_no_move_helps(seed):
    strings = random_strings(seed)
    classes = induce_classes(Ragged.of(strings), VOCABULARY_SIZE, CLASS_COUNT).tolist()
    reached = likelihood(strings, classes)
    naive_classes = [min(word, RESERVED + CLASS_COUNT - 1) for word in range(VOCABULARY_SIZE)]
    assert reached > likelihood(strings, naive_classes)
    for word in range(RESERVED, VOCABULARY_SIZE):
        for other_class in range(RESERVED, RESERVED + CLASS_COUNT):
            moved = [*classes[:word], other_class, *classes[word + 1 :]]
            assert likelihood(strings, moved) <= reached + 1e-6


def test_planted_classes_are_found():
    rng = random.Random(0)
    planted = [range(3, 8), range(8, 13), range(13, 18)]
    sentences = [list(map(rng.choice, planted)) for _ in range(200)]
    classes = induce_classes(Ragged.of(sentences), 18, 3)
    classes_of_groups = [sorted(set(classes[words].tolist())) for words in planted]
    assert sorted(classes_of_groups) == [[3], [4], [5]]
