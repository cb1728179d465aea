"""Apple's .strings files, which hold the strings of one language, each as `"key" = "value";`."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from ...documents.units import REFERENCE, Edit
from ...errors import InputError
from ...formats.key_values import APPLE_COMMENT, KeyValue, as_apple, parse_apple
from ...formats.xml_tree import parse_xml
from ..catalogue import Catalogue, NewEntry, Removal
from ..deleting import deletions
from ..entry import ONLY_FORM, Entry, EntryState, Forms
from .apple import APPLE, file_of_same_table

# The rest of a line, if it has only blanks and comments.
_REST_OF_LINE = re.compile(rf"(?: [ \t]*+ {APPLE_COMMENT} )*+ [ \t]*+ (?= \n | \Z )", re.VERBOSE)
# Comments that follow each other with no empty line between them, and the blanks up to the start of the next line.
_COMMENT_BLOCK = re.compile(rf"(?: {APPLE_COMMENT} [ \t]*+ \n? [ \t]*+ )++", re.VERBOSE)
# Two words with a blank between them, which a key has only if it is the text itself.
_PHRASE = re.compile(r"[^\W\d_] [^\W\d_]")
# If over this share of a file's keys have that, its keys are text, also those of one word such as "Cancel".
_MIN_PHRASE_SHARE = 0.25
# A key that is no text even then, such as settings.title, OPEN_FILE or openFile, perhaps with its arguments after it.
_IDENTIFIER = re.compile(
    r"""
    (?: [A-Za-z0-9-]++ (?: [._] [A-Za-z0-9-]++ )++ | [A-Z]*+ [a-z]++ [A-Z] \w*+ )
    (?: \s % \S++ )*+
    """,
    re.VERBOSE,
)


class AppleStringsCatalogue(Catalogue):
    """A .strings file. An entry's details are its `KeyValue`."""

    format_name = "strings"
    suffixes = (".strings",)
    platforms = (APPLE,)

    def read_entries(self) -> Iterator[Entry]:
        """Give an entry its key as its source if the file's keys are text, or if it has no value."""
        parsed_entries = list(parse_apple(self.file.text, self.file.name))
        phrase_count = sum(bool(_PHRASE.search(parsed.key)) for parsed in parsed_entries)
        has_text_keys = phrase_count > _MIN_PHRASE_SHARE * len(parsed_entries)
        for parsed in parsed_entries:
            is_key_the_text = has_text_keys and not _IDENTIFIER.fullmatch(parsed.key)
            source = {ONLY_FORM: parsed.key} if is_key_the_text or not _has_value(parsed) else {}
            state = EntryState.UNMARKED if _has_value(parsed) else EntryState.UNTRANSLATED
            yield Entry((parsed.key,), source, {ONLY_FORM: parsed.text}, range(*parsed.whole), state, details=parsed)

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
        """Take an entry's value as its source even if that is empty, since its key is then not shown."""
        original = entry._replace(source=entry.target)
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

    def remove(self, removals: Sequence[Removal]) -> list[Edit]:
        return deletions(self.file.text, (removal.entry.place for removal in removals if removal.is_whole))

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
