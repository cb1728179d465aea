"""Minimum Bayes risk decoding under BLEU (Kumar and Byrne 2004), as a rescorer.

It prefers the translation that agrees most with the other likely ones. Comparing each pair of an n-best list would
take quadratic time. Instead, a translation's n-gram matches and the reference's length are averaged over the list,
and BLEU is taken of those averages, which takes linear time.
"""

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ..kbest import slot_of
from .lattice import NbestList, RescoringLattice

# How many of the best translations are compared.
LIST_SIZE = 1000
# The longest n-gram of BLEU.
_ORDERS = 4
# The first size of the hash table of n-grams, which grows as needed.
_FIRST_TABLE_SIZE = 4096
# Is mixed into the hash of an n-gram to give that of its next repeat. No word has this id.
_REPEAT = -2


@kernel
def _number_ngrams(sentences: Ragged, keys: np.ndarray, last_sentence: np.ndarray, numbers: np.ndarray) -> bool:
    """Fill `numbers` [words, orders] with a number for each n-gram, by the word that it starts at.

    Equal n-grams of different sentences share a number, but each repeat within a sentence has a new one. So the
    numbers that two sentences share are their clipped matches.

    A number is a slot of the hash table `keys`, in which 0 is free; `last_sentence` has the latest sentence to use
    each slot. Return False if the table gets more than half full.
    """
    slots_used = 0
    for sentence in range(sentences.offsets.size - 1):
        end = sentences.offsets[sentence + 1]
        for start in range(sentences.offsets[sentence], end):
            ngram_hash = 1
            for n in range(min(_ORDERS, end - start)):
                ngram_hash = mix(ngram_hash, sentences.values[start + n]) | 1  # It is odd, and so never 0.
                key = ngram_hash
                slot = slot_of(keys, key)
                while keys[slot] and last_sentence[slot] == sentence:
                    key = mix(key, _REPEAT) | 1
                    slot = slot_of(keys, key)
                if keys[slot] == 0:
                    slots_used += 1
                keys[slot] = key
                last_sentence[slot] = sentence
                numbers[start, n] = slot
                if 2 * slots_used > keys.size:
                    return False
    return True


@kernel
def _expected_matches(
    offsets: np.ndarray, numbers: np.ndarray, posterior: np.ndarray, ngram_chances: np.ndarray, matches: np.ndarray
) -> None:
    """Fill `matches` [sentences, orders] with each sentence's expected matches with one drawn from the `posterior`.

    `ngram_chances` starts at 0, and gets the chance that the drawn sentence has the n-gram of each number.
    """
    for sentence in range(posterior.size):
        end = offsets[sentence + 1]
        for start in range(offsets[sentence], end):
            for n in range(min(_ORDERS, end - start)):
                ngram_chances[numbers[start, n]] += posterior[sentence]
    for sentence in range(posterior.size):
        end = offsets[sentence + 1]
        for start in range(offsets[sentence], end):
            for n in range(min(_ORDERS, end - start)):
                matches[sentence, n] += ngram_chances[numbers[start, n]]


def risks(nbest: NbestList, scales: list[float]) -> np.ndarray:
    """Return the BLEU points that each translation is expected to lose against the safest, as [scales, translations].

    For each scale, the posterior of a translation is proportional to exp(scale * score).
    """
    sentences = nbest.sentences
    numbers = np.empty((len(sentences.values), _ORDERS), np.int32)
    table_size = _FIRST_TABLE_SIZE
    while not _number_ngrams(sentences, np.zeros(table_size, np.int64), np.empty(table_size, np.int32), numbers):
        table_size *= 4

    # Each precision but that of single words is smoothed, by adding one above and below the line.
    smoothing = np.minimum(np.arange(_ORDERS), 1)
    lengths = sentences.lengths
    ngram_counts = np.maximum(lengths[:, None] - np.arange(_ORDERS), 0)
    denominators = np.maximum(ngram_counts + smoothing, 1)

    expected_bleus = []
    for scale in scales:
        posterior = np.exp(scale * (nbest.scores - nbest.scores.max()))
        posterior /= posterior.sum()
        matches = np.zeros(denominators.shape)
        _expected_matches(sentences.offsets, numbers, posterior, np.zeros(table_size), matches)
        precisions = (matches + smoothing) / denominators
        expected_length = (posterior * lengths).sum()
        brevity_penalties = np.exp(np.minimum(1 - expected_length / np.maximum(lengths, 1), 0))
        expected_bleus.append(100 * brevity_penalties * precisions.prod(axis=1) ** (1 / _ORDERS))
    return np.max(expected_bleus, axis=1, keepdims=True) - expected_bleus


class MinimumRisk:
    """The rescorer that adds each translation's risk, the BLEU points that it is expected to lose, as a feature.

    At a weight of -100 the risk alone decides. The chosen translation has a risk of 0, and so keeps its score.
    """

    weights = {"risk": 0.0}
    keeps_only_best = True

    def __init__(self, scale: float) -> None:
        self.scale = scale

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        nbest = lattice.nbest(weights, LIST_SIZE)
        return nbest.with_features(risks(nbest, [self.scale])[0])
