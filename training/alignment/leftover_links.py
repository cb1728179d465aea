"""Linking words that the aligner left unlinked, such as a "por favor" at the start and a "please" at the end.

Och, Tillmann and Ney add a link wherever neither word has one and either direction proposes it. A first-order HMM
proposes none so far from its neighbours, so here the evidence is that two words are left over in the same pairs.
"""

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged, offsets_of
from ..bitext import LINK_BITS, Bitext

# Two words are linked only if they are left over together in at least this many pairs.
_MIN_PAIRS = 10
# The correlation, over all pairs, between the one's being left over and the other's must be above this.
_MIN_CORRELATION = 0.4
# A sentence with more words left over than this is badly aligned, and is no evidence.
_MAX_LEFT_OVER = 12


def with_leftover_links(bitext: Bitext) -> Bitext:
    """Return the corpus with a link between any two unlinked words of a pair that are often unlinked together."""
    linked_sources, linked_targets = bitext.link_positions()
    source_leftovers = _find_leftovers(bitext.source, linked_sources)
    target_leftovers = _find_leftovers(bitext.target, linked_targets)

    # A candidate joins a leftover source word to a leftover target word of the same pair.
    partners = target_leftovers.take(source_leftovers.row_of_values())
    source_places = source_leftovers.values[partners.row_of_values()]
    target_places = partners.values
    rows = source_leftovers.row_of_values()[partners.row_of_values()]
    source_words = bitext.source.values[source_places]
    target_words = bitext.target.values[target_places]

    # By candidate: in how many pairs its two words are left over together, and in what share of pairs each is.
    word_pairs, _ = factorize(pack(source_words, target_words))
    joint_counts = np.bincount(word_pairs)[word_pairs]
    source_shares = np.bincount(bitext.source.values[source_leftovers.values])[source_words] / bitext.rows
    target_shares = np.bincount(bitext.target.values[target_leftovers.values])[target_words] / bitext.rows
    is_correlated = _are_correlated(source_shares, target_shares, joint_counts / bitext.rows)
    is_accepted = is_correlated & (joint_counts >= _MIN_PAIRS)

    source_positions = source_places - bitext.source.offsets[rows]
    target_positions = target_places - bitext.target.offsets[rows]
    candidates = source_positions << LINK_BITS | target_positions
    return _add_links(bitext, rows[is_accepted], candidates[is_accepted])


def _find_leftovers(side: Ragged, linked_places: np.ndarray) -> Ragged:
    """Return, for each sentence, the places in `side.values` of its unlinked words.

    Of a word that is unlinked twice in a sentence, only the last place is given, so that the sentence counts once for
    it. A sentence with more than `_MAX_LEFT_OVER` such words gets an empty row.
    """
    rows = side.row_of_values()
    is_unlinked = np.bincount(linked_places, minlength=len(side.values)) == 0
    # `factorize` finds the first occurrence of each key, so going backwards finds the last.
    reversed_places = np.flatnonzero(is_unlinked)[::-1]
    _, first_seen = factorize(pack(rows[reversed_places], side.values[reversed_places]))
    places = reversed_places[first_seen][::-1]
    leftovers_in_sentence = np.bincount(rows[places])[rows[places]]
    places = places[leftovers_in_sentence <= _MAX_LEFT_OVER]
    return Ragged(places.astype(np.int32), offsets_of(np.bincount(rows[places], minlength=side.rows)))


def _are_correlated(p: np.ndarray, q: np.ndarray, both: np.ndarray) -> np.ndarray:
    """Return whether two events, of probabilities p and q and of `both` together, are well correlated."""
    covariance = both - p * q
    return covariance > _MIN_CORRELATION * np.sqrt(p * (1 - p) * q * (1 - q))


def _add_links(bitext: Bitext, rows: np.ndarray, links: np.ndarray) -> Bitext:
    """Return the corpus with each of the packed `links` added to the pair that `rows` gives beside it."""
    keys = np.sort(np.append(pack(bitext.links.row_of_values(), bitext.links.values), pack(rows, links)))
    # A key has the row in its upper 32 bits, and the link in the lower.
    offsets = offsets_of(np.bincount(keys >> 32, minlength=bitext.rows))
    return bitext._replace(links=Ragged(keys.astype(np.int32), offsets))
