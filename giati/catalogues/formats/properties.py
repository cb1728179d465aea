"""Java's .properties files, which hold the strings of one language, each as `key=value`.

Java's MessageFormat fills in arguments such as {0}. It drops a lone apostrophe, and shows two as one. So how an
apostrophe must be written depends on whether the program gives that string to MessageFormat, and the platforms differ.
"""

import re
from collections.abc import Iterator, Sequence

from ...documents.units import Edit
from ...formats.key_values import as_property, parse_properties
from ...layout.messages import Message
from ..catalogue import Catalogue, NewEntry, Removal
from ..deleting import deletions
from ..dialects import ICU, JAVA, PLAIN, Dialect
from ..entry import ONLY_FORM, Entry, Forms
from ..platforms import Fallback, Platform, Sign

_CANDIDATE_LOCALES = "java.util.ResourceBundle.Control.getCandidateLocales, as run on OpenJDK 17"
_SPRING_FORMATTING = "Spring's AbstractMessageSource.java, getMessageInternal"
# Spring Boot's files of settings, and those that list a project's libraries.
_SPRING_SETTINGS = ("application.properties", "application.yml", "application.yaml")
_BUILD_FILES = ("pom.xml", "build.gradle", "build.gradle.kts")
# The pattern of the setting spring.messages.always-use-message-format, in any of its spellings, when it is on.
_ALWAYS_FORMATS = r"""(?i)^[ \t\w.]*always[-_]?use[-_]?message[-_]?format[ \t]*[=:][ \t"']*true"""

# Spring gives a string to MessageFormat only if it has arguments, unless it is set to give all.
SPRING_FORMATTING_ALL = Platform(
    "Spring, with always-use-message-format",
    references=(_CANDIDATE_LOCALES, _SPRING_FORMATTING),
    signs=tuple(Sign(settings_file=name, settings_text=_ALWAYS_FORMATS, strength=2) for name in _SPRING_SETTINGS),
    fallback=Fallback.WIDER,
    dialect=JAVA,
)
SPRING = Platform(
    "Spring",
    references=(_CANDIDATE_LOCALES, _SPRING_FORMATTING),
    signs=(
        *(Sign(settings_file=name, settings_text=r"^spring[.:]") for name in _SPRING_SETTINGS),
        *(Sign(settings_file=name, settings_text=r"org\.springframework") for name in _BUILD_FILES),
    ),
    fallback=Fallback.WIDER,
)
# A ResourceBundle only looks strings up, and each program decides which of them it formats.
RESOURCE_BUNDLE = Platform("Java's ResourceBundle", references=(_CANDIDATE_LOCALES,), fallback=Fallback.WIDER)

# The start of an argument of MessageFormat.
_ARGUMENT = re.compile(r"\{\d+[,}]")
# The start of a plural or a select, which only ICU's MessageFormat has.
_ICU_BRANCHES = re.compile(r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,")
# The apostrophes that are written for MessageFormat: two together, or a pair that makes a brace stand for itself.
_MEANT_APOSTROPHES = re.compile(r"''|'[{}][^']*'")
# An apostrophe inside a word, or between a word and an argument.
_APOSTROPHE_IN_WORD = re.compile(r"(?<=\w)'(?=\w)|'(?=\{)(?!\{\w+\}')")
# Comments that follow each other with no empty line between them, and the blanks that start the next line.
_COMMENT_BLOCK = re.compile(r"(?: ^ [ \t\f]*+ [#!] [^\n]*+ \n )++ [ \t\f]*+", re.VERBOSE | re.MULTILINE)

# These two are for a source whose apostrophes are not written for MessageFormat, although it has arguments. If it is
# sure to be formatted all the same, its translation is written rightly.
_FORMATTED_ANYWAY = JAVA._replace(quoted=None)
# If that is in doubt, its translation gets curly apostrophes, which are shown alike either way.
_PERHAPS_FORMATTED = Dialect(quote=lambda text, source: _APOSTROPHE_IN_WORD.sub("’", text))


class PropertiesCatalogue(Catalogue):
    """A .properties file. An entry's details are its `KeyValue`."""

    format_name = "properties"
    suffixes = (".properties",)
    platforms = (SPRING_FORMATTING_ALL, SPRING, RESOURCE_BUNDLE)
    may_be_data = True
    fallback_encoding = "latin-1"

    def read_entries(self) -> Iterator[Entry]:
        for parsed in parse_properties(self.file.text, self.file.name):
            yield Entry((parsed.key,), {}, {ONLY_FORM: parsed.text}, range(*parsed.whole), details=parsed)

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        text = original.source[form]
        return self._dialect_of(text).message(text, language)

    def _dialect_of(self, text: str) -> Dialect:
        """Return the dialect in which the translation of a source text is to be written."""
        if _ICU_BRANCHES.search(text):
            return ICU
        formats_all = self.platform is SPRING_FORMATTING_ALL
        has_doubled_apostrophes = "''" in text
        if not (formats_all or has_doubled_apostrophes or _ARGUMENT.search(text)):
            return PLAIN
        has_lone_apostrophes = "'" in _MEANT_APOSTROPHES.sub("", text)
        if not has_lone_apostrophes:
            return JAVA
        if self.platform is RESOURCE_BUNDLE or has_doubled_apostrophes:
            return _PERHAPS_FORMATTED
        return _FORMATTED_ANYWAY

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        for form, source, translation in super().pairs(original, entry):
            yield form, _with_single_apostrophes(source), _with_single_apostrophes(translation)

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        before_value = self.file.text[entry.place.start : entry.details.start]
        if not entry.details.separator:
            before_value += "="
        yield entry.place.start, entry.place.stop, before_value + as_property(forms[ONLY_FORM])

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Yield the edits that give each new entry a line, after the entry that it follows in the source."""
        first_lines = []
        lines_by_previous_end: dict[int, list[str]] = {}
        for new in new_entries:
            if new.after:
                lines_by_previous_end.setdefault(new.after.place.stop, []).append(self._line_for(new))
            else:
                first_lines.append(self._line_for(new))
        if first_lines:
            yield self._insertion_before_all("\n".join(first_lines) + "\n")
        for offset, lines in lines_by_previous_end.items():
            # A backslash that ends the file would join the next line to its entry. An empty line stops that.
            gap = "\n\n" if offset == len(self.file.text) and _ends_in_continuation(self.file.text) else "\n"
            yield offset, offset, gap + "\n".join(lines)

    def remove(self, removals: Sequence[Removal]) -> list[Edit]:
        return deletions(self.file.text, (removal.entry.place for removal in removals if removal.is_whole))

    def _line_for(self, new: NewEntry) -> str:
        """Return a new entry, with its key as the source spells it, and the separator that its neighbour has."""
        parsed = new.original.details
        key = new.origin.file.text[new.original.place.start : parsed.start].removesuffix(parsed.separator)
        neighbour = new.after or next(iter(self.entries), new.original)
        separator = _plain_separator(neighbour.details.separator)
        return key + separator + as_property(new.forms[ONLY_FORM])

    def _insertion_before_all(self, lines: str) -> Edit:
        """Return the edit that puts some lines below the file's heading, and above the first entry and its comment."""
        text = self.file.text
        if not self.entries:
            is_unterminated = text and not text.endswith("\n")
            return len(text), len(text), "\n" + lines if is_unterminated else lines
        first_start = self.entries[0].place.start
        offset = text.rfind("\n", 0, first_start) + 1
        for comments in _COMMENT_BLOCK.finditer(text, 0, first_start):
            is_heading = comments.start() == 0  # such as a licence
            if comments.end() == first_start and not is_heading:
                offset = comments.start()
        return offset, offset, lines

    @staticmethod
    def encode(text: str, codec: str, original: str) -> bytes:
        """Use escapes in a file in ISO 8859-1, and in one in ASCII, which Java may read in either of its encodings."""
        if original.isascii():
            text = re.sub("[^\0-\x7f]", _as_escapes, text)
        elif not codec.startswith("utf"):
            text = re.sub("[^\0-\xff]", _as_escapes, text)
        return text.encode(codec)


def _with_single_apostrophes(text: str) -> str:
    """Read two apostrophes as one, as MessageFormat does, if the text has braces or they stand inside a word."""
    if "{" in text or re.search(r"\w''\w", text):
        return text.replace("''", "'")
    return text


def _plain_separator(separator: str) -> str:
    """Return a separator without the blanks that align a column, and without line breaks. If it has no sign, use =."""
    on_one_line = re.sub(r"\s+", " ", re.sub(r"\\\n\s*", "", separator))
    return on_one_line if on_one_line.strip() else "="


def _ends_in_continuation(text: str) -> bool:
    """Tell whether a text ends in a backslash that is not itself escaped."""
    backslashes = len(text) - len(text.rstrip("\\"))
    return backslashes % 2 == 1


def _as_escapes(character: re.Match[str]) -> str:
    r"""Return a character as one \u escape for each of its units in UTF-16."""
    digits = character[0].encode("utf-16-be").hex().upper()
    return "".join(f"\\u{unit}" for unit in re.findall("....", digits))
