"""Plain text. Each line is a message, unless it is part of a wrapped paragraph."""

import re
from collections.abc import Iterator

from .messages import Message, flowing
from .units import Source, Units, in_place

_PARAGRAPH = re.compile(r"^.*\S.*(?:\n.*\S.*)*", re.MULTILINE)
_ENDS_A_SENTENCE = re.compile(r"[.!?:…。！？][\"'”’»)\]]*\s*$")
_LIST_ITEM = re.compile(r"\s*\w[.)] ")
_MIN_WRAPPED = 30  # characters in a line


def _passages(paragraph: str) -> Iterator[str]:
    """A line runs on if it is long, stops inside a sentence of prose, and the next starts in lower case."""
    is_prose = not paragraph.lstrip()[0].islower() and _ENDS_A_SENTENCE.search(paragraph[-100:])
    first, *lines = paragraph.split("\n")
    passage = [first]
    for line in lines:
        is_cut = len(passage[-1]) >= _MIN_WRAPPED and not _ENDS_A_SENTENCE.search(passage[-1][-100:])
        if not (is_prose and is_cut and line.lstrip()[0].islower() and not _LIST_ITEM.match(line)):
            yield "\n".join(passage)
            passage = []
        passage.append(line)
    yield "\n".join(passage)


def read(source: Source) -> Units:
    for paragraph in _PARAGRAPH.finditer(source.text):
        offset = paragraph.start()
        for passage in _passages(paragraph[0]):
            yield from in_place(offset, Message(flowing(passage)))
            offset += len(passage) + 1
