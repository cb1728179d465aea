"""The context model and the trigger model: their gradients, and what they learn."""

import random

import numpy as np
import pytest

import giati
from giati.arrays.ragged import Ragged
from giati.arrays.vector_table import VectorTable
from giati.decoding.networks.context import ORDER_SCORES, REACH, WINDOW, ContextModel
from giati.decoding.networks.triggers import TriggerModel
from giati.training.networks import context, triggers
from giati.vocabulary import BOS, EOS

pytestmark = pytest.mark.kernels

RATE = 1e-3


def finite_differences(objective, array):
    """Return the slope of `objective` along each element of a float64 array that it reads."""
    step = 1e-6
    slopes = np.zeros(array.shape)
    for index in np.ndindex(array.shape):
        value = array[index]
        array[index] = value + step
        above = objective()
        array[index] = value - step
        below = objective()
        array[index] = value
        slopes[index] = (above - below) / (2 * step)
    return slopes


def bernoulli_log_likelihood(log_odds, happened):
    return -np.logaddexp(0, np.where(happened, -log_odds, log_odds)).sum()


def random_weights(generator, spread, shape):
    """Return float64 values that float32 can hold exactly."""
    return generator.normal(0, spread, shape).astype(np.float32).astype(float)


def test_the_context_model_follows_the_gradient_of_its_likelihood():
    word_count = 6
    hidden_size = 5
    choices_a_word = 3
    # Each word has an embedding of its own, and shares that of one of two classes.
    words = np.arange(word_count)
    features = np.tile(np.column_stack([words, word_count + words % 2]), (2, 1)).astype(np.int32)
    first = ORDER_SCORES + choices_a_word * np.arange(word_count + 1)
    generator = np.random.default_rng(0)
    inputs = random_weights(generator, 0.3, (word_count + 2, WINDOW, hidden_size))
    outputs = random_weights(generator, 0.3, (first[-1], hidden_size))
    biases = random_weights(generator, 0.3, first[-1])

    sentence = [3, 4, 5, 4, 3]
    position = 2
    choice = 1
    order_bits = 0b10
    window = ([BOS] * REACH + sentence + [EOS] * REACH)[position : position + WINDOW]

    def log_likelihood():
        embeddings = [inputs[features[word], place].sum(axis=0) for place, word in enumerate(window)]
        scores = biases + outputs @ np.maximum(sum(embeddings), 0)
        choice_scores = scores[first[sentence[position]] :][:choices_a_word]
        is_swapped = (order_bits >> np.arange(position)) & 1
        choice_log = choice_scores[choice] - np.logaddexp.reduce(choice_scores)
        return choice_log + bernoulli_log_likelihood(scores[:position], is_swapped)

    new_inputs, new_outputs, new_biases = (array.astype(np.float32) for array in (inputs, outputs, biases))
    input_table = VectorTable.of(new_inputs.reshape(-1, hidden_size))
    model = ContextModel(features, input_table, first, VectorTable.of(new_outputs), new_biases)
    codes = np.full(len(sentence), choice << ORDER_SCORES | order_bits, np.int32)
    example = context._ContextExamples(np.array([position]), np.zeros(1, np.int32), dropped=np.zeros(1, np.int64))
    work = context._ContextWork.allocate(hidden_size)
    context._learn_examples(model, Ragged.of([sentence]), codes, example, RATE, work)

    for before, after in ((inputs, new_inputs), (outputs, new_outputs), (biases, new_biases)):
        slopes = finite_differences(log_likelihood, before)
        assert np.abs(slopes).max() > 0.02
        assert (after - before) / RATE == pytest.approx(slopes, abs=2e-4)


def test_the_trigger_model_follows_the_gradient_of_its_likelihood():
    weights = random_weights(np.random.default_rng(0), 0.5, (4, 4))
    ranks = np.array([0, 0, 0, 1, 2, 3], np.int32)
    model = TriggerModel(ranks, ranks, VectorTable.of(weights.astype(np.float32)))
    source = Ragged.of([[3, 5, 3]])
    target = Ragged.of([[4, 4, 5]])
    pairs = np.zeros(1, np.int64)
    triggers._learn_pairs(model, source, target, pairs, RATE, np.empty(8, np.int32), np.empty(4, np.float32))

    def log_likelihood():
        log_odds = weights[[0, 1, 3]].sum(axis=0)  # The biases, and each source word once.
        return bernoulli_log_likelihood(log_odds, happened=[0, 0, 1, 1])

    slopes = finite_differences(log_likelihood, weights)
    assert (model.weights.floats - weights) / RATE == pytest.approx(slopes, abs=2e-4)


def pairs_with_cue(seed, count, distance):
    """Return pairs in which a cue `distance` words ahead makes `bank` a `shore` or a `fund`.

    Both cues have the same translation, so the target gives nothing away.
    """
    generator = random.Random(seed)
    pairs = []
    for _ in range(count):
        cue, sense = generator.choice([("river", "shore"), ("money", "fund")])
        filler = [f"w{generator.randrange(12)}" for _ in range(distance - 1)]
        links = [(k, k) for k in range(distance + 1)]
        pairs.append((["bank", *filler, cue], [sense, *map(str.upper, filler), "thing"], links))
    return pairs


@pytest.mark.parametrize(
    ("feature", "other_feature", "distance"),
    [pytest.param("context", "triggers", 4, id="context"), pytest.param("triggers", "context", 9, id="triggers")],
)
def test_each_learns_a_dependency_that_no_other_feature_sees(feature, other_feature, distance):
    def accuracy(without):
        without = ["lm", "class_lm", "class_joint", other_feature, *without]
        model = giati.train(pairs_with_cue(0, 600, distance), tune=False, order=2, phrase_length=2, without=without)
        test_pairs = pairs_with_cue(1, 100, distance)
        senses = [model.translate(" ".join(source)).text.split()[0] for source, _, _ in test_pairs]
        return np.mean([sense == target[0] for sense, (_, target, _) in zip(senses, test_pairs, strict=True)])

    assert accuracy(without=[]) > 0.95
    assert accuracy(without=[feature]) < 0.7
