"""The rescorers that are learnt from monolingual text: two 5-gram models and a phrase bigram."""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel
from ...automaton import UNIT, Automaton, step
from ...vocabulary import BOS, Vocabulary
from ..kbest import Arcs
from .histories import ORDER, split_by_history
from .space import RescoringLattice

LOG_ALPHA = float(np.log(0.4))


class Counts(NamedTuple):
    """Every n-gram of a text up to `ORDER`, as a trie in sorted arrays. Word w is node w.

    words  int32[nodes]       the n-gram's last word
    first  uint32[inner + 1]  its extensions are nodes `first[v]` to `first[v + 1]`, sorted by word
    codes  uint16[nodes]      its count is exp(logs[code]); an unseen word counts as seen once
    logs   float64[codes + 1]  the last is the log of the number of words
    """

    words: np.ndarray
    first: np.ndarray
    codes: np.ndarray
    logs: np.ndarray


@inline
def _child(counts: Counts, node: int, word: int) -> int:
    if node < 0:
        return -1
    low = np.int64(counts.first[node])
    high = np.int64(counts.first[node + 1])
    while low < high:
        middle = (low + high) >> 1
        if counts.words[middle] == word:
            return middle  # type: ignore[return-value]
        low, high = (middle + 1, high) if counts.words[middle] < word else (low, middle)
    return -1


@inline
def _read(counts: Counts, history: np.ndarray, word: int) -> tuple[float, int]:
    """The log relative frequency of a word after the longest history that has it, and that history's length.

    `history[k]` is the node of the last k + 1 words, or -1; it moves on past the word.
    """
    score, length = counts.logs[counts.codes[word]] - counts.logs[-1], 0
    longer = word
    for k in range(ORDER - 1):
        node, history[k] = history[k], longer
        longer = _child(counts, node, word) if longer >= 0 else -1
        if longer >= 0:
            score, length = counts.logs[counts.codes[longer]] - counts.logs[counts.codes[node]], k + 1
    return score, length


@inline
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(source.size):
        target[k] = source[k]


@kernel
def _stupid_backoff(counts: Counts, arcs: Arcs, histories: np.ndarray, out: np.ndarray) -> None:
    """A history's last column is how many words it has."""
    histories[0, :] = -1
    histories[0, 0], histories[0, ORDER - 1] = BOS, 1
    for node in range(histories.shape[0] - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            history, row = histories[arcs.destinations[arc]], arcs.rows[arc]
            _copy(histories[node], history)
            for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
                word = np.int64(arcs.labels.values[k])
                score, length = _read(counts, history, word)
                out[arc] += score + LOG_ALPHA * (history[ORDER - 1] - length)
                history[ORDER - 1] = min(history[ORDER - 1] + 1, ORDER - 1)


@kernel
def _phrase_bigram(counts: Counts, arcs: Arcs, histories: np.ndarray, joined: np.ndarray, out: np.ndarray) -> None:
    """A history holds only the last phrase; `joined` is it while the next phrase is read after it."""
    histories[0, :] = -1
    histories[0, 0] = BOS
    for node in range(histories.shape[0] - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            history, row = histories[arcs.destinations[arc]], arcs.rows[arc]
            start, end = arcs.labels.offsets[row], arcs.labels.offsets[row + 1]
            _copy(histories[node], joined)
            _copy(histories[node], history)
            if start == end:
                continue
            history[: ORDER - 1], history[ORDER - 1] = -1, min(end - start, ORDER - 1)
            together, alone, seen = 0.0, LOG_ALPHA, True
            for k in range(end - start):
                word = np.int64(arcs.labels.values[start + k])
                score, length = _read(counts, history, word)
                alone += score + LOG_ALPHA * (min(k, ORDER - 1) - length)
                if seen:
                    score, length = _read(counts, joined, word)
                    together = together + score
                    seen = length == min(max(joined[ORDER - 1], 1) + k, ORDER - 1)
            out[arc] = together if seen else alone


@kernel
def _read_automaton(automaton: Automaton, arcs: Arcs, states: np.ndarray, out: np.ndarray) -> None:
    for node in range(states.size - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            state = np.int64(states[node])
            row = arcs.rows[arc]
            for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
                cost, state = step(automaton, state, arcs.labels.values[k])
                out[arc] -= cost * UNIT
            states[arcs.destinations[arc]] = state


class _CountModel:
    lists = False

    def __init__(self, counts: Counts, vocabulary: Vocabulary) -> None:
        self._counts, self._vocabulary = counts, vocabulary


class StupidBackoff(_CountModel):
    """Brants et al. (2007), no cut-off: the relative frequency of the longest n-gram seen, times 0.4 a back-off."""

    weights = {"stupid_backoff": 0.07}

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        space = split_by_history(space)
        values = np.zeros(len(space.copies))
        histories = np.empty((space.final + 1, ORDER), np.int64)
        _stupid_backoff(self._counts, space.arcs(self._vocabulary), histories, values)
        return space.adding(values)


class PhraseBigram(_CountModel):
    """count(u v) / count(u) for each target phrase v after u, or 0.4 count(v) / words if the pair is unseen.

    Counts of more than `ORDER` words are chained from those of `ORDER`.
    """

    weights = {"phrase_bigram": 0.0}

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        space = split_by_history(space, by_phrase=True)
        values = np.zeros(len(space.copies))
        histories = np.empty((space.final + 1, ORDER), np.int64)
        _phrase_bigram(self._counts, space.arcs(self._vocabulary), histories, np.empty(ORDER, np.int64), values)
        return space.adding(values)


class KneserNey:
    """A smoothed automaton of order `ORDER`."""

    weights, lists = {"kneser_ney": 0.25}, False

    def __init__(self, automaton: Automaton, vocabulary: Vocabulary) -> None:
        self._automaton, self._vocabulary = automaton, vocabulary

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        space = split_by_history(space)
        values = np.zeros(len(space.copies))
        states = np.full(space.final + 1, self._automaton.start, np.int64)
        _read_automaton(self._automaton, space.arcs(self._vocabulary), states, values)
        return space.adding(values)
