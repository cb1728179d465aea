"""Plain text. Each line is a message, unless it is part of a wrapped paragraph."""

import re
from collections.abc import Iterator

from ..layout.messages import Message, flowing_pieces
from ..layout.wrapping import is_wrapped
from .units import FileText, Units, in_place

_PARAGRAPH = re.compile(r"^.*\S.*(?:\n.*\S.*)*", re.MULTILINE)
_ENDS_A_SENTENCE = re.compile(r"[.!?:…。！？][\"'”’»)\]]*\s*$")


def _passages(paragraph: str) -> Iterator[str]:
    """Lines run on only in prose, which starts with no small letter and ends as a sentence does."""
    is_prose = not paragraph.lstrip()[0].islower() and _ENDS_A_SENTENCE.search(paragraph[-100:])
    first, *lines = paragraph.split("\n")
    passage = [first]
    for line in lines:
        if not (is_prose and is_wrapped(passage[-1].strip(), line.strip())):
            yield "\n".join(passage)
            passage = []
        passage.append(line)
    yield "\n".join(passage)


def read(source: FileText) -> Units:
    for paragraph in _PARAGRAPH.finditer(source.text):
        offset = paragraph.start()
        for passage in _passages(paragraph[0]):
            yield from in_place(offset, Message(flowing_pieces(passage)))
            offset += len(passage) + 1
