"""The joint probability Pr(s, t) that a plain transducer gives a sentence pair, by the forward algorithm.

A path of the transducer is a string of symbols, each a source phrase with its translation. Many paths may spell the
same pair, and `Model.score` reports their sum. All probabilities here are natural logs.
"""

from collections import defaultdict

import numpy as np

from ...transducer import FIRST_SYMBOL, Transducer
from ...vocabulary import EOS, UNK
from .final_outputs import has_final_outputs
from .partial import RECOVERY_THRESHOLD

# How many source words and how many target words a path has spelled.
_Position = tuple[int, int]
# The paths to one position: by how often they use the unknown symbol, their summed probability in each state.
_ForwardCell = dict[int, dict[int, float]]


class PairScorer:
    """Scores sentence pairs, given as word ids, with one transducer.

    One that `has_recovery_state` (see `partial.py`) may reject a pair, since paths through that state do not count.
    """

    def __init__(self, transducer: Transducer, *, has_recovery_state: bool = False) -> None:
        self._automaton = transducer.automaton
        self._has_recovery_state = has_recovery_state
        self._end_mark = [EOS] if has_final_outputs(transducer.symbols) else []
        sources = transducer.symbols.source.lists()
        targets = transducer.symbols.target.lists()
        # For each source phrase, the id and the target words of each symbol that reads it.
        self._symbols_by_source: dict[tuple[int, ...], list[tuple[int, list[int]]]] = defaultdict(list)
        for symbol in range(FIRST_SYMBOL, len(sources)):
            self._symbols_by_source[tuple(sources[symbol])].append((symbol, targets[symbol]))
        self._longest_source = max(map(len, self._symbols_by_source))

    def score(self, source: list[int], target: list[int]) -> float:
        """Return log Pr(s, t), summed over every path that spells the pair.

        If there is none, the unknown symbol stands in for a source word, a target word or one of each, as few times as
        possible. If that gives no path either, the result is -inf.
        """
        source = source + self._end_mark
        logprob = self._sum_paths(source, target, max_unknown=0)
        if logprob > -np.inf:
            return logprob
        return self._sum_paths(source, target, max_unknown=len(source) + len(target))

    def _matching_symbols(self, source: list[int], target: list[int], i: int, j: int) -> list[tuple[int, _Position]]:
        """Return each symbol that spells the pair on from source word i and target word j, with where it ends."""
        matches = []
        for end in range(i + 1, min(i + self._longest_source, len(source)) + 1):
            for symbol, words in self._symbols_by_source.get(tuple(source[i:end]), ()):
                if target[j : j + len(words)] == words:
                    matches.append((symbol, (end, j + len(words))))
        return matches

    def _sum_paths(self, source: list[int], target: list[int], max_unknown: int) -> float:
        """Return the summed probability of the paths with the fewest unknown symbols; -inf if those are too many.

        Too many means more than `max_unknown`. Every move leads to a later position, so a cell is complete by the time
        that the loop reaches it.
        """
        cells: dict[_Position, _ForwardCell] = defaultdict(dict)
        cells[0, 0] = {0: {self._automaton.start: 0.0}}
        for i, j in np.ndindex(len(source) + 1, len(target) + 1):
            for unknown_count, logprobs in cells.get((i, j), {}).items():
                moves = self._matching_symbols(source, target, i, j)
                if unknown_count < max_unknown:
                    # The unknown symbol takes a word of each side, a source word alone, or a target word alone.
                    moves += [(UNK, (i + 1, j + 1)), (UNK, (i + 1, j)), (UNK, (i, j + 1))]
                for symbol, position in moves:
                    new_count = unknown_count + 1 if symbol == UNK else unknown_count
                    self._extend(logprobs, symbol, cells[position], new_count)

        ended: _ForwardCell = {}
        for unknown_count, logprobs in cells[len(source), len(target)].items():
            self._extend(logprobs, EOS, ended, unknown_count)
        if not ended:
            return -np.inf
        return float(np.logaddexp.reduce(list(ended[min(ended)].values())))

    def _extend(self, logprobs: dict[int, float], symbol: int, cell: _ForwardCell, unknown_count: int) -> None:
        """Read a symbol from each state of `logprobs`, and add the paths to `cell`, under this `unknown_count`."""
        if cell and not self._has_recovery_state:
            # No path is a dead end, so only those with the fewest unknown symbols can count.
            if unknown_count > min(cell):
                return
            if unknown_count < min(cell):
                cell.clear()
        costs, next_states = self._automaton.steps(np.array(list(logprobs)), np.full(len(logprobs), symbol))
        for logprob, cost, state in zip(logprobs.values(), costs.tolist(), next_states.tolist(), strict=True):
            if self._has_recovery_state and cost > RECOVERY_THRESHOLD:
                continue
            reached = cell.setdefault(unknown_count, {})
            reached[state] = np.logaddexp(reached.get(state, -np.inf), logprob - cost)
