"""The decoder of every recipe that is a phrase table scored by streams: it drives the search kernels."""

import functools
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...streams import Streams
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..adaptation.replacements import LearntMark
from ..networks.context import ContextModel, score_edges
from ..networks.triggers import TriggerModel, score_inputs
from ..requests import MAX_DISTORTION, USUAL_EFFORT, Effort, Search, Source, nodes_of
from ..results import Graph, Hypothesis, Step
from . import features, readout
from .batches import OpenVocabulary, pack_batch
from .workspace import FIRST_OFFER, Batch, Limits, Output, allocate

UNLIMITED = 10**9
EFFORTS = {
    "fast": Effort(2.5, 3.5, 9, 4),
    "default": USUAL_EFFORT,
    "wide": Effort(9.0, 12.0, 400, 30),
    "exact": Effort(math.inf, math.inf, UNLIMITED, UNLIMITED),
}
# Without a target language model, a score without history says less about the score with it.
_PLAIN_EFFORTS = EFFORTS | {
    "fast": Effort(6.0, 12.0, 60, 30),
    "default": Effort(8.0, 14.0, 150, 50),
    "wide": Effort(14.0, 24.0, 2000, 1000),
}
_USUAL_WINDOW = 6
_MAX_BYTES = 8 << 30
_RESULTS_A_CALL, _GRAPH_WORDS = 2000, 500


def spell_unknown(word: str, mode: str) -> list[str]:
    """What is written for a source word that has no translation."""
    return [word] if mode == "copy" else [f"<unk:{word}>"] if mode == "mark" else []


def _for_prefix(limits: Limits) -> Limits:
    """The best-looking options need not fit a prefix, and paths that put off its costly words look too good."""
    wider = {"beam": limits.beam + 20, "width": max(limits.width, 300), "options": max(limits.options, 60)}
    return limits._replace(pop_threshold=math.inf, screen=math.inf, **wider)  # type: ignore[arg-type]


class _Reader:
    """The output of one kernel call, as words and steps."""

    def __init__(self, decoder: "StackDecoder", sources: Sequence[Source], search: Search) -> None:
        self._decoder, self._unknown = decoder, search.unknown
        self._source = OpenVocabulary(decoder.source)
        self._target = OpenVocabulary(decoder.target)
        overlay = search.overlay if decoder.takes(search.overlay) else None
        self.batch = pack_batch(sources, self._source, self._target, decoder.layout, overlay)

    def fill(self, out: Output, used: np.record) -> None:
        self.steps = out.steps[: used["steps"]].copy()
        self.results = out.results[: used["results"]].tolist()
        self.features = out.features[: used["steps"], self._decoder.active]
        self.ids = {name: getattr(out, name)[: used[name]].copy() for name in ("words", "symbols", "edges")}
        self._ends = {name: np.append(0, self.steps[name]) for name in self.ids}

    def rows(self, name: str) -> Ragged:
        return Ragged(self.ids[name], self._ends[name])

    def _part(self, name: str, first: int, last: int) -> list[int]:
        return self.ids[name][self._ends[name][first] : self._ends[name][last]].tolist()

    @functools.cached_property
    def _spelled(self) -> list[str]:
        """Every word that the steps write; "" if it is dropped. A negative id is the complement of a source word's."""
        ids, known = self.ids["words"], self._decoder.target
        strange = np.flatnonzero((ids < 0) | (ids >= len(known)))
        usual = ids.copy()
        usual[strange] = UNK
        words = known.spell(usual.tolist())
        spell = functools.cache(
            lambda k: self._target.word(k) if k >= 0 else "".join(spell_unknown(self._source.word(~k), self._unknown))
        )
        for place, k in zip(strange.tolist(), ids[strange].tolist(), strict=True):
            words[place] = spell(k)
        return words

    def words(self, first: int, last: int) -> list[str]:
        """What steps `first` to `last` write."""
        ends = self._ends["words"]
        words = self._spelled[ends[first] : ends[last]]
        return list(filter(None, words)) if self._unknown == "drop" else words

    def phrases(self, steps: np.ndarray) -> list[tuple[str, ...]]:
        """What each of these steps writes. Equal phrases are spelled once."""
        ids, first = factorize(self.rows("words").hashes())
        spelled = [tuple(self.words(k, k + 1)) for k in first.tolist()]
        return list(map(spelled.__getitem__, ids[steps].tolist()))

    def step(self, row: int, k: int) -> Step:
        (score, _, _, start, end, entry, *_), edges = self.steps[k].item(), self._part("edges", k, k + 1)
        first = self.batch.edges[self.batch.nodes[row] :]
        target = tuple(self.words(k, k + 1))
        is_learnt = entry <= FIRST_OFFER and self.batch.offers.spans[FIRST_OFFER - entry, 2]
        edges = first[start:end].tolist() if is_learnt else edges
        source = tuple(self._source.word(self.batch.words[edge]) for edge in edges)
        return Step(
            start,
            end,
            source,
            target,
            score,
            self.features[k],
            tuple(self._part("symbols", k, k + 1)),
            tuple(edge - int(first[0]) for edge in edges),
            min(self._part("words", k, k + 1), default=0) < 0,
            (LearntMark("learnt", source, target, 0.0),) if is_learnt else (),
        )

    def path(self, row: int, first: int, last: int) -> list[Step]:
        return [self.step(row, k) for k in range(first, last)]

    def hypotheses(self) -> list[list[Hypothesis]]:
        lists: list[list[Hypothesis]] = [[] for _ in range(len(self.batch.nodes) - 1)]
        if self.results:
            starts = [0] + [last for _, last in self.results[:-1]]
            scores = np.add.reduceat(self.steps["score"], starts)
            totals = np.add.reduceat(self.features, starts)
            for (row, last), first, score, total in zip(self.results, starts, scores.tolist(), totals, strict=True):
                steps = functools.partial(self.path, row, first, last)
                lists[row].append(Hypothesis(self.words(first, last), score, total, steps))
        return lists

    def graphs(self) -> list[Graph]:
        """One for each input, which has no arcs if the input has no translation."""
        counts = np.zeros(len(self.batch.nodes) - 1, np.int64)
        counts[[row for row, _ in self.results]] = np.diff([0, *(last for _, last in self.results)])
        order = np.lexsort((self.steps["origin"], np.repeat(np.arange(len(counts)), counts)))
        origins, destinations, scores = (self.steps[name][order] for name in ("origin", "destination", "score"))
        spans = np.column_stack([self.steps["start"], self.steps["end"]])
        symbols = self.rows("symbols")
        words = self.phrases(order)
        graphs = []
        for row, (first, end) in enumerate(pairwise(offsets_of(counts).tolist())):
            own = order[first:end]
            final = int(destinations[first:end].max(initial=0))
            arcs = (column[first:end] for column in (origins, destinations, words, scores))
            step = functools.partial(self._arc, row, own)
            moves = (spans[own], symbols.take(own))
            graphs.append(Graph(final, *arcs, self.features[own], step, moves))  # type: ignore[arg-type,call-arg]
        return graphs

    def _arc(self, row: int, steps: np.ndarray, arc: int) -> Step:
        return self.step(row, steps[arc])


class StackDecoder:
    """A `Decoder` over the model's table and streams, with the weights in its settings."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.source, self.target, self._settings = source, target, contents.settings
        self.layout = features.layout(contents)
        self.names = list(contents.settings.weights)
        self.weights = np.array(list(contents.settings.weights.values()), float)
        self.active = [self.layout.index(name) for name in self.names]
        self._table = contents.get("table", PhraseTable)
        self._streams = contents.get("streams", Streams)
        self._context = contents.get("context", ContextModel) if contents.has("context") else None
        self._triggers = contents.get("triggers", TriggerModel) if contents.has("triggers") else None

    def takes(self, overlay: Overlay | None) -> bool:
        """Whether there is an overlay, and a weight for its offers."""
        return bool(overlay) and self.weights[self.names.index("input")] > 0

    def _effort(self, name: str) -> Effort:
        if name == "default" and self._settings.effort:
            return Effort(**self._settings.effort)  # type: ignore[arg-type]
        return (_PLAIN_EFFORTS if list(self._settings.streams) == ["joint"] else EFFORTS)[name]

    def _limits(self, search: Search, results: int) -> Limits:
        if search.backoff != "symbol":
            raise InputError("Failure-arc back-off is for the best translation of plain text by a plain transducer.")
        beam, pop_threshold, width, options, screen = search.limits or self._effort(search.effort)
        if search.beam is not None:
            beam = search.beam
            pop_threshold = max(pop_threshold, search.beam)
            screen = math.inf
        trained = self._settings.reordering or "monotone"
        reordering = search.reordering or ("distortion" if search.distortion_limit else trained)
        limit = (self._settings.distortion_limit or 0) if search.distortion_limit is None else search.distortion_limit
        if reordering != "monotone" and "distortion" not in self.names:
            raise InputError(
                "This model was trained without reordering. Leave out --reordering and --distortion-limit."
            )
        limit = 0 if reordering == "monotone" else min(limit, MAX_DISTORTION)
        width = width * max(limit, _USUAL_WINDOW) // _USUAL_WINDOW  # A wider window has more orders to keep alive.
        return Limits(
            float(beam),
            float(pop_threshold),
            screen,
            search.width or width,
            options,
            limit,
            reordering == "mj1",
            results,
        )

    def _run(self, sources: Sequence[Source], search: Search, limits: Limits) -> _Reader:
        reader = _Reader(self, sources, search)
        batch: Batch = reader.batch
        if len(batch.prefixes.values):
            limits = _for_prefix(limits)
        if self._context is not None:
            batch = batch._replace(context=score_edges(self._context, *batch[:4]))
        if self._triggers is not None:
            odds = score_inputs(self._triggers, batch.edges[batch.nodes], batch.words)
            batch = batch._replace(triggers=odds, trigger_columns=self._triggers.columns)
        weights = np.zeros(len(self.layout))
        weights[self.active] = self.weights
        streams = len(self._streams.reads)
        scaled = np.roll(weights[features.STREAMS :][: len(self._table.scales)], -streams) * self._table.scales
        growth = 1
        while True:
            work, out = allocate(batch, limits, streams, len(weights), growth)
            if readout.decode(
                self._table, self._streams, weights, scaled, batch, limits, work, out, np.zeros(3, np.int64)
            ):
                reader.fill(out, work.used[0])
                return reader
            growth *= 3
            if 3 * sum(part.nbytes for part in (*work, *out) if isinstance(part, np.ndarray)) > _MAX_BYTES:
                raise InputError("The search needs more than 8 GiB. Use a narrower --search or a shorter --nbest.")

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        limits = self._limits(search, nbest)
        size = max(_RESULTS_A_CALL // nbest, 1)
        lists = []
        for start in range(0, len(sources), size):
            part = sources[start : start + size]
            lists += self._run(part, search, limits).hypotheses()
        for row in [row for row, found in enumerate(lists) if not found and limits.distortion]:
            # Every hypothesis that the beam kept was a dead end; from left to right there are none.
            lists[row] = self._run(sources[row : row + 1], search, limits._replace(distortion=0)).hypotheses()[0]
        return lists if nbest == 1 else [distinct(found) for found in lists]

    def segmentations(self, sentences: Sequence[list[str]], search: Search) -> tuple[np.ndarray, Ragged, np.ndarray]:
        """The best paths as arrays: the words each step reads (a count) and writes, and each path's steps."""
        reader = self._run(sentences, search, self._limits(search, 1))
        read = reader.steps["end"] - reader.steps["start"]
        written = Ragged(reader.ids["words"], np.append(0, reader.steps["words"][read > 0]))
        return read[read > 0], written, np.diff([last for _, last in reader.results], prepend=0) - 1

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """The `graph` of each source, from few calls of the kernel."""
        limits = self._limits(search, 0)
        graphs = list[Graph]()
        size = max(_GRAPH_WORDS // max(map(nodes_of, sources), default=1), 1)
        for start in range(0, len(sources), size):
            graphs += self._run(sources[start : start + size], search, limits).graphs()
        for row in [row for row, graph in enumerate(graphs) if not graph.final and limits.distortion]:
            (graphs[row],) = self._run(sources[row : row + 1], search, limits._replace(distortion=0)).graphs()
        return graphs

    def graph(self, source: Source, search: Search) -> Graph:
        return self.graphs([source], search)[0]


def distinct(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The first hypothesis with each text."""
    first: dict[tuple[str, ...], Hypothesis] = {}
    for hypothesis in hypotheses:
        first.setdefault(tuple(hypothesis.words), hypothesis)
    return list(first.values())
