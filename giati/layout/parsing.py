"""From text, or a document's pieces, to text in which all that is not language is hidden."""

import bisect
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex

from ..settings import Usage
from . import accelerators, syntax
from .accelerators import Accelerator
from .messages import Message
from .sentences import Splitter
from .spans import Kind, Span, Spans
from .syntax import Place

_NOT_BARE = re.compile(r"[^\w ,'’-]|_| [ '’-]|0x|[a-z][A-Z]")
_PRIVATE = re.compile("[\U000f0000-\U0010ffff]")  # A text's own must not be taken for ours.
_ENDS_AND_OPENERS = r"\p{STerm}…¿¡"
# A mark inside a word or a number is a part of it.
_IN_A_WORD = r"(?<=[\p{L}\p{M}\p{N}])(?:[-.‐‑·_'’](?=[\p{L}\p{N}])|(?<=\d)[,:/](?=\d))"
# A sign that a model knows by itself is markup when it is doubled, as in ##name## or ==marked==.
_DOUBLED = r"[#=^@$]{2,}+"
_RAISED = re.compile(r"[\d+−*†‡,\[\]-]{1,8}")
_BEFORE_A_PAIR = re.compile(r"(\w+)$|[.,;:!?]$")
_AFTER_A_PAIR = regex.compile(r"[A-Za-z0-9]{0,4}")
_MAX_SYMBOL = 3

# Where some things start and end in a text.
Finder = Callable[[str], Sequence[tuple[int, int]]]


@dataclass(frozen=True)
class Rules:
    """How lines are read.

    Without a `splitter` the text is tokenised: it has no sentences, names or accelerators, and only if the rules
    `protect` it has it placeholders, pairs and gaps. `separators` finds the marks that nothing moves across. With
    `inline_quotes`, quotes follow their words as tags do, for a model that has not learnt where a stand-in goes.
    `keep` matches what the user wants left alone, and `terms` finds a glossary's.
    """

    usage: Usage
    splitter: Splitter | None = None
    protect: bool = True
    separators: Finder | None = None
    inline_quotes: bool = False
    keep: Sequence[re.Pattern] = ()
    terms: Finder | None = None

    def find_nothing(self, text: str) -> bool:
        """Whether a text is one sentence, and nothing else."""
        if self.keep or not self.protect:
            return not self.keep
        return is_bare(text) and not (self.separators and self.separators(text))


class Separators:
    """Finds the marks that a model has not `learnt`, and the bars and semicolons of lists, with their blanks."""

    def __init__(self, learnt: Collection[str]) -> None:
        known = "".join(mark for mark in learnt if len(mark) == 1 and mark != "|")
        ending = rf"[{_ENDS_AND_OPENERS},:;]{{1,5}}+$|^[¿¡]"
        rare = rf"[[\p{{P}}\p{{S}}]--[._{regex.escape(known)}]]"
        mark = rf"(?!{_IN_A_WORD}|{ending})(?:{_DOUBLED}|{rare}|;(?=\S))[\p{{M}}\p{{Cf}}]*+"
        self._pattern = regex.compile(rf"(?:(?<!\s)\s++)?(?:{mark}\s*+)++", regex.V1)
        self._likely = re.compile(rf"[^\w\s.{re.escape(known)}]|;\S|{_DOUBLED}")  # It is ten times as quick.

    def __call__(self, text: str) -> list[tuple[int, int]]:
        return [match.span() for match in self._pattern.finditer(text)] if self._likely.search(text) else []


def is_bare(text: str) -> bool:
    """Whether a line is plainly one sentence and nothing else. Most are, and they need no parsing."""
    end = len(text) - (text[-1:] in ".?!")
    return not text or (text[0].isalnum() and text[end - 1].isalnum() and not _NOT_BARE.search(text, 0, end))


class Parsed(NamedTuple):
    """The `hidden` text. `is_demanded` says that the user's patterns or terms apply to it."""

    hidden: str
    accelerator: Accelerator | None
    is_demanded: bool
    unmet: list[str]


def _given(message: Message) -> Iterator[Place]:
    """A MARK stays where it is unless words stand on both sides of it."""
    words = [match.start() for match in re.finditer(r"[^\W_]+", message.text)] or [0]
    start = 0
    for kind, raw, text in message.pieces:
        if kind is Kind.MARK:
            kind = Kind.PLACEHOLDER if words[0] < start < words[-1] else Kind.BREAK
        if kind is not Kind.TEXT:
            yield Place(start, start + 1, kind, text, raw)
        start += len(text) if kind is Kind.TEXT else 1


def _kept(text: str, given: Sequence[Place], keep: Sequence[re.Pattern]) -> Iterator[Place]:
    for start, end in zip([0, *(p.end for p in given)], [*(p.start for p in given), len(text)], strict=True):
        for place in syntax.matches(text[start:end], keep, whole_words=True):
            yield place._replace(start=start + place.start, end=start + place.end)


def _shielded(text: str, places: list[Place], kept: Sequence[Place], rules: Rules) -> tuple[list[Place], list[str]]:
    """The places, with each term that layout would take apart as one, and the terms that overlap syntax."""
    ends = [place.end for place in places]
    fixed = set(kept)
    terms = []
    unmet = list[str]()
    for start, end in rules.terms(text) if rules.terms else ():
        first = bisect.bisect(ends, start)
        under = [place for place in places[first : bisect.bisect(ends, end) + 1] if place.start < end]
        is_name = [p.kind is Kind.LITERAL and p not in fixed and start <= p.start and p.end <= end for p in under]
        if all(is_name) and (under or not is_bare(" ".join(text[start:end].split()) + "a")):
            terms.append((start, end))
        elif under and not (under[0].start <= start and end <= under[0].end):
            term, rival = (text[a:b] for a, b in ((start, end), under[is_name.index(False)][:2]))
            unmet.append(f"the glossary's term {term!r} overlaps {rival!r}, which comes first")
    whole = list[Place]()
    for start, end in sorted(terms):
        if whole and start < whole[-1].end:
            start = whole[-1].start
            end = max(whole.pop().end, end)
        whole.append(Place(start, end, Kind.TEXT))
    return syntax.with_others(whole, places), unmet


def _with_raised(text: str, places: list[Place], escape: Callable[[str], str]) -> list[Place]:
    """With each pair that holds no word and touches what is before it, as a power or the mark of a note does.

    With a symbol of a few letters, as in H<sub>2</sub>O, it is one name. After a word, it ends a pair round that.
    """
    changed = list[Place]()
    for one in places:
        opener = changed[-1] if changed and one.kind is Kind.CLOSE and changed[-1].kind is Kind.OPEN else None
        free = changed[-2].end if len(changed) > 1 else 0
        before = opener and _BEFORE_A_PAIR.search(text, max(free, opener.start - 40), opener.start)
        if not (opener and before and _RAISED.fullmatch(text, opener.end, one.start)):
            changed.append(one)
            continue
        is_symbol = 0 < len(word := before[1] or "") <= _MAX_SYMBOL
        start, end = (
            (before.start(), _AFTER_A_PAIR.match(text, one.end).end()) if is_symbol else (opener.start, one.end)
        )
        head, inner, tail = map(escape, (text[start : opener.start], text[opener.end : one.start], text[one.end : end]))
        raw = one.raw and f"{head}{opener.raw}{inner}{one.raw}{tail}"
        changed[-1:] = [Place(before.start(), before.start(), Kind.OPEN, raw=raw and "")] * bool(word and not is_symbol)
        changed.append(Place(start, end, Kind.LITERAL if is_symbol else Kind.CLOSE if word else Kind.BREAK, raw=raw))
    return changed


def parse(source: str | Message, rules: Rules, spans: Spans) -> Parsed:
    """The format speaks first, then the user, and patterns guess at the rest."""
    text, given = (source.text, list(_given(source))) if isinstance(source, Message) else (source, [])
    wraps = [place for place in given if place.kind is Kind.WRAP]
    given = [place for place in given if place.kind is not Kind.WRAP]
    kept = list(_kept(text, given, rules.keep)) if rules.keep else []
    places = syntax.with_others(given, kept)
    accelerator = None
    if rules.splitter:
        places = syntax.with_names(text, syntax.find_syntax(text, places), rules.usage)
        accelerator = None if kept else accelerators.find(text, places, rules.splitter.knows)
    else:
        found = syntax.find_syntax(text, places) if rules.protect else ()
        places = syntax.with_others(places, (place for place in found if place.kind is not Kind.LITERAL))
        places = syntax.with_others(places, syntax.matches(text, [_PRIVATE]))
    if isinstance(source, Message) and source.placeholders:
        sure = (Place(match.start(), match.end(), Kind.PLACEHOLDER) for match in source.placeholders.finditer(text))
        places = syntax.with_others(places, sure)
    places, unmet = _shielded(text, places, kept, rules) if rules.terms and rules.protect else (places, [])
    if accelerator:
        places = syntax.with_others([Place(accelerator.start, accelerator.end, Kind.MARK)], places)
    parts, done = [], 0
    places = _with_raised(text, syntax.with_partners(places), source.escape if isinstance(source, Message) else str)
    for start, end, kind, _, raw in syntax.with_others(syntax.joined(text, places), wraps):
        span = Span(kind, text[start:end]) if raw is None else Span(kind, raw, is_given=True)
        parts += [text[done:start], "" if kind is Kind.MARK else spans.hide(span)]
        done = end
    is_demanded = bool(kept or unmet or (rules.terms and rules.terms(text)))
    return Parsed("".join(parts) + text[done:], accelerator, is_demanded, unmet)
