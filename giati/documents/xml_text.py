"""The content of an XML element as a message's pieces."""

import re
from collections.abc import Callable, Iterator
from xml.sax import saxutils

from ..formats.xml_tree import Node
from ..layout.messages import Piece
from ..layout.spans import Kind

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escape(text: str) -> str:
    return saxutils.escape(_NOT_XML.sub("", text), {"\r": "&#13;"})


def inner(text: str, node: Node) -> str:
    return text[node.inner_start : node.inner_end]


def pieces_of(text: str, node: Node, kind_of: Callable[[Node], Kind]) -> Iterator[Piece]:
    """`kind_of` says whether an element holds text (OPEN) or is taken whole. CDATA becomes plain text."""
    run = ""
    for child in node.children:
        raw = text[child.start : child.end]
        if child.text or raw in ("<![CDATA[", "]]>"):
            run += child.text
            continue
        yield Piece(Kind.TEXT, escape(run), run)
        run = ""
        if not child.tag:
            yield Piece(Kind.PLACEHOLDER if raw.startswith("&") else Kind.MARK, raw)
        elif (kind := kind_of(child)) is not Kind.OPEN or not child.children:
            yield Piece(Kind.MARK if kind is Kind.OPEN else kind, raw)
        else:
            yield Piece(Kind.OPEN, text[child.start : child.inner_start], child.tag)
            yield from pieces_of(text, child, kind_of)
            yield Piece(Kind.CLOSE, text[child.inner_end : child.end], child.tag)
    yield Piece(Kind.TEXT, escape(run), run)


def indentation(text: str, node: Node) -> str:
    """The line break and blanks before an element that starts its line."""
    before = text[max(node.start - 200, 0) : node.start]
    blanks = before[len(before.rstrip()) :]
    return blanks[blanks.rfind("\n") :] if "\n" in blanks else ""
