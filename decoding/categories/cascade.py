"""The decoder of the `cascade` recipe: the edges of the translation graph are offers to the general search."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...modelfile import Contents
from ...vocabulary import UNK, Vocabulary
from ..requests import Offer, Request, Search, Source
from ..results import Derivation, Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder
from .grammar import MEMORY
from .matching import Inputs, Matcher, Matches, as_request
from .memory import MemoryIndex, Near, near_matches

# The features of offers: the patterns' benefits, the words under a pattern, an exact entry of the memory or a
# near one, and the cost of a near one's errors.
FEATURES = ("patterns", "pattern_words", "memory_words", "near_words", "errors")
TRANSLATIONS = 6
_BATCH = 256


class _Match(NamedTuple):
    """An offer, the items of the chart that it reads, and how to make its derivation."""

    offer: Offer
    items: Sequence[int]
    derivation: Callable[[], Derivation]


class _Offered:
    """One input with its offers, of which only the best is kept for a span and a translation."""

    def __init__(self, matches: Matches, row: int, request: Request, weights: dict[str, float]) -> None:
        self._matches, self._row, self._request, self._weights = matches, row, request, weights
        self._best: dict[tuple, tuple[float, _Match]] = {}

    def add(self, match: _Match) -> None:
        offer = match.offer
        score = sum(self._weights.get(name, 0) * value for name, value in offer.features.items())
        key = offer.start, offer.end, tuple(offer.target)
        crosses = any(offer.start < wall < offer.end for wall in self._request.walls)
        if not crosses and (key not in self._best or score > self._best[key][0]):
            self._best[key] = score, match

    def request(self) -> Request:
        return self._request._replace(offers=[*self._request.offers, *(m.offer for _, m in self._best.values())])

    def step(self, covers: Sequence[int], step: Step) -> Step:
        """The step with the words and derivation of its offer, which shows in the features at `covers`."""
        if not step.features[covers].any():
            return step
        match = self._best[step.start, step.end, step.target][1]
        edges = tuple(edge for item in match.items for edge in self._matches.edges(item, self._row))
        words = self._matches.inputs.words[self._row]
        return step._replace(source=tuple(words[e] for e in edges), edges=edges, derivations=(match.derivation(),))

    def path(self, covers: Sequence[int], steps: Callable[[], list[Step]]) -> list[Step]:
        return [self.step(covers, step) for step in steps()]


class CascadeDecoder(StackDecoder):
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._matcher = Matcher.of(contents, source, target)
        self._index = contents.get("memory", MemoryIndex)
        self._patterns, self._threshold = self._matcher.grammar.patterns, contents.settings.error_threshold or 0.0
        self._covers = [self.names.index(name) for name in FEATURES if name.endswith("_words")]

    def _exact(self, matches: Matches) -> Iterator[tuple[int, _Match]]:
        found = matches.found
        rows = matches.rows(matches.found)
        items, base = matches.items[found], matches.inputs.nodes[rows]
        remembered = self._patterns.labels[items["pattern"]] == self._matcher.names.index(MEMORY)
        columns = (
            found,
            rows,
            items["start"] - base,
            items["end"] - base,
            remembered,
            items[["score", "input", "length"]],
        )
        for item, row, start, end, whole, (score, given, length), words in zip(
            *(column.tolist() for column in columns), matches.translations(found), strict=True
        ):
            features = {"patterns": score, "input": given, "memory_words" if whole else "pattern_words": length}
            yield (
                row,
                _Match(Offer(start, end, words, features), [item], functools.partial(matches.derivation, item, row)),
            )

    def _near(self, matches: Matches, row: int, near: Near) -> _Match:
        items = matches.items[near.items]
        filled = dict(zip(near.places, near.items, strict=True))
        words = [
            word
            for token in self._patterns.target.row(near.pattern)
            for word in (matches.translation(filled[~token]) if token < 0 else [self.target.words[token]])
        ]
        scores, given, lengths = zip(*items[["score", "input", "length"]].tolist(), strict=True)
        score = sum(scores) + self._patterns.scores[near.pattern]
        base = matches.inputs.nodes[row]
        features = {"patterns": score, "input": sum(given), "near_words": sum(lengths), "errors": near.errors}
        # A word that is lost in a near match costs no less than one that is copied.
        features["unknown"] = items["symbol"].tolist().count(UNK)

        def derivation() -> Derivation:
            stored = " ".join(self.source.spell(self._patterns.source.row(near.pattern))).replace("\t", "")
            parts = matches.read(near.items, row)
            return Derivation(f"{MEMORY} ({near.errors:.2f} errors from: {stored})", parts, tuple(words), -score)

        offer = Offer(int(items["start"][0] - base), int(items["end"][-1] - base), words, features)
        return _Match(offer, near.items, derivation)

    def _offer(self, sources: Sequence[Source]) -> list[_Offered]:
        matches = self._matcher.match(Inputs.of(sources, self.source), TRANSLATIONS)
        weights = dict(zip(self.names, self.weights.tolist(), strict=True))
        offered = [_Offered(matches, row, as_request(source), weights) for row, source in enumerate(sources)]
        for row, match in self._exact(matches):
            offered[row].add(match)
        if self._threshold:
            lists = near_matches(
                self._index, self._patterns.source, matches.chart, matches.inputs.nodes, self._threshold
            )
            for row, found in enumerate(lists):
                for near in found:
                    offered[row].add(self._near(matches, row, near))
        return offered

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        lists = []
        for start in range(0, len(sources), _BATCH):
            offered = self._offer(sources[start : start + _BATCH])
            for one, found in zip(offered, super().decode([o.request() for o in offered], search, nbest), strict=True):
                lists.append([h._replace(steps=functools.partial(one.path, self._covers, h.steps)) for h in found])
        return lists

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        offered = self._offer(sources)
        found = zip(offered, super().graphs([one.request() for one in offered], search), strict=True)
        return [graph.with_steps(functools.partial(one.step, self._covers)) for one, graph in found]
