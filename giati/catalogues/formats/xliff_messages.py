"""Turns a source of XLIFF, with its inline codes, into the message that the translator gets.

An *inline code* is an element inside a text that stands for a tag or a placeholder of the original document. Two empty
ones may stand for the ends of one *span*.
"""

import re
from collections.abc import Iterator

from ...documents.character_references import without_references
from ...formats.xliff import inline_kind
from ...formats.xml_tree import Node
from ...layout.messages import Message, Piece, element_as_placeholder, flowing_pieces
from ...layout.spans import Kind
from ..xml_text import escape, inner, pieces_of

# The beginning of a code that starts or ends a span.
_SPAN_EDGE = re.compile(r"< (?: \w+: )? (?: (?P<start> bpt | bx | sc | sm ) | ept | ex | ec | em ) \b", re.VERBOSE)
# The attributes by which the two ends of a span are paired, the surest first. Group 1 is the value.
_SPAN_NAMES = [re.compile(rf"""\s{name}\s*=\s*["']([^"']*)""") for name in ("rid", "startRef", "id")]
# What the name of a span's pieces starts with. No element has such a name.
_SPAN_PREFIX = "span "
# The attribute of a span that is not to be translated.
_PROTECTED = re.compile(r"""\stranslate\s*=\s*["']no""")
# A code that must keep its place among the others.
_FIXED_CODE = re.compile(r"""<[^<>]*\scanReorder\s*=\s*["'](?:no|firstNo)[^<>]*>""")
# Angular's placeholder for a tag, such as <x id="START_BOLD_TEXT_1"/>.
_ANGULAR_TAG = re.compile(
    r"""
    <x \s [^>]*? \bid=["']
    (?P<edge> START | CLOSE ) _ (?P<name> \w+? )
    (?: _\d+ )? ["']                                # A number tells apart start tags with other attributes.
    """,
    re.VERBOSE,
)


def message_with_codes(text: str, element: Node) -> Message:
    """Return the content of an element of a file's `text`. Codes that cannot be reordered must stay in their order."""
    pieces = list(_with_protected_spans(map(_as_edge_of_span, pieces_of(text, element, _kind_of))))
    if element.inherited("xml:space") != "preserve":
        pieces = [part for piece in pieces for part in _unwrapped(piece)]
    raw = inner(text, element)
    fixed_codes = _FIXED_CODE.findall(raw)
    return Message(pieces, escape, raw=raw, accepts=lambda written: _FIXED_CODE.findall(written) == fixed_codes)


def _kind_of(element: Node) -> Kind:
    is_protected = element.get("translate") == "no" or element.get("mtype") == "protected"
    if is_protected and element.name != "sm":  # An <sm> only starts the span that it protects.
        return Kind.PLACEHOLDER
    return inline_kind(element)


def _as_edge_of_span(piece: Piece) -> Piece:
    """Return a piece as a start tag or an end tag if it stands for one, and else as it is."""
    edge = _SPAN_EDGE.match(piece.raw) if piece.kind is Kind.MARK else None
    if edge:
        attributes = (pattern.search(piece.raw) for pattern in _SPAN_NAMES)
        name = next((attribute[1] for attribute in attributes if attribute), "")
        return Piece(Kind.OPEN if edge["start"] else Kind.CLOSE, piece.raw, _SPAN_PREFIX + name)
    tag = _ANGULAR_TAG.match(piece.raw) if piece.kind is Kind.PLACEHOLDER else None
    if tag:
        return Piece(Kind.OPEN if tag["edge"] == "START" else Kind.CLOSE, piece.raw, tag["name"])
    return piece


def _with_protected_spans(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """Yield the pieces, with one placeholder for each span that is not to be translated."""
    for piece in pieces:
        if piece.kind is Kind.OPEN and piece.text.startswith(_SPAN_PREFIX) and _PROTECTED.search(piece.raw):
            yield element_as_placeholder(piece, pieces, piece.text)
        else:
            yield piece


def _unwrapped(piece: Piece) -> list[Piece]:
    """Cut a text whose lines are indented at its line breaks, which are then the file's layout and not the string's."""
    if piece.kind is Kind.TEXT and "\n  " in piece.text.expandtabs():
        return flowing_pieces(piece.raw, without_references)
    return [piece]
