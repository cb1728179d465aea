"""The word pairs that an aligner weighs: each source word of a pair with each of its target words."""

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged


@kernel
def _list_pairs(source: Ragged, target: Ragged, keys: np.ndarray) -> None:
    at = 0
    for row in range(source.offsets.size - 1):
        for i in range(source.offsets[row], source.offsets[row + 1]):
            for j in range(target.offsets[row], target.offsets[row + 1]):
                keys[at] = np.int64(source.values[i]) << 32 | target.values[j]
                at += 1


def word_pairs(source: Ragged, target: Ragged) -> np.ndarray:
    """Packed (source word, target word) keys, by pair, source position and target position."""
    keys = np.empty(int(source.lengths @ target.lengths), np.int64)
    _list_pairs(source, target, keys)
    return keys
