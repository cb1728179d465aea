"""Finding the weights that pick the best translations from a pool: k-best MIRA and MERT.

MIRA (Cherry and Foster 2012) takes small steps, one sentence at a time. MERT (Och 2003) finds the exactly best point
along one direction after another. Both maximise `objectives.objective`.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.vectors import add_scaled, dot
from .objectives import REFERENCE_WORDS, corpus_objective, objective

# MIRA's passes over the pool.
_MIRA_EPOCHS = 20
# The largest step of MIRA for one sentence, which its authors call C.
_MIRA_MAX_STEP = 0.01

# How many random points MERT starts from, besides the weights that it is given.
_MERT_RESTARTS = 4
# The most sweeps from one start. A sweep searches along each axis, and along some random directions.
_MERT_SWEEPS = 6
_MERT_RANDOM_DIRECTIONS = 4
# A step is taken only if it gains more than this.
_MERT_MIN_GAIN = 1e-5
# A sweep that gains less than this is the last.
_MERT_MIN_SWEEP_GAIN = 10 * _MERT_MIN_GAIN
# A step of this length or more is not taken.
_MERT_MAX_STEP = 2
# Lines whose slopes are closer than this count as parallel.
_PARALLEL = 1e-6
# A line search does not stop in an interval that is narrower than this.
_MIN_INTERVAL = 1e-5
# An interval without an end is taken to end this far beyond its other end, or beyond 0 if it holds that.
_OPEN_INTERVAL_MARGIN = 0.1
# What the first line of an envelope takes over from.
_NO_LINE = -1


class Pool(NamedTuple):
    """The translations to choose among. Sentence s has the rows `offsets[s]` to `offsets[s + 1]` of the arrays.

    features      float32[rows, weights]  the features whose weights are tuned
    fixed_scores  [rows]                  the part of each score that comes from the other features
    statistics    [rows, columns]         as `objectives.statistics` counts them
    kind                                  the kind of metric, from `objectives.KINDS`
    """

    features: np.ndarray
    fixed_scores: np.ndarray
    statistics: np.ndarray
    offsets: np.ndarray
    kind: int


@kernel
def _fill_scores_and_totals(pool: Pool, weights: np.ndarray, scores: np.ndarray, totals: np.ndarray) -> None:
    """Fill in every translation's score, and add the statistics of each sentence's best to `totals`."""
    for sentence in range(pool.offsets.size - 1):
        best = pool.offsets[sentence]
        for row in range(best, pool.offsets[sentence + 1]):
            scores[row] = pool.fixed_scores[row] + dot(pool.features[row], weights, weights.size)
            if scores[row] > scores[best]:
                best = row
        for column in range(totals.size):
            totals[column] += pool.statistics[best, column]


def _score_pool(pool: Pool, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return every translation's score, and the summed statistics of each sentence's best. The first wins a tie."""
    scores = np.empty(len(pool.fixed_scores))
    totals = np.zeros(pool.statistics.shape[1])
    _fill_scores_and_totals(pool, weights.astype(np.float32), scores, totals)
    return scores, totals


def pool_objective(pool: Pool, weights: np.ndarray) -> float:
    """Return the objective of the translations that these weights prefer."""
    _, totals = _score_pool(pool, weights)
    return corpus_objective(pool.kind, totals)


@kernel
def _fill_gains(pool: Pool, background: np.ndarray, totals: np.ndarray, gains: np.ndarray) -> None:
    """Fill in how good each translation is, for MIRA. `totals` is a work array.

    A metric means little for one sentence, so it is taken of the sentence added to the `background` statistics of a
    whole corpus. It is then multiplied by the length, so that a sentence's effect does not shrink with the corpus.
    """
    for row in range(gains.size):
        for column in range(totals.size):
            totals[column] = background[column] + pool.statistics[row, column]
        gains[row] = objective(pool.kind, totals) * totals[REFERENCE_WORDS]


@kernel
def _mira_epoch(
    pool: Pool, gains: np.ndarray, order: np.ndarray, weights: np.ndarray, weight_sums: np.ndarray, max_step: float
) -> None:
    """Update the weights for each sentence in `order`, and add them to `weight_sums` each time.

    They move towards the sentence's "hope", the translation with the highest score plus gain, and away from its
    "fear", the one with the highest score minus gain.
    """
    for sentence in order:
        first = pool.offsets[sentence]
        hope = first
        fear = first
        hope_value = -np.inf
        fear_value = -np.inf
        for row in range(first, pool.offsets[sentence + 1]):
            score = pool.fixed_scores[row] + dot(pool.features[row], weights, weights.size)
            if score + gains[row] > hope_value:
                hope = row
                hope_value = score + gains[row]
            if score - gains[row] > fear_value:
                fear = row
                fear_value = score - gains[row]
        # This is the hope's lead in gain, less its lead in score.
        loss = fear_value - (hope_value - 2 * gains[hope])
        squared_distance = 0.0
        for feature in range(weights.size):
            squared_distance += (pool.features[hope, feature] - pool.features[fear, feature]) ** 2
        if loss > 0 and squared_distance > 0:
            step = min(max_step, loss / squared_distance)
            add_scaled(weights, pool.features[hope], step, weights.size)
            add_scaled(weights, pool.features[fear], -step, weights.size)
        for feature in range(weights.size):
            weight_sums[feature] += weights[feature]


def mira(pool: Pool, start: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Run k-best MIRA from the weights `start`. Return their running average, at the epoch where that scores best.

    An epoch's average is scored at the start of the next, so that of the last epoch is never chosen.
    """
    sentence_count = len(pool.offsets) - 1
    weights = start.astype(np.float32)
    weight_sums = np.zeros(len(start))
    gains = np.empty(len(pool.fixed_scores))
    average = start
    best_average = start
    best_objective = -np.inf
    for epoch in range(1, _MIRA_EPOCHS + 1):
        _, background = _score_pool(pool, average)
        if epoch > 1:
            average_objective = corpus_objective(pool.kind, background)
            if average_objective > best_objective:
                best_average = average
                best_objective = average_objective
        _fill_gains(pool, background, np.empty_like(background), gains)
        _mira_epoch(pool, gains, random.permutation(sentence_count), weights, weight_sums, _MIRA_MAX_STEP)
        average = weight_sums / (epoch * sentence_count)
    return best_average


@kernel
def _find_corners(
    offsets: np.ndarray, scores: np.ndarray, slopes: np.ndarray, steps: np.ndarray, changes: np.ndarray
) -> int:
    """Find where each sentence's best translation changes along a direction, and return the number of such corners.

    A translation's score is a line, score + step * slope, and the best ones form the upper envelope of the lines.
    `steps` gets the step of each corner, and `changes` [corners, 2] the lines before and after it. Each sentence
    begins with a corner at minus infinity, from `_NO_LINE`.
    """
    corner_count = 0
    for sentence in range(offsets.size - 1):
        first = offsets[sentence]
        end = offsets[sentence + 1]
        line = first  # Far to the left, the line with the least slope is on top.
        for k in range(first, end):
            if slopes[k] < slopes[line] or (slopes[k] == slopes[line] and scores[k] > scores[line]):
                line = k
        previous_line = _NO_LINE
        step = -np.inf
        while line != _NO_LINE:
            steps[corner_count] = step
            changes[corner_count, 0] = previous_line
            changes[corner_count, 1] = line
            corner_count += 1
            next_line = _NO_LINE  # The first of the steeper lines to cross this one.
            next_step = np.inf
            for k in range(first, end):
                if slopes[k] > slopes[line] + _PARALLEL:
                    crossing = max((scores[line] - scores[k]) / (slopes[k] - slopes[line]), step)
                    if crossing < next_step:
                        next_line = k
                        next_step = crossing
            previous_line = line
            line = next_line
            step = next_step
    return corner_count


@kernel
def _fill_objectives(kind: int, totals: np.ndarray, objectives: np.ndarray) -> None:
    for k in range(objectives.size):
        objectives[k] = objective(kind, totals[k])


def _intervals_along(pool: Pool, weights: np.ndarray, direction: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut a direction into intervals within which no sentence's best translation changes.

    Return the step at which each begins, in order, and the summed statistics of the best translations in each.
    """
    scores, _ = _score_pool(pool, weights)
    direction_scores, _ = _score_pool(pool, direction)
    slopes = direction_scores - pool.fixed_scores  # The fixed part of a score does not change along the direction.
    steps = np.empty(len(scores))
    changes = np.empty((len(scores), 2), np.int64)
    corner_count = _find_corners(pool.offsets, scores, slopes, steps, changes)
    order = np.argsort(steps[:corner_count], kind="stable")
    # At each corner one translation replaces another, so a running sum of the differences gives the totals.
    old_lines, new_lines = changes[order].T
    removed_statistics = pool.statistics[old_lines]
    removed_statistics[old_lines == _NO_LINE] = 0
    return steps[order], np.cumsum(pool.statistics[new_lines] - removed_statistics, axis=0)


def line_search(pool: Pool, weights: np.ndarray, direction: np.ndarray) -> tuple[float, float]:
    """Return the best step from the weights along a direction, and the objective there.

    The step is the middle of the best interval. Of equally good ones, the shortest step wins.
    """
    starts, totals = _intervals_along(pool, weights, direction)
    ends = np.append(starts[1:], np.inf)
    wide_enough = np.flatnonzero(ends > starts + _MIN_INTERVAL)
    starts = starts[wide_enough]
    ends = ends[wide_enough]
    objectives = np.empty(len(wide_enough))
    _fill_objectives(pool.kind, totals[wide_enough], objectives)

    finite_starts = np.where(np.isinf(starts), np.minimum(ends, 0) - _OPEN_INTERVAL_MARGIN, starts)
    finite_ends = np.where(np.isinf(ends), np.maximum(starts, 0) + _OPEN_INTERVAL_MARGIN, ends)
    steps = (finite_starts + finite_ends) / 2
    best = np.lexsort((np.abs(steps), -objectives))[0]
    return float(steps[best]), float(objectives[best])


def _climb(pool: Pool, weights: np.ndarray, random: np.random.Generator) -> tuple[float, np.ndarray]:
    """Improve the weights by line searches until that gains little. Return the objective reached, and the weights."""
    size = len(weights)
    current_objective = pool_objective(pool, weights)
    for _ in range(_MERT_SWEEPS):
        objective_before = current_objective
        axes = np.eye(size)[random.permutation(size)]
        random_directions = random.normal(size=(_MERT_RANDOM_DIRECTIONS, size)) / size**0.5
        for direction in np.vstack([axes, random_directions]):
            step, new_objective = line_search(pool, weights, direction)
            if new_objective > current_objective + _MERT_MIN_GAIN and abs(step) < _MERT_MAX_STEP:
                weights = weights + step * direction
                current_objective = new_objective
        if current_objective < objective_before + _MERT_MIN_SWEEP_GAIN:
            break
    return current_objective, weights


def mert(pool: Pool, start: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Run MERT from the weights `start` and from random points around them.

    Return the mean of the better half of the outcomes, which is steadier than the best one alone.
    """
    spread = np.abs(start) / 2 + 0.05
    restarts = [start + spread * random.normal(size=len(start)) for _ in range(_MERT_RESTARTS)]
    outcomes = [_climb(pool, point, random) for point in [start, *restarts]]
    outcomes.sort(key=lambda outcome: -outcome[0])
    better_half = outcomes[: (len(outcomes) + 1) // 2]
    return np.mean([weights for _, weights in better_half], axis=0)


OPTIMIZERS = {"mira": mira, "mert": mert}
