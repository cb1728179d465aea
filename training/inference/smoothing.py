"""The methods of smoothing: each says how much of its history's probability a seen n-gram keeps.

An n-gram's *history* is all its tokens but the last. What a history's n-grams do not keep goes to the model of the
next lower order. In the formulas, n[c] is a *count of counts*: how many n-grams were seen c times.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

# The discounts for counts of 1, 2, and 3 or more, where a text is too small to estimate them.
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
# Katz's method discounts the counts up to this, and trusts higher ones.
_KATZ_MAX_COUNT = 5


@dataclass(frozen=True)
class NgramCounts:
    """The seen n-grams of one order, as a smoothing is given them. Each array has an item for each n-gram.

    Attributes:
        order: The number of tokens in each.
        counts: How often it occurred.
        continuations: After how many different tokens it occurred. At the highest order, and at the start of a
            sentence, this equals `counts`.
        histories: A number that is the same for n-grams that differ only in their last token.
    """

    order: int
    counts: np.ndarray
    continuations: np.ndarray
    histories: np.ndarray

    def total(self, values: np.ndarray) -> np.ndarray:
        """Return, for each n-gram, the sum of `values` over all the n-grams that have its history."""
        return np.bincount(self.histories, values)[self.histories]


class Smoothing(Protocol):
    """A method of smoothing. For example, `lambda ngrams: 0.9 * ngrams.counts / ngrams.total(ngrams.counts)`."""

    def __call__(self, ngrams: NgramCounts, /) -> np.ndarray:
        """Return each n-gram's discounted probability. For each history, these must sum to at most 1."""


def _counts_of_counts(counts: np.ndarray, max_count: int) -> np.ndarray:
    """Return n[0] to n[max_count]. A fractional count is divided between the whole numbers on either side of it."""
    low_counts = counts[counts < max_count + 1]
    floors = low_counts.astype(np.int64)
    fractions = np.bincount(floors, low_counts - floors, max_count + 1)
    fractions_from_below = np.append(0, fractions[:-1])
    return np.bincount(floors, minlength=max_count + 1) - fractions + fractions_from_below


def kneser_ney_discounts(n: np.ndarray) -> tuple[float, ...]:
    """Return D1, D2 and D3+ of Chen and Goodman (1998, equation 26), or fixed values if those are out of range."""
    if min(n[1:4]) <= 0:
        return _FALLBACK_DISCOUNTS
    y = n[1] / (n[1] + 2 * n[2])
    discounts = tuple(k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3))
    if all(0 < discount <= k for k, discount in enumerate(discounts, 1)):
        return discounts
    return _FALLBACK_DISCOUNTS


def discount_of(counts: np.ndarray, discounts: tuple[float, ...]) -> np.ndarray:
    """Return which of the three Kneser-Ney discounts applies to each count, interpolated for a fractional one."""
    return np.interp(counts, (0, 1, 2, 3), (0, *discounts))


def kneser_ney(ngrams: NgramCounts) -> np.ndarray:
    """Smooth by interpolated modified Kneser-Ney, as KenLM defines it (Heafield et al. 2013, section 3)."""
    counts = ngrams.continuations
    # The three discounts need the counts of counts up to n[4].
    discounts = kneser_ney_discounts(_counts_of_counts(counts, 4))
    return (counts - discount_of(counts, discounts)) / ngrams.total(counts)


def witten_bell(ngrams: NgramCounts) -> np.ndarray:
    """Smooth by interpolated Witten-Bell: a history backs off once for each different token seen after it."""
    return ngrams.counts / ngrams.total(ngrams.counts + np.minimum(ngrams.counts, 1))


def absolute_discounting(ngrams: NgramCounts) -> np.ndarray:
    """Smooth by interpolated absolute discounting: each count loses D = n[1] / (n[1] + 2 n[2])."""
    n = _counts_of_counts(ngrams.counts, 2)
    discount = n[1] / (n[1] + 2 * n[2]) if min(n[1:]) > 0 else _FALLBACK_DISCOUNTS[0]
    return (ngrams.counts - discount * np.minimum(ngrams.counts, 1)) / ngrams.total(ngrams.counts)


def katz(ngrams: NgramCounts) -> np.ndarray:
    """Smooth by Katz's method: Good-Turing discounts for the low counts. `estimate` backs it off, never interpolates.

    In a small text the discounts can be out of range. Then fewer counts are discounted, and at last absolute
    discounting is used instead.
    """
    n = _counts_of_counts(ngrams.counts, _KATZ_MAX_COUNT + 1)
    for max_count in range(_KATZ_MAX_COUNT, 1, -1):
        ratios = _good_turing_ratios(n, max_count)
        if ratios is None:
            continue
        # A count above `max_count` keeps a share of 1, and a fractional one gets a share between its neighbours'.
        whole_counts = np.arange(1, max_count + 2)
        discounted = ngrams.counts * np.interp(ngrams.counts, whole_counts, np.append(ratios, 1))
        totals = ngrams.total(ngrams.counts)
        # A history with only high counts would leave nothing for unseen tokens, so it counts one more event.
        leaves_nothing = totals - ngrams.total(discounted) < 1e-6
        return discounted / np.where(leaves_nothing, totals + 1, totals)
    return absolute_discounting(ngrams)


def _good_turing_ratios(n: np.ndarray, k: int) -> np.ndarray | None:
    """Return the share that each count r from 1 to k keeps, or None unless all of them lie in (0, 1].

    It is (r* / r - A) / (1 - A), with the Good-Turing count r* = (r + 1) n[r + 1] / n[r], and with the correction
    A = (k + 1) n[k + 1] / n[1] for leaving the higher counts whole.
    """
    if min(n[1 : k + 2]) <= 0:
        return None
    correction = (k + 1) * n[k + 1] / n[1]
    if correction >= 1:
        return None
    r = np.arange(1, k + 1)
    ratios = ((r + 1) * n[r + 1] / (r * n[r]) - correction) / (1 - correction)
    return ratios if np.all((ratios > 0) & (ratios <= 1)) else None


SMOOTHINGS: dict[str, Callable[[NgramCounts], np.ndarray]] = {
    "kneser-ney": kneser_ney,
    "witten-bell": witten_bell,
    "absolute": absolute_discounting,
    "katz": katz,
}
