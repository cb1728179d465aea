"""Reads gettext's catalogues as corpora: PO files, and the MO files that msgfmt compiles from them.

MO files are parsed here and not by Babel's `read_mo`, because that keeps only the headers that it knows. It drops
X-Source-Language, without which a file that does not translate from English is read as if it did.
"""

import struct
from collections.abc import Iterator

from ...errors import InputError
from ...locales.plurals import plural_rule
from ...system.inputs import Path, display_name, read_bytes
from ..po_syntax import Msgstr, Plurals, PoEntry, charset_of, header_fields, parse_plurals, parse_po
from ..records import CorpusFile, CorpusReading, Pair
from .directions import wanted_direction
from .languages import language_of_catalogue

_LITTLE_ENDIAN_MO = b"\xde\x12\x04\x95"
_BIG_ENDIAN_MO = b"\x95\x04\x12\xde"
# The first bytes of an MO file.
MO_SIGNATURES = (_LITTLE_ENDIAN_MO, _BIG_ENDIAN_MO)
# The count whose form is taken as the translation of an English plural.
_TYPICAL_PLURAL_COUNT = 5


def read_po(file: CorpusFile) -> Iterator[Pair]:
    return _entry_pairs(file, list(parse_po(file.whole_text(), file.name)))


def read_mo(path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Return the pairs of a compiled catalogue. It has no lines, so an entry's number stands for its line."""
    data = read_bytes(path)
    name = display_name(path)
    try:
        entries = list(_parse_mo(data))
    except (struct.error, ValueError):
        raise InputError(f"{name}: the compiled catalogue is incomplete or damaged. Give its .po file.") from None
    return _entry_pairs(CorpusFile.without_text(name, reading), entries)


def _parse_mo(data: bytes) -> Iterator[PoEntry]:
    """Yield the entries of an MO file.

    From byte 8 it has their number, and the offsets of a table of sources and a table of targets. A row of a table is
    the length and the offset of a string. Within a string, a byte of value 4 ends the context, and one of value 0 parts
    the plural forms.
    """
    byte_order = "<" if data.startswith(_LITTLE_ENDIAN_MO) else ">"
    row = struct.Struct(byte_order + "2I")

    def string_at(table: int, index: int) -> bytes:
        length, offset = row.unpack_from(data, table + row.size * index)
        return struct.unpack_from(f"{length}s", data, offset)[0]  # Unlike a slice, this fails if the file is cut short.

    count, source_table, target_table = struct.unpack_from(byte_order + "3I", data, 8)
    charset = "utf-8"
    for index in range(count):
        source = string_at(source_table, index)
        target = string_at(target_table, index)
        is_header = not source
        if is_header:
            # The character set is not known yet, and Latin-1 can decode any bytes.
            charset = charset_of(target.decode("latin-1"))
        context, _, source_forms = source.decode(charset).rpartition("\x04")
        singular, _, plural = source_forms.partition("\0")
        targets = [Msgstr(form) for form in target.decode(charset).split("\0")]
        yield PoEntry(line=index + 1, context=context or None, source=singular, plural=plural or None, targets=targets)


def _entry_pairs(file: CorpusFile, entries: list[PoEntry]) -> Iterator[Pair]:
    """Yield the pairs of a catalogue's entries in the direction wanted, and count those that are not fit to learn."""
    header = header_fields(next((entry for entry in entries if entry.is_header), None))
    source_language = header.get("x-source-language", "")
    target_language = _target_language(header, file.name)
    direction = wanted_direction(file, source_language, target_language)
    if direction and target_language:
        if not source_language and not target_language.startswith("en"):
            source_language = "en"  # By gettext's convention the messages are English.
        file.name_languages(*direction.orient(source_language, target_language), 1)
    plurals = _plural_rule(header, entries, target_language)
    for entry in entries:
        if entry.is_header:
            continue
        if not direction:
            file.skip(f"in other languages ({target_language})", entry.line)
        elif entry.obsolete:
            file.skip("obsolete", entry.line)
        elif "fuzzy" in entry.flags:
            file.skip("fuzzy", entry.line)
        else:
            for message, translation in _translated_messages(entry, plurals):
                source, target = direction.orient(message, translation)
                yield from file.entry_pair(source, target, entry.line)


def _target_language(header: dict[str, str], file_name: str) -> str:
    """Return the language that a catalogue's header states, or else its path, or else ""."""
    language = header.get("language", "").replace("LANGUAGE", "")  # A template has this word in its place.
    if language:
        return language
    return language_of_catalogue(file_name)


def _plural_rule(header: dict[str, str], entries: list[PoEntry], language: str) -> Plurals | None:
    """Return the rule that the header states, or else the language's usual one. That is looked up only if needed."""
    plurals = parse_plurals(header.get("plural-forms", ""))
    if not plurals and any(entry.plural for entry in entries):
        return parse_plurals(plural_rule(language) or "")
    return plurals


def _translated_messages(entry: PoEntry, plurals: Plurals | None) -> list[tuple[str, str]]:
    """Return an entry's message with its translation. A plural entry gives two: for one, and for a typical count.

    Without a rule that fits the number of its forms, the first two are taken, as in English.
    """
    forms = [target.text for target in entry.targets]
    if entry.plural is None:
        return [(entry.source, forms[0])]
    if plurals and plurals.forms == len(forms):
        singular_index = plurals.form_of(1)
        plural_index = plurals.form_of(_TYPICAL_PLURAL_COUNT)
    else:
        singular_index = 0
        plural_index = 1
    return [(entry.source, _form_or_last(forms, singular_index)), (entry.plural, _form_or_last(forms, plural_index))]


def _form_or_last(forms: list[str], index: int) -> str:
    """Return the form with this index, or the last if there are fewer, as in a language that has only one."""
    return forms[: index + 1][-1]
