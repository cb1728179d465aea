"""What the tests of pre-ordering share: random parser layers, and a made-up pair of languages with models of it.

The source language has its verb last, and its adjectives after the noun. A word's translation is "x" and the word.
"""

import functools
import random
from unittest import mock

import numpy as np

import giati
from giati.decoding.order.nodes import SIZE_CLASSES, UNITS, NodeLayer
from giati.training.order import learning

NOUNS = [f"noun{letter}" for letter in "abcdefghijkl"]
VERBS = [f"verb{letter}" for letter in "abcdef"]
ADJECTIVES = [f"adj{letter}" for letter in "abcdef"]
# One sentence as it is typed, in the order in which it should be read, and translated.
SOURCE = "nouna nounb adjc verbd"
REORDERED = "nouna verbd adjc nounb"
TARGET = "xnouna xverbd xadjc xnounb"


def random_layer(seed, word_count):
    """Return a last layer of the parser's network for one sentence."""
    draw = np.random.default_rng(seed)
    shapes = [(word_count + 1, 3 * UNITS), (SIZE_CLASSES**2, UNITS), (2, UNITS)]
    return NodeLayer(*(draw.normal(0, 0.3, shape).astype(np.float32) for shape in shapes))


def word_for_word(words):
    return " ".join("x" + word for word in words)


def made_up_pairs(seed, count):
    draw = random.Random(seed)
    pairs = []
    for _ in range(count):
        nouns = draw.sample(NOUNS, 2)
        adjectives = draw.sample(ADJECTIVES, 4)
        verb = draw.choice(VERBS)
        subject = [nouns[0], *adjectives[: draw.randint(0, 2)]]
        complement = [nouns[1], *adjectives[2 : 2 + draw.randint(0, 2)]]
        source = " ".join([*subject, *complement, verb])
        pairs.append((source, word_for_word([*subject[::-1], verb, *complement[::-1]])))
    return pairs


TRAIN = made_up_pairs(0, 1200)
TEST = made_up_pairs(1, 60)


def fewer_steps():
    """Return a context in which a parser trains for a quarter of the usual time, which so regular a language allows."""
    return mock.patch.object(learning, "_MIN_STEPS", 10)


def train(pairs=TRAIN, **settings):
    """Train a model, by default a pre-ordered plain transducer."""
    with fewer_steps():
        return giati.train(pairs, **{"recipe": "phrase", "preorder": True, "threads": 1} | settings)


@functools.cache
def preordered_transducer():
    return train(keep_counts=True)


@functools.cache
def preordered_full_model():
    """Return a `full` model that was left to decide for itself whether to pre-order."""
    return train(recipe="full", preorder=None, dev=made_up_pairs(2, 300), units="words")


def accuracy(model):
    """Return the share of the test sentences that a model translates exactly."""
    translations = model.translate_all((source for source, _ in TEST), threads=1, recall=False)
    right = [translation.text == target for translation, (_, target) in zip(translations, TEST, strict=True)]
    return sum(right) / len(TEST)
