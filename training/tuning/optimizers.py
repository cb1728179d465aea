"""Finding weights on a pool of hypotheses: k-best MIRA (Cherry and Foster 2012) and MERT (Och 2003)."""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel
from ...arrays.vectors import add_scaled, dot
from .objectives import WORDS, corpus_objective, objective

_MIRA_EPOCHS = 20
_MIRA_STEP = 0.01
_MERT_RESTARTS = 4
_MERT_SWEEPS = 6
_MERT_GAIN = 1e-5


class Pool(NamedTuple):
    """Sentence s has hypotheses `offsets[s]` to `offsets[s + 1]`, rows of `features` and `statistics`.

    `fixed` is the part of each score that comes from weights that are not tuned; `kind` names the metric.
    """

    features: np.ndarray
    fixed: np.ndarray
    statistics: np.ndarray
    offsets: np.ndarray
    kind: int


@kernel
def _choose(pool: Pool, weights: np.ndarray, scores: np.ndarray, totals: np.ndarray) -> None:
    """Score every hypothesis, and sum the statistics of each sentence's best. The first wins a tie."""
    for sentence in range(pool.offsets.size - 1):
        best = pool.offsets[sentence]
        for k in range(best, pool.offsets[sentence + 1]):
            scores[k] = pool.fixed[k] + dot(pool.features[k], weights, weights.size)
            best = k if scores[k] > scores[best] else best
        for column in range(totals.size):
            totals[column] += pool.statistics[best, column]


def _scores(pool: Pool, weights: np.ndarray) -> tuple[np.ndarray, float]:
    scores = np.empty(len(pool.fixed))
    totals = np.zeros(pool.statistics.shape[1])
    _choose(pool, weights.astype(np.float32), scores, totals)
    return scores, corpus_objective(pool.kind, totals)


def pool_quality(pool: Pool, weights: np.ndarray) -> float:
    """The objective of the hypotheses that these weights prefer."""
    return _scores(pool, weights)[1]


@inline
def _gain(pool: Pool, k: int, background: np.ndarray, totals: np.ndarray) -> float:
    """A sentence's quality within a decaying sum of recent ones, scaled to count in words."""
    for column in range(totals.size):
        totals[column] = background[column] + pool.statistics[k, column]
    return objective(pool.kind, totals) * totals[WORDS + 1]


@kernel
def _gains(pool: Pool, background: np.ndarray, totals: np.ndarray, gains: np.ndarray) -> None:
    for k in range(gains.size):
        gains[k] = _gain(pool, k, background, totals)


@kernel
def _mira_epoch(
    pool: Pool, gains: np.ndarray, order: np.ndarray, weights: np.ndarray, summed: np.ndarray, most: float
) -> None:
    """Move towards each sentence's hope (score plus gain) and away from its fear (score minus gain)."""
    for sentence in order:
        hope = fear = pool.offsets[sentence]
        most_hope = most_fear = -np.inf
        for k in range(hope, pool.offsets[sentence + 1]):
            score = pool.fixed[k] + dot(pool.features[k], weights, weights.size)
            if score + gains[k] > most_hope:
                hope, most_hope = k, score + gains[k]
            if score - gains[k] > most_fear:
                fear, most_fear = k, score - gains[k]
        loss, norm = most_fear - (most_hope - 2 * gains[hope]), 0.0
        for f in range(weights.size):
            norm += (pool.features[hope, f] - pool.features[fear, f]) ** 2
        if loss > 0 and norm > 0:
            add_scaled(weights, pool.features[hope], min(most, loss / norm), weights.size)
            add_scaled(weights, pool.features[fear], -min(most, loss / norm), weights.size)
        for f in range(weights.size):
            summed[f] += weights[f]


def mira(pool: Pool, start: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The running average of the weights, at the epoch where it scores best."""
    sentences = len(pool.offsets) - 1
    weights = start.astype(np.float32)
    summed = np.zeros(len(start))
    gains = np.empty(len(pool.fixed))
    average, best, best_quality = start, start, -np.inf
    for epoch in range(1, _MIRA_EPOCHS + 1):
        scores = np.empty(len(gains))
        background = np.zeros(pool.statistics.shape[1])
        _choose(pool, average.astype(np.float32), scores, background)
        if epoch > 1 and (reached := corpus_objective(pool.kind, background)) > best_quality:
            best, best_quality = average, reached
        _gains(pool, background, np.empty_like(background), gains)
        _mira_epoch(pool, gains, random.permutation(sentences), weights, summed, _MIRA_STEP)
        average = summed / (epoch * sentences)
    return best


@kernel
def _envelopes(
    offsets: np.ndarray, scores: np.ndarray, slopes: np.ndarray, places: np.ndarray, changes: np.ndarray
) -> int:
    """Walk each sentence's upper envelope from the left. Each corner is a place and a change (from, to);
    a sentence's first line comes from -1 at minus infinity. Returns the number of corners."""
    made = 0
    for sentence in range(offsets.size - 1):
        line = offsets[sentence]
        for k in range(line, offsets[sentence + 1]):
            if slopes[k] < slopes[line] or (slopes[k] == slopes[line] and scores[k] > scores[line]):
                line = k
        before, place = -1, -np.inf
        while line >= 0:
            places[made], changes[made, 0], changes[made, 1] = place, before, line
            made, before, line, place = made + 1, line, -1, np.inf
            for k in range(offsets[sentence], offsets[sentence + 1]):
                if slopes[k] > slopes[before] + 1e-6:
                    crossing = max((scores[before] - scores[k]) / (slopes[k] - slopes[before]), places[made - 1])
                    if crossing < place:
                        line, place = k, crossing
    return made


@kernel
def _qualities(kind: int, totals: np.ndarray, out: np.ndarray) -> None:
    for k in range(out.size):
        out[k] = objective(kind, totals[k])


def line_search(pool: Pool, weights: np.ndarray, direction: np.ndarray) -> tuple[float, float]:
    """The exactly best step along a direction, in the middle of its interval, and the quality there."""
    scores = _scores(pool, weights)[0]
    slopes = _scores(pool, direction)[0] - pool.fixed
    places = np.empty(len(scores))
    changes = np.empty((len(scores), 2), np.int64)
    made = _envelopes(pool.offsets, scores, slopes, places, changes)
    order = np.argsort(places[:made], kind="stable")
    places, (old, new) = places[order], changes[order].T
    totals = np.cumsum(pool.statistics[new] - pool.statistics[old] * (old >= 0)[:, None], axis=0)
    ends = np.append(places[1:], np.inf)
    wide = np.flatnonzero(ends > places + 1e-5)
    qualities = np.empty(len(wide))
    _qualities(pool.kind, totals[wide], qualities)
    low, high = places[wide], ends[wide]
    steps = (
        np.where(np.isinf(low), np.minimum(high, 0) - 0.1, low)
        + np.where(np.isinf(high), np.maximum(low, 0) + 0.1, high)
    ) / 2
    best = np.lexsort((np.abs(steps), -qualities))[0]
    return float(steps[best]), float(qualities[best])


def _climb(pool: Pool, weights: np.ndarray, random: np.random.Generator) -> tuple[float, np.ndarray]:
    reached = pool_quality(pool, weights)
    for _ in range(_MERT_SWEEPS):
        before = reached
        size = len(weights)
        for direction in np.vstack([np.eye(size)[random.permutation(size)], random.normal(size=(4, size)) / size**0.5]):
            step, there = line_search(pool, weights, direction)
            if there > reached + _MERT_GAIN and abs(step) < 2:
                weights, reached = weights + step * direction, there
        if reached < before + 10 * _MERT_GAIN:
            break
    return reached, weights


def mert(pool: Pool, start: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Line searches from `start` and from random restarts. The better half is averaged, which steadies them."""
    spread = np.abs(start) / 2 + 0.05
    starts = [start, *(start + spread * random.normal(size=len(start)) for _ in range(_MERT_RESTARTS))]
    climbed = sorted((_climb(pool, point, random) for point in starts), key=lambda end: -end[0])
    return np.mean([weights for _, weights in climbed[: (len(climbed) + 1) // 2]], axis=0)


OPTIMIZERS = {"mira": mira, "mert": mert}
