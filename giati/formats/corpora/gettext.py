"""Gettext catalogues as corpora: PO, and the MO files that msgfmt compiles from it."""

import re
import struct
from collections.abc import Iterable, Iterator

from ...errors import InputError
from ...system.encodings import Path, display_name, read_bytes
from ...text.languages import plural_rule
from ..po_syntax import Entry, Field, Plurals, charset_of, header_fields, parse_plurals, parse_po
from ..records import Document, Pair, Reading
from .languages import stated_direction

MO_SIGNATURES = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")
_TYPICAL_COUNT = 5
_IN_NAME = re.compile(r"(?:^|[/\\])(?:([^/\\]+)[/\\]LC_MESSAGES[/\\][^/\\]+|([a-z]{2}(?:[_@]\w+)?))\.[pm]o$")


def read_po(document: Document) -> Iterator[Pair]:
    return _pairs(document, list(parse_po("\n".join(document.lines()), document.name)))


def read_mo(path: Path, reading: Reading) -> Iterator[Pair]:
    """An entry's number stands for its line."""
    data = read_bytes(path)
    name = display_name(path)
    try:
        entries = list(_compiled(data))
    except (struct.error, ValueError):
        raise InputError(f"{name}: the compiled catalogue is incomplete or damaged. Give its .po file.") from None
    return _pairs(Document(name, iter(()), reading), entries)


def _compiled(data: bytes) -> Iterator[Entry]:
    order = "<" if data.startswith(MO_SIGNATURES[0]) else ">"
    charset = "utf-8"
    count, *tables = struct.unpack_from(order + "3I", data, 8)
    for number in range(count):
        places = [struct.unpack_from(order + "2I", data, table + 8 * number) for table in tables]
        source, target = (struct.unpack_from(f"{size}s", data, start)[0] for size, start in places)
        charset = charset if source else charset_of(target.decode("latin-1"))
        context, _, texts = source.decode(charset).rpartition("\x04")
        singular, _, plural = texts.partition("\0")
        targets = list(map(Field, target.decode(charset).split("\0")))
        yield Entry(number + 1, context=context or None, source=singular, plural=plural or None, targets=targets)


def _pairs(document: Document, entries: list[Entry]) -> Iterator[Pair]:
    fields = header_fields(next((entry for entry in entries if entry.is_header), None))
    language = fields.get("language", "").replace("LANGUAGE", "")
    if not language and (found := _IN_NAME.search(document.name)):
        language = found[1] or found[2]
    stated = fields.get("x-source-language", "")
    direction = stated_direction(document, stated, language)
    if direction and language:  # By gettext's convention the messages are English.
        document.name_languages((stated or "en" * (not language.startswith("en")), language)[::direction], 1)
    plurals = parse_plurals(fields.get("plural-forms", ""))
    if not plurals and any(entry.plural for entry in entries):
        plurals = parse_plurals(plural_rule(language) or "")
    for entry in entries:
        if entry.is_header:
            continue
        if not direction:
            document.skip(f"in other languages ({language})", entry.line)
        elif entry.obsolete or "fuzzy" in entry.flags:
            document.skip("obsolete" if entry.obsolete else "fuzzy", entry.line)
        else:
            for source, target in (texts[::direction] for texts in _messages(entry, plurals)):
                yield from document.unit(source, target, entry.line)


def _messages(entry: Entry, plurals: Plurals | None) -> Iterable[tuple[str, ...]]:
    """The singular goes with the form for one, and the plural with the form for five."""
    forms = [field.text for field in entry.targets]
    if entry.plural is None:
        return [(entry.source, forms[0])]
    one, many = map(plurals.form_of, (1, _TYPICAL_COUNT)) if plurals and plurals.forms == len(forms) else (0, 1)
    return [(entry.source, forms[: one + 1][-1]), (entry.plural, forms[: many + 1][-1])]
