"""One sentence of raw text, searched again until its translation is adequate."""

from collections.abc import Sequence
from typing import NamedTuple

from ...text.pretokenizer import STAND_IN, bare
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..constraints.terms import Constraints, Fixed, Line
from ..requests import Search
from ..results import Decoder, Hypothesis
from .adequacy import Adequacy, Fault, has_items, needs_search

# How far down the list to look for a translation with no fault, and how many translations a forced word is offered.
_LIST, _CHOICES = 40, 3
# How much worse a translation may score, for each slight fault that it is rid of.
_SLIGHT_COST = 2.0
_ROUNDS = 3
_MAX_LISTED_TOKENS = 200
# What the language models read for a stand-in that they do not know.
_PLACEHOLDER = "%s"


class Searcher(NamedTuple):
    """A model, and how it is to be searched."""

    decoder: Decoder
    first: Decoder
    tokenizers: Sequence[Tokenizer]
    vocabularies: Sequence[Vocabulary]
    adequacy: Adequacy
    search: Search
    constraints: Constraints

    def alone(self, words: list[str]) -> list[list[str]]:
        """The best translations of some words by themselves."""
        return [found.words for found in self.first.decode([words], Search(), _LIST // 2)[0] if found.words]


class Demanding:
    """A sentence with some of its tokens forced: glossary terms, and those that a free search got wrong.

    `ordered` are the stand-ins that must keep their order.
    """

    def __init__(self, searcher: Searcher, text: str, ordered: str = "") -> None:
        self._searcher, self._ordered = searcher, ordered
        constraints = Constraints(glossary=searcher.constraints.glossary, protect=False)
        self.line = Line(text, constraints, searcher.tokenizers, searcher.vocabularies[1])
        self._given = [place for span in self.line.fixed for place in range(*span)]
        self.has_terms = bool(self._given)
        self._copied: set[int] = set()
        known = searcher.vocabularies[0].ids
        self._force([k for k, word in enumerate(self.line.words) if word not in known and STAND_IN.search(word)])

    def _choices(self, word: str) -> list[tuple[str, ...]]:
        cleaned = (self._searcher.adequacy.cleaned(word, words) for words in self._searcher.alone([word]))
        has_letters = any(map(str.isalnum, word))
        fitting = [words for words in cleaned if words and any(map(str.isalnum, "".join(words))) == has_letters]
        return list(dict.fromkeys(fitting))[:_CHOICES] or [(word,)]

    def _force(self, places: Sequence[int]) -> None:
        line, known = self.line, self._searcher.vocabularies[1].ids
        for place in sorted(set(places) - line.taken()):
            word = line.words[place]
            if has_items(word):
                unknown = word not in known and STAND_IN.fullmatch(bare(word)) and _PLACEHOLDER in known
                choices: list[tuple[str, ...]] = [(_PLACEHOLDER if unknown else word,)]
                self._copied.add(place)
            else:
                choices = self._choices(word)
            line.fix(place, place + 1, list(map(Fixed, choices)))
            if any(own in word for own in self._ordered[1:]) or (
                place + 1 == len(line.words) and not any(map(str.isalnum, word)) and not has_items(word)
            ):
                line.walls.add(place)

    def _restored(self, found: Hypothesis) -> Hypothesis:
        steps = self.line.with_sources(found).steps()
        steps = [s._replace(target=s.source) if s.start in self._copied and s.source else s for s in steps]
        return found._replace(words=[word for step in steps for word in step.target], steps=steps.copy)

    def decode(self, count: int) -> list[Hypothesis]:
        decoder, search = self._searcher.decoder, self._searcher.search
        if not self.line.fixed:
            return decoder.decode([self.line.words], search, count)[0]
        return list(map(self._restored, decoder.decode([self.line.request()], search, count)[0]))

    def _faults(self, found: Hypothesis) -> list[Fault]:
        faults = self._searcher.adequacy.faults(self.line.words, found, self._ordered, self._given)
        if self._searcher.search.unknown == "drop":  # Then the user has asked for unknown words to vanish.
            dropped = {step.start for step in found.steps() if step.unknown and not has_items(step.source[0])}
            faults = [fault._replace(slight=True) if dropped.issuperset(fault.places) else fault for fault in faults]
        return faults

    def adequate(self, found: Sequence[Hypothesis], count: int) -> list[Hypothesis]:
        """The best `count` translations with no fault but slight ones, given those that the search found first."""
        judged = [(one, self._faults(one)) for one in found]
        listed = count if len(self.line.words) > _MAX_LISTED_TOKENS else max(count, _LIST)
        for round_ in range(_ROUNDS + 1 if any(needs_search(self.line.words, faults) for _, faults in judged) else 0):
            judged = [(one, self._faults(one)) for one in self.decode(listed)] or judged
            if sound := [pair for pair in judged if all(fault.slight for fault in pair[1])]:
                judged = sorted(sound, key=lambda pair: _SLIGHT_COST * len(pair[1]) - pair[0].score)[:count]
                break
            blamed = [place for fault in judged[0][1] if not fault.slight for place in fault.places]
            self._force(blamed if round_ < _ROUNDS - 1 else range(len(self.line.words)))
        reasons = ([*one.unmet, *self.line.unmet, *(fault.reason for fault in faults)] for one, faults in judged)
        return [one._replace(unmet=tuple(own)) for (one, _), own in zip(judged[:count], reasons, strict=False)]
