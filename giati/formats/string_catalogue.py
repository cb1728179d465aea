"""Xcode's string catalogues (.xcstrings), which hold every language in one JSON file."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError

START = r'\s*\{\s*"sourceLanguage"\s*:'
Path = tuple[str, ...]
_KEY = re.compile(r'[\s,{]*+("(?:[^"\\]|\\.)*+")\s*:\s*')
_DECODER = json.JSONDecoder(strict=False, parse_int=lambda digits: int(digits[:18]))


class Member(NamedTuple):
    """Of a JSON object: the offset of its key, and those of its `value`."""

    key_start: int
    start: int
    end: int
    value: Any


_NONE = Member(0, 0, 0, None)


def members(text: str, start: int) -> dict[str, Member]:
    """Those of the valid object that starts there."""
    found = {}
    while key := _KEY.match(text, start):
        value, start = _DECODER.raw_decode(text, key.end())
        found[json.loads(key[1], strict=False)] = Member(key.start(1), key.end(), start, value)
    return found


def string_units(localisation: Any, path: Path = ()) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Each string of one language's entry, with the keys that lead to it through variations and substitutions."""
    for key, value in localisation.items() if isinstance(localisation, dict) else ():
        if key == "stringUnit" and isinstance(value, dict) and isinstance(value.get("value"), str):
            yield path, value
        else:
            yield from string_units(value, (*path, key))


class Entry(NamedTuple):
    key: str
    member: Member

    @property
    def localisations(self) -> dict[str, Any]:
        return self.member.value.get("localizations", {})

    @property
    def is_wanted(self) -> bool:
        return self.member.value.get("shouldTranslate") is not False

    def source(self, language: str) -> Any:
        """The key is the source, unless that language has an entry."""
        return self.localisations.get(language) or {"stringUnit": {"state": "translated", "value": self.key}}


def parse_catalogue(text: str, name: str) -> tuple[str, list[Entry]]:
    """The source language and the entries of a text that is valid JSON."""
    top = members(text, 0)
    if not (
        isinstance(top.get("sourceLanguage", _NONE).value, str) and isinstance(top.get("strings", _NONE).value, dict)
    ):
        raise InputError(f'{name}:1: a string catalogue has a "sourceLanguage" and "strings". Check --format.')
    entries = [Entry(*item) for item in members(text, top["strings"].start).items()]
    for entry in entries:
        if not (isinstance(entry.member.value, dict) and isinstance(entry.localisations, dict)):
            line = text.count("\n", 0, entry.member.start) + 1
            raise InputError(f"{name}:{line}: the entry is not an object of localizations. Open the file in Xcode.")
    return top["sourceLanguage"].value, entries
