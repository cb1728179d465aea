"""Keeping translations near the length of their references, by the weight of the feature that counts words.

A "ratio" here is the length of the translations divided by that of the references. A "judge" translates the dev set
with a decoder, and "totals" are the summed statistics of its translations, which include their lengths.
"""

from collections.abc import Callable, Collection

import numpy as np

from .judging import Candidates, DevScorer
from .objectives import BLEU_TOLERANCE, TOLERANCE, length_ratios

# The name of the feature that counts the words written.
_WORD_FEATURE = "words"
# How much the ratio is taken to grow for each unit of the word weight, until that has been measured.
_USUAL_SLOPE = 0.25
# A measured slope counts as at least this.
_MIN_SLOPE = _USUAL_SLOPE / 10
# The most that the word weight moves in one secant step.
_MAX_MOVE = 0.4
# The most secant steps.
_MAX_STEPS = 4
# The steps end early when the ratio is this near the one wanted.
_CLOSE_ENOUGH = 0.005

# About how many dev sentences are translated to measure the ratio.
_SAMPLE_SENTENCES = 120
# How much further from 1 the ratio may get in one round of tuning.
_MAX_DRIFT = 0.2
# How many times weights that go beyond that are moved halfway back.
_MAX_RETREATS = 3
# A difference in the ratio that is too small to act on.
_NEGLIGIBLE = 0.01


def fit_length(ratio: Callable[[float], float], weight: float, wanted: float) -> float:
    """Return the word weight at which `ratio(weight)` is near `wanted`, by a few secant steps from `weight`.

    Each call of `ratio` translates a sample, so the outcome of the last step is not measured.
    """
    slope = _USUAL_SLOPE
    current_ratio = ratio(weight)
    for step in range(1, _MAX_STEPS + 1):
        move = float(np.clip((wanted - current_ratio) / slope, -_MAX_MOVE, _MAX_MOVE))
        weight += move
        if step == _MAX_STEPS or abs(wanted - current_ratio) < _CLOSE_ENOUGH:
            break
        previous_ratio = current_ratio
        current_ratio = ratio(weight)
        slope = max((current_ratio - previous_ratio) / move, _MIN_SLOPE)
    return weight


def _length_error(totals: np.ndarray) -> float:
    """Return how far from 1 the ratio is, in words or in letters, whichever is worse."""
    return np.abs(length_ratios(totals) - 1).max()


class LengthGuard:
    """Corrects the weights of a judge's decoder where they make its translations too long or too short.

    N-best lists that were made under old weights cannot show how long the output gets under new ones. So the guard
    translates a sample of the dev set. It does not move the word weight if that is among the `fixed` ones.
    """

    def __init__(self, judge: DevScorer, fixed: Collection[str] = ()) -> None:
        self._sample_every = max(len(judge.dev.sources) // _SAMPLE_SENTENCES, 1)
        self._sample = judge.sample(self._sample_every)
        self._decoder = judge.decoder
        self._can_move_weight = _WORD_FEATURE in judge.decoder.names and _WORD_FEATURE not in fixed
        self._totals_by_weights: dict[bytes, np.ndarray] = {}

    def totals(self) -> np.ndarray:
        """Return the summed statistics of the sample, which is translated only once for each set of weights."""
        key = self._decoder.weights.tobytes()
        if key not in self._totals_by_weights:
            self._totals_by_weights[key] = self._sample.totals()
        return self._totals_by_weights[key]

    def _set_word_weight(self, weight: float) -> None:
        """Give the decoder a new array of weights, since callers may still hold the old one."""
        is_word_feature = np.array(self._decoder.names) == _WORD_FEATURE
        self._decoder.weights = np.where(is_word_feature, weight, self._decoder.weights)

    def correct_round(self, last_round: Candidates, safe_weights: np.ndarray) -> None:
        """Bring the length within the tolerance of the metric, after a round of tuning has set new weights.

        Weights that take the length much further off than in the `last_round` have left what its lists show, and no
        word weight mends them. They are first drawn back towards the `safe_weights`.
        """
        max_error = _length_error(last_round.best_totals(self._sample_every)) + _MAX_DRIFT
        for _ in range(_MAX_RETREATS):
            if _length_error(self.totals()) <= max_error:
                break
            self._decoder.weights = (self._decoder.weights + safe_weights) / 2
        if self._sample.metric == "bleu":
            self.steer(BLEU_TOLERANCE, last_round, words_only=True)
        else:
            self.steer(TOLERANCE, last_round)

    def steer(self, leeway: float, last_round: Candidates | None = None, *, words_only: bool = False) -> None:
        """Move the word weight if the ratio is further than `leeway` from 1, in words or in letters.

        The `last_round`'s translations of the whole dev set, if given, show how the sample's ratio differs from the
        whole's, and that is allowed for.
        """
        if not self._can_move_weight:
            return
        if last_round is None:
            whole_ratios = sample_ratios = np.ones(2)  # They cancel out, so the sample's ratios are taken as they are.
        else:
            whole_ratios = length_ratios(last_round.best_totals())
            sample_ratios = length_ratios(last_round.best_totals(self._sample_every))

        def ratios_at(weight: float) -> np.ndarray:
            self._set_word_weight(weight)
            ratios = length_ratios(self.totals()) + whole_ratios - sample_ratios
            return ratios[:1] if words_only else ratios

        def mean_ratio_at(weight: float) -> float:
            return ratios_at(weight).mean()

        old_weight = float(self._decoder.weights[self._decoder.names.index(_WORD_FEATURE)])
        old_ratios = ratios_at(old_weight)
        old_mean = old_ratios.mean()
        # One weight moves both ratios together. The further apart they are, the less leeway their mean has.
        mean_leeway = max(leeway - np.ptp(old_ratios) / 2, 0)
        if abs(old_mean - 1) <= mean_leeway + _NEGLIGIBLE:
            return
        wanted = float(np.clip(old_mean, 1 - mean_leeway, 1 + mean_leeway))
        new_weight = fit_length(mean_ratio_at, old_weight, wanted)
        # Where the weight has little hold on the length, as in a model that mostly copies, it stays.
        helps = abs(mean_ratio_at(new_weight) - wanted) < abs(old_mean - wanted) - _NEGLIGIBLE
        self._set_word_weight(new_weight if helps else old_weight)
