"""How well the two sides of each pair explain each other, by their lengths and by their words.

Both measures are log odds that the sides translate each other, against their being unrelated. What unrelated sides
look like is learnt by pairing each source with the target of a later line.

The words are judged as a word aligner begins: by how regularly they occur together. But an aligner lets a rare word
explain whatever stands beside it, so here a pair is never evidence for itself.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, lookup
from ...arrays.ragged import Ragged, offsets_of
from ..word_pairs import word_pairs
from .sides import Side, is_in_same_row, sum_by_row

# A target this many lines later is taken to be unrelated to a source.
UNRELATED_OFFSET = 11
# Added to both lengths, since the ratio of two short texts says little.
_LENGTH_SLACK = 4
# This share of true translations may have any length.
_ODD_LENGTH_SHARE = 0.05
# The least spread of the logarithm of the ratio of lengths that is believed.
_MIN_SPREAD = 0.05
# Only so many of a text's words are read, which keeps the time linear in a long line.
_MAX_WORDS = 16
# The words' evidence is learnt on at most about this many unrelated pairs.
_SAMPLE_PAIRS = 3000
# A word is sorted into a class by the logarithm of its frequency, and by the strength of its best tie.
_FREQUENCY_CLASSES = 10
_TIE_CLASSES = 8
# Each class starts with this many words of both kinds, so that a small one says little.
_PRIOR_WORDS = 5.0
# The words of one pair are far from independent, so each counts only this much.
_WORD_WEIGHT = 0.4


class LengthModel:
    """The ratio of a target's length to its source's. `offsets` are those at which the true targets may lie."""

    def __init__(self, source: Side, target: Side, offsets: range) -> None:
        self._source = np.log(source.lengths + _LENGTH_SLACK)
        self._target = np.log(target.lengths + _LENGTH_SLACK)
        self._usual_ratio = float(np.median(self._target - self._source))
        self._unrelated_spread = self._spread(UNRELATED_OFFSET)
        # Most of the corpus may be out of step, so the spread is taken where the lengths fit best.
        self.spread = min(self._unrelated_spread, *map(self._spread, offsets))

    def excess(self, offset: int = 0) -> np.ndarray:
        """Return the logarithm of how much longer than usual the target is that lies `offset` lines after a source."""
        return np.roll(self._target, -offset) - self._source - self._usual_ratio

    def _spread(self, offset: int) -> float:
        """Return the scale of a Laplace distribution of the excess, by its median, which outliers do not move."""
        return max(float(np.median(np.abs(self.excess(offset))) / np.log(2)), _MIN_SPREAD)

    def log_odds(self, offset: int = 0) -> np.ndarray:
        distance = np.abs(self.excess(offset))
        odds = self._unrelated_spread / self.spread * np.exp(distance / self._unrelated_spread - distance / self.spread)
        return np.log(_ODD_LENGTH_SHARE + (1 - _ODD_LENGTH_SHARE) * odds)


def _distinct_stems(side: Side) -> Ragged:
    """Return each text's first stems, each once."""
    first = Ragged.cut(side.stems.values, side.stems.offsets[:-1], np.minimum(side.stems.lengths, _MAX_WORDS))
    rows = first.row_of_values()
    _, places = factorize(rows.astype(np.int64) << 32 | first.values)
    return Ragged(first.values[places], offsets_of(np.bincount(rows[places], minlength=first.rows)))


class _Cells:
    """Each word of some sources with each word of their targets."""

    def __init__(self, sources: Ragged, targets: Ragged) -> None:
        self.sources = sources
        self.targets = targets
        self.keys = word_pairs(sources, targets)
        rows = sources.row_of_values()
        # For each cell, its source word's place in `sources.values`, its target word's, and its pair's row.
        cells_by_word = targets.lengths[rows]
        self.source_places = np.repeat(np.arange(len(rows), dtype=np.int32), cells_by_word)
        self.target_places = Ragged(np.arange(len(targets.values), dtype=np.int32), targets.offsets).take(rows).values
        self.rows = np.repeat(rows, cells_by_word)


class _Counts(NamedTuple):
    """In how many pairs each source word is, each target word, and each two words together."""

    source: np.ndarray
    target: np.ndarray
    together: np.ndarray


class WordModel:
    """Which words go together in some pairs. A *tie* is the Dice coefficient of the pairs that two stems are in."""

    def __init__(self, source: Side, target: Side, vocabulary_size: int) -> None:
        self._size = vocabulary_size
        self._cells = _Cells(_distinct_stems(source), _distinct_stems(target))
        self._word_pair_ids, first = factorize(self._cells.keys)
        # An unrelated pair has the source of one row and the target of another.
        self._source_rows = np.arange(0, source.stems.rows, source.stems.rows // _SAMPLE_PAIRS + 1)
        self._target_rows = (self._source_rows + UNRELATED_OFFSET) % source.stems.rows
        self._unrelated = _Cells(
            self._cells.sources.take(self._source_rows), self._cells.targets.take(self._target_rows)
        )
        self._unrelated_ids = lookup(self._cells.keys[first], self._unrelated.keys)

    def log_odds(self, is_trusted: np.ndarray) -> np.ndarray:
        """Return the log odds of each pair, by what the other trusted ones teach."""
        cells = self._cells
        weights = is_trusted.astype(np.float32)
        totals = _Counts(
            np.bincount(cells.sources.values, weights[cells.sources.row_of_values()], self._size),
            np.bincount(cells.targets.values, weights[cells.targets.row_of_values()], self._size),
            # The last is for the index -1 of two words that are in no pair together.
            np.append(np.bincount(self._word_pair_ids, weights[cells.rows]), 0),
        )
        totals = _Counts(*(counts.astype(np.float32) for counts in totals))
        classes = _classes(cells, self._counts_in_other_pairs(totals, weights))
        unrelated_classes = _classes(self._unrelated, self._counts_for_unrelated(totals, weights))
        total = np.zeros(len(weights))
        for side, of_words, of_unrelated in zip(
            (cells.sources, cells.targets), classes, unrelated_classes, strict=True
        ):
            odds_by_class = _odds_by_class(of_words[is_trusted[side.row_of_values()]], of_unrelated)
            total += sum_by_row(side, odds_by_class[of_words])
        return _WORD_WEIGHT * total

    def _counts_in_other_pairs(self, totals: _Counts, weights: np.ndarray) -> _Counts:
        """Return the counts for the corpus's own pairs, each without itself."""
        cells = self._cells
        return _Counts(
            totals.source[cells.sources.values] - weights[cells.sources.row_of_values()],
            totals.target[cells.targets.values] - weights[cells.targets.row_of_values()],
            totals.together[self._word_pair_ids] - weights[cells.rows],
        )

    def _counts_for_unrelated(self, totals: _Counts, weights: np.ndarray) -> _Counts:
        """Return the counts for the unrelated pairs, each without the two pairs that it was made from."""
        cells = self._unrelated
        source_weights = weights[self._source_rows]
        target_weights = weights[self._target_rows]
        by_source_word = cells.sources.row_of_values()
        by_target_word = cells.targets.row_of_values()
        # How much each source word counts in the pair that gave the target, and the reverse.
        source_repeats = is_in_same_row(cells.sources, self._cells.sources.take(self._target_rows))
        source_repeats = source_repeats * target_weights[by_source_word]
        target_repeats = is_in_same_row(cells.targets, self._cells.targets.take(self._source_rows))
        target_repeats = target_repeats * source_weights[by_target_word]
        repeats = source_repeats[cells.source_places] + target_repeats[cells.target_places]
        return _Counts(
            totals.source[cells.sources.values] - source_weights[by_source_word] - source_repeats,
            totals.target[cells.targets.values] - target_weights[by_target_word] - target_repeats,
            totals.together[self._unrelated_ids] - repeats,
        )


def _classes(cells: _Cells, counts: _Counts) -> list[np.ndarray]:
    """Return the class of each source word of some cells, and of each target word."""
    ties = 2 * counts.together / (counts.source[cells.source_places] + counts.target[cells.target_places] + 1)
    is_same_word = cells.sources.values[cells.source_places] == cells.targets.values[cells.target_places]
    ties[is_same_word] = 1  # It is a name or a number.
    tie_classes = np.minimum(np.sqrt(ties) * _TIE_CLASSES, _TIE_CLASSES - 1).astype(np.int8)
    classes = []
    for places, word_counts in ((cells.source_places, counts.source), (cells.target_places, counts.target)):
        best = np.zeros(len(word_counts), np.int8)
        np.maximum.at(best, places, tie_classes)
        frequency_classes = np.minimum(np.log2(word_counts + 1), _FREQUENCY_CLASSES - 1).astype(np.int32)
        classes.append(frequency_classes * _TIE_CLASSES + best)
    return classes


def _odds_by_class(in_pairs: np.ndarray, in_unrelated_pairs: np.ndarray) -> np.ndarray:
    """Return the log odds that a word of each class is in a true pair, given the classes of the words of both kinds."""
    shape = (_FREQUENCY_CLASSES, _TIE_CLASSES)
    true, unrelated = (
        np.bincount(classes, minlength=np.prod(shape)).reshape(shape) for classes in (in_pairs, in_unrelated_pairs)
    )
    # Both get the same size for each frequency, since only the ties are evidence.
    true = true * unrelated.sum(axis=1, keepdims=True) / np.maximum(true.sum(axis=1, keepdims=True), 1)
    return np.log((true + _PRIOR_WORDS) / (unrelated + _PRIOR_WORDS)).ravel()
