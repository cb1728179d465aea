"""Whether a corpus is small for its vocabulary."""

import numpy as np

from .bitext import Bitext

# A word or a piece that occurs less often than this is too rare to learn well.
MIN_COUNT = 15
_MANY = 0.1


def has_many_rare_words(bitext: Bitext) -> bool:
    """Whether rare words make up much of either side's text."""
    return any(np.mean(np.bincount(side.values)[side.values] < MIN_COUNT) > _MANY for side in bitext[:2])
