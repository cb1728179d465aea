"""The one XML reader: a tree whose nodes know where they lie in the text, so that a file can be edited in place.

Nothing is fetched, and entities that a file defines are left as they are written.
"""

import dataclasses
import re
from collections.abc import Collection, Iterable, Iterator
from xml.parsers import expat

from ..errors import InputError

_MAX_DEPTH = 256


@dataclasses.dataclass(slots=True, eq=False)
class Node:
    """An element, whose content lies from `inner_start` to `inner_end`. Or, with no `tag`, a leaf.

    A leaf has `text`, or else is the `markup` of a comment, an instruction, an entity or an edge of CDATA.
    """

    tag: str
    attributes: dict[str, str]
    parent: "Node | None" = None
    line: int = 1
    start: int = 0
    text: str = ""
    markup: str = ""
    inner_start: int = 0
    inner_end: int = 0
    end: int = 0
    children: list["Node"] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.rpartition(":")[2]

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def inherited(self, *attributes: str) -> str:
        """The first of these attributes on it, or else on the nearest element round it."""
        own = next(filter(None, map(self.get, attributes)), "")
        return own or (self.parent.inherited(*attributes) if self.parent else "")

    def named(self, *names: str) -> list["Node"]:
        return [child for child in self.children if child.tag and child.name in names]

    def first(self, name: str) -> "Node | None":
        return next(iter(self.named(name)), None)

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def all_text(self) -> str:
        return "".join(node.text for node in self.descendants())


class _Builder:
    """Builds the tree under `top`. An element with one of the `wanted` names is cut off, and put in `finished`."""

    def __init__(self, name: str, wanted: Collection[str] = ()) -> None:
        self._name = name
        self._wanted = wanted
        self._parser = expat.ParserCreate("utf-8")
        self._open = self.top = Node("", {})
        self.finished = list[Node]()
        self._depth = 0
        self._lines_before = 0
        self._size = 0
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = lambda text: setattr(self._add("", {}), "text", text)
        self._parser.DefaultHandler = lambda markup: setattr(self._add("", {}), "markup", markup)
        self._parser.buffer_text = bool(wanted)

    def _add(self, tag: str, attributes: dict[str, str]) -> Node:
        node = Node(tag, attributes, self._open, self._lines_before + self._parser.CurrentLineNumber)
        node.start = self._parser.CurrentByteIndex
        self._open.children.append(node)
        return node

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open = self._add(tag, attributes)
        self._depth = self._depth + 1
        if self._depth >= _MAX_DEPTH:
            raise self._error(self._open.line, f"it is nested over {_MAX_DEPTH} deep")

    def _end(self, tag: str) -> None:
        node, self._depth = self._open, self._depth - 1
        node.inner_end, self._open = self._parser.CurrentByteIndex, node.parent or self.top
        if self._wanted and node.name in self._wanted:
            self.finished.append(node)
            self._open.children.clear()

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._name}:{line}: the XML is not well formed: {cause}. Export it again.")

    def feed(self, text: str, *, is_first: bool, is_last: bool) -> bytes:
        """Blank lines before the declaration are allowed. Gives the bytes that it read."""
        if is_first:
            self._lines_before = text.count("\n", 0, len(text) - len(text.lstrip()))
            text = text.lstrip()
        try:
            self._parser.Parse(data := text.encode("utf-8", "replace"), is_last)
        except expat.ExpatError as error:
            near = data[max(self._parser.ErrorByteIndex - self._size, 0) :][:20].decode(errors="ignore").split("\n")[0]
            cause = expat.ErrorString(error.code) + f" at {near!r}" * bool(near)
            raise self._error(self._lines_before + error.lineno, cause) from None
        self._size += len(data)
        return data


def elements(pieces: Iterable[str], name: str, wanted: Collection[str]) -> Iterator[Node]:
    """The elements with the `wanted` names, as a file is read. They know their ancestors, but not their places."""
    builder = _Builder(name, wanted)
    for number, piece in enumerate(pieces):
        builder.feed(piece, is_first=not number, is_last=False)
        yield from builder.finished
        builder.finished.clear()
    builder.feed("", is_first=False, is_last=True)
    yield from builder.finished


def parse_xml(text: str, name: str) -> Node:
    """The root. Each part of the text ends where the next begins, which expat gives in bytes."""
    data = (builder := _Builder(name)).feed(text, is_first=True, is_last=True)
    read = 0
    offset = len(text) - len(text.lstrip())
    waiting = list[tuple[Node, str]]()

    def place(byte: int) -> int:
        nonlocal read, offset
        read, offset = byte, offset + len(data[read:byte].decode())
        while waiting:
            setattr(*waiting.pop(), offset)
        return offset

    def locate(node: Node) -> None:
        node.start = place(node.start)
        waiting.append((node, "inner_start" if node.tag else "end"))
        for child in node.children:
            locate(child)
        if node.tag:
            node.inner_end = place(node.inner_end)
            waiting.append((node, "end"))

    for child in builder.top.children:
        locate(child)
    place(len(data))
    return next(node for node in builder.top.children if node.tag)


def with_attributes(start_tag: str, values: dict[str, str]) -> str:
    """A start tag with these attributes set, and the others as they were written."""
    from xml.sax.saxutils import quoteattr  # It imports urllib, which would slow every start.

    values = dict(values)

    def changed(match: re.Match[str]) -> str:
        return f"{match[1]}={quoteattr(values.pop(match[1]))}" if match[1] in values else match[0]

    tag = re.sub(r"""(?<=\s)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""", changed, start_tag)
    end = len(tag[:-1].removesuffix("/").rstrip())
    return tag[:end] + "".join(f" {key}={quoteattr(value)}" for key, value in values.items()) + tag[end:]
