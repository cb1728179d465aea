"""Searching for sentences under their demands, and forcing the tokens that a free search got wrong."""

import dataclasses
from collections.abc import Mapping, Sequence

from ...layout.edges import ending_of
from ...layout.line import Line, Sentence
from ...text.pretokenizer import STAND_IN, bare
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..overlay import Overlay
from ..requests import Effort, Search, check_length
from ..results import Decoder, Hypothesis
from ..stack.decoder import distinct
from .adequacy import Adequacy, Fault, has_items
from .completion import Completer
from .constraints import Glossary
from .corrections import with_corrections
from .demands import Choice, Demand, Typed

# How many translations of a word by itself are looked at, and how many of them a forced word is offered.
_ALONE, _CHOICES = 20, 3
# What the language models read for a stand-in that they do not know.
_PLACEHOLDER = "%s"


def _corrected(found: list[Hypothesis], demand: Demand, overlay: Overlay) -> list[Hypothesis]:
    """With the overlay's corrections, but for the words that a glossary gave or the user typed."""
    given = demand.taken.union(*(range(*span) for span in demand.wanted))
    words = ["" if place in given else word for place, word in enumerate(demand.words)]
    corrected = with_corrections(found, words, overlay)
    if not (demand.typed and (typed := len(demand.typed.tokens))):
        return corrected
    if not corrected or corrected[0].words[:typed] != found[0].words[:typed]:
        return found
    return [one for one in corrected if one.words[: typed - 1] == demand.typed.tokens[:-1]]


class Searcher:
    """A model's `decoder`, its `first` pass, and how they are to be searched.

    A narrow effort finds the best translation and few others, so a list that is too short is filled `for_lists`.
    """

    for_lists: Effort | None = None

    def __init__(
        self,
        decoders: tuple[Decoder, Decoder],
        tokenizers: Sequence[Tokenizer],
        vocabularies: Sequence[Vocabulary],
        adequacy: Adequacy,
        search: Search,
        glossary: Glossary | None,
    ) -> None:
        (self.decoder, self._first), self.tokenizers, self.vocabularies = decoders, tokenizers, vocabularies
        self.adequacy, self.search, self._glossary = adequacy, search, glossary
        self._alone: dict[tuple[str, ...], list[list[str]]] = {}

    def demands(self, line: Line, typed: Mapping[Sentence, Typed] | None = None) -> list[Demand]:
        """What the model has not learnt is fixed from the start: such stand-ins, and terms with such words.

        So is all that must be there in a sentence that was partly `typed`, where typed words may replace any other.
        """
        demands = [Demand(line, sentence, self.tokenizers[0]) for sentence in line.sentences]
        check_length(sum([len(demand.words) for demand in demands]))
        for demand in demands if self._glossary or typed or not line.bare else ():
            words = enumerate(demand.words)
            known = self.vocabularies[0].ids
            if typed and demand.sentence in typed:
                demand.typed = typed[demand.sentence]
            if self._glossary:
                demand.want_terms(self._glossary, self.tokenizers[1])
                is_checked = line.rules.protect and not demand.typed
                demand.fix_terms(k for k, word in enumerate(demand.words) if word not in known or not is_checked)
            if demand.typed and line.rules.protect:
                self.force(demand, [k for k, word in words if has_items(word)])
            elif demand.sentence.spans:
                self.force(demand, [k for k, word in words if word not in known and STAND_IN.search(word)])
        return demands

    def alone(self, words: Sequence[str]) -> list[list[str]]:
        """The best translations of some words by themselves."""
        if (key := tuple(words)) not in self._alone:
            found = self._first.decode([list(words)], Search(overlay=self.search.overlay), _ALONE)[0]
            self._alone[key] = [one.words for one in found if one.words]
        return self._alone[key]

    def _translations(self, word: str) -> list[Choice]:
        cleaned = (self.adequacy.cleaned(word, words) for words in self.alone([word]))
        has_letters = any(map(str.isalnum, word))
        fitting = [words for words in cleaned if words and any(map(str.isalnum, "".join(words))) == has_letters]
        lacking = {
            words: [need.usual for _, need in self.adequacy.traces.lost([word], words)]
            for words in fitting or [(word,)]
        }
        whole = [words for words in lacking if not lacking[words]] or [(*words, *lacking[words]) for words in lacking]
        return list(map(Choice, whole[:_CHOICES]))

    def _copy(self, demand: Demand, word: str) -> Choice:
        known, spans = self.vocabularies[1].ids, demand.sentence.spans
        if word in known or bare(word) not in spans or demand.typed:
            return Choice((word,), is_copy=True)
        if not demand.line.rules.splitter:
            own = self.tokenizers[1].split(demand.line.spans.written(spans[bare(word)]))
            return Choice(tuple(own) or (word,), is_copy=True)
        return Choice((_PLACEHOLDER if _PLACEHOLDER in known else word,), is_copy=True)

    def force(self, demand: Demand, places: Sequence[int]) -> None:
        """Give each of these tokens a translation of its own. One that holds a stand-in or a number is copied."""
        demand.fix_terms(places)
        for place in sorted(set(places) - demand.taken):
            word = demand.words[place]
            demand.fix(place, place + 1, [self._copy(demand, word)] if has_items(word) else self._translations(word))
            is_last_mark = place + 1 == len(demand.words) and ending_of(bare(word)) == bare(word)
            if is_last_mark or any(own in demand.ordered[1:] for own in STAND_IN.findall(word)):
                demand.add_walls([place])

    def mend(self, demand: Demand, faults: Sequence[Fault]) -> None:
        """Force what these faults blame. Tokens that were forced already are walled in."""
        for fault in sorted(faults, key=lambda fault: not fault.is_stretch):
            demand.fix_terms(fault.places if fault.is_stretch else ())
            if fault.is_stretch and demand.taken.isdisjoint(fault.places):
                self._copy_whole(demand, fault.places)
            elif fault.places:
                if fault.is_stretch or demand.taken.issuperset(fault.places):
                    demand.add_walls([*fault.places, max(fault.places) + 1])
                self.force(demand, fault.places)

    def _copy_whole(self, demand: Demand, stretch: Sequence[int]) -> None:
        features = {"unknown": len(stretch)} if "unknown" in self.decoder.names else {}
        words = tuple(demand.words[place] for place in stretch)
        demand.fix(stretch[0], stretch[-1] + 1, [Choice(words, is_copy=True, features=features)])

    def search_all(self, demands: Sequence[Demand], count: int, *, to_mend: bool = False) -> list[list[Hypothesis]]:
        """The best translations of each. A list `to_mend` a fault from need not start with the usual search's best."""
        wider = dataclasses.replace(self.search, limits=self.for_lists) if self.for_lists else self.search
        lists = self._searched(demands, count, wider if to_mend else self.search)
        if self.for_lists and not to_mend:
            short = [k for k, found in enumerate(lists) if 0 < len(found) < count]
            for k, found in zip(short, self._searched([demands[k] for k in short], count, wider), strict=True):
                others = [*lists[k][1:], *(one for one in found if one.score <= lists[k][0].score)]
                lists[k] = distinct([lists[k][0], *sorted(others, key=lambda one: -one.score)])[:count]
        if overlay := self.search.overlay:
            return [_corrected(found, demand, overlay) for found, demand in zip(lists, demands, strict=True)]
        return lists

    def _searched(self, demands: Sequence[Demand], count: int, search: Search) -> list[list[Hypothesis]]:
        """Plain sentences go in a batch of their own, which packs faster."""
        sources = [demand.source() for demand in demands if not demand.typed]
        plain = [source for source in sources if isinstance(source, list)]
        if len(plain) == len(demands):
            return self.decoder.decode(plain, search, count) if plain else []
        requests = [source for source in sources if not isinstance(source, list)]
        free, bound = (iter(self.decoder.decode(own, search, count) if own else ()) for own in (plain, requests))
        lists = []
        for demand in demands:
            if demand.typed:
                completer = Completer(self.decoder, self._first, self.vocabularies[1], demand.request(), search)
                found = completer.complete(demand.typed.tokens, demand.typed.unfinished, count)
            else:
                found = next(bound if demand.fixed or demand.walls else free)
            lists.append(list(map(demand.restored, found)) if demand.fixed or demand.typed else found)
        return lists
