"""Where one sentence ends and the next begins. NLTK's Punkt judges the doubtful full stops.

A colon parts a message from a placeholder before or after it, as in "%s: cannot open: %s".
"""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import regex

from .spans import SPAN, Spans, is_hidden

_FULL_WIDTH = "。！？｡"
_STOP = regex.compile(
    rf"(?<=[{SPAN}])(?::\s|：)\s*+|(?::\s|：)\s*+(?=[{SPAN}]\s*$)"
    rf"|[{_FULL_WIDTH}]++[”’」』）]*+\s*+|(?:(?<![\p{{STerm}}…])[\p{{STerm}}…]++[\"”’»)]*+|[{SPAN}])\s++"
)
_MAYBE = regex.compile(rf"[\p{{STerm}}…:：{SPAN}].")
_ENDS = regex.compile(r"(?r)\p{STerm}\s*$")
_WORD_BEFORE = regex.compile(r"(?r)[\p{L}\p{M}\p{N}.]{0,40}$")
_FIRST_LETTER = regex.compile(rf"[^\p{{L}}\p{{N}},;{SPAN}]{{0,10}}+(.)")
_WORD = re.compile(r"(?<![\w.])([^\W\d_]+)(?![\w'’-])(\.(?: +(\w))?)?")
_MAX_TITLE, _MAX_ABBREVIATION = 4, 6


def learn_abbreviations(lines: Iterable[str]) -> tuple[list[str], frozenset[str]]:
    """The words that nearly always have a stop which ends no line, and all the words seen without one; lower-cased.

    One sight is enough for a title, or before a small letter or a digit. Other words may end a sentence by chance.
    """
    plain = Counter[str]()
    last = Counter[str]()
    inner = Counter[str]()
    for line in lines:
        for word, stop, following in _WORD.findall(line):
            if following:
                sure = (word.istitle() and len(word) < _MAX_TITLE) or following.islower() or following.isdigit()
                inner[word.lower()] += 3 if sure else 1
            else:
                (last if stop else plain)[word.lower()] += 1
    short = (word for word, count in inner.items() if count >= 3 and len(word) <= _MAX_ABBREVIATION)
    return sorted(word for word in short if 4 * plain[word] + last[word] < inner[word]), frozenset(plain)


class Splitter:
    """`knows` says whether the corpus has a word."""

    def __init__(self, abbreviations: Sequence[str], knows: Callable[[str], bool]) -> None:
        self._abbreviations = frozenset(abbreviations)
        self.knows = knows

    @functools.cached_property
    def _punkt(self) -> Any:
        from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer

        parameters = PunktParameters()
        parameters.abbrev_types = set(self._abbreviations)
        return PunktSentenceTokenizer(parameters)

    def _stop_ends(self, word: str, following: str) -> bool:
        """NLTK takes long to load, so it is asked only about initials, numbers and short words."""
        if word.lower() in self._abbreviations or ("." in word and not word[-1].isdigit()):
            return False
        if following[0].isdigit() and word.isalpha() and len(word) < _MAX_TITLE:
            return False
        if not word or (word.isalpha() and len(word) > 1 and (len(word) > _MAX_TITLE or self.knows(word))):
            return True
        return not word.istitle() and self._punkt.text_contains_sentbreak(f"{word}. {following}")

    def _ends(self, text: str, stop: regex.Match, spans: Spans) -> bool:
        mark = stop[0].rstrip()
        following = _FIRST_LETTER.match(text, stop.end())
        if not following or mark[0] in _FULL_WIDTH + ":：":
            return bool(following)
        if (letter := following[1]) in ",;" or (letter.islower() and letter.title() != letter):
            return False
        if is_hidden(mark):
            return bool(_ENDS.search(spans.of(mark).inner[-100:]))
        word = _WORD_BEFORE.search(text, 0, stop.start())[0]
        return mark != "." or self._stop_ends(word, text[stop.end() : stop.end() + 30])

    def split(self, text: str, spans: Spans) -> Iterator[str]:
        """The sentences of a text whose syntax and pairs are hidden, each with the blanks after it."""
        done = 0
        for stop in _STOP.finditer(text) if _MAYBE.search(text) else ():
            if self._ends(text, stop, spans):
                yield text[done : stop.end()]
                done = stop.end()
        yield text[done:]
