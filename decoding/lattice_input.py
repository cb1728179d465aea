"""Translating a word lattice, such as a speech recogniser gives, in two stages.

First a `PathChooser` searches the lattice itself, from left to right, to find the few paths that translate best. Then
each of those is translated as a sentence, with the reordering and the second pass that only a sentence can have.
`translator.py` does the second stage for users, and `LatticeDecoder` does it for tuning.

A word lattice is an acyclic graph whose edges each have a word and a score, so that each path from the first node to
the last is one possible sentence. The *first pass* is a model's search, and the *second pass* scores its results again.
"""

import bisect
import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ..errors import InputError
from ..lattice import Edge, Lattice, count_paths, paths
from ..modelfile import Contents
from ..settings import Settings
from ..text.modes import load_tokenizer
from ..text.tokenization import Tokenizer
from ..vocabulary import Vocabulary
from .decoders import kind_of
from .input_scores import join_graphs, with_input_score
from .kbest import arcs_of, best_paths
from .requests import MAX_WORDS, Request, Search, Source
from .results import Decoder, Graph, Hypothesis, Step, distinct_hypotheses
from .stack.batches import check_request

# How many paths are translated as sentences, by search effort.
PATHS = {"fast": 2, "default": 8, "wide": 32, "exact": 5000}
# The size of the largest lattice that is searched.
_MAX_EDGES = 200_000
_MAX_FINAL_NODE = 5 * MAX_WORDS
# When a path of tokens is traced back to words, the words may be this many tokens ahead of it at a node, or behind.
# Without such a limit, the time would grow with the square of the lattice's length.
_MAX_DRIFT = 16

_EdgePath = tuple[Edge, ...]


class PathSentence(NamedTuple):
    """The words of a lattice's path, joined by blanks, and the sum of its edges' scores."""

    text: str
    score: float


class _PathSoFar(NamedTuple):
    """A path from a lattice's first node, as a linked list. The empty path has neither of the last two fields."""

    score: float
    last_edge: Edge | None = None
    earlier: "_PathSoFar | None" = None

    def edges(self) -> _EdgePath:
        """Return the path's edges from first to last."""
        backwards = []
        path = self
        while path.last_edge and path.earlier:
            backwards.append(path.last_edge)
            path = path.earlier
        return tuple(reversed(backwards))


def _best_distinct_paths(
    final: int,
    origins: np.ndarray,
    destinations: np.ndarray,
    words: Sequence[Sequence[str]],
    scores: np.ndarray,
    count: int,
) -> list[list[int]]:
    """Return the arcs of the `count` best paths of a graph that spell different words. Each array is by arc."""
    arcs = arcs_of(final, origins, destinations, np.arange(len(words)), Vocabulary().add(words))
    return best_paths(arcs, np.array(scores, float), count).lists()


def _best_scored_path(lattice: Lattice) -> list[_EdgePath]:
    """Return a list of the one path that is best by the lattice's own scores; it is empty if all are impossible."""
    starts, ends, words, scores = zip(*lattice.edges, strict=True)
    phrases = [[word] for word in words]
    best = _best_distinct_paths(lattice.final, np.array(starts), np.array(ends), phrases, np.array(scores), 1)
    return [tuple(lattice.edges[k] for k in path) for path in best]


class _TokenisedLattice:
    """A lattice of words, cut into the model's tokens for the search, with a way back from tokens to words."""

    def __init__(self, lattice: Lattice, tokenizer: Tokenizer) -> None:
        split = functools.cache(tokenizer.split)
        # Some tokenizers, such as that of characters, have a token for the blank between two words.
        blank_tokens = tokenizer.split("a a")[1:-1]  # whatever comes between the two words
        # For each node, the edges that leave it with their tokens.
        self._leaving: list[list[tuple[Edge, list[str]]]] = [[] for _ in range(lattice.final + 1)]
        for edge in lattice.edges:
            tokens = split(edge.word) or [edge.word]  # An edge needs a token, even if its word gives none.
            if edge.end < lattice.final:
                tokens = tokens + blank_tokens
            self._leaving[edge.start].append((edge, tokens))
        # In the lattice of tokens, each node is followed by the new nodes inside the words that leave it.
        node_counts = [1 + sum(len(tokens) - 1 for _, tokens in leaving) for leaving in self._leaving]
        self._token_nodes = list(itertools.accumulate(node_counts[:-1], initial=0))

    def lattice(self) -> Lattice:
        """Return the lattice of tokens, in which each word is a chain of edges with its score on the first."""
        edges = list[Edge]()
        for start, leaving in zip(self._token_nodes, self._leaving, strict=True):
            next_new_node = start + 1
            for edge, tokens in leaving:
                inner_nodes = range(next_new_node, next_new_node + len(tokens) - 1)
                next_new_node += len(inner_nodes)
                nodes = [start, *inner_nodes, self._token_nodes[edge.end]]
                scores = [edge.score] + [0.0] * len(inner_nodes)
                edges += map(Edge, nodes, nodes[1:], tokens, scores)
        return Lattice(self._token_nodes[-1], tuple(sorted(edges, key=lambda edge: edge.start)))

    def word_path(self, steps: Sequence[Step]) -> _EdgePath:
        """Return the best path of words that has the tokens which a translation's steps read, or () if there is none.

        This is a Viterbi search over pairs of a node and a number of tokens read.
        """
        tokens = [token for step in steps for token in step.source]
        step_ends = [step.end for step in steps]
        tokens_before_step = list(itertools.accumulate((len(step.source) for step in steps), initial=0))
        # For each node, the best path to it by the number of tokens read.
        best: list[dict[int, _PathSoFar]] = [{} for _ in self._leaving]
        best[0][0] = _PathSoFar(0.0)
        for token_node, arrived, leaving in zip(self._token_nodes, best, self._leaving, strict=True):
            # The translation's step that covers this node tells about how many tokens a path should have read here.
            step = min(bisect.bisect_left(step_ends, token_node), len(steps) - 1)
            fewest_read = tokens_before_step[step] - _MAX_DRIFT
            most_read = tokens_before_step[step + 1] + _MAX_DRIFT
            for read, path in arrived.items():
                if fewest_read <= read <= most_read:
                    _extend_by_matching_words(path, leaving, tokens, read, best)
        whole_path = best[-1].get(len(tokens))
        return whole_path.edges() if whole_path else ()


def _extend_by_matching_words(
    path: _PathSoFar,
    leaving: Sequence[tuple[Edge, list[str]]],
    tokens: list[str],
    read: int,
    best: Sequence[dict[int, _PathSoFar]],
) -> None:
    """Extend a path that has `read` some of the tokens by each edge that has the next ones, and record it in `best`."""
    for edge, edge_tokens in leaving:
        end = read + len(edge_tokens)
        if tokens[read:end] != edge_tokens:
            continue
        score = path.score + edge.score
        rival = best[edge.end].get(end)
        if score > (rival.score if rival else -np.inf):
            best[edge.end][end] = _PathSoFar(score, edge, path)


def _check_lattice(lattice: Lattice) -> None:
    """Raise `InputError` if a lattice is too large or malformed."""
    if len(lattice.edges) > _MAX_EDGES or lattice.final > _MAX_FINAL_NODE:
        raise InputError(
            f"the lattice has {len(lattice.edges):,} arcs and {lattice.final + 1:,} nodes, and the limits are "
            f"{_MAX_EDGES:,} and {_MAX_FINAL_NODE:,}. Prune it first."
        )
    check_request(Request(lattice))


class PathChooser:
    """Picks the paths of a lattice that are worth translating as sentences.

    `decoder` searches the lattice. `is_exact` says that it gives a path there the score that its sentence will get, so
    that the best path of the search is sure to be the best sentence.
    """

    def __init__(self, decoder: Decoder, tokenizer: Tokenizer, *, is_exact: bool) -> None:
        self.decoder = decoder
        self._tokenizer = tokenizer
        self._is_exact = is_exact

    def sentences(self, lattice: Lattice, search: Search) -> list[PathSentence]:
        """Return the sentences of the chosen paths. One that several paths spell comes once, with the best score."""
        best_scores: dict[str, float] = {}
        for path in self._choose_paths(lattice, search):
            text = " ".join(edge.word for edge in path)
            score = sum(edge.score for edge in path)
            best_scores[text] = max(best_scores.get(text, -np.inf), score)
        return [PathSentence(text, score) for text, score in best_scores.items()]

    def _choose_paths(self, lattice: Lattice, search: Search) -> list[_EdgePath]:
        """Return all the paths if they are few enough for the search's effort, and else search for the best."""
        _check_lattice(lattice)
        wanted = PATHS[search.effort]
        path_count = count_paths(lattice, wanted + 1)  # The count stops there, which is enough to show too many.
        if not path_count:
            raise InputError("the lattice has no path from its first node to its last.")
        if path_count <= wanted:
            return list(paths(lattice))
        if search.effort != "exact":
            return self._search_paths(lattice, search, wanted)
        if not self._is_exact:
            raise InputError(f"the lattice has over {wanted:,} paths, too many for --search exact. Use --search wide.")
        # The exact search of the lattice is sure to find the best path, so thousands of others need not be translated.
        return self._search_paths(lattice, search, PATHS["wide"])

    def _search_paths(self, lattice: Lattice, search: Search, count: int) -> list[_EdgePath]:
        """Return the `count` paths with the best translations, and then the best path by the lattice's own scores."""
        tokenised = _TokenisedLattice(lattice, self._tokenizer)
        best_scored = _best_scored_path(lattice)
        graph = self.decoder.graph(Request(tokenised.lattice()), search)
        if not graph.final:
            return best_scored
        # The paths are told apart by the words that they read, since it is different sentences that are wanted.
        sources = [graph.step(arc).source for arc in range(len(graph.scores))]
        best_translated = []
        for arcs in _best_distinct_paths(graph.final, graph.origins, graph.destinations, sources, graph.scores, count):
            path = tokenised.word_path([graph.step(arc) for arc in arcs])
            if path:
                best_translated.append(path)
        return best_translated + best_scored


class _PathTranslation(NamedTuple):
    """A translation of a lattice, and the tokens of the path that it translates."""

    hypothesis: Hypothesis
    sentence: list[str]


class LatticeDecoder:
    """A `Decoder` that lets tuning use lattices as its sources. Each is a `Request` whose words are not tokenised.

    It has the features and the weights of the `decoder` that translates the chosen paths.
    """

    def __init__(self, chooser: PathChooser, tokenizer: Tokenizer, decoder: Decoder) -> None:
        self._chooser = chooser
        self._tokenizer = tokenizer
        self._decoder = decoder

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

    def _translate_paths(self, source: Source, search: Search, nbest: int) -> list[_PathTranslation]:
        """Return the `nbest` translations of each chosen path of a lattice, in one list, best first."""
        chosen = self._chooser.sentences(cast(Request, source).lattice, search)
        sentences = [self._tokenizer.split(path.text) for path in chosen]
        nbest_lists = self._decoder.decode(sentences, search, nbest)
        translations = []
        for path, sentence, hypotheses in zip(chosen, sentences, nbest_lists, strict=True):
            for hypothesis in hypotheses:
                translations.append(_PathTranslation(with_input_score(self, hypothesis, path.score), sentence))
        return sorted(translations, key=lambda translation: -translation.hypothesis.score)

    def sentences(self, sources: Sequence[Source]) -> list[list[str]]:
        """Return, for each lattice, the tokens of the path that translates best."""
        return [self._translate_paths(source, Search(), 1)[0].sentence for source in sources]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each lattice, from any of its paths, best first."""
        nbest_lists = []
        for source in sources:
            hypotheses = [translation.hypothesis for translation in self._translate_paths(source, search, nbest)]
            nbest_lists.append(distinct_hypotheses(hypotheses)[:nbest])
        return nbest_lists

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the translations of a lattice's chosen paths in one graph."""
        chosen = self._chooser.sentences(cast(Request, source).lattice, search)
        graphs = [self._decoder.graph(self._tokenizer.split(path.text), search) for path in chosen]
        return join_graphs(self, graphs, [path.score for path in chosen])


def chooser_for(decoder: Decoder, tokenizer: Tokenizer, settings: Settings) -> PathChooser:
    """Return the `PathChooser` of a model with these settings, whose first pass is `decoder`."""
    # A second pass may prefer another sentence than the search of the lattice does.
    is_exact = kind_of(settings).exact_on_lattices and not settings.rescoring
    return PathChooser(decoder, tokenizer, is_exact=is_exact)


def lattice_decoder_for(contents: Contents, first_pass: Decoder, decoder: Decoder) -> LatticeDecoder:
    """Wrap `decoder` so that it takes lattices. The model's `first_pass` chooses their paths."""
    tokenizer = load_tokenizer(contents.settings.tokenizers[0])
    return LatticeDecoder(chooser_for(first_pass, tokenizer, contents.settings), tokenizer, decoder)
