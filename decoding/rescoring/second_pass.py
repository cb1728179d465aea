"""The decoder that runs a model's chain of rescorers over the lattices of another."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...automaton import Automaton
from ...errors import ModelError
from ...modelfile import Contents
from ...settings import PYTHON, RescoringSettings, Settings
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..decoders import kind_of
from ..requests import USUAL_EFFORT, Effort, Request, Search, Source, nodes_of, words_by_place
from ..results import Decoder, Graph, Hypothesis, graphs_of
from .consensus import MinimumRisk
from .model1 import Model1, Translations
from .own import Function, OwnRescorer
from .space import Rescorer, RescoringLattice
from .text_models import Counts, KneserNey, PhraseBigram, StupidBackoff

# By the search asked for: the effort, beam and width of a first pass whose lattice will be rescored.
WIDER: dict[str, dict[str, Any]] = {
    "fast": {"effort": "default"},
    "default": {"effort": "wide", "beam": 7.0, "width": 200},
}
# The step that searches the lattice with the symbol network. What it keeps depends on its own weights.
NEURAL = "neural"
# It keeps only as many translations as are wanted: these many for a lattice, and for the steps after it.
_IN_A_GRAPH, _PASSED_ON = 100, 20
# The network gains from a lattice with more hypotheses, and little from one with more options or a wider beam.
_LEAST_FOR_NEURAL = Effort(4.5, 4.5, 120, 12)
_ARCS_A_WORD = 300
_WORDS_AT_ONCE = 500
_FIRST_BEAM, _LAST_BEAM = 10.0, 0.1


def open_chain(
    contents: Contents,
    vocabularies: Sequence[Vocabulary],
    tokenizers: Sequence[Tokenizer],
    functions: Mapping[str, Function],
) -> list[Rescorer]:
    settings = contents.settings.rescoring or RescoringSettings()
    words = Vocabulary.from_array(contents.arrays.get("rescoring/words", np.zeros(0, np.uint8)))

    def rescorer(name: str) -> Rescorer:
        if name in ("stupid-backoff", "phrase-bigram"):
            kind = StupidBackoff if name == "stupid-backoff" else PhraseBigram
            return kind(contents.get("rescoring/counts", Counts), words)
        if name == "kneser-ney":
            return KneserNey(contents.get("rescoring/automaton", Automaton), words)
        if name == "model1":
            return Model1(contents.get("rescoring/model1", Translations), *vocabularies)
        if name == NEURAL:
            from .symbol_networks import NeuralRescorer

            return NeuralRescorer(contents, vocabularies[0])
        if name == "mbr":
            return MinimumRisk(settings.scale or 1.0)
        if not name.startswith(PYTHON):
            raise ModelError(f"The model needs the rescorer {name!r}, which this giati lacks. Upgrade giati.")
        return OwnRescorer(name := name.removeprefix(PYTHON), functions.get(name), tokenizers)

    return list(map(rescorer, settings.chain))


class SecondPass:
    """A `Decoder` with weights of its own for the first pass's features, followed by those of the `chain`."""

    def __init__(self, first: Decoder, chain: Sequence[Rescorer], settings: Settings) -> None:
        self.first = first
        self.chain = list(chain)
        self._widens = kind_of(settings).widens
        self._effort = Effort(**settings.effort) if settings.effort else USUAL_EFFORT  # type: ignore[arg-type]
        self.steps = list(settings.rescoring.chain) if settings.rescoring else []
        weights = dict(zip(first.names, first.weights.tolist(), strict=True))
        for rescorer in chain:
            weights |= rescorer.weights
        self.names = list(weights)
        weights |= settings.rescoring.weights if settings.rescoring else {}
        self.weights = np.array([weights[name] for name in self.names])

    def require_functions(self) -> None:
        for rescorer in self.chain:
            if isinstance(rescorer, OwnRescorer):
                rescorer.require()

    def _widened(self, search: Search) -> Search:
        name = search.effort
        if NEURAL in self.steps and name == "default":
            return dataclasses.replace(search, limits=Effort._make(map(max, self._effort, _LEAST_FOR_NEURAL)))
        if NEURAL in self.steps:
            name = "default" if name == "wide" else ""
        return dataclasses.replace(search, **WIDER.get(name, {}))

    def first_spaces(self, sources: Sequence[Source], search: Search, wanted: int = 1) -> list[RescoringLattice]:
        """The first pass's lattices, pruned where they have too many arcs for their length."""
        most, asked = _ARCS_A_WORD * (5 if search.effort == "wide" else 1), search.effort
        wanted = max(wanted, _PASSED_ON) if NEURAL in self.steps[:-1] else wanted
        if self._widens and search.beam is None and search.width is None:
            search = self._widened(search)
        spaces = []
        for source, graph in zip(sources, graphs_of(self.first, sources, search), strict=True):
            words = [edge.word for edge in source.lattice.edges] if isinstance(source, Request) else source
            beam = _FIRST_BEAM
            while search.effort != "exact" and len(graph.scores) > most * (len(words) + 1) and beam > _LAST_BEAM:
                graph = graph.pruned(beam)
                beam = beam * 0.7
            places = graph.reordered or words_by_place(source)
            spaces.append(RescoringLattice.of(words, graph)._replace(places=places, effort=asked, wanted=wanted))
        return spaces

    def rescore(
        self, spaces: Sequence[RescoringLattice], chain: Sequence[Rescorer], weights: np.ndarray | None = None
    ) -> list[RescoringLattice]:
        """Each step goes over all the lattices before the next begins. One may offer `rescore_all` for that."""
        weights = self.weights if weights is None else weights
        for rescorer in chain:
            live = [space for space in spaces if space.final]
            together = getattr(rescorer, "rescore_all", None)
            done = iter(together(live, weights) if together else [rescorer.rescore(space, weights) for space in live])
            spaces = [next(done) if s.final else s.adding(np.zeros((0, len(rescorer.weights)))) for s in spaces]
        return list(spaces)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        lists = []
        size = max(_WORDS_AT_ONCE // max(map(nodes_of, sources), default=1), 1)
        for start in range(0, len(sources), size):
            spaces = self.rescore(self.first_spaces(sources[start : start + size], search, nbest), self.chain)
            lists += [_detached(space.hypotheses(self.weights, nbest)) for space in spaces]
        return lists

    def graph(self, source: Source, search: Search) -> Graph:
        return self.rescore(self.first_spaces([source], search, _IN_A_GRAPH), self.chain)[0].as_graph(self.weights)


def _detached(found: list[Hypothesis]) -> list[Hypothesis]:
    """A few hypotheses take far less memory with their steps built than with the lattice that would build them."""
    return found if len(found) > 10 else [hypothesis._replace(steps=hypothesis.steps().copy) for hypothesis in found]
