"""The decoder of the g2p recipe: a plain transducer proposes pronunciations, and letter networks rescore them."""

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
from ..networks.letters import Network, alphabet_of, backwards, mirror, score_symbols
from ..requests import Search, Source
from ..results import Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder, _Reader
from .g2p_neural import NEURAL, CandidateScorer

FIRST_PASS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}
# How many candidates are rescored, and how far behind the best they may be in the first pass, in natural logs.
EFFORTS = {"fast": (4, 8.0), "default": (16, 12.0), "wide": (64, 16.0), "exact": (1000, math.inf)}
# High orders keep more hypotheses apart than a transducer over words does.
_DEFAULT_WIDTH = 300
_CANDIDATES_A_CALL = 2000


class _Candidates(NamedTuple):
    """Paths of the first pass, by input. Path p has steps `bounds[p]` to `bounds[p + 1]` of the reader.

    `symbols` has one for each letter.
    """

    reader: _Reader
    inputs: np.ndarray
    bounds: np.ndarray
    symbols: Ragged


class _Proposer(StackDecoder):
    def propose(self, sources: Sequence[Source], search: Search, count: int) -> _Candidates:
        reader = self._run(sources, search, self._limits(search, count))
        inputs, ends = np.array(reader.results, np.int64).reshape(-1, 2).T
        bounds = np.append(0, ends)
        symbols, offsets = reader.rows("symbols")
        return _Candidates(reader, inputs, bounds, Ragged(symbols, offsets[bounds].astype(np.int64)))


class Pronouncer:
    """A `Decoder`. The last feature, "normaliser", makes each score the log of a posterior probability."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        settings = contents.settings
        self.names = list(settings.weights)
        self.weights = np.array(list(settings.weights.values()), float)
        self._first = _Proposer(contents.but(weights=FIRST_PASS), source, target)
        self._contents = contents
        self._writes_phones = settings.modes[1] == "none"
        symbols = contents.get("symbols", Symbols)
        classes = contents.get("classes", np.ndarray)
        self._networks = {
            name: (
                alphabet_of(symbols, classes, len(target), reverse=name == "network_reverse"),
                [contents.get(f"{name}/{k}", Network) for k in range(count)],
            )
            for name, count in settings.networks.items()
        }
        self._neural = CandidateScorer(contents, source, target) if NEURAL[0] in self.names else None

    def _search(self, search: Search) -> Search:
        """An unknown letter is not copied among phones. The fast limits for sentences are too narrow for letters."""
        unknown = "drop" if self._writes_phones and search.unknown == "copy" else search.unknown
        effort = "default" if search.effort == "fast" else search.effort
        width = search.width or (_DEFAULT_WIDTH if effort == "default" else None)
        return dataclasses.replace(search, unknown=unknown, effort=effort, width=width)

    def _step_features(self, found: _Candidates) -> np.ndarray:
        """[steps, features], all but the normaliser."""
        values = np.zeros((found.bounds[-1], len(self.names)))
        last = found.bounds[1:] - 1
        values[:, [self.names.index(name) for name in FIRST_PASS]] = found.reader.features
        steps = found.reader.rows("symbols").owners()
        turned = backwards(found.symbols)
        for name, (alphabet, networks) in self._networks.items():
            strings, order = (turned, mirror(turned)) if name == "network_reverse" else (found.symbols, slice(None))
            logs = np.mean([score_symbols(network, alphabet, strings) for network in networks], axis=0)
            values[:, self.names.index(name)] = np.bincount(steps, logs[order], len(values))
        if self._neural:
            values[np.ix_(last, list(map(self.names.index, NEURAL)))] = self._neural.scores(found.inputs, found.symbols)
        return values

    def _steps(self, reader: _Reader, row: int, first: int, values: np.ndarray, normaliser: float) -> list[Step]:
        values = values.copy()
        values[-1, -1] = normaliser
        rows = zip(reader.path(row, first, first + len(values)), values, strict=True)
        return [step._replace(score=float(own @ self.weights), features=own) for step, own in rows]

    def _rescore(self, found: _Candidates, inputs: int, nbest: int) -> list[list[Hypothesis]]:
        values = self._step_features(found)
        totals = np.add.reduceat(values, found.bounds[:-1])
        scores = (totals * self.weights).sum(axis=1)
        spoken = totals[:, self.names.index("words")] > 0
        starts = np.searchsorted(found.inputs, np.arange(inputs + 1))
        lists = list[list[Hypothesis]]()
        for row in range(inputs):
            paths = np.arange(starts[row], starts[row + 1])
            paths = paths[spoken[paths]] if spoken[paths].any() else paths
            totals[paths, -1] = -np.logaddexp.reduce(scores[paths])
            lists.append([])
            for path in paths[np.argsort(-scores[paths], kind="stable")[:nbest]].tolist():
                first, end = found.bounds[path : path + 2].tolist()
                normaliser = float(totals[path, -1])
                steps = functools.partial(self._steps, found.reader, row, first, values[first:end], normaliser)
                score = float(scores[path] + self.weights[-1] * normaliser)
                lists[-1].append(Hypothesis(found.reader.words(first, end), score, totals[path], steps))
        return lists

    @functools.cached_property
    def _lexicon(self) -> Symbols:
        return self._contents.get("lexicon", Symbols)

    @functools.cached_property
    def _entries(self) -> dict[int, list[int]]:
        entries: dict[int, list[int]] = {}
        for row, key in enumerate(self._lexicon.source.hashes().tolist()):
            entries.setdefault(key, []).append(row)
        return entries

    def _look_up(self, source: Source) -> list[Hypothesis]:
        """The word's pronunciations in the training lexicon, in its order and all as likely."""
        word = source if isinstance(source, list) else []
        rows = self._entries.get(int(self._first.source.encode([word]).hashes()[0]), ())
        targets = dict.fromkeys(tuple(self._first.target.spell(self._lexicon.target.row(row))) for row in rows)
        features = np.zeros(len(self.names))
        end = len(word)
        features[-1] = math.log(1 / max(len(targets), 1))
        score = float(features @ self.weights)
        close = Step(end, end, (), (), 0.0, np.zeros(len(features)))
        reads = [Step(0, end, tuple(word), target, score, features, edges=tuple(range(end))) for target in targets]
        return [
            Hypothesis(list(read.target), score, features, functools.partial(list, (read, close))) for read in reads
        ]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        count, beam = EFFORTS[search.effort]
        search = self._search(search)
        if search.beam is None:
            search = dataclasses.replace(search, beam=beam if nbest <= count else max(beam, EFFORTS["wide"][1]))
        count = max(count, nbest)
        size = max(_CANDIDATES_A_CALL // count, 1)
        lists = []
        for part in (sources[start : start + size] for start in range(0, len(sources), size)):
            found = self._first.propose(part, search, count)
            lists += self._rescore(found, len(part), nbest) if len(found.inputs) else [[] for _ in part]
        if search.lookup:
            lists = [self._look_up(source)[:nbest] or found for source, found in zip(sources, lists, strict=True)]
        return lists if search.mass is None else [_likeliest(found, search.mass) for found in lists]

    def graph(self, source: Source, search: Search) -> Graph:
        """The first pass's graph, since the networks score only whole pronunciations."""
        graph = self._first.graph(source, self._search(search))
        features = np.zeros((len(graph.scores), len(self.names)))
        features[:, [self.names.index(name) for name in FIRST_PASS]] = graph.features
        scores = (features * self.weights).sum(axis=1)
        return graph._replace(
            scores=scores,
            features=features,
            step=lambda arc: graph.step(arc)._replace(score=float(scores[arc]), features=features[arc]),
        )


def _likeliest(found: list[Hypothesis], mass: float) -> list[Hypothesis]:
    """The fewest hypotheses whose probabilities add up to `mass`."""
    reached = np.cumsum(np.exp(np.minimum([hypothesis.score for hypothesis in found], 0)))
    return found[: int(np.searchsorted(reached, mass)) + 1]
