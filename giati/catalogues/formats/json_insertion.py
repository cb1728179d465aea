"""Adds members to the objects of a JSON file, laid out as the file's own are.

A *gap* is the blanks before a member, from the last line break on.
"""

import bisect
import functools
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...documents.units import Edit, edited
from ...formats.json_syntax import JsonNode
from ..entry import Forms, Key
from ..plural_keys import PluralKeys
from .json_tree import JsonTree, JsonValue, is_vacant

# Half of a character such as an emoji. JSON can hold one as an escape, but UTF-8 cannot.
SURROGATE = re.compile("[\ud800-\udfff]")
# A comment that ends a member's line, after the member's comma if it has one.
_COMMENT_AFTER = re.compile(
    r"(?P<comma> [ \t]* , )? (?P<comment> [ \t]* (?: // [^\n]* | /\* [^\n*]* \*/ (?=\n) ) )", re.VERBOSE
)
# The colon after a key, with the blanks round it, at the end of a text.
_COLON = re.compile(r'"( ?:[ \t]?)\Z')
# Only so many characters before a member are searched for its gap.
_MAX_GAP = 200
# Only so many characters of a key are searched for dots.
_MAX_DOTTED_LENGTH = 200
# The indentation of a file that has no lines to go by.
_USUAL_INDENT = "  "
# The start of the keys that come first in a file: ARB's "@@locale", and "$schema".
_HEADER_KEYS = ("@@", "$schema")


class JsonLayout:
    """How one file is laid out. Where it has too little to show that, the file that it is to be `like` is followed."""

    def __init__(self, text: str, tree: JsonTree, like: "JsonLayout | None" = None) -> None:
        self.text = text
        self.tree = tree
        self.indent: str = like.indent if like else _USUAL_INDENT
        self.colon: str = like.colon if like else ": "
        self.has_lines: bool = like.has_lines if like else True
        self._escapes_all: bool = bool(like and like._escapes_all and not tree.root.children)
        self._escapes_all |= text.isascii() and "\\u" in text
        if tree.top.children:
            first = tree.top.children[0]
            gap = self.gap_before(first)
            self.has_lines = "\n" in gap
            self.indent = gap.lstrip("\n")
            colon = _COLON.search(text, first.key_start, first.start)
            self.colon = colon[1] if colon else self.colon

    def quote(self, text: str) -> str:
        """Return a text as a string of JSON. A file that has escapes for all beyond ASCII goes on so."""
        quoted = json.dumps(text, ensure_ascii=self._escapes_all)
        return SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", quoted)

    def gap_before(self, node: JsonNode) -> str:
        before = self.text[max(node.key_start - _MAX_GAP, 0) : node.key_start]
        blanks = before[len(before.rstrip()) :]
        return blanks[blanks.rfind("\n") :] if "\n" in blanks else blanks

    def gap_within(self, container: JsonNode) -> str:
        """Return the gap that a new member of an object gets."""
        if container.children:
            return self.gap_before(container.children[-1]) or self._gap_after_first(container)
        return self.nested_gap(self.gap_before(container) if container is not self.tree.top else self.top_gap)

    def _gap_after_first(self, container: JsonNode) -> str:
        return " " if len(container.children) == 1 and self.colon.endswith(" ") else ""

    @property
    def top_gap(self) -> str:
        return "\n" if self.has_lines else self.colon[self.colon.index(":") + 1 :]

    def nested_gap(self, gap: str) -> str:
        """Return the gap of the members of an object that itself has this `gap`."""
        return gap + self.indent if "\n" in gap else gap

    def member(self, name: str | int, value: "NewValue", gap: str) -> str:
        return self.quote(str(name)) + self.colon + self.spell(value, gap)

    def spell(self, value: "NewValue", gap: str) -> str:
        """Return a new value as the file is to have it, where its member has this `gap`."""
        if isinstance(value, str):
            return self.quote(value)
        if isinstance(value, CopiedValue):
            return self._copy(value, gap)
        inner_gap = self.nested_gap(gap)
        members = f",{inner_gap}".join(self.member(name, inner, inner_gap) for name, inner in value.items())
        return f"{{{inner_gap}{members}{gap}}}" if "\n" in gap else f"{{{members}}}"

    def _copy(self, value: "CopiedValue", gap: str) -> str:
        """Return another file's value with its new strings, indented for this file."""
        origin, node, strings = value
        edits = [(old.start - node.start, old.end - node.start, self.quote(new)) for old, new in strings]
        text = edited(origin.text[node.start : node.end], sorted(edits))
        old_margin = origin.gap_before(node).lstrip("\n")

        def indented(line_start: re.Match[str]) -> str:
            depth = (len(line_start[1]) - len(old_margin)) // max(len(origin.indent), 1)
            return gap + self.indent * depth if "\n" in gap else line_start[0]

        return re.sub(r"\n([ \t]*)", indented, text)


class CopiedValue(NamedTuple):
    """A value that is taken over from another file, such as a list of records, with new texts for some `strings`."""

    origin: JsonLayout
    node: JsonNode
    strings: Sequence[tuple[JsonNode, str]]


# A string, a copy, or an object of further new values by their keys.
NewValue = str | CopiedValue | dict[str | int, Any]


class JsonInsertion:
    """Collects the values that are to be added to one file, and then gives the edits."""

    def __init__(self, layout: JsonLayout) -> None:
        self._layout = layout
        self._tree = layout.tree
        # The new members of each object, by the index of the member that they follow, which is -1 at the start.
        self._runs: dict[JsonNode, dict[int, dict[str | int, Any]]] = {}
        # The run that holds each new member, so that an object which is made for several keys is made once.
        self._run_of: dict[tuple[JsonNode, str | int], dict[str | int, Any]] = {}
        # What takes the place of each value that holds nothing, under the key "".
        self._replacements: dict[JsonNode, dict[str | int, Any]] = {}
        self._dotted_starts = functools.cache(_dotted_starts)

    def has_room_for(self, key: Key) -> bool:
        """Tell whether a value can be put at a key without replacing anything."""
        node, rest = self._destination(key)
        return (bool(rest) and node.is_object) or is_vacant(node)

    def _destination(self, key: Key) -> tuple[JsonNode, Key]:
        """Return the deepest value that lies on the way to a key, and the rest of the way.

        The way is spelt as the file spells its neighbours. Beside "print.file", a nested "print" would hide it.
        """
        node = self._tree.root
        passed: Key = ()
        while key and node.is_object:
            name = str(key[0])
            head, _, tail = name.partition(".")
            member = self._tree.at((*passed, name))
            group = self._tree.at((*passed, head))
            if member:
                node = member.node
                passed = member.key
                key = key[1:]
            elif tail and " " not in name and group and group.node.is_object:
                key = (head, tail, *key[1:])
            elif len(key) > 1 and name in self._dotted_starts(node):
                key = (f"{name}.{key[1]}", *key[2:])
            else:
                break
        return node, key

    def add(self, key: Key, value: NewValue, after: int | None) -> None:
        """Note a new value. It is to follow the member that has the offset `after`, if that is in the same object."""
        node, rest = self._destination(key)
        if rest and node.is_object:
            if (node, rest[0]) not in self._run_of:
                runs = self._runs.setdefault(node, {})
                self._run_of[node, rest[0]] = runs.setdefault(_index_to_follow(node, after), {})
            members = self._run_of[node, rest[0]]
        elif is_vacant(node):
            members = self._replacements.setdefault(node, {})
            rest = ("", *rest)
        else:
            return  # Something else has its place, as `has_room_for` tells.
        for name in rest[:-1]:
            members = members.setdefault(name, {})
        members[rest[-1]] = value

    def edits(self, language_root: str | None) -> Iterator[Edit]:
        """Yield the edits. In a file that has nothing yet, all goes under the `language_root` if there is one."""
        layout = self._layout
        top = self._tree.top
        if not top.children and top in self._runs:
            members = self._runs.pop(top)[-1]
            self._replacements[top] = {"": {language_root: members} if language_root else members}
        for node, replacement in self._replacements.items():
            text = layout.spell(replacement[""], layout.top_gap if node is top else layout.gap_before(node))
            yield (0, len(layout.text), text + "\n") if self._tree.is_blank else (node.start, node.end, text)
        for container, runs in self._runs.items():
            gap = layout.gap_within(container)
            for index, members in runs.items():
                text = f",{gap}".join(layout.member(name, value, gap) for name, value in members.items())
                yield self._insertion(container, index, text, gap)

    def _insertion(self, container: JsonNode, index: int, members: str, gap: str) -> Edit:
        """Return the edit that puts some spelt members into an object, after its member of this `index`."""
        text = self._layout.text
        inside = container.start + 1
        if not container.children:
            comments = text[inside : container.end - 1].rstrip()
            if "\n" not in gap and not comments:
                return inside, container.end - 1, members
            closing_gap = gap.removesuffix(self._layout.indent) if "\n" in gap else "\n"
            return inside, container.end - 1, gap + members + comments + closing_gap
        if index < 0:
            return inside, inside, f"{gap}{members}," if "\n" in gap else f"{members},{gap}"
        end = container.children[index].end
        comment = _COMMENT_AFTER.match(text, end)
        is_last = index == len(container.children) - 1
        if comment and "\n" in gap and (comment["comma"] or is_last):
            return end, comment.end(), f",{comment['comment']}{gap}{members}{'' if is_last else ','}"
        return end, end, f",{gap}{members}"


def add_forms(layout: JsonLayout, plural: PluralKeys, values: Mapping[str, JsonValue], forms: Forms) -> Iterator[Edit]:
    """Yield the edits that put those `forms` which a plural lacks among the `values` that it has, in their order."""
    order = plural.possible_forms
    present = [form for form in order if form in values]
    for form in order:
        if form in values or form not in forms:
            continue
        later = [other for other in present if order.index(other) > order.index(form)]
        neighbour_form = later[0] if later else present[-1]
        _, neighbour, container = values[neighbour_form]
        # The neighbour's name is followed, since it may be dotted where the source's is nested.
        stem = str(neighbour.name).removesuffix(plural.ending_of(neighbour_form))
        gap = layout.gap_within(container or neighbour)
        member = layout.member(stem + plural.ending_of(form), forms[form], gap)
        if later:
            yield neighbour.key_start, neighbour.key_start, f"{member},{gap}"
        else:
            yield neighbour.end, neighbour.end, f",{gap}{member}"


def _dotted_starts(node: JsonNode) -> set[str]:
    """Return how the dotted keys of an object begin: "a" and "a.b" for "a.b.c"."""
    starts: set[str] = set()
    for child in node.children:
        name = str(child.name)
        if " " not in name:
            starts.update(name[: dot.start()] for dot in re.finditer(r"\.", name[:_MAX_DOTTED_LENGTH]))
    return starts


def _index_to_follow(container: JsonNode, after: int | None) -> int:
    """Return the index of the member that has the offset `after`, or of the note on it; -1 for an object's start."""
    members = container.children
    index = -1
    if after is not None and container.start < after < container.end:
        index = bisect.bisect_right(members, after, key=lambda member: member.key_start) - 1
    notes = _HEADER_KEYS if index < 0 else (f"@{members[index].name}",)
    while index + 1 < len(members) and str(members[index + 1].name).startswith(notes):
        index += 1
    return index
