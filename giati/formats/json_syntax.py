"""Parses JSON so that each value's place in the text is known, and a file can be edited without being written anew."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from .line_numbers import LineCounter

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
# The next key of an object, as group 1, with all that stands before it and up to its value.
_NEXT_KEY = re.compile(r'[\s,{]*+("(?:[^"\\]|\\.)*+")\s*:\s*')
# Whole numbers are cut short, since Python refuses to convert one with thousands of digits.
_DECODER = json.JSONDecoder(strict=False, parse_int=lambda digits: int(digits[:18]))


class JsonString(NamedTuple):
    """A value of a JSON file that is a string."""

    key: tuple[str | int, ...]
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


class Member(NamedTuple):
    """One member of a JSON object: the offset of its key, the offsets of its value, and the value."""

    key_start: int
    start: int
    end: int
    value: Any


def members(text: str, start: int) -> dict[str, Member]:
    """Return by key the members of the JSON object that starts at this offset. The text must be valid JSON."""
    by_key = {}
    offset = start
    while match := _NEXT_KEY.match(text, offset):
        key = json.loads(match[1], strict=False)
        value, offset = _DECODER.raw_decode(text, match.end())
        by_key[key] = Member(match.start(1), match.end(), offset, value)
    return by_key
