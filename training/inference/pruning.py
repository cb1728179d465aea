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
    left, left_below = _left_over(history, own, histories), _left_over(history, lower, histories)
    full = left_below <= _TINY
    own /= np.where(full, 1 - left, 1)[history]
    return np.where(full, 1, left / left_below)


def entropy_losses(ngrams: Ngrams) -> np.ndarray:
    """The relative entropy that dropping each n-gram adds: at least that of any n-gram that needs it."""
    reach = np.zeros(len(ngrams.parent))
    for level in levels(ngrams.bounds):
        reach[level] = reach[ngrams.parent[level]] + ngrams.logprob[level]
        reach[1 + BOS] = ngrams.logprob[1 + EOS]
    longer = slice(ngrams.bounds[2], None)
    history = ngrams.parent[longer]
    own, lower = np.exp(ngrams.logprob[longer]), np.exp(ngrams.logprob[ngrams.suffix[longer]])
    left, left_below = (_left_over(history, p, len(reach))[history] for p in (own, lower))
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
    kept = ngrams.subset(keep)
    longer = slice(kept.bounds[2], None)
    own, lower = np.exp(kept.logprob[longer]), np.exp(kept.logprob[kept.suffix[longer]])
    return kept._replace(backoff=np.log(backoff_weights(kept.parent[longer], own, lower, len(kept.parent))))


def prune_by_entropy(ngrams: Ngrams, threshold: float) -> Ngrams:
    """Drop the n-grams whose loss raises the model's perplexity by a fraction below `threshold`."""
    return keep_only(ngrams, entropy_losses(ngrams) >= np.log1p(threshold))
