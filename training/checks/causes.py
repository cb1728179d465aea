"""Finding which source words cause a target stem, as `not` and `cannot` cause `nicht`.

No links are used, since one word may leave two stems far apart, as `cannot` does in German. A word is a cause if it
foretells the stem in the pairs that no stronger cause explains. So a word that only keeps `not` company is no cause.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .occurrences import SideIndex
from .parameters import CAUSES, EXPECTATIONS


class StemCauses(NamedTuple):
    """What causes one target stem."""

    # Each cause, the strongest first, with the number of the stem's pairs that it was the first to explain.
    explained_by: dict[int, int]
    # The pairs that have the stem and none of its causes.
    unexplained: np.ndarray
    # Whether the stem hardly ever comes without a cause.
    is_telling: bool


def _log_likelihood(hits: Any, trials: Any) -> Any:
    """Return the log likelihood of so many hits in so many trials, at their own smoothed rate."""
    rate = (hits + 0.1) / (trials + 0.2)
    return hits * np.log(rate) + (trials - hits) * np.log1p(-rate)


def _evidence(hits: np.ndarray, seen: np.ndarray, stem_pairs: int, all_pairs: int) -> np.ndarray:
    """Return Dunning's log likelihood ratio for each word as a cause, or 0 if the stem is no likelier with it.

    Of `all_pairs`, `stem_pairs` have the stem. A word is in `seen` pairs, of which `hits` have the stem.
    """
    with_word = _log_likelihood(hits, seen)
    without_word = _log_likelihood(stem_pairs - hits, all_pairs - seen)
    ratios = with_word + without_word - _log_likelihood(stem_pairs, all_pairs)
    return np.where(hits * all_pairs > stem_pairs * seen, ratios, 0.0)


def find_causes(stem_pairs: np.ndarray, words: SideIndex) -> StemCauses:
    """Return the causes of the stem that is in `stem_pairs`.

    The word with the most evidence is taken, and all its pairs are set aside, for as long as a word has enough. It ends
    when half of the corpus is set aside: a stem with such causes is a particle, and tells nothing.
    """
    least_evidence = min(CAUSES.evidence, math.log(words.pair_count))
    hits = words.counts_in(stem_pairs)
    candidates = np.flatnonzero(hits > 1)
    longest_first = np.argsort([-len(words.names[word]) for word in candidates], kind="stable")  # It wins a tie.
    candidates = candidates[longest_first]
    hits = hits[candidates]
    seen = words.sizes[candidates]
    is_left = np.ones(words.pair_count, bool)
    pairs_left = words.pair_count
    unexplained = stem_pairs
    explained_by = {}
    while len(candidates) and 2 * pairs_left > words.pair_count:
        evidence = _evidence(hits, seen, len(unexplained), pairs_left)
        best = evidence.argmax()
        if evidence[best] < least_evidence:
            break
        explained_by[int(candidates[best])] = int(hits[best])

        set_aside = np.array(words.pairs_by_item.row(candidates[best]))
        set_aside = set_aside[is_left[set_aside]]
        is_left[set_aside] = False
        pairs_left -= len(set_aside)
        hits = hits - words.counts_in(unexplained[~is_left[unexplained]])[candidates]
        seen = seen - words.counts_in(set_aside)[candidates]
        unexplained = unexplained[is_left[unexplained]]

        is_still_candidate = hits > 1
        candidates = candidates[is_still_candidate]
        hits = hits[is_still_candidate]
        seen = seen[is_still_candidate]
    is_rare_without = len(unexplained) * words.pair_count <= CAUSES.telling_rate * len(stem_pairs) * pairs_left
    return StemCauses(explained_by, unexplained, is_telling=bool(explained_by) and is_rare_without)


def words_that_may_bring(stem: int, causes: StemCauses, words: SideIndex, stems: SideIndex) -> list[int]:
    """Return the source words beside which a stem is not invented.

    Those are its causes, the words that mostly come with it, and those that are often there when it has no cause.
    """
    with_stem = words.counts_in(stems.pairs_by_item.row(stem))
    mostly_has_it = with_stem > np.maximum(CAUSES.mostly_share * words.sizes, EXPECTATIONS.usual_pairs)
    may_explain_it = words.counts_in(causes.unexplained) > CAUSES.unexplained_share * words.sizes
    return [*causes.explained_by, *np.flatnonzero(mostly_has_it | may_explain_it).tolist()]
