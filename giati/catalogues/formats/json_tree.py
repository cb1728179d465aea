"""The values of a JSON file by their keys, and which of them are texts for users and which are notes about those."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...documents.units import FileText
from ...formats.json_syntax import JsonNode, parse_json
from ..entry import Key
from ..nested_keys import dotted, is_language_root, is_language_setting, stored_fields
from ..plurals import CATEGORIES
from .json_platforms import JsonPlatform

# The start of a key whose value is a note about the strings: "@title" in Flutter's ARB, "$schema" or "_comment".
_NOTE_KEY = re.compile(r"@|\$schema$|//|_+(comment|note|description|meta)")
# A *described* message is an object with a text and notes for translators, as browser extensions and FormatJS have.
# These are the keys of the text, and of the notes.
MESSAGE_KEYS = ("message", "defaultMessage")
_DESCRIPTION_KEYS = {"description", "placeholders", "meaning", "id", "hash", "leftDelim", "rightDelim"}


class JsonValue(NamedTuple):
    """A value, and the key that leads to it. The key leaves out a language under which the whole file lies."""

    key: Key
    node: JsonNode
    # The object or the array that holds it. The file's own value has none.
    parent: JsonNode | None = None

    @property
    def text(self) -> str:
        return self.node.text or ""

    @property
    def is_string(self) -> bool:
        """Whether it is a string, or a null that stands in the place of one."""
        return self.node.text is not None or self.node.opener == "n"


def is_note(node: JsonNode) -> bool:
    return bool(_NOTE_KEY.match(str(node.name)))


def is_vacant(node: JsonNode) -> bool:
    """Tell whether a value holds nothing, as null, "", {} and [""] do, so that nothing is lost if it is replaced."""
    pending = [node]
    while pending:
        node = pending.pop()
        if node.text or node.opener not in '{["n':
            return False
        pending += node.children
    return True


class JsonTree:
    """One parsed file. A file with only blanks is read as an empty object."""

    def __init__(self, file: FileText, platform: JsonPlatform) -> None:
        self.is_blank = not file.text.strip()
        self.top = parse_json("{}" if self.is_blank else file.text, file.name)
        self._platform = platform
        # The value that holds the messages. It is the only one in the file's own if the key of that is a language.
        self.root = self.top
        members = [child for child in self.top.children if not is_note(child)]
        if self.top.is_object and len(members) == 1 and members[0].is_object:
            if is_language_root(str(members[0].name), file):
                self.root = members[0]
        self._stored: dict[JsonNode, set[str]] = {}

    @property
    def language(self) -> str | None:
        """The key under which all its messages lie, if that is a language."""
        return None if self.root is self.top else str(self.root.name)

    @functools.cached_property
    def described(self) -> set[JsonNode]:
        """The objects that are each one described message.

        Unless the platform has such, all at the top must look so, since "description" may well be a text for users.
        """
        message_key = self._platform.message_key
        if message_key:
            objects = (value.node for value in self._index.values() if value.node.is_object)
            return {node for node in objects if node is not self.root and _is_message_of(node, message_key)}
        members = [child for child in self.root.children if not is_note(child)]
        return set(members) if self.root.is_object and all(map(_is_described, members)) else set()

    def messages(self, *, with_repeated_keys: bool = False) -> Iterator[JsonValue]:
        """Yield in order the strings and the arrays that are no notes, and that are not inside an array."""
        pending = [JsonValue((), self.root)]
        while pending:
            value = pending.pop()
            if value.node.is_object:
                children = value.node.children if with_repeated_keys else value.node.by_name().values()
                texts = [child for child in children if self.may_be_text(child, value.node)]
                pending += (JsonValue((*value.key, child.name), child, value.node) for child in reversed(texts))
            elif value.is_string or value.node.is_array:
                yield value

    def may_be_text(self, node: JsonNode, parent: JsonNode) -> bool:
        """Tell whether a member of the object `parent` is no note."""
        if parent in self.described:
            return node.name in MESSAGE_KEYS or node.name in CATEGORIES
        return not is_note(node)

    def strings_in(self, array: JsonValue) -> Iterator[JsonValue]:
        """Yield in order the strings in an array, at any depth."""
        pending = [array]
        while pending:
            value = pending.pop()
            if value.node.text is not None:
                yield value
            children = [child for child in value.node.children if not is_note(child)]
            pending += (JsonValue((*value.key, child.name), child, value.node) for child in reversed(children))

    def is_stored(self, value: JsonValue) -> bool:
        """Tell whether a string is one that the program uses and no user reads, such as a record's id."""
        record = value.parent
        if record is None or not record.is_object:
            return False
        if record not in self._stored:
            fields = {str(child.name): child.text for child in record.children if child.text is not None}
            in_list = any(isinstance(part, int) for part in value.key)
            self._stored[record] = stored_fields(fields, in_list=in_list)
        return value.node.name in self._stored[record] or is_language_setting(value.node.name, value.text)

    @functools.cached_property
    def _index(self) -> dict[Key, JsonValue]:
        """Every value that is not inside an array, by its key."""
        index = {}
        pending = [JsonValue((), self.root)]
        while pending:
            value = pending.pop()
            index[value.key] = value
            if value.node.is_object:
                members = value.node.by_name().items()
                pending += (JsonValue((*value.key, name), child, value.node) for name, child in members)
        return index

    def at(self, key: Key) -> JsonValue | None:
        """Return the value that has just this key."""
        return self._index.get(key)

    def lookup_name(self, key: Key) -> str:
        """Return what the program asks for to get the value at a key."""
        return dotted(key).lower() if self._platform.ignores_case else dotted(key)

    @functools.cached_property
    def _by_lookup_name(self) -> dict[str, list[JsonValue]]:
        by_name = defaultdict(list)
        for key, value in self._index.items():
            by_name[self.lookup_name(key)].append(value)
        return by_name

    def spellings_of(self, key: Key) -> list[JsonValue]:
        """Return the values that a program may find for a key, whether nested or dotted. One with just it is first."""
        values = self._by_lookup_name.get(self.lookup_name(key), [])
        return sorted(values, key=lambda value: value.key != key)

    def string_for(self, *keys: Key) -> JsonValue | None:
        """Return the first string with a text that is found for any of these keys, or else the first empty one."""
        strings = [value for key in keys for value in self.spellings_of(key) if value.is_string]
        return min(strings, key=lambda value: not value.text, default=None)


def _is_described(node: JsonNode) -> bool:
    other_keys = node.by_name().keys() - _DESCRIPTION_KEYS
    return node.is_object and len(other_keys) == 1 and other_keys.issubset(MESSAGE_KEYS)


def _is_message_of(node: JsonNode, message_key: str) -> bool:
    """Tell whether an object is one message, on a platform that has the text of each under this key."""
    members = node.by_name()
    if message_key not in members or members[message_key].text is None:
        return False
    # A group of messages may have one that is called "other".
    return message_key not in CATEGORIES or members.keys() <= {*CATEGORIES, *_DESCRIPTION_KEYS}
