"""The decoder of the `cascade` recipe: the phrase-based search, with the matches of patterns as further options.

The patterns are the user's own and the entries of the translation memory, which may also match with a few errors. Each
match becomes an `Offer`, a translation of a stretch of the input that is not in the phrase table.

Matching gives a *chart*, whose *items* are the words of the input and the matches. A pattern's *label* names its
category, such as DATE, and other patterns may read it in place of a word.
"""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...modelfile import Contents
from ...vocabulary import UNK, Vocabulary
from ..requests import Offer, Request, Search, Source
from ..results import Derivation, Graph, Hypothesis, Step
from ..stack.decoder import StackDecoder
from .grammar import MEMORY
from .inputs import PatternInputs, as_checked_request, crosses_wall
from .matching import Matcher, Matches
from .memory import MemoryIndex, NearMatch, near_matches

# The features that offers bring.
FEATURES = (
    "patterns",  # The scores of the patterns used.
    "pattern_words",  # The source words under one of the user's patterns.
    "memory_words",  # Those under an entry of the memory that matches exactly.
    "near_words",  # Those under an entry that matches with errors.
    "errors",  # The cost of those errors.
)
# Every offer from a match has one of these above 0, and no other step does.
_COVERAGE_FEATURES = ("pattern_words", "memory_words", "near_words")
# The most translations that are offered for one stretch and label.
MAX_TRANSLATIONS = 6
# How many sources are matched at a time.
_BATCH_SIZE = 256


class _OfferedMatch(NamedTuple):
    """An offer, the items of the chart that it reads, and a function that makes its derivation when that is needed."""

    offer: Offer
    items: Sequence[int]
    make_derivation: Callable[[], Derivation]


class _InputWithOffers:
    """One input, row `row` of the `matches`, and the offers for it.

    Of offers with the same stretch and translation, only the best by `weights` is kept. `coverage_columns` are the
    positions of `_COVERAGE_FEATURES` among the decoder's features.
    """

    def __init__(
        self, matches: Matches, row: int, request: Request, weights: dict[str, float], coverage_columns: list[int]
    ) -> None:
        self._matches = matches
        self._row = row
        self._request = request
        self._weights = weights
        self._coverage_columns = coverage_columns
        # By start, end and translation: the best match's score, and that match.
        self._best: dict[tuple[int, int, tuple[str, ...]], tuple[float, _OfferedMatch]] = {}

    def add(self, match: _OfferedMatch) -> None:
        """Keep a match, unless it spans a wall (a node that nothing may span), or a rival scores at least as well."""
        offer = match.offer
        if crosses_wall(offer.start, offer.end, self._request.walls):
            return
        score = sum(self._weights.get(name, 0) * value for name, value in offer.features.items())
        key = (offer.start, offer.end, tuple(offer.target))
        if key not in self._best or score > self._best[key][0]:
            self._best[key] = (score, match)

    def request(self) -> Request:
        """Return the input's request with the offers added."""
        offers = [match.offer for _, match in self._best.values()]
        return self._request._replace(offers=[*self._request.offers, *offers])

    def complete_step(self, step: Step) -> Step:
        """Give a step that took one of these offers its source words, its edges and its derivation."""
        if not step.features[self._coverage_columns].any():
            return step
        _, match = self._best[step.start, step.end, step.target]
        edges = tuple(edge for item in match.items for edge in self._matches.edges(item, self._row))
        words = self._matches.inputs.words[self._row]
        source = tuple(words[edge] for edge in edges)
        return step._replace(source=source, edges=edges, derivations=(match.make_derivation(),))

    def complete_hypothesis(self, hypothesis: Hypothesis) -> Hypothesis:
        """Return the hypothesis with steps that go through `complete_step`, once they are asked for."""
        return hypothesis._replace(steps=lambda: [self.complete_step(step) for step in hypothesis.steps()])


class CascadeDecoder(StackDecoder):
    """A `StackDecoder` that first matches the model's patterns against each source, and offers the matches."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._matcher = Matcher.of(contents, source, target)
        self._patterns = self._matcher.grammar.patterns
        self._memory_index = contents.get("memory", MemoryIndex)
        self._error_threshold = contents.settings.error_threshold or 0.0
        self._coverage_columns = [self.names.index(name) for name in _COVERAGE_FEATURES]

    def _exact_offers(self, matches: Matches) -> Iterator[tuple[int, _OfferedMatch]]:
        """Yield an offer for each match in the chart, with the row of its input."""
        memory_label = self._matcher.labels.index(MEMORY)
        for match in matches.public_matches():
            coverage_feature = "memory_words" if match.label == memory_label else "pattern_words"
            features = {"patterns": match.score, "input": match.input_score, coverage_feature: match.source_length}
            offer = Offer(match.start, match.end, match.translation, features)
            make_derivation = functools.partial(matches.derivation, match.item, match.row)
            yield match.row, _OfferedMatch(offer, [match.item], make_derivation)

    def _translate_near_match(self, matches: Matches, near: NearMatch) -> list[str]:
        """Return the target of an entry of the memory, with the translation of what each of its labels matched."""
        item_at_place = dict(zip(near.places, near.items, strict=True))
        words = []
        for token in self._patterns.target.row(near.pattern):
            if token < 0:  # It stands for the translation of element `~token` of the entry's source.
                words += matches.translation(item_at_place[~token])
            else:
                words.append(self.target.words[token])
        return words

    def _near_offer(self, matches: Matches, row: int, near: NearMatch) -> _OfferedMatch:
        """Return the offer for an entry of the memory that matches input `row` with errors."""
        items = matches.items[near.items]
        words = self._translate_near_match(matches, near)
        score = sum(items["score"].tolist()) + self._patterns.scores[near.pattern]
        features = {
            "patterns": score,
            "input": sum(items["input_score"].tolist()),
            "near_words": sum(items["source_length"].tolist()),
            "errors": near.errors,
            # An unknown word that is lost in a near match costs no less than one that is copied.
            "unknown": items["symbol"].tolist().count(UNK),
        }
        first_node = matches.inputs.nodes[row]
        offer = Offer(int(items["start"][0] - first_node), int(items["end"][-1] - first_node), words, features)

        def make_derivation() -> Derivation:
            entry_words = self.source.spell(self._patterns.source.row(near.pattern))
            entry = " ".join(entry_words).replace("\t", "")  # A tab marks a word as a label.
            title = f"{MEMORY} ({near.errors:.2f} errors from: {entry})"
            return Derivation(title, matches.derivation_parts(near.items, row), tuple(words), -score)

        return _OfferedMatch(offer, near.items, make_derivation)

    def _with_offers(self, sources: Sequence[Source]) -> list[_InputWithOffers]:
        """Match the patterns against the sources, and return each source with its offers."""
        matches = self._matcher.match(PatternInputs.of(sources, self.source), MAX_TRANSLATIONS)
        weights = dict(zip(self.names, self.weights.tolist(), strict=True))
        inputs = [
            _InputWithOffers(matches, row, as_checked_request(source), weights, self._coverage_columns)
            for row, source in enumerate(sources)
        ]
        for row, match in self._exact_offers(matches):
            inputs[row].add(match)
        if self._error_threshold:
            near_by_input = near_matches(
                self._memory_index, self._patterns.source, matches.chart, matches.inputs.nodes, self._error_threshold
            )
            for row, near_list in enumerate(near_by_input):
                for near in near_list:
                    inputs[row].add(self._near_offer(matches, row, near))
        return inputs

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        nbest_lists = []
        for start in range(0, len(sources), _BATCH_SIZE):
            inputs = self._with_offers(sources[start : start + _BATCH_SIZE])
            results = super().decode([offered.request() for offered in inputs], search, nbest)
            for offered, hypotheses in zip(inputs, results, strict=True):
                nbest_lists.append([offered.complete_hypothesis(hypothesis) for hypothesis in hypotheses])
        return nbest_lists

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        inputs = self._with_offers(sources)
        graphs = super().graphs([offered.request() for offered in inputs], search)
        return [graph.with_steps(offered.complete_step) for offered, graph in zip(inputs, graphs, strict=True)]
