"""Tuning: decode the dev set, pool its n-best lists, optimise the weights, and repeat."""

import functools
import logging
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import offsets_of
from ...decoding.requests import Effort, Search
from ...decoding.results import Decoder
from ...text.units import whole_words
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .effort import LADDER, cheapest_effort
from .judging import AsWords, Candidates, Judge
from .length import LengthGuard
from .objectives import ERRORS, KINDS, corpus_objective, corpus_quality, length_ratios
from .optimizers import OPTIMIZERS, Pool

_log = logging.getLogger("giati")
ROUNDS = 5
NBEST = 60
# A dev set of this many sentences moves the weights half as far from where they start as a large one would.
_STEADYING_SENTENCES = 20
_SETBACK, _LATE_STRIDE = 0.004, 0.6
# Lists that are all far too short teach only to write more, so the first round starts this near the right length.
FIRST_LEEWAY = 0.03
# By this round the weights are near their last values. An effort is chosen then, so that the later rounds fit it.
_EFFORT_ROUND = 2


class Tuned(NamedTuple):
    """The weights of the round that did best, their score in points, and the effort, if one was chosen."""

    weights: dict[str, float]
    score: float
    effort: Effort | None


def _merged(parts: Sequence[Candidates]) -> Candidates:
    """The hypotheses by sentence, without repeats."""
    found = Candidates(*map(np.concatenate, zip(*parts, strict=True)))
    odd = np.random.default_rng(0).integers(1 << 62, size=found.features.shape[1]) | 1
    first = factorize(found.features.view(np.int32) @ odd + found.sentence)[1]
    first = first[np.argsort(found.sentence[first], kind="stable")]
    return Candidates(*(part[first] for part in found))


def _pool(found: Candidates, weights: np.ndarray, free: np.ndarray, kind: int) -> Pool:
    sizes = np.bincount(found.sentence)
    offsets = offsets_of(sizes[sizes > 0])
    centred = found.features - np.repeat(found.features[offsets[:-1]], np.diff(offsets), axis=0)
    fixed = (centred[:, ~free] * weights[~free]).sum(axis=1, dtype=float)
    return Pool(np.ascontiguousarray(centred[:, free]), fixed, found.statistics, offsets, kind)


def _spread(pool: Pool, weights: np.ndarray) -> float:
    """The size of the weights, each in units of its feature. It is held steady, since beams are set in scores."""
    return float(np.abs(weights) @ pool.features.std(axis=0, dtype=float))


def _step(
    pooled: Candidates, decoder: Decoder, start: np.ndarray, fixed: Collection[str], kind: int, optimise: Callable
) -> np.ndarray:
    """The weights that do best on the pool, at the scale of `start`."""
    same = pooled.sentence[1:] == pooled.sentence[:-1]
    varies = (np.abs(np.diff(pooled.features, axis=0))[same] > 1e-4).any(axis=0)
    free = varies & ~np.isin(decoder.names, list(fixed))
    weights = decoder.weights.copy()
    if free.any():
        pool = _pool(pooled, weights, free, kind)
        weights[free] = optimise(pool, weights[free])
        # A fixed weight sets the scale, unless it only weighs the small scores of categories.
        anchored = np.any(varies & ~free & (weights != 0) & (np.array(decoder.names) != "input"))
        if not anchored and (spread := _spread(pool, weights[free])):
            weights[free] *= _spread(pool, start[free]) / spread
    return weights


def tune(
    decoder: Decoder,
    dev: DevSet,
    workers: Workers,
    *,
    optimizer: str = "mira",
    metric: str = "bleu",
    seed: int = 0,
    fixed: Collection[str] = (),
    rounds: int | None = None,
    nbest: int | None = None,
    as_words: AsWords = whole_words,
    chooses_effort: bool = False,
) -> Tuned:
    """Set the decoder's weights to those of the round that did best on `dev`.

    The weights named in `fixed` stay, and so does that of any feature that never tells two hypotheses apart.
    """
    optimise = functools.partial(OPTIMIZERS[optimizer], random=np.random.default_rng(seed))
    rounds, nbest, kind = rounds or ROUNDS, nbest or NBEST, KINDS[metric]
    search = Search(limits=LADDER[1] if chooses_effort else None)
    judge = Judge(decoder, dev, workers, metric, as_words, search)
    pooled = list[Candidates]()
    LengthGuard(judge, fixed).steer(FIRST_LEEWAY)
    trust = len(dev.sources) / (len(dev.sources) + _STEADYING_SENTENCES)
    start = best = decoder.weights
    best_objective, best_quality, stride = -np.inf, 0.0, 1.0
    for round_ in workers.bar(range(rounds + 1), "tuning"):
        if chooses_effort and round_ == _EFFORT_ROUND:
            judge = judge._replace(search=Search(limits=cheapest_effort(judge)))
        found = judge.lists(nbest if round_ < rounds else 1)
        totals = found.best().sum(axis=0)
        reached = corpus_objective(kind, totals)
        quality = corpus_quality(kind, totals)
        _log.debug("tuning round %d: %s %.2f, length %s", round_, metric, 100 * quality, length_ratios(totals).round(2))
        if reached > best_objective:
            best, best_objective, best_quality = decoder.weights, reached, quality
        if round_ == rounds:
            break
        pooled = [_merged([*pooled, found])]
        weights = _step(pooled[0], decoder, start, fixed, kind, optimise)
        if np.array_equal(weights, decoder.weights) and not (chooses_effort and round_ < _EFFORT_ROUND):
            break
        # The pool says nothing of search errors. So late rounds, and those after a bad one, stay nearer the best.
        stride = min(stride / 2 if reached < best_objective - _SETBACK else stride, 1 if round_ < 2 else _LATE_STRIDE)
        decoder.weights = best + stride * (start + trust * (weights - start) - best)
        LengthGuard(judge, fixed).hold(found, best)
    decoder.weights = best
    score = 100 * (1 - best_quality if kind == ERRORS else best_quality)
    return Tuned(dict(zip(decoder.names, best.tolist(), strict=True)), score, judge.search.limits)
