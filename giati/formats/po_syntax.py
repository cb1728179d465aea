"""The syntax of gettext's PO files, as msgfmt reads it. Each string knows its place, so that it can be replaced."""

import dataclasses
import functools
import gettext
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import InputError
from .records import shown

_STRING = r'"(?:[^"\\\n]++|\\[\s\S])*+"'
_TOKEN = re.compile(
    r"\s*+(?:(?P<comment>#[^\n]*)|(?P<keyword>msgctxt|msgid_plural|msgid|msgstr|domain)"
    rf"(?:\s*\[\s*(?P<index>[0-9]{{1,3}})\s*\])?\s*(?P<strings>{_STRING}(?:\s*+{_STRING})*+)|(?P<other>[^\n]+)|\Z)"
)
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9A-Fa-f]+)+)|\\([\s\S])")
_LETTERS = dict(zip('ntrabfv"\\', '\n\t\r\a\b\f\v"\\', strict=True))
_ESCAPED = str.maketrans({"\x1b": "\\033"} | {character: "\\" + letter for letter, character in _LETTERS.items()})
_FOLLOWS = {"msgctxt": ("",), "msgid": ("", "msgctxt"), "msgid_plural": ("msgid",), "msgstr": ("msgid",)}
_COUNTS = range(1000)


class Field(NamedTuple):
    """A keyword's text, and the offsets of its first quote and past its last."""

    text: str
    start: int = 0
    end: int = 0


@dataclasses.dataclass
class Entry:
    """`start` is the offset where a line of flags would go, and `flags_at` that after the `#,` of one it has.

    `previous` has the start and end of each `#|` line, in which msgmerge keeps the source that was translated.
    """

    line: int = 0
    start: int | None = None
    flags: list[str] = dataclasses.field(default_factory=list)
    flags_at: int | None = None
    previous: list[tuple[int, int]] = dataclasses.field(default_factory=list)
    obsolete: bool = False
    context: str | None = None
    source: str = ""
    plural: str | None = None
    targets: list[Field] = dataclasses.field(default_factory=list)

    @property
    def is_header(self) -> bool:
        return not self.source and self.context is None and not self.obsolete


def quoted(text: str) -> str:
    """A string as gettext writes it, with a line for each of its own."""
    lines = re.findall(r"[^\n]*\n|[^\n]+", text)
    return "\n".join(f'"{line.translate(_ESCAPED)}"' for line in (lines if len(lines) == 1 else ["", *lines]))


def _unquoted(strings: str, charset: str) -> str:
    """Octal and hexadecimal escapes are bytes of the file's character set."""

    def character(match: re.Match[str]) -> str:
        if match[2]:
            return "" if match[2] == "\n" else _LETTERS[match[2]]
        codes = re.findall(r"x(\w+)|(\d+)", match[1])
        return bytes((int(sixteen, 16) if sixteen else int(eight, 8)) & 255 for sixteen, eight in codes).decode(charset)

    parts = [string[1:-1] for string in re.findall(_STRING, strings)]
    # An escape ends with its string, but a character's bytes may run on into the next.
    text = "".join(a + "\\\n" * (not b.startswith("\\")) for a, b in zip(parts, [*parts[1:], "\\"], strict=True))
    return _ESCAPE.sub(character, text) if "\\" in text else text


def header_fields(entry: Entry | None) -> dict[str, str]:
    """By name in lower case."""
    lines = (line.partition(":") for line in entry.targets[0].text.split("\n")) if entry else ()
    return {key.strip().lower(): value.strip() for key, _, value in lines}


def charset_of(header: str) -> str:
    name = found[1] if (found := re.search(r"charset=([\w.-]+)", header)) else ""
    try:
        return name if b"\xc3a".decode(name, "ignore") != "a" and b"a".decode(name) == "a" else "utf-8"
    except (LookupError, ValueError):
        return "utf-8"


def _add_comment(entry: Entry, comment: str, offset: int) -> None:
    if comment.startswith("#,"):
        entry.flags += comment[2:].replace(",", " ").split()
        entry.flags_at = offset + 2
    elif comment.startswith("#|"):
        entry.start = offset if entry.start is None else entry.start
        entry.previous.append((offset, offset + len(comment) + 1))
    entry.obsolete = re.match(r"#~\s*msgid\b(?!_)", comment) is not None


def _add_field(entry: Entry, token: re.Match[str], last: str, charset: str) -> None:
    keyword, index = token["keyword"], token["index"]
    if index is None and last not in _FOLLOWS[keyword]:
        raise ValueError(f"{keyword} cannot come here")
    if index is not None and (keyword != "msgstr" or entry.plural is None or int(index) != len(entry.targets)):
        raise ValueError(f"{keyword}[{index}] cannot come here")
    try:
        text = _unquoted(token["strings"], charset)
    except (KeyError, UnicodeError):
        raise ValueError(f"an escape in {shown(token['strings'])} is unknown, or not {charset}") from None
    entry.start = token.start("keyword") if entry.start is None else entry.start
    if keyword == "msgstr":
        entry.targets.append(Field(text, *token.span("strings")))
    else:
        setattr(entry, {"msgctxt": "context", "msgid": "source", "msgid_plural": "plural"}[keyword], text)


def parse_po(text: str, name: str) -> Iterator[Entry]:
    """The entries, the header included. Of an obsolete one, only the line is known."""
    entry = Entry()
    last = ""
    line = 1
    counted = 0
    charset = "utf-8"
    for token in _TOKEN.finditer(text):
        offset = token.end() - len(token[0].lstrip())
        line = line + text.count("\n", counted, offset)
        counted = offset
        if entry.obsolete or entry.targets and token["index"] is None:
            charset = charset_of(entry.targets[0].text) if entry.is_header else charset
            yield entry
            entry = Entry()
            last = ""
        try:
            if token["other"]:
                raise ValueError(f"expected a keyword and a string in double quotes, but found {shown(token['other'])}")
            if token["keyword"] in _FOLLOWS:
                _add_field(entry, token, last, charset)
                entry.line, last = entry.line or line, token["keyword"]
            elif last and not token["comment"]:
                line = entry.line
                raise ValueError("the entry has no msgstr")
            elif token["comment"] and not last:
                _add_comment(entry, token["comment"], offset)
                entry.line = line * entry.obsolete
        except ValueError as error:
            raise InputError(f"{name}:{line}: this is not valid PO: {error}. Check it with msgfmt.") from None


class Plurals(NamedTuple):
    """How many forms a language has, and which a count takes."""

    forms: int
    form_of: Callable[[int], int]

    def counts(self, form: int) -> Iterator[int]:
        return (n for n in _COUNTS if self.form_of(n) == form)


@functools.lru_cache(64)
def parse_plurals(rule: str) -> Plurals | None:
    """The value of a Plural-Forms header. None if it is missing, a template's, or broken."""
    if not (found := re.search(r"nplurals\s*=\s*([1-9]\d?)\s*;\s*plural\s*=([^;]+)", rule)):
        return None
    try:
        forms = list(map(gettext.c2py(found[2].strip()), _COUNTS))
    except (ValueError, ArithmeticError, SyntaxError):
        return None
    return Plurals(int(found[1]), forms.__getitem__)
