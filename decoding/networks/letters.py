"""The letter network: the probability of a letter's symbol, from the letters around it and the symbols before it.

It has two hidden layers. An n-gram automaton sees nothing of the letters to come; this does, and it also carries
what it learns of one context over to similar ones.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.jit import inline, kernel, routine
from ...arrays.matrices import multiply
from ...arrays.ragged import Ragged, offsets_of
from ...arrays.vectors import add_scaled, dot
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import BOS, EOS, UNK

BEHIND, AHEAD = 4, 6
WINDOW = BEHIND + 1 + AHEAD
LAST_LETTERS = 2
RECENT = 3
REMEMBERED = 10
CLASS_REACH = 3
DISTANCES = 12
# A feature is a row of `inputs`. The first is always the letter itself.
FEATURES = WINDOW + LAST_LETTERS + 2 * RECENT + REMEMBERED + 2 * CLASS_REACH + 2
BATCH = 64


class Alphabet(NamedTuple):
    """What the network knows of one-letter symbols, in its direction of reading.

    letters  int32[symbols]     the letter that each symbol reads
    phones   one row a symbol   the phones it writes
    pieces   int32[symbols]     a number that symbols with the same phones share: their row of `outputs`
    choices  one row a letter   its symbols
    classes  int32[letters]
    sizes    int64[4]           how many letters, phones, pieces and classes there are
    """

    letters: np.ndarray
    phones: Ragged
    pieces: np.ndarray
    choices: Ragged
    classes: np.ndarray
    sizes: np.ndarray

    def feature_count(self) -> int:
        places = [WINDOW + LAST_LETTERS, RECENT + 1, RECENT, 2 * CLASS_REACH]
        return int(self.sizes @ places) + 2 * DISTANCES


class Network(NamedTuple):
    """float32 `inputs` [features, first layer], `hidden` [first, second layer], `outputs` [pieces, second layer]."""

    inputs: np.ndarray
    hidden: np.ndarray
    outputs: np.ndarray


class Layers(NamedTuple):
    """DenseWork for a batch: its features [BATCH, FEATURES], both layers' values, and one letter's probabilities."""

    features: np.ndarray
    first: np.ndarray
    second: np.ndarray
    softmax: np.ndarray


def layers_for(network: Network, alphabet: Alphabet) -> Layers:
    first, second = (np.zeros((BATCH, width), np.float32) for width in network.hidden.shape)
    softmax = np.zeros(alphabet.choices.lengths.max(), np.float32)
    return Layers(np.zeros((BATCH, FEATURES), np.int32), first, second, softmax)


@inline
def _letter(alphabet: Alphabet, word: np.ndarray, at: int) -> int:
    return BOS if at < 0 else EOS if at >= word.size else alphabet.letters[word[at]]


@routine
def find_features(alphabet: Alphabet, word: np.ndarray, at: int, features: np.ndarray) -> None:
    """The features for symbol `at` of a string, -1 where there is none. Of later symbols only letters show."""
    letters, phones, pieces, classes = alphabet.sizes[0], alphabet.sizes[1], alphabet.sizes[2], alphabet.sizes[3]
    for k in range(WINDOW + LAST_LETTERS):
        place = at + k if k <= AHEAD else at + AHEAD - k if k < WINDOW else word.size - 1 + WINDOW - k
        features[k] = k * letters + _letter(alphabet, word, place)
    used, base = WINDOW + LAST_LETTERS, (WINDOW + LAST_LETTERS) * letters
    for k in range(2 * CLASS_REACH):
        place = at + k + 1 if k < CLASS_REACH else at + CLASS_REACH - k - 1
        features[used + k] = base + k * classes + alphabet.classes[_letter(alphabet, word, place)]
    used, base = used + 2 * CLASS_REACH, base + 2 * CLASS_REACH * classes
    features[used], features[used + 1] = (
        base + min(at, DISTANCES - 1),
        base + DISTANCES + min(word.size - at, DISTANCES) - 1,
    )
    used, base = used + 2, base + 2 * DISTANCES
    for k in range(RECENT):
        features[used + k] = base + k * pieces + alphabet.pieces[word[at - 1 - k]] if k < at else -1
    used, base, back = used + RECENT, base + RECENT * pieces, 0
    features[used:] = -1
    for before in range(at - 1, max(at - 1 - FEATURES, -1), -1):
        for k in range(alphabet.phones.offsets[word[before] + 1] - 1, alphabet.phones.offsets[word[before]] - 1, -1):
            if used + back < FEATURES:
                features[used + back] = base + min(back, RECENT) * phones + alphabet.phones.values[k]
                back += 1


@inline
def _rectify(values: np.ndarray) -> None:
    for row in range(values.shape[0]):
        for k in range(values.shape[1]):
            values[row, k] = max(values[row, k], np.float32(0))


@routine
def first_layer(network: Network, layers: Layers) -> None:
    layers.first[:] = 0
    for row in range(BATCH):
        for feature in layers.features[row]:
            if feature >= 0:
                add_scaled(layers.first[row], network.inputs[feature], 1, layers.first.shape[1])
    _rectify(layers.first)


@routine
def second_layer(network: Network, layers: Layers) -> None:
    multiply(layers.first, network.hidden, layers.second)
    _rectify(layers.second)


@routine
def choose(network: Network, alphabet: Alphabet, layers: Layers, row: int, symbol: int) -> float:
    """The log probability of `symbol` for a row of the batch. `softmax` gets those of all its letter's symbols."""
    start, end = alphabet.choices.offsets[alphabet.letters[symbol] : alphabet.letters[symbol] + 2]
    softmax = layers.softmax
    second = layers.second[row]
    top = np.float32(-1e30)
    own = np.float32(0)
    total = np.float32(0)
    for k in range(end - start):
        softmax[k] = dot(second, network.outputs[alphabet.pieces[alphabet.choices.values[start + k]]], second.size)
        top = max(top, softmax[k])
        own = softmax[k] if alphabet.choices.values[start + k] == symbol else own
    for k in range(end - start):
        softmax[k] = np.exp(softmax[k] - top) if softmax[k] > top - 15 else 0
        total += softmax[k]
    for k in range(end - start):
        softmax[k] /= total
    return own - top - np.log(total)


@kernel
def _score(
    network: Network, alphabet: Alphabet, strings: Ragged, owners: np.ndarray, layers: Layers, logs: np.ndarray
) -> None:
    for start in range(0, logs.size, BATCH):
        for row in range(min(BATCH, logs.size - start)):
            first, end = strings.offsets[owners[start + row]], strings.offsets[owners[start + row] + 1]
            find_features(alphabet, strings.values[first:end], start + row - first, layers.features[row])
        first_layer(network, layers)
        second_layer(network, layers)
        for row in range(min(BATCH, logs.size - start)):
            if strings.values[start + row] >= FIRST_SYMBOL:
                logs[start + row] = choose(network, alphabet, layers, row, strings.values[start + row])


def score_symbols(network: Network, alphabet: Alphabet, strings: Ragged) -> np.ndarray:
    """The log probability of each symbol of the strings, given its word and the symbols before it; 0 for `UNK`."""
    logs = np.zeros(len(strings.values))
    _score(network, alphabet, strings, strings.owners(), layers_for(network, alphabet), logs)
    return logs


def mirror(rows: Ragged) -> np.ndarray:
    """For each value, the place of the one as far from the other end of its row."""
    return np.repeat(rows.offsets[:-1] + rows.offsets[1:] - 1, rows.lengths) - np.arange(len(rows.values))


def backwards(rows: Ragged) -> Ragged:
    return Ragged(rows.values[mirror(rows)], rows.offsets)


def alphabet_of(symbols: Symbols, classes: np.ndarray, phone_count: int, *, reverse: bool) -> Alphabet:
    letters = np.append(np.full(FIRST_SYMBOL, UNK), symbols.source.values).astype(np.int32)
    pieces, first = factorize(symbols.target.hashes())
    choices = Ragged(np.argsort(letters, kind="stable").astype(np.int32), offsets_of(np.bincount(letters)))
    sizes = np.array([len(classes), phone_count, len(first), classes.max() + 1], np.int64)
    phones = backwards(symbols.target) if reverse else Ragged(*map(np.array, symbols.target))
    return Alphabet(letters, phones, pieces, choices, classes.astype(np.int32), sizes)
