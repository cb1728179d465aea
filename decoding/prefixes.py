"""Completing a translator's typing: the search is forced through a prefix whose last word may be unfinished."""

import itertools
from collections.abc import Iterator, Sequence

from ..pieces import bare
from ..tokenization import Tokenizer
from ..vocabulary import Vocabulary
from .beam import distinct
from .requests import Offer, Request, Search
from .results import Decoder, Hypothesis

# What a typed word costs, in score, when no phrase writes it: in place of a source word's translation, or beside it.
REPLACING = 9.0
INSERTING = 6.0
MOST_WORDS = 200
_ENDINGS = 4
_CHOICES = 30


def typed_tokens(prefix: str, tokenizer: Tokenizer) -> tuple[list[str], bool]:
    """The tokens of a prefix, and whether the last may go on."""
    tokens, longer = tokenizer.split(prefix), tokenizer.split(prefix + "a")
    if prefix[-1:] in ("'", "’") and bare(longer[-1]) == "a":
        return longer[:-1], False
    if prefix[-1:] in ("'", "’") and bare(longer[-1])[:-1] == prefix[-1]:
        return [*longer[:-1], longer[-1][:-1]], True
    return tokens, bool(tokens) and len(longer) == len(tokens) and tokens[-1] != longer[-1]


def continued(prefix: str, typed: str, text: str) -> str:
    """`text`, whose start is how the model spells the `typed` tokens, with the start exactly as in `prefix`."""
    letters = (place for place, character in enumerate(text, 1) if not character.isspace())
    rest = text[next(itertools.islice(letters, max(len("".join(typed.split())) - 1, 0), None), len(text)) :]
    return prefix + (rest.lstrip(" ") if prefix[-1:].isspace() else rest)


class Completer:
    """`decoder` translates, and `first`, its first pass, says what single words may become."""

    def __init__(self, decoder: Decoder, first: Decoder, target: Vocabulary, request: Request, search: Search) -> None:
        self._decoder, self._target, self._request, self._search = decoder, target, request, search
        self._alone = first.decode([[edge.word] for edge in request.lattice.edges], search, _CHOICES)
        self._weights = dict(zip(decoder.names, decoder.weights.tolist(), strict=True))

    def _penalty(self, cost: float) -> dict[str, float]:
        return {"input": -cost / (self._weights["input"] or 1)}

    def _fall_backs(self, prefix: Sequence[str]) -> Iterator[Offer]:
        """Offers that write typed words. With them, any prefix can be met."""
        units = [(offer.start, offer.end, tuple(offer.target)) for offer in self._request.offers]
        for edge, found in zip(self._request.lattice.edges, self._alone, strict=True):
            yield from (Offer(*edge[:2], (word,), self._penalty(REPLACING)) for word in dict.fromkeys(prefix))
            units += [(*edge[:2], words) for words in [tuple(h.words) for h in found if h.words][:1] or [()]]
        for (start, end, words), place in itertools.product(units, range(len(prefix))):
            for stop in {place + 1, min(place + 2, len(prefix)), len(prefix)}:
                if all(a == b for a, b in zip(prefix[stop:], words, strict=False)):
                    cost = REPLACING + INSERTING * (stop - place - 0.5)
                    yield Offer(start, end, (*prefix[place:stop], *words), self._penalty(cost))

    def _decode(self, prefixes: Sequence[list[str]], nbest: int) -> list[Hypothesis]:
        offers = self._request.offers
        requests = [self._request._replace(offers=[*offers, *self._fall_backs(p)], prefix=p) for p in prefixes]
        found = itertools.chain.from_iterable(self._decoder.decode(requests, self._search, nbest))
        return distinct(sorted(found, key=lambda hypothesis: -hypothesis.score))[:nbest]

    def _endings(self, typed: list[str]) -> list[str]:
        """The likeliest words that begin as the last typed one does, and that one itself."""
        start, done = bare(typed[-1]).casefold(), len(typed) - 1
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
        """Nothing for a prefix that is too long, or a source with no words."""
        if len(typed) > MOST_WORDS or len(typed) * self._request.lattice.final > 100 * MOST_WORDS:
            return []
        return self._decode([[*typed[:-1], word] for word in self._endings(typed)] if unfinished else [typed], nbest)
