"""Choosing how hard a model searches: the cheapest effort that translates held-out pairs as a wide search does.

The metric of a few hundred pairs moves by more than the loss that is allowed. So it counts only beyond its noise, and
the model's own score, in which every search error shows, decides the rest.
"""

import functools
import logging

import numpy as np

from ...decoding.requests import Effort, Search, nodes_of
from .judging import Candidates, Judge
from .objectives import KINDS, corpus_quality

_log = logging.getLogger("giati")
# Each takes about one and a half times as long as the one before. The last is only for comparing with.
LADDER = (
    Effort(2.5, 3.5, 20, 6, 2.0),
    Effort(3.0, 4.0, 44, 8, 2.5),
    Effort(3.5, 4.5, 72, 12, 3.0),
    Effort(4.0, 5.5, 120, 16, 3.5),
    Effort(5.0, 7.0, 160, 20, 4.5),
    Effort(6.0, 8.0, 240, 25, 6.0),
    Effort(7.0, 10.0, 320, 30, 7.0),
)
UNTUNED = LADDER[2]
_WIDER_BY = 3  # steps of the ladder
_MAX_LOSS = 0.001  # of a metric that runs from 0 to 1
_STANDARD_ERRORS = 3.0
# The score that may be lost for each source word, in natural logs.
_MAX_REGRET = 0.016
_SAMPLE_WORDS = 7000


def _metric_loss(kind: int, narrow: Candidates, wide: Candidates) -> tuple[float, float]:
    """What the narrow search loses, and the standard error of that, from each sentence's part in it."""
    totals = wide.statistics.sum(axis=0)
    changes = narrow.statistics - wide.statistics
    quality = corpus_quality(kind, totals)
    parts = [quality - corpus_quality(kind, totals + change) for change in changes[changes.any(axis=1)]]
    return quality - corpus_quality(kind, totals + changes.sum(axis=0)), float(np.linalg.norm(parts))


def cheapest_effort(judge: Judge) -> Effort:
    sample = judge.sample(sum(map(nodes_of, judge.dev.sources)) // _SAMPLE_WORDS + 1)
    words = sum(map(nodes_of, sample.dev.sources))
    weights = judge.decoder.weights

    @functools.cache
    def best(step: int) -> Candidates:
        return sample._replace(search=Search(limits=LADDER[step])).lists(1)

    for step in range(len(LADDER) - 2):
        narrow = best(step)
        wide = best(min(step + _WIDER_BY, len(LADDER) - 1))
        if not np.array_equal(narrow.sentence, wide.sentence):
            continue
        regret = np.maximum((wide.features - narrow.features) @ weights, 0).sum() / words
        loss, error = _metric_loss(KINDS[judge.metric], narrow, wide)
        _log.debug("%s loses %.4f a word, and %.2f ± %.2f points", LADDER[step], regret, 100 * loss, 100 * error)
        if regret <= _MAX_REGRET and loss - _STANDARD_ERRORS * error <= _MAX_LOSS:
            return LADDER[step]
    return LADDER[-2]
