"""Quotes, brackets and tags that open and close, each folded with what it holds into one hidden span."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from .spans import BREAK, SPAN, Kind, Span, Spans, is_hidden

T = TypeVar("T")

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
_APOSTROPHES = {"'": "'", "‘": "’", "‚": "‘’", "`": "'´"}
_EMPHASIS = {mark: mark for mark in ("***", "**", "*", "__", "_", "~~")}
_CLOSERS = BRACKETS | QUOTES | _APOSTROPHES | _EMPHASIS
# The marks that are never anything but one of a pair.
PAIRED = "".join(sorted({*BRACKETS, *BRACKETS.values(), *QUOTES, *"".join(QUOTES.values())}))
_MARK = re.compile(rf"\*{{1,3}}|__?|~~|[{re.escape(PAIRED)}'‘’‚`´{SPAN}{BREAK}]")
# What numbers an item, or ticks it, as in (a) and [x].
_LABEL = re.compile(r"[A-Za-z]|[ivx]{2,4}|\d{1,3}")
_MAX_DEPTH = 20
_MAX_ENDING = 4  # letters, as in file(s)


def partners(marks: Sequence[T], opens: Callable[[T], bool], closes: Callable[[T, T], bool | None]) -> dict[int, int]:
    """The place of each opener's closer, in nested order. `closes` gives None for an opener that it cannot look past.

    Only the innermost openers are remembered, which bounds both the time and the depth of the pairs.
    """
    opened = list[int]()
    found = {}
    for place, mark in enumerate(marks):
        verdicts = ((depth, closes(marks[opened[depth]], mark)) for depth in reversed(range(len(opened))))
        depth, fits = next((pair for pair in verdicts if pair[1] is not False), (0, None))
        if fits:
            found[opened[depth]] = place
            del opened[depth:]
        elif opens(mark):
            opened = [*opened[1 - _MAX_DEPTH :], place]
    return found


def tag_partners(tags: Sequence[tuple[Kind, str]]) -> dict[int, int]:
    """For kinds, each with its name."""
    if all(kind is not Kind.CLOSE for kind, _ in tags):
        return {}
    return partners(tags, lambda tag: tag[0] is Kind.OPEN, lambda opener, tag: tag == (Kind.CLOSE, opener[1]))


class _Mark(NamedTuple):
    """A mark or a hidden tag, its place, and the characters on its two sides."""

    text: str
    kind: Kind | None
    start: int
    before: str
    after: str


def _binds(character: str) -> bool:
    return character.isdigit() or character.lower() != character.upper()


def _opens(mark: _Mark) -> bool:
    if mark.text in _APOSTROPHES or mark.text in _EMPHASIS:
        return not _binds(mark.before) and bool(mark.after.strip())
    if mark.text in QUOTES:
        return not (mark.text in '"”»›' and _binds(mark.before))
    return mark.text in BRACKETS or mark.kind is Kind.OPEN


def _closes(opener: _Mark, mark: _Mark) -> bool | None:
    """No mark finds its partner across a tag."""
    if opener.kind is Kind.OPEN:
        return mark.kind is Kind.CLOSE or None
    if opener.text in _EMPHASIS or opener.text in _APOSTROPHES:
        fits = mark.text == opener.text if opener.text in _EMPHASIS else mark.text in _APOSTROPHES[opener.text]
        return fits and bool(mark.before.strip()) and not _binds(mark.after)
    return mark.text in _CLOSERS[opener.text]


def _folded(opener: str, inner: str, closer: str, before: str, spans: Spans) -> str:
    """The blanks inside a quote go with its marks, since they are the language's way to write those."""
    if opener in BRACKETS and before.isalpha() and _binds(before) and inner.isalpha() and len(inner) <= _MAX_ENDING:
        return opener + inner + closer
    kind = Kind.BRACKETS if opener in BRACKETS else Kind.QUOTES if opener in QUOTES | _APOSTROPHES else Kind.TAGS
    if kind is Kind.BRACKETS and _LABEL.fullmatch(inner):
        opener, inner = opener + inner, ""
    if kind is Kind.QUOTES and (held := inner.strip(" \xa0\u202f")):
        start = inner.index(held)
        opener, inner, closer = opener + inner[:start], held, inner[start + len(held) :] + closer
    return spans.hide(Span(kind, opener, inner, closer))


def fold_pairs(text: str, spans: Spans) -> str:
    """`text` has its syntax hidden. A mark that has no partner stays as it is."""
    marks = []
    for match in _MARK.finditer(text):
        start, end = match.span()
        kind = spans.of(match[0]).kind if is_hidden(match[0]) else None
        if kind in (None, Kind.OPEN, Kind.CLOSE):
            marks.append(_Mark(match[0], kind, start, text[start - 1 : start], text[end : end + 1]))
    closers = partners(marks, _opens, _closes) if len(marks) > 1 else {}
    levels = [list[str]()]
    done = 0
    openers = {closer: opener for opener, closer in closers.items()}
    for place in sorted([*closers, *openers]):
        levels[-1].append(text[done : marks[place].start])
        done = marks[place].start + len(marks[place].text)
        if place in closers:
            levels.append([])
        else:
            opener = marks[openers[place]]
            inner = "".join(levels.pop())
            levels[-1].append(_folded(opener.text, inner, marks[place].text, opener.before, spans))
    return "".join(levels[0]) + text[done:]
