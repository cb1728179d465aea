"""Grouping words into classes by the exchange algorithm (Kneser and Ney 1993).

Each word in turn moves to the class that gives a class bigram model the highest likelihood of the text. With
f(x) = x log x, and N the counts of classes and of their bigrams, the part of the log likelihood that moves change is

    the sum of f(N(a, b)) over all pairs of classes, minus twice the sum of f(N(a)) over all classes.

Arrays with a first axis of 2 go by *side*: 0 for the word before, and 1 for the word after.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import RESERVED
from .counting import with_ends

# The most passes over the vocabulary.
_MAX_ROUNDS = 8
# The passes end sooner if one moves at most one word in this many.
_WORDS_PER_MOVE = 100
# In a text of more tokens, the bigrams of frequent words are sampled.
_MAX_TOKENS = 4_000_000
# A word is frequent enough for that if the sample would still have it more than this many times.
_MIN_SAMPLED_COUNT = 10
# x log x is looked up in a table for the whole numbers below this.
_TABLE_SIZE = 1 << 16
# A class must gain this much more than a lower one to beat it, so that rounding errors decide nothing.
_MIN_ADVANTAGE = 1e-7


class _Neighbours(NamedTuple):
    """The words on one side of each word: w has `words[offsets[w]:offsets[w + 1]]` there, `counts` times each."""

    offsets: np.ndarray
    words: np.ndarray
    counts: np.ndarray


class _Clustering(NamedTuple):
    """The state of the algorithm, and its work arrays.

    classes           [words]                each word's class
    bigram_counts     [2, classes, classes]  at [side, a, b], how often class a is on that side of class b
    class_counts      [classes]              how often each class occurs
    neighbour_counts  [2, classes]           how often each class is on each side of the word that is being moved
    gains             [classes]              what the likelihood would gain if that word joined each class
    x_log_x           [_TABLE_SIZE]          the table of x log x
    """

    classes: np.ndarray
    bigram_counts: np.ndarray
    class_counts: np.ndarray
    neighbour_counts: np.ndarray
    gains: np.ndarray
    x_log_x: np.ndarray


def induce_classes(sentences: Ragged, size: int, class_count: int) -> np.ndarray:
    """Return a class for each of the `size` words of a vocabulary.

    The ids below `RESERVED` are those of a sentence's start, its end and the unknown word. Each is a class by itself,
    so the `class_count` classes of the words are numbered from `RESERVED`.
    """
    left_words, right_words, counts = _count_bigrams(sentences)
    word_counts = np.bincount(left_words, counts, size).astype(np.int64)
    words_by_frequency = RESERVED + np.argsort(-word_counts[RESERVED:], kind="stable")

    # At first the most frequent words have a class each, and all the others share the last.
    classes = np.arange(size, dtype=np.int32)
    classes[words_by_frequency] = RESERVED + np.minimum(np.arange(len(words_by_frequency)), class_count - 1)
    all_classes = RESERVED + class_count
    cells = classes[left_words] * all_classes + classes[right_words]
    class_bigrams = np.bincount(cells, counts, all_classes * all_classes).reshape(all_classes, all_classes)
    x = np.arange(_TABLE_SIZE)
    clustering = _Clustering(
        classes=classes,
        bigram_counts=np.ascontiguousarray(np.stack([class_bigrams, class_bigrams.T]), np.int64),
        class_counts=np.bincount(classes, word_counts, all_classes).astype(np.int64),
        neighbour_counts=np.zeros((2, all_classes), np.int64),
        gains=np.zeros(all_classes),
        x_log_x=x * np.log(np.maximum(x, 1)),
    )

    words_before = _index_neighbours(right_words, left_words, counts, size)
    words_after = _index_neighbours(left_words, right_words, counts, size)
    seen_words = words_by_frequency[word_counts[words_by_frequency] > 0]
    for _ in range(_MAX_ROUNDS):
        moved = _exchange(clustering, (words_before, words_after), seen_words, word_counts)
        if moved <= len(seen_words) // _WORDS_PER_MOVE:
            break
    return classes


def _count_bigrams(sentences: Ragged) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the left word, the right word and the count of each distinct bigram.

    In a large text, a bigram of two frequent words is counted only at every `stride`-th token, but `stride` times.
    That saves time and memory, and a rare word keeps all its few bigrams.
    """
    tokens = with_ends(sentences).values
    stride = (len(tokens) + _MAX_TOKENS - 1) // _MAX_TOKENS
    is_rare = np.bincount(tokens)[tokens] <= _MIN_SAMPLED_COUNT * stride
    has_rare_word = is_rare[:-1] | is_rare[1:]
    places = np.flatnonzero(has_rare_word | (np.arange(len(has_rare_word)) % stride == 0))
    keys = pack(tokens[places], tokens[places + 1])
    ids, first = factorize(keys)
    left_words, right_words = unpack(keys[first])
    counts = np.bincount(ids, np.where(has_rare_word[places], 1, stride)).astype(np.int64)
    return left_words, right_words, counts


def _index_neighbours(words: np.ndarray, neighbours: np.ndarray, counts: np.ndarray, size: int) -> _Neighbours:
    """Group bigrams by one of their words, so that the other words can be listed for each."""
    order = np.argsort(words, kind="stable")
    return _Neighbours(offsets_of(np.bincount(words, minlength=size)), neighbours[order], counts[order])


@kernel
def _exchange(
    state: _Clustering, neighbours: tuple[_Neighbours, _Neighbours], words: np.ndarray, word_counts: np.ndarray
) -> int:
    """Move each of `words` to its best class, and return how many changed class. `neighbours` go by side."""
    moved = 0
    for word in words:
        state.neighbour_counts[:] = 0
        repeats = 0  # How often the word follows itself. Both words of such a bigram move, so it is kept apart.
        for side in range(2):
            offsets, others, counts = neighbours[side]
            for k in range(offsets[word], offsets[word + 1]):
                if others[k] == word:
                    repeats = counts[k]
                else:
                    state.neighbour_counts[side, state.classes[others[k]]] += counts[k]
        # The casts give both calls the same types, so that the routine is compiled once.
        old_class = np.int64(state.classes[word])
        _add_word(state, old_class, word_counts[word], repeats, np.int64(-1))
        new_class = _best_class(state, word_counts[word], repeats)
        _add_word(state, new_class, word_counts[word], repeats, np.int64(1))
        state.classes[word] = new_class
        if new_class != old_class:
            moved += 1
    return moved


@routine
def _add_word(state: _Clustering, word_class: int, word_count: int, repeats: int, sign: int) -> None:
    """Add the counts of the word that is being moved to a class or, with a `sign` of -1, take them from it."""
    for side in range(2):
        for other in range(state.class_counts.size):
            change = sign * state.neighbour_counts[side, other]
            state.bigram_counts[side, other, word_class] += change
            state.bigram_counts[1 - side, word_class, other] += change
        state.bigram_counts[side, word_class, word_class] += sign * repeats
    state.class_counts[word_class] += sign * word_count


@inline
def _f(table: np.ndarray, x: int) -> float:
    """Return x log x."""
    return table[x] if x < _TABLE_SIZE else x * np.log(np.float64(x))


@routine
def _best_class(state: _Clustering, word_count: int, repeats: int) -> int:
    """Return the class in which the word that was taken out raises the likelihood most. Ties go to the lowest."""
    table = state.x_log_x
    gains = state.gains
    for k in range(RESERVED, gains.size):
        gains[k] = 2 * (_f(table, state.class_counts[k]) - _f(table, state.class_counts[k] + word_count))
        # The bigram (k, k) grows from both sides at once. The loop below adds each side alone, so undo that here.
        within = state.bigram_counts[0, k, k]
        before = state.neighbour_counts[0, k]
        after = state.neighbour_counts[1, k]
        gains[k] += _f(table, within + before + after + repeats) + _f(table, within)
        gains[k] -= _f(table, within + before) + _f(table, within + after)
    for side in range(2):
        for other in range(gains.size):
            count = state.neighbour_counts[side, other]
            if count == 0:
                continue
            bigram_counts = state.bigram_counts[side, other]
            for k in range(RESERVED, gains.size):
                gains[k] += _f(table, bigram_counts[k] + count) - _f(table, bigram_counts[k])
    best = RESERVED
    for k in range(RESERVED, gains.size):
        if gains[k] > gains[best] + _MIN_ADVANTAGE:
            best = k
    return best
