"""Step 2, inference: from strings of tokens, through counts and smoothing, to a back-off automaton."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import Automaton, from_ngrams
from ...errors import InputError
from ...ngrams import Ngrams
from ...vocabulary import BOS
from ..runtime.workers import Workers
from .counting import Order, count
from .pruning import backoff_weights, prune_by_entropy
from .smoothing import SMOOTHINGS, NgramCounts, Smoothing, katz

_MIN_BACKOFF = 1e-12


class Inference(NamedTuple):
    """The arguments of `from_counts` after the counts."""

    smoothing: str | Smoothing
    thresholds: Sequence[float]
    entropy: float


def _discounted(smoothing: Smoothing, level: int, own: Order, continuations: np.ndarray) -> np.ndarray:
    """What `smoothing` leaves each n-gram of one order, checked; nothing for the unseen and for `BOS`."""
    seen = (own.count_ > 0) & (own.token != BOS)
    rows = slice(None) if seen.all() else seen
    shares = np.zeros(len(seen))
    ngrams = NgramCounts(level + 1, own.count_[rows].astype(float), continuations[rows], own.parent[rows])
    if len(ngrams.counts):
        given = np.asarray(smoothing(ngrams))
        fits = given.dtype.kind in "fiu" and given.shape == ngrams.counts.shape
        if not fits or not np.all(given >= 0) or ngrams.total(given).max() > 1 + 1e-6:
            raise InputError(
                f"at order {level + 1} the smoothing must return one probability for each of the "
                f"{len(ngrams.counts)} n-grams, none negative, summing to at most 1 for each history"
            )
        shares[rows] = given
    return shares


def _continuations(orders: Sequence[Order], level: int) -> np.ndarray:
    """Kneser-Ney's adjusted counts. An n-gram that nothing precedes keeps its own count."""
    own = orders[level].count_.astype(float)
    if level + 1 == len(orders):
        return own
    above = orders[level + 1]
    preceded = np.bincount(above.suffix, np.minimum(above.count_, 1), len(own))
    return np.where(preceded > 0, preceded, own)


def estimate(orders: Sequence[Order], smoothing: Smoothing, prune: Sequence[float] = ()) -> Ngrams:
    """Smooth the counts. N-grams of order k + 1 seen at most `prune[k]` times are left to the back-off.

    The last threshold serves for higher orders. Unigrams are never pruned, and are interpolated with
    the uniform distribution over every token but `BOS`.
    """
    size = len(orders[0].token)
    lower = np.array([1 / (size - 1)])
    renumber = np.zeros(1, np.int32)
    root = np.zeros(1, np.int32)
    columns: list[list[np.ndarray]] = [[root], [root], [root], [np.zeros(1)], []]
    start = 0
    for level, own in enumerate(orders):
        shares = _discounted(smoothing, level, own, _continuations(orders, level))
        keep = own.count_ > (max(prune[: level + 1], default=0) if level else -1)
        keep &= (renumber[own.parent] >= 0) & (renumber[own.suffix] >= 0)
        parent, suffix, shares = renumber[own.parent[keep]], renumber[own.suffix[keep]], shares[keep]
        left = np.maximum(1 - np.bincount(parent, shares, len(lower)), _MIN_BACKOFF)
        if smoothing is katz and level:
            probability = shares
            left = backoff_weights(parent, shares, lower[suffix], len(lower))
        else:
            probability = shares + left[parent] * lower[suffix]
        made = (parent + start, own.token[keep], suffix + start, np.log(probability), np.log(left))
        for column, values in zip(columns, made, strict=True):
            column.append(values)
        start += len(lower)
        lower = probability
        renumber = np.where(keep, np.cumsum(keep, dtype=np.int32) - np.int32(1), np.int32(-1))
    columns[4].append(np.zeros(len(lower)))
    bounds = offsets_of(np.array([len(part) for part in columns[0]]))
    parent, token, suffix, logprob, backoff = (np.concatenate(columns.pop(0)) for _ in range(5))
    logprob[1 + BOS], backoff[0] = -np.inf, 0
    return Ngrams(parent, token, suffix, bounds, logprob, backoff)


def from_counts(
    orders: Sequence[Order], smoothing: str | Smoothing = "kneser-ney", prune: Sequence[float] = (), entropy: float = 0
) -> Automaton:
    """The automaton of these counts, pruned by count and then by relative entropy."""
    ngrams = estimate(orders, SMOOTHINGS[smoothing] if isinstance(smoothing, str) else smoothing, prune)
    return from_ngrams(prune_by_entropy(ngrams, entropy) if entropy else ngrams)


def infer(
    strings: Ragged,
    size: int,
    order: int,
    workers: Workers,
    smoothing: str | Smoothing = "kneser-ney",
    prune: Sequence[float] = (),
    entropy: float = 0,
) -> Automaton:
    """The n-gram automaton of `strings` over tokens 0 to `size` - 1."""
    return from_counts(count(strings, order, size, workers), smoothing, prune, entropy)
