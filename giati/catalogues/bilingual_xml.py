"""What XLIFF and Qt's TS files share: both are XML, with one element for each entry.

Their entries can be made from those elements alone, so a large file can be learnt from without being held in memory.
"""

import abc
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar
from xml.sax import saxutils

from ..documents.document import encode_with_references
from ..documents.units import Edit
from ..formats.xml_tree import Node
from ..layout.messages import Message, Piece
from ..layout.spans import Kind
from .catalogue import Catalogue
from .entry import Entry
from .xml_text import added_children, escape, indentation, retagged, root_of, start_tag

# The inner elements that only group text, and add nothing to it.
_GROUPING_ELEMENTS = ("mrk", "g", "numerusform", "lengthvariant")


class BilingualXmlCatalogue(Catalogue):
    """A bilingual catalogue in XML."""

    is_bilingual = True
    # The name of its root element.
    root_name: ClassVar[str]
    # The names of the elements that `entries_in` needs.
    entry_elements: ClassVar[tuple[str, ...]]
    # Whether a file has sections, each of which may have other languages.
    has_sections: ClassVar[bool] = False

    @abc.abstractmethod
    def entries_in(self, elements: Iterable[Node]) -> Iterator[Entry]:
        """Yield the entries of these `entry_elements`, which come in order.

        When a file is streamed, an element has only its content and its ancestors' attributes, and the catalogue has no
        text. The entries must then still serve for `languages_of`, `pairs` and the reasons not to learn.
        """

    @abc.abstractmethod
    def languages_of(self, entry: Entry) -> tuple[str, str]:
        """Return the languages that the file states for an entry's source and its target. Either may be ""."""

    @functools.cached_property
    def root(self) -> Node | None:
        """The root element, or None if the file is blank."""
        return root_of(self.file, self.root_name) if self.file.text.strip() else None

    def add_children(
        self, parent: Node, additions: Sequence[tuple[Node | None, str]], margin: str, attributes: Mapping[str, str]
    ) -> list[Edit]:
        """Return the edits that add elements to a `parent`, as `added_children` does, and set its `attributes`."""
        text = self.file.text
        if parent.inner_start == parent.end:  # It is written as <a/>, so one edit must do both.
            children = [element for _, element in additions]
            return [(parent.start, parent.end, copy_with_children(text, parent, children, margin, attributes))]
        edits = added_children(text, parent, additions, margin)
        return [retagged(text, parent, attributes), *edits] if attributes else edits

    @staticmethod
    def encode(text: str, codec: str, original: str) -> bytes:
        return encode_with_references(text, codec, original)


def copy_with_children(
    text: str, element: Node, children: Sequence[str], margin: str, attributes: Mapping[str, str] | None = None
) -> str:
    """Return a copy of an element with these `attributes` set, and only these `children`, each after a `margin`."""
    content = "".join(margin + child for child in children)
    if margin:
        content += indentation(text, element) or "\n"  # for the end tag
    return f"{start_tag(text, element, attributes or {})}{content}</{element.tag}>"


def shown_text(element: Node | None) -> str:
    """Return the text in an element, with a bare tag for each inline code. Return "" if it has only blanks."""
    if element is None:
        return ""
    parts = []
    for node in element.descendants():
        if node.text:
            parts.append(node.text)
        elif node.markup.startswith("&"):
            parts.append(node.markup)
        elif node.tag and node.name not in _GROUPING_ELEMENTS:
            parts.append(f"<{node.name}/>")
    text = "".join(parts)
    return text if text.strip() else ""


def spelt_as_xml(message: Message) -> Message:
    """Return a message of plain text as one whose translation is spelt as the content of an element."""
    pieces = [Piece(Kind.MARK, message.before), *message.pieces, Piece(Kind.MARK, message.after)]
    return Message(
        [piece._replace(raw=escape(piece.raw)) for piece in pieces],
        lambda text: escape(message.escape(text)),
        raw=escape(message.raw),
        accepts=lambda written: message.accepts(saxutils.unescape(written, {"&#13;": "\r"})),
        placeholders=message.placeholders,
    )
