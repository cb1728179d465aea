"""The context network and the trigger model: their gradients, and what they learn."""

import random

import numpy as np
import pytest

import giati
from giati.arrays.ragged import Ragged
from giati.arrays.vector_table import VectorTable
from giati.decoding.networks.context import PAIRS, REACH, WINDOW, ContextModel
from giati.decoding.networks.triggers import TriggerModel
from giati.training.networks import context, triggers
from giati.vocabulary import BOS, EOS

pytestmark = pytest.mark.kernels
RATE = 1e-3


def finite_differences(objective, array):
    """The slope of `objective` along each element of a float64 array that it reads."""
    slopes = np.zeros(array.shape)
    for place in np.ndindex(array.shape):
        values = []
        for step in (1e-6, -2e-6):
            array[place] += step
            values.append(objective())
        array[place] += 1e-6
        slopes[place] = (values[0] - values[1]) / 2e-6
    return slopes


def log_sigmoid(odds, happened):
    return -np.logaddexp(0, np.where(happened, -odds, odds)).sum()


def test_the_context_network_follows_the_gradient_of_its_likelihood():
    draw, words, hidden, sentence, place = np.random.default_rng(0), 6, 5, [3, 4, 5, 4, 3], 2
    features = np.tile(np.column_stack([np.arange(words), 6 + np.arange(words) % 2]), (2, 1)).astype(np.int32)
    shapes = (8, WINDOW, hidden), (PAIRS + 3 * words, hidden), PAIRS + 3 * words
    inputs, outputs, biases = exact = [draw.normal(0, 0.3, n).astype(np.float32).astype(float) for n in shapes]
    first, choice, order = PAIRS + 3 * np.arange(words + 1), 1, 0b10
    window = ([BOS] * REACH + sentence + [EOS] * REACH)[place : place + WINDOW]

    def likelihood():
        units = np.maximum(sum(inputs[features[word], k].sum(axis=0) for k, word in enumerate(window)), 0)
        scores = biases + outputs @ units
        own = scores[first[sentence[place]] :][:3]
        return own[choice] - np.logaddexp.reduce(own) + log_sigmoid(scores[:place], order >> np.arange(place) & 1)

    learnt = [array.astype(np.float32) for array in exact]
    model = ContextModel(
        features, VectorTable.of(learnt[0].reshape(-1, hidden)), first, VectorTable.of(learnt[1]), learnt[2]
    )
    codes = np.full(5, choice << PAIRS | order, np.int32)
    examples = context._ContextExamples(np.array([place]), np.zeros(1, np.int32), np.zeros(1, np.int64))
    context._learn_examples(model, Ragged.of([sentence]), codes, examples, RATE, context._ContextWork.allocate(hidden))
    for after, before in zip(learnt, exact, strict=True):
        slopes = finite_differences(likelihood, before)
        assert np.abs(slopes).max() > 0.02 and (after - before) / RATE == pytest.approx(slopes, abs=2e-4)


def test_the_trigger_model_follows_the_gradient_of_its_likelihood():
    weights = np.random.default_rng(0).normal(0, 0.5, (4, 4)).astype(np.float32).astype(float)
    ranks = np.array([0, 0, 0, 1, 2, 3], np.int32)
    model = TriggerModel(ranks, ranks, VectorTable.of(weights.astype(np.float32)))
    work = np.empty(8, np.int32), np.empty(4, np.float32)
    triggers._learn_pairs(model, Ragged.of([[3, 5, 3]]), Ragged.of([[4, 4, 5]]), np.zeros(1, np.int64), RATE, *work)
    slopes = finite_differences(lambda: log_sigmoid(weights[[0, 1, 3]].sum(axis=0), [0, 0, 1, 1]), weights)
    assert (model.weights.floats - weights) / RATE == pytest.approx(slopes, abs=2e-4)


def planted(seed, count, distance):
    """`bank` is `shore` or `fund` by a cue `distance` words ahead. Both cues have the same translation."""
    draw, pairs = random.Random(seed), []
    for _ in range(count):
        cue, sense = draw.choice([("river", "shore"), ("money", "fund")])
        filler = [f"w{draw.randrange(12)}" for _ in range(distance - 1)]
        links = [(k, k) for k in range(distance + 1)]
        pairs.append((["bank", *filler, cue], [sense, *map(str.upper, filler), "thing"], links))
    return pairs


@pytest.mark.parametrize("feature, other, distance", [("context", "triggers", 4), ("triggers", "context", 9)])
def test_each_learns_a_dependency_that_no_other_feature_sees(feature, other, distance):
    def accuracy(*without):
        settings = {"order": 2, "phrase_length": 2, "without": ["lm", "class_lm", "class_joint", other, *without]}
        model, test = giati.train(planted(0, 600, distance), tune=False, **settings), planted(1, 100, distance)
        return np.mean([model.translate(" ".join(source)).text.split()[0] == target[0] for source, target, _ in test])

    assert accuracy() > 0.95 and accuracy(feature) < 0.7
