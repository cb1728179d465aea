"""Training the letter network of the `g2p` recipe (see `decoding/networks/letters.py`).

It learns to predict each symbol of the lexicon's strings, with minibatches, dropout and RMSprop, from a fixed seed.
A *string* is a word with its pronunciation, as a row of *symbols*, each of which reads one letter and writes any number
of phones. What a symbol writes is its *piece*, and the output layer has a row for each piece.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.matrices import multiply
from ...arrays.ragged import Ragged
from ...arrays.vectors import add_scaled
from ...decoding.networks.letters import (
    BATCH,
    FEATURES,
    Activations,
    Alphabet,
    LetterNetwork,
    allocate_activations,
    find_features,
    run_first_layer,
    run_output_layer,
    run_second_layer,
)
from .rmsprop import RmsPropState, step

# The most examples in one call of the kernel, which has one step size.
_MAX_CHUNK = 256 * BATCH
# A short run is cut into about this many chunks, so that its step size still falls smoothly.
_MIN_CHUNKS = 30
# Dropout masks are drawn in advance, and each example picks from them. Any numbers of masks in the hundreds would do.
_UNIT_MASKS = 509
_FEATURE_MASKS = 8 * _UNIT_MASKS
# An output whose error is smaller than this is not updated, which saves time.
_NEGLIGIBLE_ERROR = 1e-3
# The standard deviations of the input weights and of the output weights before training.
_INPUT_SPREAD = 0.05
_OUTPUT_SPREAD = 0.02


class LetterPlan(NamedTuple):
    """How to train a letter network.

    first, second    the widths of the two hidden layers
    examples         how many letters to learn from, over all passes
    rate             the first step size
    feature_dropout  the share of the features that is dropped
    unit_dropout     the share of the first layer's units that is dropped
    """

    first: int
    second: int
    examples: int
    rate: float
    feature_dropout: float
    unit_dropout: float


class _LetterGradients(NamedTuple):
    """The gradients of one batch.

    `inputs`, `hidden` and `outputs` are for the network's three matrices, and `first` and `second` for the units of
    its two layers. `hidden_transposed` is room for a copy of that matrix.
    """

    inputs: RmsPropState
    hidden: RmsPropState
    outputs: RmsPropState
    first: np.ndarray
    second: np.ndarray
    hidden_transposed: np.ndarray


class _LetterExamples(NamedTuple):
    """Symbols to learn from, with their dropout masks.

    indices        [examples]                  where each symbol is in the values of the strings
    owners         [examples]                  the string that it is in
    masks          [examples, 2]               its row of `kept_features`, and its row of `unit_factors`
    kept_features  bool[masks, FEATURES]
    unit_factors   [masks, first layer]        0 for a dropped unit, and for the others a factor that makes up for it
    """

    indices: np.ndarray
    owners: np.ndarray
    masks: np.ndarray
    kept_features: np.ndarray
    unit_factors: np.ndarray


@inline
def _backpropagate_output(
    network: LetterNetwork, alphabet: Alphabet, batch: Activations, gradients: _LetterGradients, row: int, symbol: int
) -> None:
    """Find the gradient of the log probability of one row's right `symbol`, as far back as the second layer."""
    letter = alphabet.letters[symbol]
    rivals = alphabet.choices.values[alphabet.choices.offsets[letter] : alphabet.choices.offsets[letter + 1]]
    units = batch.second[row]
    unit_gradient = gradients.second[row]
    unit_gradient[:] = 0
    for k in range(rivals.size):
        is_right = rivals[k] == symbol
        error = is_right - batch.softmax[k]
        if abs(error) > _NEGLIGIBLE_ERROR:
            piece = alphabet.pieces[rivals[k]]
            add_scaled(unit_gradient, network.outputs[piece], error, units.size)
            add_scaled(gradients.outputs.gradient[piece], units, error, units.size)
            gradients.outputs.has_gradient[piece] = True
    # The derivative of ReLU. A unit that dropout took out is 0, and so gets no gradient either. The factor on the other
    # units is left out, since RMSprop divides a constant factor away.
    for k in range(units.size):
        unit_gradient[k] = unit_gradient[k] if units[k] > 0 else np.float32(0)


@routine
def _backpropagate_hidden(network: LetterNetwork, batch: Activations, gradients: _LetterGradients) -> None:
    """Carry the gradients of a whole batch from the second layer back to the hidden and input matrices."""
    multiply(batch.first.T, gradients.second, gradients.hidden.gradient)
    gradients.hidden.has_gradient[:] = True
    transposed = gradients.hidden_transposed  # a real copy, since `multiply` reads its second matrix by whole rows
    for i in range(transposed.shape[0]):
        for j in range(transposed.shape[1]):
            transposed[i, j] = network.hidden[j, i]
    multiply(gradients.second, transposed, gradients.first)
    for row in range(BATCH):
        units = batch.first[row]
        unit_gradient = gradients.first[row]
        for k in range(units.size):  # The derivative of ReLU.
            unit_gradient[k] = unit_gradient[k] if units[k] > 0 else np.float32(0)
        for feature in batch.features[row]:
            if feature >= 0:
                add_scaled(gradients.inputs.gradient[feature], unit_gradient, 1, units.size)
                gradients.inputs.has_gradient[feature] = True


@inline
def _forward_with_dropout(
    network: LetterNetwork,
    alphabet: Alphabet,
    strings: Ragged,
    examples: _LetterExamples,
    start: int,
    batch: Activations,
) -> None:
    """Run the batch of examples that begins at `start` through the two hidden layers."""
    for row in range(BATCH):
        owner = examples.owners[start + row]
        string_start = strings.offsets[owner]
        string = strings.values[string_start : strings.offsets[owner + 1]]
        features = batch.features[row]
        find_features(alphabet, string, examples.indices[start + row] - string_start, features)
        is_kept = examples.kept_features[examples.masks[start + row, 0]]
        for k in range(1, FEATURES):  # The first feature, the letter itself, is never dropped.
            features[k] = features[k] if is_kept[k] else -1
    run_first_layer(network, batch)
    for row in range(BATCH):
        units = batch.first[row]
        factors = examples.unit_factors[examples.masks[start + row, 1]]
        for k in range(units.size):
            units[k] *= factors[k]
    run_second_layer(network, batch)


@kernel
def _learn_examples(
    network: LetterNetwork,
    alphabet: Alphabet,
    strings: Ragged,
    examples: _LetterExamples,
    rate: float,
    batch: Activations,
    gradients: _LetterGradients,
) -> None:
    """Take one step for each batch of the examples, whose number is a multiple of `BATCH`."""
    for start in range(0, examples.indices.size, BATCH):
        _forward_with_dropout(network, alphabet, strings, examples, start, batch)
        for row in range(BATCH):
            symbol = strings.values[examples.indices[start + row]]
            run_output_layer(network, alphabet, batch, row, symbol)
            _backpropagate_output(network, alphabet, batch, gradients, row, symbol)
        _backpropagate_hidden(network, batch, gradients)
        # Each step also clears its gradients. An input row moves only when its feature occurs, and the other matrices
        # move far more often, so they take smaller steps.
        step(network.inputs, gradients.inputs, rate)
        step(network.hidden, gradients.hidden, rate / 4)
        step(network.outputs, gradients.outputs, rate / 2)


def _initial_network(alphabet: Alphabet, plan: LetterPlan, random: np.random.Generator) -> LetterNetwork:
    hidden_spread = (2 / plan.first) ** 0.5  # He initialisation.
    return LetterNetwork(
        inputs=random.standard_normal((alphabet.feature_count(), plan.first), np.float32) * _INPUT_SPREAD,
        hidden=random.standard_normal((plan.first, plan.second), np.float32) * hidden_spread,
        outputs=random.standard_normal((alphabet.piece_count, plan.second), np.float32) * _OUTPUT_SPREAD,
    )


def train_network(strings: Ragged, alphabet: Alphabet, plan: LetterPlan, seed: int) -> LetterNetwork:
    """Train a network to predict each symbol of the strings. The step size falls in a straight line to 0."""
    random = np.random.default_rng(seed)
    network = _initial_network(alphabet, plan, random)
    owners = strings.row_of_values()
    batch = allocate_activations(network, alphabet)
    gradients = _LetterGradients(
        inputs=RmsPropState.of(network.inputs),
        hidden=RmsPropState.of(network.hidden),
        outputs=RmsPropState.of(network.outputs),
        first=batch.first.copy(),
        second=batch.second.copy(),
        hidden_transposed=network.hidden.T.copy(),
    )
    kept_features = random.random((_FEATURE_MASKS, FEATURES)) >= plan.feature_dropout
    kept_units = random.random((_UNIT_MASKS, plan.first)) >= plan.unit_dropout
    unit_factors = kept_units / np.float32(1 - plan.unit_dropout)

    chunk_size = min(_MAX_CHUNK, (plan.examples // (_MIN_CHUNKS * BATCH) + 1) * BATCH)
    queue = np.zeros(0, np.int64)  # The symbols to come: one shuffled pass after another.
    for done in range(0, plan.examples, chunk_size):
        while len(queue) < chunk_size:
            queue = np.append(queue, random.permutation(len(owners)))
        indices = queue[:chunk_size]
        queue = queue[chunk_size:]
        masks = random.integers((_FEATURE_MASKS, _UNIT_MASKS), size=(chunk_size, 2))
        examples = _LetterExamples(indices, owners[indices], masks, kept_features, unit_factors)
        rate = plan.rate * (1 - done / plan.examples)
        _learn_examples(network, alphabet, strings, examples, rate, batch, gradients)

    # Decoding drops nothing, so the features that could be dropped are scaled down to weigh as much as in training.
    # Those are all but the first `letter_count` rows, which are for the letter itself.
    network.inputs[alphabet.letter_count :] *= 1 - plan.feature_dropout
    return network
