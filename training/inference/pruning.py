"""Pruning an n-gram model by relative entropy (Stolcke 1998), and the back-off weights that keep it normalised.

An n-gram that is dropped gets its probability from the back-off. Its *loss* is the relative entropy between the
model with it and the model without it. A *long* n-gram here is any but a unigram, and only those can be dropped.

The model is a tree with a *node* for each n-gram, order after order. Node 0 is the empty history, and node 1 + t the
unigram of token t. A node's *parent* lacks its last token, and its *suffix* is the node that it backs off to.
"""

from typing import NamedTuple

import numpy as np

from ...ngrams import Ngrams, levels
from ...vocabulary import BOS, EOS

# The least probability that a history is taken to leave, so that it can be divided by.
_MIN_LEFT_OVER = 1e-12


class _BackoffMasses(NamedTuple):
    """The probabilities from which a model's back-off weights follow. A weight is `left / left_below`."""

    probability: np.ndarray  # By long n-gram: its probability.
    probability_below: np.ndarray  # By long n-gram: that of its last token after a history one token shorter.
    left: np.ndarray  # By node: the probability of all the tokens that were not seen after it.
    left_below: np.ndarray  # By node: that of the same tokens after a history one token shorter.


def _left_over(histories: np.ndarray, probabilities: np.ndarray, history_count: int) -> np.ndarray:
    """Return, for each history, 1 minus the probabilities of its n-grams."""
    return np.maximum(1 - np.bincount(histories, probabilities, history_count), _MIN_LEFT_OVER)


def backoff_weights(
    histories: np.ndarray, probabilities: np.ndarray, probabilities_below: np.ndarray, history_count: int
) -> np.ndarray:
    """Return the weight that makes each history sum to 1, from its n-grams' probabilities here and one order down.

    A history that has seen every token that the order below can give has nowhere to send the rest. Its
    `probabilities` are then scaled up in place.
    """
    left = _left_over(histories, probabilities, history_count)
    left_below = _left_over(histories, probabilities_below, history_count)
    has_seen_all = left_below <= _MIN_LEFT_OVER
    probabilities /= np.where(has_seen_all, 1 - left, 1)[histories]
    return np.where(has_seen_all, 1, left / left_below)


def _long_nodes(ngrams: Ngrams) -> slice:
    """Return the nodes from the first bigram on."""
    return slice(ngrams.bounds[2], None)


def _backoff_masses(ngrams: Ngrams) -> _BackoffMasses:
    long = _long_nodes(ngrams)
    probability = np.exp(ngrams.logprob[long])
    probability_below = np.exp(ngrams.logprob[ngrams.suffix[long]])
    left_below = _left_over(ngrams.parent[long], probability_below, len(ngrams.parent))
    # This comes from the weight, not from a sum: in a rounded model the probabilities may add up to more than 1.
    left = left_below * np.exp(ngrams.backoff)
    return _BackoffMasses(probability, probability_below, left, left_below)


def _node_logprobs(ngrams: Ngrams) -> np.ndarray:
    """Return the log probability that the text at a random place is each n-gram."""
    logprobs = np.zeros(len(ngrams.parent))
    for level in levels(ngrams.bounds):
        logprobs[level] = logprobs[ngrams.parent[level]] + ngrams.logprob[level]
        # The model never predicts `BOS`, so every history that starts a sentence would have a probability of 0. But
        # sentences start as often as they end. This is inside the loop so that it is set before the bigrams read it.
        logprobs[1 + BOS] = ngrams.logprob[1 + EOS]
    return logprobs


def entropy_losses(ngrams: Ngrams) -> np.ndarray:
    """Return the loss of dropping each node, which is infinite for a unigram.

    A node's loss is raised to that of any n-gram whose parent or suffix it is. So whatever the threshold, an n-gram
    that is kept has the nodes that it needs.
    """
    long = _long_nodes(ngrams)
    histories = ngrams.parent[long]
    probability, probability_below, left, left_below = _backoff_masses(ngrams)
    left = left[histories]
    left_below = left_below[histories]
    new_backoff = np.log((left + probability) / (left_below + probability_below))
    # The log probability changes for the n-gram's own token, and for all the tokens that backed off already.
    change = probability * (np.log(probability_below / probability) + new_backoff)
    change += left * (new_backoff - ngrams.backoff[histories])
    losses = np.full(len(ngrams.parent), np.inf)
    losses[long] = -np.exp(_node_logprobs(ngrams)[histories]) * change
    # From the longest n-grams down, so that a raised loss is handed on to the shorter ones in its turn.
    for level in reversed(list(levels(ngrams.bounds))):
        np.maximum.at(losses, ngrams.parent[level], losses[level].copy())
        np.maximum.at(losses, ngrams.suffix[level], losses[level].copy())
    return losses


def keep_only(ngrams: Ngrams, keep: np.ndarray) -> Ngrams:
    """Return the model of the nodes marked in `keep`, with back-off weights that make each history sum to 1 again."""
    long = _long_nodes(ngrams)
    histories = ngrams.parent[long]
    probability, probability_below, left, left_below = _backoff_masses(ngrams)
    dropped = np.flatnonzero(~keep[long])
    left += np.bincount(histories[dropped], probability[dropped], len(keep))
    left_below += np.bincount(histories[dropped], probability_below[dropped], len(keep))
    is_still_history = np.zeros(len(keep), bool)
    is_still_history[histories[keep[long]]] = True
    backoff = np.where(is_still_history, np.log(left / left_below), 0)
    return ngrams._replace(backoff=backoff).subset(keep)


def prune_by_entropy(ngrams: Ngrams, threshold: float) -> Ngrams:
    """Drop the n-grams whose loss raises the model's perplexity by a fraction below `threshold`."""
    return keep_only(ngrams, entropy_losses(ngrams) >= np.log1p(threshold))
