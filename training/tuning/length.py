"""Keeping translations near the length of their references, by the weight of the words written."""

from collections.abc import Callable, Collection

import numpy as np

from .judging import Candidates, Judge
from .objectives import BLEU_TOLERANCE, TOLERANCE, length_ratios

_USUAL_SLOPE, _MAX_MOVE, _ATTEMPTS = 0.25, 0.4, 3
_LEAP = 0.2  # How much further off the length may get in one round.
_SAMPLE = 120  # sentences
_NEAR = 0.01


def fit_length(ratio: Callable[[float], float], weight: float, wanted: float) -> float:
    """The word weight at which output length over reference length is near `wanted`, by a few secant steps."""
    slope = _USUAL_SLOPE
    reached = ratio(weight)
    for attempt in range(_ATTEMPTS, -1, -1):
        move = float(np.clip((wanted - reached) / slope, -_MAX_MOVE, _MAX_MOVE))
        weight += move
        if not attempt or abs(wanted - reached) < 0.005:
            break
        before = reached
        reached = ratio(weight)
        slope = max((reached - before) / move, _USUAL_SLOPE / 10)
    return weight


class LengthGuard:
    """A pool of lists cannot show how long the output gets under new weights, so a sample is translated with them."""

    def __init__(self, judge: Judge, fixed: Collection[str] = ()) -> None:
        self._every = max(len(judge.dev.sources) // _SAMPLE, 1)
        self.sample = judge.sample(self._every)
        self._decoder = judge.decoder
        self._free = "words" in judge.decoder.names and "words" not in fixed
        self._totals: dict[bytes, np.ndarray] = {}

    def totals(self) -> np.ndarray:
        """The sample's statistics. It is translated once for each set of weights."""
        if (key := self._decoder.weights.tobytes()) not in self._totals:
            self._totals[key] = self.sample.totals()
        return self._totals[key]

    def _set(self, weight: float) -> None:
        self._decoder.weights = np.where(np.array(self._decoder.names) == "words", weight, self._decoder.weights)

    def hold(self, seen: Candidates, sound: np.ndarray) -> None:
        """Keep the length within the tolerance of the metric.

        Weights that take it much further off have left what the pool shows, and no word weight mends them. They are
        first drawn back to `sound` ones.
        """
        most = np.abs(length_ratios(seen.best(self._every).sum(axis=0)) - 1).max() + _LEAP
        for _ in range(_ATTEMPTS):
            if np.abs(length_ratios(self.totals()) - 1).max() <= most:
                break
            self._decoder.weights = (self._decoder.weights + sound) / 2
        if self.sample.metric == "bleu":
            self.steer(BLEU_TOLERANCE, seen, words_only=True)
        else:
            self.steer(TOLERANCE, seen)

    def steer(self, leeway: float, seen: Candidates | None = None, *, words_only: bool = False) -> None:
        """Move the word weight if the length is further than `leeway` from the references', in words or in letters.

        Translations of the whole dev set that were `seen` show how the sample's length differs from the whole's.
        """
        if not self._free:
            return
        whole, part = (length_ratios(seen.best(k).sum(axis=0)) if seen else np.ones(2) for k in (1, self._every))

        def ratios(weight: float) -> np.ndarray:
            self._set(weight)
            return (length_ratios(self.totals()) + whole - part)[: 1 if words_only else 2]

        weight = float(self._decoder.weights[self._decoder.names.index("words")])
        middle = ratios(weight).mean()
        room = max(leeway - np.ptp(ratios(weight)) / 2, 0)
        if abs(middle - 1) > room + _NEAR:
            wanted = float(np.clip(middle, 1 - room, 1 + room))
            fitted = fit_length(lambda tried: ratios(tried).mean(), weight, wanted)
            # Where the weight has little hold on the length, as in a model that mostly copies, it stays.
            helps = abs(ratios(fitted).mean() - wanted) < abs(middle - wanted) - _NEAR
            self._set(fitted if helps else weight)
