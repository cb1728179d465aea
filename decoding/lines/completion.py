"""Completing a translator's typing: the search is forced through a prefix whose last word may be unfinished."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ...text.pretokenizer import bare
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..requests import Offer, Request, Search, Source
from ..results import Decoder, Hypothesis
from ..stack.decoder import distinct

# What a typed word costs, in score, when no phrase writes it: in place of a source word's translation, or beside it.
REPLACING = 4.0
INSERTING = 5.0
_SCORED_FOR_OFFERS = ("words", "phrases", "lm", "class_lm", "text_lm", "arpa_lm")
_RIVALS = 4
_MAX_WORDS = 200
_ENDINGS = 4
_CHOICES = 30


def typed_tokens(prefix: str, tokenizer: Tokenizer) -> tuple[list[str], bool]:
    """The tokens of a prefix, and whether the last may go on."""
    tokens = tokenizer.split(prefix)
    longer = tokenizer.split(prefix + "a")
    if prefix[-1:] in ("'", "’") and bare(longer[-1]) == "a":
        return longer[:-1], False
    if prefix[-1:] in ("'", "’") and bare(longer[-1])[:-1] == prefix[-1]:
        return [*longer[:-1], longer[-1][:-1]], True
    return tokens, bool(tokens) and len(longer) == len(tokens) and tokens[-1] != longer[-1]


def can_complete(typed: Sequence[str], source: Sequence[str]) -> bool:
    """Not a prefix that is too long, nor a source with no words."""
    return bool(source) and len(typed) <= _MAX_WORDS and len(typed) * len(source) <= 100 * _MAX_WORDS


def _begins(words: list[str], typed: list[str], unfinished: bool) -> bool:
    *whole, last = typed
    if len(words) < len(typed) or words[: len(whole)] != whole:
        return False
    return words[len(whole)].startswith(last) if unfinished else words[len(whole)] == last


class Completer:
    """`decoder` translates, and `first`, its first pass, says what single words may become."""

    def __init__(self, decoder: Decoder, first: Decoder, target: Vocabulary, request: Request, search: Search) -> None:
        self._decoder, self._target, self._request, self._search = decoder, target, request, search
        self._first = first
        self._source: Source = request if request.offers else [edge.word for edge in request.lattice.edges]

    @functools.cached_property
    def _alone(self) -> list[list[Hypothesis]]:
        return self._first.decode([[edge.word] for edge in self._request.lattice.edges], self._search, _CHOICES)

    def _table_cost(self, alone: Hypothesis) -> float:
        """What a word's translation costs, apart from the features that the search gives an offer too."""
        values = sum(step.features for step in alone.steps()[:-1])
        return max(-float((values * self._first.weights) @ ~np.isin(self._first.names, _SCORED_FOR_OFFERS)), 0)

    @functools.cached_property
    def _units(self) -> list[tuple[Offer, float]]:
        """The fixed spans, and the best translations of each other word, with their costs."""
        units = [(offer, 0.0) for offer in self._request.offers]
        for edge, found in zip(self._request.lattice.edges, self._alone, strict=True):
            written = [h for h in found if h.words][:_RIVALS] or found[:1]
            units += [(Offer(edge.start, edge.end, h.words), self._table_cost(h)) for h in written]
        return units

    def _fall_backs(self, prefix: Sequence[str]) -> Iterator[Offer]:
        """Offers that write typed words, each dearer than translating its source. With them, any prefix is met."""
        weight = float(self._decoder.weights[self._decoder.names.index("input")]) or 1.0
        free = {edge.start for edge in self._request.lattice.edges}
        done = set()
        for (start, end, words, *_), cost in self._units:
            is_best = start not in done or start not in free
            done.add(start)
            if is_best and start in free:
                penalty = {"input": -(cost + REPLACING) / weight}
                yield from (Offer(start, end, (word,), penalty) for word in dict.fromkeys(prefix))
            fits = [stop for stop in range(len(prefix)) if all(map(str.__eq__, prefix[stop:], words))]
            for place in range(len(prefix)):
                for stop in [stop for stop in fits if stop > place][:2] + [len(prefix)] * is_best:
                    penalty = {"input": -(cost + INSERTING * (stop - place)) / weight}
                    yield Offer(start, end, (*prefix[place:stop], *words), penalty)

    def _decode(self, prefixes: Sequence[list[str]], nbest: int) -> list[Hypothesis]:
        offers = self._request.offers
        requests = [self._request._replace(offers=[*offers, *self._fall_backs(p)], prefix=p) for p in prefixes]
        found = itertools.chain.from_iterable(self._decoder.decode(requests, self._search, nbest))
        return distinct(sorted(found, key=lambda hypothesis: -hypothesis.score))[:nbest]

    def _endings(self, typed: list[str]) -> list[str]:
        """The likeliest words that begin as the last typed one does, and that one itself."""
        start = bare(typed[-1]).casefold()
        done = len(typed) - 1
        onward = self._decode([typed[:-1]], 10 * _CHOICES)
        alone = (h for rank in itertools.zip_longest(*self._alone) for h in rank if h)
        likely = itertools.chain(
            (word for h in onward for word in h.words[done : done + 1]),
            (word for h in onward[:_CHOICES] for word in h.words[done:]),
            (word for h in alone for word in h.words),
        )
        for words in (likely, self._target.words):
            if found := [word for word in dict.fromkeys(words) if bare(word).casefold().startswith(start)]:
                return list(dict.fromkeys([*found[:_ENDINGS], *typed[-1:] * (typed[-1] in self._target.ids)]))
        return typed[-1:]

    def complete(self, typed: list[str], unfinished: bool, nbest: int) -> list[Hypothesis]:
        free = self._decoder.decode([self._source], self._search, nbest)[0]
        if not typed or all(_begins(hypothesis.words, typed, unfinished) for hypothesis in free):
            return free  # Typing along with a suggestion never changes it.
        return self._decode([[*typed[:-1], word] for word in self._endings(typed)] if unfinished else [typed], nbest)
