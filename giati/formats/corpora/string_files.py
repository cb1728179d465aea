"""Reads *string files*, in which an application keeps the strings of one language by key, and pairs two of them.

The formats are JSON, Android's resources, Java's .properties and Apple's .strings.
"""

import os
import re
from collections.abc import Iterator

from ..json_syntax import json_strings, without_comments
from ..key_values import PARSERS
from ..records import CorpusFile, Pair
from ..xml_tree import Node, parse_xml
from .drafts import drafts_of, key_name

# What identifies a string in its file: the names and the indices that lead to it.
Key = tuple[str | int, ...]
# The text and the line of each string of a file.
StringsByKey = dict[Key, tuple[str, int]]

_JSON_OBJECT_START = re.compile(r'\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_JSON_STRING_ARRAY_START = re.compile(r'\s*\[\s*"')
# A first line that ends a value, and a second that starts another.
_JSON_LINES_START = re.compile(r"\s*+[^\n]*[]}][^\S\n]*+\n\s*+[\[{]")

_ANDROID_START = re.compile(r"(?s)\s*(?:<[?!].*?)?<resources[\s/>]")
# A UTF-16 code, an escaped character, or a quote that only protects blanks.
_ANDROID_ESCAPE = re.compile(r'\\[uU](?P<code>[0-9A-Fa-f]{4})|\\(?P<character>[\s\S])|"')
_ANDROID_CONTROL_LETTERS = {"n": "\n", "t": "\t"}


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
