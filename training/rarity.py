"""Telling whether a corpus is small for its vocabulary, so that many of its words are too rare to learn well."""

import numpy as np

from ..arrays.ragged import Ragged
from .bitext import Bitext

# A word or a piece that occurs less often than this is too rare to learn well.
MIN_COUNT = 15
# A text has many rare words if they make up more than this share of its tokens.
_MAX_RARE_SHARE = 0.1


def _rare_share(text: Ragged) -> float:
    """Return the share of the text's tokens whose word is rare."""
    word_counts = np.bincount(text.values)
    return float(np.mean(word_counts[text.values] < MIN_COUNT))


def has_many_rare_words(bitext: Bitext) -> bool:
    """Return whether rare words make up much of the source or of the target."""
    return any(_rare_share(side) > _MAX_RARE_SHARE for side in bitext.sides)
