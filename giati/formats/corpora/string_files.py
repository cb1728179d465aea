"""Reads *string files*, in which an application keeps the strings of one language by key, and pairs two of them.

The formats are JSON, Android's resources, Java's .properties and Apple's .strings.
"""

import json
import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import InputError
from ..key_values import PARSERS
from ..line_numbers import LineCounter
from ..records import CorpusFile, Pair
from ..xml_tree import Node, parse_xml
from .drafts import drafts_of, key_name

# What identifies a string in its file: the names and the indices that lead to it.
Key = tuple[str | int, ...]
# The text and the line of each string of a file.
StringsByKey = dict[Key, tuple[str, int]]

# A string of JSON, which is a key if a colon follows it, or else a bracket or a comma.
_JSON_TOKEN = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+")(?P<colon>\s*:)?|[][{},]')
# Strings are matched too, so that a // inside one is not taken for a comment.
_STRING_OR_COMMENT = re.compile(
    r"""
      " (?: [^"\\]++ | \\[\s\S] )*+ (?: " | \\?\Z )     # One that never ends matches too, or each quote would be tried.
    | (?P<comment> // [^\n]*+ | /\* (?: [^*] | \*(?!/) )*+ (?: \*/ | \Z ) )
    """,
    re.VERBOSE,
)
# The start of a key whose value is a note about the strings: "@title" in Flutter's ARB, "$schema" or "_comment".
_NOTE_KEY = re.compile(r"@|\$schema$|//|_+(comment|note|description|meta)")
# The keys of the text, in an entry that also has notes for translators.
_MESSAGE_KEYS = ("message", "defaultMessage")
# The keys of those notes.
_DESCRIPTION_KEYS = {"description", "placeholders", "meaning", "id"}
_JSON_OBJECT_START = re.compile(r'\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_JSON_STRING_ARRAY_START = re.compile(r'\s*\[\s*"')
# A first line that ends a value, and a second that starts another.
_JSON_LINES_START = re.compile(r"\s*+[^\n]*[]}][^\S\n]*+\n\s*+[\[{]")

_ANDROID_START = re.compile(r"(?s)\s*(?:<[?!].*?)?<resources[\s/>]")
# A UTF-16 code, an escaped character, or a quote that only protects blanks.
_ANDROID_ESCAPE = re.compile(r'\\[uU](?P<code>[0-9A-Fa-f]{4})|\\(?P<character>[\s\S])|"')
_ANDROID_CONTROL_LETTERS = {"n": "\n", "t": "\t"}


class JsonString(NamedTuple):
    """A value of a JSON file that is a string."""

    key: Key
    text: str
    # The offsets of what lies between its quotes.
    start: int
    end: int
    line: int
    # The offset of the quote that opens the last key before it.
    key_start: int


def without_comments(text: str) -> str:
    """Return JSON without the comments that many tools allow. Blanks take their place, so offsets and lines stay."""

    def blank_out(match: re.Match[str]) -> str:
        return re.sub(".", " ", match["comment"]) if match["comment"] else match[0]

    if "//" not in text and "/*" not in text:
        return text
    return _STRING_OR_COMMENT.sub(blank_out, text)


def load_json(text: str, name: str) -> Any:
    """Return the value of a JSON text, with whole numbers as strings. Errors have the file's `name` and the line.

    Python would refuse to convert a whole number with thousands of digits, and no caller needs its value.
    """
    try:
        return json.loads(text, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: this is not valid JSON ({error.msg}). Repair it.") from None
    except RecursionError:
        raise InputError(f"{name}:1: the JSON is nested too deeply. Give a file of strings.") from None


def _unquote_json(string: str) -> str:
    return json.loads(string, strict=False) if "\\" in string else string[1:-1]


def is_described(entry: Any) -> bool:
    """Tell whether a value is one message with notes for translators, as browser extensions and FormatJS have them."""
    if not isinstance(entry, dict):
        return False
    other_keys = entry.keys() - _DESCRIPTION_KEYS
    return len(other_keys) == 1 and other_keys.issubset(_MESSAGE_KEYS)


def json_strings(text: str, name: str) -> Iterator[JsonString]:
    """Yield the strings of a JSON file that are text for a reader, and not notes about it."""
    text = without_comments(text)
    root = load_json(text, name)
    has_descriptions = isinstance(root, dict) and all(map(is_described, root.values()))
    for string in _all_json_strings(text):
        is_note = any(_NOTE_KEY.match(str(part)) for part in string.key)
        if not is_note and (not has_descriptions or string.key[1] in _MESSAGE_KEYS):
            yield string


def _all_json_strings(text: str) -> Iterator[JsonString]:
    """Yield every value that is a string in a valid JSON text. Python's own parser would not give their offsets."""
    lines = LineCounter(text)
    path: list[Any] = []  # the current key of each open object, and the current index of each open array
    key_start = 0
    for token in _JSON_TOKEN.finditer(text):
        if token["colon"]:
            path[-1] = _unquote_json(token["string"])
            key_start = token.start()
        elif token["string"]:
            value = _unquote_json(token["string"])
            line = lines.line_at(token.start())
            yield JsonString(tuple(path), value, token.start() + 1, token.end() - 1, line, key_start)
        elif token[0] == "[":
            path.append(0)
        elif token[0] == "{":
            path.append("")
        elif token[0] in "]}":
            path.pop()
        elif isinstance(path[-1], int):  # a comma in an array
            path[-1] += 1


def android_strings(root: Node) -> Iterator[tuple[Key, Node, bool]]:
    """Yield the key and the element of each string, item of an array and plural form, and whether to translate it."""
    for resource in root.named("string", "string-array", "array", "plurals", "item"):
        kind = resource.name
        if kind == "item":  # <item type="string"> is another way to write <string>.
            if resource.get("type") != "string":
                continue
            kind = "string"
        elements = [resource] if kind == "string" else resource.named("item")
        for index, element in enumerate(elements):
            key = (kind, resource.get("name"), resource.get("product"), element.attributes.get("quantity", index))
            is_translatable = "false" not in (resource.get("translatable"), element.get("translatable"))
            # A value such as @string/save or ?attr/title only names another resource.
            is_reference = element.all_text().lstrip().startswith(("@", "?"))
            yield key, element, is_translatable and not is_reference


def android_text(written: str) -> str:
    """Return a string without Android's backslashes, and without the quotes that only protect blanks."""

    def read_escape(escape: re.Match[str]) -> str:
        if escape["code"]:
            return chr(int(escape["code"], 16))
        character = escape["character"] or ""
        return _ANDROID_CONTROL_LETTERS.get(character, character)

    text = _ANDROID_ESCAPE.sub(read_escape, written)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # This joins each pair of surrogates.


def is_string_file(file: CorpusFile) -> bool:
    """Tell by its name or its beginning whether a file is a string file.

    JSON Lines starts as a JSON object does, but is a corpus with a pair on each line.
    """
    if _ANDROID_START.match(file.head) or file.name.endswith(tuple(PARSERS)):
        return True
    head = without_comments(file.head)
    is_array = file.name.endswith(".json") and _JSON_STRING_ARRAY_START.match(head)
    is_json = is_array or _JSON_OBJECT_START.match(head)
    return bool(is_json) and not _JSON_LINES_START.match(head)


def _undouble_apostrophes(text: str) -> str:
    """Read two apostrophes as one, as MessageFormat and ICU do, if the text has braces or they stand inside a word."""
    if "{" in text or re.search(r"\w''\w", text):
        return text.replace("''", "'")
    return text


def strings_in(text: str, name: str) -> StringsByKey:
    """Return the strings to translate in a string file, given its text and its name."""
    _, suffix = os.path.splitext(name)
    if suffix in PARSERS:
        entries = PARSERS[suffix](text, name)
        return {(entry.key,): (_undouble_apostrophes(entry.text), entry.line) for entry in entries}
    if _ANDROID_START.match(text):
        elements = android_strings(parse_xml(text, name))
        return {key: (android_text(node.all_text()), node.line) for key, node, is_wanted in elements if is_wanted}
    return {string.key: (_undouble_apostrophes(string.text), string.line) for string in json_strings(text, name)}


def pair_by_key(source: CorpusFile, target: CorpusFile) -> Iterator[Pair]:
    """Yield each string of the source with the target's string of the same key. Drafts count as untranslated.

    A *draft* is a translation that giati itself wrote and nobody has changed since, so it must not be learnt from.
    """
    untranslated = ("", 0)
    source_strings = strings_in(source.whole_text(), source.name)
    target_strings = strings_in(target.whole_text(), target.name)
    drafts = drafts_of(target.name)
    for key, (text, _) in list(target_strings.items()):
        if drafts.get(key_name(key)) == text:
            target_strings[key] = untranslated
    # Rails and others put all of a file's strings under its language's code.
    if source_strings.keys().isdisjoint(target_strings) and all(map(_has_one_root, (source_strings, target_strings))):
        source_strings = {key[1:]: string for key, string in source_strings.items()}
        target_strings = {key[1:]: string for key, string in target_strings.items()}
    for key, (text, line) in source_strings.items():
        translation, _ = target_strings.pop(key, untranslated)
        yield from source.entry_pair(text, translation, line)
    for _, line in target_strings.values():
        target.skip("a key that the source lacks", line)


def _has_one_root(strings: StringsByKey) -> bool:
    """Tell whether there are strings, and all lie below the same first key."""
    return len({key[:1] for key in strings}) == 1 and all(len(key) > 1 for key in strings)
