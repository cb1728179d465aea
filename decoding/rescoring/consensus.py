"""Minimum Bayes risk decoding under BLEU (Kumar and Byrne 2004), in time linear in the list.

A translation's matches and the reference's length are averaged over the list before BLEU is taken of them.
"""

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ..kbest import slot_of
from .space import Listed, RescoringLattice

LIST = 1000
_ORDERS = 4


@kernel
def _number_ngrams(sentences: Ragged, keys: np.ndarray, owners: np.ndarray, slots: np.ndarray) -> bool:
    """`slots` [words, orders] gets a number for the n-gram that starts at each word. False when out of room.

    Each repeat within a sentence has a number of its own, so that shared numbers are clipped matches.
    """
    made = 0
    for row in range(sentences.offsets.size - 1):
        for start in range(sentences.offsets[row], sentences.offsets[row + 1]):
            text = 1
            for n in range(min(_ORDERS, sentences.offsets[row + 1] - start)):
                key = text = mix(text, sentences.values[start + n]) | 1
                slot = slot_of(keys, key)
                while keys[slot] and owners[slot] == row:
                    key = mix(key, -2) | 1
                    slot = slot_of(keys, key)
                made += keys[slot] == 0
                keys[slot], owners[slot], slots[start, n] = key, row, slot
                if 2 * made > keys.size:
                    return False
    return True


@kernel
def _expect(offsets: np.ndarray, slots: np.ndarray, posterior: np.ndarray, mass: np.ndarray, out: np.ndarray) -> None:
    """`out` [sentences, orders] gets the expected matches."""
    for row in range(posterior.size):
        for start in range(offsets[row], offsets[row + 1]):
            for n in range(min(_ORDERS, offsets[row + 1] - start)):
                mass[slots[start, n]] += posterior[row]
    for row in range(posterior.size):
        for start in range(offsets[row], offsets[row + 1]):
            for n in range(min(_ORDERS, offsets[row + 1] - start)):
                out[row, n] += mass[slots[start, n]]


def risks(listed: Listed, scales: list[float]) -> np.ndarray:
    """[scales, translations]: the BLEU points that each is expected to lose against the safest.

    The posterior is proportional to exp(scale * score). Precisions above the first have one added to both terms.
    """
    sentences, room = listed.sentences, 4096
    slots = np.empty((len(sentences.values), _ORDERS), np.int32)
    lengths = sentences.lengths
    while not _number_ngrams(sentences, np.zeros(room, np.int64), np.empty(room, np.int32), slots):
        room *= 4
    added = np.minimum(np.arange(_ORDERS), 1)
    ngrams = np.maximum(np.maximum(lengths[:, None] - np.arange(_ORDERS), 0) + added, 1)
    gains = []
    for scale in scales:
        posterior = np.exp(scale * (listed.scores - listed.scores.max()))
        matches = np.zeros(ngrams.shape)
        posterior /= posterior.sum()
        _expect(sentences.offsets, slots, posterior, np.zeros(room), matches)
        brevity = np.exp(np.minimum(1 - (posterior * lengths).sum() / np.maximum(lengths, 1), 0))
        gains.append(100 * brevity * ((matches + added) / ngrams).prod(axis=1) ** (1 / _ORDERS))
    return np.max(gains, axis=1, keepdims=True) - gains


class MinimumRisk:
    """At a weight of -100 the risk alone decides, and the chosen translation keeps its score."""

    weights, lists = {"risk": 0.0}, True

    def __init__(self, scale: float) -> None:
        self.scale = scale

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        listed = space.listed(weights, LIST)
        return listed.adding(risks(listed, [self.scale])[0])
