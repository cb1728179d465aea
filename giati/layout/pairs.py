"""Quotes, brackets and tags that open and close, each folded with what it holds into one hidden span."""

import re

from .syntax import SPAN, Kind, Span, Spans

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
_MARK = re.compile(rf"\*{{1,3}}|__?|~~|[{re.escape(PAIRED)}'‘’‚`´{SPAN}]")
# What numbers an item, or ticks it, as in (a) and [x].
_LABEL = re.compile(r"[A-Za-z]|[ivx]{2,4}|\d{1,3}")
_MAX_DEPTH = 20
_MAX_ENDING = 4  # letters, as in file(s)


def _binds(character: str) -> bool:
    return character.isdigit() or character.lower() != character.upper()


def _opens(mark: str, before: str, after: str) -> bool:
    if mark in _APOSTROPHES or mark in _EMPHASIS:
        return not _binds(before) and bool(after.strip())
    return mark in BRACKETS or (mark in QUOTES and not (mark in '"”»›' and _binds(before)))


def _closes(mark: str, opener: str, before: str, after: str) -> bool:
    if opener in _EMPHASIS or opener in _APOSTROPHES:
        fits = mark == opener if opener in _EMPHASIS else mark in _APOSTROPHES[opener]
        return fits and bool(before.strip()) and not _binds(after)
    return mark in _CLOSERS.get(opener, "")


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
    """`text` has its syntax hidden. No mark finds its partner across a tag, and one that has none stays as it is."""
    parts, opened, done = list[str](), list[int](), 0
    for match in _MARK.finditer(text):
        mark, before, after = match[0], text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        parts.append(text[done : match.start()])
        done, kind, depth = match.end(), spans.of(mark).kind if mark >= "\U00100000" else None, None
        for candidate in reversed(range(len(opened)) if kind in (None, Kind.CLOSE) else ()):
            is_tag = parts[opened[candidate]] not in _CLOSERS
            if is_tag if kind else not is_tag and _closes(mark, parts[opened[candidate]], before, after):
                depth = candidate
            if is_tag or depth is not None:
                break
        if depth is not None:
            at = opened[depth]
            parts[at:] = [_folded(parts[at], "".join(parts[at + 1 :]), mark, parts[at - 1][-1:], spans)]
            del opened[depth:]
            continue
        if len(opened) < _MAX_DEPTH and (kind is Kind.OPEN or (not kind and _opens(mark, before, after))):
            opened.append(len(parts))
        parts.append(mark)
    return "".join(parts) + text[done:]
