"""The joint probability Pr(s, t) that a plain transducer gives a sentence pair."""

from collections import defaultdict

import numpy as np

from ...transducer import FIRST_SYMBOL, Transducer
from ...vocabulary import EOS, UNK


class PairScorer:
    def __init__(self, transducer: Transducer) -> None:
        self._automaton, symbols = transducer.automaton, transducer.symbols
        self._by_source: dict[tuple[int, ...], list[tuple[int, list[int]]]] = defaultdict(list)
        halves = zip(symbols.source.lists(), symbols.target.lists(), strict=True)
        for symbol, (source, target) in list(enumerate(halves))[FIRST_SYMBOL:]:
            self._by_source[tuple(source)].append((symbol, target))
        self._longest = max(map(len, self._by_source))

    def _moves(self, source: list[int], target: list[int], i: int, j: int) -> list[tuple[int, int, int]]:
        """Each (symbol, next i, next j) that fits."""
        return [
            (symbol, end, j + len(written))
            for end in range(i + 1, min(i + self._longest, len(source)) + 1)
            for symbol, written in self._by_source.get(tuple(source[i:end]), ())
            if target[j : j + len(written)] == written
        ]

    def _sum(self, source: list[int], target: list[int], most_unknown: int) -> float:
        """The forward sum over the paths with the fewest unknown symbols, if it needs at most `most_unknown`."""
        cells: dict[tuple[int, int], tuple[int, dict[int, float]]] = {(0, 0): (0, {self._automaton.start: 0.0})}
        for i, j in np.ndindex(len(source) + 1, len(target) + 1):
            if (i, j) not in cells:
                continue
            unknown, logs = cells[i, j]
            moves = self._moves(source, target, i, j)
            if unknown < most_unknown:
                moves += [(UNK, i + 1, j + 1), (UNK, i + 1, j), (UNK, i, j + 1)]
            for symbol, *cell in moves:
                count, key = unknown + (symbol == UNK), (cell[0], cell[1])
                if key not in cells or count < cells[key][0]:
                    cells[key] = count, {}
                if count == cells[key][0]:
                    self._extend(logs, symbol, cells[key][1])
        ended: dict[int, float] = {}
        self._extend(cells.get((len(source), len(target)), (0, {}))[1], EOS, ended)
        return float(np.logaddexp.reduce([-np.inf, *ended.values()]))

    def _extend(self, logs: dict[int, float], symbol: int, into: dict[int, float]) -> None:
        costs, states = self._automaton.steps(np.array(list(logs)), np.full(len(logs), symbol))
        for before, cost, state in zip(logs.values(), costs.tolist(), states.tolist(), strict=True):
            into[state] = np.logaddexp(into.get(state, -np.inf), before - cost)

    def score(self, source: list[int], target: list[int]) -> float:
        """log Pr(s, t), summed over every path. Where there is none, the unknown symbol stands in for a
        source word, a target word or one of each, as few times as possible."""
        known = self._sum(source, target, 0)
        return known if known > -np.inf else self._sum(source, target, len(source) + len(target))
