"""The letter network, against NumPy and the laws of probability."""

import itertools

import numpy as np
import pytest

from giati.arrays.jit import kernel
from giati.arrays.ragged import Ragged
from giati.decoding.networks.letters import (
    FEATURES,
    LetterNetwork,
    alphabet_of,
    find_features,
    reverse_rows,
    score_symbols,
)
from giati.training.networks.letters import LetterPlan, train_network
from giati.transducer import FIRST_SYMBOL, Symbols

pytestmark = pytest.mark.kernels

SYMBOLS_OF_LETTER = {3: (5, 6, 7), 4: (8, 9), 5: (10,)}
SYMBOLS = Symbols(
    Ragged.of([()] * FIRST_SYMBOL + [(3,), (3,), (3,), (4,), (4,), (5,)]),
    Ragged.of([()] * FIRST_SYMBOL + [(3,), (), (3, 4), (4,), (3,), (5,)]),
)
ALPHABET = alphabet_of(SYMBOLS, classes=np.array([0, 1, 2, 3, 3, 4]), phone_count=6, reverse=False)


@pytest.fixture(scope="module")
def network():
    random = np.random.default_rng(0)
    shapes = [(ALPHABET.feature_count(), 64), (64, 32), (ALPHABET.piece_count, 32)]
    return LetterNetwork(*(random.standard_normal(shape, np.float32) / 6 for shape in shapes))


@kernel
def find_features_from_python(alphabet, string, position, features):
    find_features(alphabet, string, position, features)


def test_scores_match_a_forward_pass_in_numpy(network):
    string = np.random.default_rng(1).integers(5, 11, 70, np.int32)
    features = np.zeros(FEATURES, np.int32)
    for position, log in enumerate(score_symbols(network, ALPHABET, Ragged.of([string]))):
        find_features_from_python(ALPHABET, string, position, features)
        first_layer = np.maximum(network.inputs[features[features >= 0]].sum(axis=0), 0)
        second_layer = np.maximum(first_layer @ network.hidden, 0)
        logits = (network.outputs @ second_layer)[ALPHABET.pieces]
        symbol = string[position]
        rivals = list(SYMBOLS_OF_LETTER[ALPHABET.letters[symbol]])
        assert log == pytest.approx(logits[symbol] - np.logaddexp.reduce(logits[rivals]), abs=1e-4)


def test_the_probabilities_of_all_the_strings_of_one_word_sum_to_one(network):
    choices = [SYMBOLS_OF_LETTER[letter] for letter in (3, 4, 5, 3, 4, 3)]
    strings = Ragged.of(list(itertools.product(*choices)))
    logs = np.add.reduceat(score_symbols(network, ALPHABET, strings), strings.offsets[:-1])
    assert np.exp(logs).sum() == pytest.approx(1, abs=1e-4)


def test_a_trained_network_chooses_a_symbol_by_a_letter_far_ahead():
    def string_of(letters):
        first_symbol = 5 if letters[-1] == 4 else 7
        return [first_symbol, *(SYMBOLS_OF_LETTER[letter][0] for letter in letters)]

    strings = [string_of(letters) for letters in itertools.product((4, 5), repeat=5)]
    plan = LetterPlan(first=64, second=32, examples=8000, rate=0.01, feature_dropout=0.1, unit_dropout=0.1)
    trained = train_network(Ragged.of(strings[3:]), ALPHABET, plan, seed=0)
    unseen = Ragged.of(strings[:3])
    assert np.exp(score_symbols(trained, ALPHABET, unseen)).min() > 0.8


def test_backwards_reverses_each_row():
    assert reverse_rows(Ragged.of([[1, 2, 3], [], [4, 5]])).lists() == [[3, 2, 1], [], [5, 4]]
