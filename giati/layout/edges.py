"""The marks at the two ends of a sentence: bullets, list numbers and the like outside it, and its own last mark."""

import unicodedata

import regex

from .spans import SPAN, Kind, Spans, is_hidden

_FINAL = r"\p{STerm}…:;,：；，、،؛"
_ENDING = regex.compile(rf"(?r)\s*+[{_FINAL}]++$")
_LIST_NUMBER = r"(?:\d{1,3}(?:\.\d{1,3})*|[A-Za-z]|[ivx]{2,4}|[IVX]{2,4})[.)](?=\s)|\d{1,3}[．、）]|[#*\d]\ufe0f?\u20e3"
# A sign belongs to its number, and an apostrophe or a hash to its word. An ampersand is a word.
_ATTACHED = r"[\p{Sc}+\-−.<>~≈±§№]\d|[\p{Sc}§№] \d|['’‘ʻ#@]\w"
_LEAD = regex.compile(
    rf"(?:{_LIST_NUMBER}|(?!{_ATTACHED})[^\p{{L}}\p{{N}}\p{{M}}¿¡&{SPAN}]|[\p{{No}}\ufe0f](?<![²³¹¼½¾⅐-⅞]))*+"
)
_KEPT_LAST = "&%‰°′″"
OPENERS = {"?": "¿", "!": "¡"}


def ending_of(text: str) -> str:
    """The marks that end a sentence, with the blank before them."""
    return "" if text[-1:].isalnum() or not (match := _ENDING.search(text)) else match[0]


def _is_bracket(character: str, spans: Spans) -> bool:
    return is_hidden(character) and spans.of(character).kind is Kind.BRACKETS


def lead_of(text: str, spans: Spans) -> int:
    """How many characters stand before the sentence. A parenthesis that comes first is not a part of it."""
    start = _LEAD.match(text).end()
    while _is_bracket(text[start : start + 1], spans) and text[start + 1 : start + 2].isspace():
        start = _LEAD.match(text, start + 1).end()
    return start


def _is_outside(text: str, end: int, spans: Spans) -> int:
    """How many characters before `end` stand after the sentence."""
    last = text[end - 1]
    category = unicodedata.category(text[end - 1])
    if last in _KEPT_LAST or category == "Sc":
        return 0
    if last.isspace() or category in ("So", "Cf", "Cc", "Ps", "Pi") or last in '\ufe0f"»”」』' or "🏻" <= last <= "🏿":
        return 1
    start = end
    while start and unicodedata.category(text[start - 1])[0] in "PS" and not ending_of(text[start - 1]):
        start -= 1
    start -= start == end and _is_bracket(last, spans)
    apart = not text[start - 1 : start].strip() or ending_of(text[start - 1]) or last in "—–"
    return end - start if apart else 0


def trail_of(text: str, start: int, spans: Spans) -> int:
    """Where the sentence that begins at `start` ends. Its own last mark is a part of it, since it shows the mood."""
    end = len(text)
    while end > start and (outside := _is_outside(text, end, spans)):
        end -= outside
    return max(end, start)
