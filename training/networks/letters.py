"""Training a letter network: minibatches, dropout and RMSprop with one step size a row, from a fixed seed."""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.matrices import multiply
from ...arrays.ragged import Ragged
from ...arrays.vectors import add_scaled
from ...decoding.networks.letters import (
    BATCH,
    FEATURES,
    Alphabet,
    Layers,
    Network,
    choose,
    find_features,
    first_layer,
    layers_for,
    second_layer,
)
from .rmsprop import Descent, step

_CHUNK = 256 * BATCH
_MASKS = 509


class LetterPlan(NamedTuple):
    """The widths of the layers, how many letters to learn from, the first step size, and the shares dropped."""

    first: int
    second: int
    examples: int
    rate: float
    feature_dropout: float
    unit_dropout: float


class _Work(NamedTuple):
    """`first` and `second` hold the gradient at each layer's units, and `transpose` the hidden matrix transposed."""

    inputs: Descent
    hidden: Descent
    outputs: Descent
    first: np.ndarray
    second: np.ndarray
    transpose: np.ndarray


class _Examples(NamedTuple):
    """Symbols by their place in the strings, with their string and their rows of the two tables of dropout masks."""

    places: np.ndarray
    owners: np.ndarray
    masks: np.ndarray
    kept_features: np.ndarray
    kept_units: np.ndarray


@inline
def _output_gradient(network: Network, alphabet: Alphabet, layers: Layers, work: _Work, row: int, symbol: int) -> None:
    start, end = alphabet.choices.offsets[alphabet.letters[symbol] : alphabet.letters[symbol] + 2]
    second, delta = layers.second[row], work.second[row]
    delta[:] = 0
    for k in range(start, end):
        error = (alphabet.choices.values[k] == symbol) - layers.softmax[k - start]
        if abs(error) > 1e-3:
            piece = alphabet.pieces[alphabet.choices.values[k]]
            add_scaled(delta, network.outputs[piece], error, second.size)
            add_scaled(work.outputs.gradient[piece], second, error, second.size)
            work.outputs.rows[piece, 0] = 1
    for k in range(second.size):
        delta[k] = delta[k] if second[k] > 0 else np.float32(0)


@routine
def _backpropagate(network: Network, layers: Layers, work: _Work) -> None:
    multiply(layers.first.T, work.second, work.hidden.gradient)
    work.hidden.rows[:, 0] = 1
    for i in range(work.transpose.shape[0]):
        for j in range(work.transpose.shape[1]):
            work.transpose[i, j] = network.hidden[j, i]
    multiply(work.second, work.transpose, work.first)
    for row in range(BATCH):
        first, delta = layers.first[row], work.first[row]
        for k in range(first.size):
            delta[k] = delta[k] if first[k] > 0 else np.float32(0)
        for feature in layers.features[row]:
            if feature >= 0:
                add_scaled(work.inputs.gradient[feature], delta, 1, first.size)
                work.inputs.rows[feature, 0] = 1


@kernel
def _sgd_epoch(
    network: Network, alphabet: Alphabet, strings: Ragged, examples: _Examples, rate: float, layers: Layers, work: _Work
) -> None:
    for start in range(0, examples.places.size, BATCH):
        for row in range(BATCH):
            first, end = strings.offsets[examples.owners[start + row] : examples.owners[start + row] + 2]
            features, kept = layers.features[row], examples.kept_features[examples.masks[start + row, 0]]
            find_features(alphabet, strings.values[first:end], examples.places[start + row] - first, features)
            for k in range(1, FEATURES):
                features[k] = features[k] if kept[k] else -1
        first_layer(network, layers)
        for row in range(BATCH):
            units, factors = layers.first[row], examples.kept_units[examples.masks[start + row, 1]]
            for k in range(units.size):
                units[k] *= factors[k]
        second_layer(network, layers)
        for row in range(BATCH):
            choose(network, alphabet, layers, row, strings.values[examples.places[start + row]])
            _output_gradient(network, alphabet, layers, work, row, strings.values[examples.places[start + row]])
        _backpropagate(network, layers, work)
        step(network.inputs, work.inputs, rate)
        step(network.hidden, work.hidden, rate / 4)
        step(network.outputs, work.outputs, rate / 2)


def _initial(alphabet: Alphabet, plan: LetterPlan, random: np.random.Generator) -> Network:
    shapes = (alphabet.feature_count(), plan.first), (plan.first, plan.second), (alphabet.sizes[2], plan.second)
    spreads = 0.05, (2 / plan.first) ** 0.5, 0.02
    return Network(*(random.standard_normal(n, np.float32) * s for n, s in zip(shapes, spreads, strict=True)))


def train_network(strings: Ragged, alphabet: Alphabet, plan: LetterPlan, seed: int) -> Network:
    """Learn to predict each symbol of the strings. The step size falls in a straight line to 0."""
    random = np.random.default_rng(seed)
    network = _initial(alphabet, plan, random)
    owners = strings.owners()
    layers = layers_for(network, alphabet)
    inputs, hidden, outputs = map(Descent.of, network)
    work = _Work(inputs, hidden, outputs, layers.first.copy(), layers.second.copy(), network.hidden.T.copy())
    kept_features = random.random((8 * _MASKS, FEATURES)) >= plan.feature_dropout
    kept_units = (random.random((_MASKS, plan.first)) >= plan.unit_dropout) / np.float32(1 - plan.unit_dropout)
    chunk = min(_CHUNK, (plan.examples // (30 * BATCH) + 1) * BATCH)
    waiting = np.zeros(0, np.int64)
    for done in range(0, plan.examples, chunk):
        while len(waiting) < chunk:
            waiting = np.append(waiting, random.permutation(len(owners)))
        places, waiting = waiting[:chunk], waiting[chunk:]
        masks = random.integers((len(kept_features), len(kept_units)), size=(chunk, 2))
        examples = _Examples(places, owners[places], masks, kept_features, kept_units)
        _sgd_epoch(network, alphabet, strings, examples, plan.rate * (1 - done / plan.examples), layers, work)
    network.inputs[alphabet.sizes[0] :] *= 1 - plan.feature_dropout
    return network
