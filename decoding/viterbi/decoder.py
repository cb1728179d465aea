"""The `Decoder` of a plain transducer, which is a model whose only score is one n-gram automaton over phrase pairs.

The best translation of a plain sentence is found by the Viterbi search of `search.py`, which is called the fast path.
All else (n-best lists, graphs, constraints, changed weights) is left to the stack search that this class inherits.

An *entry* is a row of the model's phrase table, here one phrase pair. A *cost* is minus a score, as an integer in the
automaton's `UNIT`.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from itertools import compress, pairwise, repeat
from typing import NamedTuple, cast

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import UNIT
from ...modelfile import Contents
from ...transducer import Transducer, transducer_of
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Request, Search, Source
from ..results import Hypothesis, Step
from ..stack.batches import learnt_offers
from ..stack.decoder import StackDecoder
from ..stack.limits import UNLIMITED
from ..stack.output import spell_unknown
from .label_edges import NO_LABELS, LabelEdges
from .recording import Recording, record
from .search import ViterbiOptions, run_search, search_options
from .trellis import STEP_END, STEP_ENTRY, UNKNOWN_ENTRY, BestPaths


class _ViterbiEffort(NamedTuple):
    """The pruning limits of the fast path."""

    beam: float  # in natural logs
    width: int  # the most paths at a position


EFFORTS = {
    "fast": _ViterbiEffort(beam=5.0, width=8),
    "default": _ViterbiEffort(beam=7.0, width=20),
    "wide": _ViterbiEffort(beam=14.0, width=500),
    "exact": _ViterbiEffort(beam=math.inf, width=UNLIMITED),
}
# The features of a model that can take the fast path, in their order. That search only adds up costs. The last four
# features can be counted on its path, and the first, the automaton's log probability, is what they leave of the score.
_FAST_PATH_FEATURES = ("joint", "words", "phrases", "unknown", "input")
_JOINT = 0
_COUNTED = slice(1, None)
# The features to which an unknown word adds 1: "words", "phrases" and "unknown".
_OF_AN_UNKNOWN_WORD = slice(1, 4)


class PlainDecoder(StackDecoder):
    """Translates with a plain transducer: by the fast path where that applies, and by the stack search elsewhere."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._transducer = cast(Transducer, transducer_of(contents))
        # The costs of the transducer's arcs have these weights built in.
        self._built_in_weights = self.weights.copy()

    @property
    def transducer(self) -> Transducer:
        return self._transducer

    def is_plain(self, sources: Sequence[Source], search: Search) -> bool:
        """Return whether the fast path can translate these inputs: whether the arcs' costs are all that counts."""
        return (
            tuple(self.names) == _FAST_PATH_FEATURES
            and self.weights[_JOINT] == 1
            and np.array_equal(self.weights, self._built_in_weights)
            and search.reordering in (None, "monotone")
            and not search.distortion_limit
            and not search.overlay
            and not any(isinstance(source, Request) for source in sources)
        )

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""
        if search.overlay and nbest == 1:
            return self._decode_with_overlay(sources, search, search.overlay)
        if nbest > 1 or not sources or not self.is_plain(sources, search):
            return super().decode(sources, search, nbest)
        sentences = cast(Sequence[list[str]], sources)
        return self.decode_plain(sentences, self.source.encode(sentences), search)

    def _decode_with_overlay(
        self, sources: Sequence[Source], search: Search, overlay: Overlay
    ) -> list[list[Hypothesis]]:
        """Find the best translations, with the phrase pairs that were learnt since training, which `overlay` holds.

        Only the stack search can take such a pair, as an *offer*: a translation that is not in the model's table. So
        the inputs that have none are searched apart, and may still take the fast path.
        """
        has_offers = [bool(learnt_offers(source, overlay)) for source in sources]
        others = [source for source, is_offered in zip(sources, has_offers, strict=True) if not is_offered]
        without_offers = iter(self.decode(others, dataclasses.replace(search, overlay=None)))
        with_offers = iter(super().decode(list(compress(sources, has_offers)), search))
        return [next(with_offers if is_offered else without_offers) for is_offered in has_offers]

    def _options(self, search: Search) -> ViterbiOptions:
        """Return the settings of the Viterbi search for what the user asked."""
        effort = EFFORTS[search.effort]
        return search_options(
            beam=effort.beam if search.beam is None else search.beam,
            width=search.width or effort.width,
            failure_arcs=search.backoff == "failure",
            unknown_bonus=self.weights[_OF_AN_UNKNOWN_WORD].sum(),
        )

    def _best_paths(self, ids: Ragged, search: Search, labels: LabelEdges = NO_LABELS) -> BestPaths:
        """Run the Viterbi search on sentences of source ids."""
        paths, _ = run_search(self.transducer, ids, self._options(search), labels)
        return paths

    def record(self, sentence: list[str], search: Search) -> Recording:
        """Return all that the fast path sees when it translates a sentence."""
        return record(self.transducer, self.source.encode([sentence]), self._options(search))

    def best_scores(self, ids: Ragged, search: Search) -> np.ndarray:
        """Return the score of each sentence's best translation by the fast path, without spelling the translation."""
        return self._best_paths(ids, search).costs * -UNIT

    def decode_plain(
        self,
        sentences: Sequence[list[str]],
        ids: Ragged,
        search: Search,
        labels: LabelEdges = NO_LABELS,
        expand: Callable[[int, list[Step]], list[Step]] | None = None,
    ) -> list[list[Hypothesis]]:
        """Return a list of the one best translation for each sentence, by the fast path. `ids` has their source ids.

        A model with categories, such as dates, passes `labels`: further edges, each of which reads all the words of a
        match as the one token of its category. A step that takes such an edge has those words as its source, and
        `expand` is given a sentence's row and steps to put the matches' translations in.

        The search is so quick that a Python call for each word would dominate, so this works on the whole batch.
        """
        paths = self._best_paths(ids, search, labels)
        is_unknown = paths.steps[: paths.offsets[-1], STEP_ENTRY] == UNKNOWN_ENTRY
        translations, word_counts = self._spell(sentences, paths, is_unknown, search.unknown)

        scores = paths.costs * -UNIT
        phrase_counts = np.diff(paths.offsets)
        # This is the running count of the unknown steps, read off at the bounds of the sentences.
        unknown_counts = np.diff(offsets_of(is_unknown)[paths.offsets])
        input_scores = labels.taken_scores(ids.offsets)
        # The column of "joint" starts as the whole score, and the weighted other features are then taken off it.
        features = np.column_stack([scores, word_counts, phrase_counts, unknown_counts, input_scores])
        features[:, _JOINT] -= (features[:, _COUNTED] * self.weights[_COUNTED]).sum(axis=1)

        def steps_of(row: int) -> list[Step]:
            steps = self._steps(sentences[row], paths, row, search.unknown, ids, labels)
            return expand(row, steps) if expand else steps

        step_functions = map(functools.partial, repeat(steps_of), range(len(translations)))
        nothing_unmet = repeat(())
        fields = zip(translations, scores.tolist(), features, step_functions, nothing_unmet, strict=False)
        return [[hypothesis] for hypothesis in map(Hypothesis._make, fields)]

    def _spell(
        self, sentences: Sequence[list[str]], paths: BestPaths, is_unknown: np.ndarray, unknown_mode: str
    ) -> tuple[list[list[str]], np.ndarray]:
        """Return the words of each path, and its feature "words", which counts an unknown word even if it is dropped.

        `is_unknown` says of each step whether it reads an unknown word.
        """
        # Spell all the steps end to end, with one word standing in for each unknown one.
        is_known = ~is_unknown
        targets = self._table.target.take(paths.steps[: len(is_known), STEP_ENTRY][is_known])
        step_lengths = np.ones(len(is_known), np.int64)
        step_lengths[is_known] = targets.lengths
        word_ids = np.full(step_lengths.sum(), UNK, np.int32)
        word_ids[np.repeat(is_known, step_lengths)] = targets.values
        words = self.target.spell(word_ids.tolist())
        step_offsets = offsets_of(step_lengths)

        # Replace each such word with what is written for the source word. A dropped one is "" until the end, so that
        # the offsets stay right.
        unknown_steps = np.flatnonzero(is_unknown)
        places = step_offsets[unknown_steps].tolist()
        rows = (np.searchsorted(paths.offsets, unknown_steps, "right") - 1).tolist()
        source_ends = paths.steps[unknown_steps, STEP_END].tolist()
        for place, row, end in zip(places, rows, source_ends, strict=True):
            words[place] = "".join(spell_unknown(sentences[row][end - 1], unknown_mode))

        sentence_offsets = step_offsets[paths.offsets]
        translations = [words[start:end] for start, end in pairwise(sentence_offsets.tolist())]
        if unknown_mode == "drop":
            for row in set(rows):
                translations[row] = list(filter(None, translations[row]))
        return translations, np.diff(sentence_offsets)

    def _steps(
        self, sentence: list[str], paths: BestPaths, row: int, unknown_mode: str, ids: Ragged, labels: LabelEdges
    ) -> list[Step]:
        """Return the steps of the best path of sentence `row`. What they leave of its cost is that of ending it."""
        steps = []
        start = 0
        remaining_cost = int(paths.costs[row])
        path = paths.steps[paths.offsets[row] : paths.offsets[row + 1]]
        # The table is packed, and unpacking the rows of a whole path at once is much faster than one by one.
        entries = path[path[:, STEP_ENTRY] != UNKNOWN_ENTRY, STEP_ENTRY]
        entry_targets = iter(self._table.target.take(entries).lists())
        entry_symbols = iter(self._table.symbols.take(entries).lists())
        for end, entry, cost in path.tolist():
            is_unknown = entry == UNKNOWN_ENTRY
            if is_unknown:
                target = spell_unknown(sentence[start], unknown_mode)
                word_count = 1
                symbols = [UNK]
            else:
                target = self.target.spell(next(entry_targets))
                word_count = len(target)
                symbols = next(entry_symbols)
            score = cost * -UNIT
            input_score = labels.taken_scores(ids.offsets[row] + np.array([start, end]))[0]
            # These follow `_FAST_PATH_FEATURES`, and a step is one phrase.
            features = np.array([score, word_count, 1, is_unknown, input_score])
            features[_JOINT] -= features[_COUNTED] @ self.weights[_COUNTED]
            source = tuple(sentence[start:end])
            edges = tuple(range(start, end))
            steps.append(Step(start, end, source, tuple(target), score, features, tuple(symbols), edges, is_unknown))
            start = end
            remaining_cost -= cost
        end_score = remaining_cost * -UNIT
        steps.append(
            Step(start, start, source=(), target=(), score=end_score, features=np.array([end_score, 0, 0, 0, 0]))
        )
        return steps
