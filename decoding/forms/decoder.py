"""The decoder of a model that backs off below the word: guesses for unknown words are offers to the one search."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...lattice import chain
from ...modelfile import Contents
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Offer, Request, Search, Source
from ..results import Derivation, Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder
from .guesses import WEIGHTS, Guess, Guesser, has_guesses

_MAX_REMEMBERED = 50_000  # words


class Guessed(Derivation):
    """How a guess was made: its kind, and the words that it translates or spells."""

    def __str__(self) -> str:
        return f"{self.label}: from {' + '.join(self.parts)}"


class _Offered(NamedTuple):
    """A request, and the edge and the guess behind each offer that was added, by its span and target."""

    request: Request
    guesses: dict[tuple, tuple[int, Guess]]

    def step(self, marks: Sequence[int], step: Step) -> Step:
        """The step with the word that it read, if it is a guess. That shows in the features at `marks`."""
        if not step.features[marks].any():
            return step
        edge, (target, _, relation) = self.guesses[step.start, step.end, step.target]
        made = Guessed(relation.kind, relation.words, target, 0.0)
        return step._replace(source=(self.request.lattice.edges[edge].word,), edges=(edge,), derivations=(made,))

    def path(self, marks: Sequence[int], steps: Callable[[], list[Step]]) -> list[Step]:
        return [self.step(marks, step) for step in steps()]


class FormsDecoder(StackDecoder):
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._contents = contents
        self._counts = contents.get("forms/lexicon/counts", np.ndarray)
        self._marks = [self.names.index(name) for name in WEIGHTS]
        self._remembered = dict[str, list[Guess]]()

    @functools.cached_property
    def _guesser(self) -> Guesser:
        return Guesser(self._contents, self.source, self.target)

    def _guesses(self, words: Sequence[str]) -> dict[str, list[Guess]]:
        if len(remembered := self._remembered) > _MAX_REMEMBERED:
            remembered = self._remembered = {}
        if new := [word for word in dict.fromkeys(words) if word not in remembered]:
            spelt = [word for word in new if has_guesses(word)]
            guesses = self._guesser.guess(spelt) if spelt else []
            remembered |= dict.fromkeys(new, []) | dict(zip(spelt, guesses, strict=True))
        return remembered

    def _offer(self, sources: Sequence[Source], overlay: Overlay | None) -> dict[int, _Offered]:
        """The inputs that have a guess, by their place."""
        read = [[e.word for e in given.lattice.edges] if isinstance(given, Request) else given for given in sources]
        ids = self.source.encode(read)
        unknown = np.flatnonzero(self._counts.take(ids.values, mode="clip") == 0)
        rows = np.searchsorted(ids.offsets, unknown, "right") - 1
        places = list(zip(rows.tolist(), (unknown - ids.offsets[rows]).tolist(), strict=True))
        places = [(row, edge) for row, edge in places if not (overlay and overlay.linked(read[row][edge]))]
        guesses = self._guesses([read[row][edge] for row, edge in places])
        offered = dict[int, _Offered]()
        for row, edge in places:
            for guess in guesses[read[row][edge]]:
                if row not in offered:
                    given = sources[row]
                    request = given if isinstance(given, Request) else Request(chain(given), True)
                    offered[row] = _Offered(request._replace(offers=list(request.offers)), {})
                self._add(offered[row], edge, guess)
        return offered

    def _add(self, offered: _Offered, edge: int, guess: Guess) -> None:
        """A guess is an unknown word to the automata over symbols, as a copy is."""
        start, end, _, score = offered.request.lattice.edges[edge]
        if offered.guesses.setdefault((start, end, guess.target), (edge, guess))[0] == edge:
            features = {name: value for name, value in guess.features.items() if name in self.layout}
            offer = Offer(start, end, guess.target, features | {"unknown": 1, "input": score}, (UNK,))
            offered.request.offers.append(offer)  # type: ignore[attr-defined]

    def _searched(self, sources: Sequence[Source], search: Search, run: Callable, mark: Callable) -> list:
        """What `run` gives for each input, with `mark` applied where it has guesses. Plain sentences pack faster."""
        offered = self._offer(sources, search.overlay)
        plain = iter(run([source for row, source in enumerate(sources) if row not in offered]))
        marked = map(mark, offered.values(), run([one.request for one in offered.values()]))
        return [next(marked if row in offered else plain) for row in range(len(sources))]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        def mark(one: _Offered, found: list[Hypothesis]) -> list[Hypothesis]:
            return [h._replace(steps=functools.partial(one.path, self._marks, h.steps)) for h in found]

        return self._searched(sources, search, functools.partial(super().decode, search=search, nbest=nbest), mark)

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        def mark(one: _Offered, graph: Graph) -> Graph:
            return graph.with_steps(functools.partial(one.step, self._marks))

        return self._searched(sources, search, functools.partial(super().graphs, search=search), mark)
