"""The `Decoder` of a model that guesses at unknown words.

It is the stack decoder, with each guess (`guesses.py`) added to the input as an *offer*: a translation that the search
may use although it is not in the model's table. So one search chooses among the guesses and the copy of the word, in
the context of the sentence. A step that took a guess is then marked with it.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ...modelfile import Contents
from ...vocabulary import UNK, Vocabulary
from ..adaptation.overlay import Overlay
from ..requests import Offer, Request, Search, Source, as_request
from ..results import Derivation, Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder
from .guesses import WEIGHTS, Guess, Guesser, is_guessable

# The guesses for about this many words are remembered, and then all are forgotten.
_MAX_CACHED_WORDS = 50_000

_Result = TypeVar("_Result")


class Guessed(Derivation):
    """Marks a step that is a guess. `label` is its kind, and `parts` are the words that it translates or spells."""

    def __str__(self) -> str:
        return f"{self.label}: from {' + '.join(self.parts)}"


class Inflected(Guessed):
    """Marks a guess that took a word for a regular inflection of a known one, and wrote its usual translation."""


class _UnknownWord(NamedTuple):
    """A word that the model does not know, with the number of its input and that of its edge in the input."""

    word: str
    row: int
    edge: int


class _InputWithGuesses:
    """An input with offers for the guesses at its unknown words, which can tell from a step which guess it took.

    `guess_features` are the places of the features that only guesses have.
    """

    def __init__(self, source: Source, guess_features: list[int]) -> None:
        request = as_request(source)
        self._offers = list(request.offers)  # The new request shares this list, so `add` extends its offers.
        self.request = request._replace(offers=self._offers)
        self._guess_features = guess_features
        # The edge and the guess behind each offer that was added, by the offer's start, end and target.
        self._guesses: dict[tuple[int, int, tuple[str, ...]], tuple[int, Guess]] = {}

    def add(self, edge_number: int, guess: Guess, feature_names: Sequence[str]) -> None:
        """Offer a guess for the word on an edge, with those of its features that are among `feature_names`."""
        edge = self.request.lattice.edges[edge_number]
        key = (edge.start, edge.end, guess.target)
        if key in self._guesses:  # Another word between the same nodes of a lattice has the same guess.
            return
        self._guesses[key] = (edge_number, guess)
        features = {name: value for name, value in guess.features.items() if name in feature_names}
        # As a copy does, it counts as an unknown word, and the automata over phrase pairs read it as one. An offer is
        # taken in place of the edge, so it has to carry the edge's score itself.
        features |= {"unknown": 1, "input": edge.score}
        self._offers.append(Offer(edge.start, edge.end, guess.target, features, symbols=(UNK,)))

    def _mark_step(self, step: Step) -> Step:
        """Return a step as it is or, if it took a guess, with the word that it read and how the guess was made."""
        # Every guess has a 1 in the feature for its kind, and no other step has any of these features.
        if not step.features[self._guess_features].any():
            return step
        edge_number, guess = self._guesses[step.start, step.end, step.target]
        word = self.request.lattice.edges[edge_number].word
        mark = Inflected if guess.is_inflection else Guessed
        derivation = mark(guess.relation.kind, guess.relation.words, guess.target, 0.0)
        return step._replace(source=(word,), edges=(edge_number,), derivations=(derivation,))

    def _marked_steps(self, hypothesis: Hypothesis) -> list[Step]:
        return [self._mark_step(step) for step in hypothesis.steps()]

    def mark_hypotheses(self, hypotheses: list[Hypothesis]) -> list[Hypothesis]:
        """Return translations of the input whose steps, when they are asked for, show their guesses."""
        return [
            hypothesis._replace(steps=functools.partial(self._marked_steps, hypothesis)) for hypothesis in hypotheses
        ]

    def mark_graph(self, graph: Graph) -> Graph:
        """Return a graph of the input whose steps, when they are asked for, show their guesses."""
        return graph.with_steps(self._mark_step)


class FormsDecoder(StackDecoder):
    """Translates as the stack decoder does, with guesses for the word forms that training never saw."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._contents = contents
        self._word_counts = contents.get("forms/lexicon/counts", np.ndarray)
        self._guess_features = [self.names.index(name) for name in WEIGHTS]
        self._cached_guesses = dict[str, list[Guess]]()

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""
        run_search = functools.partial(super().decode, search=search, nbest=nbest)
        return self._search_with_guesses(sources, search.overlay, run_search, _InputWithGuesses.mark_hypotheses)

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """Return the `graph` of each input, from few calls of the kernel."""
        run_search = functools.partial(super().graphs, search=search)
        return self._search_with_guesses(sources, search.overlay, run_search, _InputWithGuesses.mark_graph)

    def _search_with_guesses(
        self,
        sources: Sequence[Source],
        overlay: Overlay | None,
        run_search: Callable[[Sequence[Source]], list[_Result]],
        mark: Callable[[_InputWithGuesses, _Result], _Result],
    ) -> list[_Result]:
        """Return what `run_search` gives for each input. One that has guesses gets them first, and `mark` afterwards.

        The other inputs are searched apart, because a batch of plain sentences is much quicker to pack.
        """
        with_guesses = self._add_guesses(sources, overlay)
        plain_results = iter(run_search([source for row, source in enumerate(sources) if row not in with_guesses]))
        guessed_results = run_search([guessed.request for guessed in with_guesses.values()])
        marked_results = map(mark, with_guesses.values(), guessed_results)
        return [next(marked_results if row in with_guesses else plain_results) for row in range(len(sources))]

    def _add_guesses(self, sources: Sequence[Source], overlay: Overlay | None) -> dict[int, _InputWithGuesses]:
        """Return the inputs that have any guess, with their guesses, by their number in `sources`."""
        unknown_words = self._unknown_words(sources)
        if overlay:  # A word that the model has learnt since training needs no guess.
            unknown_words = [unknown for unknown in unknown_words if not overlay.translates(unknown.word)]
        guesses = self._guesses_for([unknown.word for unknown in unknown_words])
        with_guesses = dict[int, _InputWithGuesses]()
        for word, row, edge in unknown_words:
            for guess in guesses[word]:
                if row not in with_guesses:
                    with_guesses[row] = _InputWithGuesses(sources[row], self._guess_features)
                with_guesses[row].add(edge, guess, self.layout)
        return with_guesses

    def _unknown_words(self, sources: Sequence[Source]) -> list[_UnknownWord]:
        """Return the words of the inputs that do not occur in the training corpus."""
        words = [
            [edge.word for edge in source.lattice.edges] if isinstance(source, Request) else source
            for source in sources
        ]
        ids = self.source.encode(words)
        # Find the words with a count of 0 among those of all the inputs, and then the input and the edge of each.
        places = np.flatnonzero(self._word_counts.take(ids.values, mode="clip") == 0)
        rows = np.searchsorted(ids.offsets, places, "right") - 1
        edges = places - ids.offsets[rows]
        return [
            _UnknownWord(words[row][edge], row, edge) for row, edge in zip(rows.tolist(), edges.tolist(), strict=True)
        ]

    @functools.cached_property
    def _guesser(self) -> Guesser:
        """The guesser, which indexes the whole vocabulary and so is only made when a word is unknown."""
        return Guesser(self._contents, self.source, self.target)

    def _guesses_for(self, words: Sequence[str]) -> dict[str, list[Guess]]:
        """Return a dictionary that has the guesses for these words, among others."""
        # A full cache is replaced and not cleared, since another thread may still be reading it.
        cache = self._cached_guesses
        if len(cache) > _MAX_CACHED_WORDS:
            cache = {}
            self._cached_guesses = cache
        new_guesses: dict[str, list[Guess]] = {word: [] for word in words if word not in cache}
        guessable = [word for word in new_guesses if is_guessable(word)]
        if guessable:
            new_guesses.update(zip(guessable, self._guesser.guess(guessable), strict=True))
        cache.update(new_guesses)
        return cache
