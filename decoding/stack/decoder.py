"""The `Decoder` of every model that is a phrase table scored by n-gram automata ("streams") and other features.

It packs the inputs into arrays, runs the search kernel on them, and unpacks the results. The package's `__init__.py`
lists the modules that do each of those.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...streams import Streams
from ...vocabulary import Vocabulary
from ..adaptation.overlay import Overlay
from ..networks.context import ContextModel, score_edges
from ..networks.triggers import TriggerModel, score_inputs
from ..requests import Search, Source, nodes_of
from ..results import Graph, Hypothesis, distinct_hypotheses
from . import features, readout
from .batches import pack_batch
from .limits import choose_limits, widen_for_prefix
from .output import BatchResults, BatchVocabularies
from .workspace import WHOLE_GRAPH, InputBatch, Limits, allocate

# When the kernel runs out of room, it is run again with arrays this many times as large.
_GROWTH = 3
# A search is refused if its arrays would grow beyond this.
_MAX_BYTES = 8 << 30
# The output of a call has to fit in memory. So one call finds about this many translations in all,
_RESULTS_PER_CALL = 2000
# or the graphs of inputs with about this many words in all.
_GRAPH_WORDS_PER_CALL = 500


class StackDecoder:
    """Translates by beam search over a model's phrase table, with the weights in the model's settings.

    `names` and `weights` are the model's features. The kernels use longer vectors, whose places `layout` names, and in
    which the model's features are at the places `active`.
    """

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self.source = source
        self.target = target
        self._settings = contents.settings
        self.layout = features.layout(contents)
        self.names = list(contents.settings.weights)
        self.weights = np.array(list(contents.settings.weights.values()), float)
        self.active = [self.layout.index(name) for name in self.names]
        self._table = contents.get("table", PhraseTable)
        self._streams = contents.get("streams", Streams)
        self._context = contents.get("context", ContextModel) if contents.has("context") else None
        self._triggers = contents.get("triggers", TriggerModel) if contents.has("triggers") else None

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""
        limits = choose_limits(self._settings, search, nbest)
        batch_size = max(_RESULTS_PER_CALL // nbest, 1)
        nbest_lists = []
        for start in range(0, len(sources), batch_size):
            nbest_lists += self._search(sources[start : start + batch_size], search, limits).hypotheses()
        for row, hypotheses in enumerate(nbest_lists):
            if not hypotheses and limits.distortion:
                nbest_lists[row] = self._search_monotone(sources[row], search, limits).hypotheses()[0]
        if nbest == 1:
            return nbest_lists
        # The kernel tells translations apart by their ids, but different ids may be spelled alike.
        return [distinct_hypotheses(hypotheses) for hypotheses in nbest_lists]

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """Return the `graph` of each input, from few calls of the kernel."""
        limits = choose_limits(self._settings, search, WHOLE_GRAPH)
        most_nodes = max(map(nodes_of, sources), default=1)
        batch_size = max(_GRAPH_WORDS_PER_CALL // most_nodes, 1)
        graphs = list[Graph]()
        for start in range(0, len(sources), batch_size):
            graphs += self._search(sources[start : start + batch_size], search, limits).graphs()
        for row, graph in enumerate(graphs):
            if not graph.final and limits.distortion:
                graphs[row] = self._search_monotone(sources[row], search, limits).graphs()[0]
        return graphs

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the lattice of all the translations of an input that the search did not prune."""
        return self.graphs([source], search)[0]

    def search_batch(self, sources: Sequence[Source], search: Search, nbest: int) -> BatchResults:
        """Find the `nbest` paths of each input in one call of the kernel, for a caller that works on their arrays."""
        return self._search(sources, search, choose_limits(self._settings, search, nbest))

    def segmentations(self, sentences: Sequence[list[str]], search: Search) -> tuple[np.ndarray, Ragged, np.ndarray]:
        """Return how the best translations cut the sentences into phrases, as three arrays.

        They hold the number of source words in each phrase, each phrase's target ids, and the number of phrases in
        each sentence.
        """
        best = self.search_batch(sentences, search, 1)
        source_lengths = best.steps["end"] - best.steps["start"]
        is_phrase = source_lengths > 0  # The step that ends a sentence reads nothing.
        # A step's field "words" is where its target words end, so those fields are the offsets of the rows.
        targets = Ragged(best.word_ids.values, np.append(0, best.steps["words"][is_phrase]))
        step_counts = np.diff([end for _, end in best.results], prepend=0)
        return source_lengths[is_phrase], targets, step_counts - 1  # less the step that ends the sentence

    def _search_monotone(self, source: Source, search: Search, limits: Limits) -> BatchResults:
        """Search an input again from left to right, because all the orders that the beam kept were dead ends."""
        return self._search([source], search, limits._replace(distortion=0))

    def _usable_overlay(self, search: Search) -> Overlay | None:
        """Return the phrases learnt since training, or None if there are none or the search cannot favour them.

        The search raises such a phrase above its rivals through the feature "input", which takes a positive weight.
        """
        if search.overlay and self.weights[self.names.index("input")] > 0:
            return search.overlay
        return None

    def _with_network_scores(self, batch: InputBatch) -> InputBatch:
        """Add the scores of the context and trigger models, which see only the source and so run before the search.

        The first predicts how each source word is translated from its neighbours. The second predicts from the whole
        input which target words will occur.
        """
        if self._context is not None:
            context = score_edges(self._context, batch.nodes, batch.edges, batch.ends, batch.words)
            batch = batch._replace(context=context)
        if self._triggers is not None:
            # `batch.edges[batch.nodes]` is where the words of each input start.
            odds = score_inputs(self._triggers, batch.edges[batch.nodes], batch.words)
            batch = batch._replace(triggers=odds, trigger_columns=self._triggers.columns)
        return batch

    def _kernel_weights(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the weights in the order of `layout`, and those of the table's columns multiplied by their scales.

        The table holds its values as integers, which a column's scale turns into the real values. With the scale in the
        weight, the kernel needs only one product for each column.
        """
        weights = np.zeros(len(self.layout))
        weights[self.active] = self.weights
        # In a feature vector the streams come before the table's own columns, and in the table they come after them.
        streams_then_columns = weights[features.STREAMS :][: len(self._table.scales)]
        column_weights = np.roll(streams_then_columns, -len(self._streams.reads)) * self._table.scales
        return weights, column_weights

    def _search(self, sources: Sequence[Source], search: Search, limits: Limits) -> BatchResults:
        """Run the kernel on some inputs, with larger arrays each time until they are large enough."""
        vocabularies = BatchVocabularies(self.source, self.target, search.unknown)
        overlay = self._usable_overlay(search)
        batch = pack_batch(sources, vocabularies.source, vocabularies.target, self.layout, overlay)
        if len(batch.prefixes.values):
            limits = widen_for_prefix(limits)
        scored_batch = self._with_network_scores(batch)
        weights, column_weights = self._kernel_weights()
        counters = np.zeros(readout.COUNTER_COUNT, np.int64)
        growth = 1
        while True:
            work, out = allocate(batch, limits, len(self._streams.reads), len(weights), growth)
            if readout.decode(
                self._table, self._streams, weights, column_weights, scored_batch, limits, work, out, counters
            ):
                # The results keep the batch without the networks' scores, which they do not need.
                return BatchResults(batch, vocabularies, out, work.used[0], self.active)
            growth *= _GROWTH
            allocated_bytes = sum(part.nbytes for part in (*work, *out) if isinstance(part, np.ndarray))
            if _GROWTH * allocated_bytes > _MAX_BYTES:
                raise InputError("The search needs more than 8 GiB. Use a narrower --search or a shorter --nbest.")
