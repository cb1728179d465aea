"""The M step of the word aligner: translation probabilities from counts, backed off to word stems."""

import functools
import unicodedata
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import Numbering, pack, unpack
from ...arrays.jit import kernel
from ...arrays.prefetching import prefetch
from ...vocabulary import Vocabulary
from ..runtime.workers import Workers

STEM_LETTERS = 4
STEM_WEIGHT = 2.0
COGNATE_COUNT = 1.0
_FLOOR = 1e-9
# Added to each stem's total, so that a rare stem does not claim the words around it.
_STEM_SMOOTHING = 6.0
_CHUNK = 1 << 18
_AHEAD = 32


def _stem(word: str) -> str:
    if word.isascii():
        return word[:STEM_LETTERS].lower()
    start = unicodedata.normalize("NFKD", word[: 2 * STEM_LETTERS].lower())
    return "".join(c for c in start if not unicodedata.combining(c))[:STEM_LETTERS]


class Side(NamedTuple):
    """One language's part in the word pairs.

    word   int32[word pairs]  the word
    stem   int32[words]       a word's first letters, numbered alike in both languages
    share  float32[words]     the word's share of its stem's occurrences
    """

    word: np.ndarray
    stem: np.ndarray
    share: np.ndarray


class Stems(NamedTuple):
    """The word pairs of a corpus, each with its pair of stems; `cognate` marks stem pairs spelled alike."""

    source: Side
    target: Side
    pair: np.ndarray
    cognate: np.ndarray


def stems_of(
    words: tuple[np.ndarray, ...], vocabularies: tuple[Vocabulary, ...], seen: list[np.ndarray], workers: Workers
) -> Stems:
    """Group the word pairs by stem. `seen` says how often each word of each language occurs."""
    ids: dict[str, int] = {}
    sides = []
    for word, vocabulary, frequency in zip(words, vocabularies, seen, strict=True):
        stem = np.array([ids.setdefault(_stem(text), len(ids)) for text in vocabulary.words], np.int32)
        share = (frequency + 0.5) / np.bincount(stem, frequency + 0.5)[stem]
        sides.append(Side(word, stem, share.astype(np.float32)))

    def keys(start: int) -> np.ndarray:
        return pack(*(side.stem[side.word[start : start + _CHUNK]] for side in sides))

    numbering = Numbering()
    pair = np.empty(len(words[0]), np.int32)
    starts = range(0, len(words[0]), _CHUNK)
    for start, chunk in zip(starts, workers.local_map(keys, starts), strict=True):
        pair[start : start + _CHUNK] = numbering.add(chunk)
    return Stems(sides[0], sides[1], pair, np.equal(*unpack(numbering.keys)))


@kernel
def scatter_add(totals: np.ndarray, places: np.ndarray, counts: np.ndarray) -> None:
    for k in range(counts.size):
        prefetch(totals, totals.itemsize * places[min(k + _AHEAD, counts.size - 1)])
        totals[places[k]] += counts[k]


@kernel
def _add_by_word(stems: Stems, counts: np.ndarray, totals: np.ndarray) -> None:
    for k in range(counts.size):
        totals[0, stems.source.word[k]] += counts[k]
        totals[1, stems.target.word[k]] += counts[k]


@kernel
def _divide(
    stems: Stems, counts: np.ndarray, stem_counts: np.ndarray, scales: np.ndarray, out: np.ndarray, start: int
) -> None:
    """One chunk. `scales` [2, words, 2] holds what a word's own count and its stem's count are multiplied by."""
    for k in range(start, min(start + _CHUNK, counts.size)):
        prefetch(stem_counts, stem_counts.itemsize * stems.pair[min(k + _AHEAD, counts.size - 1)])
        s, t, shared = stems.source.word[k], stems.target.word[k], stem_counts[stems.pair[k]]
        out[k, 0] = counts[k] * scales[0, s, 0] + shared * scales[0, s, 1] * stems.target.share[t] + _FLOOR
        out[k, 1] = counts[k] * scales[1, t, 0] + shared * scales[1, t, 1] * stems.source.share[s] + _FLOOR


def fill_probabilities(stems: Stems, counts: np.ndarray, out: np.ndarray, workers: Workers) -> None:
    """float32[word pairs, 2]: p(t | s) = (c(s, t) + w p(stem t | stem s) p(t | stem t)) / (c(s) + w), and back."""
    size = max(len(stems.source.stem), len(stems.target.stem))
    stem_counts = stems.cognate * np.float32(COGNATE_COUNT)
    totals = np.zeros((2, size))
    workers.together(
        [lambda: scatter_add(stem_counts, stems.pair, counts), lambda: _add_by_word(stems, counts, totals)]
    )
    scales = np.zeros((2, size, 2), np.float32)
    for side, total, scale in zip((stems.source, stems.target), totals, scales, strict=True):
        words = len(side.stem)
        stem_total = np.bincount(side.stem, total[:words])[side.stem] + _STEM_SMOOTHING
        scale[:words, 0] = 1 / (total[:words] + STEM_WEIGHT)
        scale[:words, 1] = scale[:words, 0] * STEM_WEIGHT / stem_total
    divide = functools.partial(_divide, stems, counts, stem_counts, scales, out)
    list(workers.local_map(divide, range(0, len(counts), _CHUNK)))
