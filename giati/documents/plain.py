"""Reads plain text. Each line is translated by itself, unless it is a part of a sentence that is wrapped over lines."""

import re
from collections.abc import Iterator

from ..layout.messages import Message, flowing_pieces
from ..layout.wrapping import is_wrapped
from .code import CODE
from .units import FileText, Skipped, Units, in_place
from .unknown_markup import has_command, refuse_markup

# A run of lines that are not blank.
_PARAGRAPH = re.compile(r"^.*\S.*(?:\n.*\S.*)*", re.MULTILINE)
# The last mark of a sentence, with any closing quotes and brackets.
_END_OF_A_SENTENCE = re.compile(r"""[.!?:…。！？] ["'”’»)\]]* \s* $""", re.VERBOSE)
# How many last characters of a paragraph are searched for that.
_MAX_ENDING_LENGTH = 100


def read(file: FileText) -> Units:
    """Yield the units of a text, and skip those that have the commands of a markup language.

    A file with many of those is refused, unless its name or its user says that it is text.
    """
    if file.is_of_unknown_kind:
        refuse_markup(file)
    for paragraph in _PARAGRAPH.finditer(file.text):
        offset = paragraph.start()
        for passage in _passages(paragraph[0]):
            if has_command(passage):
                yield Skipped(offset, CODE)
            else:
                yield from in_place(offset, Message(flowing_pieces(passage)))
            offset += len(passage) + 1


def _is_prose(paragraph: str) -> bool:
    """Tell whether a paragraph starts with no small letter and ends as a sentence does, unlike a list of words."""
    starts_small = paragraph.lstrip()[0].islower()
    return not starts_small and bool(_END_OF_A_SENTENCE.search(paragraph[-_MAX_ENDING_LENGTH:]))


def _passages(paragraph: str) -> Iterator[str]:
    """Yield the lines of a paragraph. In prose, those that a sentence runs on across are yielded together."""
    is_prose = _is_prose(paragraph)
    first_line, *later_lines = paragraph.split("\n")
    passage = [first_line]
    for line in later_lines:
        runs_on = is_prose and is_wrapped(passage[-1].strip(), line.strip())
        if not runs_on:
            yield "\n".join(passage)
            passage = []
        passage.append(line)
    yield "\n".join(passage)
