"""How much a score owes to the choice of the test set: confidence intervals, and tests between two systems.

An *item* is what is scored on its own, such as a sentence or a word. The *bootstrap* (Koehn 2004) imitates other test
sets by drawing the items again many times, with replacement.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

# How many test sets the bootstrap draws, and its seed. Both are sacreBLEU's.
_RESAMPLES = 1000
_SEED = 12345
# So many of the drawn scores lie outside a 95% interval, at each end.
_TAIL = _RESAMPLES // 40


class Measurement(NamedTuple):
    """One system's output under a metric whose score is a function of statistics that are summed over items."""

    statistics: Sequence[Any]  # A row of numbers for each item.
    score_from_sums: Callable[[Any], float]
    # If each item is simply right or wrong, which ones are right. An exact test then takes the bootstrap's place.
    is_right: Sequence[bool] | None = None

    def score(self) -> float:
        """Return the score of the test set as it is."""
        sums = [sum(column) for column in zip(*self.statistics, strict=True)]
        return float(self.score_from_sums(sums))

    def resampled_scores(self) -> list[float]:
        """Return the score of each test set that the bootstrap draws. All systems get the same draws."""
        import numpy as np

        rng = np.random.default_rng(_SEED)
        size = len(self.statistics)
        statistics = np.array(self.statistics)
        scores = []
        for _ in range(_RESAMPLES):
            # How often each item was drawn. Multiplying the statistics by that gives their sums over the draw.
            times_drawn = np.bincount(rng.integers(size, size=size), minlength=size)
            scores.append(float(self.score_from_sums((times_drawn @ statistics).tolist())))
        return scores


def summarize(
    system: Mapping[str, Measurement], baseline: Mapping[str, Measurement] | None, *, confidence: bool
) -> dict[str, Any]:
    """Return each metric's score by its name.

    With a baseline, "baseline" has its scores and "p_values" the tests. With `confidence`, "intervals" has the ends of
    each score's confidence interval.
    """
    summary: dict[str, Any] = {name: measurement.score() for name, measurement in system.items()}
    if baseline is not None:
        summary["baseline"] = {name: baseline[name].score() for name in system}
        summary["p_values"] = {name: _p_value(system[name], baseline[name]) for name in system}
    if confidence:
        summary["intervals"] = {name: _confidence_interval(system[name]) for name in system}
    return summary


def _confidence_interval(measurement: Measurement) -> list[float]:
    """Return the lowest and the highest of the middle 95% of the resampled scores."""
    scores = sorted(measurement.resampled_scores())
    return [scores[_TAIL], scores[-1 - _TAIL]]


def _p_value(system: Measurement, baseline: Measurement) -> float:
    """Return the two-sided p-value of the difference between two systems' scores."""
    if system.is_right is not None and baseline.is_right is not None:
        return _mcnemar(system.is_right, baseline.is_right)
    return _paired_bootstrap(system, baseline)


def _mcnemar(system_is_right: Sequence[bool], baseline_is_right: Sequence[bool]) -> float:
    """Return the p-value of McNemar's exact test.

    Only the items that one system alone gets right count. The p-value is the chance that a fair coin shares them out
    at least as unevenly.
    """
    outcomes = list(zip(system_is_right, baseline_is_right, strict=True))
    wins = outcomes.count((True, False))
    losses = outcomes.count((False, True))
    tosses = wins + losses
    ways_in_tail = 0
    ways = 1  # The binomial coefficient of `tosses` over `heads`.
    for heads in range(min(wins, losses) + 1):
        ways_in_tail += ways
        ways = ways * (tosses - heads) // (heads + 1)
    return min(1.0, 2 * ways_in_tail / (1 << tosses))


def _paired_bootstrap(system: Measurement, baseline: Measurement) -> float:
    """Return the share of draws in which the difference strays from the observed one by at least its own size."""
    observed = system.score() - baseline.score()
    extreme_draws = 0
    for system_score, baseline_score in zip(system.resampled_scores(), baseline.resampled_scores(), strict=True):
        # The small margin keeps the rounding of floats from deciding a tie.
        if abs(system_score - baseline_score - observed) >= abs(observed) - 1e-9:
            extreme_draws += 1
    # The observed sample counts as one more extreme draw, so the p-value is never 0.
    return (extreme_draws + 1) / (_RESAMPLES + 1)
