"""Telling whether long phrases recur in a corpus, as they do in a program's messages and seldom do in prose.

Where they do, long phrase pairs are worth keeping even if they were seen only once.
"""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged

# The length, in words, of the n-grams that are looked at.
_NGRAM_LENGTH = 6
# The rate of recurrence above which a text is repetitive. Gettext catalogues are at 0.12. Captions, news, parliament
# and literature are under 0.05.
_MIN_RECURRENCE = 0.08


def is_repetitive(sentences: Ragged) -> bool:
    """Return whether a long n-gram that was seen once would often be seen again in as much new text.

    Good and Turing's estimate of that rate is twice the n-grams seen twice over those seen once. A sentence that is
    repeated whole counts once.
    """
    _, first_of_sentence = factorize(sentences.hashes())
    text = sentences.take(first_of_sentence)
    sentence_ends = text.offsets[text.row_of_values() + 1]
    starts = np.flatnonzero(np.arange(len(text.values)) + _NGRAM_LENGTH <= sentence_ends)
    ngrams = Ragged.cut(text.values, starts, np.full(len(starts), _NGRAM_LENGTH))
    ngram_ids, _ = factorize(ngrams.hashes())
    counts = np.bincount(ngram_ids)
    seen_once = np.count_nonzero(counts == 1)
    seen_twice = np.count_nonzero(counts == 2)
    return bool(2 * seen_twice > _MIN_RECURRENCE * seen_once)
