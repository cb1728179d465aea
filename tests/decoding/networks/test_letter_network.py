"""The letter network, against NumPy and the laws of probability."""

import itertools

import numpy as np
import pytest

from giati.arrays.jit import kernel
from giati.arrays.ragged import Ragged
from giati.decoding.networks.letters import FEATURES, Network, alphabet_of, backwards, find_features, score_symbols
from giati.training.networks.letters import LetterPlan, train_network
from giati.transducer import FIRST_SYMBOL, Symbols

pytestmark = pytest.mark.kernels
# Letter 3 has symbols 5 to 7, letter 4 has 8 and 9, and letter 5 has 10.
CHOICES = {3: (5, 6, 7), 4: (8, 9), 5: (10,)}
SYMBOLS = Symbols(
    Ragged.of([()] * FIRST_SYMBOL + [(3,), (3,), (3,), (4,), (4,), (5,)]),
    Ragged.of([()] * FIRST_SYMBOL + [(3,), (), (3, 4), (4,), (3,), (5,)]),
)
ALPHABET = alphabet_of(SYMBOLS, np.array([0, 1, 2, 3, 3, 4]), 6, reverse=False)


@pytest.fixture(scope="module")
def network():
    random = np.random.default_rng(0)
    shapes = (ALPHABET.feature_count(), 64), (64, 32), (ALPHABET.piece_count, 32)
    return Network(*(random.standard_normal(shape, np.float32) / 6 for shape in shapes))


@kernel
def cues_of(alphabet, word, at, features):
    find_features(alphabet, word, at, features)


def test_scores_match_numpy(network):
    word, features = np.random.default_rng(1).integers(5, 11, 70, np.int32), np.zeros(FEATURES, np.int32)
    for at, found in enumerate(score_symbols(network, ALPHABET, Ragged.of([word]))):
        cues_of(ALPHABET, word, at, features)
        hidden = np.maximum(np.maximum(network.inputs[features[features >= 0]].sum(axis=0), 0) @ network.hidden, 0)
        logits = (network.outputs @ hidden)[ALPHABET.pieces]
        rivals = logits[list(CHOICES[ALPHABET.letters[word[at]]])]
        assert found == pytest.approx(logits[word[at]] - np.logaddexp.reduce(rivals), abs=1e-4)


def test_the_strings_of_one_word_sum_to_one(network):
    strings = Ragged.of(list(itertools.product(*(CHOICES[letter] for letter in (3, 4, 5, 3, 4, 3)))))
    logs = np.add.reduceat(score_symbols(network, ALPHABET, strings), strings.offsets[:-1])
    assert np.exp(logs).sum() == pytest.approx(1, abs=1e-4)


def test_it_learns_from_a_letter_far_ahead():
    def string(letters):
        return [5 if letters[-1] == 4 else 7, *(CHOICES[letter][0] for letter in letters)]

    words = list(itertools.product((4, 5), repeat=5))
    trained = train_network(
        Ragged.of(list(map(string, words[3:]))), ALPHABET, LetterPlan(64, 32, 8000, 0.01, 0.1, 0.1), 0
    )
    unseen = Ragged.of(list(map(string, words[:3])))
    assert np.exp(score_symbols(trained, ALPHABET, unseen)).min() > 0.8


def test_backwards():
    assert backwards(Ragged.of([[1, 2, 3], [], [4, 5]])).lists() == [[3, 2, 1], [], [5, 4]]
