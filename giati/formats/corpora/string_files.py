"""Files of one language's strings by key: JSON, flat or nested, and Android's resources."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import InputError
from ..records import Document, Pair
from ..xml_tree import Node, parse_xml

Key = tuple[str | int, ...]

_JSON_TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|[][{},]')
_NOTE = re.compile(r"@|\$schema$|//|_+(comment|note|description|meta)")
_MESSAGES = ("message", "defaultMessage")
_BESIDE_A_MESSAGE = {"description", "placeholders", "meaning", "id"}
_ANDROID_ESCAPE = re.compile(r'\\u([0-9A-Fa-f]{4})|\\([\s\S])|"')
_ANDROID_ROOT = re.compile(r"(?s)\s*(?:<[?!].*?)?<resources[\s/>]")
_JSON_OBJECT = re.compile(r'\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:')


class JsonString(NamedTuple):
    """A value, which lies between the quotes at `start` - 1 and `end`."""

    key: Key
    text: str
    start: int
    end: int
    line: int


def _loaded(text: str, name: str) -> Any:
    try:
        return json.loads(text, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: this is not valid JSON ({error.msg}). Repair it.") from None
    except RecursionError:
        raise InputError(f"{name}:1: the JSON is nested too deeply. Give a file of strings.") from None


def _is_described(entry: Any) -> bool:
    """Whether it is a message with notes for translators, as browser extensions and FormatJS have them."""
    return isinstance(entry, dict) and [key in _MESSAGES for key in entry.keys() - _BESIDE_A_MESSAGE] == [True]


def json_strings(text: str, name: str) -> Iterator[JsonString]:
    """The values that are text for a reader, and not notes about it."""
    whole = _loaded(text, name)
    described = isinstance(whole, dict) and all(map(_is_described, whole.values()))
    path, line, counted = list[Any](), 1, 0
    for token in _JSON_TOKEN.finditer(text):
        if token[2]:
            path[-1] = json.loads(token[1], strict=False)
        elif token[1]:
            line, counted = line + text.count("\n", counted, token.start()), token.start()
            if not any(_NOTE.match(str(key)) for key in path) and (not described or path[1] in _MESSAGES):
                yield JsonString(tuple(path), json.loads(token[1], strict=False), counted + 1, token.end() - 1, line)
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
    for resource in root.named("string", "string-array", "plurals"):
        key = resource.name, resource.attributes.get("name", ""), resource.attributes.get("product", "")
        for place, node in enumerate([resource] if resource.name == "string" else resource.named("item")):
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
    if is_android(document.head):
        return True
    lines = [line for line in document.head_lines if line.strip()]
    return bool(_JSON_OBJECT.match(document.head)) and not (len(lines) > 1 and lines[1].startswith("{"))


def _strings(document: Document) -> dict[Key, tuple[str, int]]:
    text = "\n".join(document.lines())
    if is_android(text):
        found = android_strings(parse_xml(text, document.name))
        return {key: (android_text(node.all_text()), node.line) for key, node, wanted in found if wanted}
    return {string.key: (string.text, string.line) for string in json_strings(text, document.name)}


def paired_by_key(source: Document, target: Document) -> Iterator[Pair]:
    ours, theirs = _strings(source), _strings(target)
    if ours and theirs and not ours.keys() & theirs.keys():  # Rails and others put all under the language's code.
        if all(len({key[:1] for key in side}) == 1 and min(map(len, side)) > 1 for side in (ours, theirs)):
            ours, theirs = ({key[1:]: value for key, value in side.items()} for side in (ours, theirs))
    for key, (text, line) in ours.items():
        yield from source.unit(text, theirs.pop(key, ("", 0))[0], line)
    for _, line in theirs.values():
        target.skip("a key that the source lacks", line)
