"""XML as a tree whose nodes know where they lie in the text, so that a file can be edited in place."""

import dataclasses
import re
from collections.abc import Iterator
from xml.parsers import expat

from ..errors import InputError

_MAX_DEPTH = 256


@dataclasses.dataclass(slots=True)
class Node:
    """An element, whose content lies from `inner_start` to `inner_end`. Or, with no `tag`, a leaf.

    A leaf's `text` is empty if it is a comment, an instruction, an entity of the file's own or an edge of CDATA.
    """

    tag: str
    attributes: dict[str, str]
    start: int
    line: int
    text: str = ""
    inner_start: int = 0
    inner_end: int = 0
    end: int = 0
    children: list["Node"] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.rpartition(":")[2]

    def named(self, *names: str) -> list["Node"]:
        return [child for child in self.children if child.name in names]

    def first(self, name: str) -> "Node | None":
        return next(iter(self.named(name)), None)

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def all_text(self) -> str:
        return "".join(node.text for node in self.descendants())


def parse_xml(text: str, name: str) -> Node:
    """The root. Nothing is fetched, and entities that the file defines are left as they are written."""
    skipped = len(text) - len(text.lstrip())
    data, parser = text[skipped:].encode(), expat.ParserCreate("utf-8")
    stack, place, waiting = [Node("", {}, 0, 1)], [0, skipped], list[tuple[Node, str]]()
    lines_before = text.count("\n", 0, skipped)

    def here() -> int:
        """The offset of this event, which is also where the last one ends."""
        place[:] = parser.CurrentByteIndex, place[1] + len(data[place[0] : parser.CurrentByteIndex].decode())
        while waiting:
            setattr(*waiting.pop(), place[1])
        return place[1]

    def add(tag: str, attributes: dict[str, str], content: str = "") -> None:
        node = Node(tag, attributes, here(), lines_before + parser.CurrentLineNumber, content)
        stack[-1].children.append(node)
        waiting.append((node, "inner_start" if tag else "end"))
        if tag:
            stack.append(node)
        if len(stack) > _MAX_DEPTH:
            raise InputError(f"{name}:{node.line}: the XML is nested over {_MAX_DEPTH} deep. Export it again.")

    def close(tag: str) -> None:
        stack[-1].inner_end = here()
        waiting.append((stack.pop(), "end"))

    parser.StartElementHandler, parser.EndElementHandler = add, close
    parser.CharacterDataHandler = lambda content: add("", {}, content)
    parser.DefaultHandler = lambda markup: add("", {})
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}:{lines_before + error.lineno}: the XML is not well formed: {cause}.") from None
    for node, field in waiting:
        setattr(node, field, len(text))
    return next(node for node in stack[0].children if node.tag)


def with_attributes(start_tag: str, values: dict[str, str]) -> str:
    """A start tag with these attributes set, and the others as they were written."""
    from xml.sax.saxutils import quoteattr  # It imports urllib, which would slow every start.

    values = dict(values)

    def changed(match: re.Match[str]) -> str:
        return f"{match[1]}={quoteattr(values.pop(match[1]))}" if match[1] in values else match[0]

    tag = re.sub(r"""(?<=\s)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""", changed, start_tag)
    end = len(tag[:-1].removesuffix("/").rstrip())
    return tag[:end] + "".join(f" {key}={quoteattr(value)}" for key, value in values.items()) + tag[end:]
