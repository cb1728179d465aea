"""Learning how a corpus of raw text is written beyond its words: its quotes, its last marks and its numbers.

Cutting takes layout off each pair before training sees it, and tells `Observations` what it took off. The result is the
model's `Usage`, by which translations are written in the same way, and the translations that the model recalls.

To *recall* is to give a line or a sentence that was in the corpus the translation that it had there, with no search. A
*span* is a piece of a line that is not language, such as a placeholder, and `HIDDEN` finds the characters that parsing
puts in place of spans. An *accelerator* is the marked letter that chooses a menu entry, as in _Copy.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.adaptation.memory import recall_of
from ...layout.edges import OPENERS, ending_in
from ...layout.line import Line
from ...layout.numbers import DIGITS, NUMBERED_DIRECTIVE, changed_numbers_in_texts, numbers_in
from ...layout.spans import HIDDEN, Kind, Span
from ...modelfile import Contents
from ...settings import Usage
from ...text.tokenization import Tokenizer
from ...text.writing_system import WritingSystem
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..checks.knowledge import learn_knowledge

# A mark with the blank before it, which French makes a no-break one.
_SPACED_MARK = re.compile(r"([ \xa0\u202f])([:;!?%€…])")
_OPENING_BRACKETS = "([（［【〈〔"
_COMMON_QUOTES = ('""', "“”", "«»")
# A longer source is hardly ever met again, so its translation is not kept.
_MAX_RECALLED_CHARACTERS = 2000
# The most characters of a bullet or a dash before a line.
_MAX_LEADING_MARK = 3
# A way to end a sentence is allowed from this share of the source mark's translations on.
_MIN_ENDING_SHARE = 0.25
# A number is regularly spelt out, or written for a word, if that happens this often and in this share of the cases.
_MIN_REGULAR_COUNT = 2
_MIN_REGULAR_SHARE = 2 / 3


def _commonest(counts: Mapping[Any, int]) -> Any:
    """Return the most frequent key; of equals, the first seen."""
    return max(counts, key=counts.__getitem__)


class Observations:
    """Counts the target's habits, by what the source had. `known` is the usage that was found before cutting."""

    def __init__(self, known: Usage) -> None:
        self._known = known
        self._source_writing = WritingSystem.load(known.source_writing)
        self._target_writing = WritingSystem.load(known.target_writing)
        # By the source's quotes or brackets, its leading mark and its last mark: what the target had for them.
        self._pairs = defaultdict[str, Counter](Counter)
        self._leading_marks = defaultdict[str, Counter](Counter)
        self._endings = defaultdict[str, Counter](Counter)
        # By a mark of the target, the blanks that stood before it.
        self._spaces = defaultdict[str, Counter](Counter)
        # For `¿` and `¡`, how much more often the target had one than not, where it could.
        self._opener_votes = Counter[str]()
        # How much more often the target added its accelerator in brackets, as Japanese does, than marked a letter.
        self._appended_votes = 0
        # Whether a target ever numbered its printf directives, as in %1$s, where its source did not.
        self._numbers_directives = False
        # How many lines that are only names stayed as they were, and how many did not.
        self._names_kept = 0
        self._names_changed = 0
        # How often each (source, target) was seen as a whole line, and as a sentence.
        self._lines = Counter[tuple[str, str]]()
        self._sentences = Counter[tuple[str, str]]()
        # The last translation of each line and sentence. A model that learns a new pair takes its texts from here.
        self.latest: dict[str, str] = {}

    def pair(self, source: str, target: str, sentences: Sequence[tuple[str, str]], *, faithful: bool) -> None:
        """Note a pair of lines and the `sentences` that were cut from it.

        Only a `faithful` pair, whose target has the source's placeholders, is recalled whole.
        """
        self.latest.update(sentences)
        if faithful and len(source) <= _MAX_RECALLED_CHARACTERS and target.strip():
            # Blanks round the target are kept only if the source has some too.
            self.latest[source] = target.strip() if source == source.strip() else target
            self._lines[source, self.latest[source]] += 1
        for space, mark in _SPACED_MARK.findall(target):
            self._spaces[mark][space] += 1
        for source_sentence, target_sentence in sentences:
            self._sentences[source_sentence, target_sentence] += 1
            ending = ending_in(target_sentence, self._target_writing)
            self._endings[ending_in(source_sentence, self._source_writing).strip()][ending] += 1
            opener = OPENERS.get(ending[-1:])
            if opener:
                self._opener_votes[opener] += 1 if opener in target_sentence else -1

    def marks(self, source: Span, target: Span) -> None:
        """Note which quotes or brackets the target has for the source's."""
        if source.kind is target.kind and source.kind in (Kind.QUOTES, Kind.BRACKETS) and source.inner and target.inner:
            self._pairs[source.text.strip() + source.closer.strip()][target.text, target.closer] += 1

    def layouts(self, source: Line, target: Line) -> None:
        """Note what the target does with the source's accelerator, names, printf directives and leading mark."""
        if source.accelerator and target.accelerator:
            self._appended_votes += 1 if target.accelerator.appended else -1
        if source.is_only_names and source.spans == target.spans:
            self._names_kept += 1
        elif source.is_only_names:
            self._names_changed += 1
        if _has_numbered_directive(target) and not _has_numbered_directive(source):
            self._numbers_directives = True
        source_mark = _leading_mark(source)
        target_mark = _leading_mark(target)
        if source_mark and target_mark:
            self._leading_marks[source_mark][target_mark] += 1

    def usage(self) -> Usage:
        """Return the commonest of each habit."""
        spaces = {mark: _commonest(counts) for mark, counts in self._spaces.items()}
        return self._known.but(
            pairs=self._usual_pairs(),
            marks=self._changed_leading_marks(),
            endings={mark: _allowed_endings(mark, counts) for mark, counts in self._endings.items()},
            openers=[opener for opener in OPENERS.values() if self._opener_votes[opener] > 0],
            spaces={mark: space for mark, space in spaces.items() if space != " "},
            # One more line counts as kept, so that a corpus with no such lines gives a share of 1.
            names_kept=round((self._names_kept + 1) / (self._names_kept + 1 + self._names_changed), 3),
            numbers_directives=self._numbers_directives,
            appends_accelerators=self._appended_votes > 0,
        )

    def _usual_pairs(self) -> dict[str, list[str]]:
        """Return the target's opener and closer for each pair of the source's.

        Common quotes that the corpus never shows, on either side, take the target's usual ones.
        """
        usual = {marks: list(_commonest(counts)) for marks, counts in self._pairs.items()}
        target_quotes = Counter[tuple[str, str]]()
        for marks, counts in self._pairs.items():
            if marks[0] not in _OPENING_BRACKETS:
                target_quotes += counts
        shown = {*usual, *(opener.strip() + closer.strip() for opener, closer in target_quotes)}
        if target_quotes:
            usual |= {marks: list(_commonest(target_quotes)) for marks in _COMMON_QUOTES if marks not in shown}
        return usual

    def _changed_leading_marks(self) -> dict[str, str]:
        """Return the leading marks that the target usually, and more than once, writes as another."""
        changed = {}
        for mark, counts in self._leading_marks.items():
            usual = _commonest(counts)
            if usual != mark and counts[usual] > 1:
                changed[mark] = usual
        return changed

    def translations(self) -> dict[str, str]:
        """Return the usual translation of each source.

        A whole line's goes before that of a sentence in a longer one.
        """
        usual: dict[str, str] = {}
        for counts in (self._lines, self._sentences):
            for (source, target), _ in counts.most_common():
                usual.setdefault(source, target)
        return usual


def _has_numbered_directive(line: Line) -> bool:
    return any(NUMBERED_DIRECTIVE.search(span.text) for span in line.spans)


def _leading_mark(line: Line) -> str:
    """Return the bullet or the dash that a line starts with, or "" if it has none."""
    if not line.parts or not isinstance(line.parts[0], str):
        return ""
    mark = line.parts[0].strip()
    is_only_punctuation = not HIDDEN.search(mark) and not any(map(str.isalnum, mark))
    return mark if len(mark) <= _MAX_LEADING_MARK and is_only_punctuation else ""


def _allowed_endings(mark: str, counts: Counter[str]) -> list[str]:
    """Return the ways to end the translation of a sentence that ends with `mark`, the usual one first.

    A mark may be dropped, or one added where the source has none, only if that is done in a clear majority.
    """
    total = counts.total()
    endings = []
    for ending, count in counts.most_common():
        drops_or_adds = bool(ending) != bool(mark)
        is_clear_majority = 2 * count > total + 2  # It leads all the others together by more than two cases.
        if count >= _MIN_ENDING_SHARE * total and (is_clear_majority or not drops_or_adds):
            endings.append(ending)
    return endings or [mark]


def _with_number_habits(usage: Usage, bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> Usage:
    """Add the numbers that the target regularly spells out, and the source words that it regularly writes in digits."""
    source_vocabulary, target_vocabulary = vocabularies
    has_digits = _rows_with_digits(bitext.source, source_vocabulary) | _rows_with_digits(
        bitext.target, target_vocabulary
    )
    with_digits = bitext.take(np.flatnonzero(has_digits))
    seen = Counter[str]()
    lost = Counter[str]()
    added_beside = Counter[tuple[str, int]]()  # by a number that only the target has, and a word of the source
    for source, target in zip(with_digits.source.lists(), with_digits.target.lists(), strict=True):
        in_source = numbers_in(" ".join(source_vocabulary.spell(source)))
        in_target = numbers_in(" ".join(target_vocabulary.spell(target)))
        seen.update(in_source.keys())
        lost.update((in_source - in_target).keys())
        added_beside.update((number, word) for number in in_target - in_source for word in dict.fromkeys(source))
    word_counts = np.bincount(bitext.source.values)
    number_words: dict[str, list[str]] = {}
    for (number, word), count in added_beside.items():
        if _is_regular(count, word_counts[word]):
            number_words.setdefault(number, []).append(source_vocabulary.words[word].lower())
    spelled = [number for number, count in lost.items() if _is_regular(count, seen[number])]
    return usage.but(spelled=spelled, number_words=number_words)


def _rows_with_digits(sentences: Ragged, vocabulary: Vocabulary) -> np.ndarray:
    word_has_digits = np.array([bool(DIGITS.search(word)) for word in vocabulary.words])
    mask = np.zeros(sentences.rows, bool)
    mask[sentences.row_of_values()[word_has_digits[sentences.values]]] = True
    return mask


def _is_regular(count: int, cases: int) -> bool:
    return count >= max(_MIN_REGULAR_COUNT, _MIN_REGULAR_SHARE * cases)


def put_usage(
    contents: Contents, seen: Observations, bitext: Bitext, vocabularies: Sequence[Vocabulary], tokenizer: Tokenizer
) -> None:
    """Store all that a model of raw text knows beside its search: its usage, its recall and what the checks need.

    A pair that changes a number is not recalled. `tokenizer` is the source's.

    The *checks* are the tests of a translation for lost or invented words.
    """
    usage = _with_number_habits(seen.usage(), bitext, vocabularies)
    usage.ratio = round(len(bitext.target.values) / len(bitext.source.values), 3)
    contents.settings.usage = usage
    translations = {
        source: target
        for source, target in seen.translations().items()
        if not any(changed_numbers_in_texts(source, target, tokenizer.split, usage))
    }
    contents.put("recall", recall_of(contents).adding(translations))
    learn_knowledge(contents, bitext, vocabularies)
