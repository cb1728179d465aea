"""Translating a word lattice in two stages: a search of the lattice picks paths, and each is decoded as a sentence."""

import bisect
import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..lattice import Edge, Lattice, count_paths, paths
from ..modelfile import Contents
from ..settings import Settings
from ..text.modes import load_tokenizer
from ..text.tokenization import Tokenizer
from ..vocabulary import Vocabulary
from .decoders import kind_of
from .kbest import arcs_of, best_paths
from .requests import MAX_WORDS, Request, Search, Source
from .results import Decoder, Graph, Hypothesis, Step
from .stack.batches import check_request
from .stack.decoder import distinct

# How many paths are decoded as sentences.
PATHS = {"fast": 2, "default": 8, "wide": 32, "exact": 5000}
_MAX_EDGES = 200_000
_MAX_DRIFT = 16  # tokens by which a path may be ahead of the search's, or behind it


class Reading(NamedTuple):
    """A path's words as a sentence, and the sum of its arcs' scores."""

    text: str
    score: float


def _best_strings(final: int, arcs: Sequence[tuple[int, int, Sequence[str], float]], count: int) -> list[list[int]]:
    origins, destinations, words, scores = zip(*arcs, strict=True)
    labelled = arcs_of(final, np.array(origins), np.array(destinations), np.arange(len(arcs)), Vocabulary().add(words))
    return best_paths(labelled, np.array(scores, float), count).lists()


class _Tokenised:
    """A lattice with each word cut into tokens, on a chain of edges."""

    def __init__(self, lattice: Lattice, tokenizer: Tokenizer) -> None:
        split = functools.cache(tokenizer.split)
        gap = tokenizer.split("a a")[1:-1]
        self._leaving: list[list[tuple[Edge, list[str]]]] = [[] for _ in range(lattice.final + 1)]
        for edge in lattice.edges:
            tokens = (split(edge.word) or [edge.word]) + (gap if edge.end < lattice.final else [])
            self._leaving[edge.start].append((edge, tokens))
        sizes = [1 + sum(len(tokens) - 1 for _, tokens in leaving) for leaving in self._leaving]
        self._numbers = list(itertools.accumulate(sizes, initial=0))  # each node's number among those of tokens

    def lattice(self) -> Lattice:
        numbers = self._numbers
        edges = list[Edge]()
        for start, leaving in zip(numbers, self._leaving, strict=False):
            free = start + 1
            for edge, tokens in leaving:
                nodes = [start, *range(free, free + len(tokens) - 1), numbers[edge.end]]
                free = free + len(tokens) - 1
                edges += map(Edge, nodes, nodes[1:], tokens, [edge.score] + [0.0] * len(tokens))
        return Lattice(numbers[-2], tuple(sorted(edges, key=lambda edge: edge.start)))

    def path(self, steps: Sequence[Step]) -> tuple[Edge, ...] | None:
        """The best path of words that has the tokens of these steps, and reads them at about the same nodes."""
        tokens, ends = [token for step in steps for token in step.source], [step.end for step in steps]
        counts = list(itertools.accumulate((len(step.source) for step in steps), initial=0))
        best: list[dict[int, tuple[float, Any]]] = [{} for _ in self._leaving]  # a path is (last edge, the rest)
        best[0][0] = 0.0, None
        for number, reached, leaving in zip(self._numbers, best, self._leaving, strict=False):
            step = min(bisect.bisect_left(ends, number), len(steps) - 1)
            for read, (score, before) in reached.items():
                for edge, own in leaving if counts[step] - _MAX_DRIFT <= read <= counts[step + 1] + _MAX_DRIFT else ():
                    end = read + len(own)
                    total = score + edge.score
                    if tokens[read:end] == own and total > best[edge.end].get(end, (-np.inf,))[0]:
                        best[edge.end][end] = total, (edge, before)
        edges = []
        rest = best[-1].get(len(tokens), (0.0, None))[1]
        while rest:
            edge, rest = rest
            edges.append(edge)
        return tuple(reversed(edges)) or None


class PathChooser:
    """`decoder` searches the lattice; `exactly` says that it scores a path there as it would the sentence."""

    def __init__(self, decoder: Decoder, tokenizer: Tokenizer, *, exactly: bool) -> None:
        self.decoder, self._tokenizer, self._exactly = decoder, tokenizer, exactly

    def _searched(self, lattice: Lattice, search: Search, count: int) -> list[tuple[Edge, ...]]:
        """The paths with the best translations, and the best by the lattice's own scores."""
        tokenised = _Tokenised(lattice, self._tokenizer)
        arcs = [(*e[:2], [e.word], e.score) for e in lattice.edges]
        found = [tuple(lattice.edges[k] for k in path) for path in _best_strings(lattice.final, arcs, 1)]
        graph = self.decoder.graph(Request(tokenised.lattice()), search)
        if not graph.final:
            return found
        read = [graph.step(arc).source for arc in range(len(graph.scores))]
        columns = graph.origins.tolist(), graph.destinations.tolist(), read, graph.scores.tolist()
        best = _best_strings(graph.final, list(zip(*columns, strict=True)), count)
        return [*filter(None, (tokenised.path(list(map(graph.step, path))) for path in best)), *found]

    def readings(self, lattice: Lattice, search: Search) -> list[Reading]:
        if len(lattice.edges) > _MAX_EDGES or lattice.final > 5 * MAX_WORDS:
            raise InputError(
                f"the lattice has {len(lattice.edges):,} arcs and {lattice.final + 1:,} nodes, and the limits are "
                f"{_MAX_EDGES:,} and {5 * MAX_WORDS:,}. Prune it first."
            )
        count, exact = PATHS[search.effort], search.effort == "exact"
        check_request(Request(lattice))
        if not (total := count_paths(lattice, count + 1)):
            raise InputError("the lattice has no path from its first node to its last.")
        if total <= count:
            chosen = list(paths(lattice))
        elif exact and not self._exactly:
            raise InputError(f"the lattice has over {count:,} paths, too many for --search exact. Use --search wide.")
        else:
            chosen = self._searched(lattice, search, PATHS["wide"] if exact else count)
        best: dict[str, float] = {}
        for path in chosen:
            text = " ".join(edge.word for edge in path)
            best[text] = max(best.get(text, -np.inf), sum(edge.score for edge in path))
        return [Reading(*item) for item in best.items()]


def _input_features(decoder: Decoder, score: float, name: str) -> tuple[np.ndarray, float]:
    values = (np.array(decoder.names) == name) * score
    return values, float(values @ decoder.weights)


def _raised(step: Step, values: np.ndarray, gain: float) -> Step:
    return step._replace(score=step.score + gain, features=step.features + values)


def with_input(decoder: Decoder, hypothesis: Hypothesis, score: float, name: str = "input") -> Hypothesis:
    """A translation of a path, with the path's score as the feature `name` of its last step."""
    values, gain = _input_features(decoder, score, name)

    def steps() -> list[Step]:
        *before, last = hypothesis.steps()
        return [*before, _raised(last, values, gain)]

    return hypothesis._replace(score=hypothesis.score + gain, features=hypothesis.features + values, steps=steps)


def united(decoder: Decoder, graphs: Sequence[Graph], scores: Sequence[float], name: str = "input") -> Graph:
    """The translations of several paths in one graph, with each path's score on its last arcs."""
    final = sum(graph.final - 1 for graph in graphs) + 1
    base = 0
    parts = []
    steps = list[Callable[[], Step]]()

    def step(graph: Graph, arc: int, values: np.ndarray, gain: float) -> Step:
        return _raised(graph.step(arc), values, gain) if graph.destinations[arc] == graph.final else graph.step(arc)

    for graph, score in zip(graphs, scores, strict=True):
        values, gain = _input_features(decoder, score, name)
        last = graph.destinations == graph.final
        nodes = np.where(graph.origins, graph.origins + base, 0), np.where(last, final, graph.destinations + base)
        parts.append((*nodes, graph.scores + last * gain, graph.features + last[:, None] * values))
        steps += [functools.partial(step, graph, arc, values, gain) for arc in range(len(last))]
        base += graph.final - 1
    origins, destinations, totals, features = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(origins, kind="stable")
    words = [phrase for graph in graphs for phrase in graph.words]
    ends = (origins[order], destinations[order])
    written = [words[arc] for arc in order.tolist()]
    return Graph(final, *ends, written, totals[order], features[order], lambda arc: steps[order[arc]]())


class LatticeReader:
    """A `Decoder` for tuning, whose sources are `Request`s with lattices of untokenised words."""

    def __init__(self, chooser: PathChooser, tokenizer: Tokenizer, decoder: Decoder) -> None:
        self._chooser, self._split, self._decoder = chooser, tokenizer.split, decoder

    @property
    def names(self) -> list[str]:
        return self._decoder.names

    @names.setter
    def names(self, names: list[str]) -> None:
        self._decoder.names = names

    @property
    def weights(self) -> np.ndarray:
        return self._decoder.weights

    @weights.setter
    def weights(self, weights: np.ndarray) -> None:
        self._decoder.weights = weights

    def _translations(self, source: Any, search: Search, nbest: int) -> list[tuple[Hypothesis, list[str]]]:
        readings = self._chooser.readings(source.lattice, search)
        sentences = [self._split(reading.text) for reading in readings]
        lists = zip(readings, sentences, self._decoder.decode(sentences, search, nbest), strict=True)
        found = [(with_input(self, h, reading.score), words) for reading, words, own in lists for h in own]
        return sorted(found, key=lambda pair: -pair[0].score)

    def sentences(self, sources: Sequence[Source]) -> list[list[str]]:
        """The path of each lattice that translates best."""
        return [self._translations(source, Search(), 1)[0][1] for source in sources]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        return [distinct([h for h, _ in self._translations(source, search, nbest)])[:nbest] for source in sources]

    def graph(self, source: Any, search: Search) -> Graph:
        texts, scores = zip(*self._chooser.readings(source.lattice, search), strict=True)
        return united(self, [self._decoder.graph(self._split(text), search) for text in texts], scores)


def chooser_for(decoder: Decoder, tokenizer: Tokenizer, settings: Settings) -> PathChooser:
    return PathChooser(decoder, tokenizer, exactly=kind_of(settings).exact_on_lattices and not settings.rescoring)


def reader_for(contents: Contents, first: Decoder, decoder: Decoder) -> LatticeReader:
    """`decoder`, taking lattices whose paths the model's `first` pass chooses."""
    tokenizer = load_tokenizer(contents.settings.tokenizers[0])
    return LatticeReader(chooser_for(first, tokenizer, contents.settings), tokenizer, decoder)
