"""Completing a sentence that a translator has begun to type.

The search is forced to start with the typed tokens, of which the last may be unfinished. The translator may type words
that no phrase of the model writes, so the search is also offered *fall-backs* that write them at a cost.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...text.pretokenizer import without_glue
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..requests import Offer, Request, Search, Source
from ..results import Decoder, Hypothesis, distinct_hypotheses

# What a typed word costs, in score, when it takes the place of a source word's translation. It was set by hand.
_REPLACING_COST = 4.0
# And when it stands before that translation, and so translates nothing.
_INSERTING_COST = 5.0
# The search scores these features for an offer too, so an offer's own cost must leave them out.
_FEATURES_OF_OFFERS = ("words", "phrases", "lm", "class_lm", "text_lm", "arpa_lm")
# How many translations of each source word by itself are looked at, and how many of them get fall-backs.
_TRANSLATIONS_ALONE = 30
_TRANSLATIONS_WITH_FALL_BACKS = 4
# How many places in the prefix are tried for a translation, after each place at which typed words may start.
_FITTING_PLACES = 2
# How many ways to finish an unfinished word are searched.
_ENDINGS = 4
# The number of fall-backs grows with the typed tokens times the source tokens, so both are bounded.
_MAX_TYPED_TOKENS = 200
_MAX_TYPED_TIMES_SOURCE = 20_000
_APOSTROPHES = ("'", "’")


def typed_tokens(prefix: str, tokenizer: Tokenizer) -> tuple[list[str], bool]:
    """Return the tokens of a prefix, and whether the last one is unfinished.

    That is found by typing one more letter, and seeing whether it joins the last token.
    """
    tokens = tokenizer.split(prefix)
    with_a_letter = tokenizer.split(prefix + "a")
    if prefix.endswith(_APOSTROPHES):  # Only the letter shows that this is no quote, and which side it belongs to.
        *earlier, last = with_a_letter
        if without_glue(last) == "a":  # as in l'a
            return earlier, False
        if without_glue(last)[:-1] == prefix[-1]:  # as in it's
            return [*earlier, last[:-1]], True
    is_unfinished = bool(tokens) and len(with_a_letter) == len(tokens) and tokens[-1] != with_a_letter[-1]
    return tokens, is_unfinished


def can_complete(typed: Sequence[str], source: Sequence[str]) -> bool:
    """Tell whether the source has words, and the typed tokens are few enough to be searched for in good time."""
    return bool(source) and len(typed) <= _MAX_TYPED_TOKENS and len(typed) * len(source) <= _MAX_TYPED_TIMES_SOURCE


def _starts_with(words: list[str], typed: list[str], unfinished: bool) -> bool:
    *finished, last = typed
    if len(words) < len(typed) or words[: len(finished)] != finished:
        return False
    word = words[len(finished)]
    return word.startswith(last) if unfinished else word == last


class _Option(NamedTuple):
    """A translation of the source from `start` to `end`, and what the phrase table charges for it."""

    start: int
    end: int
    words: Sequence[str]
    cost: float
    # Whether it is a free word's best translation, in whose place a typed word may stand.
    is_replaceable: bool
    # Whether it is tried after all the typed words that are left. That makes any prefix possible.
    may_follow_anything: bool


class Completer:
    """Completes translations of one `request`. `first_pass` is the `decoder` without any rescoring."""

    def __init__(
        self, decoder: Decoder, first_pass: Decoder, target_vocabulary: Vocabulary, request: Request, search: Search
    ) -> None:
        self._decoder = decoder
        self._first_pass = first_pass
        self._target_vocabulary = target_vocabulary
        self._request = request
        self._search = search

    def complete(self, typed: list[str], unfinished: bool, count: int) -> list[Hypothesis]:
        """Return up to `count` translations that start with the typed tokens."""
        request = self._request
        source: Source = request if request.offers else [edge.word for edge in request.lattice.edges]
        (free,) = self._decoder.decode([source], self._search, count)
        if not typed or all(_starts_with(hypothesis.words, typed, unfinished) for hypothesis in free):
            return free  # Typing along with a suggestion never changes it.
        if not unfinished:
            return self._search_with([typed], count)
        return self._search_with([[*typed[:-1], word] for word in self._endings(typed)], count)

    def _search_with(self, prefixes: Sequence[list[str]], count: int) -> list[Hypothesis]:
        """Return the best translations that start with any of these prefixes."""
        requests = [
            self._request._replace(offers=[*self._request.offers, *self._fall_backs(prefix)], prefix=prefix)
            for prefix in prefixes
        ]
        hypotheses = itertools.chain.from_iterable(self._decoder.decode(requests, self._search, count))
        return distinct_hypotheses(sorted(hypotheses, key=lambda hypothesis: -hypothesis.score))[:count]

    @functools.cached_property
    def _alone(self) -> list[list[Hypothesis]]:
        """Return the best translations of each free source word by itself."""
        words = [[edge.word] for edge in self._request.lattice.edges]
        return self._first_pass.decode(words, self._search, _TRANSLATIONS_ALONE)

    def _table_cost(self, alone: Hypothesis) -> float:
        """Return what a word's translation costs, apart from the features that the search gives an offer too."""
        features = sum(step.features for step in alone.steps()[:-1])
        is_of_the_table = ~np.isin(self._first_pass.names, _FEATURES_OF_OFFERS)
        return max(-float((features * self._first_pass.weights) @ is_of_the_table), 0)

    @functools.cached_property
    def _options(self) -> list[_Option]:
        """Return the choices of the fixed ranges, and the best translations of each free word."""
        options = [_Option(offer.start, offer.end, offer.target, 0.0, False, True) for offer in self._request.offers]
        for edge, hypotheses in zip(self._request.lattice.edges, self._alone, strict=True):
            with_words = [hypothesis for hypothesis in hypotheses if hypothesis.words]
            for rank, hypothesis in enumerate(with_words[:_TRANSLATIONS_WITH_FALL_BACKS] or hypotheses[:1]):
                cost = self._table_cost(hypothesis)
                is_best = rank == 0
                options.append(_Option(edge.start, edge.end, hypothesis.words, cost, is_best, is_best))
        return options

    def _fall_backs(self, prefix: Sequence[str]) -> Iterator[Offer]:
        """Yield offers that write typed words, each dearer than translating its source as the model would."""
        for option in self._options:
            if option.is_replaceable:
                for word in dict.fromkeys(prefix):
                    yield self._offer(option, (word,), _REPLACING_COST)
            # The places at which the option's own words agree with the rest of the prefix.
            fitting = [place for place in range(len(prefix)) if all(map(str.__eq__, prefix[place:], option.words))]
            for start in range(len(prefix)):
                ends = [place for place in fitting if place > start][:_FITTING_PLACES]
                if option.may_follow_anything:
                    ends.append(len(prefix))
                for end in ends:
                    yield self._offer(option, (*prefix[start:end], *option.words), _INSERTING_COST * (end - start))

    def _offer(self, option: _Option, words: tuple[str, ...], extra_cost: float) -> Offer:
        """Return an offer for an option's span. Its cost goes into the feature "input", whose weight is undone."""
        return Offer(option.start, option.end, words, {"input": -(option.cost + extra_cost) / self._input_weight})

    @functools.cached_property
    def _input_weight(self) -> float:
        return float(self._decoder.weights[self._decoder.names.index("input")]) or 1.0

    def _endings(self, typed: list[str]) -> list[str]:
        """Return the likeliest words that begin as the last typed token does, and that token if it is a word itself."""
        unfinished = typed[-1]
        beginning = without_glue(unfinished).casefold()
        for candidates in (self._likely_words(typed[:-1]), self._target_vocabulary.words):
            words = [word for word in dict.fromkeys(candidates) if without_glue(word).casefold().startswith(beginning)]
            if words:
                words = words[:_ENDINGS]
                if unfinished in self._target_vocabulary.ids and unfinished not in words:
                    words.append(unfinished)
                return words
        return [unfinished]

    def _likely_words(self, finished: list[str]) -> Iterable[str]:
        """Return the words that may follow the finished tokens, the likeliest first, and with repeats."""
        done = len(finished)
        continuations = self._search_with([finished], 10 * _TRANSLATIONS_ALONE)
        next_words = [word for hypothesis in continuations for word in hypothesis.words[done : done + 1]]
        later_words = [word for hypothesis in continuations[:_TRANSLATIONS_ALONE] for word in hypothesis.words[done:]]
        by_rank = filter(None, itertools.chain.from_iterable(itertools.zip_longest(*self._alone)))
        return [*next_words, *later_words, *(word for hypothesis in by_rank for word in hypothesis.words)]
