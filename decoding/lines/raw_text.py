"""Translating lines of raw text: their layout is taken off, their sentences searched in one batch, and all put back."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from ...arrays.ragged import Ragged
from ...errors import InputError
from ...layout.line import Layout, Sentence, is_bare
from ...layout.sentences import Splitter
from ...layout.style import Style, usage_of_words
from ...modelfile import Contents
from ...text.pretokenizer import FIRST_STAND_IN, STAND_IN
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..confidence import Estimator
from ..corrections import Corrections, whole
from ..requests import MAX_WORDS, check_length
from ..results import Hypothesis
from ..translation import Translation, distinct_texts
from .adequacy import Adequacy, keeps_order, needs_search
from .assembly import best_choices, joined
from .projection import with_held_pairs
from .recall import NOTHING, recall_of
from .sentence import Demanding, Searcher

# The confidence of text that is passed through.
_PASSED = 0.95
_CASE_SAMPLE = 2000


class _Unit(NamedTuple):
    """A sentence to search: a whole line, or a `sentence` of its `layout`."""

    text: str
    words: list[str]
    layout: Layout | None = None
    sentence: Sentence | None = None
    ordered: str = ""


class RawText:
    """Safe to share between threads."""

    def __init__(
        self,
        contents: Contents,
        tokenizers: Sequence[Tokenizer],
        vocabularies: Sequence[Vocabulary],
        corrections: Corrections | None,
        estimator: Estimator,
    ) -> None:
        self._tokenizers, self._known, self._corrections = tokenizers, vocabularies[0].ids, corrections
        self._usage = contents.settings.usage or usage_of_words(*(vocabulary.words for vocabulary in vocabularies))
        self._fit, self._recall, self._style = contents.settings.confidence, recall_of(contents), Style(self._usage)
        self._splitter, self._estimator = Splitter(self._usage.abbreviations, self._knows), estimator
        lexicon = contents.get("content_words", Ragged) if contents.has("content_words") else None
        self.adequacy = Adequacy(self._usage, lexicon, vocabularies, contents.settings.categories is not None)
        # In a language that is always written in capitals, they say nothing of the translation's.
        cased = [word.isupper() for word in vocabularies[0].words[:_CASE_SAMPLE] if word.lower() != word.upper()]
        self._follows_case = sum(cased) <= 0.8 * len(cased)

    def _knows(self, word: str) -> bool:
        return all(token in self._known for token in self._tokenizers[0].split(word))

    def layout(self, text: str, keep: Sequence = ()) -> Layout:
        """Quotes stand in for what they hold only in a model that has learnt where a stand-in goes."""
        if len(text) > MAX_WORDS:
            check_length(len(self._tokenizers[0].split(text)))
        inline = chr(FIRST_STAND_IN) not in self._known
        return Layout(text, self._splitter, inline_quotes=inline, keep=keep, usage=self._usage)

    def _units(self, text: str, keep: Sequence) -> tuple[Layout | None, list[_Unit]]:
        split = self._tokenizers[0].split
        if is_bare(text) and not keep:
            check_length(len(words := split(text)))
            return None, [_Unit(text, words)]
        layout = self.layout(text, keep)
        units = [_Unit(s.text, split(s.text), layout, s, layout.ordered(s, self._usage)) for s in layout.sentences]
        check_length(sum(len(unit.words) for unit in units))
        return layout, units

    def translate(self, texts: Sequence[str], searcher: Searcher, count: int) -> list[list[Translation] | InputError]:
        lines: list[tuple[Layout | None, list[_Unit]] | InputError] = []
        for text in texts:
            try:
                lines.append(self._units(text, searcher.constraints.keep))
            except InputError as error:
                lines.append(error)
        units = [unit for line in lines if not isinstance(line, InputError) for unit in line[1]]
        recall = self._recall if searcher.search.recall and not searcher.constraints.keep else NOTHING
        lists = iter(self._sentences(units, recall.find([unit.text for unit in units]), searcher, count))
        laid_out = [
            text for text, line in zip(texts, lines, strict=True) if not isinstance(line, InputError) and line[0]
        ]
        recalled = iter((NOTHING if searcher.constraints.glossary else recall).find(laid_out))
        results: list[list[Translation] | InputError] = []
        for line in lines:
            if isinstance(line, InputError):
                results.append(line)
            elif line[0] is None:
                results.append(next(lists))
            else:
                own = list(itertools.islice(lists, len(line[1])))
                results.append(self._line(line[0], own, next(recalled), searcher.decoder.names, count))
        return results

    def _sentences(
        self, units: Sequence[_Unit], recalled: Sequence[str | None], searcher: Searcher, count: int
    ) -> list[list[Translation]]:
        """Most sentences need no more than the search of the whole batch."""
        demanding: dict[int, Demanding] = {}
        for k, unit in enumerate(units):
            if searcher.constraints.glossary or (unit.sentence and unit.sentence.spans):
                if (own := Demanding(searcher, unit.text, unit.ordered)).line.fixed or own.line.unmet:
                    demanding[k] = own
        free = iter(
            searcher.decoder.decode(
                [u.words for k, u in enumerate(units) if k not in demanding], searcher.search, count
            )
        )
        lists = []
        for k, (unit, known) in enumerate(zip(units, recalled, strict=True)):
            one, found = demanding.get(k), demanding[k].decode(count) if k in demanding else next(free)
            faults = [] if one or count > 1 or not found else self.adequacy.faults(unit.words, found[0], unit.ordered)
            if one or count > 1 or needs_search(unit.words, faults):
                one = one or Demanding(searcher, unit.text, unit.ordered)
                found = one.adequate(found, count)
            elif faults:
                found = [found[0]._replace(unmet=(*found[0].unmet, *(fault.reason for fault in faults)))]
            has_terms = bool(one and one.has_terms)
            if self._corrections and not has_terms:
                self._corrections.apply([unit.words], [found])
            made = [self._written(unit, hypothesis, one if has_terms else None, searcher) for hypothesis in found]
            if known is not None and made and not has_terms and _may_recall(unit, known):
                made = self._with_recalled(made, unit.words, known, searcher.decoder.names)
            lists.append(made if count == 1 else distinct_texts(made))
        return lists

    def _written(self, unit: _Unit, found: Hypothesis, terms: Demanding | None, searcher: Searcher) -> Translation:
        names, words = searcher.decoder.names, found.words
        if terms:
            text = terms.line.write(found)
        else:
            text = self._tokenizers[1].join(words, unit.text if self._follows_case else "") if unit.words else ""
        if unit.sentence and unit.sentence.held:
            text = self._with_held(text, unit, found, searcher)
        text = self._style.finished(text, unit.text, words[-1]) if text and words else text
        return Translation(text, found, names, (), self._estimator.rate(unit.words, found))

    def _with_held(self, text: str, unit: _Unit, found: Hypothesis, searcher: Searcher) -> str:
        marks = functools.partial(cast(Layout, unit.layout).marks, usage=self._usage)
        held = cast(Sentence, unit.sentence).held
        return with_held_pairs(text, unit.text, held, found, self._tokenizers, searcher.alone, marks)

    def _with_recalled(
        self, made: list[Translation], source: list[str], text: str, names: Sequence[str]
    ) -> list[Translation]:
        same = [one._hypothesis for one in made if one.text == text]
        found = same[0] if same else whole(source, self._tokenizers[1].split(text), made[0]._hypothesis)
        first = Translation(
            text, found._replace(unmet=()), names, (), functools.partial(_raised, made[0]) if self._fit else None
        )
        return [first, *(one for one in made if one.text != text)][: len(made)]

    def _line(
        self, layout: Layout, lists: Sequence[list[Translation]], recalled: str | None, names: Sequence[str], count: int
    ) -> list[Translation]:
        made, spellers = [], [_speller(layout, sentence) for sentence in layout.sentences]
        passed = _PASSED * self._usage.names_kept if layout.is_only_names else _PASSED
        for choice in best_choices([[one.score for one in own] for own in lists], count) if all(lists) else ():
            parts = [own[k] for own, k in zip(lists, choice, strict=True)]
            text = layout.put_together({s: p.text for s, p in zip(layout.sentences, parts, strict=True)}, self._usage)
            found = joined([part._hypothesis for part in parts], spellers, len(names))
            made.append(
                Translation(
                    text, found, names, (), functools.partial(_mean, parts, text, passed) if self._fit else None
                )
            )
        if recalled is not None and made:
            read = [word for s in sorted(made[0].segments, key=lambda s: s.start) for word in s.source]
            made = self._with_recalled(made, read, recalled, names)
        return distinct_texts(made)


def _may_recall(unit: _Unit, known: str) -> bool:
    return keeps_order(known, unit.ordered) and not (unit.sentence and unit.sentence.held)


def _speller(layout: Layout, sentence: Sentence) -> Callable[[str], str]:
    return functools.partial(STAND_IN.sub, lambda own: layout.spans.written(sentence.spans.get(own[0], "")))


def _raised(searched: Translation) -> float:
    """A translation that the training data holds leaves half the doubt of the one that was searched for."""
    return (1 + (searched.confidence or 0)) / 2


def _mean(parts: Sequence[Translation], text: str, passed: float) -> float:
    """The sentences' confidence and that of all that is `passed` through between them, each by its length."""
    sizes = [len("".join(part.text.split())) for part in parts]
    total = max(len("".join(text.split())), sum(sizes), 1)
    gaps = (((part.confidence or 0) - passed) * size for part, size in zip(parts, sizes, strict=True))
    return passed + sum(gaps) / total
