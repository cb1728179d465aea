"""Java's .properties and Apple's .strings: entries that know where their values lie, and the escapes of both."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import InputError
from .records import shown

_BLANKS = r"(?:[ \t\f]|\\\n)*+"
_PROPERTY = re.compile(
    rf"[ \t\f\n]*+(?:[#!][^\n]*+|((?:[^ \t\f\n=:\\]|\\\n[ \t\f]*+|\\.)*+)"
    rf"{_BLANKS}[=:]?{_BLANKS}((?:[^\n\\]|\\[\s\S]?)*+))"
)
_GAP = r"(?:\s++|//[^\n]*+|/\*(?:[^*]|\*(?!/))*+\*/)*+"
_QUOTED = r'"((?:[^"\\]++|\\[\s\S])*+)"'
_APPLE_GAP = re.compile(_GAP)
_APPLE_ENTRY = re.compile(rf"(?:{_QUOTED}|([\w$./:-]++)){_GAP}(?:={_GAP}(?:{_QUOTED}|[\w$./:-]++){_GAP})?;")
_JAVA_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|\n[ \t\f]*+|(.)|\Z)")
_APPLE_ESCAPE = re.compile(r"\\(?:[Uu]([0-9A-Fa-f]{4})|([0-7]{3}|[\s\S]))")
_LETTERS = {"n": "\n", "t": "\t", "r": "\r", "f": "\f"}
_MEANINGS = _LETTERS | {f"{code:03o}": chr(code) for code in range(256)}
_ESCAPED = str.maketrans({"\\": "\\\\"} | {character: "\\" + letter for letter, character in _LETTERS.items()})


class Entry(NamedTuple):
    """The file spells its `text` from offset `start` to `end`. The `whole` entry has its key too."""

    key: str
    text: str
    start: int
    end: int
    line: int
    whole: tuple[int, int]


def _unescaped(written: str, escape: re.Pattern[str]) -> str:
    if "\\" not in written:
        return written
    text = escape.sub(lambda m: chr(int(m[1], 16)) if m[1] else _MEANINGS.get(m[2], m[2] or ""), written)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def parse_properties(text: str, name: str) -> Iterator[Entry]:
    line, counted = 1, 0
    for found in _PROPERTY.finditer(text):
        if found[1] or found[2]:
            line = line + text.count("\n", counted, found.start(1))
            counted = found.start(1)
            if any(escape[2] == "u" for escape in _JAVA_ESCAPE.finditer(found[0])):
                raise InputError(f"{name}:{line}: \\u needs four hexadecimal digits. Write a backslash as two.")
            key, value = (_unescaped(found[k], _JAVA_ESCAPE) for k in (1, 2))
            yield Entry(key, value, *found.span(2), line, (found.start(1), found.end()))


def parse_apple(text: str, name: str, *, unquoted: bool = False) -> Iterator[Entry]:
    """The entries whose value is in quotes, and with `unquoted` the others, which then read as their keys."""
    line, counted, done = 1, 0, 0
    while (start := _APPLE_GAP.match(text, done).end()) < len(text):  # type: ignore[union-attr]
        line = line + text.count("\n", counted, start)
        counted = start
        if not (found := _APPLE_ENTRY.match(text, start)):
            near = shown(text[start : start + 100].partition("\n")[0])
            raise InputError(
                f'{name}:{line}: expected "key" = "value"; but found {near}. Check its quotes and its end.'
            )
        key = _unescaped(found[2] or found[1], _APPLE_ESCAPE)
        if found[3] is not None or unquoted:
            value = key if found[3] is None else _unescaped(found[3], _APPLE_ESCAPE)
            yield Entry(key, value, found.start(3), found.end(3), line, found.span())
        done = found.end()


def as_property(text: str) -> str:
    """A blank, or a sign that could follow the key, would be lost at the start."""
    return re.sub("^[ =:]", r"\\\g<0>", text.translate(_ESCAPED))


def as_apple(text: str) -> str:
    return text.translate(_ESCAPED).replace('"', '\\"')


def fallback_encoding(name: str) -> str | None:
    """Java reads a file that is not UTF-8 as ISO 8859-1."""
    return "latin-1" if name.lower().endswith(".properties") else None


PARSERS: dict[str, Callable[[str, str], Iterator[Entry]]] = {".properties": parse_properties, ".strings": parse_apple}
