"""Turning the flat arrays that the stack search writes (`workspace.StackOutput`) into hypotheses, steps and graphs.

Most callers want only the words of a translation, so its steps are built when they are asked for.

A *step* translates one source phrase. Its *entry* is its row of the phrase table, or counts down from `FIRST_OFFER` for
an *offer*, a translation that the caller added. For an unknown word the search writes `~id`, the complement of its
source id, which is negative and so cannot be taken for a target word.
"""

import functools
from itertools import pairwise, repeat

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import UNK, Vocabulary
from ..adaptation.replacements import LearntMark
from ..results import Graph, Hypothesis, Step
from .batches import OpenVocabulary
from .workspace import FIRST_OFFER, OFFER_IS_RELATIVE, InputBatch, StackOutput


def spell_unknown(word: str, mode: str) -> list[str]:
    """Return the words that are written for a source word with no translation. `mode` is `Search.unknown`."""
    if mode == "copy":
        return [word]
    if mode == "mark":
        return [f"<unk:{word}>"]
    return []


class BatchVocabularies:
    """The words of one batch: a model's two vocabularies, each with the words that the batch adds to it."""

    def __init__(self, source: Vocabulary, target: Vocabulary, unknown_mode: str) -> None:
        self.source = OpenVocabulary(source)
        self.target = OpenVocabulary(target)
        self.unknown_mode = unknown_mode
        self._model_target = target

    def spell_output(self, ids: np.ndarray) -> list[str]:
        """Return the word for each id that the search wrote, or "" for an unknown word that is dropped.

        Nearly all are in the model's target vocabulary, and are spelled in one go.
        """
        outside = np.flatnonzero((ids < 0) | (ids >= len(self._model_target)))
        model_ids = ids.copy()
        model_ids[outside] = UNK
        words = self._model_target.spell(model_ids.tolist())
        outside_ids = ids[outside].tolist()
        outside_words = {word_id: self._spell_outside_word(word_id) for word_id in set(outside_ids)}
        for place, word_id in zip(outside.tolist(), outside_ids, strict=True):
            words[place] = outside_words[word_id]
        return words

    def _spell_outside_word(self, word_id: int) -> str:
        """Return a new word of an offer or a prefix, or for a negative id, what stands for source word `~word_id`."""
        if word_id >= 0:
            return self.target.word(word_id)
        return "".join(spell_unknown(self.source.word(~word_id), self.unknown_mode))


class BatchResults:
    """What the kernel found for a batch. It is copied out of the kernel's arrays, which are large, so they can go.

    steps     the STEP records of all the results, end to end
    results   for each result, the number of its input and where its steps end
    features  by step: the features at the places `active`, which are those that the model has weights for
    word_ids, symbols, edges   by step: a row of the ids that it writes, of its symbols, and of the edges that it reads
    """

    def __init__(
        self, batch: InputBatch, vocabularies: BatchVocabularies, out: StackOutput, used: np.record, active: list[int]
    ) -> None:
        self._batch = batch
        self._vocabularies = vocabularies
        self._input_count = len(batch.nodes) - 1
        self.steps = out.steps[: used["steps"]].copy()
        self.results = out.results[: used["results"]].tolist()
        self.features = out.features[: used["steps"], active]
        self.word_ids = Ragged(out.words[: used["words"]].copy(), np.append(0, self.steps["words"]))
        self.symbols = Ragged(out.symbols[: used["symbols"]].copy(), np.append(0, self.steps["symbols"]))
        self.edges = Ragged(out.edges[: used["edges"]].copy(), np.append(0, self.steps["edges"]))

    @functools.cached_property
    def _spelled(self) -> list[str]:
        """The words of all the steps, end to end."""
        return self._vocabularies.spell_output(self.word_ids.values)

    def words(self, first: int, end: int) -> list[str]:
        """Return the words that the steps from `first` up to `end` write."""
        offsets = self.word_ids.offsets
        return self._words_between(offsets.item(first), offsets.item(end))

    def _words_between(self, start: int, end: int) -> list[str]:
        words = self._spelled[start:end]
        return list(filter(None, words)) if self._vocabularies.unknown_mode == "drop" else words

    def _phrases(self, steps: np.ndarray) -> list[tuple[str, ...]]:
        """Return what each of these steps writes. A graph repeats its phrases, so each is spelled only once."""
        phrase_ids, first_steps = factorize(self.word_ids.hashes())
        phrases = [tuple(self.words(step, step + 1)) for step in first_steps.tolist()]
        return list(map(phrases.__getitem__, phrase_ids[steps].tolist()))

    def _step(self, row: int, index: int) -> Step:
        """Return step number `index`, which belongs to input `row`."""
        batch = self._batch
        score, _origin, _destination, start, end, entry, *_ends = self.steps.item(index)
        first_edge = self._first_edges[row]
        # Only the phrases that were learnt since training are offered as relative.
        is_learnt = entry <= FIRST_OFFER and batch.offers.spans[FIRST_OFFER - entry, OFFER_IS_RELATIVE]
        # An offer reads no edges, but a learnt phrase stands for the words under it, as one of the table does.
        edges = batch.edges[batch.nodes[row] :][start:end].tolist() if is_learnt else self.edges.row(index)
        source = tuple(map(self._edge_words.__getitem__, edges))
        target = tuple(self.words(index, index + 1))
        return Step(
            start,
            end,
            source,
            target,
            score,
            self.features[index],
            symbols=tuple(self.symbols.row(index)),
            edges=tuple([edge - first_edge for edge in edges]),
            unknown=min(self.word_ids.row(index), default=0) < 0,
            derivations=(LearntMark("learnt", source, target, 0.0),) if is_learnt else (),
        )

    @functools.cached_property
    def _first_edges(self) -> list[int]:
        """The number in the batch of each input's first edge."""
        return self._batch.edges[self._batch.nodes].tolist()

    @functools.cached_property
    def _edge_words(self) -> list[str]:
        """The source word on each edge of the batch."""
        return list(map(self._vocabularies.source.word, self._batch.words.tolist()))

    def path(self, row: int, first: int, end: int) -> list[Step]:
        """Return the steps from `first` up to `end`, which belong to input `row`."""
        return [self._step(row, index) for index in range(first, end)]

    def hypotheses(self) -> list[list[Hypothesis]]:
        """Return the n-best list of each input, if the kernel was asked for paths."""
        nbest_lists: list[list[Hypothesis]] = [[] for _ in range(self._input_count)]
        if not self.results:
            return nbest_lists
        rows, ends = map(list, zip(*self.results, strict=True))
        starts = [0, *ends[:-1]]
        # Sum the steps of each result.
        scores = np.add.reduceat(self.steps["score"], starts).tolist()
        totals = np.add.reduceat(self.features, starts)
        all_words = map(
            self._words_between, self.word_ids.offsets[starts].tolist(), self.word_ids.offsets[ends].tolist()
        )
        all_steps = map(functools.partial, repeat(self.path), rows, starts, ends)
        for row, hypothesis in zip(rows, map(Hypothesis, all_words, scores, totals, all_steps), strict=True):
            nbest_lists[row].append(hypothesis)
        return nbest_lists

    def graphs(self) -> list[Graph]:
        """Return the graph of each input, if the kernel was asked for graphs. One with no translation has no arcs."""
        arc_counts = np.zeros(self._input_count, np.int64)
        translated_rows = [row for row, _ in self.results]
        arc_counts[translated_rows] = np.diff([0, *(end for _, end in self.results)])
        row_of_step = np.repeat(np.arange(self._input_count), arc_counts)
        # Each step is an arc. A `Graph` needs its arcs sorted by origin, so they are sorted within each input.
        by_origin = np.lexsort((self.steps["origin"], row_of_step))

        origins = self.steps["origin"][by_origin]
        destinations = self.steps["destination"][by_origin]
        scores = self.steps["score"][by_origin]
        words = self._phrases(by_origin)
        spans = np.column_stack([self.steps["start"], self.steps["end"]])
        graphs = []
        for row, (first, end) in enumerate(pairwise(offsets_of(arc_counts).tolist())):
            step_of_arc = by_origin[first:end]
            graph = Graph(
                final=int(destinations[first:end].max(initial=0)),
                origins=origins[first:end],
                destinations=destinations[first:end],
                words=words[first:end],
                scores=scores[first:end],
                features=self.features[step_of_arc],
                step=functools.partial(self._arc_step, row, step_of_arc),
                moves=(spans[step_of_arc], self.symbols.take(step_of_arc)),
            )
            graphs.append(graph)
        return graphs

    def _arc_step(self, row: int, step_of_arc: np.ndarray, arc: int) -> Step:
        """Return the step of an arc in the graph of input `row`."""
        return self._step(row, step_of_arc[arc])
