"""Check that the finished text of a line has its source's skeleton: its placeholders, pairs, separators and breaks.

The other checks judge one sentence's tokens. This one catches what goes wrong only when the sentences are put together,
such as a word that runs into a placeholder and makes another of it.

It compares outlines. In an outline, each piece of syntax is still hidden behind one character, and the character of a
pair of tags or brackets stands on both sides of what the pair holds.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable

from ...layout.line import Line
from ...layout.placeholders import DIRECTIVE
from ...layout.spans import HIDDEN, Kind, is_hidden
from ...layout.syntax import find_syntax
from ...layout.writing import SKELETON_CHARACTER, marks_of, with_pair_marks
from ...text.writing_system import WritingSystem
from .faults import Code, Fault

_LETTER_OR_DIGIT = r"[0-9A-Za-z_\xc0-\u052f]"
# The places at which a translation may have made new syntax. Without one, the text need not be parsed again.
_MAY_BE_NEW_SYNTAX = re.compile(
    rf"""
      [%${{<\[]                                       # the start of a placeholder or a tag
    | :[a-z]                                          # the start of :name
    | {HIDDEN.pattern} {_LETTER_OR_DIGIT}             # a word right after a placeholder
    | {_LETTER_OR_DIGIT} {HIDDEN.pattern}             # or right before one
    """,
    re.VERBOSE,
)
_EMPTY_PAIR = re.compile(rf"({HIDDEN.pattern})\s*+\1")
# A translation is wrapped anew, and hidden text is translated, so neither need be there.
_OPTIONAL_SPANS = (Kind.WRAP, Kind.TEXT)
# Words of the target language may hold any number of these.
_MARKS_IN_WORDS = "-'’"


def check_skeleton(line: Line, outline: str, written_by_people: Iterable[str] = ()) -> list[Fault]:
    """Find how the outline of a translation differs from that of its source.

    A separator or the like may be lost or added if it stands in a text that was `written_by_people`: a typed prefix,
    a glossary's term or a remembered translation. A hidden placeholder or tag never may.
    """
    source = line.spans.outline(line.folded)
    expected = _count_skeleton(line, source, source)
    actual = _count_skeleton(line, outline, source)
    if expected == actual and _MAY_BE_NEW_SYNTAX.search(outline):
        expected = _count_syntax(line, source)
        actual = _count_syntax(line, outline)
    excused = "\0".join(written_by_people)
    faults = []
    for code, items in ((Code.LOST_SYNTAX, expected - actual), (Code.ADDED_SYNTAX, actual - expected)):
        for item in items:
            if HIDDEN.fullmatch(item):
                faults.append(Fault(code, subject=repr(line.spans.unhide(line.spans.of(item).text))))
            elif item not in excused:
                faults.append(Fault(code, subject=repr(item)))
    return faults or _check_pairs(line, outline, source)


def _count_skeleton(line: Line, outline: str, source: str) -> Counter[str]:
    """Count the hidden spans, tabs, line breaks and separators of an outline.

    A mark may be a separator in one place of the source and a part of the words in another, where it may go. So any
    count from that of the separators to that of all such marks is right, and is given as the former.
    """
    counts = Counter[str]()
    for character in SKELETON_CHARACTER.findall(outline):
        if not is_hidden(character) or line.spans.of(character).kind not in _OPTIONAL_SPANS:
            counts[character] += 1
    target = WritingSystem.load(line.rules.usage.target_writing)
    marks_in_text = _MARKS_IN_WORDS + target.initial + target.medial + target.final + target.stops
    for stop in line.rules.writing.stops + target.stops:  # A bar that ends a sentence is no part of a table.
        del counts[stop]
    for mark, as_separator in line.separators.items():
        most = math.inf if mark in marks_in_text else source.count(mark)
        count = outline.count(mark)
        counts[mark] = as_separator if as_separator <= count <= most else count
    return counts


def _count_syntax(line: Line, outline: str) -> Counter[str]:
    """Count the placeholders and tags that a program would find in the finished text of an outline."""

    def reveal(match: re.Match) -> str:
        span = line.spans.of(match[0])
        stays_hidden = span.from_document or span.kind is Kind.LITERAL  # a document's own markup, or a name
        return match[0] if stays_hidden else span.text

    text = HIDDEN.sub(reveal, with_pair_marks(line, outline))
    counts = Counter[str]()
    for place in find_syntax(text):
        if place.kind is not Kind.LITERAL:
            syntax = text[place.start : place.end]
            directive = DIRECTIVE.match(syntax)  # printf reads no further than this
            counts[directive[0] if directive else syntax] += 1
    return counts


def _check_pairs(line: Line, outline: str, source: str) -> list[Fault]:
    """Find pairs of tags or brackets that cross each other, or that hold nothing where the source's held something."""
    still_open: list[str] = []
    for hidden in HIDDEN.findall(outline):
        if still_open and still_open[-1] == hidden:
            still_open.pop()
        elif line.spans.of(hidden).closer:
            still_open.append(hidden)
    faults = [Fault(Code.CROSSED_PAIRS)] if still_open else []
    for pair in sorted(set(_EMPTY_PAIR.findall(outline)) - set(_EMPTY_PAIR.findall(source))):
        marks = line.spans.unhide("".join(marks_of(line, pair)))
        faults.append(Fault(Code.EMPTY_PAIR, subject=repr(marks)))
    return faults
