"""Parses and edits Xcode's string catalogues (.xcstrings), which hold every language in one JSON file.

    {"sourceLanguage": "en",
     "strings": {"Save": {"localizations": {"de": {"stringUnit": {"state": "translated", "value": "Sichern"}}}}}}

A *localisation* is one language's part of an entry. It has one *string unit*, or several below keys for plural forms
and devices. Entries know where they lie in the text, so that the file can be edited in place.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from .json_syntax import Member, load_json, members
from .records import OptionNeeded

# The pattern of a catalogue's beginning.
CATALOGUE_START = r'\s*\{\s*"sourceLanguage"\s*:'
# The keys that lead from a localisation to one of its string units.
VariantPath = tuple[str, ...]
# A "value", which is the text, and mostly a "state".
StringUnit = dict[str, Any]

# An entry with objects nested deeper than this is refused, since entries are walked by recursion.
_MAX_DEPTH = 32
# A file's beginning, if its keys are on lines of their own. Group 1 is one step of indentation.
_FIRST_INDENTATION = re.compile(r"\s*\{[ \t]*\n([ \t]+)")
# A key's indentation is looked for in this many characters before it.
_MAX_INDENTATION = 200
# Half of a pair of UTF-16 codes, which a file can hold only as an escape.
_SURROGATE = re.compile("[\ud800-\udfff]")


def string_units(localisation: Any, path: VariantPath = ()) -> Iterator[tuple[VariantPath, StringUnit]]:
    """Yield each string unit of a localisation, with the keys that lead to it through variations and substitutions."""
    if not isinstance(localisation, dict):
        return
    for key, value in localisation.items():
        if key == "stringUnit" and isinstance(value, dict) and isinstance(value.get("value"), str):
            yield path, value
        else:
            yield from string_units(value, (*path, key))


class LocalisedString(NamedTuple):
    """One entry of a catalogue, in all its languages."""

    key: str
    member: Member
    # Its localisation in the catalogue's source language. If the file has none, this one has the key as its text.
    source: Any

    @property
    def localisations(self) -> dict[str, Any]:
        """Its localisations by language."""
        return self.member.value.get("localizations", {})

    @property
    def is_wanted(self) -> bool:
        """Whether it is to be translated."""
        return self.member.value.get("shouldTranslate") is not False


class ParsedStringCatalogue(NamedTuple):
    """All that a catalogue holds."""

    source_language: str
    # The other languages that any entry has, in alphabetical order.
    target_languages: list[str]
    strings: list[LocalisedString]


def parse_catalogue(text: str, name: str) -> ParsedStringCatalogue:
    """Parse a catalogue. `name` is the file's, for errors."""
    is_object = isinstance(load_json(text, name), dict)
    top = members(text, 0) if is_object else {}
    language = top.get("sourceLanguage")
    table = top.get("strings")
    if not (language and isinstance(language.value, str) and table and isinstance(table.value, dict)):
        raise OptionNeeded(f'{name}:1: a string catalogue has a "sourceLanguage" and "strings"', "Check --format.")
    strings = []
    languages: set[str] = set()
    for key, member in members(text, table.start).items():
        if not _is_entry(member.value):
            line = text.count("\n", 0, member.start) + 1
            raise InputError(f"{name}:{line}: the entry is not an object of localizations. Open the file in Xcode.")
        localisations = member.value.get("localizations", {})
        source = localisations.get(language.value) or {"stringUnit": {"state": "translated", "value": key}}
        strings.append(LocalisedString(key, member, source))
        languages.update(localisations)
    return ParsedStringCatalogue(language.value, sorted(languages - {language.value}), strings)


def _is_entry(value: Any) -> bool:
    """Tell whether a value is an object whose localizations, if it has any, are one too, and is not too deep."""
    if not isinstance(value, dict) or not isinstance(value.get("localizations", {}), dict):
        return False
    level = [value]
    for _ in range(_MAX_DEPTH):
        level = [inner for outer in level for inner in outer.values() if isinstance(inner, dict)]
        if not level:
            return True
    return False


def edits_to_value(text: str, member: Member, value: Any) -> Iterator[tuple[int, int, str]]:
    """Yield the edits that give a member of the JSON `text` a new value. What stays the same keeps its bytes.

    Each edit is two offsets, and the text that replaces what lies between them. New keys go in alphabetical order, as
    Xcode has them.
    """
    if member.value == value:
        return
    layout = _MemberLayout.of(text, member)
    are_objects = isinstance(member.value, dict) and isinstance(value, dict)
    if not (are_objects and member.value and member.value.keys() <= value.keys()):
        yield member.start, member.end, layout.spell(value, layout.line_start)
        return
    present = members(text, member.start)
    gap = layout.line_start + layout.step
    for key in sorted(value):
        if key in present:
            yield from edits_to_value(text, present[key], value[key])
            continue
        addition = layout.spell(key, gap) + layout.colon + layout.spell(value[key], gap)
        later_starts = [other.key_start for other_key, other in present.items() if other_key > key]
        if later_starts:
            offset = min(later_starts)
            yield offset, offset, f"{addition},{gap}"
        else:
            offset = max(other.end for other in present.values())
            yield offset, offset, f",{gap}{addition}"


class _MemberLayout(NamedTuple):
    """How one member of a JSON object is laid out."""

    # The line break and the blanks before its key, and one more step of indentation. Both are "" if it starts no line.
    line_start: str
    step: str
    # What stands between its key and its value.
    colon: str

    @classmethod
    def of(cls, text: str, member: Member) -> "_MemberLayout":
        colon = " : " if text.endswith(" : ", 0, member.start) else ": "
        before = text[max(member.key_start - _MAX_INDENTATION, 0) : member.key_start]
        _, line_break, indentation = before.rpartition("\n")
        first_indentation = _FIRST_INDENTATION.match(text)
        if not first_indentation or not line_break or indentation.strip():
            return cls("", "", colon)
        return cls(line_break + indentation, first_indentation[1], colon)

    def spell(self, value: Any, line_start: str) -> str:
        """Return a value as JSON, with `line_start` for each of its line breaks."""
        separators = (",", self.colon)
        spelt = json.dumps(value, ensure_ascii=False, indent=self.step or None, separators=separators, sort_keys=True)
        spelt = _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", spelt)
        return spelt.replace("\n", line_start)
