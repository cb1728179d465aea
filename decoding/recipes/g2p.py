"""The `Decoder` of the g2p recipe (grapheme to phoneme), which gives the pronunciations of a word.

It works in two passes. A transducer, whose symbols each read one letter and write its phones, proposes a short list of
candidates. Small networks that see the whole word (`networks/letters.py`) then score each candidate, reading it
forwards and backwards. The scores of a word's candidates are normalised to probabilities.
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
from ..requests import Search, Source
from ..results import Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder
from ..stack.output import BatchResults
from .g2p_neural import NEURAL, CandidateScorer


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
# The place of the feature "normaliser", which training puts last.
_NORMALISER = -1


class _ProposedPaths(NamedTuple):
    """The candidates of the first pass for a batch of words, in the order of the words."""

    results: BatchResults
    rows: np.ndarray  # by candidate: the number of its word in the batch
    step_offsets: np.ndarray  # Candidate c has the steps of `results` from `step_offsets[c]` up to the next offset.
    symbols: Ragged  # by candidate: one symbol for each letter


def _most_probable(hypotheses: list[Hypothesis], mass: float) -> list[Hypothesis]:
    """Return the shortest beginning of an n-best list whose probabilities add up to `mass`."""
    # A score is a log probability, and is capped so that none counts as more than certain.
    logprobs = np.minimum([hypothesis.score for hypothesis in hypotheses], 0)
    running_total = np.cumsum(np.exp(logprobs))
    return hypotheses[: int(np.searchsorted(running_total, mass)) + 1]  # with the one that reaches the mass


class Pronouncer:
    """Pronounces words, each given as the list of its letters.

    The last feature, "normaliser", is minus the log of the summed probability of a word's candidates. So each score is
    the log probability of a pronunciation given its word.
    """

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        settings = contents.settings
        self.names = list(settings.weights)
        self.weights = np.array(list(settings.weights.values()), float)
        self._contents = contents
        self._first_pass = StackDecoder(contents.but(weights=FIRST_PASS), source, target)
        self._first_pass_places = [self.names.index(name) for name in FIRST_PASS]
        # Phones come split by blanks. A target that is cut into letters is a spelling, as in transliteration.
        self._writes_phones = settings.modes[1] == "none"
        symbols = contents.get("symbols", Symbols)
        classes = contents.get("classes", np.ndarray)
        # For each feature of the letter networks: the alphabet in its direction, and the networks that it averages.
        self._networks = {}
        for name, count in settings.networks.items():
            alphabet = alphabet_of(symbols, classes, len(target), reverse=name == _REVERSE_NETWORK)
            self._networks[name] = (alphabet, [contents.get(f"{name}/{k}", LetterNetwork) for k in range(count)])
        self._neural = CandidateScorer(contents, source, target) if NEURAL[0] in self.names else None

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` pronunciations of each word, the most probable first.

        With `search.lookup`, a word of the training lexicon gets the pronunciations that it has there. With
        `search.mass`, a list ends once its probabilities add up to that.
        """
        limits = EFFORTS[search.effort]
        search = self._first_pass_search(search)
        if search.beam is None:
            # A longer list than the effort is meant for needs a wider beam to fill it.
            beam = limits.beam if nbest <= limits.size else max(limits.beam, EFFORTS["wide"].beam)
            search = dataclasses.replace(search, beam=beam)
        candidate_count = max(limits.size, nbest)
        batch_size = max(_CANDIDATES_PER_CALL // candidate_count, 1)
        nbest_lists = []
        for start in range(0, len(sources), batch_size):
            batch = sources[start : start + batch_size]
            nbest_lists += self._rescore(self._propose(batch, search, candidate_count), len(batch), nbest)
        if search.lookup:
            for row, source in enumerate(sources):
                nbest_lists[row] = self._look_up(source)[:nbest] or nbest_lists[row]
        if search.mass is not None:
            nbest_lists = [_most_probable(hypotheses, search.mass) for hypotheses in nbest_lists]
        return nbest_lists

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
        symbols = Ragged(results.symbols.values, results.symbols.offsets[step_offsets].astype(np.int64))
        return _ProposedPaths(results, rows, step_offsets, symbols)

    def _step_features(self, candidates: _ProposedPaths) -> np.ndarray:
        """Return the features of each step of the candidates as [steps, features], with the normaliser still 0."""
        features = np.zeros((candidates.step_offsets[-1], len(self.names)))
        features[:, self._first_pass_places] = candidates.results.features
        step_of_symbol = candidates.results.symbols.row_of_values()
        for name, (alphabet, networks) in self._networks.items():
            is_reverse = name == _REVERSE_NETWORK
            strings = reverse_rows(candidates.symbols) if is_reverse else candidates.symbols
            logprobs = np.mean([score_symbols(network, alphabet, strings) for network in networks], axis=0)
            if is_reverse:  # Put the scores back into the order of the letters.
                logprobs = logprobs[reversing_indices(strings)]
            # Sum the symbols' log probabilities by step.
            features[:, self.names.index(name)] = np.bincount(step_of_symbol, logprobs, len(features))
        if self._neural:  # These features are of whole candidates, and go on their last steps.
            last_steps = candidates.step_offsets[1:] - 1
            places = [self.names.index(name) for name in NEURAL]
            features[np.ix_(last_steps, places)] = self._neural.scores(candidates.rows, candidates.symbols)
        return features

    def _rescore(self, candidates: _ProposedPaths, word_count: int, nbest: int) -> list[list[Hypothesis]]:
        """Score the candidates of a batch of words with all the features, and return the `nbest` of each word."""
        if not len(candidates.rows):
            return [[] for _ in range(word_count)]
        step_features = self._step_features(candidates)
        totals = np.add.reduceat(step_features, candidates.step_offsets[:-1])
        scores = (totals * self.weights).sum(axis=1)
        has_phones = totals[:, self.names.index("words")] > 0  # The target's "words" are phones here.
        first_candidates = np.searchsorted(candidates.rows, np.arange(word_count + 1))
        nbest_lists = list[list[Hypothesis]]()
        for row in range(word_count):
            paths = np.arange(first_candidates[row], first_candidates[row + 1])
            if has_phones[paths].any():  # An empty pronunciation is only given when there is no other.
                paths = paths[has_phones[paths]]
            normaliser = float(-np.logaddexp.reduce(scores[paths]))
            totals[paths, _NORMALISER] = normaliser
            hypotheses = []
            for path in paths[np.argsort(-scores[paths], kind="stable")[:nbest]].tolist():
                first, end = candidates.step_offsets[path : path + 2].tolist()
                phones = candidates.results.words(first, end)
                score = float(scores[path] + self.weights[_NORMALISER] * normaliser)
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
        features[-1, _NORMALISER] = normaliser
        steps = results.path(row, first, first + len(features))
        return [
            step._replace(score=float(values @ self.weights), features=values)
            for step, values in zip(steps, features, strict=True)
        ]

    @functools.cached_property
    def _lexicon(self) -> Symbols:
        """The training lexicon: the letters and the phones of each entry."""
        return self._contents.get("lexicon", Symbols)

    @functools.cached_property
    def _lexicon_rows(self) -> dict[int, list[int]]:
        """The entries of the training lexicon, by a hash of their letters."""
        rows: dict[int, list[int]] = {}
        for row, key in enumerate(self._lexicon.source.hashes().tolist()):
            rows.setdefault(key, []).append(row)
        return rows

    def _look_up(self, source: Source) -> list[Hypothesis]:
        """Return a word's pronunciations in the training lexicon, in its order and all equally probable."""
        letters = source if isinstance(source, list) else []
        key = int(self._first_pass.source.encode([letters]).hashes()[0])
        entries = [self._lexicon.target.row(row) for row in self._lexicon_rows.get(key, ())]
        pronunciations = dict.fromkeys(tuple(self._first_pass.target.spell(entry)) for entry in entries)

        features = np.zeros(len(self.names))
        features[_NORMALISER] = math.log(1 / max(len(pronunciations), 1))
        score = float(features @ self.weights)
        end = len(letters)
        last_step = Step(end, end, source=(), target=(), score=0.0, features=np.zeros(len(features)))
        hypotheses = []
        for phones in pronunciations:
            whole_word = Step(0, end, tuple(letters), phones, score, features, edges=tuple(range(end)))
            steps = [whole_word, last_step]
            # A hypothesis takes a function that returns its steps, and `steps.copy` is one.
            hypotheses.append(Hypothesis(list(phones), score, features, steps.copy))
        return hypotheses
