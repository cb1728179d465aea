"""The joint probability Pr(s, t) that a plain transducer gives a sentence pair, by the forward algorithm.

A path of the transducer is a string of symbols, each a source phrase with its translation. Many paths may spell the
same pair, and `Model.score` reports their sum. All probabilities here are natural logs.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...transducer import FIRST_SYMBOL, Transducer
from ...vocabulary import EOS, UNK

# How many source words and how many target words a path has spelled.
_Position = tuple[int, int]


class _ForwardCell(NamedTuple):
    """The paths to one position that use the unknown symbol least: how often, and their summed probability by state."""

    unknown_count: int
    logprobs: dict[int, float]


class PairScorer:
    """Scores sentence pairs, given as word ids, with one transducer."""

    def __init__(self, transducer: Transducer) -> None:
        self._automaton = transducer.automaton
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
        possible.
        """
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
        cells = {(0, 0): _ForwardCell(0, {self._automaton.start: 0.0})}
        for i, j in np.ndindex(len(source) + 1, len(target) + 1):
            cell = cells.get((i, j))
            if cell is None:
                continue
            moves = self._matching_symbols(source, target, i, j)
            if cell.unknown_count < max_unknown:
                # The unknown symbol takes a word of each side, a source word alone, or a target word alone.
                moves += [(UNK, (i + 1, j + 1)), (UNK, (i + 1, j)), (UNK, (i, j + 1))]
            for symbol, position in moves:
                unknown_count = cell.unknown_count + 1 if symbol == UNK else cell.unknown_count
                if position not in cells or unknown_count < cells[position].unknown_count:
                    cells[position] = _ForwardCell(unknown_count, {})
                if unknown_count == cells[position].unknown_count:
                    self._read_symbol(cell.logprobs, symbol, cells[position].logprobs)

        last_cell = cells.get((len(source), len(target)), _ForwardCell(0, {}))
        ended: dict[int, float] = {}
        self._read_symbol(last_cell.logprobs, EOS, ended)
        return float(np.logaddexp.reduce([-np.inf, *ended.values()]))

    def _read_symbol(self, logprobs: dict[int, float], symbol: int, into: dict[int, float]) -> None:
        """Read a symbol from each state of `logprobs`, and add the probability to that of the next state in `into`."""
        costs, next_states = self._automaton.steps(np.array(list(logprobs)), np.full(len(logprobs), symbol))
        for logprob, cost, state in zip(logprobs.values(), costs.tolist(), next_states.tolist(), strict=True):
            into[state] = np.logaddexp(into.get(state, -np.inf), logprob - cost)
