"""Choosing how hard a model searches: the cheapest effort that translates held-out pairs as well as a wide search.

The metric of a few hundred pairs moves by more than the loss that is allowed. So it counts only beyond its noise, and
the model's own score, in which every search error shows, decides the rest.
"""

import functools
import logging

import numpy as np

from ...decoding.requests import Effort, Search, nodes_of
from .judging import Candidates, DevScorer
from .objectives import KINDS, corpus_quality

_log = logging.getLogger("giati")

# The efforts to choose from. Each is the pruning limits of a search: `beam`, `pop_threshold`, `width`, `options` and
# `screen`, all of which prune less as they grow. Each takes about one and a half times as long as the one before. The
# last is never chosen, and is only for comparing with. A search narrower than the first loses about half a point of
# BLEU or more on most corpora, which is too little for a sample of the dev set to show for sure.
EFFORT_LEVELS = (
    Effort(3.0, 4.0, 44, 8, 2.5),
    Effort(3.5, 4.5, 72, 12, 3.0),
    Effort(4.0, 5.5, 120, 16, 3.5),
    Effort(5.0, 7.0, 160, 20, 4.5),
    Effort(6.0, 8.0, 240, 25, 6.0),
    Effort(7.0, 10.0, 320, 30, 7.0),
)
# The effort of a model for which none was chosen.
UNTUNED_EFFORT = EFFORT_LEVELS[1]
# An effort is compared with the one this many levels above it.
_LEVELS_WIDER = 3
# How much of the metric, which runs from 0 to 1, an effort may lose.
_MAX_METRIC_LOSS = 0.001
# A loss counts only by what it exceeds this many of its standard errors.
_STANDARD_ERRORS = 3.0
# How much of the model's own score an effort may lose for each source word, in natural logs.
_MAX_SCORE_LOSS = 0.016
# Efforts are compared on a sample of the dev set with at most about this many source words.
_SAMPLE_WORDS = 7000


def _metric_loss(kind: int, narrow: Candidates, wide: Candidates) -> tuple[float, float]:
    """Return how much of the metric the narrow search loses against the wide one, and the standard error of that.

    The error is estimated from the loss that each sentence would cause by itself.
    """
    wide_totals = wide.statistics.sum(axis=0)
    wide_quality = corpus_quality(kind, wide_totals)
    changes = narrow.statistics - wide.statistics
    loss = wide_quality - corpus_quality(kind, wide_totals + changes.sum(axis=0))
    real_changes = changes[changes.any(axis=1)]
    sentence_losses = [wide_quality - corpus_quality(kind, wide_totals + change) for change in real_changes]
    return loss, float(np.linalg.norm(sentence_losses))


def cheapest_effort(judge: DevScorer) -> Effort:
    """Return the narrowest effort that loses next to nothing against a wider one, at the decoder's weights."""
    dev_words = sum(map(nodes_of, judge.dev.sources))
    sample = judge.sample(dev_words // _SAMPLE_WORDS + 1)
    sample_words = sum(map(nodes_of, sample.dev.sources))
    weights = judge.decoder.weights

    @functools.cache
    def translate_at(level: int) -> Candidates:
        return sample._replace(search=Search(limits=EFFORT_LEVELS[level])).nbest_lists(1)

    top_level = len(EFFORT_LEVELS) - 1
    for level in range(top_level - 1):
        narrow = translate_at(level)
        wide = translate_at(min(level + _LEVELS_WIDER, top_level))
        if not np.array_equal(narrow.sentences, wide.sentences):
            continue  # One of the searches found no translation for some sentence.
        # A sentence on which the narrow search happens to score better does not make up for the others.
        score_loss = np.maximum((wide.features - narrow.features) @ weights, 0).sum() / sample_words
        loss, error = _metric_loss(KINDS[judge.metric], narrow, wide)
        _log.debug(
            "against a wider search, %s loses %.4f of model score per word, and %.2f ± %.2f points of the metric",
            EFFORT_LEVELS[level],
            score_loss,
            100 * loss,
            100 * error,
        )
        if score_loss <= _MAX_SCORE_LOSS and loss - _STANDARD_ERRORS * error <= _MAX_METRIC_LOSS:
            return EFFORT_LEVELS[level]
    return EFFORT_LEVELS[top_level - 1]
