"""The content of an XML element as a message's pieces, and the edits that change an element."""

import re
from collections.abc import Callable, Iterator
from xml.sax import saxutils

from ..documents.units import Edit, FileText
from ..formats.xml_tree import Node, parse_xml, with_attributes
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
    return re.split(r"(?<!\r)(?=\r?\n)", blanks)[-1] if "\n" in blanks else ""


def root_of(source: FileText, name: str) -> Node:
    if (root := parse_xml(source.text, source.name)).name != name:
        raise source.error(root.start, f"expected <{name}>, but the file holds <{root.tag}>. Check --format.")
    return root


def retagged(text: str, node: Node, values: dict[str, str]) -> Edit:
    return node.start, node.inner_start, with_attributes(text[node.start : node.inner_start], values)


def filled(text: str, node: Node, content: str, values: dict[str, str]) -> Edit:
    start = re.sub(r"(?<!\s)\s*/>$", ">", retagged(text, node, values)[2])
    return node.start, node.end, f"{start}{content}</{node.tag}>"
