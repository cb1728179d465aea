"""Reads a bilingual catalogue of any format as a corpus. Only translations that are finished become pairs.

A *direction* says whether a file's source and target are read as they stand or swapped, to get the user's languages.
"""

from collections.abc import Iterator

from ...catalogues.bilingual_xml import BilingualXmlCatalogue
from ...catalogues.catalogue import Catalogue
from ...catalogues.entry import Entry
from ...documents.units import NEEDS_NO_TRANSLATION, FileText
from ..line_numbers import LineCounter
from ..records import CorpusFile, Pair
from .directions import ReadingDirection, check_direction, wanted_direction
from .languages import LANGUAGE_FLAGS, find_language, language_of_catalogue
from .xml_units import stream_elements, unit_pair


def read_catalogue(kind: type[Catalogue], file: CorpusFile) -> Iterator[Pair]:
    """Return the pairs of a file in this format. The entries that give none are counted as skipped."""
    if issubclass(kind, BilingualXmlCatalogue):
        return _read_streamed(kind(FileText(file.name, ""), kind.platforms[-1]), file)
    catalogue = kind(FileText(file.name, file.whole_text()), kind.platforms[-1])
    if kind.has_many_languages:
        return _read_chosen_languages(catalogue, file)
    return read_two_languages(catalogue, file)


def read_two_languages(catalogue: Catalogue, file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of a catalogue that has one source language and one target language."""
    source_language = catalogue.source_language() or ""
    target_language = next(iter(catalogue.languages()), "")
    if not target_language:
        target_language = language_of_catalogue(file.name)
        if target_language:
            catalogue = catalogue.for_language(target_language)
    entries = catalogue.entries
    direction = wanted_direction(file, source_language, target_language)
    if direction and target_language:
        if not source_language and not target_language.startswith("en"):
            source_language = "en"  # By gettext's convention the messages are English.
        file.name_languages(*direction.orient(source_language, target_language), 1)
    lines = LineCounter(catalogue.file.text)
    for entry in entries:
        line = entry.line or lines.line_at(entry.place.start)
        if not direction:
            file.skip(f"in other languages ({target_language})", line)
        elif _is_fit(catalogue, entry, file, line):
            yield from _entry_pairs(catalogue, entry, entry, file, direction, line)


def _read_streamed(catalogue: BilingualXmlCatalogue, file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of a catalogue in XML as its file is read. Each entry knows its languages."""
    directions: dict[tuple[str, str], ReadingDirection | None] = {}
    target_languages: set[str] = set()
    for entry in catalogue.entries_in(stream_elements(file, *catalogue.entry_elements)):
        languages = catalogue.languages_of(entry)
        source_language, target_language = languages
        if languages not in directions:
            directions[languages] = wanted_direction(file, source_language, target_language)
            if catalogue.has_sections and directions[languages] is ReadingDirection.FORWARD:
                _check_section(file, languages, target_languages, entry.line)
        direction = directions[languages]
        if direction is None:
            stated = f"{source_language} to {target_language}" if catalogue.has_sections else target_language
            file.skip(f"in other languages ({stated})", entry.line)
        elif _is_fit(catalogue, entry, file, entry.line):
            file.name_languages(*direction.orient(source_language, target_language), entry.line)
            yield from _entry_pairs(catalogue, entry, entry, file, direction, entry.line)


def _check_section(file: CorpusFile, languages: tuple[str, str], target_languages: set[str], line: int) -> None:
    """Check the `languages` of a section, and add its target to the file's `target_languages` so far.

    If the user chose no target language, the file must have only one, and run the way that earlier files do.
    """
    source_language, target_language = languages
    if not target_language or file.options.target_lang:
        return
    check_direction(file, source_language, target_language, line)
    target_languages.add(target_language.lower())
    if len(target_languages) > 1:
        listing = " and ".join(sorted(target_languages))
        raise file.option_needed(line, f"translations into {listing}", f"Choose with {LANGUAGE_FLAGS}.")


def _read_chosen_languages(catalogue: Catalogue, file: CorpusFile) -> Iterator[Pair]:
    """Yield the pairs of two of a catalogue's many languages. By default they are its source's and the only other."""
    base_language = catalogue.source_language() or ""
    languages = sorted({base_language, *catalogue.languages()})
    source_language = _choose_language(file, file.options.source_lang or base_language, languages)
    other_languages = [language for language in languages if language != source_language]
    target_language = _choose_language(file, file.options.target_lang, other_languages)
    file.name_languages(source_language, target_language, 1)
    originals = catalogue.for_language(source_language)
    translations = catalogue.for_language(target_language)
    lines = LineCounter(catalogue.file.text)
    for source_entry, entry in zip(originals.entries, translations.entries, strict=True):
        line = entry.line or lines.line_at(entry.place.start)
        if entry.excluded not in NEEDS_NO_TRANSLATION and _is_fit(translations, entry, file, line):
            original = originals.as_original(source_entry)
            yield from _entry_pairs(translations, original, entry, file, ReadingDirection.FORWARD, line)


def _choose_language(file: CorpusFile, wanted: str | None, languages: list[str]) -> str:
    """Return the one of a catalogue's languages that is `wanted`, or the only one if none is. Else ask the user."""
    candidates = [languages[index] for index in find_language(wanted, languages)] if wanted else languages
    if len(candidates) != 1:
        listing = ", ".join(languages) or "one language"
        raise file.option_needed(1, f"it has strings in {listing}", f"Choose with {LANGUAGE_FLAGS}.")
    return candidates[0]


def _is_fit(catalogue: Catalogue, entry: Entry, file: CorpusFile, line: int) -> bool:
    """Tell whether an entry may be learnt from, and count it, or those of its forms that may not, as skipped."""
    reason = catalogue.reason_not_to_learn(entry)
    if reason:
        file.skip(reason, line)
        return False
    for reason in catalogue.forms_not_to_learn(entry).values():
        file.skip(reason, line)
    return True


def _entry_pairs(
    catalogue: Catalogue, original: Entry, entry: Entry, file: CorpusFile, direction: ReadingDirection, line: int
) -> Iterator[Pair]:
    for _, source, target in catalogue.pairs(original, entry):
        yield from unit_pair(file, *direction.orient(source, target), line)
