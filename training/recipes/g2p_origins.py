"""Clustering the words of a list into origins, by expectation maximisation.

`decoding/recipes/g2p_origins.py` says what origins, events, views and clusterings are.
"""

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.recipes.g2p_origins import Events, OriginModel, events_by_view, log_sum
from ...transducer import Symbols

# These were chosen on held-out names.
_ORIGINS = 8
_CLUSTERINGS = 4
_ROUNDS = 30
# For smoothing, an origin gets this many pseudo-counts in each context, distributed as in the whole list.
_PRIOR_EVENTS = 30
# An event that is seen fewer times than this says little, and is not stored.
_MIN_COUNT = 2
# A longer list is sampled, which bounds the time.
_MAX_WORDS = 20_000


def origin_models(strings: Ragged, symbols: Symbols, seed: int) -> dict[str, OriginModel]:
    """Return a model for each view of some strings of `symbols`."""
    random = np.random.default_rng(seed)
    sample = strings.take(random.permutation(strings.rows)[:_MAX_WORDS])
    return {view: _fit(events, random) for view, events in events_by_view(sample, symbols).items()}


class _RatioEstimator:
    """Estimates how much likelier each different event is in each origin than in the whole list.

    `keys` are the different events, `counts` says how often each occurs, and `ids` says which each of the `events` is.
    """

    def __init__(self, events: Events) -> None:
        self.keys, first_places, self.ids = np.unique(events.keys, return_index=True, return_inverse=True)
        self.counts = np.bincount(self.ids)
        _, self._contexts = np.unique(events.contexts[first_places], return_inverse=True)
        self._in_whole_list = self.counts / np.bincount(self._contexts, self.counts)[self._contexts]
        word_of_event = np.repeat(np.arange(len(events.offsets) - 1), np.diff(events.offsets))
        self._words_by_event = word_of_event[np.argsort(self.ids, kind="stable")]

    def log_ratios(self, memberships: np.ndarray) -> np.ndarray:
        """Return the log ratios, as [distinct events, clusterings, origins].

        `memberships` is [words, clusterings, origins]: the probability that each word has each origin.
        """
        counts = np.add.reduceat(memberships[self._words_by_event], offsets_of(self.counts)[:-1])
        context_counts = np.zeros((self._contexts.max() + 1, _CLUSTERINGS, _ORIGINS), np.float32)
        np.add.at(context_counts, self._contexts, counts)
        in_whole_list = self._in_whole_list[:, None, None]
        in_origin = (counts + _PRIOR_EVENTS * in_whole_list) / (context_counts[self._contexts] + _PRIOR_EVENTS)
        return np.log(in_origin / in_whole_list).astype(np.float32)


def _fit(events: Events, random: np.random.Generator) -> OriginModel:
    """Share each word out among the origins at random. Then estimate the origins and share the words out, in turns."""
    estimator = _RatioEstimator(events)
    word_count = len(events.offsets) - 1
    memberships = random.dirichlet(np.ones(_ORIGINS), (word_count, _CLUSTERINGS)).astype(np.float32)
    for _ in range(_ROUNDS):
        log_ratios = estimator.log_ratios(memberships)
        # Each origin counts one word more than it has, so that no share is 0.
        log_shares = np.log((memberships.sum(axis=0) + 1) / (word_count + _ORIGINS))
        by_origin = np.add.reduceat(log_ratios[estimator.ids], events.offsets[:-1]) + log_shares
        memberships = np.exp(by_origin - log_sum(by_origin)[..., None])

    is_stored = estimator.counts >= _MIN_COUNT
    for_other_events = np.zeros((1, _CLUSTERINGS, _ORIGINS))
    stored_ratios = np.concatenate([log_ratios[is_stored], for_other_events]).astype(np.float16)
    return OriginModel(estimator.keys[is_stored], stored_ratios, log_shares)
