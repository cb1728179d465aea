"""Finds where a sentence starts and ends among the marks round it.

Bullets, list numbers, emoji and the like stand outside a sentence, and are copied as they are. Its own last mark is a
part of it, since that shows whether it is a question or a statement. Texts here have their placeholders and brackets
hidden, each behind one character (see `spans.py`).
"""

import unicodedata

import regex

from ..text.writing_system import WritingSystem
from .spans import SPAN, Kind, Spans, is_hidden

# For each mark that ends a sentence, the one that Spanish opens it with.
OPENERS = {"?": "¿", "!": "¡"}

# The punctuation at the end of a text, with the blanks before it. The flag (?r) searches backwards.
_ENDING = regex.compile(r"(?r)\s*+[\p{STerm}…:;,：；，、،؛]++$")
# All that may stand before a sentence.
_BEFORE_A_SENTENCE = regex.compile(
    rf"""
    (?: (?: \d{{1,3}} (?:\.\d{{1,3}})* | [A-Za-z] | [ivx]{{2,4}} | [IVX]{{2,4}} ) [.)] (?=\s)   # 1.2. or a) or iv.
      | \d{{1,3}} [．、）]                          # a list number with a full-width mark
      | [#*\d] \ufe0f? \u20e3                       # a keycap emoji
      | (?! [\p{{Sc}}+\-−.<>~≈±§№] \d               # Any other mark or blank, but a sign belongs to its number,
          | [\p{{Sc}}§№] [ ] \d
          | ['’‘ʻ#@] \w                             # and an apostrophe or a hash to its word.
        )
        [^\p{{L}}\p{{N}}\p{{M}}¿¡&{SPAN}]           # An ampersand is a word.
      | [\p{{No}}\ufe0f] (?<![²³¹¼½¾⅐-⅞])           # a number such as ①, but no power or fraction
    )*+
    """,
    regex.VERBOSE,
)
# Signs that belong to a sentence when they end it, as currency signs do.
_SIGNS_READ_AS_WORDS = "&%‰°′″"
# The Unicode categories that never belong to the end of a sentence: symbols such as emoji, format and control
# characters, and opening brackets and quotes.
_OUTSIDE_CATEGORIES = ("So", "Cf", "Cc", "Ps", "Pi")
# Nor do these: the selector that makes a symbol an emoji, closing quotes that had no partner, and skin tones.
_OUTSIDE_CHARACTERS = '\ufe0f"»”」』\U0001f3fb\U0001f3fc\U0001f3fd\U0001f3fe\U0001f3ff'


def ending_of(text: str) -> str:
    """Return the punctuation that ends a text, with any blanks before it, or "" if there is none."""
    if text[-1:].isalnum():
        return ""
    match = _ENDING.search(text)
    return match[0] if match else ""


def ending_in(text: str, writing: WritingSystem) -> str:
    """Do as `ending_of` for a text in a writing system, which may have stops and letters of its own."""
    return text[len(text) - len(ending_of(writing.masked(text))) :]


def sentence_start(text: str, spans: Spans) -> int:
    """Return where the sentence in a text starts. A first parenthesis with a blank after it is left outside."""
    start = _BEFORE_A_SENTENCE.match(text).end()
    while _is_parenthesis(text[start : start + 1], spans) and text[start + 1 : start + 2].isspace():
        start = _BEFORE_A_SENTENCE.match(text, start + 1).end()
    return start


def sentence_end(text: str, start: int, spans: Spans) -> int:
    """Return where the sentence that begins at `start` ends, by taking blanks, emoji and loose marks off the end."""
    end = len(text)
    while end > start:
        outside = _length_of_trailing_item(text, end, spans)
        if not outside:
            break
        end -= outside
    return max(end, start)


def _is_parenthesis(character: str, spans: Spans) -> bool:
    """Tell whether a character hides a pair of brackets with what they hold."""
    return is_hidden(character) and spans.of(character).kind is Kind.BRACKETS


def _length_of_trailing_item(text: str, end: int, spans: Spans) -> int:
    """Return how many last characters of `text[:end]` make up one thing that stands outside the sentence, or else 0.

    A run of marks or a parenthesis is outside if it stands apart, as in "Next >>", and inside if it touches the last
    word, as in "C++". It is also outside after the sentence's last mark, or if it ends in a long dash.
    """
    last = text[end - 1]
    category = unicodedata.category(last)
    if last in _SIGNS_READ_AS_WORDS or category == "Sc":
        return 0
    if last.isspace() or category in _OUTSIDE_CATEGORIES or last in _OUTSIDE_CHARACTERS:
        return 1
    start = end
    while start and _is_mark_but_no_ending(text[start - 1]):
        start -= 1
    if start == end and _is_parenthesis(last, spans):
        start -= 1
    before = text[start - 1 : start]
    stands_apart = not before.strip() or ending_of(before) or last in "—–"
    return end - start if stands_apart else 0


def _is_mark_but_no_ending(character: str) -> bool:
    is_punctuation_or_symbol = unicodedata.category(character)[0] in "PS"
    return is_punctuation_or_symbol and not ending_of(character)
