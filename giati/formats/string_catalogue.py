"""Parses Xcode's string catalogues (.xcstrings), which hold every language in one JSON file.

    {"sourceLanguage": "en",
     "strings": {"Save": {"localizations": {"de": {"stringUnit": {"state": "translated", "value": "Sichern"}}}}}}

A *localisation* is one language's part of an entry. It has one *string unit*, or several below keys for plural forms
and devices. Entries know where they lie in the text, so that the file can be edited in place.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from .json_syntax import Member, members
from .records import OptionNeeded

# The pattern of a catalogue's beginning.
CATALOGUE_START = r'\s*\{\s*"sourceLanguage"\s*:'
# The keys that lead from a localisation to one of its string units.
VariantPath = tuple[str, ...]


def string_units(localisation: Any, path: VariantPath = ()) -> Iterator[tuple[VariantPath, dict[str, Any]]]:
    """Yield each string unit of a localisation, with the keys that lead to it through variations and substitutions."""
    if not isinstance(localisation, dict):
        return
    for key, value in localisation.items():
        if key == "stringUnit" and isinstance(value, dict) and isinstance(value.get("value"), str):
            yield path, value
        else:
            yield from string_units(value, (*path, key))


class CatalogueEntry(NamedTuple):
    """One string of a catalogue, in all its languages."""

    key: str
    member: Member

    @property
    def localisations(self) -> dict[str, Any]:
        """Its localisations by language."""
        return self.member.value.get("localizations", {})

    @property
    def is_wanted(self) -> bool:
        """Whether it is to be translated."""
        return self.member.value.get("shouldTranslate") is not False

    def source(self, language: str) -> Any:
        """Return its localisation in the catalogue's source language. If it has none, its key is the text."""
        return self.localisations.get(language) or {"stringUnit": {"state": "translated", "value": self.key}}


def parse_catalogue(text: str, name: str) -> tuple[str, list[CatalogueEntry]]:
    """Return the source language and the entries of a text that is valid JSON. `name` is the file's, for errors."""
    top = members(text, 0)
    language = top.get("sourceLanguage")
    strings = top.get("strings")
    if not (language and isinstance(language.value, str) and strings and isinstance(strings.value, dict)):
        raise OptionNeeded(f'{name}:1: a string catalogue has a "sourceLanguage" and "strings"', "Check --format.")
    entries = [CatalogueEntry(key, member) for key, member in members(text, strings.start).items()]
    for entry in entries:
        if not (isinstance(entry.member.value, dict) and isinstance(entry.localisations, dict)):
            line = text.count("\n", 0, entry.member.start) + 1
            raise InputError(f"{name}:{line}: the entry is not an object of localizations. Open the file in Xcode.")
    return language.value, entries
