"""Reads Markdown: finds where the text of each block lies in the file, so that it can be replaced in place.

`markdown_parser.py` finds the blocks, and `markdown_messages.py` takes a block's text apart. The parser gives only a
block's lines, and its *content*: the text without the marks and indents of the lists and quotations that hold it.
"""

from __future__ import annotations

import bisect
import re
from typing import TYPE_CHECKING, NamedTuple

from ..layout.messages import Message
from ..layout.spans import Kind
from .code import CODE
from .html_messages import messages_of
from .html_tokens import tokens_of
from .markdown_messages import markup_of, message_of
from .markdown_parser import MAX_NESTING, LinkDefinitions, parse_blocks
from .units import MARKED, FileText, Skipped, Units, escaped

if TYPE_CHECKING:
    from markdown_it.token import Token

# A bar that would end a table's cell.
_UNESCAPED_BAR = re.compile(r"(?<!\\)\|")
# What is left in the text of a component's tag that was not understood: an attribute whose value is an expression.
_TORN_COMPONENT = re.compile(r"<[A-Za-z][^<>]{0,500}?\w=\{")


class _ContentRange(NamedTuple):
    """Where some content lies in the file."""

    start: int
    end: int
    # What starts each of its lines but the first: an indent, or the marks of a quotation.
    line_prefix: str


def read(file: FileText) -> Units:
    """Yield the units of a Markdown file."""
    return _BlockReader(file.text).units()


def outline(file: FileText) -> list[tuple[str, str, list[str]]]:
    """Return the blocks of a file in order, each with the markup in its text."""
    return [(token.type, token.tag, markup_of(token)) for token in parse_blocks(file.text, {})]


class _BlockReader:
    """Reads the blocks of one file from first to last."""

    def __init__(self, text: str) -> None:
        self._text = text.replace("\r", " ")  # as the parser sees it
        self._line_starts = [0, *(end.end() for end in re.finditer("\n", text)), len(text)]
        self._definitions: LinkDefinitions = {}
        # The end of the last content that was found. The cells of a table's row share their line.
        self._read_to = 0
        self._is_in_table = False
        # The name of an open HTML element that is not to be translated, once for each level to which it is nested.
        self._verbatim_elements: list[str] = []

    def units(self) -> Units:
        """Yield the units of all the blocks."""
        for token in parse_blocks(self._text, self._definitions):
            if token.type in ("table_open", "table_close"):
                self._is_in_table = token.type == "table_open"
            if not token.map:
                continue
            start, end = (self._line_starts[line] for line in token.map)
            if token.type == "html_block":
                if not self._verbatim_elements:
                    yield from self._html_units(token.content, start, end)
                self._follow_verbatim_elements(token.content)
            elif token.type == "inline" and token.content:
                yield from self._inline_units(token, max(start, self._read_to), end)
            elif token.level >= MAX_NESTING - 1:
                yield Skipped(start, "nested too deeply")

    def _follow_verbatim_elements(self, html: str) -> None:
        """Note which elements that are not to be translated a block of HTML leaves open. They may hold Markdown."""
        names = self._verbatim_elements
        for token in tokens_of(html):
            if not names:
                if token.kind is Kind.OPEN and token.is_translated is False:
                    names.append(token.name)
            elif token.name == names[-1] and token.kind is Kind.OPEN:
                names.append(token.name)
            elif token.name == names[-1] and token.kind is Kind.CLOSE:
                names.pop()

    def _inline_units(self, inline: Token, start: int, end: int) -> Units:
        """Yield the unit of a paragraph, a heading or a cell, which lies between `start` and `end`."""
        if self._verbatim_elements:
            yield Skipped(start, MARKED)
            return
        is_half_a_formula = inline.content.startswith("$$") and inline.content.count("$$") == 1
        place = None if is_half_a_formula else self._find(inline.content, start, end)
        if place is None:
            yield Skipped(start, CODE)
            return
        self._read_to = place.end
        message = message_of(inline, self._definitions)
        if _TORN_COMPONENT.search(message.text):
            yield Skipped(place.start, CODE)
        else:
            yield from _units_at(place, message, is_cell=self._is_in_table)

    def _html_units(self, content: str, start: int, end: int) -> Units:
        """Yield the units of a block of HTML.

        In a list or a quotation, the content's lines have lost their beginnings. So an offset is carried over to the
        file by its distance from the end of its line.
        """
        ends_in_content = _line_ends(content)
        ends_in_file = _line_ends(self._text[start:end])
        place = self._find(content.rstrip(), start, end)
        line_prefix = place.line_prefix if place and ends_in_content != ends_in_file else ""

        def in_file(offset: int) -> int:
            line = bisect.bisect_left(ends_in_content, offset)
            return start + ends_in_file[line] - (ends_in_content[line] - offset)

        for offset, message in messages_of(content):
            message_place = _ContentRange(in_file(offset), in_file(offset + len(message.raw)), line_prefix)
            yield from _units_at(message_place, message, is_cell=False)

    def _find(self, content: str, start: int, end: int) -> _ContentRange | None:
        """Find a block's content between two offsets, line by line. Return None if some line is not there."""
        offsets: list[int] = []
        line_prefix = ""
        line_start = start
        for line in content.split("\n"):
            line_end = self._text.find("\n", line_start, end)
            if line_end < 0:
                line_end = end
            if self._is_in_table:  # The parser took the backslash off a bar. The next cell is the first that fits.
                spelling = line.strip().replace("|", "\\|")
                offset = self._text.find(spelling, line_start, line_end)
            else:  # The marks before the content could look like it, so the last that fits is taken.
                spelling = line.strip()
                offset = self._text.rfind(spelling, line_start, line_end)
            if offset < 0:
                return None
            is_second_line = len(offsets) == 1
            if is_second_line:
                line_prefix = self._text[line_start:offset]
            offsets.append(offset)
            line_start = line_end + 1
        return _ContentRange(offsets[0], offsets[-1] + len(spelling), line_prefix)


def _line_ends(text: str) -> list[int]:
    return [end.start() for end in re.finditer(r"\n|\Z", text)]


def _units_at(place: _ContentRange, message: Message, *, is_cell: bool) -> Units:
    """Yield the unit of a message, if it has words. Each new line of its translation gets the block's prefix."""

    def spell(translation: str) -> str:
        if is_cell:
            translation = _UNESCAPED_BAR.sub(r"\\|", translation)
        return translation.replace("\n", "\n" + place.line_prefix)

    return escaped(place.start, place.end, message, spell)
