"""Listing the word pairs that an aligner weighs: each source word of a sentence pair with each of its target words."""

import numpy as np

from ..arrays.jit import kernel
from ..arrays.ragged import Ragged


def word_pairs(source: Ragged, target: Ragged) -> np.ndarray:
    """Return a key for each source word with each target word of the same sentence pair, repeats included.

    A key holds the two words as `hashing.pack` does. They come by sentence pair, source position and target position.
    """
    keys = np.empty(int(source.lengths @ target.lengths), np.int64)
    _fill_word_pairs(source, target, keys)
    return keys


@kernel
def _fill_word_pairs(source: Ragged, target: Ragged, keys: np.ndarray) -> None:
    count = 0
    for row in range(source.offsets.size - 1):
        for i in range(source.offsets[row], source.offsets[row + 1]):
            for j in range(target.offsets[row], target.offsets[row + 1]):
                keys[count] = np.int64(source.values[i]) << 32 | target.values[j]
                count += 1
