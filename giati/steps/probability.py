"""The probability of a string of extended symbols under an automaton, by the forward algorithm.

A *cost* is a negative natural log. `automaton_checks.py` gives an automaton's moves as costs.
"""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from ..decoding.viterbi.partial import RECOVERY
from .automaton_checks import END, CheckedAutomaton
from .symbols import UNKNOWN, Symbol


class StringScorer:
    """Scores strings with one automaton."""

    def __init__(self, start: Hashable, automaton: CheckedAutomaton) -> None:
        self._start = start
        self._automaton = automaton
        self._alphabet = {symbol for state_moves in automaton.moves.values() for symbol in state_moves}

    def log_probability(self, string: Iterable[Symbol]) -> float:
        """Return the natural log of the summed probability of a string's paths, or -inf if it has none."""
        logprobs = {self._start: 0.0}
        for symbol in string:
            logprobs = self._read(logprobs, symbol if symbol in self._alphabet else UNKNOWN)
        ended = self._read(logprobs, END)
        return float(np.logaddexp.reduce([-math.inf, *ended.values()]))

    def _read(self, logprobs: dict[Hashable, float], symbol: Symbol | None) -> dict[Hashable, float]:
        """Given the log probability of being in each state, return the same after one more symbol."""
        reached: dict[Hashable, float] = {}
        for state, logprob in logprobs.items():
            backoff_cost, moves = self._automaton.find(state, symbol)
            for cost, next_state in moves:
                if cost < RECOVERY:  # That is the cost of a probability of zero.
                    earlier = reached.get(next_state, -math.inf)
                    reached[next_state] = np.logaddexp(earlier, logprob - backoff_cost - cost)
        return reached
