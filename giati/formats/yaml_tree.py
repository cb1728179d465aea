"""Parsing YAML into a tree whose nodes know their offsets, so that a file can be edited in place.

An *anchor*, `&name`, names a node, and an *alias*, `*name`, stands for that node. A *merge*, `<<: *name`, gives a
mapping the keys of another. The tree is built from PyYAML's events. An alias only points to its node and is never
expanded, so the tree is no larger than the text.
"""

import enum
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError

# Collections may be nested this deep.
MAX_DEPTH = 100
# A mapping may merge this many others, those that they merge included.
MAX_MERGED = 100
MERGE_KEY = "<<"

# The characters that YAML forbids in a file.
_FORBIDDEN = re.compile("[^\t\n\r -~\x85\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
# The anchor and the tag that may come before a scalar, each with the blanks and comments that follow it.
_PROPERTIES = re.compile(r"(?: (?: &[\w-]+ | !\S* ) (?: \s+ (?:\#.*)? )* )*", re.VERBOSE)
# The header of a block scalar that keeps the empty lines at its end.
_KEEPS_EMPTY_LINES = re.compile(r"[|>]\d?\+")


class YamlKind(enum.Enum):
    """What a node is."""

    SCALAR = enum.auto()
    ALIAS = enum.auto()
    SEQUENCE = enum.auto()
    MAPPING = enum.auto()


@dataclass(eq=False, slots=True, repr=False)
class YamlNode:
    """A scalar, an alias or a collection, which lies from `start` to `end`, not counting its anchor and its tag."""

    kind: YamlKind
    start: int
    end: int
    # The collection that holds it, its name or its position there, and in a mapping the node of its key.
    parent: "YamlNode | None" = None
    name: str = ""
    key: "YamlNode | None" = None
    anchor: str = ""
    tag: str = ""
    # What a scalar says, and its quote or its block's sign: one of ' " | >, or "" if it is plain.
    text: str = ""
    style: str = ""
    # The node that an alias stands for.
    referent: "YamlNode | None" = None
    # What a collection holds, by name or by position. Of two equal keys the last counts.
    children: dict[str, "YamlNode"] = field(default_factory=dict)
    # Whether a collection is written in brackets. If not, its keys or dashes are in this column.
    is_flow: bool = False
    column: int = 0
    # The mappings that a mapping merges, directly or not. The first that has a key supplies it.
    merged: list["YamlNode"] = field(default_factory=list)

    @property
    def resolved(self) -> "YamlNode":
        """The node itself, or the one that it stands for."""
        return self.referent or self

    @property
    def is_null(self) -> bool:
        is_bare = self.kind is YamlKind.SCALAR and not self.style and not self.tag
        return is_bare and self.text in ("", "~", "null", "Null", "NULL")

    @property
    def is_in_flow(self) -> bool:
        return self.parent is not None and self.parent.is_flow

    def child(self, name: str) -> "YamlNode | None":
        """Return what a reader finds under a name, be it written here or supplied by an alias or a merge."""
        for holder in (self.resolved, *self.resolved.merged):
            if name in holder.children:
                return holder.children[name]
        return None

    def descendant(self, path: Sequence[str | int]) -> "YamlNode | None":
        """Return what a reader finds by following several names."""
        node: YamlNode | None = self
        for name in path:
            node = node.child(str(name)) if node else None
        return node

    def path_from(self, ancestor: "YamlNode") -> tuple[str, ...] | None:
        """Return the names that lead from an ancestor to where this node is written, or None if it lies elsewhere."""
        names = []
        node = self
        while node is not ancestor:
            if node.parent is None:
                return None
            names.append(node.name)
            node = node.parent
        return tuple(reversed(names))

    def walk(self) -> Iterator["YamlNode"]:
        """Yield this node and all that is written in it, in order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children.values())


def parse_yaml(text: str, name: str) -> YamlNode | None:
    """Return the top node of a file with LF for its line ends, or None if it has only blanks and comments."""
    import yaml

    builder = _TreeBuilder(text, name)
    forbidden = _FORBIDDEN.search(text)
    if forbidden:
        raise builder.error(forbidden.start(), f"YAML cannot hold the character U+{ord(forbidden[0]):04X}. Remove it.")
    # The parser in C is many times as fast, and its offsets count characters too.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    # A block scalar at the very end must read the same whether or not the file has its last newline.
    whole_lines = text if text.endswith("\n") else text + "\n"
    try:
        for event in yaml.parse(whole_lines, loader):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        cause = str(error.problem)
        if error.context and error.context_mark:
            cause += f", {error.context} from line {error.context_mark.line + 1}"
        offset = error.problem_mark.index if error.problem_mark else 0
        raise builder.error(offset, f"this is not valid YAML: {cause}. Check its quotes and indentation.") from None
    return builder.top


class _TreeBuilder:
    """Makes the tree of one file from its events."""

    def __init__(self, text: str, name: str) -> None:
        self.top: YamlNode | None = None
        self._text = text
        self._name = name
        self._anchors: dict[str, YamlNode] = {}
        # The collections that have begun and not ended, the innermost last.
        self._open: list[YamlNode] = []
        # The key whose value comes next.
        self._key: YamlNode | None = None

    def error(self, offset: int, message: str) -> InputError:
        line = self._text.count("\n", 0, min(offset, len(self._text) - 1)) + 1
        return InputError(f"{self._name}:{line}: {message}")

    def take(self, event: Any) -> None:
        match type(event).__name__:
            case "ScalarEvent":
                self._add(self._scalar(event), event)
            case "AliasEvent":
                self._add(self._alias(event), event)
            case "MappingStartEvent":
                self._begin(YamlKind.MAPPING, event)
            case "SequenceStartEvent":
                self._begin(YamlKind.SEQUENCE, event)
            case "MappingEndEvent" | "SequenceEndEvent":
                self._end(event)

    def _scalar(self, event: Any) -> YamlNode:
        start = event.start_mark.index
        end = min(event.end_mark.index, len(self._text))
        if event.anchor or event.tag:
            start += len(_PROPERTIES.findall(self._text[start:end])[0])
        if event.style in ("|", ">"):
            end = start + len(_block_without_its_gap(self._text[start:end]))
        return YamlNode(YamlKind.SCALAR, min(start, end), end, text=event.value, style=event.style or "")

    def _alias(self, event: Any) -> YamlNode:
        start = event.start_mark.index
        referent = self._anchors.get(event.anchor)
        if referent is None:
            raise self.error(start, f"the alias *{event.anchor} has no anchor before it. Add &{event.anchor}.")
        if referent in self._open:
            raise self.error(start, f"the alias *{event.anchor} lies inside its own anchor's value. Move it out.")
        return YamlNode(YamlKind.ALIAS, start, event.end_mark.index, referent=referent)

    def _begin(self, kind: YamlKind, event: Any) -> None:
        """Open a collection. It starts at its bracket, its first dash or its first key."""
        start = event.end_mark.index
        column = event.end_mark.column
        if len(self._open) == MAX_DEPTH:
            raise self.error(start, f"this is nested over {MAX_DEPTH} deep, which is more than giati reads.")
        # The event ends after a bracket, and after the first dash of a sequence that is not indented.
        is_past_dash = kind is YamlKind.SEQUENCE and self._text.endswith("-", 0, start)
        if is_past_dash or (event.flow_style and self._text.endswith(("[", "{"), 0, start)):
            start -= 1
            column -= 1
        node = YamlNode(kind, start, start, is_flow=bool(event.flow_style), column=column)
        self._add(node, event)
        self._open.append(node)

    def _end(self, event: Any) -> None:
        node = self._open.pop()
        if node.is_flow:
            node.end = event.end_mark.index
        else:
            node.end = max(child.end for child in node.children.values())
        if MERGE_KEY in node.children:
            node.merged = self._merged_by(node.children[MERGE_KEY])

    def _merged_by(self, merge: YamlNode) -> list[YamlNode]:
        merged: dict[YamlNode, None] = {}
        for mapping in merge_sources(merge):
            if mapping.kind is not YamlKind.MAPPING:
                raise self.error(merge.start, "<< must be followed by the alias of a mapping, or a list of such.")
            merged |= dict.fromkeys((mapping, *mapping.merged))
            if len(merged) > MAX_MERGED:
                raise self.error(merge.start, f"this merges over {MAX_MERGED} mappings, which giati does not follow.")
        return list(merged)

    def _add(self, node: YamlNode, event: Any) -> None:
        """Put a node into the collection that is open, as a key or as a value."""
        if node.kind is not YamlKind.ALIAS:
            node.tag = event.tag or ""
            node.anchor = event.anchor or ""
        if node.anchor:
            self._anchors[node.anchor] = node
        if not self._open:
            self._add_top(node)
            return
        node.parent = self._open[-1]
        if node.parent.kind is YamlKind.SEQUENCE:
            node.name = str(len(node.parent.children))
            node.parent.children[node.name] = node
        elif self._key is None:
            if node.kind is not YamlKind.SCALAR:
                raise self.error(node.start, "this key is not a string. If the line holds a text, put it in quotes.")
            self._key = node
        else:
            self._add_value(node, node.parent, self._key)
            self._key = None

    def _add_top(self, node: YamlNode) -> None:
        if self.top is None:
            self.top = node
        elif not node.is_null:
            raise self.error(node.start, "a second YAML document begins here. Give each its own file.")

    def _add_value(self, node: YamlNode, mapping: YamlNode, key: YamlNode) -> None:
        node.key = key
        # Ruby may write a key as a symbol, :name, which means the same.
        node.name = key.text if key.style else key.text.removeprefix(":")
        if node.name == MERGE_KEY and MERGE_KEY in mapping.children:
            raise self.error(key.start, "readers differ on a second << in one mapping. Write <<: [*one, *other].")
        mapping.children.pop(node.name, None)
        mapping.children[node.name] = node


def merge_sources(merge: YamlNode) -> list[YamlNode]:
    """Return the nodes that the value of a merge key names."""
    items = merge.children.values() if merge.kind is YamlKind.SEQUENCE else [merge]
    return [item.resolved for item in items]


def _block_without_its_gap(block: str) -> str:
    """Return a block scalar up to the end of its last line. Empty lines after it count only if it keeps them."""
    if _KEEPS_EMPTY_LINES.match(block):
        return block.rstrip(" ").removesuffix("\n") if block.rstrip(" ").endswith("\n") else block
    line_end = block.find("\n", len(block.rstrip(" \n")))
    return block if line_end < 0 else block[:line_end]
