"""The two symbol networks of the `neural` recipe as a rescorer (see `decoding/networks/symbol`).

The forward network searches the whole lattice, and the best few translations are kept. The reverse network, which
reads a translation from its end, then scores those.

An arc of the lattice translates a phrase. The networks read smaller arcs of their own, each of which stands at one
position of the source and writes one word. So each arc of the lattice becomes a *chain* of theirs.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..networks.symbol.arcs import NOTHING, ArcString, mirrored
from ..networks.symbol.chains import chains_of
from ..networks.symbol.encoder import load_networks
from ..networks.symbol.search import Beam, ChainLattice, ScoredPaths, score_strings, search
from .lattice import NbestList, RescoringLattice

# The features, in the order in which they are added, with their weights before tuning. Each is a log probability.
# Those of words may come out above 0, since decoding saves time by not normalising over the vocabulary.
_WEIGHTS = {
    "neural": 1.0,  # Of the words written, by the forward network.
    "neural_deletions": 1.0,  # Of the source words that it translates as nothing.
    "neural_order": 0.4,  # Of the order in which the source is read.
    "neural_reverse": 0.8,  # Of the words and the deletions, by the reverse network.
    "neural_reverse_order": 0.5,  # Of the order, by the reverse network.
}
# What the network usually charges for an arc, in natural logs. The search charges it in advance, since otherwise it
# would favour the strings that have more arcs still to pay for.
_USUAL_ARC_LOSS = 2.0


class _NetworkEffort(NamedTuple):
    """The `width` and `threshold` of the forward network's `Beam`, and how many translations are `kept` from it."""

    width: int
    threshold: float
    kept: int


# By the name of the search that the user asked for.
_EFFORTS = {
    "fast": _NetworkEffort(width=4, threshold=10.0, kept=2),
    "default": _NetworkEffort(width=10, threshold=17.0, kept=6),
    "wide": _NetworkEffort(width=48, threshold=22.0, kept=24),
    "exact": _NetworkEffort(width=1000, threshold=np.inf, kept=1000),
}


def _effort_for(lattice: RescoringLattice) -> _NetworkEffort:
    """Return the effort that the user asked for, raised if it would keep fewer translations than are wanted."""
    effort = _EFFORTS[lattice.effort]
    if lattice.wanted <= effort.kept:
        return effort
    return _NetworkEffort(
        width=max(effort.width, 2 * lattice.wanted),
        threshold=max(effort.threshold, _EFFORTS["wide"].threshold),
        kept=lattice.wanted,
    )


class _NetworkTask(NamedTuple):
    """A lattice to rescore, with the `beam` to search it by and the number of translations to keep.

    Arc a of the lattice's first-pass graph is, to the network, the chain `chain_offsets[a]` to `chain_offsets[a + 1]`
    of `network_arcs`.
    """

    lattice: RescoringLattice
    chain_offsets: np.ndarray
    network_arcs: np.ndarray
    beam: Beam
    kept: int

    def chain_lattice(self, weights: np.ndarray) -> ChainLattice:
        """Return the lattice in the form that the network's search reads."""
        lattice = self.lattice
        arcs = lattice.arcs()
        starts = self.chain_offsets[lattice.graph_arcs]
        ends = self.chain_offsets[lattice.graph_arcs + 1]
        return ChainLattice(
            first=arcs.first,
            destinations=arcs.destinations,
            scores=lattice.scores(weights) - self.beam.arc_cost * (ends - starts),
            futures=np.empty(lattice.final + 1),
            starts=starts,
            ends=ends,
            arcs=self.network_arcs,
        )

    def best_translations(self, paths: ScoredPaths, weights: np.ndarray) -> NbestList:
        """Return the best translations among the paths that the search found, with the forward network's features."""
        is_deletion = paths.words == NOTHING
        # The columns are the first three features of `_WEIGHTS`.
        logs = np.array([paths.word_logs * ~is_deletion, paths.word_logs * is_deletion, paths.place_logs], float).T
        # The paths have an entry for each arc of the network. The lattice wants one for each whole chain.
        chain_starts = np.flatnonzero(paths.starts_edge)
        lattice_paths = Ragged(paths.edges.values[chain_starts], np.searchsorted(chain_starts, paths.edges.offsets))
        lattice, _ = self.lattice.keep_paths(lattice_paths, np.add.reduceat(logs, chain_starts))
        return lattice.nbest(weights, self.kept)

    def reversed_strings(self, nbest: NbestList) -> list[ArcString]:
        """Return each translation as the string of arcs that the reverse network reads."""
        # A row of `all_chains` has the indices in `network_arcs` of the chain of one arc of the first pass's graph.
        all_chains = Ragged(np.arange(self.chain_offsets[-1], dtype=np.int32), self.chain_offsets)
        chains = all_chains.take(nbest.lattice.graph_arcs[nbest.paths.values])
        arcs = self.network_arcs[chains.values].tolist()
        string_offsets = chains.offsets[nbest.paths.offsets].tolist()
        source_length = len(self.lattice.places)
        # A string's last arc only ends the sentence, and is left out.
        return [mirrored(arcs[start : end - 1], source_length) for start, end in pairwise(string_offsets)]


class NeuralRescorer:
    """The rescorer that adds the scores of a model's forward and reverse symbol networks."""

    weights = _WEIGHTS
    keeps_only_best = True

    def __init__(self, contents: Contents, source: Vocabulary) -> None:
        self._forward, self._reverse = load_networks(contents)
        self._symbols = contents.get("symbols", Symbols)
        self._source_vocabulary = source

    def _prepare(self, lattice: RescoringLattice, weights: np.ndarray) -> _NetworkTask:
        """Cut a lattice's steps into the network's arcs, and set up the beam for its search."""
        assert lattice.graph.moves is not None
        spans, symbols = lattice.graph.moves
        source = self._source_vocabulary.encode([lattice.places]).values
        chain_offsets, network_arcs = chains_of(self._symbols, source, spans, symbols, lattice.phrases)

        first_feature = lattice.feature_count
        word_weight, deletion_weight, order_weight = weights[first_feature : first_feature + 3].tolist()
        word_weights = np.full(len(lattice.words), word_weight)
        word_weights[NOTHING] = deletion_weight
        effort = _effort_for(lattice)
        beam = Beam(effort.width, effort.threshold, order_weight, word_weights, _USUAL_ARC_LOSS * word_weight)
        return _NetworkTask(lattice, chain_offsets, network_arcs, beam, effort.kept)

    def _search_forward(self, tasks: Sequence[_NetworkTask], weights: np.ndarray) -> list[NbestList]:
        """Search each lattice with the forward network."""
        chain_lattices = [task.chain_lattice(weights) for task in tasks]
        sentences = self._forward.sentences([(list(task.lattice.places), task.lattice.words) for task in tasks])
        all_paths = [
            search(self._forward, sentence, chain_lattice, task.beam)
            for task, sentence, chain_lattice in zip(tasks, sentences, chain_lattices, strict=True)
        ]
        return [task.best_translations(paths, weights) for task, paths in zip(tasks, all_paths, strict=True)]

    def _score_in_reverse(self, tasks: Sequence[_NetworkTask], nbest_lists: Sequence[NbestList]) -> list[np.ndarray]:
        """Return the reverse network's features for each list, as [translations, 2]."""
        all_strings = [task.reversed_strings(nbest) for task, nbest in zip(tasks, nbest_lists, strict=True)]
        sentences = self._reverse.sentences([(list(task.lattice.places)[::-1], task.lattice.words) for task in tasks])
        return [
            np.column_stack(score_strings(self._reverse, sentence, strings))
            for sentence, strings in zip(sentences, all_strings, strict=True)
        ]

    def rescore_all(self, lattices: Sequence[RescoringLattice], weights: np.ndarray) -> list[RescoringLattice]:
        """Rescore many lattices. Each stage goes over them all, while its layers are in the processor's cache."""
        tasks = [self._prepare(lattice, weights) for lattice in lattices]
        nbest_lists = self._search_forward(tasks, weights)
        reverse_features = self._score_in_reverse(tasks, nbest_lists)
        return [nbest.with_features(values) for nbest, values in zip(nbest_lists, reverse_features, strict=True)]

    def rescore(self, lattice: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        return self.rescore_all([lattice], weights)[0]
