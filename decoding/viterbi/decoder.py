"""The decoder of a plain transducer: the fast path where it applies, and the general search elsewhere."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from itertools import compress, pairwise, repeat
from typing import Any, cast

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...automaton import UNIT
from ...modelfile import Contents
from ...transducer import Transducer, transducer_of
from ...vocabulary import UNK, Vocabulary
from ..requests import Request, Search, Source
from ..results import Hypothesis, Step
from ..stack.batches import learnt_offers
from ..stack.decoder import UNLIMITED, StackDecoder, spell_unknown
from .label_edges import NO_LABELS, LabelEdges
from .search import best_paths
from .trellis import Paths

# Beam in natural logs, and paths a position.
EFFORTS = {"fast": (5.0, 8), "default": (7.0, 20), "wide": (14.0, 500), "exact": (math.inf, UNLIMITED)}
_COUNTED = ("joint", "words", "phrases", "unknown", "input")


class PlainDecoder(StackDecoder):
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._transducer = cast(Transducer, transducer_of(contents))
        self._indexed_weights = self.weights.copy()

    def is_plain(self, sources: Sequence[Source], search: Search) -> bool:
        """Whether the costs in the index are all that the search has to add up."""
        return (
            tuple(self.names) == _COUNTED
            and self.weights[0] == 1
            and np.array_equal(self.weights, self._indexed_weights)
            and search.reordering in (None, "monotone")
            and not search.distortion_limit
            and not search.overlay
            and not any(isinstance(source, Request) for source in sources)
        )

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        if search.overlay and nbest == 1:  # Only sentences with an offer need the general search.
            rows = [bool(learnt_offers(source, search.overlay)) for source in sources]
            free = [source for source, is_offered in zip(sources, rows, strict=True) if not is_offered]
            plain = iter(self.decode(free, dataclasses.replace(search, overlay=None)))
            offered = iter(super().decode(list(compress(sources, rows)), search))
            return [next(offered if is_offered else plain) for is_offered in rows]
        if nbest > 1 or not sources or not self.is_plain(sources, search):
            return super().decode(sources, search, nbest)
        sentences: Any = sources
        return self.decode_plain(sentences, self.source.encode(sentences), search)

    def _paths(self, ids: Ragged, search: Search, labels: LabelEdges = NO_LABELS) -> Paths:
        beam, width = EFFORTS[search.effort]
        limits = beam if search.beam is None else search.beam, search.width or width
        return best_paths(self._transducer, ids, *limits, search.backoff == "failure", self.weights[1:4].sum(), labels)

    def best_scores(self, ids: Ragged, search: Search) -> np.ndarray:
        """That of each sentence's best translation, by the fast path."""
        return self._paths(ids, search).costs * -UNIT

    def decode_plain(
        self,
        sentences: Sequence[list[str]],
        ids: Ragged,
        search: Search,
        labels: LabelEdges = NO_LABELS,
        expand: Callable[[int, list[Step]], list[Step]] | None = None,
    ) -> list[list[Hypothesis]]:
        """The fast path. A step reads all the words under its label edges; `expand` rewrites a row's steps."""
        paths = self._paths(ids, search, labels)
        entries = paths.steps[: paths.offsets[-1], 1]
        unknown = entries < 0
        lengths = np.ones(len(entries), np.int64)
        written = self._table.target.take(entries[~unknown])
        lengths[~unknown] = written.lengths
        spelled = np.full(lengths.sum(), UNK, np.int32)
        spelled[np.repeat(~unknown, lengths)] = written.values
        words = self.target.spell(spelled.tolist())
        places = offsets_of(lengths)
        copied = np.flatnonzero(unknown)
        ends, scores = places[paths.offsets], paths.costs * -UNIT
        owners = np.searchsorted(paths.offsets, copied, "right") - 1
        for place, row, end in zip(
            places[copied].tolist(), owners.tolist(), paths.steps[copied, 0].tolist(), strict=True
        ):
            words[place] = "".join(spell_unknown(sentences[row][end - 1], search.unknown))
        unknowns = np.diff(offsets_of(unknown)[paths.offsets])
        given = labels.totals(ids.offsets)
        totals = np.column_stack([scores, np.diff(ends), np.diff(paths.offsets), unknowns, given])
        totals[:, 0] -= (totals[:, 1:] * self.weights[1:]).sum(axis=1)

        def path(row: int) -> list[Step]:
            steps = self._path(sentences[row], paths, row, search.unknown, ids, labels)
            return expand(row, steps) if expand else steps

        texts = [words[start:end] for start, end in pairwise(ends.tolist())]
        for row in set(owners.tolist()) if search.unknown == "drop" else ():
            texts[row] = list(filter(None, texts[row]))
        steps = map(functools.partial, repeat(path), range(len(texts)))
        return [[found] for found in map(Hypothesis._make, zip(texts, scores.tolist(), totals, steps, repeat(())))]

    def _written(self, entry: int, word: str, mode: str) -> list[str]:
        return spell_unknown(word, mode) if entry < 0 else self.target.spell(self._table.target.row(entry))

    def _path(
        self, sentence: list[str], paths: Paths, row: int, mode: str, ids: Ragged, labels: LabelEdges
    ) -> list[Step]:
        steps = []
        start = 0
        left = int(paths.costs[row])
        for end, entry, cost in paths.steps[paths.offsets[row] : paths.offsets[row + 1]].tolist():
            target = tuple(self._written(entry, sentence[start], mode))
            given = labels.totals(ids.offsets[row] + np.array([start, end]))[0]
            values = np.array([cost * -UNIT, 1 if entry < 0 else len(target), 1, entry < 0, given])
            values[0] -= values[1:] @ self.weights[1:]
            symbols = (UNK,) if entry < 0 else tuple(self._table.symbols.row(entry))
            steps.append(
                Step(
                    start,
                    end,
                    tuple(sentence[start:end]),
                    target,
                    cost * -UNIT,
                    values,
                    symbols,
                    tuple(range(start, end)),
                    entry < 0,
                )
            )
            start, left = end, left - cost
        return [*steps, Step(start, start, (), (), left * -UNIT, np.array([left * -UNIT, 0, 0, 0, 0]))]
