"""Apple's .strings files, which hold the strings of one language, each as `"key" = "value";`."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from ...documents.units import REFERENCE, Edit
from ...errors import InputError
from ...formats.key_values import APPLE_COMMENT, KeyValue, as_apple, parse_apple
from ...formats.xml_tree import parse_xml
from ..catalogue import Catalogue, NewEntry
from ..entry import ONLY_FORM, Entry, EntryState, Forms
from .apple import APPLE, file_of_same_table

# The rest of a line, if it has only blanks and comments.
_REST_OF_LINE = re.compile(rf"(?: [ \t]*+ {APPLE_COMMENT} )*+ [ \t]*+ (?= \n | \Z )", re.VERBOSE)
# Comments that follow each other with no empty line between them, and the blanks up to the start of the next line.
_COMMENT_BLOCK = re.compile(rf"(?: {APPLE_COMMENT} [ \t]*+ \n? [ \t]*+ )++", re.VERBOSE)


class AppleStringsCatalogue(Catalogue):
    """A .strings file. An entry's details are its `KeyValue`."""

    format_name = "strings"
    suffixes = (".strings",)
    platforms = (APPLE,)

    def read_entries(self) -> Iterator[Entry]:
        for parsed in parse_apple(self.file.text, self.file.name):
            texts = {ONLY_FORM: parsed.text}
            place = range(*parsed.whole)
            if _has_value(parsed):
                yield Entry((parsed.key,), {}, texts, place, details=parsed)
            else:
                yield Entry((parsed.key,), texts, texts, place, EntryState.UNTRANSLATED, details=parsed)

    @functools.cached_property
    def _hidden_keys(self) -> set[str]:
        """The keys of the .stringsdict file beside this one. Users see its entries for them, and not this file's."""
        try:
            plurals = file_of_same_table(self.file, ".stringsdict")
            table = parse_xml(plurals.text, plurals.name).first("dict") if plurals else None
        except InputError:  # That file is reported when it is read for its own sake.
            return set()
        return {key.all_text() for key in table.named("key")} if table else set()

    def as_original(self, entry: Entry) -> Entry:
        original = super().as_original(entry)
        return original._replace(excluded=REFERENCE) if entry.details.key in self._hidden_keys else original

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        """Want nothing for a key that this language has only as a plural, although the source has it as a string."""
        if not self.find(original) and original.key[0] in self._hidden_keys:
            return {}
        return super().forms_wanted(original)

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        yield entry.details.start, entry.details.end, _spelt_value(entry.details, forms[ONLY_FORM])

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Give each entry a line of its own, so that no entry is parted from its comments."""
        first_lines = []
        lines_by_previous_end: dict[int, list[str]] = {}
        for new in new_entries:
            if new.after:
                lines_by_previous_end.setdefault(new.after.place.stop, []).append(_line_for(new))
            else:
                first_lines.append(_line_for(new))
        if first_lines:
            yield self._insertion_before_all(first_lines)
        for previous_end, lines in lines_by_previous_end.items():
            rest_of_line = _REST_OF_LINE.match(self.file.text, previous_end)
            offset = rest_of_line.end() if rest_of_line else previous_end
            yield offset, offset, "\n" + "\n".join(lines)

    def _insertion_before_all(self, lines: Sequence[str]) -> Edit:
        """Return the edit that puts lines below the file's heading, and above the first entry and its comment."""
        text = self.file.text
        addition = "\n".join(lines) + "\n"
        if not self.entries:
            if text and not text.endswith("\n"):
                addition = "\n" + addition
            return len(text), len(text), addition
        offset = self.entries[0].place.start
        comment_blocks = list(_COMMENT_BLOCK.finditer(text, 0, offset))
        if comment_blocks and comment_blocks[-1].end() == offset:
            offset = comment_blocks[-1].start()
        return offset, offset, addition


def _has_value(parsed: KeyValue) -> bool:
    """Tell whether an entry has a value. One that has none, such as `"Save";`, shows its key."""
    return parsed.start < parsed.end


def _spelt_value(parsed: KeyValue, text: str) -> str:
    """Return what takes the place of an entry's value to give it this text."""
    return as_apple(text) if _has_value(parsed) else f" = {as_apple(text)}"


def _line_for(new: NewEntry) -> str:
    """Return a new entry, with its key and its equals sign as the source's file spells them."""
    parsed = new.original.details
    before_value = new.origin.file.text[new.original.place.start : parsed.start]
    return f"{before_value}{_spelt_value(parsed, new.forms[ONLY_FORM])};"
