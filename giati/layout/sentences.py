"""Finds where one sentence ends and the next begins.

Rules settle the clear cases, and NLTK's Punkt judges the doubtful full stops. The text has its placeholders, quotes and
brackets hidden, each behind one character (see `spans.py`), so a stop inside one of those ends nothing.
"""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import regex

from .spans import SPAN, Spans, is_hidden

# The stops of Chinese and Japanese, which need no blank after them.
_FULL_WIDTH_STOPS = "。！？｡"
# A place where a sentence may end, with the blanks after it. STerm is Unicode's class of marks that end sentences.
_POSSIBLE_END = regex.compile(
    rf"""
      (?<=[{SPAN}]) (?: :\s | ： ) \s*+                 # a colon after a placeholder, as in "%s: cannot open"
    | (?: :\s | ： ) \s*+ (?= [{SPAN}] \s* $ )          # a colon before a last placeholder, as in "cannot open: %s"
    | [{_FULL_WIDTH_STOPS}]++ [”’」』）]*+ \s*+
    | (?: (?<![\p{{STerm}}…]) [\p{{STerm}}…]++ [\"”’»)]*+
        | [{SPAN}]                                      # a quote or a parenthesis, whose stop may be inside it
      ) \s++
    """,
    regex.VERBOSE,
)
# A quick test: a text in which this finds nothing has no possible end before its last character.
_MAY_HOLD_AN_END = regex.compile(rf"[\p{{STerm}}…:：{SPAN}].")
# A stop at the end of a text. The flag (?r) searches backwards.
_LAST_STOP = regex.compile(r"(?r)\p{STerm}\s*$")
# The word at the end of a text, with any stops inside it.
_LAST_WORD = regex.compile(r"(?r)[\p{L}\p{M}\p{N}.]{0,40}$")
# Group 1 is the first character after any opening marks.
_FIRST_CHARACTER = regex.compile(rf"[^\p{{L}}\p{{N}},;{SPAN}]{{0,10}}+(.)")
# A word of letters, then its full stop if it has one, and then the first character of the next word.
_WORD_AND_STOP = re.compile(r"(?<![\w.])([^\W\d_]+)(?![\w'’-])(\.(?: +(\w))?)?")

# Words up to this length may be titles or abbreviations that training never showed, such as "Dr." and "Prof."
_SHORT_WORD_LETTERS = 4
# No longer word is learnt as an abbreviation.
_MAX_ABBREVIATION_LETTERS = 6
# How many times a word must have a stop inside a line to be learnt as an abbreviation.
_MIN_EVIDENCE = 3
# One sight of a word without a stop outweighs so many with one.
_WEIGHT_OF_NO_STOP = 4
# How many characters after a doubtful stop Punkt is shown.
_PUNKT_CONTEXT = 30
# How many characters at the end of a quote or a parenthesis are searched for its stop.
_PAIR_CONTEXT = 100


def learn_abbreviations(lines: Iterable[str]) -> tuple[list[str], frozenset[str]]:
    """Return the abbreviations of a corpus, and all the words that it has without a stop; both in lower case.

    An abbreviation is a short word that nearly always has a stop, and seldom at the end of a line. One sight is enough
    for a title, or before a small letter or a digit. Other words may end a sentence by chance, and need several.
    """
    without_stop = Counter[str]()
    with_last_stop = Counter[str]()
    evidence = Counter[str]()
    for line in lines:
        for word, stop, next_character in _WORD_AND_STOP.findall(line):
            # Only a stop that has another word after it is evidence of an abbreviation.
            if next_character:
                is_title = word.istitle() and len(word) < _SHORT_WORD_LETTERS
                is_sure = is_title or next_character.islower() or next_character.isdigit()
                evidence[word.lower()] += _MIN_EVIDENCE if is_sure else 1
            elif stop:
                with_last_stop[word.lower()] += 1
            else:
                without_stop[word.lower()] += 1
    abbreviations = []
    for word, count in evidence.items():
        evidence_against = _WEIGHT_OF_NO_STOP * without_stop[word] + with_last_stop[word]
        if count >= _MIN_EVIDENCE and count > evidence_against and len(word) <= _MAX_ABBREVIATION_LETTERS:
            abbreviations.append(word)
    return sorted(abbreviations), frozenset(without_stop)


class Splitter:
    """Cuts text of one language into sentences.

    `abbreviations` are in lower case and without their stops. `knows` says whether the training corpus has a word.
    """

    def __init__(self, abbreviations: Sequence[str], knows: Callable[[str], bool]) -> None:
        self._abbreviations = frozenset(abbreviations)
        self.knows = knows

    def split(self, text: str, spans: Spans) -> Iterator[str]:
        """Yield the sentences of a text whose syntax and pairs are hidden, each with the blanks after it."""
        start = 0
        if _MAY_HOLD_AN_END.search(text):
            for candidate in _POSSIBLE_END.finditer(text):
                if self._is_sentence_end(text, candidate, spans):
                    yield text[start : candidate.end()]
                    start = candidate.end()
        yield text[start:]

    def _is_sentence_end(self, text: str, candidate: regex.Match, spans: Spans) -> bool:
        """Tell whether one sentence ends and another begins at a match of `_POSSIBLE_END`.

        Something must follow. A matched colon or a full-width stop is then always an end. Any other mark is none before
        a small letter, a comma or a semicolon. A quote or a parenthesis is one if it holds a last stop.
        """
        following = _FIRST_CHARACTER.match(text, candidate.end())
        if not following:
            return False
        mark = candidate[0].rstrip()
        if mark[0] in _FULL_WIDTH_STOPS + ":：":
            return True
        first = following[1]
        # Georgian letters count as small, but have no capital to start a sentence with.
        could_be_a_capital = first.islower() and first.title() != first
        if first in ",;" or could_be_a_capital:
            return False
        if is_hidden(mark):
            return bool(_LAST_STOP.search(spans.of(mark).inner[-_PAIR_CONTEXT:]))
        if mark != ".":
            return True
        word = _LAST_WORD.search(text, 0, candidate.start())[0]
        return self._full_stop_ends_sentence(word, text[candidate.end() : candidate.end() + _PUNKT_CONTEXT])

    def _full_stop_ends_sentence(self, word: str, following: str) -> bool:
        """Tell whether the full stop between a word and the `following` text ends a sentence.

        NLTK takes long to load, so it is asked only about single letters, numbers and short unknown words. If such a
        word is capitalised, it is taken for an initial or a title, and ends nothing.
        """
        if not word:
            return True
        has_inner_stops = "." in word and not word[-1].isdigit()  # "e.g", but not "3.11"
        if word.lower() in self._abbreviations or has_inner_stops:
            return False
        if word.isalpha():
            if following[0].isdigit() and len(word) < _SHORT_WORD_LETTERS:  # "No. 5"
                return False
            if len(word) > _SHORT_WORD_LETTERS or (len(word) > 1 and self.knows(word)):
                return True
        return not word.istitle() and self._punkt.text_contains_sentbreak(f"{word}. {following}")

    @functools.cached_property
    def _punkt(self) -> Any:
        from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer

        parameters = PunktParameters()
        parameters.abbrev_types = set(self._abbreviations)
        return PunktSentenceTokenizer(parameters)
