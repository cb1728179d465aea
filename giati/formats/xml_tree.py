"""The one XML reader. Its nodes know where they lie in the text, so that a file can be edited in place.

`parse_xml` reads a whole text, and `elements` streams a large file. Nothing is fetched, and entities that a file
defines are left as they are written.
"""

import dataclasses
import re
from collections.abc import Collection, Iterable, Iterator
from xml.parsers import expat

from ..errors import InputError

# Deeper files are refused, since trees are walked by recursion.
_MAX_DEPTH = 256
# How many bytes from the place of a fault an error quotes.
_QUOTED_BYTES = 20
# The pattern of all that may come before the root element.
_PROLOG = r"""(?sx:
    (?: \s
      | <\? .*? \?>                                         # the declaration, or an instruction
      | <!-- .*? -->
      | <!DOCTYPE [^\[>]*+ (?: \[ .*? \] \s*+ )? >          # Entities are declared between the brackets.
    )*+
)"""
# An attribute in a start tag. Group 1 is its name.
_ATTRIBUTE = re.compile(r"""(?<=\s)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


@dataclasses.dataclass(slots=True, eq=False)
class Node:
    """An element or, if it has no `tag`, a leaf: a run of text, or markup such as a comment."""

    tag: str
    attributes: dict[str, str]
    parent: "Node | None" = None
    line: int = 1
    # The offset of its first character.
    start: int = 0
    # What a leaf of text says, with its escapes undone.
    text: str = ""
    # How any other leaf is written: a comment, an instruction, an entity, or the start or the end of CDATA.
    markup: str = ""
    # The offsets of what lies between an element's two tags.
    inner_start: int = 0
    inner_end: int = 0
    # The offset after its last character.
    end: int = 0
    children: list["Node"] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        """Its tag without the prefix of a namespace."""
        return self.tag.rpartition(":")[2]

    def get(self, attribute: str) -> str:
        """Return an attribute's value, or "" if it has none."""
        return self.attributes.get(attribute, "")

    def inherited(self, *attributes: str) -> str:
        """Return the value of the first of these attributes on it, or else on the nearest element round it, or ""."""
        for attribute in attributes:
            value = self.get(attribute)
            if value:
                return value
        return self.parent.inherited(*attributes) if self.parent else ""

    def named(self, *names: str) -> list["Node"]:
        """Return its child elements that have any of these names."""
        return [child for child in self.children if child.tag and child.name in names]

    def first(self, name: str) -> "Node | None":
        """Return its first child element that has this name."""
        for child in self.children:
            if child.tag and child.name == name:
                return child
        return None

    def descendants(self) -> Iterator["Node"]:
        """Yield all the nodes inside it, in the order of the text."""
        for child in self.children:
            yield child
            yield from child.descendants()

    def all_text(self) -> str:
        """Return the text inside it, without any tags."""
        return "".join(node.text for node in self.descendants())


class _TreeBuilder:
    """Builds a tree under the node `top` from the text that it is fed. Offsets are those of expat, in bytes.

    An element with one of the `wanted` names is put in `finished` when it ends, and is taken out of the tree together
    with its earlier siblings. So a large file is never in memory all at once.
    """

    def __init__(self, file_name: str, wanted: Collection[str] = ()) -> None:
        self.top = Node("", {})
        self.finished: list[Node] = []
        self._file_name = file_name
        self._wanted = wanted
        self._open_element = self.top
        self._depth = 0
        self._skipped_lines = 0
        self._bytes_fed = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start_element
        self._parser.EndElementHandler = self._end_element
        self._parser.CharacterDataHandler = self._add_text
        self._parser.DefaultHandler = self._add_markup
        self._parser.buffer_text = bool(wanted)  # Joining runs of text is quicker, but loses their offsets.

    def _add_node(self, tag: str, attributes: dict[str, str]) -> Node:
        line = self._skipped_lines + self._parser.CurrentLineNumber
        node = Node(tag, attributes, self._open_element, line, self._parser.CurrentByteIndex)
        self._open_element.children.append(node)
        return node

    def _add_text(self, text: str) -> None:
        self._add_node("", {}).text = text

    def _add_markup(self, markup: str) -> None:
        self._add_node("", {}).markup = markup

    def _start_element(self, tag: str, attributes: dict[str, str]) -> None:
        self._open_element = self._add_node(tag, attributes)
        self._depth += 1
        if self._depth >= _MAX_DEPTH:
            raise self._error(self._open_element.line, f"it is nested over {_MAX_DEPTH} deep")

    def _end_element(self, tag: str) -> None:
        element = self._open_element
        element.inner_end = self._parser.CurrentByteIndex
        self._open_element = element.parent or self.top
        self._depth -= 1
        if self._wanted and element.name in self._wanted:
            self.finished.append(element)
            self._open_element.children.clear()

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._file_name}:{line}: the XML is not well formed: {cause}. Export it again.")

    def feed(self, text: str, *, is_first: bool, is_last: bool) -> bytes:
        """Parse the next piece of the file, and return the bytes that expat was given.

        Blanks before the first piece are skipped, since expat allows none before the declaration.
        """
        if is_first:
            stripped = text.lstrip()
            self._skipped_lines = text.count("\n", 0, len(text) - len(stripped))
            text = stripped
        data = text.encode("utf-8", "replace")
        try:
            self._parser.Parse(data, is_last)
        except expat.ExpatError as error:
            # Expat counts from the start of the file, and the fault may lie in an earlier piece.
            fault = max(self._parser.ErrorByteIndex - self._bytes_fed, 0)
            near = data[fault : fault + _QUOTED_BYTES].decode(errors="ignore").partition("\n")[0]
            cause = expat.ErrorString(error.code)
            if near:
                cause += f" at {near!r}"
            raise self._error(self._skipped_lines + error.lineno, cause) from None
        self._bytes_fed += len(data)
        return data


class _OffsetConverter:
    """Turns the offsets in a tree from bytes of `data` into characters, and fills in those that expat does not give.

    Expat reports only where each part starts. So a start tag, an end tag or a leaf ends where the next part starts.
    `first_offset` is that of the character at which the data begins.
    """

    def __init__(self, data: bytes, first_offset: int) -> None:
        self._data = data
        self._byte = 0
        self._offset = first_offset
        # The node, and the name of its field, that wait for the start of the next part.
        self._waiting: tuple[Node, str] | None = None

    def convert(self, top: Node) -> None:
        for node in top.children:
            self._convert_node(node)
        self._advance_to(len(self._data))

    def _convert_node(self, node: Node) -> None:
        node.start = self._advance_to(node.start)
        if node.tag:
            self._waiting = (node, "inner_start")
            for child in node.children:
                self._convert_node(child)
            node.inner_end = self._advance_to(node.inner_end)
        self._waiting = (node, "end")

    def _advance_to(self, byte: int) -> int:
        """Move on to the part that starts at this byte, end the part before it there, and return its offset."""
        self._offset += len(self._data[self._byte : byte].decode())
        self._byte = byte
        if self._waiting:
            node, field = self._waiting
            setattr(node, field, self._offset)
            self._waiting = None
        return self._offset


def xml_root(name: str) -> str:
    """Return the pattern of the beginning of an XML file whose root element has this name."""
    return rf"{_PROLOG}<(?:\w+:)?{name}[\s/>]"


def elements(pieces: Iterable[str], name: str, wanted: Collection[str]) -> Iterator[Node]:
    """Yield the elements with the `wanted` names as the pieces of a file are read. `name` is the file's, for errors.

    They know their ancestors and their lines, but their offsets mean nothing.
    """
    builder = _TreeBuilder(name, wanted)
    for number, piece in enumerate(pieces):
        builder.feed(piece, is_first=number == 0, is_last=False)
        yield from builder.finished
        builder.finished.clear()
    builder.feed("", is_first=False, is_last=True)
    yield from builder.finished


def parse_xml(text: str, name: str) -> Node:
    """Return the root element of a text. Raise `InputError`, which has the file's `name`, if it is not well formed."""
    builder = _TreeBuilder(name)
    data = builder.feed(text, is_first=True, is_last=True)
    leading_blanks = len(text) - len(text.lstrip())
    _OffsetConverter(data, leading_blanks).convert(builder.top)
    return next(node for node in builder.top.children if node.tag)


def without_attributes(start_tag: str, names: Collection[str]) -> str:
    """Return a start tag without the attributes of these names, and the blanks before them."""
    for attribute in reversed(list(_ATTRIBUTE.finditer(start_tag))):
        if attribute[1] in names:
            start_tag = start_tag[: attribute.start()].rstrip() + start_tag[attribute.end() :]
    return start_tag


def with_attributes(start_tag: str, values: dict[str, str]) -> str:
    """Return a start tag with these attributes changed or added, and all else as it was written.

    New attributes go after the last one, before any blanks and the closing `>` or `/>`.
    """
    from xml.sax.saxutils import quoteattr  # It imports urllib, which would slow every start.

    not_yet_set = dict(values)

    def replace(attribute: re.Match[str]) -> str:
        name = attribute[1]
        if name not in not_yet_set:
            return attribute[0]
        return f"{name}={quoteattr(not_yet_set.pop(name))}"

    tag = _ATTRIBUTE.sub(replace, start_tag)
    attributes_end = len(tag[:-1].removesuffix("/").rstrip())
    added = "".join(f" {name}={quoteattr(value)}" for name, value in not_yet_set.items())
    return tag[:attributes_end] + added + tag[attributes_end:]
