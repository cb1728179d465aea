"""The symbol network as a step of the second pass: it searches the lattice, and its mirror image ranks the best."""

import functools

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import BACK, FIRST_SYMBOL, Symbols
from ...vocabulary import RESERVED, Vocabulary
from ..results import Step
from ..symbol_network.arcs import NOTHING, START, String, arcs_of_symbol, mirrored
from ..symbol_network.forward import networks_of
from ..symbol_network.search import Beam, Chains, laid_out, score_strings, search
from .space import RescoringLattice

WEIGHTS = {
    "neural": 0.75,
    "neural_deletions": 0.75,
    "neural_order": 0.35,
    "neural_reverse": 0.6,
    "neural_reverse_order": 0.35,
}
# The strings that the search keeps, how far behind they may be, and the translations that are also read backwards.
EFFORTS = {"fast": (4, 5.0, 2), "default": (16, 11.0, 8), "wide": (48, 14.0, 24), "exact": (1000, np.inf, 1000)}
_CACHED_PHRASES = 100_000

Phrase = tuple[str, ...]


class NeuralRescorer:
    lists = True

    def __init__(self, contents: Contents, source: Vocabulary) -> None:
        (self._forward, self._reverse), self.weights = networks_of(contents), WEIGHTS
        self._symbols, self._source = contents.get("symbols", Symbols), source
        self._cut = functools.lru_cache(_CACHED_PHRASES)(self._minimal_symbols)

    def _minimal_symbols(self, source: Phrase, written: int, symbols: tuple[int, ...]) -> list[tuple[list[int], int]]:
        """The places in the phrase that each of its symbols reads, and how many words it writes.

        A phrase that its symbols do not spell, such as an unknown word or a term of a glossary, is one symbol.
        """
        unread, cut, at = list(self._source.encode([source]).values), list[tuple[list[int], int]](), 0
        for symbol in symbols:
            places = list[int]()
            at = 0 if symbol == BACK else at
            for word in self._symbols.source.row(symbol) if symbol >= FIRST_SYMBOL else ():
                if word not in unread:
                    return [(list(range(len(source))), written)]
                at = unread.index(word, at if word in unread[at:] else 0)
                unread[at] = -1
                places.append(at)
            if symbol >= FIRST_SYMBOL:
                cut.append((places, len(self._symbols.target.row(symbol))))
        whole = cut and max(unread, default=-1) < 0 and sum(count for _, count in cut) == written
        return cut if whole else [(list(range(len(source))), written)]

    def _chain(self, space: RescoringLattice, step: Step) -> String:
        words, arcs = [space.words.ids[word] for word in step.target], String()
        for places, count in self._cut(tuple(space.places[step.start : step.end]), len(words), step.symbols):
            arcs += arcs_of_symbol([step.start + 1 + place for place in places], words[:count])
            del words[:count]
        return arcs

    def _chains(self, space: RescoringLattice) -> tuple[list[String], np.ndarray]:
        """The different chains of the network's arcs, and the one of each arc of the first pass's graph."""
        graph, ends = space.graph, space.graph.destinations == space.graph.final
        spans = np.arange(len(ends)) if graph.spans is None else graph.spans @ np.array([1 << 32, 1])
        moves, first = factorize(space.phrases.hashes(np.where(ends, -1, spans)))
        end = [(len(space.places) + 1, START)]
        return [end if ends[arc] else self._chain(space, graph.step(arc)) for arc in first.tolist()], moves

    def _searched(
        self, space: RescoringLattice, weights: np.ndarray, chains: list[String], moves: np.ndarray, beam: Beam
    ) -> RescoringLattice:
        arcs, scores = space.arcs(), space.scores(weights)
        lattice = Chains(*arcs[:2], scores, np.empty(space.final + 1), *laid_out(chains, moves[space.copies]))
        found = search(self._forward, self._forward.sentence(list(space.places), space.words), lattice, beam)
        starts, deleted = np.flatnonzero(found.starts), found.words == NOTHING
        logs = np.column_stack([found.word_logs * ~deleted, found.word_logs * deleted, found.place_logs])
        paths = Ragged(found.edges.values[starts], np.searchsorted(starts, found.edges.offsets))
        return space.only(paths, np.add.reduceat(logs.astype(float), starts))[0]

    def _backwards(self, space: RescoringLattice, strings: list[String]) -> np.ndarray:
        """The second network's two features for each string. It is given only the words that they have."""
        used = sorted({*range(RESERVED), *(word for string in strings for _, word in string)})
        ids, words = {word: k for k, word in enumerate(used)}, Vocabulary(space.words.spell(used[RESERVED:]))
        turned = [mirrored([(place, ids[word]) for place, word in string], len(space.places)) for string in strings]
        return np.column_stack(score_strings(self._reverse, list(space.places)[::-1], words, turned))

    def rescore(self, space: RescoringLattice, weights: np.ndarray) -> RescoringLattice:
        (width, threshold, listed), (chains, moves) = EFFORTS[space.effort], self._chains(space)
        if space.wanted > listed:
            width, threshold, listed = max(width, 2 * space.wanted), max(threshold, EFFORTS["wide"][1]), space.wanted
        word, deletion, order = weights[space.graph.features.shape[1] + space.added.shape[1] :][:3]
        by_word = np.where(np.arange(len(space.words)) == NOTHING, float(deletion), float(word))
        space = self._searched(space, weights, chains, moves, Beam(width, threshold, order, by_word))
        best = space.listed(weights, listed)
        paths = best.paths.mapped(moves[best.space.copies]).lists()
        return best.adding(
            self._backwards(space, [[arc for move in path[:-1] for arc in chains[move]] for path in paths])
        )
