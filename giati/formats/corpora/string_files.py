"""Files of one language's strings by key: JSON, Android's resources, Java's properties and Apple's strings."""

import json
import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import InputError
from ..key_values import PARSERS
from ..records import Document, Pair
from ..xml_tree import Node, parse_xml
from .drafts import drafts_of, key_name

Key = tuple[str | int, ...]

_JSON_TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|[][{},]')
_NOTE = re.compile(r"@|\$schema$|//|_+(comment|note|description|meta)")
_MESSAGES = ("message", "defaultMessage")
_BESIDE_A_MESSAGE = {"description", "placeholders", "meaning", "id"}
_ANDROID_ESCAPE = re.compile(r'\\[uU]([0-9A-Fa-f]{4})|\\([\s\S])|"')
_ANDROID_ROOT = re.compile(r"(?s)\s*(?:<[?!].*?)?<resources[\s/>]")
_COMMENT = r"//[^\n]*+|/\*(?:[^*]|\*(?!/))*+(?:\*/|\Z)"
_STRING = r'"((?:[^"\\]++|\\[\s\S])*+)(?:"|\\?\Z)'  # One that never ends is not searched for again at each quote.
_STRING_OR_COMMENT = re.compile(f"{_STRING}|({_COMMENT})")
_JSON_OBJECT = re.compile(r'\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:')


class JsonString(NamedTuple):
    """A value, which lies between the quotes at `start` - 1 and `end`."""

    key: Key
    text: str
    start: int
    end: int
    line: int
    key_start: int  # of the quote that opens the last key before it


def without_comments(text: str) -> str:
    """Many tools allow comments in JSON. Blanks take their place, so that offsets and lines stay."""
    if "//" not in text and "/*" not in text:
        return text
    return _STRING_OR_COMMENT.sub(lambda found: re.sub(".", " ", found[2]) if found[2] else found[0], text)


def loaded_json(text: str, name: str) -> Any:
    try:
        return json.loads(text, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: this is not valid JSON ({error.msg}). Repair it.") from None
    except RecursionError:
        raise InputError(f"{name}:1: the JSON is nested too deeply. Give a file of strings.") from None


def _unquoted(string: str) -> str:
    return json.loads(string, strict=False) if "\\" in string else string[1:-1]


def is_described(entry: Any) -> bool:
    """Whether it is a message with notes for translators, as browser extensions and FormatJS have them."""
    return isinstance(entry, dict) and [key in _MESSAGES for key in entry.keys() - _BESIDE_A_MESSAGE] == [True]


def json_strings(text: str, name: str) -> Iterator[JsonString]:
    """The values that are text for a reader, and not notes about it."""
    whole = loaded_json(text := without_comments(text), name)
    described = isinstance(whole, dict) and all(map(is_described, whole.values()))
    path = list[Any]()
    line = 1
    counted = 0
    key_start = 0
    for token in _JSON_TOKEN.finditer(text):
        if token[2]:
            path[-1], key_start = _unquoted(token[1]), token.start()
        elif token[1]:
            line = line + text.count("\n", counted, token.start())
            counted = token.start()
            if not any(_NOTE.match(str(key)) for key in path) and (not described or path[1] in _MESSAGES):
                yield JsonString(tuple(path), _unquoted(token[1]), counted + 1, token.end() - 1, line, key_start)
        elif token[0] in "[{":
            path.append(0 if token[0] == "[" else "")
        elif token[0] != ",":
            path.pop()
        elif isinstance(path[-1], int):
            path[-1] += 1


def is_android(head: str) -> bool:
    return _ANDROID_ROOT.match(head) is not None


def android_strings(root: Node) -> Iterator[tuple[Key, Node, bool]]:
    """Each string, item of an array and plural form, and whether it is to be translated."""
    for resource in root.named("string", "string-array", "array", "plurals", "item"):
        if (
            kind := resource.get("type") if resource.name == "item" else resource.name
        ) != "string" and resource.name == "item":
            continue
        key = kind, resource.get("name"), resource.get("product")
        for place, node in enumerate([resource] if kind == "string" else resource.named("item")):
            refused = "false" in (resource.attributes.get("translatable"), node.attributes.get("translatable"))
            is_reference = node.all_text().lstrip().startswith(("@", "?"))
            yield (*key, node.attributes.get("quantity", place)), node, not (refused or is_reference)


def android_text(written: str) -> str:
    """Without Android's backslashes, and the quotes that only protect blanks."""

    def character(match: re.Match[str]) -> str:
        return chr(int(match[1], 16)) if match[1] else {"n": "\n", "t": "\t", None: ""}.get(match[2], match[2])

    return _ANDROID_ESCAPE.sub(character, written).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def is_string_file(document: Document) -> bool:
    """JSON Lines also start with an object, but have another on the next line."""
    if is_android(document.head) or document.name.endswith(tuple(PARSERS)):
        return True
    head = without_comments(document.head)
    is_list = document.name.endswith(".json") and re.match(r'\s*\[\s*"', head)
    return bool(is_list or _JSON_OBJECT.match(head)) and not re.match(r"\s*+[^\n]*[]}][^\S\n]*+\n\s*+[\[{]", head)


def _unformatted(text: str) -> str:
    """Beside a placeholder in braces, or in a word, two apostrophes are how MessageFormat and ICU write one."""
    return text.replace("''", "'") if "{" in text or re.search(r"\w''\w", text) else text


def strings_in(text: str, name: str) -> dict[Key, tuple[str, int]]:
    """The text and the line of each string."""
    if parse := PARSERS.get(os.path.splitext(name)[1]):
        return {(entry.key,): (_unformatted(entry.text), entry.line) for entry in parse(text, name)}
    if is_android(text):
        found = android_strings(parse_xml(text, name))
        return {key: (android_text(node.all_text()), node.line) for key, node, wanted in found if wanted}
    return {string.key: (_unformatted(string.text), string.line) for string in json_strings(text, name)}


def paired_by_key(source: Document, target: Document) -> Iterator[Pair]:
    ours, theirs = (strings_in("\n".join(side.lines()), side.name) for side in (source, target))
    drafts = drafts_of(target.name)
    for key in [key for key, (text, _) in theirs.items() if drafts.get(key_name(key)) == text]:
        theirs[key] = "", 0
    if ours and theirs and not ours.keys() & theirs.keys():  # Rails and others put all under the language's code.
        if all(len({key[:1] for key in side}) == 1 and min(map(len, side)) > 1 for side in (ours, theirs)):
            ours, theirs = ({key[1:]: value for key, value in side.items()} for side in (ours, theirs))
    for key, (text, line) in ours.items():
        yield from source.unit(text, theirs.pop(key, ("", 0))[0], line)
    for _, line in theirs.values():
        target.skip("a key that the source lacks", line)
