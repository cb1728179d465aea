"""Smoothing: how much of its history's probability each seen n-gram keeps. The rest goes to the back-off."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_KATZ_LIMIT = 5


@dataclass(frozen=True)
class NgramCounts:
    """The seen n-grams of one order, one array element each.

    `counts` says how often each occurred. `continuations` says after how many different tokens;
    at the highest order and at the start of a sentence it equals `counts`. `histories` is equal for
    n-grams that differ only in their last token.
    """

    order: int
    counts: np.ndarray
    continuations: np.ndarray
    histories: np.ndarray

    def total(self, values: np.ndarray) -> np.ndarray:
        """For each n-gram, the sum of `values` over all n-grams of its history."""
        return np.bincount(self.histories, values)[self.histories]


class Smoothing(Protocol):
    def __call__(self, ngrams: NgramCounts, /) -> np.ndarray:
        """Each n-gram's discounted probability. The remainder of a history weights the order below."""


def _counts_of_counts(counts: np.ndarray, upto: int) -> np.ndarray:
    """How many n-grams have count 0, 1, ... `upto`. A fractional count is split between its neighbours."""
    low = counts[counts < upto + 1]
    whole = low.astype(np.int64)
    above = np.bincount(whole, low - whole, upto + 1)
    return np.bincount(whole, minlength=upto + 1) - above + np.append(0, above[:-1])


def kneser_ney_discounts(n: np.ndarray) -> tuple[float, ...]:
    """D1, D2 and D3+ of Chen and Goodman (1998, equation 26) from counts of counts; fixed ones if those fail."""
    if min(n[1:4]) <= 0:
        return _FALLBACK_DISCOUNTS
    y = n[1] / (n[1] + 2 * n[2])
    discounts = tuple(k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3))
    return discounts if all(0 < d <= k for k, d in enumerate(discounts, 1)) else _FALLBACK_DISCOUNTS


def discount_of(counts: np.ndarray, discounts: tuple[float, ...]) -> np.ndarray:
    """The discount of each count; linear between whole counts."""
    return np.interp(counts, (0, 1, 2, 3), (0, *discounts))


def kneser_ney(ngrams: NgramCounts) -> np.ndarray:
    """Interpolated modified Kneser-Ney, as KenLM defines it (Heafield et al. 2013, section 3)."""
    counts = ngrams.continuations
    discounts = kneser_ney_discounts(_counts_of_counts(counts, 4))
    return (counts - discount_of(counts, discounts)) / ngrams.total(counts)


def witten_bell(ngrams: NgramCounts) -> np.ndarray:
    """Interpolated Witten-Bell: a history backs off once for each different token seen after it."""
    return ngrams.counts / ngrams.total(ngrams.counts + np.minimum(ngrams.counts, 1))


def absolute_discounting(ngrams: NgramCounts) -> np.ndarray:
    """Interpolated absolute discounting with D = n1 / (n1 + 2 n2)."""
    n = _counts_of_counts(ngrams.counts, 2)
    discount = n[1] / (n[1] + 2 * n[2]) if min(n[1:]) > 0 else _FALLBACK_DISCOUNTS[0]
    return (ngrams.counts - discount * np.minimum(ngrams.counts, 1)) / ngrams.total(ngrams.counts)


def katz(ngrams: NgramCounts) -> np.ndarray:
    """Good-Turing discounts for counts up to 5, or as far as they are sound. It backs off, never interpolates."""
    n = _counts_of_counts(ngrams.counts, _KATZ_LIMIT + 1)
    for limit in range(_KATZ_LIMIT, 1, -1):
        r = np.arange(1, limit + 1)
        if min(n[1 : limit + 2]) <= 0 or (common := (limit + 1) * n[limit + 1] / n[1]) >= 1:
            continue
        ratios = ((r + 1) * n[r + 1] / (r * n[r]) - common) / (1 - common)
        if np.all((ratios > 0) & (ratios <= 1)):
            kept = ngrams.counts * np.interp(ngrams.counts, np.append(r, limit + 1), np.append(ratios, 1))
            # A history with only large counts would leave nothing for unseen tokens: count one more event.
            total = ngrams.total(ngrams.counts)
            return kept / np.where(total - ngrams.total(kept) < 1e-6, total + 1, total)
    return absolute_discounting(ngrams)


SMOOTHINGS: dict[str, Callable[[NgramCounts], np.ndarray]] = {
    "kneser-ney": kneser_ney,
    "witten-bell": witten_bell,
    "absolute": absolute_discounting,
    "katz": katz,
}
