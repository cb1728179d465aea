"""Reads Xcode's string catalogues (.xcstrings) as corpora. One file has all languages, so two must be chosen.

An entry has a *string unit*, with a value and a state, for each language. Where it varies by plural form or by device
it has several, each under its own path of keys (see `formats/string_catalogue.py`).
"""

from collections.abc import Iterator
from typing import Any

from ..json_syntax import load_json
from ..line_numbers import LineCounter
from ..records import CorpusFile, Pair
from ..string_catalogue import CatalogueEntry, VariantPath, parse_catalogue, string_units
from .languages import LANGUAGE_FLAGS, find_language

StringUnit = dict[str, Any]


def read_string_catalogue(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs whose translations are finished, and count the others as skipped."""
    text = file.whole_text()
    load_json(text, file.name)  # This reports invalid JSON, which the parser below does not expect.
    base_language, entries = parse_catalogue(text, file.name)
    source, target = _choose_languages(file, base_language, entries)
    file.name_languages(source, target, 1)
    lines = LineCounter(text)
    for entry in entries:
        if not entry.is_wanted:
            continue
        line = lines.line_at(entry.member.start)
        source_units = _units_in(entry, source, base_language)
        target_units = _units_in(entry, target, base_language)
        for source_unit, target_unit in _match_units(source_units, target_units):
            # The base language's text is the original, so its state does not matter.
            sides = ((source, source_unit), (target, target_unit))
            states = {unit.get("state", "translated") for language, unit in sides if language != base_language}
            if states == {"translated"}:
                yield from file.entry_pair(source_unit["value"], target_unit["value"], line)
            else:
                file.skip("fuzzy" if "needs_review" in states else "untranslated", line)


def _choose_languages(file: CorpusFile, base_language: str, entries: list[CatalogueEntry]) -> tuple[str, str]:
    """Return the source's language and the target's. By default they are the base language and the only other."""
    languages = sorted({base_language, *(language for entry in entries for language in entry.localisations)})
    source = _choose_one(file, file.options.source_lang or base_language, languages)
    others = [language for language in languages if language != source]
    return source, _choose_one(file, file.options.target_lang, others)


def _choose_one(file: CorpusFile, wanted: str | None, languages: list[str]) -> str:
    """Return the one of a catalogue's languages that is `wanted`, or the only one if none is. Else ask the user."""
    candidates = [languages[index] for index in find_language(wanted, languages)] if wanted else languages
    if len(candidates) != 1:
        listing = ", ".join(languages) or "one language"
        raise file.option_needed(1, f"it has strings in {listing}", f"Choose with {LANGUAGE_FLAGS}.")
    return candidates[0]


def _units_in(entry: CatalogueEntry, language: str, base_language: str) -> dict[VariantPath, StringUnit]:
    localisation = entry.source(language) if language == base_language else entry.localisations.get(language)
    return dict(string_units(localisation))


def _match_units(
    source_units: dict[VariantPath, StringUnit], target_units: dict[VariantPath, StringUnit]
) -> Iterator[tuple[StringUnit, StringUnit]]:
    """Yield (source unit, target unit) for each of the target's units. The source's is empty if none fits.

    A plural form that only the target has goes with the source's form "other". Where only the target varies, each of
    its variants goes with the source's one unit.
    """
    # The empty path is that of a unit that does not vary.
    only_target_varies = () in source_units and () not in target_units
    fallback = source_units[()] if only_target_varies else {"value": ""}
    for path, target_unit in target_units.items():
        other_form = (*path[:-1], "other")
        yield source_units.get(path) or source_units.get(other_form) or fallback, target_unit
