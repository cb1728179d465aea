"""Reads as corpora the MO files that gettext's msgfmt compiles from PO files.

MO files are parsed here and not by Babel's `read_mo`, because that keeps only the headers that it knows. It drops
X-Source-Language, without which a file that does not translate from English is read as if it did.
"""

import struct
from collections.abc import Iterator

from ...catalogues.catalogue import Catalogue
from ...catalogues.formats.po import GETTEXT, PoCatalogue
from ...documents.units import FileText
from ...errors import InputError
from ...system.inputs import Path, display_name, read_bytes
from ..po_syntax import Msgstr, PoEntry, charset_of
from ..records import CorpusFile, CorpusReading, Pair
from .bilingual import read_two_languages

_LITTLE_ENDIAN_MO = b"\xde\x12\x04\x95"
_BIG_ENDIAN_MO = b"\x95\x04\x12\xde"
# The first bytes of an MO file.
MO_SIGNATURES = (_LITTLE_ENDIAN_MO, _BIG_ENDIAN_MO)


class _MoCatalogue(PoCatalogue):
    """A compiled catalogue, as the PO file that it was made from. It has no text, and serves only to be read."""

    def __init__(self, file: FileText, compiled: list[PoEntry]) -> None:
        super().__init__(file, GETTEXT)
        self._compiled = compiled

    def parse(self) -> Iterator[PoEntry]:
        return iter(self._compiled)

    def for_language(self, language: str) -> "_MoCatalogue":
        return _MoCatalogue(self.file._replace(language=language), self._compiled)


def read_mo(path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Return the pairs of a compiled catalogue. It has no lines, so an entry's number stands for its line."""
    return read_two_languages(open_mo(path), CorpusFile.without_text(display_name(path), reading))


def open_mo(path: Path) -> Catalogue:
    """Return a compiled catalogue as one that can be read. Raise InputError if it is damaged."""
    data = read_bytes(path)
    name = display_name(path)
    try:
        entries = list(_parse_mo(data))
    except (struct.error, ValueError):
        raise InputError(f"{name}: the compiled catalogue is incomplete or damaged. Give its .po file.") from None
    return _MoCatalogue(FileText(name, ""), entries)


def _parse_mo(data: bytes) -> Iterator[PoEntry]:
    """Yield the entries of an MO file.

    From byte 8 it has their number, and the offsets of a table of sources and a table of targets. A row of a table is
    the length and the offset of a string. Within a string, a byte of value 4 ends the context, and one of value 0 parts
    the plural forms.
    """
    if not data.startswith(MO_SIGNATURES):
        raise ValueError("no signature")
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
