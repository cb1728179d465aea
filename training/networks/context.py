"""Training the context model (see `decoding/networks/context.py`) by stochastic gradient descent, from a fixed seed.

Each source word of the corpus is one example. What the model should predict for it is packed into an integer, its
*code*. The low `ORDER_SCORES` bits give the word order: bit d - 1 is set if the word is read before the word d places
to its left. The bits above give its *choice*: the position of the symbol that reads it in the word's list of likely
symbols. A *symbol* is a step of a translation, which pairs some source words with some target words.

The network sees a window of words around the word, each with its *class*, a cluster of words that are used alike.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...arrays.jit import inline, kernel
from ...arrays.prefetching import CACHE_LINE, prefetch
from ...arrays.ragged import Ragged, offsets_of
from ...arrays.vector_table import VectorTable
from ...arrays.vectors import add_scaled
from ...decoding.networks.context import CHOICES, ORDER_SCORES, REACH, WINDOW, ContextModel, forward
from ...vocabulary import BOS, EOS, RESERVED, UNK

# The model is the mean of this many networks, which can learn side by side.
MEMBERS = 2
# The width of each network's hidden layer.
_HIDDEN_SIZE = 64
# The first step size. It falls in a straight line to 0.
_FIRST_RATE = 0.05
# The chance that a neighbouring word shows only its class.
_WORD_DROPOUT = 0.15
# The most passes over the corpus.
_MAX_EPOCHS = 4
# A large corpus gets fewer passes, to stay within this many examples, but it gets at least one.
_MAX_EXAMPLES = 8_000_000
# The most words that get an embedding of their own.
_MAX_EMBEDDED_WORDS = 12_000
# How often a word must be seen to get one.
_MIN_WORD_COUNT = 3
# The most examples in one call of the kernel, which has one step size.
_MAX_CHUNK = 250_000
# An output whose error is smaller than this is not updated, which saves time.
_NEGLIGIBLE_ERROR = 1e-3
# The log odds, before training, that two words swap.
_INITIAL_SWAP_ODDS = -3
# The standard deviation of the classes' embeddings before training.
_INITIAL_SPREAD = np.float32(0.05)


class SymbolChoices(NamedTuple):
    """The likeliest symbols of each source word.

    Word w has the entries `first[w]` to `first[w + 1]` of `keys`, which packs (word, symbol), and of `counts`.
    """

    keys: np.ndarray
    first: np.ndarray
    counts: np.ndarray

    def code(self, source: Ragged, symbols: np.ndarray, places: np.ndarray) -> Ragged:
        """Return the code of each word of `source`, as the module's docstring defines it.

        `symbols` holds the symbol that reads each word, and `places` the indices of the words in reading order.
        """
        entries = lookup(self.keys, pack(source.values, np.maximum(symbols, 0)))
        # A symbol that is not in the word's list is choice 0.
        codes = np.where(entries < 0, 0, entries - self.first[source.values]).astype(np.int32)
        codes <<= ORDER_SCORES
        time_read = np.empty(len(places), np.int32)  # The inverse of `places`: when each word is read.
        time_read[places] = np.arange(len(places))
        for distance in range(1, ORDER_SCORES + 1):
            is_read_earlier = time_read[distance:] < time_read[:-distance]
            codes[distance:] |= is_read_earlier.astype(np.int32) << (distance - 1)
        return Ragged(codes, source.offsets)


def choices_of(words: np.ndarray, symbols: np.ndarray, size: int) -> SymbolChoices:
    """List the likeliest symbols of each of `size` source words, given the symbol that reads each running word.

    A word's list starts with `UNK`, which stands for all that are not listed. Then come the symbols that read it twice
    or more, the most frequent first.
    """
    keys = pack(words, symbols)
    ids, first_occurrences = factorize(keys)
    keys = keys[first_occurrences]
    counts = np.bincount(ids)
    by_word_and_count = np.lexsort((-counts, unpack(keys)[0]))
    keys = keys[by_word_and_count]
    counts = counts[by_word_and_count]

    key_words = unpack(keys)[0]
    # The keys are sorted by word, so a key's rank is its distance from the first key of its word.
    rank_within_word = np.arange(len(keys)) - np.searchsorted(key_words, key_words)
    is_listed = (rank_within_word < CHOICES - 1) & (counts > 1)
    # The half keeps the log of this count finite.
    unlisted_counts = np.bincount(key_words[~is_listed], counts[~is_listed], size) + 0.5
    unlisted_keys = pack(np.arange(size), np.full(size, UNK))
    list_starts = np.searchsorted(key_words[is_listed], np.arange(size))
    return SymbolChoices(
        keys=np.insert(keys[is_listed], list_starts, unlisted_keys),
        first=offsets_of(np.bincount(key_words[is_listed], minlength=size) + 1),
        counts=np.insert(counts[is_listed].astype(float), list_starts, unlisted_counts),
    )


class _ContextExamples(NamedTuple):
    """Words to learn from: their indices in the corpus's values, and the sentence that each is in.

    `dropped` has a bit for each place of a word's window. The neighbour at a set bit shows only its class.
    """

    indices: np.ndarray
    sentences: np.ndarray
    dropped: np.ndarray


class _ContextWork(NamedTuple):
    """The values of the network for one example, and the step to take at its hidden layer."""

    window: np.ndarray
    hidden: np.ndarray
    scores: np.ndarray
    hidden_step: np.ndarray

    @staticmethod
    def allocate(hidden_size: int) -> "_ContextWork":
        return _ContextWork(
            window=np.empty(WINDOW, np.int32),
            hidden=np.empty(hidden_size, np.float32),
            scores=np.empty(ORDER_SCORES + CHOICES, np.float32),
            hidden_step=np.empty(hidden_size, np.float32),
        )


@inline
def _backpropagate(model: ContextModel, work: _ContextWork, code: int, words_to_left: int, rate: float) -> None:
    """Take one gradient step towards `code` for the word in the middle of the window, after `forward`."""
    window, hidden, scores, hidden_step = work
    word = window[REACH]
    first_choice = model.first[word]
    hidden_step[:] = 0
    for k in range(ORDER_SCORES + model.first[word + 1] - first_choice):
        if k >= ORDER_SCORES:
            row = first_choice + k - ORDER_SCORES
            is_chosen = (code >> ORDER_SCORES) == k - ORDER_SCORES
            error = is_chosen - np.exp(scores[k])
        elif k < words_to_left:
            row = k
            is_swapped = (code >> k) & 1
            error = is_swapped - 1 / (1 + np.exp(-scores[k]))
        else:
            continue  # The sentence has no word that far to the left.
        if abs(error) > _NEGLIGIBLE_ERROR:
            add_scaled(hidden_step, model.outputs.floats[row], rate * error, hidden.size)
            add_scaled(model.outputs.floats[row], hidden, rate * error, hidden.size)
            model.biases[row] += rate * error
    for k in range(hidden.size):  # The derivative of ReLU.
        hidden_step[k] = hidden_step[k] if hidden[k] > 0 else np.float32(0)
    for place in range(WINDOW):
        for word_or_class in range(2):
            embedding = model.features[window[place], word_or_class]
            add_scaled(model.inputs.floats[embedding * WINDOW + place], hidden_step, 1, hidden.size)


@inline
def _prefetch_examples(model: ContextModel, source: Ragged, indices: np.ndarray, current: int) -> None:
    """Ask the processor to load what the coming examples need, since they lie at random places in memory.

    It loads the words of the example after the next, and the embeddings of the next one's words.
    """
    last = indices.size - 1
    prefetch(source.values, source.values.itemsize * indices[min(current + 2, last)])
    middle = indices[min(current + 1, last)]
    row_bytes = model.inputs.floats.strides[0]
    for index in range(max(middle - REACH, 0), min(middle + REACH + 1, source.values.size)):
        row = model.features[source.values[index], 0] * WINDOW + index - middle + REACH
        for byte in range(0, row_bytes, CACHE_LINE):
            prefetch(model.inputs.floats, row * row_bytes + byte)


@kernel
def _learn_examples(
    model: ContextModel, source: Ragged, codes: np.ndarray, examples: _ContextExamples, rate: float, work: _ContextWork
) -> None:
    """Take one gradient step for each example. `model.features` has the two halves of `_initial_model`."""
    window = work.window
    vocabulary_size = model.features.shape[0] // 2
    for k in range(examples.indices.size):
        _prefetch_examples(model, source, examples.indices, k)
        middle = examples.indices[k]
        start = source.offsets[examples.sentences[k]]
        end = source.offsets[examples.sentences[k] + 1]
        for place in range(WINDOW):
            index = middle + place - REACH
            if index < start:
                window[place] = BOS
            elif index >= end:
                window[place] = EOS
            else:
                window[place] = source.values[index]
            if place != REACH and (examples.dropped[k] >> place) & 1:
                window[place] += vocabulary_size  # In the second half, the word shows only its class.
        forward(model, window, work.hidden, work.scores)
        _backpropagate(model, work, codes[middle], middle - start, rate)


def _initial_model(
    source: Ragged, classes: np.ndarray, choices: SymbolChoices, random: np.random.Generator
) -> ContextModel:
    """Return an untrained model, which gives each word's symbols their relative frequencies.

    For dropout, its `features` list the vocabulary twice. In the second half a word has only its class's embedding.
    """
    vocabulary_size = len(classes)
    class_count = classes.max() + 1
    word_counts = np.bincount(source.values, minlength=vocabulary_size)
    embedded_count = min(_MAX_EMBEDDED_WORDS, np.count_nonzero(word_counts >= _MIN_WORD_COUNT))
    embedded_words = np.argsort(-word_counts, kind="stable")[:embedded_count]
    # One table has the embeddings of the classes, and then those of the frequent words. Other words use that of `UNK`.
    word_embeddings = np.full(vocabulary_size, UNK, np.int32)
    word_embeddings[embedded_words] = class_count + np.arange(len(embedded_words))
    word_embeddings[:RESERVED] = np.arange(RESERVED)
    both_halves = np.append(word_embeddings, np.full(vocabulary_size, UNK))
    features = np.column_stack([both_halves, np.tile(classes, 2)]).astype(np.int32)

    # Only the classes start at random. A word's vectors hold what it has learnt, which for most is nearly nothing.
    inputs = np.zeros(((int(features.max()) + 1) * WINDOW, _HIDDEN_SIZE), np.float32)
    class_inputs = inputs[: class_count * WINDOW]
    class_inputs[:] = random.standard_normal(class_inputs.shape, np.float32) * _INITIAL_SPREAD
    outputs = np.zeros((ORDER_SCORES + len(choices.keys), _HIDDEN_SIZE), np.float32)
    biases = np.append(np.full(ORDER_SCORES, _INITIAL_SWAP_ODDS), np.log(choices.counts)).astype(np.float32)
    return ContextModel(features, VectorTable.of(inputs), choices.first + ORDER_SCORES, VectorTable.of(outputs), biases)


def train_context(
    source: Ragged, codes: np.ndarray, classes: np.ndarray, choices: SymbolChoices, member: int
) -> ContextModel:
    """Train one network to predict the code of each source word. Its number, `member`, is its seed."""
    random = np.random.default_rng(member)
    model = _initial_model(source, classes, choices, random)
    sentence_of_word = source.row_of_values()
    work = _ContextWork.allocate(_HIDDEN_SIZE)
    word_count = len(codes)
    epochs = min(_MAX_EPOCHS, max(_MAX_EXAMPLES // word_count, 1))
    chunk_size = min(_MAX_CHUNK, word_count // 8 + 1)  # Even a small corpus is cut up, so that the step size falls.
    bit_of_place = 1 << np.arange(WINDOW)
    for epoch in range(epochs):
        order = random.permutation(word_count)
        for start in range(0, word_count, chunk_size):
            indices = order[start : start + chunk_size]
            is_dropped = random.random((len(indices), WINDOW), np.float32) < _WORD_DROPOUT
            examples = _ContextExamples(indices, sentence_of_word[indices], is_dropped @ bit_of_place)
            share_done = (epoch + start / word_count) / epochs
            _learn_examples(model, source, codes, examples, _FIRST_RATE * (1 - share_done), work)
    # Decoding drops no words, so the second half of the features is cut off.
    return model._replace(features=model.features[: len(classes)].copy())


def average_models(members: Sequence[ContextModel]) -> ContextModel:
    """Join networks into one whose scores are the mean of theirs, by putting their hidden layers side by side."""
    inputs = np.hstack([member.inputs.floats for member in members])
    outputs = np.hstack([member.outputs.floats for member in members])
    outputs /= len(members)
    biases = np.mean([member.biases for member in members], axis=0)
    return members[0]._replace(inputs=VectorTable.of(inputs), outputs=VectorTable.of(outputs), biases=biases)
