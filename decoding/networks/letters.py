"""The letter network, with which the `g2p` recipe scores the pronunciations of a word.

A pronunciation is a string of symbols, each of which reads one letter and writes any number of phones. The network
gives the probability of a letter's symbol, from the letters around it and the symbols before it. It has two hidden
layers. An n-gram automaton sees nothing of the letters to come; this does, and it also carries what it learns of one
context over to similar ones.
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

# How many letters the network sees before the current one, and after it.
_LETTERS_BEHIND = 4
_LETTERS_AHEAD = 6
_LETTER_WINDOW = _LETTERS_BEHIND + 1 + _LETTERS_AHEAD
# It also sees this many letters at the end of the word, however far off that is.
_LAST_LETTERS = 2
# It sees the classes of this many letters on each side.
_CLASS_REACH = 3
# It tells apart this many distances from the start of the word, and as many from the end.
_DISTANCES = 12
# It sees this many of the latest symbols, and of the latest phones, each in its position.
_RECENT = 3
# It sees this many phones before those, without their positions.
_EARLIER_PHONES = 10

# A feature is a row of `LetterNetwork.inputs`. A letter's features lie in slots, in these groups.
_LETTER_SLOTS = _LETTER_WINDOW + _LAST_LETTERS
_CLASS_SLOTS = 2 * _CLASS_REACH
_DISTANCE_SLOTS = 2
_PIECE_SLOTS = _RECENT
_PHONE_SLOTS = _RECENT + _EARLIER_PHONES
FEATURES = _LETTER_SLOTS + _CLASS_SLOTS + _DISTANCE_SLOTS + _PIECE_SLOTS + _PHONE_SLOTS
_NO_FEATURE = -1

# How many letters go through the layers at once.
BATCH = 64
# A symbol that scores this far under the best one, in natural logs, counts as 0 in the softmax.
_NEGLIGIBLE = 15


class Alphabet(NamedTuple):
    """What the network knows of the symbols, in its direction of reading.

    A "piece" is a string of phones that some symbol writes. Symbols of different letters may share one.

    letters  int32[symbols]     the letter that each symbol reads
    phones   one row a symbol   the phones that it writes
    pieces   int32[symbols]     the number of its piece, which is its row of `LetterNetwork.outputs`
    choices  one row a letter   the symbols that read the letter
    classes  int32[letters]     the class of each letter
    """

    letters: np.ndarray
    phones: Ragged
    pieces: np.ndarray
    choices: Ragged
    classes: np.ndarray
    letter_count: int
    phone_count: int
    piece_count: int
    class_count: int

    def feature_count(self) -> int:
        """Return how many different features there are, which is the number of rows of `LetterNetwork.inputs`."""
        return (
            _LETTER_SLOTS * self.letter_count
            + _CLASS_SLOTS * self.class_count
            + _DISTANCE_SLOTS * _DISTANCES
            + _PIECE_SLOTS * self.piece_count
            + (_RECENT + 1) * self.phone_count  # The earlier phones share one set of rows.
        )


class LetterNetwork(NamedTuple):
    """The weights of a letter network, in float32. The names of the fields are part of the model file.

    inputs   [features, first layer]
    hidden   [first layer, second layer]
    outputs  [pieces, second layer]
    """

    inputs: np.ndarray
    hidden: np.ndarray
    outputs: np.ndarray


class Activations(NamedTuple):
    """The values that a batch of letters takes on its way through the network.

    features  int32[BATCH, FEATURES]
    first     float32[BATCH, first layer]
    second    float32[BATCH, second layer]
    softmax   float32[most symbols of a letter]   the probabilities of the symbols of one letter
    """

    features: np.ndarray
    first: np.ndarray
    second: np.ndarray
    softmax: np.ndarray


def allocate_activations(network: LetterNetwork, alphabet: Alphabet) -> Activations:
    first_width, second_width = network.hidden.shape
    return Activations(
        features=np.zeros((BATCH, FEATURES), np.int32),
        first=np.zeros((BATCH, first_width), np.float32),
        second=np.zeros((BATCH, second_width), np.float32),
        softmax=np.zeros(alphabet.choices.lengths.max(), np.float32),
    )


@inline
def _letter_at(alphabet: Alphabet, string: np.ndarray, position: int) -> int:
    """Return the letter that a string's symbol reads, or `BOS` or `EOS` for a position outside the string."""
    if position < 0:
        return BOS
    if position >= string.size:
        return EOS
    return alphabet.letters[string[position]]


@inline
def _find_phone_features(
    alphabet: Alphabet, string: np.ndarray, position: int, first_row: int, features: np.ndarray
) -> None:
    """Fill the phone slots, given as `features`, with the phones written before `position`, latest first.

    Each of the first `_RECENT` slots has its own rows, and the rest share one set. A symbol may write no phone, so the
    walk back is limited to `FEATURES` symbols.
    """
    phones = alphabet.phones
    features[:] = _NO_FEATURE
    slot = 0
    for earlier in range(position - 1, max(position - 1 - FEATURES, -1), -1):
        symbol = string[earlier]
        for k in range(phones.offsets[symbol + 1] - 1, phones.offsets[symbol] - 1, -1):
            if slot < _PHONE_SLOTS:
                features[slot] = first_row + min(slot, _RECENT) * alphabet.phone_count + phones.values[k]
                slot += 1


@routine
def find_features(alphabet: Alphabet, string: np.ndarray, position: int, features: np.ndarray) -> None:
    """Fill `features` [FEATURES] for the symbol at `position` of a string. An empty slot gets -1.

    Of that symbol and the later ones, only the letters show. The first feature is always the letter itself.
    Each group of slots has rows of `LetterNetwork.inputs` to itself, which begin at `first_row`.
    """
    # The letter slots are the letter itself, those ahead of it, those behind it, and then the word's last letters.
    for k in range(_LETTER_SLOTS):
        if k <= _LETTERS_AHEAD:
            seen = position + k
        elif k < _LETTER_WINDOW:
            seen = position - (k - _LETTERS_AHEAD)
        else:
            seen = string.size - 1 - (k - _LETTER_WINDOW)
        features[k] = k * alphabet.letter_count + _letter_at(alphabet, string, seen)
    slot = _LETTER_SLOTS
    first_row = _LETTER_SLOTS * alphabet.letter_count

    # The class slots are for the letters ahead, and then for those behind, the nearest first.
    for k in range(_CLASS_SLOTS):
        seen = position + k + 1 if k < _CLASS_REACH else position - (k - _CLASS_REACH) - 1
        letter_class = alphabet.classes[_letter_at(alphabet, string, seen)]
        features[slot + k] = first_row + k * alphabet.class_count + letter_class
    slot += _CLASS_SLOTS
    first_row += _CLASS_SLOTS * alphabet.class_count

    features[slot] = first_row + min(position, _DISTANCES - 1)
    features[slot + 1] = first_row + _DISTANCES + min(string.size - 1 - position, _DISTANCES - 1)
    slot += _DISTANCE_SLOTS
    first_row += _DISTANCE_SLOTS * _DISTANCES

    for k in range(_PIECE_SLOTS):
        if k < position:
            piece = alphabet.pieces[string[position - 1 - k]]
            features[slot + k] = first_row + k * alphabet.piece_count + piece
        else:
            features[slot + k] = _NO_FEATURE
    slot += _PIECE_SLOTS
    first_row += _PIECE_SLOTS * alphabet.piece_count

    _find_phone_features(alphabet, string, position, first_row, features[slot:])


@inline
def _rectify(values: np.ndarray) -> None:
    """Apply ReLU to a matrix, in place."""
    for row in range(values.shape[0]):
        for k in range(values.shape[1]):
            values[row, k] = max(values[row, k], np.float32(0))


@routine
def run_first_layer(network: LetterNetwork, batch: Activations) -> None:
    """Fill `batch.first` from `batch.features`."""
    batch.first[:] = 0
    for row in range(BATCH):
        for feature in batch.features[row]:
            if feature >= 0:
                add_scaled(batch.first[row], network.inputs[feature], 1, batch.first.shape[1])
    _rectify(batch.first)


@routine
def run_second_layer(network: LetterNetwork, batch: Activations) -> None:
    """Fill `batch.second` from `batch.first`."""
    multiply(batch.first, network.hidden, batch.second)
    _rectify(batch.second)


@routine
def run_output_layer(network: LetterNetwork, alphabet: Alphabet, batch: Activations, row: int, symbol: int) -> float:
    """Return the log probability of `symbol` for one row of the batch.

    It competes with the other symbols that read its letter. `batch.softmax` gets the probabilities of them all.
    """
    letter = alphabet.letters[symbol]
    rivals = alphabet.choices.values[alphabet.choices.offsets[letter] : alphabet.choices.offsets[letter + 1]]
    softmax = batch.softmax
    second = batch.second[row]
    highest = np.float32(-1e30)
    symbol_score = np.float32(0)
    for k in range(rivals.size):
        softmax[k] = dot(second, network.outputs[alphabet.pieces[rivals[k]]], second.size)
        highest = max(highest, softmax[k])
        if rivals[k] == symbol:
            symbol_score = softmax[k]
    total = np.float32(0)
    for k in range(rivals.size):
        softmax[k] = np.exp(softmax[k] - highest) if softmax[k] > highest - _NEGLIGIBLE else 0
        total += softmax[k]
    for k in range(rivals.size):
        softmax[k] /= total
    return symbol_score - highest - np.log(total)


@kernel
def _score_in_batches(
    network: LetterNetwork,
    alphabet: Alphabet,
    strings: Ragged,
    owners: np.ndarray,
    batch: Activations,
    logs: np.ndarray,
) -> None:
    """Fill `logs`, which like `owners` (the string that a symbol is in) has one value for each symbol."""
    for batch_start in range(0, logs.size, BATCH):
        batch_size = min(BATCH, logs.size - batch_start)
        for row in range(batch_size):
            owner = owners[batch_start + row]
            string_start = strings.offsets[owner]
            string = strings.values[string_start : strings.offsets[owner + 1]]
            find_features(alphabet, string, batch_start + row - string_start, batch.features[row])
        run_first_layer(network, batch)
        run_second_layer(network, batch)
        for row in range(batch_size):
            symbol = strings.values[batch_start + row]
            if symbol >= FIRST_SYMBOL:
                logs[batch_start + row] = run_output_layer(network, alphabet, batch, row, symbol)


def score_symbols(network: LetterNetwork, alphabet: Alphabet, strings: Ragged) -> np.ndarray:
    """Return the log probability of each symbol of the strings, given the letters and the symbols before it.

    The symbol `UNK`, which reads an unknown letter, gets 0.
    """
    logs = np.zeros(len(strings.values))
    _score_in_batches(
        network, alphabet, strings, strings.row_of_values(), allocate_activations(network, alphabet), logs
    )
    return logs


def reversing_indices(rows: Ragged) -> np.ndarray:
    """Return the indices into `rows.values` that reverse each row."""
    first_plus_last = rows.offsets[:-1] + rows.offsets[1:] - 1
    return np.repeat(first_plus_last, rows.lengths) - np.arange(len(rows.values))


def reverse_rows(rows: Ragged) -> Ragged:
    """Return the rows, each in reverse order."""
    return Ragged(rows.values[reversing_indices(rows)], rows.offsets)


def alphabet_of(symbols: Symbols, classes: np.ndarray, phone_count: int, *, reverse: bool) -> Alphabet:
    """Describe one-letter symbols for a network. `reverse` is for one that reads words from their end."""
    # The reserved symbols have no source of their own, and count as reading the unknown letter.
    letters = np.append(np.full(FIRST_SYMBOL, UNK), symbols.source.values).astype(np.int32)
    pieces, first_symbol_of_piece = factorize(symbols.target.hashes())
    symbols_by_letter = np.argsort(letters, kind="stable").astype(np.int32)
    if reverse:
        phones = reverse_rows(symbols.target)
    else:
        # A model's own arrays may be read-only, and Numba would compile the kernels again for those.
        phones = Ragged(np.array(symbols.target.values), np.array(symbols.target.offsets))
    return Alphabet(
        letters=letters,
        phones=phones,
        pieces=pieces,
        choices=Ragged(symbols_by_letter, offsets_of(np.bincount(letters))),
        classes=classes.astype(np.int32),
        letter_count=len(classes),
        phone_count=int(phone_count),
        piece_count=len(first_symbol_of_piece),
        class_count=int(classes.max()) + 1,
    )
