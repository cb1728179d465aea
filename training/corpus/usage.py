"""What a corpus of raw text shows beside its words: its marks, its numbers, its content words and its repeats."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.lines.memory import recall_of
from ...layout.edges import OPENERS, ending_of
from ...layout.line import Line
from ...layout.numbers import DIGITS, changed_numbers, numbers_in
from ...layout.spans import HIDDEN, Kind, Span
from ...modelfile import Contents
from ...settings import Usage
from ...text.pretokenizer import STAND_IN
from ...text.tokenization import Tokenizer
from ...transducer import Symbols
from ...vocabulary import UNK, Vocabulary
from ..bitext import Bitext
from .traces import learn_traces

_SPACED_MARK = re.compile(r"([ \xa0\u202f])([:;!?%€…])")
_NUMBERED = re.compile(r"%\d+\$")
_MAX_RECALLED = 2000  # characters
# A way to end a sentence is followed from this share on. Numbers change regularly from this count and share on.
_MIN_ENDING_SHARE, _MIN_REGULAR, _REGULAR_SHARE = 0.25, 2, 2 / 3
# A word seen this often is no content word if it has no link in this share of its occurrences.
_MIN_FUNCTION_COUNT, _UNLINKED_SHARE = 8, 0.2
# In a label, a long word that is in few of the pairs is one all the same: the aligner misses verbs that move.
_LONG_WORD, _FUNCTION_SHARE = 4, 0.02
_TRANSLATIONS = 8


def _usual(counts: Mapping[Any, int]) -> Any:
    """The most frequent; of equals, the first seen."""
    return max(counts, key=counts.__getitem__)


class Observations:
    """Counts of the target's habits, by what the source had."""

    def __init__(self, known: Usage) -> None:
        self._known = known
        self._pairs, self._marks, self._endings, self._spaces = (defaultdict[str, Counter](Counter) for _ in range(4))
        self.latest: dict[str, str] = {}  # the last translation of each line and sentence
        self._votes = Counter[str]()
        self._lines = Counter[tuple[str, str]]()
        self._sentences = Counter[tuple[str, str]]()

    def pair(self, source: str, target: str, sentences: Sequence[tuple[str, str]], *, faithful: bool) -> None:
        """`faithful` says that the target has the source's placeholders."""
        self.latest.update(sentences)
        if faithful and len(source) <= _MAX_RECALLED and target.strip():
            self.latest[source] = target.strip() if source == source.strip() else target
            self._lines[source, self.latest[source]] += 1
        for space, mark in _SPACED_MARK.findall(target):
            self._spaces[mark][space] += 1
        for ours, theirs in sentences:
            self._sentences[ours, theirs] += 1
            self._endings[ending_of(ours).strip()][ending := ending_of(theirs)] += 1
            if opener := OPENERS.get(ending[-1:]):
                self._votes[opener] += 1 if opener in theirs else -1

    def marks(self, ours: Span, theirs: Span) -> None:
        if ours.kind is theirs.kind and ours.kind in (Kind.QUOTES, Kind.BRACKETS) and ours.inner and theirs.inner:
            self._pairs[ours.text.strip() + ours.closer.strip()][theirs.text, theirs.closer] += 1

    def layouts(self, ours: Line, theirs: Line) -> None:
        if ours.accelerator and theirs.accelerator:
            self._votes["appended"] += 1 if theirs.accelerator.appended else -1
        if ours.is_only_names:
            self._votes["names kept" if ours.spans == theirs.spans else "names changed"] += 1
        numbers = [any(_NUMBERED.search(span.text) for span in side.spans) for side in (ours, theirs)]
        self._votes["numbered"] += numbers == [False, True]
        leads = ["".join(p for p in side.parts[:1] if isinstance(p, str)).strip() for side in (ours, theirs)]
        if all(
            lead and len(lead) < 4 and not HIDDEN.search(lead) and not any(map(str.isalnum, lead)) for lead in leads
        ):
            self._marks[leads[0]][leads[1]] += 1

    def usage(self) -> Usage:
        """Quotes that the corpus never translated take the target's usual ones, if it never shows their own."""
        pairs = {marks: list(_usual(counts)) for marks, counts in self._pairs.items()}
        written = sum((counts for marks, counts in self._pairs.items() if marks[0] not in "([（［【〈〔"), Counter())
        shown = {opener.strip() + closer.strip() for opener, closer in written}
        pairs |= {
            marks: list(_usual(written)) for marks in ('""', "“”", "«»") if written and marks not in {*pairs, *shown}
        }
        return self._known.but(
            pairs=pairs,
            marks={
                mark: usual
                for mark, counts in self._marks.items()
                if counts[usual := _usual(counts)] > 1 and usual != mark
            },
            endings={mark: _endings(mark, counts) for mark, counts in self._endings.items()},
            openers=[opener for opener in OPENERS.values() if self._votes[opener] > 0],
            spaces={mark: usual for mark, counts in self._spaces.items() if (usual := _usual(counts)) != " "},
            names_kept=round((kept := self._votes["names kept"] + 1) / (kept + self._votes["names changed"]), 3),
            numbers_directives=self._votes["numbered"] > 0,
            appends_accelerators=self._votes["appended"] > 0,
        )

    def translations(self) -> dict[str, str]:
        """The usual translation of each source. That of a whole line goes before that of a sentence in a longer one."""
        usual: dict[str, str] = {}
        for counts in (self._lines, self._sentences):
            for (source, target), _ in counts.most_common():
                usual.setdefault(source, target)
        return usual


def _endings(mark: str, counts: Counter[str]) -> list[str]:
    """A mark is dropped, or one added, only where that is the rule."""
    usual = [
        ending
        for ending, count in counts.most_common()
        if count >= _MIN_ENDING_SHARE * counts.total()
        and (bool(ending) == bool(mark) or 2 * count > counts.total() + 2)
    ]
    return usual or [mark]


def _with_numbers(usage: Usage, bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> Usage:
    rows = np.zeros(bitext.rows, bool)
    for side, vocabulary in zip(bitext, vocabularies, strict=False):
        rows[side.owners()[np.array([bool(DIGITS.search(word)) for word in vocabulary.words])[side.values]]] = True
    seen = Counter[str]()
    lost = Counter[str]()
    added = Counter[tuple[str, int]]()
    for source, target in zip(*(side.take(np.flatnonzero(rows)).lists() for side in bitext[:2]), strict=True):
        ours, theirs = (
            numbers_in(" ".join(v.spell(row))) for v, row in zip(vocabularies, (source, target), strict=True)
        )
        seen.update(ours.keys())
        lost.update((ours - theirs).keys())
        added.update((number, word) for number in theirs - ours for word in dict.fromkeys(source))
    counts = np.bincount(bitext.source.values)
    words = defaultdict[str, list[str]](list)
    for (number, word), count in added.items():
        if count >= max(_MIN_REGULAR, _REGULAR_SHARE * counts[word]):
            words[number].append(vocabularies[0].words[word].lower())
    spelled = [number for number, count in lost.items() if count >= max(_MIN_REGULAR, _REGULAR_SHARE * seen[number])]
    return usage.but(spelled=spelled, number_words=dict(words))


def _is_content(bitext: Bitext, vocabulary: Vocabulary) -> tuple[np.ndarray, np.ndarray]:
    """Which words are content words, and which others count as such in a short label."""
    source = bitext.source.values
    size = len(vocabulary)
    seen, linked = (np.bincount(w, minlength=size) for w in (source, source[np.unique(bitext.link_positions()[0])]))
    lengths = np.array([len(word) * (word[-1:].isalpha() and not STAND_IN.search(word)) for word in vocabulary.words])
    is_linked = (seen < _MIN_FUNCTION_COUNT) | (linked > (1 - _UNLINKED_SHARE) * seen)
    is_scarce = seen < _FUNCTION_SHARE * bitext.rows
    return (seen > 0) & is_linked & (lengths > 2), ~is_linked & is_scarce & (lengths >= _LONG_WORD)


def _linked_words(bitext: Bitext, chosen: np.ndarray) -> Ragged:
    """For each `chosen` source word, the target words that it is most often linked to, or `UNK`."""
    ours, theirs = bitext.link_positions()
    never = np.setdiff1d(np.flatnonzero(chosen), bitext.source.values[ours])
    keys = pack(
        np.append(bitext.source.values[ours], never), np.append(bitext.target.values[theirs], np.full(len(never), UNK))
    )
    keys, counts = np.unique(keys, return_counts=True)
    words, targets = unpack(keys[np.lexsort((-counts, keys >> 32))])
    kept = chosen[words] & (np.arange(len(words)) - np.searchsorted(words, words) < _TRANSLATIONS)
    return Ragged(targets[kept], offsets_of(np.bincount(words[kept], minlength=len(chosen))))


def put_meanings(contents: Contents, bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> None:
    """Store what the check knows of words: which are content words, and which must leave a trace."""
    for part, chosen in zip(("content_words", "label_words"), _is_content(bitext, vocabularies[0]), strict=True):
        contents.put(part, _linked_words(bitext, chosen))
    learn_traces(contents, Symbols(bitext.source, bitext.target), vocabularies)


def put_usage(
    contents: Contents, seen: Observations, bitext: Bitext, vocabularies: Sequence[Vocabulary], tokenizer: Tokenizer
) -> None:
    """Store all that a model of raw text knows beside its search. A pair that changes a number is not recalled."""
    usage = contents.settings.usage = _with_numbers(seen.usage(), bitext, vocabularies)
    usage.ratio = round(len(bitext.target.values) / len(bitext.source.values), 3)
    translations = {
        source: target
        for source, target in seen.translations().items()
        if DIGITS.findall(source) == DIGITS.findall(target)
        or not any(changed_numbers(tokenizer.split(_NUMBERED.sub("%", source)), _NUMBERED.sub("%", target), usage))
    }
    contents.put("recall", recall_of(contents).adding(translations))
    put_meanings(contents, bitext, vocabularies)
