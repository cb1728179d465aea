"""What the formats in XML share: reading an element's content as a message, and the edits that change elements.

An *edit* is a stretch of a file's text with what replaces it. A *margin* is the line break and the blanks that come
before an element which starts its line. Each function takes the file's `text`, in which the nodes have their offsets.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from xml.sax import saxutils

from ..documents.units import Edit, FileText
from ..formats.xml_tree import Node, parse_xml, with_attributes, without_attributes
from ..layout.messages import Piece
from ..layout.spans import Kind
from .deleting import end_of_blanks

CDATA_START = "<![CDATA["
CDATA_END = "]]>"

# The characters that XML cannot hold, even as references.
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A margin is looked for in this many characters before an element.
_MAX_MARGIN = 200
# The last line break in a run of blanks, with all that follows it.
_LAST_MARGIN = re.compile(r"\r?\n[^\n]*\Z")
# What is left of a line after a tag, if that is no more than a comment.
_REST_OF_LINE = re.compile(r"[ \t]*+ (?: <!-- (?: [^-\n] | -(?!-) )*+ --> [ \t]*+ )? (?=\n)", re.VERBOSE)


def root_of(file: FileText, name: str) -> Node:
    """Parse a file, and return its root element. Raise InputError unless that has this name."""
    root = parse_xml(file.text, file.name)
    if root.name != name:
        raise file.error(root.start, f"expected <{name}>, but the file holds <{root.tag}>. Check --format.")
    return root


def escape(text: str) -> str:
    """Spell a text as the content of an element. What XML cannot hold is left out."""
    return saxutils.escape(_NOT_XML.sub("", text), {"\r": "&#13;"})


def inner(text: str, element: Node) -> str:
    """Return what lies between an element's tags, as it is written."""
    return text[element.inner_start : element.inner_end]


def start_tag(text: str, element: Node, values: Mapping[str, str]) -> str:
    """Return an element's start tag with these attributes set. A tag such as <a/> is opened, to take content."""
    tag = with_attributes(text[element.start : element.inner_start], dict(values))
    if tag.endswith("/>"):
        return tag.removesuffix("/>").rstrip() + ">"
    return tag


def indentation(text: str, element: Node) -> str:
    """Return an element's margin, or "" if it does not start its line."""
    before = text[max(element.start - _MAX_MARGIN, 0) : element.start]
    blanks = before[len(before.rstrip()) :]
    margin = _LAST_MARGIN.search(blanks)
    return margin[0] if margin else ""


def deeper(margin: str) -> str:
    """Return the margin of the children of an element that has this margin, and is itself a child of the root."""
    return margin + margin.lstrip("\n")


def child_elements(parent: Node) -> list[Node]:
    """Return the elements directly inside another, without the text and the comments between them."""
    return [child for child in parent.children if child.tag]


def is_comment(node: Node) -> bool:
    return node.markup.startswith("<!--")


def entities_in(element: Node) -> list[str]:
    """Return the names of the entities that an element uses and its file declares, such as "app" for &app;."""
    return [node.markup.strip("&;") for node in element.descendants() if node.markup.startswith("&")]


def prolog_of(root: Node) -> str:
    """Return the XML declaration and the DOCTYPE before a root element, as the first lines of another file."""
    siblings = root.parent.children if root.parent else []
    prolog = "".join(node.markup for node in siblings if node.start < root.start and not is_comment(node)).strip()
    return prolog + "\n" if prolog else ""


def pieces_of(text: str, element: Node, kind_of: Callable[[Node], Kind]) -> Iterator[Piece]:
    """Yield the content of an element as the pieces of a message. CDATA becomes plain text.

    `kind_of` gives OPEN for an inner element whose own text is to be translated. One of any other kind is taken whole.
    """
    texts: list[str] = []
    for child in element.children:
        if child.text or child.markup in (CDATA_START, CDATA_END):
            texts.append(child.text)
            continue
        yield _text_piece("".join(texts))
        texts.clear()
        yield from _markup_pieces(text, child, kind_of)
    yield _text_piece("".join(texts))


def _text_piece(text: str) -> Piece:
    return Piece(Kind.TEXT, escape(text), text)


def _markup_pieces(text: str, node: Node, kind_of: Callable[[Node], Kind]) -> Iterator[Piece]:
    """Yield the pieces of an entity, a comment or an inner element."""
    raw = text[node.start : node.end]
    if not node.tag:
        is_entity = raw.startswith("&")
        yield Piece(Kind.PLACEHOLDER if is_entity else Kind.MARK, raw)
        return
    kind = kind_of(node)
    if kind is not Kind.OPEN:
        yield Piece(kind, raw)
    elif not node.children:
        yield Piece(Kind.MARK, raw)
    else:
        yield Piece(Kind.OPEN, text[node.start : node.inner_start], node.tag)
        yield from pieces_of(text, node, kind_of)
        yield Piece(Kind.CLOSE, text[node.inner_end : node.end], node.tag)


def retagged(text: str, element: Node, values: Mapping[str, str], *, without: Collection[str] = ()) -> Edit:
    """Return the edit that sets these attributes of an element, and leaves it `without` those of some names."""
    tag = with_attributes(text[element.start : element.inner_start], dict(values))
    return element.start, element.inner_start, without_attributes(tag, without) if without else tag


def filled(text: str, element: Node, content: str, values: Mapping[str, str]) -> Edit:
    """Return the edit that gives an element this `content`, which is spelt as XML, and sets these attributes."""
    return element.start, element.end, f"{start_tag(text, element, values)}{content}</{element.tag}>"


def removed(text: str, elements: Iterable[Node]) -> Iterator[Edit]:
    """Yield the edits that remove elements, none of which holds another, each with its margin.

    Comments stay, also those between the elements inside one.
    """
    for element in elements:
        margin = indentation(text, element)
        next_start = end_of_blanks(text, element.end)
        comments = _comments_between_elements(element)
        if comments:
            yield element.start, element.end, margin.join(comments)
        elif margin and text.startswith("<!--", next_start):  # The comment keeps the line.
            yield element.start, next_start, ""
        elif margin and text.startswith("\n", next_start):
            yield element.start - len(margin), next_start, ""
        else:
            yield element.start - len(margin), element.end, ""


def _comments_between_elements(element: Node) -> list[str]:
    """Return the comments inside an element, as they are written, but for those that are a part of a text."""
    if any(child.text.strip() for child in element.children):
        return []
    comments = []
    for child in element.children:
        comments += [child.markup] if is_comment(child) else _comments_between_elements(child)
    return comments


def as_comment(text: str) -> str:
    """Spell a text as a comment of XML, which cannot have two hyphens together."""
    return f"<!-- {re.sub('-(?=-)', '- ', _NOT_XML.sub('', text))} -->"


def added_children(text: str, parent: Node, additions: Sequence[tuple[Node | None, str]], margin: str) -> list[Edit]:
    """Return the edits that add elements to a `parent`, each after this `margin`.

    An addition is the child that the new element follows, or None if it comes first, and the new element as it is to
    be written. A comment beside or above a child stays with that child.
    """
    runs: dict[Node | None, list[str]] = {}
    for previous, element in additions:
        runs.setdefault(previous, []).append(margin + element)
    edits = []
    for previous, run in runs.items():
        if previous:
            offset = _past_rest_of_line(text, previous.end)
            edits.append((offset, offset, "".join(run)))
        else:
            edits.append(_added_first(text, parent, "".join(run)))
    return edits


def _past_rest_of_line(text: str, offset: int) -> int:
    """Return the end of the line if no more than a comment follows this offset, and else the offset."""
    rest = _REST_OF_LINE.match(text, offset)
    return rest.end() if rest else offset


def _added_first(text: str, parent: Node, content: str) -> Edit:
    """Return the edit that puts some `content` before all the child elements of a `parent`."""
    children = child_elements(parent)
    is_on_one_line = "\n" not in inner(text, parent)
    if not children and is_on_one_line and "\n" in content:
        content += indentation(text, parent) or "\n"  # for the end tag
    if parent.inner_start == parent.end:  # It is written as <a/>.
        attributes_end = parent.start + len(start_tag(text, parent, {})) - len(">")
        return attributes_end, parent.end, f">{content}</{parent.tag}>"
    limit = _start_with_comment(text, parent, children[0]) if children else parent.inner_end
    offset = parent.inner_start + len(text[parent.inner_start : limit].rstrip())
    return offset, offset, content


def _start_with_comment(text: str, parent: Node, child: Node) -> int:
    """Return where a child starts, or where the comment on the line above it does."""
    comments = [node for node in parent.children if is_comment(node) and node.end <= child.start]
    if not comments:
        return child.start
    comment = comments[-1]
    is_just_above = text.count("\n", comment.end, child.start) <= 1 and indentation(text, comment)
    return comment.start if is_just_above else child.start
