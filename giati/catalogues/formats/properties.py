"""Java's .properties files."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ...documents.units import Edit
from ...formats.key_values import as_property, parse_properties
from ...layout.messages import Message
from .. import dialects
from ..catalogue import Catalogue, NewEntry
from ..entry import ONLY_FORM, Entry, Forms
from ..platforms import Fallback, Platform

JAVA = Platform("Java", fallback=Fallback.WIDER)


class PropertiesCatalogue(Catalogue):
    """A .properties file. An entry's details are its `KeyValue`."""

    format_name = "properties"
    suffixes = (".properties",)
    platforms = (JAVA,)
    may_be_data = True
    fallback_encoding = "latin-1"

    def read_entries(self) -> Iterator[Entry]:
        for parsed in parse_properties(self.file.text, self.file.name):
            yield Entry((parsed.key,), {}, {ONLY_FORM: parsed.text}, range(*parsed.whole), details=parsed)

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        text = original.source[form]
        return dialects.of_property(text).message(text, language)

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        yield entry.details.start, entry.details.end, as_property(forms[ONLY_FORM])

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterable[Edit]:
        for new in new_entries:
            key_and_separator = new.origin.file.text[new.original.place.start : new.original.details.start]
            line = key_and_separator + as_property(new.forms[ONLY_FORM])
            if new.after:
                yield new.after.place.stop, new.after.place.stop, "\n" + line
            else:
                start = self.entries[0].place.start if self.entries else len(self.file.text)
                yield start, start, line + "\n"

    @staticmethod
    def encode(text: str, codec: str, original: str) -> bytes:
        """Use escapes in a file in ISO 8859-1, and in one in ASCII, which Java may read in either of its encodings."""

        def as_escapes(character: re.Match[str]) -> str:
            digits = character[0].encode("utf-16-be").hex().upper()
            return "".join(f"\\u{unit}" for unit in re.findall("....", digits))

        if original.isascii():
            text = re.sub("[^\0-\x7f]", as_escapes, text)
        elif not codec.startswith("utf"):
            text = re.sub("[^\0-\xff]", as_escapes, text)
        return text.encode(codec)
