"""The second pass as a decoder: it takes the lattices of a first decoder, and runs a chain of rescorers over them."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np

from ...automaton import BackoffAutomaton
from ...errors import ModelError
from ...modelfile import Contents
from ...settings import FUNCTION_PREFIX, RescoringSettings, Settings
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..decoders import kind_of
from ..requests import USUAL_EFFORT, Effort, Request, Search, Source, nodes_of, words_by_place
from ..results import Decoder, Graph, Hypothesis, graphs_of
from .consensus import MinimumRisk
from .functions import FunctionRescorer, RescoringFunction
from .lattice import Rescorer, RescoringLattice
from .model1 import Model1, Model1Table
from .text_models import KneserNey, NgramCountTrie, PhraseBigram, StupidBackoff

# The name of the step that searches the lattice with the symbol network. Which translations it keeps depends on its
# own weights, and on how many are wanted.
NEURAL = "neural"
# How many translations that step keeps when a lattice is asked for.
_WANTED_FOR_A_GRAPH = 100
# How many it keeps at least when other steps follow it.
_WANTED_FOR_LATER_STEPS = 20
# The least effort of a first pass before it: two beams, the hypotheses in a stack, and the options for a phrase. The
# network gains from a lattice with more hypotheses, and little from one with more options or a wider beam.
_LEAST_EFFORT_FOR_NEURAL = Effort(4.5, 4.5, 120, 12)
# The limits of a first pass that is widened, so that its lattice holds more than the best few translations.
_LATTICE_BEAM = 7.0
_LATTICE_WIDTH = 200

# A first-pass lattice is pruned until it has at most this many arcs for each source word.
_ARCS_A_WORD = 300
# The same under `--search wide`.
_WIDE_ARCS_A_WORD = 5 * _ARCS_A_WORD
# The beam of that pruning starts here, and is narrowed by a factor each time, as long as it is above the last value.
_FIRST_BEAM = 10.0
_BEAM_FACTOR = 0.7
_LAST_BEAM = 0.1

# Sources are rescored in batches of about this many words, which bounds the memory that their lattices take.
_WORDS_A_BATCH = 500
# Up to this many hypotheses take less memory with their steps built than with the lattice that would build them.
_FEW_HYPOTHESES = 10


def open_chain(
    contents: Contents,
    vocabularies: Sequence[Vocabulary],
    tokenizers: Sequence[Tokenizer],
    functions: Mapping[str, RescoringFunction],
) -> list[Rescorer]:
    """Return the rescorers that a model's settings name, in order. `functions` are the user's own, by name."""
    settings = contents.settings.rescoring or RescoringSettings()
    # The words of the monolingual text, if the model was given one.
    text_words = Vocabulary.from_array(contents.arrays.get("rescoring/words", np.zeros(0, np.uint8)))

    def open_rescorer(name: str) -> Rescorer:
        """Return the rescorer of one step, with the part of the model that it reads."""
        if name == "stupid-backoff":
            return StupidBackoff(contents.get("rescoring/counts", NgramCountTrie), text_words)
        if name == "phrase-bigram":
            return PhraseBigram(contents.get("rescoring/counts", NgramCountTrie), text_words)
        if name == "kneser-ney":
            return KneserNey(contents.get("rescoring/automaton", BackoffAutomaton), text_words)
        if name == "model1":
            return Model1(contents.get("rescoring/model1", Model1Table), *vocabularies)
        if name == NEURAL:
            from .symbol_networks import NeuralRescorer

            return NeuralRescorer(contents, vocabularies[0])
        if name == "mbr":
            return MinimumRisk(settings.scale or 1.0)
        if name.startswith(FUNCTION_PREFIX):
            function_name = name.removeprefix(FUNCTION_PREFIX)
            return FunctionRescorer(function_name, functions.get(function_name), tokenizers)
        raise ModelError(f"The model needs the rescorer {name!r}, which this giati lacks. Upgrade giati.")

    return [open_rescorer(name) for name in settings.chain]


def _prune_to_size(graph: Graph, most_arcs: int) -> Graph:
    """Prune a graph with ever narrower beams, until it has at most so many arcs or the beam can narrow no more."""
    beam = _FIRST_BEAM
    while len(graph.scores) > most_arcs and beam > _LAST_BEAM:
        graph = graph.pruned(beam)
        beam *= _BEAM_FACTOR
    return graph


def _apply_rescorer(
    rescorer: Rescorer, lattices: Sequence[RescoringLattice], weights: np.ndarray
) -> list[RescoringLattice]:
    """Run one rescorer over many lattices, all at once if it offers `rescore_all`.

    A lattice without a path is not shown to the rescorer, and only gains empty columns for its features.
    """
    with_paths = [lattice for lattice in lattices if lattice.has_paths]
    rescore_all = getattr(rescorer, "rescore_all", None)
    if rescore_all:
        rescored = iter(rescore_all(with_paths, weights))
    else:
        rescored = iter([rescorer.rescore(lattice, weights) for lattice in with_paths])
    no_values = np.zeros((0, len(rescorer.weights)))
    return [next(rescored) if lattice.has_paths else lattice.with_features(no_values) for lattice in lattices]


def _release_lattice(hypotheses: list[Hypothesis]) -> list[Hypothesis]:
    """Build the steps of a few hypotheses now, so that they do not keep their far larger lattice in memory."""
    if len(hypotheses) > _FEW_HYPOTHESES:
        return hypotheses
    # `steps` must be a function, and the `copy` method of the built list is one that holds nothing else.
    return [hypothesis._replace(steps=hypothesis.steps().copy) for hypothesis in hypotheses]


class SecondPass:
    """A `Decoder` that rescores the lattices of the `first` decoder with a `chain` of rescorers.

    Its features are those of the first pass, for which it has weights of its own, and then those of each rescorer.
    `step_names` are the names of the rescorers in the model's settings.
    """

    def __init__(self, first: Decoder, chain: Sequence[Rescorer], settings: Settings) -> None:
        self.first = first
        self.chain = list(chain)
        rescoring = settings.rescoring or RescoringSettings()
        self.step_names = list(rescoring.chain)
        self._can_widen = kind_of(settings).widens
        self._first_effort = Effort(**settings.effort) if settings.effort else USUAL_EFFORT  # type: ignore[arg-type]

        weights = dict(zip(first.names, first.weights.tolist(), strict=True))
        for rescorer in chain:
            weights |= rescorer.weights
        self.names = list(weights)
        weights |= rescoring.weights  # The model stores only those that differ from the first pass's.
        self.weights = np.array([weights[name] for name in self.names])

    def require_functions(self) -> None:
        """Raise an `InputError` if the chain needs a Python function that the user has not given."""
        for rescorer in self.chain:
            if isinstance(rescorer, FunctionRescorer):
                rescorer.require_function()

    def _widen(self, search: Search) -> Search:
        """Return the search for the first pass, which may be wider than the one asked for, so that there is a choice.

        A search for which the user gave a beam or a width is left as it is.
        """
        if not self._can_widen or search.beam is not None or search.width is not None:
            return search
        has_network = NEURAL in self.step_names
        if has_network and search.effort == "default":
            limits = Effort._make(map(max, self._first_effort, _LEAST_EFFORT_FOR_NEURAL))
            return dataclasses.replace(search, limits=limits)
        # The network's lattices are widened one level later than those of other rescorers.
        if search.effort == ("wide" if has_network else "default"):
            return dataclasses.replace(search, effort="wide", beam=_LATTICE_BEAM, width=_LATTICE_WIDTH)
        if search.effort == "fast" and not has_network:
            return dataclasses.replace(search, effort="default")
        return search

    def first_lattices(self, sources: Sequence[Source], search: Search, wanted: int = 1) -> list[RescoringLattice]:
        """Run the first pass, and return its lattices, pruned where they have too many arcs for their length.

        `wanted` is how many translations of each source will be asked for in the end.
        """
        if NEURAL in self.step_names[:-1]:
            wanted = max(wanted, _WANTED_FOR_LATER_STEPS)
        arcs_a_word = _WIDE_ARCS_A_WORD if search.effort == "wide" else _ARCS_A_WORD
        graphs = graphs_of(self.first, sources, self._widen(search))
        lattices = []
        for source, graph in zip(sources, graphs, strict=True):
            words = [edge.word for edge in source.lattice.edges] if isinstance(source, Request) else source
            if search.effort != "exact":
                graph = _prune_to_size(graph, arcs_a_word * (len(words) + 1))
            places = graph.reordered or words_by_place(source)
            lattice = RescoringLattice.of(words, graph)
            lattices.append(lattice._replace(places=places, effort=search.effort, wanted=wanted))
        return lattices

    def rescore(
        self, lattices: Sequence[RescoringLattice], chain: Sequence[Rescorer], weights: np.ndarray | None = None
    ) -> list[RescoringLattice]:
        """Run some rescorers over the lattices, each over all of them before the next begins.

        `weights` take the place of the decoder's own, for tuning.
        """
        if weights is None:
            weights = self.weights
        for rescorer in chain:
            lattices = _apply_rescorer(rescorer, lattices, weights)
        return list(lattices)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        longest_source = max(map(nodes_of, sources), default=1)
        batch_size = max(_WORDS_A_BATCH // longest_source, 1)
        nbest_lists = []
        for start in range(0, len(sources), batch_size):
            lattices = self.first_lattices(sources[start : start + batch_size], search, nbest)
            lattices = self.rescore(lattices, self.chain)
            nbest_lists += [_release_lattice(lattice.hypotheses(self.weights, nbest)) for lattice in lattices]
        return nbest_lists

    def graph(self, source: Source, search: Search) -> Graph:
        lattices = self.first_lattices([source], search, _WANTED_FOR_A_GRAPH)
        (rescored,) = self.rescore(lattices, self.chain)
        return rescored.as_graph(self.weights)
