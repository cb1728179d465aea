"""The lexical weights of phrase pairs (Koehn et al. 2003), which say how well their words translate each other.

A rare phrase pair's own counts are too few to trust, but those of its words are not. In feature names, "ahead" is
the direction p(target | source) and "back" the reverse.

A *link* joins a source word to a target word that translates it. A word's *place* is its index among all the words of
its side. Two ids are *packed* into one 64-bit key.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, search_sorted, unpack
from ...arrays.ragged import Ragged
from ..bitext import Bitext

# Added to a word's probability before its log is taken.
_MIN_PROBABILITY = 1e-7


class WordTable(NamedTuple):
    """The probabilities with which single words translate each other."""

    pairs: np.ndarray  # The packed (source word, target word) pairs that were ever linked, sorted.
    ahead: np.ndarray  # By pair: p(target word | source word).
    back: np.ndarray  # By pair: p(source word | target word).
    null_source: np.ndarray  # By source word: its share of all the unlinked source words.
    null_target: np.ndarray  # By target word: its share of all the unlinked target words.

    def lexical_features(self, phrases: Bitext) -> dict[str, np.ndarray]:
        """Return, by feature name, each phrase pair's log lexical weight both ways and its unlinked words a side."""
        source_places, target_places = phrases.link_positions()
        linked_pairs = pack(phrases.source.values[source_places], phrases.target.values[target_places])
        rows = search_sorted(self.pairs, linked_pairs)
        ahead, unlinked_target = _weigh_side(phrases.target, target_places, self.ahead[rows], self.null_target)
        back, unlinked_source = _weigh_side(phrases.source, source_places, self.back[rows], self.null_source)
        return {
            "lexical_ahead": ahead,
            "unlinked_target": unlinked_target,
            "lexical_back": back,
            "unlinked_source": unlinked_source,
        }


def _weigh_side(
    phrases: Ragged, link_places: np.ndarray, link_probabilities: np.ndarray, null_probabilities: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return each phrase's log probability given the other side of its pair, and its number of unlinked words.

    A word's probability is the mean over its links or, if it has none, its probability as an unlinked word.
    """
    link_counts = np.bincount(link_places, minlength=len(phrases.values))
    means = np.bincount(link_places, link_probabilities, len(link_counts)) / np.maximum(link_counts, 1)
    word_logprobs = np.log(np.where(link_counts > 0, means, null_probabilities[phrases.values]) + _MIN_PROBABILITY)
    phrase_of_word = phrases.row_of_values()
    logprobs = np.bincount(phrase_of_word, word_logprobs, phrases.rows)
    unlinked = np.bincount(phrase_of_word, link_counts == 0, phrases.rows)
    return logprobs.astype(np.float32), unlinked.astype(np.float32)


def word_table(bitext: Bitext, sizes: tuple[int, int]) -> WordTable:
    """Estimate word translations by the relative frequencies of a corpus's links. `sizes` are the vocabularies'."""
    source_places, target_places = bitext.link_positions()
    keys = pack(bitext.source.values[source_places], bitext.target.values[target_places])
    ids, first = factorize(keys)
    order = np.argsort(keys[first])
    pairs = keys[first][order]
    counts = np.bincount(ids)[order]
    source_words, target_words = unpack(pairs)
    unlinked_source = _count_unlinked(bitext.source, source_places, sizes[0])
    unlinked_target = _count_unlinked(bitext.target, target_places, sizes[1])
    return WordTable(
        pairs=pairs,
        ahead=_conditional_probabilities(counts, source_words, unlinked_source),
        back=_conditional_probabilities(counts, target_words, unlinked_target),
        null_source=_shares(unlinked_source),
        null_target=_shares(unlinked_target),
    )


def _count_unlinked(text: Ragged, linked_places: np.ndarray, vocabulary_size: int) -> np.ndarray:
    """Return how often each word occurs without a link."""
    is_unlinked = np.ones(len(text.values), bool)
    is_unlinked[linked_places] = False
    return np.bincount(text.values[is_unlinked], minlength=vocabulary_size)


def _conditional_probabilities(counts: np.ndarray, conditions: np.ndarray, unlinked_counts: np.ndarray) -> np.ndarray:
    """Divide each word pair's count by the total of its word in `conditions`, whose unlinked occurrences count too."""
    totals = np.bincount(conditions, counts, len(unlinked_counts)) + unlinked_counts
    return (counts / totals[conditions]).astype(np.float32)


def _shares(counts: np.ndarray) -> np.ndarray:
    return (counts / max(counts.sum(), 1)).astype(np.float32)
