"""Step 2 of the method, inference: from strings of tokens, through counts and smoothing, to a back-off automaton.

An n-gram's *history* is all its tokens but the last. Smoothing leaves each seen n-gram a share of its history's
probability, and the rest *backs off*: it is divided as the model of the next lower order says. The tokens are
words or classes for a language model. For a transducer they are *extended symbols*: a few source words with the
target words that translate them. `BOS` is the token for a sentence's start.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import BackoffAutomaton, from_ngrams
from ...errors import InputError
from ...ngrams import Ngrams
from ...vocabulary import BOS
from ..runtime.workers import Workers
from .counting import NgramLevel, count
from .pruning import backoff_weights, prune_by_entropy
from .smoothing import SMOOTHINGS, NgramCounts, Smoothing, katz

# The least probability that a history leaves to the back-off, so that no token is impossible.
MIN_BACKOFF = 1e-12
# By how much a history's shares may add up to more than 1, for rounding errors in a user's smoothing.
_SUM_TOLERANCE = 1e-6


class Inference(NamedTuple):
    """How counts become an automaton: the arguments of `from_counts` after the counts."""

    smoothing: str | Smoothing
    thresholds: Sequence[float]
    entropy: float


def infer(
    strings: Ragged,
    size: int,
    order: int,
    workers: Workers,
    smoothing: str | Smoothing = "kneser-ney",
    thresholds: Sequence[float] = (),
    entropy: float = 0,
) -> BackoffAutomaton:
    """Return the n-gram automaton of `strings` over the tokens 0 to `size` - 1. See `from_counts` for the options."""
    return from_counts(count(strings, order, size, workers), smoothing, thresholds, entropy)


def from_counts(
    levels: Sequence[NgramLevel],
    smoothing: str | Smoothing = "kneser-ney",
    thresholds: Sequence[float] = (),
    entropy: float = 0,
) -> BackoffAutomaton:
    """Smooth n-gram counts into an automaton.

    Args:
        smoothing: A name in `SMOOTHINGS`, or a function.
        thresholds: The counts at which n-grams are pruned, as for `estimate`.
        entropy: If not 0, the threshold for `prune_by_entropy`.
    """
    if isinstance(smoothing, str):
        smoothing = SMOOTHINGS[smoothing]
    ngrams = estimate(levels, smoothing, thresholds)
    if entropy:
        ngrams = prune_by_entropy(ngrams, entropy)
    return from_ngrams(ngrams)


def estimate(levels: Sequence[NgramLevel], smoothing: Smoothing, thresholds: Sequence[float] = ()) -> Ngrams:
    """Return the probability of each n-gram and the back-off weight of each history, working up from the unigrams.

    An n-gram of order k + 1 is pruned if it was seen at most `thresholds[k]` times. A threshold holds for all higher
    orders too, unless theirs is greater. It is also pruned if what is left without its first or its last token was.
    Unigrams are never pruned. They back off to the uniform distribution over all but `BOS`.

    The result is a tree with a *node* for each n-gram. Node 0 is the empty history, and node 1 + t the unigram of t.
    """
    # The columns of the result, with an array for each order. Order 0 is the one empty history.
    root = np.zeros(1, np.int32)
    parents = [root]
    tokens = [root]
    suffixes = [root]
    logprobs = [np.zeros(1)]
    backoffs = []  # An order's weights are known only once the order above it is done.

    # These describe the order below the current one.
    lower_probabilities = np.array([1 / (len(levels[0].token) - 1)])
    lower_ids = np.zeros(1, np.int32)  # Each n-gram's index among those that were kept, or -1.
    lower_start = 0  # The node of the first.

    for depth, level in enumerate(levels):
        shares = discount(smoothing, levels, depth)
        threshold = max(thresholds[: depth + 1], default=0) if depth else -1
        keep = level.counts > threshold
        keep &= (lower_ids[level.parent] >= 0) & (lower_ids[level.suffix] >= 0)
        histories = lower_ids[level.parent[keep]]
        lower_ngrams = lower_ids[level.suffix[keep]]
        shares = shares[keep]

        history_count = len(lower_probabilities)
        if smoothing is katz and depth:  # Only the unseen tokens get what is left.
            weights = backoff_weights(histories, shares, lower_probabilities[lower_ngrams], history_count)
            probabilities = shares
        else:  # Interpolation: all tokens get what is left.
            weights = np.maximum(1 - np.bincount(histories, shares, history_count), MIN_BACKOFF)
            probabilities = shares + weights[histories] * lower_probabilities[lower_ngrams]

        parents.append(histories + lower_start)
        tokens.append(level.token[keep])
        suffixes.append(lower_ngrams + lower_start)
        logprobs.append(np.log(probabilities))
        backoffs.append(np.log(weights))
        lower_start += history_count
        lower_probabilities = probabilities
        lower_ids = np.where(keep, np.cumsum(keep, dtype=np.int32) - np.int32(1), np.int32(-1))

    backoffs.append(np.zeros(len(lower_probabilities)))  # The longest n-grams are nobody's history.
    bounds = offsets_of(np.array([len(part) for part in parents]))
    ngrams = Ngrams(_drain(parents), _drain(tokens), _drain(suffixes), bounds, _drain(logprobs), _drain(backoffs))
    ngrams.logprob[1 + BOS] = -np.inf  # A sentence's start is never predicted.
    ngrams.backoff[0] = 0  # The unigrams have taken in the uniform distribution already.
    return ngrams


def _drain(parts: list[np.ndarray]) -> np.ndarray:
    """Concatenate the arrays and empty their list, so that only one column at a time is in memory twice."""
    joined = np.concatenate(parts)
    parts.clear()
    return joined


def discount(smoothing: Smoothing, levels: Sequence[NgramLevel], depth: int) -> np.ndarray:
    """Return the share that `smoothing` leaves each n-gram of `levels[depth]`. Unseen ones and `BOS` get 0."""
    level = levels[depth]
    is_seen = (level.counts > 0) & (level.token != BOS)
    rows = slice(None) if is_seen.all() else is_seen  # A slice copies nothing.
    ngrams = NgramCounts(
        order=depth + 1,
        counts=level.counts[rows].astype(float),
        continuations=_continuation_counts(levels, depth)[rows],
        histories=level.parent[rows],
    )
    shares = np.zeros(len(is_seen))
    if len(ngrams.counts):
        seen_shares = np.asarray(smoothing(ngrams))
        _check_shares(seen_shares, ngrams)
        shares[rows] = seen_shares
    return shares


def _check_shares(shares: np.ndarray, ngrams: NgramCounts) -> None:
    """Raise an InputError unless what a smoothing returned, perhaps a user's, is a probability for each n-gram."""
    is_number_for_each = shares.dtype.kind in "fiu" and shares.shape == ngrams.counts.shape
    if not is_number_for_each or not np.all(shares >= 0) or ngrams.total(shares).max() > 1 + _SUM_TOLERANCE:
        raise InputError(
            f"at order {ngrams.order} the smoothing must return one probability for each of the "
            f"{len(ngrams.counts)} n-grams, none negative, summing to at most 1 for each history"
        )


def _continuation_counts(levels: Sequence[NgramLevel], depth: int) -> np.ndarray:
    """Return Kneser-Ney's adjusted count of each n-gram of `levels[depth]`: after how many tokens it was seen.

    One of the highest order, or one that nothing precedes, keeps its plain count.
    """
    counts = levels[depth].counts.astype(float)
    if depth + 1 == len(levels):
        return counts
    longer = levels[depth + 1]
    # A longer n-gram counts as one predecessor, or as less if its count is an expected one below 1.
    predecessors = np.bincount(longer.suffix, np.minimum(longer.counts, 1), len(counts))
    return np.where(predecessors > 0, predecessors, counts)
