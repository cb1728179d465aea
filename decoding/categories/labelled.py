"""The decoder of a `word`, `phrase` or `full` model that was trained with categories.

Such a model reads and writes labels, such as DATE, as if they were words. This decoder matches the patterns, gives the
model's own decoder each match as an edge that reads its label, and puts words back in place of the labels that are
written (see `labelled_input.py`). The score of a label's edge counts as the feature "input".

Matching gives a *chart*, whose *items* are the words of the input and the matches. In training, the corpus *confirmed*
a match where the other side of the pair had its translation.
"""

import functools
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import UNIT
from ...lattice import Edge
from ...modelfile import Contents
from ...settings import CategorySettings
from ...vocabulary import Vocabulary
from ..decoders import open_decoder
from ..requests import Search, Source
from ..results import Graph, Hypothesis, Step, distinct_hypotheses
from ..viterbi.decoder import PlainDecoder
from ..viterbi.label_edges import LabelEdges
from .inputs import PatternInputs, as_checked_request
from .labelled_input import EdgeOrigin, LabelledInput, LabelMatch, expand_step
from .matching import Matcher, Matches

# A match is doubtful if the corpus confirmed its words as a category less than half the time. It then gives way to
# the plain word as the context of its neighbours.
_DOUBTFUL_LOG = math.log(0.5)
# A match that was confirmed no more often than this gets no edge.
_HOPELESS_LOG = math.log(0.01)
# With a prefix (words that the translation must begin with), this many more translations are searched for, since some
# will not begin with it once their labels are expanded into words.
_SPARE_TRANSLATIONS = 8


class Doubts(NamedTuple):
    """How far to trust matches whose words the corpus did not always confirm as a category, such as "una" as a number.

    `keys` are the sorted hashes of such words, as the `source_hash` of a chart's items has them. `logs` has, for each,
    the log of the share of its matches that training labelled. The names of the fields are part of the model file.
    """

    keys: np.ndarray
    logs: np.ndarray


class _BatchLabels(NamedTuple):
    """The label edges of a batch, by input and start, the longest first. Each field has an element for each.

    rows          its input
    starts, ends  its nodes, numbered within the input
    tokens        the source id of its label
    scores        its score
    is_doubtful   see `_DOUBTFUL_LOG`
    items         its item in the chart
    """

    rows: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    tokens: np.ndarray
    scores: np.ndarray
    is_doubtful: np.ndarray
    items: np.ndarray

    def take(self, indices: np.ndarray) -> "_BatchLabels":
        return _BatchLabels(*(column[indices] for column in self))


class CategoryDecoder:
    """A `Decoder` that takes and gives words, around one that was trained on labels."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        settings = contents.settings.categories or CategorySettings()
        self._inner = open_decoder(contents.but(decoder=settings.decoder), (source, target))
        self.names = self._inner.names
        self._matcher = Matcher.of(contents, source, target)
        self._source = source
        # For each label, the source ids that stand for it. There are several "twins" if equal labels changed places in
        # training, since decoding pairs equal tokens in order.
        self._label_tokens = contents.get("categories/tokens", Ragged)
        self._doubts = contents.get("categories/doubts", Doubts)

    @property
    def weights(self) -> np.ndarray:
        return self._inner.weights

    @weights.setter
    def weights(self, weights: np.ndarray) -> None:
        self._inner.weights = weights

    def _confirmation_logs(self, source_hashes: np.ndarray) -> np.ndarray:
        """Return the log of the share of times that the corpus confirmed each match's words; 0 if it never failed."""
        keys, logs = self._doubts
        places = np.minimum(np.searchsorted(keys, source_hashes), len(keys) - 1)
        return np.where(keys[places] == source_hashes, logs[places], 0)

    def _label_edges(self, matches: Matches) -> _BatchLabels:
        """Return an edge for each match that is not hopeless, and for each token of its label."""
        items = matches.items.take(matches.public_items)
        confirmation_logs = self._confirmation_logs(items["source_hash"])
        usable = np.flatnonzero(confirmation_logs > _HOPELESS_LOG)
        labels = self._matcher.grammar.patterns.labels[items["pattern"][usable]]
        tokens = self._label_tokens.take(labels)
        match_of_edge = usable[tokens.row_of_values()]  # A match is repeated for each token of its label.

        items = items.take(match_of_edge)
        confirmation_logs = confirmation_logs[match_of_edge]
        item_numbers = matches.public_items[match_of_edge]
        rows = matches.rows(item_numbers)
        first_nodes = matches.inputs.nodes[rows]
        # The fast path counts in whole multiples of `UNIT`. With rounded scores, it and the general search agree.
        match_scores = np.rint((items["score"] + confirmation_logs) / UNIT) * UNIT
        return _BatchLabels(
            rows=rows,
            starts=items["start"] - first_nodes,
            ends=items["end"] - first_nodes,
            tokens=tokens.values,
            scores=match_scores + items["input_score"],
            is_doubtful=confirmation_logs < _DOUBTFUL_LOG,
            items=item_numbers,
        )

    def _as_label_matches(self, matches: Matches, labels: _BatchLabels) -> list[LabelMatch]:
        """Turn the arrays of label edges into one object for each."""
        words = self._source.spell(labels.tokens.tolist())
        edges = map(Edge, labels.starts.tolist(), labels.ends.tolist(), words, labels.scores.tolist())
        translations = matches.translations(labels.items)
        return list(map(LabelMatch, edges, labels.items.tolist(), translations, labels.is_doubtful.tolist()))

    def _label_inputs(self, sources: Sequence[Source]) -> dict[int, LabelledInput]:
        """Add label edges to the sources. Return those that got any, by their row."""
        matches = self._matcher.match(PatternInputs.of(sources, self._source), max_translations=1)
        labels = self._label_edges(matches)
        labels_by_row: dict[int, list[LabelMatch]] = {}
        for row, label in zip(labels.rows.tolist(), self._as_label_matches(matches, labels), strict=True):
            labels_by_row.setdefault(row, []).append(label)
        return {
            row: LabelledInput(matches, row, as_checked_request(sources[row]), row_labels)
            for row, row_labels in labels_by_row.items()
        }

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Translate sources as `Decoder` says. A source in which nothing matches goes to the inner decoder as it is."""
        inner = self._inner
        if nbest == 1 and sources and isinstance(inner, PlainDecoder) and inner.is_plain(sources, search):
            return self._decode_plain(inner, sources, search)  # type: ignore[arg-type]
        labelled = self._label_inputs(sources)
        nbest_lists = self._decode_labelled(labelled, search, nbest)
        unmatched_rows = [row for row in range(len(sources)) if row not in labelled]
        results = inner.decode([sources[row] for row in unmatched_rows], search, nbest)
        nbest_lists.update(zip(unmatched_rows, results, strict=True))
        return [nbest_lists[row] for row in range(len(sources))]

    def _decode_labelled(
        self, labelled: dict[int, LabelledInput], search: Search, nbest: int
    ) -> dict[int, list[Hypothesis]]:
        """Translate the inputs that have label edges, by their rows. Those without a prefix go in one batch."""
        nbest_lists = {}
        batch_rows = []
        for row, labelled_input in labelled.items():
            if labelled_input.request.prefix:
                nbest_lists[row] = self._decode_with_prefix(labelled_input, search, nbest)
            else:
                batch_rows.append(row)
        results = self._inner.decode([labelled[row].request for row in batch_rows], search, nbest)
        for row, hypotheses in zip(batch_rows, results, strict=True):
            nbest_lists[row] = distinct_hypotheses(
                [labelled[row].expand_hypothesis(hypothesis) for hypothesis in hypotheses]
            )
        return nbest_lists

    def _decode_with_prefix(self, labelled: LabelledInput, search: Search, nbest: int) -> list[Hypothesis]:
        """Return the best translations that begin with the request's prefix.

        The prefix is words, but the model writes labels. So it is searched for both with labels put into the prefix,
        and with the matches offered as words.
        """
        prefix = list(labelled.request.prefix)
        (by_labels,) = self._inner.decode(
            [labelled.request_with_labelled_prefix()], search, nbest + _SPARE_TRANSLATIONS
        )
        expanded = map(labelled.expand_hypothesis, by_labels)
        hypotheses = [hypothesis for hypothesis in expanded if hypothesis.words[: len(prefix)] == prefix]
        (by_offers,) = self._inner.decode([labelled.request_with_offers()], search, nbest)
        hypotheses += map(labelled.expand_hypothesis, by_offers)
        hypotheses.sort(key=lambda hypothesis: -hypothesis.score)
        return distinct_hypotheses(hypotheses)[:nbest]

    def graph(self, source: Source, search: Search) -> Graph:
        labelled = self._label_inputs([source]).get(0)
        if labelled is None:
            return self._inner.graph(source, search)
        request = labelled.request_with_offers() if labelled.request.prefix else labelled.request
        return labelled.expand_graph(self._inner.graph(request, search))

    def _decode_plain(
        self, inner: PlainDecoder, sentences: Sequence[list[str]], search: Search
    ) -> list[list[Hypothesis]]:
        """Find the best translation of plain sentences. This fast path keeps the label edges in arrays."""
        ids = self._source.encode(sentences)
        matches = self._matcher.match(PatternInputs.of_sentences(sentences, ids), max_translations=1)
        labels = self._label_edges(matches)
        first_words = ids.offsets[labels.rows] + labels.starts  # Where each label starts, among the batch's words.
        input_weight = inner.weights[self.names.index("input")]
        edges = LabelEdges(
            first=offsets_of(np.bincount(first_words, minlength=len(ids.values))),
            ends=labels.ends,
            tokens=labels.tokens,
            costs=np.rint(labels.scores * (-input_weight / UNIT)).astype(np.int64),
            scores=labels.scores,
            taken=np.zeros(len(labels.scores), bool),
        )
        expand_steps = functools.partial(self._expand_plain_steps, matches, labels, edges.taken)
        nbest_lists = inner.decode_plain(sentences, ids, search, edges, expand_steps)

        # The search has marked the edges that it took. Their labels are expanded in the hypotheses' own lists.
        # Equal labels keep their order in translation, so each edge takes the first that is left.
        taken = np.flatnonzero(edges.taken)
        rows = labels.rows[taken].tolist()
        tokens = self._source.spell(labels.tokens[taken].tolist())
        targets = matches.target_ids(labels.items[taken])
        target_words = matches.spell(targets.values.tolist())
        for row, token, (start, end) in zip(rows, tokens, pairwise(targets.offsets.tolist()), strict=True):
            words = nbest_lists[row][0].words
            place = words.index(token)
            words[place : place + 1] = target_words[start:end]
        return nbest_lists

    def _expand_plain_steps(
        self, matches: Matches, labels: _BatchLabels, is_taken: np.ndarray, row: int, steps: list[Step]
    ) -> list[Step]:
        """Expand the labels in the steps of sentence `row` of the fast path."""
        first, end = np.searchsorted(labels.rows, [row, row + 1])
        taken_labels = labels.take(first + np.flatnonzero(is_taken[first:end]))
        # What was read at each word: the word's own edge, a label that starts there, or None inside a label.
        read_at: list[EdgeOrigin | None] = list(range(len(matches.inputs.words[row])))
        for label in self._as_label_matches(matches, taken_labels):
            read_at[label.edge.start] = label
            for place in range(label.edge.start + 1, label.edge.end):
                read_at[place] = None
        expanded = []
        for step in steps:
            origins = [origin for origin in read_at[step.start : step.end] if origin is not None]
            expanded.append(expand_step(matches, row, step, origins))
        return expanded
