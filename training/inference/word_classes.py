"""Word classes by the exchange algorithm (Kneser and Ney 1993): the best class bigram model, one move at a time."""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import RESERVED
from .counting import with_ends

_ROUNDS = 8
_MAX_WORDS = 4_000_000
_TABLE_SIZE = 1 << 16


class _Neighbours(NamedTuple):
    """Word w is next to `words[offsets[w]:offsets[w + 1]]`, `counts` times each."""

    offsets: np.ndarray
    words: np.ndarray
    counts: np.ndarray


class _Clustering(NamedTuple):
    """`pairs[0][a, b]` counts class a followed by class b, and `pairs[1]` is its transpose."""

    classes: np.ndarray
    pairs: np.ndarray
    sizes: np.ndarray
    near: np.ndarray
    gains: np.ndarray
    table: np.ndarray


@inline
def _x_log_x(table: np.ndarray, x: int) -> float:
    return table[x] if x < _TABLE_SIZE else x * np.log(np.float64(x))


@routine
def _move(c: _Clustering, word_class: int, seen: int, loops: int, sign: int) -> None:
    """Add to a class, or take from it, a word whose neighbours' classes are counted in `near`."""
    for side in range(2):
        for other in range(c.sizes.size):
            c.pairs[side, other, word_class] += sign * c.near[side, other]
            c.pairs[1 - side, word_class, other] += sign * c.near[side, other]
        c.pairs[side, word_class, word_class] += sign * loops
    c.sizes[word_class] += sign * seen


@routine
def _best_class(c: _Clustering, seen: int, loops: int) -> int:
    """The class whose likelihood gains most from the word. Ties go to the lowest."""
    table, gains = c.table, c.gains
    for k in range(RESERVED, gains.size):
        own, before, after = c.pairs[0, k, k], c.near[0, k], c.near[1, k]
        gains[k] = 2 * (_x_log_x(table, c.sizes[k]) - _x_log_x(table, c.sizes[k] + seen))
        gains[k] += _x_log_x(table, own + before + after + loops) + _x_log_x(table, own)
        gains[k] -= _x_log_x(table, own + before) + _x_log_x(table, own + after)
    for side in range(2):
        for other in range(gains.size):
            count, row = c.near[side, other], c.pairs[side, other]
            for k in range(RESERVED, gains.size if count else 0):
                gains[k] += _x_log_x(table, row[k] + count) - _x_log_x(table, row[k])
    best = RESERVED
    for k in range(RESERVED, gains.size):
        best = k if gains[k] > gains[best] + 1e-7 else best
    return best


@kernel
def _exchange(c: _Clustering, neighbours: tuple[_Neighbours, _Neighbours], words: np.ndarray, seen: np.ndarray) -> int:
    """Move each word to its best class; returns how many moved. `neighbours` are those before, and those after."""
    moved = 0
    for word in words:
        c.near[:] = 0
        loops = 0
        for side in range(2):
            offsets, others, counts = neighbours[side]
            for k in range(offsets[word], offsets[word + 1]):
                if others[k] == word:
                    loops = counts[k]
                else:
                    c.near[side, c.classes[others[k]]] += counts[k]
        old = np.int64(c.classes[word])
        _move(c, old, seen[word], loops, np.int64(-1))
        c.classes[word] = new = _best_class(c, seen[word], loops)
        _move(c, new, seen[word], loops, np.int64(1))
        moved += new != old
    return moved


def _neighbours(word: np.ndarray, other: np.ndarray, counts: np.ndarray, size: int) -> _Neighbours:
    order = np.argsort(word, kind="stable")
    return _Neighbours(offsets_of(np.bincount(word, minlength=size)), other[order], counts[order])


def bigrams(sentences: Ragged) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The left word, right word and count of each bigram. In a large text, frequent ones are sampled."""
    tokens = with_ends(sentences).values
    stride = -(-len(tokens) // _MAX_WORDS)
    rare = np.bincount(tokens)[tokens] <= 10 * stride
    always = rare[:-1] | rare[1:]
    chosen = np.flatnonzero(always | (np.arange(len(always)) % stride == 0))
    keys = pack(tokens[chosen], tokens[chosen + 1])
    ids, first = factorize(keys)
    return *unpack(keys[first]), np.bincount(ids, np.where(always[chosen], 1, stride)).astype(np.int64)


def induce_classes(sentences: Ragged, size: int, count: int) -> np.ndarray:
    """A class from `RESERVED` to `RESERVED + count` for each of `size` words; reserved ids are their own class."""
    left, right, counts = bigrams(sentences)
    seen = np.bincount(left, counts, size).astype(np.int64)
    words = RESERVED + np.argsort(-seen[RESERVED:], kind="stable")
    classes = np.arange(size, dtype=np.int32)
    classes[words] = RESERVED + np.minimum(np.arange(len(words)), count - 1)
    total = RESERVED + count
    pairs = np.bincount(classes[left] * total + classes[right], counts, total * total).reshape(total, total)
    x = np.arange(_TABLE_SIZE)
    clustering = _Clustering(
        classes,
        np.ascontiguousarray(np.stack([pairs, pairs.T]), np.int64),
        np.bincount(classes, seen, total).astype(np.int64),
        np.zeros((2, total), np.int64),
        np.zeros(total),
        x * np.log(np.maximum(x, 1)),
    )
    neighbours = _neighbours(right, left, counts, size), _neighbours(left, right, counts, size)
    words = words[seen[words] > 0]
    for _ in range(_ROUNDS):
        if _exchange(clustering, neighbours, words, seen) <= len(words) // 100:
            break
    return classes
