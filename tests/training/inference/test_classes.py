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


def likelihood(strings, classes):
    """Of the class bigram model, without the terms that no move changes."""
    tokens = [classes[word] for string in strings for word in (BOS, *string, EOS)]
    pairs, singles = Counter(itertools.pairwise(tokens)), Counter(tokens)
    return sum(c * math.log(c) for c in pairs.values()) - 2 * sum(c * math.log(c) for c in singles.values())


@pytest.mark.parametrize("seed", range(3))
def test_exchange_raises_the_likelihood_until_no_move_helps(seed):
    strings = random_strings(seed)
    classes = induce_classes(Ragged.of(strings), 15, 4).tolist()
    reached = likelihood(strings, classes)
    assert reached > likelihood(strings, [min(word, RESERVED + 3) for word in range(15)])
    for word, other in itertools.product(range(RESERVED, 15), range(RESERVED, RESERVED + 4)):
        assert likelihood(strings, [*classes[:word], other, *classes[word + 1 :]]) <= reached + 1e-6


def test_planted_classes_are_found():
    draw, planted = random.Random(0), [range(3, 8), range(8, 13), range(13, 18)]
    classes = induce_classes(Ragged.of([list(map(draw.choice, planted)) for _ in range(200)]), 18, 3)
    assert sorted(sorted(set(classes[words].tolist())) for words in planted) == [[3], [4], [5]]
