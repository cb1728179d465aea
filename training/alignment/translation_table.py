"""The M step of the word aligner: translation probabilities from the expected counts of word pairs.

A rare word has too few counts of its own, so it is backed off to its *stem*: its first few letters, without case or
accents. A source and a target stem that are spelled alike are *cognates*, and start with a count in their favour.
"""

import functools
import unicodedata
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import Numbering, pack, unpack
from ...arrays.jit import kernel
from ...arrays.prefetching import prefetch
from ...vocabulary import Vocabulary
from ..runtime.workers import Workers

# The length of a stem.
_STEM_LETTERS = 4
# The estimate by stems weighs as much as this many occurrences of the word itself.
_STEM_WEIGHT = 2.0
# The count that a pair of cognate stems starts with.
_COGNATE_COUNT = 1.0
# Added to each stem's total, so that a rare stem does not claim the words around it.
_STEM_SMOOTHING = 6.0
# Added to each word's frequency when its share of its stem is worked out, so that an unseen word has some.
_FREQUENCY_SMOOTHING = 0.5
# Added to every probability, so that no link is impossible.
_MIN_PROBABILITY = 1e-9
# The word pairs that one task takes.
_CHUNK_PAIRS = 1 << 18
# A kernel that reads a large array at random asks the cache for the item that it will need this many steps later.
_PREFETCH_DISTANCE = 32


class SideStems(NamedTuple):
    """One language's words and their stems.

    word   int32[word pairs]  this language's word in each word pair
    stem   int32[words]       each word's stem, numbered alike in both languages
    share  float32[words]     p(word | its stem)
    """

    word: np.ndarray
    stem: np.ndarray
    share: np.ndarray


class StemIndex(NamedTuple):
    """The word pairs of a corpus, grouped by their pairs of stems."""

    source: SideStems
    target: SideStems
    stem_pair: np.ndarray  # By word pair: the number of its pair of stems.
    is_cognate: np.ndarray  # By pair of stems: whether the two are the same.


def _stem(word: str) -> str:
    """Return a word's first letters, in lower case and without accents."""
    if word.isascii():
        return word[:_STEM_LETTERS].lower()
    # Take twice as many characters, since accents may be characters of their own.
    decomposed = unicodedata.normalize("NFKD", word[: 2 * _STEM_LETTERS].lower())
    letters = [character for character in decomposed if not unicodedata.combining(character)]
    return "".join(letters[:_STEM_LETTERS])


def index_stems(
    pair_words: tuple[np.ndarray, ...],
    vocabularies: tuple[Vocabulary, ...],
    frequencies: list[np.ndarray],
    workers: Workers,
) -> StemIndex:
    """Group the word pairs by their stems.

    Each of the first three arguments has an item for the source and one for the target: the word in each word pair,
    the words' spellings, and how often each word occurs.
    """
    stem_ids: dict[str, int] = {}
    sides = []
    for words, vocabulary, frequency in zip(pair_words, vocabularies, frequencies, strict=True):
        stems = np.array([stem_ids.setdefault(_stem(word), len(stem_ids)) for word in vocabulary.words], np.int32)
        smoothed = frequency + _FREQUENCY_SMOOTHING
        shares = smoothed / np.bincount(stems, smoothed)[stems]
        sides.append(SideStems(words, stems, shares.astype(np.float32)))
    source, target = sides

    def stem_keys(start: int) -> np.ndarray:
        chunk = slice(start, start + _CHUNK_PAIRS)
        return pack(source.stem[source.word[chunk]], target.stem[target.word[chunk]])

    numbering = Numbering()
    stem_pairs = np.empty(len(source.word), np.int32)
    starts = range(0, len(source.word), _CHUNK_PAIRS)
    for start, keys in zip(starts, workers.local_map(stem_keys, starts), strict=True):
        stem_pairs[start : start + _CHUNK_PAIRS] = numbering.add(keys)
    source_stems, target_stems = unpack(numbering.keys)
    return StemIndex(source, target, stem_pairs, source_stems == target_stems)


def fill_probabilities(stems: StemIndex, counts: np.ndarray, out: np.ndarray, workers: Workers) -> None:
    """Fill `out`, float32[word pairs, 2], with p(t | s) and p(s | t) for each pair of a source and a target word.

    With c the `counts` and w the `_STEM_WEIGHT`, and likewise in reverse:

        p(t | s) = (c(s, t) + w * p(stem of t | stem of s) * p(t | stem of t)) / (c(s) + w)
    """
    vocabulary_size = max(len(stems.source.stem), len(stems.target.stem))
    stem_counts = stems.is_cognate * np.float32(_COGNATE_COUNT)
    word_totals = np.zeros((2, vocabulary_size))
    workers.run_side_by_side(
        [
            functools.partial(scatter_add, stem_counts, stems.stem_pair, counts),
            functools.partial(_add_word_totals, stems, counts, word_totals),
        ]
    )
    # Work out once for each word s what the formula multiplies by: in column 0 the factor of c(s, t), and in column 1
    # that of the count of the two stems.
    factors = np.zeros((2, vocabulary_size, 2), np.float32)
    for direction, side in enumerate((stems.source, stems.target)):
        size = len(side.stem)
        totals = word_totals[direction, :size]
        stem_totals = np.bincount(side.stem, totals)[side.stem] + _STEM_SMOOTHING
        factors[direction, :size, 0] = 1 / (totals + _STEM_WEIGHT)
        factors[direction, :size, 1] = factors[direction, :size, 0] * _STEM_WEIGHT / stem_totals
    fill_chunk = functools.partial(_fill_chunk, stems, counts, stem_counts, factors, out)
    list(workers.local_map(fill_chunk, range(0, len(counts), _CHUNK_PAIRS)))


@kernel
def scatter_add(totals: np.ndarray, places: np.ndarray, counts: np.ndarray) -> None:
    """Add each of `counts` to `totals` at the place beside it, as `np.add.at` does, but with the lock released."""
    for k in range(counts.size):
        later = min(k + _PREFETCH_DISTANCE, counts.size - 1)
        prefetch(totals, totals.itemsize * places[later])
        totals[places[k]] += counts[k]


@kernel
def _add_word_totals(stems: StemIndex, counts: np.ndarray, totals: np.ndarray) -> None:
    """Add each word pair's count to the total of its source word, in row 0, and of its target word, in row 1."""
    for k in range(counts.size):
        totals[0, stems.source.word[k]] += counts[k]
        totals[1, stems.target.word[k]] += counts[k]


@kernel
def _fill_chunk(
    stems: StemIndex, counts: np.ndarray, stem_counts: np.ndarray, factors: np.ndarray, out: np.ndarray, start: int
) -> None:
    """Work out the probabilities of the chunk of word pairs that begins at `start`.

    `factors` [direction, conditioning word, 2] has what the pair's count and its stems' count are multiplied by.
    """
    for k in range(start, min(start + _CHUNK_PAIRS, counts.size)):
        later = min(k + _PREFETCH_DISTANCE, counts.size - 1)
        prefetch(stem_counts, stem_counts.itemsize * stems.stem_pair[later])
        source_word = stems.source.word[k]
        target_word = stems.target.word[k]
        stem_count = stem_counts[stems.stem_pair[k]]
        ahead_by_stem = stem_count * factors[0, source_word, 1] * stems.target.share[target_word]
        back_by_stem = stem_count * factors[1, target_word, 1] * stems.source.share[source_word]
        out[k, 0] = counts[k] * factors[0, source_word, 0] + ahead_by_stem + _MIN_PROBABILITY
        out[k, 1] = counts[k] * factors[1, target_word, 0] + back_by_stem + _MIN_PROBABILITY
