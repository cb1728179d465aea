"""The decoder that runs a model's chain of rescorers over the lattices of another."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np

from ...automaton import Automaton
from ...errors import ModelError
from ...modelfile import Contents
from ...settings import PYTHON, RescoringSettings, Settings
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..decoders import kind_of
from ..requests import Request, Search, Source
from ..results import Decoder, Graph, Hypothesis
from .consensus import MinimumRisk
from .model1 import Model1, Translations
from .own import Function, OwnRescorer
from .space import Rescorer, RescoringLattice
from .text_models import Counts, KneserNey, PhraseBigram, StupidBackoff

# By the search asked for: the effort, beam and width of a first pass whose lattice will be rescored.
WIDER = {"fast": ("default", None, None), "default": ("wide", 7.0, 200)}
# The step that searches the lattice with the symbol network. What it keeps depends on its own weights.
NEURAL = "neural"
# It keeps only as many translations as are wanted: these many for a lattice, and for the steps after it.
_IN_A_GRAPH, _PASSED_ON = 100, 20
# The network's own beam would use little of a wider lattice, and each phrase in it takes time.
_FOR_NEURAL: dict[str, tuple[str, float | None, int | None]] = {"wide": WIDER["default"]}
_ARCS_A_WORD = 300
_AT_ONCE = 16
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
            from .neural import NeuralRescorer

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
        self.first, self.chain, self._widens = first, list(chain), kind_of(settings).widens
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

    def first_space(self, source: Source, search: Search, wanted: int = 1) -> RescoringLattice:
        """The first pass's lattice, pruned if it has too many arcs for its length."""
        most, asked = _ARCS_A_WORD * (5 if search.effort == "wide" else 1), search.effort
        wanted = max(wanted, _PASSED_ON) if NEURAL in self.steps[:-1] else wanted
        limits = _FOR_NEURAL if NEURAL in self.steps else WIDER
        if self._widens and search.effort in limits and search.beam is None and search.width is None:
            effort, beam, width = limits[search.effort]
            search = dataclasses.replace(search, effort=effort, beam=beam, width=width)
        words = [edge.word for edge in source.lattice.edges] if isinstance(source, Request) else source
        graph, beam = self.first.graph(source, search), _FIRST_BEAM
        while search.effort != "exact" and len(graph.scores) > most * (len(words) + 1) and beam > _LAST_BEAM:
            graph, beam = graph.pruned(beam), beam * 0.7
        return RescoringLattice.of(words, graph)._replace(places=_places(source), effort=asked, wanted=wanted)

    def rescore(
        self, space: RescoringLattice, chain: Sequence[Rescorer], weights: np.ndarray | None = None
    ) -> RescoringLattice:
        for rescorer in chain:
            if space.final:
                space = rescorer.rescore(space, self.weights if weights is None else weights)
            else:
                space = space.adding(np.zeros((0, len(rescorer.weights))))
        return space

    def space(self, source: Source, search: Search, wanted: int = 1) -> RescoringLattice:
        return self.rescore(self.first_space(source, search, wanted), self.chain)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Each step goes over several inputs before the next begins, while its model is in the processor's cache."""
        lists = []
        for start in range(0, len(sources), _AT_ONCE):
            spaces = [self.first_space(source, search, nbest) for source in sources[start : start + _AT_ONCE]]
            for rescorer in self.chain:
                spaces = [self.rescore(space, [rescorer]) for space in spaces]
            lists += [_detached(space.hypotheses(self.weights, nbest)) for space in spaces]
        return lists

    def graph(self, source: Source, search: Search) -> Graph:
        return self.space(source, search, _IN_A_GRAPH).as_graph(self.weights)


def _places(source: Source) -> list[str]:
    if not isinstance(source, Request):
        return source
    words = {edge.start: edge.word for edge in source.lattice.edges}
    return [words.get(place, "") for place in range(source.lattice.final)]


def _detached(found: list[Hypothesis]) -> list[Hypothesis]:
    """A few hypotheses take far less memory with their steps built than with the lattice that would build them."""
    return found if len(found) > 10 else [hypothesis._replace(steps=hypothesis.steps().copy) for hypothesis in found]
