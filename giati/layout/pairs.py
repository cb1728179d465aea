"""Finds the quotes, brackets and tags that open and close, and folds each such *pair* into one hidden span.

A hidden span is one private-use character that stands for a part of the line (see `spans.py`). After folding,
`Open (or create) it` reads `Open X it`, and the span behind X holds the brackets and the words between them.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ..text.writing_system import WritingSystem
from .spans import BREAK, SPAN, Kind, Span, Spans, is_hidden

T = TypeVar("T")

# Each opening bracket, and the one that closes it.
BRACKETS = dict(zip("([（［【〈〔", ")]）］】〉〕", strict=True))
# Each opening quote, and those that may close it.
QUOTES = {
    '"': '"',
    "«": "»",
    "»": "«",
    "“": "”“",
    "„": '“”"',
    "”": "”",
    "‹": "›",
    "›": "‹",
    "「": "」",
    "『": "』",
    "《": "》",
}
# Likewise for single quotes. They may be apostrophes, so they count only at the edges of words.
_SINGLE_QUOTES = {"'": "'", "‘": "’", "‚": "‘’", "`": "'´"}
# Markdown's marks of emphasis, each of which closes itself. They too count only at the edges of words.
_EMPHASIS = frozenset(("***", "**", "*", "__", "_", "~~"))
# The marks that are never anything but one of a pair.
PAIRED = "".join(sorted({*BRACKETS, *BRACKETS.values(), *QUOTES, *"".join(QUOTES.values())}))

# Anything that may open or close a pair. A hidden span may be a tag.
_POSSIBLE_DELIMITER = re.compile(rf"\*{{1,3}}|__?|~~|[{re.escape(PAIRED)}'‘’‚`´{SPAN}{BREAK}]")
# What numbers an item or ticks it, as in (a), (iv) and [x].
_ITEM_LABEL = re.compile(r"[A-Za-z]|[ivx]{2,4}|\d{1,3}")
# The most openers that wait for a closer at once. It bounds both the time taken and the depth of the pairs.
_MAX_DEPTH = 20
# The most letters in brackets that are read as an optional ending of a word, as in file(s).
_MAX_ENDING_LETTERS = 4


def partners(
    marks: Sequence[T],
    opens: Callable[[T], bool],
    closes: Callable[[T, T], bool],
    is_barrier: Callable[[T], bool] | None = None,
) -> dict[int, int]:
    """Match openers with closers so that the pairs nest. Return the index of the closer by the index of its opener.

    `closes(opener, mark)` says whether a mark fits an opener. The innermost opener that fits is taken, and those
    inside it stay without a partner. No mark looks further out than an opener for which `is_barrier` holds.
    """
    waiting: list[int] = []  # the indices of the openers that are not closed yet, the innermost last

    def depth_closed_by(mark: T) -> int | None:
        for depth in reversed(range(len(waiting))):
            opener = marks[waiting[depth]]
            if closes(opener, mark):
                return depth
            if is_barrier and is_barrier(opener):
                break
        return None

    closers = {}
    for index, mark in enumerate(marks):
        depth = depth_closed_by(mark)
        if depth is not None:
            closers[waiting[depth]] = index
            del waiting[depth:]
        elif opens(mark):
            waiting.append(index)
            # The outermost openers are given up once too many wait.
            del waiting[:-_MAX_DEPTH]
    return closers


def tag_partners(tags: Sequence[tuple[Kind, str]]) -> dict[int, int]:
    """Return the index of each start tag's end tag, given the kind and the name of every span or piece."""
    if all(kind is not Kind.CLOSE for kind, _ in tags):
        return {}

    def opens(tag: tuple[Kind, str]) -> bool:
        kind, _ = tag
        return kind is Kind.OPEN

    def closes(opener: tuple[Kind, str], tag: tuple[Kind, str]) -> bool:
        _, name = opener
        return tag == (Kind.CLOSE, name)

    return partners(tags, opens, closes)


class _Delimiter(NamedTuple):
    """A mark or a hidden tag that may open or close a pair."""

    text: str
    # OPEN or CLOSE for a tag, and None for a mark.
    kind: Kind | None
    start: int
    # The characters on its two sides, or "" at an end of the text.
    before: str
    after: str


def _is_word_character(character: str) -> bool:
    """Tell whether it is a digit or a cased letter. In scripts without case, marks touch the words on both sides."""
    return character.isdigit() or character.lower() != character.upper()


def _is_start_tag(delimiter: _Delimiter) -> bool:
    return delimiter.kind is Kind.OPEN


def _can_open(delimiter: _Delimiter) -> bool:
    """Tell whether a delimiter may open a pair where it stands.

    A straight quote, or one that usually closes, cannot open one right after a word, as in `5"`.
    """
    if delimiter.text in _SINGLE_QUOTES or delimiter.text in _EMPHASIS:
        return not _is_word_character(delimiter.before) and bool(delimiter.after.strip())
    if delimiter.text in QUOTES:
        may_also_close = delimiter.text in '"”»›'
        return not (may_also_close and _is_word_character(delimiter.before))
    return delimiter.text in BRACKETS or delimiter.kind is Kind.OPEN


def _can_close(opener: _Delimiter, delimiter: _Delimiter) -> bool:
    """Tell whether a delimiter may close the pair that `opener` began."""
    if opener.kind is Kind.OPEN:
        return delimiter.kind is Kind.CLOSE  # Tags were matched by name before they were hidden.
    if opener.text in BRACKETS:
        return delimiter.text == BRACKETS[opener.text]
    if opener.text in QUOTES:
        return delimiter.text in QUOTES[opener.text]
    if opener.text in _EMPHASIS:
        fits = delimiter.text == opener.text
    else:
        fits = delimiter.text in _SINGLE_QUOTES[opener.text]
    return fits and bool(delimiter.before.strip()) and not _is_word_character(delimiter.after)


def _find_delimiters(text: str, spans: Spans) -> list[_Delimiter]:
    """Return the marks and the hidden tags of a text that may open or close a pair. Other hidden spans cannot."""
    delimiters = []
    for match in _POSSIBLE_DELIMITER.finditer(text):
        start, end = match.span()
        kind = spans.of(match[0]).kind if is_hidden(match[0]) else None
        if kind in (None, Kind.OPEN, Kind.CLOSE):
            delimiters.append(_Delimiter(match[0], kind, start, text[start - 1 : start], text[end : end + 1]))
    return delimiters


def _fold_pair(opener: _Delimiter, inner: str, closer: str, spans: Spans) -> str:
    """Hide one pair, and return what takes its place in the text. Marks of emphasis count as tags."""
    if opener.text in BRACKETS:
        follows_a_word = opener.before.isalpha() and _is_word_character(opener.before)
        if follows_a_word and inner.isalpha() and len(inner) <= _MAX_ENDING_LETTERS:
            return opener.text + inner + closer  # "file(s)" stays one word.
        if _ITEM_LABEL.fullmatch(inner):
            return spans.hide(Span(Kind.BRACKETS, opener.text + inner, "", closer))  # There is nothing to translate.
        return spans.hide(Span(Kind.BRACKETS, opener.text, inner, closer))
    if opener.text in QUOTES or opener.text in _SINGLE_QUOTES:
        return spans.hide(_quoted_span(opener.text, inner, closer))
    return spans.hide(Span(Kind.TAGS, opener.text, inner, closer))


def _quoted_span(opener: str, inner: str, closer: str) -> Span:
    """Make the span of a quote. Blanks just inside it go with the marks, since that is how French writes « and »."""
    words = inner.strip(" \xa0\u202f")
    if not words:
        return Span(Kind.QUOTES, opener, inner, closer)
    leading_blanks, _, trailing_blanks = inner.partition(words)
    return Span(Kind.QUOTES, opener + leading_blanks, words, trailing_blanks + closer)


def fold_pairs(text: str, spans: Spans, writing: WritingSystem) -> str:
    """Return a text whose syntax is hidden already, with each pair hidden too, the innermost first.

    A mark that has no partner stays as it is. No mark finds its partner across a tag. A mark that is a letter in the
    text's `writing` system is no part of a pair.
    """
    delimiters = _find_delimiters(writing.masked(text), spans)
    if len(delimiters) < 2:
        return text
    closers = partners(delimiters, _can_open, _can_close, is_barrier=_is_start_tag)
    openers = {closer: opener for opener, closer in closers.items()}
    # The text so far outside every pair, and then that inside each pair that is open.
    levels: list[list[str]] = [[]]
    copied_to = 0
    for index in sorted([*closers, *openers]):
        delimiter = delimiters[index]
        levels[-1].append(text[copied_to : delimiter.start])
        copied_to = delimiter.start + len(delimiter.text)
        is_opener = index in closers
        if is_opener:
            levels.append([])
        else:
            inner = "".join(levels.pop())
            levels[-1].append(_fold_pair(delimiters[openers[index]], inner, delimiter.text, spans))
    return "".join(levels[0]) + text[copied_to:]
