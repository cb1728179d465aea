"""Translating running text word by word, with a model that learnt the spellings of a word list.

An *entry* is a text such as the list's sources are. A line that is one goes to the model whole. Any other line is
*running text*: only its words are translated, and its blanks, punctuation, numbers and markup stay as they are. A word
is read in the case that the list has, and its translation gets the capitals back.
"""

import functools
import heapq
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import regex

from ...errors import InputError
from ...layout import syntax, writing
from ...layout.line import Line
from ...layout.messages import Message
from ...layout.spans import BREAK, SPAN, Kind
from ...text.letters import BARE_WORD
from ...text.tokenization import Tokenizer, split_blanks
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..results import Hypothesis, Step
from ..translation import Translation, distinct_texts

# If this share of a list's sources have blanks, a new text with blanks may be an entry too.
_MIN_SHARE_WITH_BLANKS = 0.05
# Letters of the phonetic alphabet, and its marks of stress and length. Such letters have no capitals.
_PHONETIC = regex.compile("[\u0250-\u02afˈˌː]")
# The most words of an entry that is looked for in running text.
_MAX_ENTRY_WORDS = 4


class Word(NamedTuple):
    """Characters `start` to `end` of a line: the `text` for the model, and what gives its translation their case."""

    start: int
    end: int
    text: str
    restore_case: Callable[[str], str]


def _as_it_is(text: str) -> str:
    return text


def _without_addresses(text: str) -> str:
    """Return a text with line breaks in place of its addresses and paths, which are not made of words."""
    for place in syntax.find_syntax(text, []):
        if place.kind is Kind.LITERAL:
            text = text[: place.start] + "\n" * (place.end - place.start) + text[place.end :]
    return text


def _with_first_capital(text: str) -> str:
    return text[:1].title() + text[1:]


class WordFinder:
    """Tells entries from running text, and finds the words of that, by what the `lexicon` of a model is like."""

    def __init__(self, lexicon: Symbols, tokenizer: Tokenizer, vocabularies: Sequence[Vocabulary]) -> None:
        source, target = vocabularies
        self._sources = {tokenizer.join(source.spell(row)) for row in lexicon.source.lists()}
        self._characters = set(unicodedata.normalize("NFD", "".join(self._sources)))
        word_counts = [text.count(" ") + 1 for text in self._sources]
        has_blanks = sum(count > 1 for count in word_counts) >= _MIN_SHARE_WITH_BLANKS * len(word_counts)
        self._most_words = max(word_counts) if has_blanks else 1
        is_capitalised = 2 * sum(text.istitle() for text in self._sources) > len(self._sources)
        self._usual_case = str.capitalize if is_capitalised else str.lower
        writes_phonetics = any(_PHONETIC.match(letter) and letter not in source.ids for letter in target.words)
        self._restores_case = not writes_phonetics
        # A word goes on across a mark only if the list has that mark inside a word.
        inner_marks = {mark for text in self._sources for mark in text[1:-1] if not mark.isspace()}
        self._chunk = regex.compile(rf"[\p{{L}}\p{{M}}\p{{N}}{regex.escape(''.join(sorted(inner_marks)))}]+")
        self._mark = regex.compile(rf"[^\s\p{{L}}\p{{M}}\p{{N}}{SPAN}{BREAK}]")

    def is_entry(self, text: str) -> bool:
        """Tell whether a line is one of the list's sources, or is a new one like them.

        A known word in another case, or with punctuation round it, is running text.
        """
        words = split_blanks(text)
        entry = " ".join(words)
        if self._has(entry):
            return True
        if len(words) > self._most_words or not self._knows_all_of(entry):
            return False
        return not self._has_in_any_case(" ".join(BARE_WORD.findall(entry)))

    def _has(self, text: str) -> bool:
        return unicodedata.normalize("NFC", text) in self._sources

    def _has_in_any_case(self, text: str) -> bool:
        return any(map(self._has, (text, text.lower(), text.capitalize())))

    def _knows_all_of(self, text: str) -> bool:
        return self._characters.issuperset(unicodedata.normalize("NFD", text))

    def words(self, text: str, terms: Sequence[tuple[int, int]]) -> Iterator[Word]:
        """Yield the words of running text, whose markup is hidden. `terms` are the places of a glossary's terms."""
        text = _without_addresses(text)
        places = self._places_of_words(text)
        done = 0
        for number, (start, _) in enumerate(places):
            if start < done:
                continue
            ends = [end for _, end in places[number : number + _MAX_ENTRY_WORDS]]
            term_ends = [end for term_start, end in terms if term_start == start and end in ends]
            done = max(term_ends) if term_ends else self._end_of_entry(text, start, ends)
            if term_ends:
                yield Word(start, done, text[start:done], _as_it_is)
            elif self._has_a_known_letter(text[start:done]):
                yield self._in_the_lists_case(start, done, text[start:done])

    def _places_of_words(self, text: str) -> list[tuple[int, int]]:
        """Return where each word starts and ends, without the punctuation at its two ends."""
        chunks = self._chunk.finditer(text)
        return [word.span() for chunk in chunks for word in BARE_WORD.finditer(text, chunk.start(), chunk.end())]

    def _end_of_entry(self, text: str, start: int, word_ends: Sequence[int]) -> int:
        """Return where the longest of the list's sources ends that begins at `start`, or else where one word does.

        A source may end with a mark, as "v'" does. One that ends with a full stop would swallow the end of a sentence,
        so it is taken only if the list lacks the bare word.
        """
        for end in reversed(word_ends):
            has_bare = self._has_in_any_case(text[start:end])
            has_marked = self._mark.match(text, end) and self._has_in_any_case(text[start : end + 1])
            if has_marked and not (has_bare and text[end] == "."):
                return end + 1
            if has_bare:
                return end
        return word_ends[0]

    def _has_a_known_letter(self, word: str) -> bool:
        letters = unicodedata.normalize("NFKD", word.lower() + word.upper()) + word
        return any(letter.isalpha() and letter in self._characters for letter in letters)

    def _in_the_lists_case(self, start: int, end: int, word: str) -> Word:
        """Return a word in the case in which the list has it, or else in the list's usual case if it needs that."""
        is_in_capitals = word.isupper() and sum(map(str.isalpha, word)) > 1
        text = next(filter(self._has, (word, word.lower(), word.capitalize())), "")
        if not text:
            text = word if self._knows_all_of(word) and not is_in_capitals else self._usual_case(word)
        if text == word or not self._restores_case or not word[0].isupper():
            return Word(start, end, text, _as_it_is)
        return Word(start, end, text, str.upper if is_in_capitals else _with_first_capital)


class RunningText(NamedTuple):
    """A line whose markup is hidden, and its words."""

    line: Line
    words: Sequence[Word]

    def translations(
        self, by_word: Mapping[str, list[Translation] | InputError], names: Sequence[str], nbest: int
    ) -> list[Translation] | InputError:
        """Return the line's `nbest` translations from those of its words, or a word's error."""
        lists = []
        for word in self.words:
            result = by_word[word.text]
            if isinstance(result, InputError):
                return result
            lists.append(result)
        return distinct_texts([self._translation(chosen, names) for chosen in _best_choices(lists, nbest)])

    def _translation(self, chosen: Sequence[Translation], names: Sequence[str]) -> Translation:
        """Return the line with one translation in the place of each word."""
        line = self.line
        pieces = []
        done = 0
        for word, translation in zip(self.words, chosen, strict=True):
            pieces += [line.hidden[done : word.start], word.restore_case(translation.text)]
            done = word.end
        text = writing.finished_text(line, "".join(pieces) + line.hidden[done:])
        unmet = tuple(message for translation in chosen for message in translation.unmet)
        is_refused = isinstance(line.source, Message) and not line.source.accepts(text)
        if is_refused:
            text = writing.as_typed(line)
            unmet += ("the file's format cannot hold the translation",)
        confidence = functools.partial(_least_confidence, chosen)
        return Translation(text, _joined(chosen, len(names)), names, unmet, confidence, is_refused)


def _best_choices(lists: Sequence[Sequence[Translation]], count: int) -> list[tuple[Translation, ...]]:
    """Return the `count` best ways to take one translation from each list. The first takes the first of each."""
    if count == 1:
        return [tuple(translations[0] for translations in lists)]
    best: list[tuple[float, tuple[Translation, ...]]] = [(0.0, ())]  # each with how far it is behind the first
    for translations in lists:
        losses = [max(translations[0].score - translation.score, 0) for translation in translations]
        longer = [
            (behind + loss, (*chosen, translation))
            for behind, chosen in best
            for loss, translation in zip(losses, translations, strict=True)
        ]
        best = heapq.nsmallest(count, longer, key=lambda way: way[0])
    return [chosen for _, chosen in best]


def _least_confidence(translations: Sequence[Translation]) -> Any:
    """Return the lowest confidence of any word, or None for a model that has none."""
    confidences = [translation.confidence for translation in translations]
    return min((confidence for confidence in confidences if confidence is not None), default=None)


def _joined(translations: Sequence[Translation], feature_count: int) -> Hypothesis:
    """Return one hypothesis for the words of a line. The places of its steps count on through their letters."""
    hypotheses = [translation._hypothesis for translation in translations]
    no_features = np.zeros(feature_count)

    def steps() -> list[Step]:
        joined = list[Step]()
        for hypothesis in hypotheses:
            offset = joined[-1].end if joined else 0
            joined += [step._replace(start=step.start + offset, end=step.end + offset) for step in hypothesis.steps()]
        return joined or [Step(0, 0, (), (), 0.0, no_features)]

    return Hypothesis(
        words=[letter for hypothesis in hypotheses for letter in hypothesis.words],
        score=sum(hypothesis.score for hypothesis in hypotheses),
        features=sum((hypothesis.features for hypothesis in hypotheses), no_features),
        steps=steps,
    )
