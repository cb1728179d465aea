r"""Parses Java's .properties and Apple's .strings, and escapes text for both.

    greeting = Hello\nworld             (.properties)
    "greeting" = "Hello\nworld";        (.strings)

Each entry knows where its value lies in the file, so that a translation can replace it and leave all else as it is.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from .code_units import escape_unwritable, join_surrogates
from .line_numbers import LineCounter
from .records import quote_value

# A comment or an entry of a .properties file. A backslash at the end of a line continues it.
_PROPERTY = re.compile(
    r"""
    [ \t\f\n]*+
    (?: [#!] [^\n]*+                                            # a comment
      | (?P<key> (?: [^ \t\f\n=:\\] | \\\n [ \t\f]*+ | \\. )*+ )
        (?P<separator> (?: [ \t\f] | \\\n )*+ [=:]? (?: [ \t\f] | \\\n )*+ )    # Blanks alone will do.
        (?P<value> (?: [^\n\\] | \\ [\s\S]? )*+ )
    )
    """,
    re.VERBOSE,
)
# The verbose pattern of a comment in a .strings file.
APPLE_COMMENT = r"(?: // [^\n]*+ | /\* (?: [^*] | \*(?!/) )*+ \*/ )"
# The blanks and comments that may stand between any two tokens of a .strings file.
_APPLE_FILLER = re.compile(rf"(?: \s++ | {APPLE_COMMENT} )*+", re.VERBOSE)
# The verbose pattern of a key or a value there: any text in quotes, or a simple word.
_APPLE_STRING = r"""(?: " (?: [^"\\]++ | \\[\s\S] )*+ " | [\w$./:-]++ )"""
# An entry of a .strings file. The value may be left out.
_APPLE_ENTRY = re.compile(
    rf"""
    (?P<key> {_APPLE_STRING} ) {_APPLE_FILLER.pattern}
    (?: = {_APPLE_FILLER.pattern} (?P<value> {_APPLE_STRING} ) {_APPLE_FILLER.pattern} )?
    ;
    """,
    re.VERBOSE,
)
# The escapes of each format: a UTF-16 `code` in hexadecimal, or some `other`. Java's also join a line to the next.
_JAVA_ESCAPE = re.compile(r"\\(?:u(?P<code>[0-9A-Fa-f]{4})|\n[ \t\f]*+|(?P<other>.)|\Z)")
_APPLE_ESCAPE = re.compile(r"\\(?:[Uu](?P<code>[0-9A-Fa-f]{4})|(?P<other>[0-7]{3}|[\s\S]))")
_CONTROL_LETTERS = {"n": "\n", "t": "\t", "r": "\r", "f": "\f"}
# What a letter or three octal digits mean after a backslash. Any other character stands for itself.
_ESCAPE_MEANINGS = _CONTROL_LETTERS | {f"{code:03o}": chr(code) for code in range(256)}
# For `str.translate`: escapes what neither format can hold as it is.
_ADD_ESCAPES = str.maketrans({"\\": "\\\\"} | {control: "\\" + letter for letter, control in _CONTROL_LETTERS.items()})


class KeyValue(NamedTuple):
    """A key and its value, both with their escapes undone."""

    key: str
    text: str
    # The offsets of the value as the file spells it, with any quotes.
    start: int
    end: int
    line: int
    # The offsets of the whole entry, with its key.
    whole: tuple[int, int]
    # What stands between a property's key and its value. A key may stand alone, and then its value is empty.
    separator: str = ""


def _read_escape(escape: re.Match[str]) -> str:
    if escape["code"]:
        return chr(int(escape["code"], 16))
    other = escape["other"] or ""
    return _ESCAPE_MEANINGS.get(other, other)


def _unescape(written: str, escape_pattern: re.Pattern[str]) -> str:
    if "\\" not in written:
        return written
    return join_surrogates(escape_pattern.sub(_read_escape, written))


def parse_properties(text: str, name: str) -> Iterator[KeyValue]:
    """Yield the entries of a .properties file. `name` is the file's, for errors."""
    lines = LineCounter(text)
    with_line_feeds = re.sub("\r(?!\n)", "\n", text)  # For Java, a carriage return by itself ends a line too.
    for match in _PROPERTY.finditer(with_line_feeds):
        # This is a comment, or the blanks at the end of the file.
        if not match["key"] and not match["value"]:
            continue
        entry_start = match.start("key")
        line = lines.line_at(entry_start)
        # A well-formed \u is matched as a `code`, so one that is matched as `other` lacks its digits.
        if any(escape["other"] == "u" for escape in _JAVA_ESCAPE.finditer(match[0])):
            raise InputError(f"{name}:{line}: \\u needs four hexadecimal digits. Write a backslash as two.")
        key = _unescape(match["key"], _JAVA_ESCAPE)
        value = _unescape(match["value"], _JAVA_ESCAPE)
        whole = (entry_start, match.end())
        yield KeyValue(key, value, match.start("value"), match.end("value"), line, whole, match["separator"])


def parse_apple(text: str, name: str) -> Iterator[KeyValue]:
    """Yield the entries of a .strings file. `name` is the file's, for errors.

    If an entry has no value, its text is its key, and its `start` and `end` are both at the end of the key.
    """
    lines = LineCounter(text)
    start = _skip_filler(text, 0)
    while start < len(text):
        line = lines.line_at(start)
        match = _APPLE_ENTRY.match(text, start)
        if not match:
            rest_of_line = text[start : start + 100].partition("\n")[0]
            raise InputError(
                f'{name}:{line}: expected "key" = "value"; but found {quote_value(rest_of_line)}. '
                "Check its quotes and its end."
            )
        key = _read_apple_string(match["key"])
        if match["value"]:
            value = _read_apple_string(match["value"])
            yield KeyValue(key, value, match.start("value"), match.end("value"), line, match.span())
        else:
            yield KeyValue(key, key, match.end("key"), match.end("key"), line, match.span())
        start = _skip_filler(text, match.end())


def _read_apple_string(written: str) -> str:
    return _unescape(written[1:-1], _APPLE_ESCAPE) if written.startswith('"') else written


def _skip_filler(text: str, offset: int) -> int:
    filler = _APPLE_FILLER.match(text, offset)
    return filler.end() if filler else offset


def as_property(text: str) -> str:
    """Spell a text as a value of a .properties file. A first blank, = or : is escaped too, or it would be lost."""
    escaped = escape_unwritable(text.translate(_ADD_ESCAPES))
    return re.sub("^[ =:]", r"\\\g<0>", escaped)


def as_apple(text: str) -> str:
    """Spell a text as a value of a .strings file, with its quotes."""
    escaped = escape_unwritable(text.translate(_ADD_ESCAPES), "\\U").replace('"', '\\"')
    return f'"{escaped}"'
