"""What a translation must not lose, invent or move, and which source words to blame when it does."""

import copy
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...arrays.ragged import Ragged
from ...layout.edges import ending_of
from ...layout.numbers import DIGITS, changed_numbers, numbers_in, value_of
from ...layout.pairs import BRACKETS, PAIRED
from ...modelfile import Contents
from ...settings import Usage
from ...text.pretokenizer import PLACEHOLDER_PATTERN, STAND_IN, STAND_INS, bare
from ...transducer import is_transducer
from ...vocabulary import Vocabulary
from ..forms.guesses import has_guesses
from ..overlay import Overlay
from ..results import Hypothesis, Step
from ..stack.decoder import spell_unknown
from .demands import Demand
from .terms import lacking_terms
from .traces import cause_of, traces_of

_MARK = re.compile(rf"{PLACEHOLDER_PATTERN}|[{STAND_INS}{re.escape(PAIRED)}{{}}%]")
_WATCHED = re.compile(rf"[\d<{STAND_INS}{re.escape(PAIRED)}{{}}%]")
_WORD = re.compile(rf"[^\W_]|[{STAND_INS}]")
_BRACKETS = frozenset([*BRACKETS, *BRACKETS.values()])
_STEM = 4  # letters
# Among this few content words, one that is lost changes the meaning.
_FEW_WORDS = 2
# So it does in a label, which has at most this many words of any kind.
_LABEL = 4
# Up to this many tokens, a sentence is searched again for a slight fault. In a longer one that mends little.
_SHORT = 6
# Without the links of training, a word this long is taken for a content word.
_MIN_CONTENT_LETTERS = 5


class Fault(NamedTuple):
    """`places` are the source tokens to blame. A `slight` fault may be a loose translation, and is not forced away.

    The places of one that `is_stretch` are unknown words, which are to be copied as one. A translation whose
    only fault `is_of_meaning` may still end a list of alternatives.
    """

    reason: str
    places: Sequence[int]
    slight: bool = False
    is_stretch: bool = False
    is_of_meaning: bool = False


def _marks(text: str, percent: bool) -> Counter[str]:
    """Quotes are all alike. A percent sign counts only beside a placeholder, where printf would misread it."""
    folded = (
        unicodedata.normalize("NFKC", m) if m in _BRACKETS else '"' if m in PAIRED else m for m in _MARK.findall(text)
    )
    return Counter(mark for mark in folded if percent or mark != "%")


def _shown(mark: str) -> str:
    return "a placeholder" if STAND_IN.match(mark) else repr(mark)


class _Linked(dict[str, frozenset[str]]):
    """The target words that a word of these `parts` was most often linked to; none for any other word."""

    def __init__(self, contents: Contents, parts: Sequence[str], vocabularies: Sequence[Vocabulary]) -> None:
        self._tables = [contents.get(part, Ragged) for part in parts if contents.has(part)]
        self._source, self._target = vocabularies

    def __missing__(self, word: str) -> frozenset[str]:
        if (row := self._source.ids.get(word)) is None:
            return frozenset()
        ids = (own for table in self._tables if row < table.rows for own in table.row(row))
        self[word] = linked = frozenset(self._target.spell(ids))
        return linked


@dataclass(frozen=True)
class _Either:
    first: Container[str]
    second: Container[str]

    def __contains__(self, word: object) -> bool:
        return word in self.first or word in self.second


class Adequacy:
    """Older models lack content words and traces, and are judged without.

    A plain transducer answers with its best path, as its export does, so a trace that it lacks is only reported.
    """

    def __init__(self, contents: Contents, usage: Usage, vocabularies: Sequence[Vocabulary]) -> None:
        self._has_patterns, self._trained = contents.settings.categories is not None, vocabularies[0].ids
        self._known: Container[str] = self._trained
        self._usage = usage
        self.traces = traces_of(contents)
        self._guesses = contents.has("forms/lexicon")
        self._only_reports = is_transducer(contents) and not contents.settings.rescoring
        self._lexicon, self._in_labels = (
            _Linked(contents, parts, vocabularies) if contents.has("content_words") else None
            for parts in (["content_words"], ["content_words", "label_words"])
        )

    def knowing(self, overlay: Overlay) -> "Adequacy":
        """One for which the overlay's words are known, and its translations of them are sound."""
        adequacy = copy.copy(self)
        adequacy._known = _Either(self._trained, overlay)
        adequacy.traces = self.traces._replace(overlay=overlay)
        return adequacy

    def is_content(self, word: str) -> bool:
        if self._lexicon is None:
            return word.isalpha() and len(word) >= _MIN_CONTENT_LETTERS
        return bool(self._lexicon[word])

    def faults(self, demand: Demand, found: Hypothesis, unknown: str) -> list[Fault]:
        """What the user gave, in a term or a prefix, is not judged. Nor are `unknown` words that they had dropped."""
        source = demand.words
        given = _given(demand, found) if demand.terms or demand.typed else ()
        faults = self._faults(source, found, demand.ordered, given, is_raw=demand.line.rules.splitter is not None)
        if demand.wanted:
            faults += [
                Fault("the translation lacks a term of the glossary", own) for own in lacking_terms(demand, found)
            ]
        if unknown == "copy" and (stretches := self.stretches(demand, found)):
            return faults + [Fault("unknown words were moved", own, is_stretch=True) for own, ok in stretches if not ok]
        if faults and unknown == "drop":
            dropped = {step.start for step in found.steps() if step.unknown and not has_items(step.source[0])}
            return [fault._replace(slight=True) if dropped.issuperset(fault.places) else fault for fault in faults]
        return faults

    def remarks(self, demand: Demand, found: Hypothesis, unknown: str) -> list[str]:
        """What is reported of a translation, and is no reason to take another."""
        if not (self._only_reports and demand.line.rules.splitter):
            return self._unknown_words(demand, found, unknown)
        faults = self._traceless(demand.words, found, _given(demand, found) if demand.terms or demand.typed else ())
        return [*(fault.reason for fault in faults), *self._unknown_words(demand, found, unknown)]

    def _unknown_words(self, demand: Demand, found: Hypothesis, unknown: str) -> list[str]:
        """A note of each guess, and in raw text one of the words that were copied and do not look like names."""
        words, known = demand.words, self._known
        if (
            all(map(known.__contains__, words))
            or unknown == "drop"
            or not (self._guesses or demand.line.rules.splitter)
        ):
            return []
        given = _given(demand, found) if demand.terms or demand.typed else ()
        new = [(k, word) for k, word in enumerate(words) if word not in known and k not in given and has_guesses(word)]
        guessed = [word for _, word in new if self._guesses and spell_unknown(word, unknown)[0] not in found.words]
        notes = [f"the word {word!r} is not known, so its translation is a guess" for word in guessed]
        copied = [repr(w) for k, w in new if w not in guessed and (w.islower() or (not k and w.istitle()))]
        is_noted = copied and demand.line.rules.splitter and unknown == "copy"
        return [*notes, f"not known, and so copied: {', '.join(dict.fromkeys(copied))}"] if is_noted else notes

    def plainly_fails(self, demand: Demand, found: Hypothesis) -> bool:
        """Whether it lacks a trace. That needs no steps, which take long to build for a whole list."""
        is_judged = demand.line.rules.splitter and not (demand.terms or demand.typed or self._only_reports)
        return bool(is_judged and self.traces.lost(demand.words, found.words))

    def _faults(
        self, source: list[str], found: Hypothesis, ordered: str, given: Collection[int], *, is_raw: bool
    ) -> list[Fault]:
        """In tokenised text only the marks count: its numbers and words may be a lexicon's letters."""
        read = " ".join(source)
        written = " ".join(found.words)
        faults = list[Fault]()
        if _WATCHED.search(read) or _WATCHED.search(written):
            percent = bool(STAND_IN.search(read))
            if _marks(read, percent) != _marks(written, percent) or numbers_in(read) != numbers_in(written):
                faults += self._changes(source, [s for s in found.steps() if s.start not in given], percent, is_raw)
            if ordered and not keeps_order(written, ordered) and not faults:
                places = [k for k, word in enumerate(source) if any(own in word for own in ordered)]
                faults.append(Fault("the placeholders changed their order", places))
        if not _WORD.search(written) and _WORD.search(read):
            places = [k for k, word in enumerate(source) if _WORD.search(word)]
            return [
                *faults,
                Fault("the translation is empty", [k for k in places if self.is_content(source[k])] or places),
            ]
        if not is_raw:
            return faults
        if source and ending_of(source[-1]) == source[-1] != found.words[-1] and _moved_last(source, found):
            faults.append(Fault("the last mark is not at the end", [len(source) - 1]))
        meaning = [] if self._only_reports else self._traceless(source, found, given)
        blamed = {place for fault in meaning for place in fault.places}
        return faults + meaning + self._dropped(source, found, {*given, *blamed} if blamed else given)

    def _traceless(self, source: list[str], found: Hypothesis, given: Collection[int]) -> list[Fault]:
        """Words that went, and words that came from nowhere. What an unknown word gave is not judged."""
        lost = dict.fromkeys(place for place, _ in self.traces.lost(source, found.words) if place not in given)
        faults = [Fault(f"the word {bare(source[k])!r} has no translation", [k], is_of_meaning=True) for k in lost]
        if invented := self.traces.invented(source, found.words):
            steps = [step for step in found.steps() for _ in step.target]
            for k in invented:
                if steps[k].start not in given and all(word in self._known for word in steps[k].source):
                    reason = f"nothing in the source accounts for the word {bare(found.words[k])!r}"
                    faults.append(Fault(reason, steps[k].places, is_of_meaning=True))
        return faults

    def stretches(self, demand: Demand, found: Hypothesis) -> list[tuple[range, bool]]:
        """Those of unknown words in raw text, which must stay as typed, and whether each did."""
        words, known = demand.words, self._known
        if sum(map(known.__contains__, words)) > len(words) - 2 or not demand.line.rules.splitter or demand.typed:
            return []
        is_new = [word not in known for word in words if any(map(str.isalpha, word))]
        return _unknown_stretches(words, found) if any(map(all, itertools.pairwise(is_new))) else []

    def _changes(self, source: list[str], steps: Sequence[Step], percent: bool, is_raw: bool) -> Iterator[Fault]:
        """A marked unknown word is as the user asked, and so is a number that one of their patterns rewrote."""
        steps = [step for step in steps if not (step.unknown and step.target)]
        sides = [(s.places, " ".join(source[k] for k in s.places), " ".join(s.target)) for s in steps]
        ours = _marks(" ".join(read for _, read, _ in sides), percent)
        theirs = _marks(" ".join(written for _, _, written in sides), percent)
        free = [side for side, step in zip(sides, steps, strict=True) if not (self._has_patterns and step.derivations)]
        tokens = [source[k] for places, _, _ in free for k in places]
        lost, invented = changed_numbers(tokens, " ".join(target for _, _, target in free), self._usage)
        lost, invented = (lost, invented) if is_raw else ([], [])

        def items(text: str) -> Counter[str]:
            return _marks(text, percent) + numbers_in(text)

        for item in [*(ours - theirs), *lost]:
            yield Fault(
                f"the translation lacks {_shown(item)}", [k for k, word in enumerate(source) if item in items(word)]
            )
        for item in [*(theirs - ours), *invented]:
            blamed = [k for places, read, written in sides if item in items(written) - items(read) for k in places]
            content = [k for k in blamed if self.is_content(source[k]) or items(source[k])]
            yield Fault(f"the translation has {_shown(item)} that its source lacks", content or blamed)

    def _dropped(self, source: list[str], found: Hypothesis, given: Collection[int]) -> list[Fault]:
        """Content words of which the translation shows no trace, where it writes fewer words than it should.

        That is judged by the steps in a short sentence, and in a long one by the whole length, which costs far less.
        """
        is_long = len(source) > _SHORT
        is_label = not is_long and sum(map(bool, map(cause_of, source))) <= _LABEL
        lexicon = self._in_labels if is_label else self._lexicon
        if (is_long or lexicon is None) and len(found.words) >= self._usage.ratio * len(source):
            return []
        if lexicon is None:
            lost = [] if is_long else [k for k, word in enumerate(source) if self.is_content(word)]
        else:
            lost = [k for k, word in enumerate(source) if (own := lexicon[word]) and own.isdisjoint(found.words)]
            text = "".join(found.words).casefold() if lost else ""
            lost = [k for k in lost if k not in given and not _has_trace(text, source[k], lexicon[source[k]])]
            lost = [k for k in lost if not self._is_reworded(source[k], lexicon[source[k]], found.words)]
        if lost and not is_long:
            short = [s for s in found.steps() if len(s.target) < (1 if lexicon is None else len(s.places))]
            lost = [k for k in lost if any(k in s.places and not s.unknown for s in short)]
        slight = bool(lost) and not is_label and (is_long or sum(map(self.is_content, source)) > _FEW_WORDS)
        return [Fault(f"the word {bare(source[k])!r} seems to have no translation", [k], slight) for k in lost]

    def _is_reworded(self, word: str, usual: frozenset[str], target: Sequence[str]) -> bool:
        """Tell whether the target has what a person wrote for `word` in place of all its usual translations."""
        return any(usual.isdisjoint(one.lesson.target) for one in self.traces.rewordings(word, target))

    def cleaned(self, word: str, target: Sequence[str]) -> tuple[str, ...]:
        """A translation of one word, without the words, numbers and marks that it invents."""
        invented = changed_numbers([word], " ".join(target), self._usage)[1]

        def clean(token: str) -> str:
            left = DIGITS.sub(lambda digits: "" if value_of(digits[0]) in invented else digits[0], _MARK.sub("", token))
            return token if left == token else bare(left).strip("-‐‑.,:/")

        idle = self.traces.invented([word], target) if word in self._known else ()
        return tuple(filter(None, (clean(token) for k, token in enumerate(target) if k not in idle)))


def _given(demand: Demand, found: Hypothesis) -> set[int]:
    given = {place for term in demand.terms for place in range(*term)}
    left = len(demand.typed.tokens) if demand.typed else 0
    for step in found.steps() if left else ():
        given.update(step.places if left > 0 else ())
        left -= len(step.target)
    return given


def _unknown_stretches(source: Sequence[str], found: Hypothesis) -> list[tuple[range, bool]]:
    """The runs of two or more words that the search copied, and whether each came out whole and in order.

    The marks among them belong to a run, and a sentence that has no other words is one run.
    """
    steps = {place: (k, step) for k, step in enumerate(found.steps()) for place in step.places}
    words = [place for place, word in enumerate(source) if any(map(str.isalpha, word))]
    stretches = []
    for is_copied, run in itertools.groupby(words, lambda place: steps[place][1].unknown):
        if is_copied and len(own := list(run)) > 1:
            if len(own) == len(words):
                return [(range(len(source)), found.words == source)]
            order = [steps[place] for place in range(own[0], own[-1] + 1)]
            is_whole = all(b - a in (0, 1) and step.target for (a, step), (b, _) in itertools.pairwise(order))
            stretches.append((range(own[0], own[-1] + 1), is_whole))
    return stretches


def keeps_order(text: str, ordered: str) -> bool:
    """Whether the text has each of these stand-ins once, in this order."""
    return "".join(own for own in STAND_IN.findall(text) if own in ordered) == ordered


def needs_search(source: Sequence[str], faults: Sequence[Fault]) -> bool:
    return bool(faults) and (len(source) <= _SHORT or not all(fault.slight for fault in faults))


def has_items(word: str) -> bool:
    """Whether a token holds a stand-in, a number or a bracket, and so must be written as it is."""
    return bool(_WATCHED.search(word))


def _has_trace(text: str, word: str, linked: frozenset[str]) -> bool:
    return any(len(stem := bare(other)[:_STEM].casefold()) == _STEM and stem in text for other in (word, *linked))


def _moved_last(source: list[str], found: Hypothesis) -> bool:
    """Whether words follow the translation of the sentence's last mark."""
    steps = found.steps()
    last = next(k for k, step in enumerate(steps) if step.end == len(source))
    return bool(ending_of("".join(steps[last].target))) and any(
        map(_WORD.search, (w for s in steps[last + 1 :] for w in s.target))
    )
