"""The `Decoder` of the g2p recipe (grapheme to phoneme), which gives the pronunciations of a word.

It works in two passes. A transducer, whose symbols each read one letter and write its phones, proposes a short list of
candidates. Small networks that see the whole word (`networks/letters.py`) then score each candidate, reading it
forwards and backwards. A spelling is also judged as a whole word (`g2p_spelling.py`). The scores of a word's candidates
are normalised to probabilities, and for a word that training saw, mixed with its counts (`g2p_lexicon.py`).
"""

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..networks.letters import LetterNetwork, alphabet_of, reverse_rows, reversing_indices, score_symbols
from ..requests import MAX_RESULTS, Search, Source, words_by_place
from ..results import Graph, Hypothesis, Step, distinct_hypotheses, graph_of_hypotheses
from ..stack.decoder import StackDecoder
from ..stack.output import BatchResults
from .g2p_lexicon import NORMALISER, Lexicon, looked_up, most_probable, recalled
from .g2p_neural import NEURAL, CandidateScorer
from .g2p_parts import BoundParts
from .g2p_spelling import SpellingScorer


class _CandidateLimits(NamedTuple):
    """How many candidates of the first pass are rescored, and how far behind its best they may be, in natural logs."""

    size: int
    beam: float


# The features of the first pass, with the weights that it always uses, however the model is tuned. So it ranks by the
# transducer's log probability ("joint") and the input's own score, and only counts the others for the second pass.
FIRST_PASS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}
EFFORTS = {
    "fast": _CandidateLimits(size=4, beam=8.0),
    "default": _CandidateLimits(size=16, beam=12.0),
    "wide": _CandidateLimits(size=64, beam=16.0),
    "exact": _CandidateLimits(size=1000, beam=math.inf),
}
# The first pass's width. The high n-gram orders of letters keep more hypotheses apart than a transducer of words does.
_DEFAULT_WIDTH = 300
# Words are searched in batches with about this many candidates in all.
_CANDIDATES_PER_CALL = 2000
# The feature whose networks read a word from its end.
_REVERSE_NETWORK = "network_reverse"
# A model that judges whole words gains from this many times as many candidates.
_MORE_FOR_WHOLE_WORDS = 4
# A second pass gets this many of a word's candidates.
_CANDIDATES_FOR_RESCORERS = 16


class LetterSymbols(NamedTuple):
    """For a model whose symbols may read several letters: `symbols` of one letter, and the `parts` that make each."""

    symbols: Symbols
    parts: Ragged

    def cut(self, strings: Ragged) -> Ragged:
        """Return strings of the model's symbols as strings of those of one letter."""
        return strings.expanded(self.parts)


class _ProposedPaths(NamedTuple):
    """The candidates of the first pass for a batch of words, in the order of the words."""

    results: BatchResults
    rows: np.ndarray  # by candidate: the number of its word in the batch
    step_offsets: np.ndarray  # Candidate c has the steps of `results` from `step_offsets[c]` up to the next offset.
    symbols: Ragged  # by candidate: one symbol for each letter
    step_of_symbol: np.ndarray  # by value of `symbols`

    def words(self, candidate: int) -> list[str]:
        return self.results.words(self.step_offsets[candidate], self.step_offsets[candidate + 1])


class Pronouncer:
    """Pronounces words, each given as the list of its letters.

    The last feature, "normaliser", is minus the log of the summed probability of a word's candidates. So each score is
    the log probability of a pronunciation given its word.
    """

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        settings = contents.settings
        self.names = list(settings.weights)
        self.weights = np.array(list(settings.weights.values()), float)
        self._lexicon = Lexicon(contents, source, target)
        self._recalls_words = settings.recalls_words
        # The columns of the table are the user's own features.
        first_weights = FIRST_PASS | dict.fromkeys(settings.columns, 0.0)
        self._first_pass = StackDecoder(contents.but(weights=first_weights), source, target)
        self._first_pass_places = [self.names.index(name) for name in first_weights]
        # Phones come split by blanks. A target that is cut into letters is a spelling, as in transliteration.
        self._writes_phones = settings.modes[1] == "none"
        self._writes_parts = settings.modes[1] == "letters"
        self._by_letter = contents.get("by_letter", LetterSymbols) if contents.has("by_letter") else None
        symbols = self._by_letter.symbols if self._by_letter else contents.get("symbols", Symbols)
        classes = contents.get("classes", np.ndarray)
        # For each feature of the letter networks: the alphabet in its direction, and the networks that it averages.
        self._networks = {}
        for name, count in settings.networks.items():
            alphabet = alphabet_of(symbols, classes, len(target), reverse=name == _REVERSE_NETWORK)
            self._networks[name] = (alphabet, [contents.get(f"{name}/{k}", LetterNetwork) for k in range(count)])
        self._neural = CandidateScorer(contents, symbols, source, target) if NEURAL[0] in self.names else None
        self._spelling = SpellingScorer(contents, symbols, source, target)

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` pronunciations of each word, the most probable first.

        A word of the training lexicon gets its forms there first, unless `search.recall` is off. With `search.lookup`
        it gets only those. With `search.mass`, a list ends once its probabilities add up to that.
        """
        uses_lexicon = search.lookup or (search.recall and self._recalls_words)
        forms = self._lexicon.forms_of(sources if uses_lexicon else [[] for _ in sources])
        # Mixing a word's counts with its candidates takes all of them.
        lengths = [MAX_RESULTS if word_forms else nbest for word_forms in forms]
        nbest_lists = self._search(sources, search, nbest, lengths)
        for row, source in enumerate(sources):
            if forms[row] and search.lookup:
                nbest_lists[row] = looked_up(words_by_place(source), forms[row], self.weights)[:nbest]
            elif forms[row]:
                nbest_lists[row] = recalled(words_by_place(source), forms[row], nbest_lists[row], self.weights)[:nbest]
            elif nbest_lists[row] and self._has_loose_parts(nbest_lists[row][0].words):
                nbest_lists[row] = self._search_for_whole_characters(source, search, nbest)
        if search.mass is not None:
            nbest_lists = [most_probable(hypotheses, search.mass) for hypotheses in nbest_lists]
        return nbest_lists

    def _search(
        self, sources: Sequence[Source], search: Search, nbest: int, lengths: Sequence[int]
    ) -> list[list[Hypothesis]]:
        """Propose at least `nbest` candidates of each word, rescore them, and cut the lists to these `lengths`."""
        limits = EFFORTS[search.effort]
        size = limits.size * _MORE_FOR_WHOLE_WORDS if self._spelling else limits.size
        search = self._first_pass_search(search)
        if search.beam is None:
            # A longer list than the effort is meant for needs a wider beam to fill it.
            beam = limits.beam if nbest <= size else max(limits.beam, EFFORTS["wide"].beam)
            search = dataclasses.replace(search, beam=beam)
        candidate_count = max(size, nbest)
        batch_size = max(_CANDIDATES_PER_CALL // candidate_count, 1)
        nbest_lists = []
        for start in range(0, len(sources), batch_size):
            batch = slice(start, start + batch_size)
            nbest_lists += self._rescore(self._propose(sources[batch], search, candidate_count), lengths[batch])
        return nbest_lists

    @functools.cached_property
    def _bound_parts(self) -> BoundParts:
        return BoundParts(self._lexicon.entries.target, self._first_pass.target)

    def _has_loose_parts(self, letters: Sequence[str]) -> bool:
        return self._writes_parts and self._bound_parts.count_loose(letters) > 0

    def _search_for_whole_characters(self, source: Source, search: Search, nbest: int) -> list[Hypothesis]:
        """Search more widely for a word whose candidates all had loose parts. Failing that, leave those parts out."""
        wider = dataclasses.replace(search, effort="wide")
        (hypotheses,) = self._search([source], wider, nbest, [nbest])
        if hypotheses and self._has_loose_parts(hypotheses[0].words):
            return distinct_hypotheses(list(map(self._bound_parts.left_out_of, hypotheses)))
        return hypotheses

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """Return each word's best candidates with all their features, as the graph that a second pass rescores."""
        nbest_lists = self.decode(sources, search, _CANDIDATES_FOR_RESCORERS)
        return [graph_of_hypotheses(hypotheses, len(self.names)) for hypotheses in nbest_lists]

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the graph of the first pass. The networks' features are 0, as they score only whole pronunciations."""
        graph = self._first_pass.graph(source, self._first_pass_search(search))
        features = np.zeros((len(graph.scores), len(self.names)))
        features[:, self._first_pass_places] = graph.features
        scores = (features * self.weights).sum(axis=1)

        def step(arc: int) -> Step:
            return graph.step(arc)._replace(score=float(scores[arc]), features=features[arc])

        return graph._replace(scores=scores, features=features, step=step)

    def _first_pass_search(self, search: Search) -> Search:
        """Adapt the caller's options, which are meant for sentences, to a search over letters."""
        # A letter is no phone, so an unknown one is not copied among phones.
        unknown = "drop" if self._writes_phones and search.unknown == "copy" else search.unknown
        # The fast limits for sentences are too narrow for letters.
        effort = "default" if search.effort == "fast" else search.effort
        width = search.width
        if not width and effort == "default":
            width = _DEFAULT_WIDTH
        return dataclasses.replace(search, unknown=unknown, effort=effort, width=width)

    def _propose(self, sources: Sequence[Source], search: Search, count: int) -> _ProposedPaths:
        """Run the first pass, for up to `count` candidates of each word."""
        results = self._first_pass.search_batch(sources, search, count)
        rows, step_ends = np.array(results.results, np.int64).reshape(-1, 2).T
        step_offsets = np.append(0, step_ends)
        by_step = self._by_letter.cut(results.symbols) if self._by_letter else results.symbols
        symbols = Ragged(by_step.values, by_step.offsets[step_offsets].astype(np.int64))
        return _ProposedPaths(results, rows, step_offsets, symbols, by_step.row_of_values())

    def _step_features(self, candidates: _ProposedPaths) -> np.ndarray:
        """Return the features of each step of the candidates as [steps, features], with the normaliser still 0."""
        features = np.zeros((candidates.step_offsets[-1], len(self.names)))
        features[:, self._first_pass_places] = candidates.results.features
        for name, (alphabet, networks) in self._networks.items():
            is_reverse = name == _REVERSE_NETWORK
            strings = reverse_rows(candidates.symbols) if is_reverse else candidates.symbols
            logprobs = np.mean([score_symbols(network, alphabet, strings) for network in networks], axis=0)
            if is_reverse:  # Put the scores back into the order of the letters.
                logprobs = logprobs[reversing_indices(strings)]
            # Sum the symbols' log probabilities by step.
            features[:, self.names.index(name)] = np.bincount(candidates.step_of_symbol, logprobs, len(features))
        # The other features are of whole candidates, and go on their last steps.
        last_steps = candidates.step_offsets[1:] - 1
        if self._spelling:
            words = list(map(candidates.words, range(len(candidates.rows))))
            for name, values in self._spelling.features(words, candidates.symbols).items():
                features[last_steps, self.names.index(name)] = values
        if self._neural:
            places = [self.names.index(name) for name in NEURAL]
            features[np.ix_(last_steps, places)] = self._neural.scores(candidates.rows, candidates.symbols)
        return features

    def _rescore(self, candidates: _ProposedPaths, lengths: Sequence[int]) -> list[list[Hypothesis]]:
        """Score the candidates of a batch of words with all the features, and return lists of up to these `lengths`."""
        word_count = len(lengths)
        if not len(candidates.rows):
            return [[] for _ in range(word_count)]
        step_features = self._step_features(candidates)
        totals = np.add.reduceat(step_features, candidates.step_offsets[:-1])
        scores = (totals * self.weights).sum(axis=1)
        has_phones = totals[:, self.names.index("words")] > 0  # The target's "words" are phones here.
        loose_parts = np.zeros(len(scores), int)
        if self._writes_parts and self._bound_parts:
            loose_parts[:] = [self._bound_parts.count_loose(candidates.words(path)) for path in range(len(scores))]
        first_candidates = np.searchsorted(candidates.rows, np.arange(word_count + 1))
        nbest_lists = list[list[Hypothesis]]()
        for row in range(word_count):
            paths = np.arange(first_candidates[row], first_candidates[row + 1])
            if has_phones[paths].any():  # An empty pronunciation is only given when there is no other.
                paths = paths[has_phones[paths]]
            if loose_parts[paths].any():
                paths = paths[loose_parts[paths] == loose_parts[paths].min()]
            normaliser = float(-np.logaddexp.reduce(scores[paths]))
            totals[paths, NORMALISER] = normaliser
            hypotheses = []
            for path in paths[np.argsort(-scores[paths], kind="stable")[: lengths[row]]].tolist():
                first, end = candidates.step_offsets[path : path + 2].tolist()
                phones = candidates.results.words(first, end)
                score = float(scores[path] + self.weights[NORMALISER] * normaliser)
                steps = functools.partial(
                    self._steps, candidates.results, row, first, step_features[first:end], normaliser
                )
                hypotheses.append(Hypothesis(phones, score, totals[path], steps))
            nbest_lists.append(hypotheses)
        return nbest_lists

    def _steps(
        self, results: BatchResults, row: int, first: int, features: np.ndarray, normaliser: float
    ) -> list[Step]:
        """Return the steps of the candidate that starts at step `first`, with `features` in place of the first pass's.

        The normaliser goes on the last step.
        """
        features = features.copy()
        features[-1, NORMALISER] = normaliser
        steps = results.path(row, first, first + len(features))
        return [
            step._replace(score=float(values @ self.weights), features=values)
            for step, values in zip(steps, features, strict=True)
        ]
