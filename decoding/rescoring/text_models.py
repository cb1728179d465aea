"""The rescorers that are learnt from monolingual text: two 5-gram language models, and a bigram model of phrases.

Each first splits the lattice so that all the paths to a node end in the same few words, its *history* (see
`histories.py`). It then scores the arcs in order. Any arc into a node may write that node's history, since all agree.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel
from ...automaton import UNIT, BackoffAutomaton, step
from ...vocabulary import BOS, Vocabulary
from ..kbest import LabelledArcs
from .histories import ORDER, split_by_history
from .lattice import RescoringLattice

# The log of the factor that stupid back-off charges for each word of history that it drops (Brants et al. 2007).
_BACK_OFF_LOG = float(np.log(0.4))
# The most words in a history.
_MAX_HISTORY = ORDER - 1
# A history is an int64[ORDER]. Element k is the node in `NgramCountTrie` of its last k + 1 words, or `_UNSEEN`, and the
# element at this index is how many words it has.
_LENGTH = ORDER - 1
# The node of an n-gram that the text does not have.
_UNSEEN = -1


class NgramCountTrie(NamedTuple):
    """The count of every n-gram of a text up to `ORDER`, as a trie in sorted arrays. Word w is node w.

    The names of the fields are part of the model file.

    words  int32[nodes]        the n-gram's last word
    first  uint32[inner + 1]   node v's extensions are the nodes `first[v]` to `first[v + 1]`, sorted by word
    codes  uint16[nodes]       the n-gram's count is exp(logs[code]); an unseen word counts as seen once
    logs   float64[codes + 1]  the last is the log of the number of words in the text
    """

    words: np.ndarray
    first: np.ndarray
    codes: np.ndarray
    logs: np.ndarray


@inline
def _find_child(counts: NgramCountTrie, node: int, word: int) -> int:
    """Return the node of the n-gram that extends `node` by `word`, or `_UNSEEN`."""
    if node == _UNSEEN:
        return _UNSEEN
    low = np.int64(counts.first[node])
    high = np.int64(counts.first[node + 1])
    while low < high:
        middle = (low + high) >> 1
        if counts.words[middle] == word:
            return middle  # type: ignore[return-value]
        if counts.words[middle] < word:
            low = middle + 1
        else:
            high = middle
    return _UNSEEN


@inline
def _read_word(counts: NgramCountTrie, history: np.ndarray, word: int) -> tuple[float, int]:
    """Return the log relative frequency of a word after as much of a history as it was seen with, and that length.

    The nodes of `history` are moved on past the word. Its `_LENGTH` is left to the caller.
    """
    log_frequency = counts.logs[counts.codes[word]] - counts.logs[-1]
    words_matched = 0
    ngram = word  # The node of the word, with the last k words of the history before it.
    for k in range(_MAX_HISTORY):
        context = history[k]
        history[k] = ngram
        if ngram != _UNSEEN:
            ngram = _find_child(counts, context, word)
        if ngram != _UNSEEN:
            log_frequency = counts.logs[counts.codes[ngram]] - counts.logs[counts.codes[context]]
            words_matched = k + 1
    return log_frequency, words_matched


@inline
def _copy(values: np.ndarray, out: np.ndarray) -> None:
    """Do `out[:] = values`, which in Numba needs an allocation."""
    for k in range(values.size):
        out[k] = values[k]


@kernel
def _score_stupid_backoff(
    counts: NgramCountTrie, arcs: LabelledArcs, histories: np.ndarray, scores: np.ndarray
) -> None:
    """Add each arc's score to `scores`. `histories` is a work array with a history for each node."""
    histories[0, :] = _UNSEEN
    histories[0, 0] = BOS
    histories[0, _LENGTH] = 1
    for node in range(histories.shape[0] - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            history = histories[arcs.destinations[arc]]
            _copy(histories[node], history)
            row = arcs.rows[arc]
            for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
                log_frequency, words_matched = _read_word(counts, history, np.int64(arcs.labels.values[k]))
                scores[arc] += log_frequency + _BACK_OFF_LOG * (history[_LENGTH] - words_matched)
                history[_LENGTH] = min(history[_LENGTH] + 1, _MAX_HISTORY)


@kernel
def _score_phrase_bigrams(
    counts: NgramCountTrie, arcs: LabelledArcs, histories: np.ndarray, pair_history: np.ndarray, scores: np.ndarray
) -> None:
    """Fill in each arc's score. `histories` is a work array with a history for each node, of its last phrase only.

    An arc's phrase is read twice: by itself, and in `pair_history` after the phrase before it.
    """
    histories[0, :] = _UNSEEN
    histories[0, 0] = BOS
    for node in range(histories.shape[0] - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            history = histories[arcs.destinations[arc]]
            row = arcs.rows[arc]
            phrase = arcs.labels.values[arcs.labels.offsets[row] : arcs.labels.offsets[row + 1]]
            _copy(histories[node], pair_history)
            _copy(histories[node], history)
            if phrase.size == 0:
                continue
            previous_length = max(pair_history[_LENGTH], 1)  # Before the first phrase there is BOS.
            history[:_MAX_HISTORY] = _UNSEEN
            history[_LENGTH] = min(phrase.size, _MAX_HISTORY)
            score_alone = _BACK_OFF_LOG  # The charge for dropping the phrase before.
            score_in_pair = 0.0
            is_pair_seen = True
            for k in range(phrase.size):
                word = np.int64(phrase[k])
                log_frequency, words_matched = _read_word(counts, history, word)
                score_alone += log_frequency + _BACK_OFF_LOG * (min(k, _MAX_HISTORY) - words_matched)
                if is_pair_seen:
                    log_frequency, words_matched = _read_word(counts, pair_history, word)
                    score_in_pair += log_frequency
                    # The pair is seen only as long as each word is found after all the history that it has.
                    is_pair_seen = words_matched == min(previous_length + k, _MAX_HISTORY)
            scores[arc] = score_in_pair if is_pair_seen else score_alone


@kernel
def _score_by_automaton(
    automaton: BackoffAutomaton, arcs: LabelledArcs, states: np.ndarray, scores: np.ndarray
) -> None:
    """Add each arc's log probability to `scores`. `states` gets each node's state, of which the first is given."""
    for node in range(states.size - 1):
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            state = np.int64(states[node])
            row = arcs.rows[arc]
            for k in range(arcs.labels.offsets[row], arcs.labels.offsets[row + 1]):
                cost, state = step(automaton, state, arcs.labels.values[k])
                scores[arc] -= cost * UNIT
            states[arcs.destinations[arc]] = state


class StupidBackoff:
    """The language model of Brants et al. (2007), with no cut-off of rare n-grams.

    A word's score is the relative frequency of the longest n-gram seen that ends in it, times 0.4 for each back-off.
    """

    weights = {"stupid_backoff": 0.07}
    keeps_only_best = False

    def __init__(self, counts: NgramCountTrie, vocabulary: Vocabulary) -> None:
        self._counts = counts
        self._vocabulary = vocabulary

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        lattice = split_by_history(lattice)
        scores = np.zeros(len(lattice.graph_arcs))
        histories = np.empty((lattice.final + 1, ORDER), np.int64)
        _score_stupid_backoff(self._counts, lattice.arcs(self._vocabulary), histories, scores)
        return lattice.with_features(scores)


class PhraseBigram:
    """A bigram model over the target phrases of a translation.

    A phrase v after a phrase u scores count(u v) / count(u). If that pair is unseen, it scores 0.4 count(v) / N, for a
    text of N words. Counts of more than `ORDER` words are chained from those of `ORDER`.
    """

    weights = {"phrase_bigram": 0.0}
    keeps_only_best = False

    def __init__(self, counts: NgramCountTrie, vocabulary: Vocabulary) -> None:
        self._counts = counts
        self._vocabulary = vocabulary

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        lattice = split_by_history(lattice, by_phrase=True)
        scores = np.zeros(len(lattice.graph_arcs))
        histories = np.empty((lattice.final + 1, ORDER), np.int64)
        pair_history = np.empty(ORDER, np.int64)
        _score_phrase_bigrams(self._counts, lattice.arcs(self._vocabulary), histories, pair_history, scores)
        return lattice.with_features(scores)


class KneserNey:
    """A language model of order `ORDER` with Kneser-Ney smoothing, held as a back-off automaton."""

    weights = {"kneser_ney": 0.25}
    keeps_only_best = False

    def __init__(self, automaton: BackoffAutomaton, vocabulary: Vocabulary) -> None:
        self._automaton = automaton
        self._vocabulary = vocabulary

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        lattice = split_by_history(lattice)
        scores = np.zeros(len(lattice.graph_arcs))
        states = np.full(lattice.final + 1, self._automaton.start, np.int64)
        _score_by_automaton(self._automaton, lattice.arcs(self._vocabulary), states, scores)
        return lattice.with_features(scores)
