"""Letting the Viterbi search read the labels of categories in place of words.

Where the pattern of a category, such as a date, matches some words, a *label edge* spans them and carries the
category's token. A source phrase may then be spelled by any mix of words and label edges. `categories/labelled.py`
makes the edges, and afterwards puts a translation in place of each label that was taken.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from .trellis import OUT_OF_ROOM, ViterbiWork


class LabelEdges(NamedTuple):
    """The label edges of a batch. Those that start at word k of the batch are `first[k]` up to `first[k + 1]`."""

    first: np.ndarray
    ends: np.ndarray  # the position in its sentence that each edge leads to
    tokens: np.ndarray  # the label's id in the source vocabulary
    costs: np.ndarray  # `scores`, weighted and in the automaton's UNIT
    scores: np.ndarray  # each edge's value of the feature "input"
    taken: np.ndarray  # The search sets this for the edges on each sentence's best path.

    def taken_scores(self, bounds: np.ndarray) -> np.ndarray:
        """Return the summed scores of the edges taken between each two neighbours in `bounds`, words of the batch."""
        if not len(self.ends):
            return np.zeros(len(bounds) - 1)
        first_edges = self.first[bounds]
        edges = slice(first_edges[0], first_edges[-1])
        running_total = np.append(0, np.cumsum(self.scores[edges] * self.taken[edges]))
        return np.diff(running_total[first_edges - first_edges[0]])


NO_LABELS = LabelEdges(
    first=np.zeros(0, np.int64),
    ends=np.zeros(0, np.int64),
    tokens=np.zeros(0, np.int32),
    costs=np.zeros(0, np.int64),
    scores=np.zeros(0, float),
    taken=np.zeros(0, bool),
)


@inline
def match_labels(
    table: PhraseTable,
    words: np.ndarray,
    labels: LabelEdges,
    first_word: int,
    position: int,
    work: ViterbiWork,
    phrase_count: int,
    match_count: int,
) -> tuple[int, int]:
    """Add to `work.phrases` the source phrases from `position` on that read at least one label edge.

    `words` is the sentence, and `first_word` is its place in the batch. The counts say how much of `work.phrases` and
    of `work.label_matches` is in use. Return both as they are afterwards, with `OUT_OF_ROOM` as the first if need be.

    A *match* is a run of words and label edges that spells a source phrase of the table, or the beginning of one. Those
    of words alone are followed too, since a label may come next, but are not listed: the caller has listed them.
    """
    matches = work.label_matches
    current = match_count
    empty = matches[current]
    empty.phrase = 0  # the empty phrase, which is the root of the table's trie
    empty.end = position
    empty.label_cost = 0
    empty.shorter = -1
    match_count += 1

    # The matches from `current` on are a queue, to which each adds those that are one word or one label longer.
    while current < match_count:
        match = matches[current]
        if match.end < words.size:
            first_edge = labels.first[first_word + match.end]
            # The number before the first edge's stands for the word itself.
            for edge in range(first_edge - 1, labels.first[first_word + match.end + 1]):
                is_label = edge >= first_edge
                token = labels.tokens[edge] if is_label else words[match.end]
                phrase = longer_phrase(table, match.phrase, token)
                if phrase < 0:
                    continue
                # Room is left over, because the empty match of the next call is written without a check.
                if match_count + 2 >= matches.size or phrase_count == work.phrases.size:
                    return OUT_OF_ROOM, match_count

                longer = matches[match_count]
                longer.phrase = phrase
                if is_label:
                    longer.end = labels.ends[edge]
                    longer.label_cost = match.label_cost + labels.costs[edge]
                    longer.label_edge = edge
                else:
                    longer.end = match.end + 1
                    longer.label_cost = match.label_cost
                    longer.label_edge = -1
                # A match links to the shorter one only from its first label on, so `shorter` also tells whether it has
                # read a label.
                has_label = is_label or match.shorter >= 0
                longer.shorter = current if has_label else -1
                if has_label and has_entries(table, phrase):
                    listed = work.phrases[phrase_count]
                    listed.phrase = phrase
                    listed.end = longer.end
                    listed.label_cost = longer.label_cost
                    listed.label_match = match_count
                    phrase_count += 1
                match_count += 1
        current += 1
    return phrase_count, match_count
