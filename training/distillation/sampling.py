"""Writing new source sentences from those of a corpus, by swapping words for others of their class.

A *class* is a group of words that stand among the same neighbours, such as colours or verbs of motion. A real sentence
with some words swapped keeps its syntax, and puts known words beside new neighbours. That is what a transducer lacks.
"""

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ..inference.word_classes import induce_classes

# These were chosen on the dev sets of Multi30k.
_CLASS_COUNT = 100
# The share of the words that are drawn anew. A frequent word is often drawn for itself, so fewer change.
_SWAP_RATE = 0.6
# A word is drawn in proportion to its count to this power, which favours the rare ones a little.
_COUNT_POWER = 0.85


class SentenceSampler:
    """Draws sentences that are like `sentences`, whose words are ids below `vocabulary_size`."""

    def __init__(self, sentences: Ragged, vocabulary_size: int, seed: int) -> None:
        self._sentences = sentences
        self._random = np.random.default_rng(seed)
        self._waiting_rows = np.zeros(0, np.int64)
        self._classes = induce_classes(sentences, vocabulary_size, _CLASS_COUNT)

        # The words are laid along a line, class after class, and each takes up as much of it as its weight.
        counts = np.bincount(sentences.values, minlength=vocabulary_size)
        seen_words = np.flatnonzero(counts)
        self._words = seen_words[np.argsort(self._classes[seen_words], kind="stable")].astype(np.int32)
        self._word_starts = np.append(0, np.cumsum(counts[self._words] ** _COUNT_POWER))
        words_by_class = np.bincount(self._classes[self._words])
        self._class_starts = self._word_starts[offsets_of(words_by_class)]

    def draw(self, count: int) -> Ragged:
        """Return `count` new sentences. No real one is their pattern twice before all the others have been once."""
        patterns = self._sentences.take(self._next_rows(count))
        words = patterns.values.copy()
        places = np.flatnonzero(self._random.random(len(words)) < _SWAP_RATE)
        classes = self._classes[words[places]]
        points = self._random.uniform(self._class_starts[classes], self._class_starts[classes + 1])
        words[places] = self._words[np.searchsorted(self._word_starts[:-1], points, "right") - 1]
        return Ragged(words, patterns.offsets)

    def _next_rows(self, count: int) -> np.ndarray:
        while len(self._waiting_rows) < count:
            self._waiting_rows = np.append(self._waiting_rows, self._random.permutation(self._sentences.rows))
        rows, self._waiting_rows = np.split(self._waiting_rows, [count])
        return rows
