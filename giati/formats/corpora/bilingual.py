"""Reads a bilingual catalogue of any format as a corpus. Only translations that are finished become pairs.

A *direction* says whether a file's source and target are read as they stand or swapped, to get the user's languages.
"""

from collections.abc import Iterator

from ...catalogues.catalogue import Catalogue
from ...catalogues.entry import Entry
from ...documents.units import NEEDS_NO_TRANSLATION, FileText
from ..line_numbers import LineCounter
from ..records import CorpusFile, Pair
from .directions import ReadingDirection, wanted_direction
from .languages import LANGUAGE_FLAGS, find_language, language_of_catalogue


def read_catalogue(kind: type[Catalogue], file: CorpusFile) -> Iterator[Pair]:
    """Return the pairs of a file in this format. The entries that give none are counted as skipped."""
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
        yield from file.entry_pair(*direction.orient(source, target), line)
