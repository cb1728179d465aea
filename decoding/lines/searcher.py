"""Making the demands of a line's sentences, and searching for translations that meet them."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...layout.line import Line, Sentence
from ...text.pretokenizer import STAND_IN
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..adaptation.overlay import Overlay
from ..adaptation.replacements import replace_terms
from ..checks.items import has_items
from ..checks.knowledge import Knowledge
from ..requests import Effort, Search, check_length
from ..results import Decoder, Hypothesis, distinct_hypotheses
from .completion import Completer
from .demands import Demand, TypedStart
from .forcing import Forcer
from .glossary import Glossary


class ModelParts(NamedTuple):
    """The parts of a model that searching needs. The tokenizers and the vocabularies are the source's and the target's.

    `decoder` is the whole model, and `first_pass` is the same without any rescoring.
    """

    decoder: Decoder
    first_pass: Decoder
    tokenizers: Sequence[Tokenizer]
    vocabularies: Sequence[Vocabulary]
    knowledge: Knowledge


class Searcher:
    """Searches with one model, one set of options and one glossary.

    A model that was tuned to a narrow effort finds the best translation and few others. `effort_for_lists` is then the
    wider effort with which its lists are filled.
    """

    def __init__(
        self, model: ModelParts, search: Search, glossary: Glossary | None, effort_for_lists: Effort | None
    ) -> None:
        self.model = model
        self.search = search
        self.forcer = Forcer(model.first_pass, model.tokenizers[1], model.vocabularies[1], model.knowledge, search)
        self._glossary = glossary
        self._wider_search = dataclasses.replace(search, limits=effort_for_lists) if effort_for_lists else None

    def demands(self, line: Line, typed: Mapping[Sentence, TypedStart] | None = None) -> list[Demand]:
        """Return the demand of each sentence of a line. `typed` has what the user typed of their translations."""
        spell_out = self.model.knowledge.spell_out
        demands = [Demand(line, sentence, self.model.tokenizers[0], spell_out) for sentence in line.sentences]
        check_length(sum([len(demand.words) for demand in demands]))
        if line.bare and not (typed or self._glossary):
            return demands
        for demand in demands:
            if typed:
                demand.typed = typed.get(demand.sentence)
            if self._glossary:
                self._add_terms(demand, self._glossary)
            self._force_what_must_stay(demand)
        return demands

    def _force_what_must_stay(self, demand: Demand) -> None:
        """Fix, before any search, the placeholders and numbers that a free search could not be trusted with."""
        words = demand.words
        if demand.typed and demand.line.rules.protect:  # A typed word may take the place of any free token.
            self.forcer.force(demand, [place for place, word in enumerate(words) if has_items(word)])
        elif demand.sentence.spans:  # The model does not know where a stand-in goes that it never saw.
            self.forcer.force(
                demand, [place for place in self._untrained_places(demand) if STAND_IN.search(words[place])]
            )

    def _untrained_places(self, demand: Demand) -> list[int]:
        trained = self.model.vocabularies[0].ids
        return [place for place, word in enumerate(demand.words) if word not in trained]

    def _add_terms(self, demand: Demand, glossary: Glossary) -> None:
        """Find a sentence's terms. One is left free only if the model knows its words, and a check will follow."""
        demand.find_terms(glossary, self.model.tokenizers[1])
        will_be_checked = demand.line.rules.protect and not demand.typed
        demand.fix_terms(self._untrained_places(demand) if will_be_checked else range(len(demand.words)))

    def search_all(self, demands: Sequence[Demand], count: int) -> list[list[Hypothesis]]:
        """Return up to `count` translations for each demand. The best is the same, however many are asked for."""
        lists = self._decode(demands, count, self.search)
        if self._wider_search:
            short = [k for k, hypotheses in enumerate(lists) if 0 < len(hypotheses) < count]
            wider_lists = self._decode([demands[k] for k in short], count, self._wider_search)
            for k, more in zip(short, wider_lists, strict=True):
                lists[k] = _filled(lists[k], more)[:count]
        return self._with_replacements(lists, demands)

    def search_widely(self, demands: Sequence[Demand], count: int) -> list[list[Hypothesis]]:
        """Return lists in which to look for a sound translation. One need not start with the best of `search_all`."""
        return self._with_replacements(self._decode(demands, count, self._wider_search or self.search), demands)

    def _with_replacements(self, lists: list[list[Hypothesis]], demands: Sequence[Demand]) -> list[list[Hypothesis]]:
        overlay = self.search.overlay
        if not overlay:
            return lists
        return [_replace_corrected_terms(*pair, overlay) for pair in zip(lists, demands, strict=True)]

    def _decode(self, demands: Sequence[Demand], count: int, search: Search) -> list[list[Hypothesis]]:
        """Run the decoder on the demands. Those that are only tokens go in a batch of their own, which packs faster."""
        decoder = self.model.decoder
        lists: list[list[Hypothesis]] = [[] for _ in demands]
        plain = []
        limited = []
        for k, demand in enumerate(demands):
            if demand.typed:
                target_words = self.model.vocabularies[1]
                completer = Completer(decoder, self.model.first_pass, target_words, demand.request(), search)
                hypotheses = completer.complete(demand.typed.tokens, demand.typed.unfinished, count)
                lists[k] = list(map(demand.with_source_tokens, hypotheses))
            elif demand.fixed or demand.walls:
                limited.append(k)
            else:
                plain.append(k)
        for batch in filter(None, (plain, limited)):
            answers = decoder.decode([demands[k].for_decoder() for k in batch], search, count)
            for k, hypotheses in zip(batch, answers, strict=True):
                lists[k] = list(map(demands[k].with_source_tokens, hypotheses)) if demands[k].fixed else hypotheses
        return lists


def _filled(hypotheses: list[Hypothesis], more: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Merge `more` translations into a list, in order of score. Its best stays first, so better ones are left out."""
    best, *others = hypotheses
    others += [hypothesis for hypothesis in more if hypothesis.score <= best.score]
    return distinct_hypotheses([best, *sorted(others, key=lambda hypothesis: -hypothesis.score)])


def _replace_corrected_terms(hypotheses: list[Hypothesis], demand: Demand, overlay: Overlay) -> list[Hypothesis]:
    """Put the overlay's corrected terms into a sentence's translations, but not where the user gave the words."""
    given = demand.fixed_places.union(*(range(*span) for span in demand.free_terms))
    replacements = {}
    for place, word in enumerate(demand.words):
        replacement = overlay.replacement_for(word)
        if replacement and place not in given:
            replacements[place] = replacement
    corrected = hypotheses
    if replacements:
        glossary_places = {start for start, _ in demand.fixed_terms}
        corrected = distinct_hypotheses(
            [replace_terms(hypothesis, replacements, glossary_places) for hypothesis in hypotheses]
        )
    if demand.typed and demand.typed.tokens and corrected:
        return _keeping_typed_words(corrected, hypotheses, demand.typed.tokens)
    return corrected


def _keeping_typed_words(corrected: list[Hypothesis], original: list[Hypothesis], typed: list[str]) -> list[Hypothesis]:
    """Return the corrected translations that still start as typed, or the originals if the user typed the old term."""
    if corrected[0].words[: len(typed)] != original[0].words[: len(typed)]:
        return original
    finished = typed[:-1]
    return [hypothesis for hypothesis in corrected if hypothesis.words[: len(finished)] == finished]
