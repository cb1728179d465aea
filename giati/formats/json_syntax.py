"""Parses JSON so that each value's place in the text is known, and a file can be edited without being written anew."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import InputError

# A string, which is a key if a colon follows it, or a bracket, or a number or a word such as null.
_TOKEN = re.compile(
    r"""
      (?P<string> " (?: [^"\\]++ | \\. )*+ " ) (?P<colon> \s* : )?
    | [\[\]{}]
    | [\w.+-]++
    """,
    re.VERBOSE,
)
# Strings are matched too, so that a // inside one is not taken for a comment.
_STRING_OR_COMMENT = re.compile(
    r"""
      " (?: [^"\\]++ | \\[\s\S] )*+ (?: " | \\?\Z )     # One that never ends matches too, or each quote would be tried.
    | (?P<comment> // [^\n]*+ | /\* (?: [^*] | \*(?!/) )*+ (?: \*/ | \Z ) )
    """,
    re.VERBOSE,
)
# The next key of an object, as group 1, with all that stands before it and up to its value.
_NEXT_KEY = re.compile(r'[\s,{]*+("(?:[^"\\]|\\.)*+")\s*:\s*')
# Whole numbers are cut short, since Python refuses to convert one with thousands of digits.
_DECODER = json.JSONDecoder(strict=False, parse_int=lambda digits: int(digits[:18]))


@dataclass(eq=False, slots=True)
class JsonNode:
    """A value of a JSON text, with its place."""

    # Its key in an object, its index in an array, or "" at the top.
    name: str | int
    # The offset of the quote that opens its key. It is `start` if there is no key.
    key_start: int
    start: int
    end: int
    # Its first character, such as "{" for an object, or "n" for null.
    opener: str
    # What it says, if it is a string.
    text: str | None = None
    # What it holds, in order. An object may have the same key twice.
    children: list["JsonNode"] = field(default_factory=list)

    @property
    def is_object(self) -> bool:
        return self.opener == "{"

    @property
    def is_array(self) -> bool:
        return self.opener == "["

    def by_name(self) -> dict[str | int, "JsonNode"]:
        """Return its children by their keys or indices. Of two with one key, a program sees the last."""
        return {child.name: child for child in self.children}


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


def parse_json(text: str, name: str) -> JsonNode:
    """Return the value of a JSON text that may have comments. Python's own parser would not give the offsets."""
    text = without_comments(text)
    load_json(text, name)  # This reports invalid JSON, which the loop below does not expect.
    top = JsonNode("", 0, 0, len(text), "")
    open_nodes = [top]
    key = None
    for token in _TOKEN.finditer(text):
        parent = open_nodes[-1]
        if token["colon"]:
            key = token
        elif token[0] in ("]", "}"):
            open_nodes.pop().end = token.end()
        else:
            node = JsonNode(len(parent.children) if parent.is_array else "", token.start(), *token.span(), token[0][0])
            if key and parent.is_object:
                node.name = _unquote_json(key["string"])
                node.key_start = key.start()
            if token["string"]:
                node.text = _unquote_json(token["string"])
            parent.children.append(node)
            if node.is_object or node.is_array:
                open_nodes.append(node)
    return top.children[0]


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
