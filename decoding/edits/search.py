"""The beam search over edits, in which the networks choose each next edit. It searches a batch of words at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...vocabulary import RESERVED
from .alphabet import COPY, DELETE, FIRST_INSERT, STOP, TaggedWord
from .layers import Layers, LstmState, log_softmax, zero_state
from .network import EditNetwork, Situations, WordBatch, read_words, score_edits


class EditLimits(NamedTuple):
    """The limits of the search."""

    width: int  # the most strings of one word that are extended at a step
    beam: float  # how far behind the word's best one a string may be, in natural logs
    edit_count: int  # A network's last columns only pad its matrices, and are no edits.
    max_inserts: int  # the most letters that a string may insert


class EditPath(NamedTuple):
    """A string of edits, and the log probability of each. A finished one has a last log probability for its STOP."""

    edits: tuple[int, ...]
    logprobs: tuple[float, ...]


class _Ensemble:
    """The networks at work on one batch, with the state of each for every string that is being extended."""

    def __init__(self, networks: Sequence[EditNetwork], batch: WordBatch) -> None:
        self._networks = networks
        self._batch = batch
        self._contexts = [read_words(Layers(), network, batch) for network in networks]
        self._states = [zero_state(len(batch.lengths), network.writer.recurrent) for network in networks]

    def next_logprobs(self, now: Situations) -> np.ndarray:
        """Take one step, and return the mean log probability of every edit in each situation."""
        logprobs = []
        for k, network in enumerate(self._networks):
            scores, self._states[k] = score_edits(
                Layers(), network, self._batch, self._contexts[k], now, self._states[k]
            )
            logprobs.append(log_softmax(scores))
        return np.mean(logprobs, axis=0, dtype=float)

    def keep(self, rows: np.ndarray) -> None:
        """Go on with the strings in these rows. A row is named twice if its string is extended in two ways."""
        self._states = [LstmState(state.output[rows], state.cell[rows]) for state in self._states]


def search_edits(
    networks: Sequence[EditNetwork], words: Sequence[TaggedWord], limits: EditLimits
) -> list[list[EditPath]]:
    """Return the finished strings of edits that the search finds for each word. There is always at least one."""
    batch = WordBatch.of(words, networks[0])
    ensemble = _Ensemble(networks, batch)
    finished: list[list[EditPath]] = [[] for _ in words]
    best_finished = np.full(len(words), -np.inf)

    now = Situations.at_start(len(words))
    paths = [EditPath((), ())] * len(words)
    totals = np.zeros(len(words))
    while paths:
        logprobs = ensemble.next_logprobs(now)[:, : limits.edit_count]
        _rule_out_impossible(logprobs, now, batch, len(paths[0].edits), limits.max_inserts)
        extended = totals[:, None] + logprobs
        rows, edits = _best_extensions(extended, now.words, best_finished, limits)

        longer_paths = []
        for row, edit, logprob in zip(rows.tolist(), edits.tolist(), logprobs[rows, edits].tolist(), strict=True):
            path = paths[row]
            if edit == STOP:
                word = now.words[row]
                finished[word].append(EditPath(path.edits, (*path.logprobs, logprob)))
                best_finished[word] = max(best_finished[word], extended[row, STOP])
            else:
                longer_paths.append(EditPath((*path.edits, edit), (*path.logprobs, logprob)))
        paths = longer_paths

        goes_on = edits != STOP
        rows = rows[goes_on]
        edits = edits[goes_on]
        totals = extended[rows, edits]
        now = now.take(rows).after(edits, batch)
        ensemble.keep(rows)
    return finished


def _rule_out_impossible(logprobs: np.ndarray, now: Situations, batch: WordBatch, step: int, max_inserts: int) -> None:
    """Give the edits that cannot be made the log probability -inf. Each string has `step` edits so far."""
    is_all_read = now.places == batch.lengths[now.words]
    logprobs[~is_all_read, STOP] = -np.inf
    logprobs[is_all_read, COPY] = -np.inf
    logprobs[is_all_read, DELETE] = -np.inf
    logprobs[:, FIRST_INSERT : FIRST_INSERT + RESERVED] = -np.inf  # The reserved ids are no letters.
    inserts = step - now.places
    logprobs[inserts >= max_inserts, FIRST_INSERT:] = -np.inf


def _best_extensions(
    extended: np.ndarray, words: np.ndarray, best_finished: np.ndarray, limits: EditLimits
) -> tuple[np.ndarray, np.ndarray]:
    """Return the row and the edit of each extension that stays within the limits, by word and then best first.

    `extended` has the score of every edit after each string, and `words` the word of each string.
    """
    best = best_finished.copy()
    np.maximum.at(best, words, extended.max(axis=1))
    is_in_beam = np.isfinite(extended) & (extended >= best[words, None] - limits.beam)
    rows, edits = np.nonzero(is_in_beam)
    order = np.lexsort((-extended[rows, edits], words[rows]))
    sorted_words = words[rows[order]]
    ranks = np.arange(len(order)) - np.searchsorted(sorted_words, sorted_words)
    kept = order[ranks < limits.width]
    return rows[kept], edits[kept]
