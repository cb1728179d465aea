"""Gettext PO catalogues, through polib."""

import os
import re
import tempfile
from collections.abc import Iterator
from typing import Any

from ...text.tokenization import split_blanks
from ..records import Document, Pair
from .translation_memory import stated_direction


def read_po(document: Document) -> Iterator[Pair]:
    catalogue = _parse(document)
    language = catalogue.metadata.get("Language", "")
    direction = stated_direction(document, catalogue.metadata.get("X-Source-Language", ""), language)
    for entry in catalogue:
        line = entry.linenum or 1
        if not direction:
            document.skip(f"in other languages ({language})", line)
        elif entry.obsolete or entry.fuzzy:
            document.skip("obsolete" if entry.obsolete else "fuzzy", line)
        else:
            for texts in _messages(entry):
                source, target = (" ".join(split_blanks(text)) for text in texts[::direction])
                if source and target:
                    yield document.pair(source, target, line)
                else:
                    document.skip("untranslated", line)


def _messages(entry: Any) -> list[tuple[str, str]]:
    """The singular goes with the first form and the plural with the second, or with the only one."""
    if not entry.msgid_plural:
        return [(entry.msgid, entry.msgstr)]
    forms = [text for _, text in sorted(entry.msgstr_plural.items())] or [""]
    return [(entry.msgid, forms[0]), (entry.msgid_plural, forms[:2][-1])]


def _parse(document: Document) -> Any:
    import polib

    # Given a string, polib breaks lines at U+2028 and form feeds; given a file, it does not.
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "catalogue.po")
        with open(path, "w", encoding="utf-8") as copy:
            for number, line in enumerate(document.lines(), 1):
                text = line.strip()
                if text and text[0] != "#" and (text[-1] != '"' or text.count('"') < 2):
                    raise document.error(number, "expected a PO keyword or a string in double quotes.")
                copy.write(line + "\n")
        try:
            return polib.pofile(path, encoding="utf-8")
        except (OSError, ValueError, LookupError) as error:
            found = re.search(r"\(line (\d+)\)", str(error))
            raise document.error(int(found[1]) if found else 1, "this is not valid PO. Check it with msgfmt.") from None
