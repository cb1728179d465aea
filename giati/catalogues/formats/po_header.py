"""The edits that complete the header of a PO file. `formats/po_syntax.py` says what a header is."""

import re
from collections.abc import Iterator, Mapping

from ...documents.units import Edit
from ...formats.po_syntax import PoEntry, quote_po


def new_header(fields: Mapping[str, str]) -> str:
    """Return a whole header with these fields, up to its last quote."""
    lines = "".join(f"{name}: {value}\n" for name, value in fields.items())
    return f'msgid ""\nmsgstr {quote_po(lines)}'


def field_edits(text: str, header: PoEntry, fields: Mapping[str, str]) -> Iterator[Edit]:
    """Yield the edits that set some fields of the header in a file's `text`, and leave the others as they are written.

    Each field has an edit to itself, so that the edits for two sets of fields can be made together.
    """
    msgstr = header.targets[0]
    if fields and msgstr.text and not msgstr.text.endswith("\n"):
        yield msgstr.end - 1, msgstr.end, '\\n"'
    for name, value in fields.items():
        old_line = _line_pattern(name).search(text, msgstr.start, msgstr.end)
        if old_line:
            without_quotes = quote_po(f"{name}: {value}")[1:-1]
            yield old_line.start(), old_line.end(), without_quotes
        else:
            yield msgstr.end, msgstr.end, "\n" + quote_po(f"{name}: {value}\n")


def _line_pattern(name: str) -> re.Pattern[str]:
    """Return the pattern of a field as a header's strings spell it, without the escaped line break that ends it."""
    return re.compile(
        rf"""
        (?: (?<=") | (?<=\\n) )     # It starts a string, or follows another field.
        {name}:
        (?: [^\\] | \\[^n] )*?      # Its value may run on into the next string,
        (?= \\n | "\Z )             # and the last one may lack its line break.
        """,
        re.VERBOSE | re.IGNORECASE,
    )
