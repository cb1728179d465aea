"""The labels of categories, as edges beside the words of a sentence."""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from .trellis import BEFORE, EXTRA, LABEL, PHRASE, UNTIL, Work


class LabelEdges(NamedTuple):
    """Edges beside the words. Those that start at word k of the batch are `first[k]` to `first[k + 1]`.

    `ends` count within a sentence, and `costs` are the weighted `scores`. The search marks what was `taken`.
    """

    first: np.ndarray
    ends: np.ndarray
    tokens: np.ndarray
    costs: np.ndarray
    scores: np.ndarray
    taken: np.ndarray

    def totals(self, bounds: np.ndarray) -> np.ndarray:
        """The scores of the edges taken between each two of these words."""
        if not len(self.ends):
            return np.zeros(len(bounds) - 1)
        first = self.first[bounds]
        under = slice(first[0], first[-1])
        return np.diff(np.append(0, np.cumsum(self.scores[under] * self.taken[under]))[first - first[0]])


NO_LABELS = LabelEdges(*(np.zeros(0, kind) for kind in (np.int64, np.int64, np.int32, np.int64, float, bool)))


@inline
def match_labels(
    table: PhraseTable, words: np.ndarray, labels: LabelEdges, base: int, position: int, work: Work, count: int, at: int
) -> tuple[int, int]:
    """List the phrases that read label edges too. `base` is the sentence's first word in the batch.

    Returns the phrases listed and the `matches` in use, from `count` and `at` on; -1 phrases without room.
    """
    matches, used = work.matches, at + 1
    matches[at, PHRASE], matches[at, UNTIL], matches[at, EXTRA], matches[at, BEFORE] = 0, position, 0, -1
    while at < used:
        node = matches[at, UNTIL]
        first = labels.first[base + node]
        for edge in range(first - 1, labels.first[base + node + 1] if node < words.size else first - 1):
            phrase = longer_phrase(table, matches[at, PHRASE], words[node] if edge < first else labels.tokens[edge])
            if phrase < 0:
                continue
            if used + 2 >= matches.shape[0] or count == work.phrases.shape[0]:
                return -1, used
            new, labelled = matches[used], edge >= first or matches[at, BEFORE] >= 0
            new[PHRASE], new[UNTIL] = phrase, node + 1 if edge < first else labels.ends[edge]
            new[EXTRA] = matches[at, EXTRA] + (0 if edge < first else labels.costs[edge])
            new[LABEL], new[BEFORE] = -1 if edge < first else edge, at if labelled else -1
            if labelled and has_entries(table, phrase):
                listed, count = work.phrases[count], count + 1
                listed[0], listed[1], listed[2], listed[3] = phrase, new[UNTIL], new[EXTRA], used
            used += 1
        at += 1
    return count, used
