"""Pruning an n-gram model by relative entropy (Stolcke 1998)."""

import numpy as np

from ...ngrams import Ngrams, levels
from ...vocabulary import BOS, EOS

_TINY = 1e-12


def _left_over(history: np.ndarray, probability: np.ndarray, histories: int) -> np.ndarray:
    return np.maximum(1 - np.bincount(history, probability, histories), _TINY)


def backoff_weights(history: np.ndarray, own: np.ndarray, lower: np.ndarray, histories: int) -> np.ndarray:
    """The weights that make each history sum to 1, given its n-grams' probabilities here and one order down.

    A history that has seen every token the order below can give has nowhere to send the rest; `own` is
    then scaled up in place.
    """
    left = _left_over(history, own, histories)
    left_below = _left_over(history, lower, histories)
    full = left_below <= _TINY
    own /= np.where(full, 1 - left, 1)[history]
    return np.where(full, 1, left / left_below)


def _backed_off(ngrams: Ngrams) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The probability of each longer n-gram and of its suffix, and what each node leaves to back-off, here and below.

    What it leaves here follows from its back-off weight: rounded probabilities need not add up to less than 1.
    """
    longer = slice(ngrams.bounds[2], None)
    own = np.exp(ngrams.logprob[longer])
    lower = np.exp(ngrams.logprob[ngrams.suffix[longer]])
    left_below = _left_over(ngrams.parent[longer], lower, len(ngrams.parent))
    return own, lower, left_below * np.exp(ngrams.backoff), left_below


def entropy_losses(ngrams: Ngrams) -> np.ndarray:
    """The relative entropy that dropping each n-gram adds: at least that of any n-gram that needs it."""
    reach = np.zeros(len(ngrams.parent))
    for level in levels(ngrams.bounds):
        reach[level] = reach[ngrams.parent[level]] + ngrams.logprob[level]
        reach[1 + BOS] = ngrams.logprob[1 + EOS]
    longer = slice(ngrams.bounds[2], None)
    history = ngrams.parent[longer]
    own, lower, left, left_below = _backed_off(ngrams)
    left, left_below = left[history], left_below[history]
    backoff = np.log((left + own) / (left_below + lower))
    change = own * (np.log(lower / own) + backoff) + left * (backoff - ngrams.backoff[history])
    losses = np.full(len(reach), np.inf)
    losses[longer] = -np.exp(reach[history]) * change
    for level in reversed(list(levels(ngrams.bounds))):
        np.maximum.at(losses, ngrams.parent[level], losses[level].copy())
        np.maximum.at(losses, ngrams.suffix[level], losses[level].copy())
    return losses


def keep_only(ngrams: Ngrams, keep: np.ndarray) -> Ngrams:
    """The marked n-grams, with back-off weights that make every history sum to 1 again."""
    own, lower, left, left_below = _backed_off(ngrams)
    dropped = np.flatnonzero(~keep[ngrams.bounds[2] :])
    history = ngrams.parent[ngrams.bounds[2] :][dropped]
    left += np.bincount(history, own[dropped], len(keep))
    left_below += np.bincount(history, lower[dropped], len(keep))
    continued = np.zeros(len(keep), bool)
    continued[ngrams.parent[ngrams.bounds[2] :][keep[ngrams.bounds[2] :]]] = True
    return ngrams._replace(backoff=np.where(continued, np.log(left / left_below), 0)).subset(keep)


def prune_by_entropy(ngrams: Ngrams, threshold: float) -> Ngrams:
    """Drop the n-grams whose loss raises the model's perplexity by a fraction below `threshold`."""
    return keep_only(ngrams, entropy_losses(ngrams) >= np.log1p(threshold))
