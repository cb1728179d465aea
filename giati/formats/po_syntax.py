"""Parses gettext's PO files as msgfmt does. Each translation knows its place in the file, so that it can be replaced.

An *entry* is some comments and then keywords, each with one or more quoted strings:

    #, fuzzy, c-format
    msgctxt "menu"
    msgid "%d file"
    msgid_plural "%d files"
    msgstr[0] "%d Datei"
    msgstr[1] "%d Dateien"

The entry with an empty msgid is the *header*, whose msgstr has lines such as "Language: de".
"""

import contextlib
import dataclasses
import functools
import gettext
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import InputError
from .line_numbers import LineCounter
from .records import quote_value

# The pattern of a PO file's beginning: any comments, and then a keyword with its string.
PO_START = r'(?:\s*+#[^\r\n]*+)*+\s*(?:msgid|msgctxt|domain)\s*"'

_STRING = re.compile(r'"(?:[^"\\\n]++|\\[\s\S])*+"')
_TOKEN = re.compile(
    rf"""
    \s*+
    (?: (?P<comment> \# [^\n]* )
      | (?P<keyword> msgctxt | msgid_plural | msgid | msgstr | domain )
        (?: \s* \[ \s* (?P<index> [0-9]{{1,3}} ) \s* \] )?              # the number of a plural form
        \s* (?P<strings> {_STRING.pattern} (?: \s*+ {_STRING.pattern} )*+ )
      | (?P<other> [^\n]+ )                                             # a line that is not valid
      | \Z                                                              # so that the last entry is finished too
    )
    """,
    re.VERBOSE,
)
# A run of bytes in octal or hexadecimal, or else one escaped character.
_ESCAPE = re.compile(r"(?P<bytes>(?:\\[0-7]{1,3}|\\x[0-9A-Fa-f]+)+)|\\(?P<character>[\s\S])")
# What each character means after a backslash.
_ESCAPE_MEANINGS = dict(zip('ntrabfv"\\', '\n\t\r\a\b\f\v"\\', strict=True))
# For `str.translate`: writes those escapes, and the one that starts a terminal's colour.
_ADD_ESCAPES = str.maketrans({"\x1b": "\\033"} | {meant: "\\" + letter for letter, meant in _ESCAPE_MEANINGS.items()})
# For each keyword, those that may come right before it; "" is the start of an entry.
_MAY_FOLLOW = {"msgctxt": ("",), "msgid": ("", "msgctxt"), "msgid_plural": ("msgid",), "msgstr": ("msgid",)}
# The commented-out msgid of an entry that is no longer used.
_OBSOLETE_MSGID = re.compile(r"#~\s*msgid\b(?!_)")
# A run of the lines of such entries, and what makes each line a comment. A `#~|` line has a previous source.
_OBSOLETE_LINES = re.compile(r"(?:^[ \t]*+#~.*+\n?)++", re.MULTILINE)
_OBSOLETE_MARK = re.compile(r"^[ \t]*+#~(?!\|)", re.MULTILINE)
# The value of a Plural-Forms header. The groups are the number of forms, and an expression in C that picks one.
_PLURAL_FORMS = re.compile(r"nplurals\s*=\s*([1-9]\d?)\s*;\s*plural\s*=([^;]+)")
# The counts for which that expression is evaluated.
_COUNTS = range(1000)


class Msgstr(NamedTuple):
    """The text of a msgstr, and the offsets of its first quote and past its last."""

    text: str
    start: int = 0
    end: int = 0


@dataclasses.dataclass
class PoEntry:
    """One entry. Of an `obsolete` one, only the line is known."""

    # The line of its first keyword.
    line: int = 0
    # The offsets from which its comments may start, and of its first keyword.
    comments_at: int = 0
    keywords_at: int = 0
    # The offset where a line of flags would go.
    start: int | None = None
    # The words of its `#,` comments, such as "fuzzy".
    flags: list[str] = dataclasses.field(default_factory=list)
    # The offset after the `#,` of the last such comment.
    flags_at: int | None = None
    # The start and the end of each `#|` line, in which msgmerge keeps the source that was translated.
    previous: list[tuple[int, int]] = dataclasses.field(default_factory=list)
    obsolete: bool = False
    # Its msgctxt, msgid and msgid_plural.
    context: str | None = None
    source: str = ""
    plural: str | None = None
    # Its msgstr, or one for each plural form.
    targets: list[Msgstr] = dataclasses.field(default_factory=list)

    @property
    def is_header(self) -> bool:
        return not self.source and self.context is None and not self.obsolete


class _InvalidPo(Exception):
    """A fault in one token. `parse_po` adds the file and the line to the message."""


def quote_po(text: str) -> str:
    """Return a text as gettext writes it. One with several lines starts with an empty string, and has one for each."""
    lines = re.findall(r"[^\n]*\n|[^\n]+", text)
    if len(lines) != 1:
        lines.insert(0, "")
    return "\n".join(f'"{line.translate(_ADD_ESCAPES)}"' for line in lines)


def _unquote(strings: str, charset: str) -> str:
    """Return the text of a keyword's strings. Raise `KeyError` or `UnicodeError` if an escape cannot be read."""
    contents = [string[1:-1] for string in _STRING.findall(strings)]
    text = contents[0]
    for content in contents[1:]:
        # A numeric escape ends with its string, so an escaped line break, which reads as nothing, parts the two. But
        # the bytes of one character may run on into the next string.
        text += content if content.startswith("\\") else "\\\n" + content
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda escape: _read_escape(escape, charset), text)


def _read_escape(escape: re.Match[str], charset: str) -> str:
    """Return what an escape means. Octal and hexadecimal ones are bytes of the file's character set."""
    if escape["character"] == "\n":
        return ""
    if escape["character"]:
        return _ESCAPE_MEANINGS[escape["character"]]
    data = bytearray()
    for hexadecimal, octal in re.findall(r"x(\w+)|(\d+)", escape["bytes"]):
        value = int(hexadecimal, 16) if hexadecimal else int(octal, 8)
        data.append(value & 0xFF)
    return data.decode(charset)


def header_fields(header: PoEntry | None) -> dict[str, str]:
    """Return the values of a header by their names in lower case, or nothing if there is no header."""
    if not header:
        return {}
    fields = {}
    for line in header.targets[0].text.split("\n"):
        name, _, value = line.partition(":")
        fields[name.strip().lower()] = value.strip()
    return fields


def charset_of(header: str) -> str:
    """Return the character set that the text of a header states, or UTF-8 if it states none that can be used.

    A usable one extends ASCII. ASCII itself, which has no other characters, gives way to UTF-8.
    """
    match = re.search(r"charset=([\w.-]+)", header)
    name = match[1] if match else ""
    try:
        # A character set that ignores the byte C3 and reads the rest as ASCII has no characters beyond ASCII.
        reads_other_bytes = b"\xc3a".decode(name, "ignore") != "a"
        if reads_other_bytes and b"a".decode(name) == "a":
            return name
    except (LookupError, ValueError):
        pass
    return "utf-8"


def _add_comment(entry: PoEntry, comment: str, offset: int, line: int) -> None:
    """Record what a comment at this offset and line says about the entry that it comes before."""
    if comment.startswith("#,"):
        entry.flags += comment[2:].replace(",", " ").split()
        entry.flags_at = offset + 2
    elif comment.startswith("#|"):
        if entry.start is None:
            entry.start = offset
        # The end takes in the line break, so that the whole line can be removed.
        entry.previous.append((offset, offset + len(comment) + 1))
    elif _OBSOLETE_MSGID.match(comment):
        entry.obsolete = True
        entry.line = line


def _check_keyword_order(entry: PoEntry, token: re.Match[str], last_keyword: str) -> None:
    """Raise `_InvalidPo` unless a keyword may come next. Plural forms need a msgid_plural, and count up from 0."""
    keyword = token["keyword"]
    index = token["index"]
    if index is None:
        if last_keyword not in _MAY_FOLLOW[keyword]:
            raise _InvalidPo(f"{keyword} cannot come here")
    elif keyword != "msgstr" or entry.plural is None or int(index) != len(entry.targets):
        raise _InvalidPo(f"{keyword}[{index}] cannot come here")


def _add_keyword(entry: PoEntry, token: re.Match[str], line: int, charset: str) -> None:
    """Record the text of a keyword, which stands on this line."""
    try:
        text = _unquote(token["strings"], charset)
    except (KeyError, UnicodeError):
        raise _InvalidPo(f"an escape in {quote_value(token['strings'])} is unknown, or not {charset}") from None
    if entry.start is None:
        entry.start = token.start("keyword")
    if not entry.line:
        entry.line = line
        entry.keywords_at = token.start("keyword")
    match token["keyword"]:
        case "msgctxt":
            entry.context = text
        case "msgid":
            entry.source = text
        case "msgid_plural":
            entry.plural = text
        case "msgstr":
            entry.targets.append(Msgstr(text, token.start("strings"), token.end("strings")))


def _is_complete(entry: PoEntry, next_token: re.Match[str]) -> bool:
    """Tell whether an entry ends before a token. After a msgstr, only another plural form continues it."""
    return entry.obsolete or (bool(entry.targets) and next_token["index"] is None)


def parse_po(text: str, name: str) -> Iterator[PoEntry]:
    """Yield the entries of a PO file, with its header. Raise `InputError`, which has the file's `name`, at a fault."""
    lines = LineCounter(text)
    charset = "utf-8"
    entry = PoEntry()
    last_keyword = ""
    for token in _TOKEN.finditer(text):
        offset = token.end() - len(token[0].lstrip())
        line = lines.line_at(offset)
        if _is_complete(entry, token):
            # The header says which character set the numeric escapes of later entries are in.
            if entry.is_header:
                charset = charset_of(entry.targets[0].text)
            yield entry
            entry = PoEntry(comments_at=offset)
            last_keyword = ""
        try:
            if token["other"]:
                raise _InvalidPo(
                    f"expected a keyword and a string in double quotes, but found {quote_value(token['other'])}"
                )
            if token["keyword"] in _MAY_FOLLOW:
                _check_keyword_order(entry, token, last_keyword)
                _add_keyword(entry, token, line, charset)
                last_keyword = token["keyword"]
            elif token["comment"]:
                if not last_keyword:  # A comment between two keywords says nothing.
                    _add_comment(entry, token["comment"], offset, line)
            elif last_keyword:  # A domain, or the end of the file, has cut the entry short.
                line = entry.line
                raise _InvalidPo("the entry has no msgstr")
        except _InvalidPo as error:
            raise InputError(f"{name}:{line}: this is not valid PO: {error}. Check it with msgfmt.") from None


def obsolete_entries(text: str) -> Iterator[PoEntry]:
    """Yield in full the entries that a PO file keeps as `#~` comments. Those that are not valid PO are passed over."""
    for lines in _OBSOLETE_LINES.finditer(text):
        with contextlib.suppress(InputError):
            yield from parse_po(_OBSOLETE_MARK.sub("", lines[0]), "")


class Plurals(NamedTuple):
    """A language's rule for plurals."""

    # How many forms it has.
    forms: int
    # Returns the index of the form that a count below 1,000 takes.
    form_of: Callable[[int], int]

    def counts(self, form: int) -> Iterator[int]:
        """Yield the counts below 1,000 that take a form."""
        return (count for count in _COUNTS if self.form_of(count) == form)


@functools.lru_cache(64)
def parse_plurals(rule: str) -> Plurals | None:
    """Parse the value of a Plural-Forms header. Return None if it is missing, a template's, or broken.

    The rule is evaluated for every count at once, so that one which divides by zero is found here.
    """
    match = _PLURAL_FORMS.search(rule)
    if not match:
        return None
    form_count, expression = match.groups()
    try:
        form_of_count = list(map(gettext.c2py(expression.strip()), _COUNTS))
    except (ValueError, ArithmeticError, SyntaxError):
        return None
    return Plurals(int(form_count), form_of_count.__getitem__)
