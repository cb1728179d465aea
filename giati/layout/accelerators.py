"""The mark before the letter that chooses a menu entry, as in _Copy, Co&py, ~Copy and コピー(_C)."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .edges import ending_of
from .spans import HIDDEN, Kind
from .syntax import Place

_APPENDED = re.compile(r" ?[(（]([_&~])([A-Za-z0-9])[)）]")
_MARKED = re.compile(r"(?<![\w&~$%{/.=?@\\:-])([^\W\d_]*)([_&~])([^\W\d_]+)(?![\w;=/(@]|\.\w)")
_MAX_LENGTH = 120


class Accelerator(NamedTuple):
    """A mark and its letter, at characters `start` to `end`. If `appended`, they stood in brackets after the text."""

    mark: str
    letter: str
    start: int
    end: int
    appended: bool = False


def _are_words(head: str, tail: str, knows: Callable[[str], bool]) -> bool:
    return min(len(head), len(tail)) > 2 and knows(head) and knows(tail)


def find(text: str, syntax: Sequence[Place], knows: Callable[[str], bool]) -> Accelerator | None:
    """A text's accelerator, outside its `syntax`. Inside a word, as in user_name or R&D, the word must bear it out."""
    if len(text) > _MAX_LENGTH or not ("_" in text or "&" in text or "~" in text):
        return None
    for start, end, kind, *_ in syntax:
        if kind is not Kind.LITERAL or not _MARKED.fullmatch(text[start:end]):
            text = text[:start] + "%" * (end - start) + text[end:]
    if match := _APPENDED.search(text):
        return Accelerator(match[1], match[2], *match.span(), True)
    matches = list(_MARKED.finditer(text))
    if len(matches) != 1 or text.count("`", 0, matches[0].start()) % 2:
        return None
    head, mark, tail = matches[0].groups()
    start = matches[0].start(2)
    if (head.isupper() and tail.isupper() and mark == "&") or (head.islower() and _are_words(head, tail, knows)):
        return None
    if head and not knows(head + tail):
        is_label = (head + tail).istitle() and not (knows(head) and knows(tail))
        if not is_label and (mark != "&" or tail.isupper()):
            return None
    return None if mark == "_" and "_" in text[start + 1 :] else Accelerator(mark, tail[0], start, start + 1)


def put_back(text: str, accelerator: Accelerator, *, append: bool) -> str:
    """Mark the same letter if the translation has it, at a word's start if it can be; else the first letter.

    `text` has its syntax hidden. A script without case has no such keys, so there the letter follows in brackets.
    """
    mark, letter, *_ = accelerator
    places = [k for k, character in enumerate(text) if character.lower() != character.upper()]
    if places and not append:
        same = [k for k in places if text[k].lower() == letter.lower()]
        place = min(same or places[:1], key=lambda k: text[k - 1 : k].isalpha() or bool(HIDDEN.match(text[k - 1 : k])))
        return text[:place] + mark + text[place:]
    end = len(text.rstrip()) - len(ending_of(text.rstrip()))
    return f"{text[:end]}({mark}{letter.upper()}){text[end:]}"
