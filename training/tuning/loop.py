"""The loop of tuning: translate the dev set, add its n-best lists to a pool, optimise the weights on that, and repeat.

The pool holds the translations of all the rounds so far. The optimiser only chooses among those, so its weights are
not trusted fully: each round goes only part of the way to them, and the round that really did best is kept.
That part is the *stride*. An *effort* is a set of pruning limits for the search.
"""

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
from .effort import EFFORT_LEVELS, cheapest_effort
from .judging import AsWords, Candidates, DevScorer
from .length import LengthGuard
from .objectives import KINDS, corpus_objective, corpus_quality, in_points, length_ratios
from .optimizers import OPTIMIZERS, Pool

_log = logging.getLogger("giati")

# How many times the weights are optimised, unless the caller says otherwise.
_ROUNDS = 5
# How many translations of each sentence a round adds to the pool, unless the caller says otherwise.
_NBEST = 60
# A dev set of this many sentences moves the weights half as far from where they start as a large one would.
_STEADYING_SENTENCES = 20
# A round whose objective is this far under the best is a setback, and halves the stride.
_SETBACK = 0.004
# From this round on, the stride is at most `_LATE_STRIDE`.
_FIRST_LATE_ROUND = 2
_LATE_STRIDE = 0.6
# Lists that are all far too short teach only to write more, so the first round starts this near the right length.
FIRST_LEEWAY = 0.03
# By this round the weights are near their last values. An effort is chosen then, so that the later rounds fit it.
_EFFORT_ROUND = 2
# The effort of the rounds before that one.
_EARLY_EFFORT = EFFORT_LEVELS[0]
# Two values of a feature that are closer than this count as equal.
_FEATURE_TOLERANCE = 1e-4


class Tuned(NamedTuple):
    """The outcome of tuning: the weights of the best round, their score in points, and the effort if one was chosen."""

    weights: dict[str, float]
    score: float
    effort: Effort | None


class _TuningRound(NamedTuple):
    """The weights of a round, and what the dev set's translations scored under them (see `objectives`)."""

    weights: np.ndarray
    objective: float
    quality: float


def _merge_candidates(parts: Sequence[Candidates]) -> Candidates:
    """Join lists of translations and sort them by sentence. Of those with equal features, only the first is kept."""
    candidates = Candidates.join(parts)
    # A row is hashed by multiplying the bits of its features with random odd numbers.
    multipliers = np.random.default_rng(0).integers(1 << 62, size=candidates.features.shape[1]) | 1
    hashes = candidates.features.view(np.int32) @ multipliers + candidates.sentences
    _, distinct_rows = factorize(hashes)
    by_sentence = np.argsort(candidates.sentences[distinct_rows], kind="stable")
    return candidates.take(distinct_rows[by_sentence])


def _make_pool(candidates: Candidates, weights: np.ndarray, is_free: np.ndarray, kind: int) -> Pool:
    """Return the pool on which an optimiser tunes the weights that are marked `is_free`.

    Only differences within a sentence matter, so features are taken relative to each sentence's first translation.
    """
    list_sizes = np.bincount(candidates.sentences)
    offsets = offsets_of(list_sizes[list_sizes > 0])
    features = candidates.features - np.repeat(candidates.features[offsets[:-1]], np.diff(offsets), axis=0)
    fixed_scores = (features[:, ~is_free] * weights[~is_free]).sum(axis=1, dtype=float)
    return Pool(np.ascontiguousarray(features[:, is_free]), fixed_scores, candidates.statistics, offsets, kind)


def _scale_of_weights(pool: Pool, weights: np.ndarray) -> float:
    """Return the size of the weights, each measured in standard deviations of its feature."""
    return float(np.abs(weights) @ pool.features.std(axis=0, dtype=float))


def _varying_features(candidates: Candidates) -> np.ndarray:
    """Mark the features that tell apart two translations of some sentence."""
    is_same_sentence = candidates.sentences[1:] == candidates.sentences[:-1]
    differences = np.abs(np.diff(candidates.features, axis=0))[is_same_sentence]
    return (differences > _FEATURE_TOLERANCE).any(axis=0)


def _optimise_weights(
    candidates: Candidates,
    decoder: Decoder,
    start_weights: np.ndarray,
    fixed: Collection[str],
    kind: int,
    optimise: Callable[[Pool, np.ndarray], np.ndarray],
) -> np.ndarray:
    """Return the weights that do best on the candidates, starting from the decoder's.

    Scaling all the weights changes no ranking, but it does change what a beam prunes, since that is a distance in
    score. So the scale of `start_weights` is kept.
    """
    varies = _varying_features(candidates)
    is_free = varies & ~np.isin(decoder.names, list(fixed))
    weights = decoder.weights.copy()
    if not is_free.any():
        return weights
    pool = _make_pool(candidates, weights, is_free, kind)
    weights[is_free] = optimise(pool, weights[is_free])

    # A fixed weight already sets the scale, unless it is that of "input", which weighs the small scores of categories.
    sets_scale = varies & ~is_free & (weights != 0) & (np.array(decoder.names) != "input")
    if not sets_scale.any():
        scale = _scale_of_weights(pool, weights[is_free])
        if scale:
            weights[is_free] *= _scale_of_weights(pool, start_weights[is_free]) / scale
    return weights


def _score_round(judge: DevScorer, candidates: Candidates, number: int) -> _TuningRound:
    """Score the best of the `candidates`, which the judge's decoder made at its present weights, and log that."""
    kind = KINDS[judge.metric]
    totals = candidates.best_totals()
    quality = corpus_quality(kind, totals)
    ratios = length_ratios(totals).round(2)
    _log.debug("tuning round %d: %s %.2f, length ratio %s", number, judge.metric, 100 * quality, ratios)
    return _TuningRound(judge.decoder.weights, corpus_objective(kind, totals), quality)


def _next_stride(stride: float, number: int, latest: _TuningRound, best: _TuningRound) -> float:
    """Return what share of the way from the best weights to the optimiser's the next round goes.

    The pool says nothing of search errors. So late rounds, and those after a setback, stay nearer the best weights.
    """
    if latest.objective < best.objective - _SETBACK:
        stride /= 2
    if number >= _FIRST_LATE_ROUND:
        stride = min(stride, _LATE_STRIDE)
    return stride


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
    """Tune the decoder's weights on `dev`, and leave them at those of the round that did best.

    The weights named in `fixed` stay, and so does that of any feature that never tells two translations apart.
    `as_words` turns the decoder's tokens into the words that are scored. With `chooses_effort`, the cheapest search
    that loses next to nothing is chosen along the way.
    """
    optimise = functools.partial(OPTIMIZERS[optimizer], random=np.random.default_rng(seed))
    rounds = rounds or _ROUNDS
    nbest = nbest or _NBEST
    kind = KINDS[metric]
    search = Search(limits=_EARLY_EFFORT if chooses_effort else None)
    judge = DevScorer(decoder, dev, workers, metric, as_words, search)
    trust_in_dev = len(dev.sources) / (len(dev.sources) + _STEADYING_SENTENCES)

    LengthGuard(judge, fixed).steer(FIRST_LEEWAY)
    start_weights = decoder.weights
    best = _TuningRound(start_weights, objective=-np.inf, quality=0.0)
    pooled: Candidates | None = None
    stride = 1.0
    # One more round than there are optimisations only scores the last weights.
    for number in workers.with_progress(range(rounds + 1), "tuning"):
        if chooses_effort and number == _EFFORT_ROUND:
            judge = judge._replace(search=Search(limits=cheapest_effort(judge)))
        is_last = number == rounds
        candidates = judge.nbest_lists(1 if is_last else nbest)
        latest = _score_round(judge, candidates, number)
        if latest.objective > best.objective:
            best = latest
        if is_last:
            break

        pooled = _merge_candidates([candidates] if pooled is None else [pooled, candidates])
        optimised = _optimise_weights(pooled, decoder, start_weights, fixed, kind, optimise)
        # If the optimiser changes nothing, tuning is over, unless an effort is still to be chosen.
        awaits_effort = chooses_effort and number < _EFFORT_ROUND
        if np.array_equal(optimised, decoder.weights) and not awaits_effort:
            break
        stride = _next_stride(stride, number, latest, best)
        # A small dev set is trusted less, so the optimiser's weights are first drawn back towards the starting ones.
        goal = start_weights + trust_in_dev * (optimised - start_weights)
        decoder.weights = best.weights + stride * (goal - best.weights)
        LengthGuard(judge, fixed).correct_round(candidates, best.weights)

    decoder.weights = best.weights
    weights_by_name = dict(zip(decoder.names, best.weights.tolist(), strict=True))
    return Tuned(weights_by_name, in_points(kind, best.quality), judge.search.limits)
