"""Whether long phrases come again in a corpus, as they do in a program's messages and seldom in prose."""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged

_LENGTH = 6
# Gettext catalogues are at 0.12; captions, news, parliament and literature are under 0.05.
_REPETITIVE = 0.08


def is_repetitive(sentences: Ragged) -> bool:
    """By Good-Turing's estimate of how often a long n-gram seen once would be seen in as much new text."""
    distinct = sentences.take(factorize(sentences.hashes())[1])
    starts = np.flatnonzero(np.arange(len(distinct.values)) + _LENGTH <= distinct.offsets[distinct.owners() + 1])
    counts = np.bincount(factorize(Ragged.cut(distinct.values, starts, np.full(len(starts), _LENGTH)).hashes())[0])
    return bool(2 * np.count_nonzero(counts == 2) > _REPETITIVE * np.count_nonzero(counts == 1))
