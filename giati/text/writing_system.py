"""How one side of a corpus uses its marks and digits, where that differs from what Unicode says of them.

Many languages are typed with the signs that a keyboard has: an apostrophe for a glottal stop, or a bar for the danda.
The rules for quotes, sentences and tokens know only Unicode's classes. So they are given a *masked* text, in which each
such sign is replaced by a character of the class that it has in this corpus. It is as long as the text, so what they
find there is cut from the text itself. `writing_evidence.py` learns a writing system.
"""

import functools
import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

import regex

from .pretokenizer import PROTECTED, UNSPACED

# The signs that are typed for an apostrophe or a glottal stop. Unicode counts the last six as letters.
APOSTROPHES = "'’‘`´′ʼʻʽʹꞌꞋ"
# What a masked text has for a mark that is a letter, and for one that ends a sentence.
_MASKED_LETTER = "ʼ"
_MASKED_STOP = "।"
# The most marks in a row that are letters of a word.
MAX_MARKS_IN_A_ROW = 2
# Goes before the alternatives of a verbose pattern, so that none matches in or just after a placeholder or an address.
_SKIP_PROTECTED = rf"(?: {PROTECTED.pattern} ) ['’`]? (*SKIP)(*FAIL) |"
# A number that is no part of a name.
NUMBER = regex.compile(
    rf"""{_SKIP_PROTECTED}
      [A-Za-z_\#] [A-Za-z_\d.-]*+ (*SKIP)(*FAIL)                                # MP3, v1.2 or #123456
    | (?<![\d.:-]) \d [\d.:-]*+ [A-Za-z_] [A-Za-z_\d.:-]*+ (*SKIP)(*FAIL)       # 7-Zip, 01.txt or 2024-01-05T10:00
    | \d++ (?: \. \d++ ){{3}} (?![.\d]) (*SKIP)(*FAIL)                          # 192.168.1.1
    | \d++ (?: [.,] \d++ )*+ (?![A-Za-z_])
    """,
    regex.VERBOSE,
)
# The most characters between two apostrophes that are taken for a pair of quotes.
_MAX_QUOTED = 200
_DIGIT = re.compile(r"\d")
_ASCII_ZERO = "0"
# Stands between a word and the initial marks that were moved behind it. No token has a tab inside it.
_MOVED = "\t"


def zero_of(digit: str) -> str:
    """Return the zero of the set of ten digits that this one belongs to."""
    return chr(ord(digit) - unicodedata.decimal(digit))


class WritingSystem(NamedTuple):
    """What a corpus shows of its marks and digits. The names of the fields are keys in the model file.

    With the defaults, which a model that recorded none gets, every method returns its text unchanged.
    """

    # The marks that are letters at the start of a word, inside it and at its end.
    initial: str = ""
    medial: str = ""
    final: str = ""
    # The marks that end a sentence although Unicode does not say so, the commonest first.
    stops: str = ""
    # The zero of each set of digits that is in use, the commonest first.
    zeros: str = ""
    # The shapes of apostrophe that words are written with, the commonest first.
    apostrophes: str = ""
    # Characters that are always read as others: each is followed by the one that the corpus writes for it.
    variants: str = ""

    @classmethod
    def load(cls, state: Mapping[str, str] | None) -> "WritingSystem":
        return cls(**state or {})

    def state(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value}

    def masked(self, text: str) -> str:
        """Return the text with a true letter for each mark that is a letter, and a true stop for each that is one."""
        return self.with_stops_masked(self.with_letters_masked(text))

    def with_letters_masked(self, text: str) -> str:
        if not (self.initial or self.medial or self.final):
            return text
        pattern = _letter_marks(self.initial, self.medial, self.final, self.apostrophes)
        return pattern.sub(lambda match: _MASKED_LETTER * len(match[0]), text)

    def with_stops_masked(self, text: str) -> str:
        if not self.stops:
            return text
        return _stop_marks(self.stops).sub(lambda match: _MASKED_STOP * len(match[0]), text)

    def with_initial_marks_last(self, tokens: list[str]) -> list[str]:
        """Move the marks that begin a word behind it, so that true-casing finds first the letter that has a case."""
        if not self.initial:
            return tokens
        moved = []
        for token in tokens:
            rest = token.lstrip(self.initial)
            has_initial_marks = rest != token and rest[:1].isalpha()
            moved.append(rest + _MOVED + token.removesuffix(rest) if has_initial_marks else token)
        return moved

    def with_initial_marks_first(self, tokens: list[str]) -> list[str]:
        """Undo `with_initial_marks_last`."""
        if not self.initial:
            return tokens
        restored = []
        for token in tokens:
            rest, _, marks = token.partition(_MOVED)
            restored.append(marks + rest if rest else token)  # A token may start with a tab by itself.
        return restored

    def respelt(self, text: str) -> str:
        """Return the text with the corpus's own variants of letters, apostrophes and digits. Its length stays."""
        if self.variants:
            text = text.translate(_translation_table(self.variants))
        if self.apostrophes:
            quick_test, pattern = _other_apostrophes(self.apostrophes, self.initial, self.final)
            if quick_test.search(text):
                text = pattern.sub(self.apostrophes[0], text)
        return self.with_usual_digits(text)

    def with_usual_digits(self, text: str) -> str:
        """Return the text with each number in the corpus's usual digits, unless it is in others that are in use."""
        if not self.zeros or (text.isascii() and _ASCII_ZERO in self.zeros):
            return text
        if all(zero_of(digit) in self.zeros for digit in _DIGIT.findall(text)):
            return text
        return NUMBER.sub(lambda number: _DIGIT.sub(self._usual_digit, number[0]), text)

    def _usual_digit(self, match: re.Match[str]) -> str:
        digit = match[0]
        if zero_of(digit) in self.zeros:
            return digit
        return chr(ord(self.zeros[0]) + unicodedata.decimal(digit))


def _one_of(marks: str) -> str:
    """Return a pattern for any of these marks. With none, it never matches."""
    return f"[{regex.escape(marks)}]" if marks else "(?!)"


def _skip_quoted(apostrophes: str, initial: str) -> str:
    """Return alternatives that pass over what stands between two quotes of a shape that the corpus has no letter of.

    Where words begin with an apostrophe, an editor curls it into an opening quote, so that shape is left out.
    """
    pairs = [("`", "`")] if "'" in initial else [("`", "`"), ("‘", "’")]
    return "".join(
        rf"(?<!\w) {opener} [^{closer}\n]{{1,{_MAX_QUOTED}}}+ {closer} (?!\w) (*SKIP)(*FAIL) |"
        for opener, closer in pairs
        if opener not in apostrophes
    )


@functools.cache
def _letter_marks(initial: str, medial: str, final: str, apostrophes: str) -> regex.Pattern:
    """Compile the pattern of the marks that are letters where they stand."""
    run = f"{{1,{MAX_MARKS_IN_A_ROW}}}"
    return regex.compile(
        rf"""{_SKIP_PROTECTED} {_skip_quoted(apostrophes, initial)}
          (?<=[\p{{L}}\p{{M}}]) (?:{_one_of(medial)}){run} (?=\p{{L}})
        | (?<=[\p{{L}}\p{{M}}]) (?:{_one_of(final)}){run} (?![\p{{L}}\p{{N}}])
        | (?<![\p{{L}}\p{{M}}\p{{N}}]) (?:{_one_of(initial)}){run} (?=\p{{L}})
        """,
        regex.VERBOSE,
    )


@functools.cache
def _stop_marks(stops: str) -> regex.Pattern:
    """Compile the pattern of these marks where they can end a sentence, which is before no letter or digit."""
    return regex.compile(rf"(?<!{_one_of(stops)}){_one_of(stops)}++(?![\p{{L}}\p{{N}}])")


@functools.cache
def _other_apostrophes(in_use: str, initial: str, final: str) -> tuple[re.Pattern[str], regex.Pattern]:
    """Compile a quick test for the apostrophes that are not `in_use`, and the pattern of those that belong to words."""
    others = "".join(shape for shape in APOSTROPHES if shape not in in_use)
    at_start = others if in_use[0] in initial else ""
    at_end = others if in_use[0] in final else ""
    # In a script without spaces, a mark between two letters may be a quote.
    pattern = rf"""{_SKIP_PROTECTED} {_skip_quoted(in_use, initial)}
          (?<=[\p{{L}}\p{{M}}]) (?<!{UNSPACED.pattern}) {_one_of(others)} (?=\p{{L}}) (?!{UNSPACED.pattern})
        | (?<=[\p{{L}}\p{{M}}]) {_one_of(at_end)}
        | {_one_of(at_start)} (?=\p{{L}})
        """
    return re.compile(_one_of(others)), regex.compile(pattern, regex.V1 | regex.VERBOSE)


@functools.cache
def _translation_table(pairs: str) -> dict[int, int]:
    return str.maketrans(pairs[::2], pairs[1::2])
