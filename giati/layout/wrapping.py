"""Line breaks and wide blanks: which of them a sentence runs on across, and where they go in its translation."""

import bisect
import re
from collections.abc import Sequence
from typing import NamedTuple

import regex

from ..text.pretokenizer import UNSPACED
from .edges import ending_of
from .spans import BREAK, SPAN, Kind, Spans, is_hidden

WORD = re.compile(r"[^\W_]")
_BLANKS = re.compile(rf"([\s{BREAK}]{{2,}}|[^\S \xa0\u1680\u2000-\u200a\u202f\u205f\u3000]|[{BREAK}])")
_WIDE = re.compile(r"[^ \xa0\u1680\u2000-\u200a\u202f\u205f\u3000]|[ \u3000]{2}")
_LIST_ITEM = re.compile(r"\w[.)] ")
_WRAPPED_WIDTH = 40
_SPACE = r"(?<=\S) (?=[^\s?!:;»”.,])"
_ANYWHERE = regex.compile(rf"{_SPACE}|(?<=[、。！？]|{UNSPACED.pattern})(?={UNSPACED.pattern})(?!\p{{M}})", regex.V1)
# A format's own wrap is a blank, and a mark at the start of a line could be read as markup.
_BEFORE_A_LETTER = regex.compile(r"(?<=\S) (?=\p{L})")
_PAUSE = tuple(",.;:!?…、。！？")
_PULL_OF_A_PAUSE = 12  # characters by which a gap moves to follow punctuation, if it did in the source


class Gap(NamedTuple):
    """A line break, wide blank or hidden wrap, the `share` of its sentence before it, and what it comes `after`."""

    text: str
    share: float
    after: str = ""


def is_wrapped(before: str, after: str) -> bool:
    """Whether a sentence goes on from one line to the next."""
    return _runs_on(before, after) and (len(before) >= _WRAPPED_WIDTH or ending_of(after.rstrip()) in tuple(".?!。"))


def _runs_on(before: str, after: str) -> bool:
    is_open = bool(WORD.search(before)) and (ending_of(before) or ",") == ","
    return is_open and after[:1].isalpha() and not after[0].isupper() and not _LIST_ITEM.match(after)


def cells(text: str) -> list[str]:
    """The stretches that no sentence crosses, with the gaps between them at the odd places.

    A sentence does cross the end of a wrapped line, and a slip of two blanks.
    """
    pieces = _BLANKS.split(text)
    found = [pieces[:1]]
    for k in range(1, len(pieces), 2):
        before, gap, after = pieces[k - 1 : k + 2]
        is_row = k + 3 < len(pieces) and pieces[k + 2].strip(" ") in ("", "\t")
        if gap.strip(" ") in ("\n", "\r\n"):
            is_soft = not is_row and is_wrapped(before, after)
        elif gap == "  ":
            is_soft = bool(pieces[0]) and before[-1:].islower() and _runs_on(before, after)
        else:
            is_soft = not _WIDE.search(gap)
        if is_soft:
            found[-1] += [gap, after]
        else:
            found += [[gap], [after]]
    return list(map("".join, found))


def _places(text: str, pattern: regex.Pattern, outside_pairs: bool = False) -> list[tuple[int, int]]:
    """A pair that is whole in the text has its hidden character there twice."""
    pairs = re.finditer(rf"(?s)([{SPAN}]).*?\1", text) if outside_pairs else ()
    inside = {at for pair in pairs for at in range(pair.start() + 1, pair.end())}
    return [match.span() for match in pattern.finditer(text) if match.start() not in inside]


def _placed(text: str, gaps: Sequence[Gap], free: list[tuple[int, int]]) -> list[tuple[int, int, str]]:
    """Each gap at the free place nearest to its old one, in order. Those that find none come at the end."""
    placed, low = [], 0
    for count, gap in enumerate(gaps, 1):
        high = min(max(len(free) - len(gaps) + count, low + 1), len(free))  # Leave a place for each later gap.
        aim = gap.share * len(text)
        pull = _PULL_OF_A_PAUSE * (gap.after in _PAUSE)
        at = bisect.bisect(free, (aim,), low, max(high, low))
        near = range(max(at - 1 - pull, low), min(at + 1 + pull, high))
        costs = [(abs(free[k][0] - aim) - pull * text.endswith(_PAUSE, 0, free[k][0]), k) for k in near]
        low = min(costs)[1] + 1 if costs else low
        placed.append((*(free[low - 1] if costs else (len(text), len(text))), gap.text))
    return placed


def rewrapped(text: str, gaps: Sequence[Gap], spans: Spans) -> str | None:
    """A sentence's translation with its gaps. None if a cue finds no place: no pair may span two, and none be empty.

    A format's wrap and a slip of two blanks are left out where there is no room.
    """
    kinds = [spans.of(gap.text).kind if is_hidden(gap.text) else None for gap in gaps]
    needed = [gap for gap, kind in zip(gaps, kinds, strict=True) if kind is not Kind.WRAP]
    placed = _placed(text, needed, _places(text, _ANYWHERE, Kind.CUE in kinds))
    if Kind.CUE in kinds and placed[-1][0] == len(text):
        return None
    if wraps := [gap for gap, kind in zip(gaps, kinds, strict=True) if kind is Kind.WRAP]:
        taken = {start for start, _, _ in placed}
        free = [place for place in _places(text, _BEFORE_A_LETTER) if place[0] not in taken]
        placed += [place for place in _placed(text, wraps, free) if place[0] < len(text)]
    pieces, done = [], 0
    for start, end, gap in sorted(placed, key=lambda place: place[0]):
        pieces += [text[done:start], "" if start == len(text) and gap == "  " else gap]
        done = end
    return "".join(pieces) + text[done:]
