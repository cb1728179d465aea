"""Reads a corpus from two *string files*: catalogues of one language each, whose strings are paired by their keys."""

import os
import re
from collections.abc import Iterator

from ...catalogues.catalogue import Catalogue
from ...catalogues.formats.registry import CATALOGUE_FORMATS
from ...catalogues.platforms import PlatformFinder
from ...documents.units import FileText
from ...errors import InputError
from ...record.record import drafts_among
from ...system.compression import without_compression_suffix
from ..json_syntax import without_comments
from ..records import CorpusFile, Pair

# The formats of string files, by their names.
STRING_FILE_FORMATS = {kind.format_name: kind for kind in CATALOGUE_FORMATS if not kind.is_bilingual}

_JSON_OBJECT_START = re.compile(r'\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_JSON_STRING_ARRAY_START = re.compile(r'\s*\[\s*"')
# A first line that ends a value, and a second that starts another.
_JSON_LINES_START = re.compile(r"\s*+[^\n]*[]}][^\S\n]*+\n\s*+[\[{]")


def is_string_file(file: CorpusFile) -> bool:
    return _format_of(file) is not None


def _format_of(file: CorpusFile) -> type[Catalogue] | None:
    """Tell by its name or its beginning which kind of string file a file is, if any."""
    name = without_compression_suffix(file.name).lower()
    for format_name, kind in STRING_FILE_FORMATS.items():
        if format_name == "json":
            is_of_kind = _is_json_of_strings(file)
        else:
            is_xml = file.head.lstrip().startswith("<")  # Any other beginning may be that of a plain text.
            is_of_kind = name.endswith(kind.suffixes) or (is_xml and bool(re.match(kind.start, file.head)))
        if is_of_kind:
            return kind
    return None


def _is_json_of_strings(file: CorpusFile) -> bool:
    """Tell JSON that has strings by key from JSON Lines, which starts alike but has a pair on each line."""
    head = without_comments(file.head)
    is_array = file.name.endswith(".json") and _JSON_STRING_ARRAY_START.match(head)
    is_json = is_array or _JSON_OBJECT_START.match(head)
    return bool(is_json) and not _JSON_LINES_START.match(head)


def _file_text(file: CorpusFile, language: str | None) -> FileText:
    path = file.name if os.path.isfile(file.name) else None
    return FileText(file.name, file.whole_text(), language, path=path)


def _open_both(source: CorpusFile, target: CorpusFile, target_language: str | None) -> tuple[Catalogue, Catalogue]:
    """Return two files as catalogues. If only one shows its format, the other is taken to have it too."""
    source_kind = _format_of(source) or _format_of(target)
    target_kind = _format_of(target) or source_kind
    if source_kind is None or target_kind is None:
        raise InputError(f"{source.name} and {target.name} do not hold strings by key.")
    source_text = _file_text(source, None)
    target_text = _file_text(target, target_language)
    platform = PlatformFinder().platform_of(source_text, source_kind.platforms)
    originals = source_kind(source_text, platform)
    translations = target_kind(target_text, platform if target_kind is source_kind else target_kind.platforms[-1])
    return originals, translations


def _draft_names(originals: Catalogue, translations: Catalogue) -> set[str]:
    """Return the names of the forms in a file of translations that the record of drafts has as unreviewed."""
    forms = []
    for entry in translations.entries:
        source_entry = originals.find(entry)
        sources = originals.as_original(source_entry).source if source_entry else {}
        for form, text in entry.target.items():
            forms.append((translations.record_name(entry, form), sources.get(form, sources.get("other")), text))
    return drafts_among(translations.file.name, forms)


def pair_by_key(source: CorpusFile, target: CorpusFile, target_language: str | None) -> Iterator[Pair]:
    """Yield each string of the source with the target's string of the same key. Drafts count as untranslated.

    A *draft* is a translation that giati itself wrote and nobody has changed since, so it must not be learnt from.
    """
    originals, translations = _open_both(source, target, target_language)
    drafts = _draft_names(originals, translations)
    source_lines = originals.file.lines([entry.place.start for entry in originals.entries])
    for source_entry, line in zip(originals.entries, source_lines, strict=True):
        original = originals.as_original(source_entry)
        entry_in_use = originals.find(source_entry)  # Of several with the same key, only one counts.
        if original.excluded or not entry_in_use or entry_in_use.place != source_entry.place:
            continue
        entry = translations.find(original)
        pairs = []
        if entry:
            for form, text, translation in translations.pairs(original, entry):
                pairs.append((text, "" if translations.record_name(entry, form) in drafts else translation))
        for text, translation in pairs or [("", "")]:
            yield from source.entry_pair(text, translation, line)
    surplus = [entry.place.start for entry in translations.entries if not originals.find(entry) and not entry.excluded]
    for line in translations.file.lines(surplus):
        target.skip("a key that the source lacks", line)
