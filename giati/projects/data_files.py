"""Tells a project's settings and data from its text, in the formats that are used for both, such as JSON."""

import re
from collections.abc import Iterable, Iterator

from ..catalogues.entry import Entry
from ..catalogues.nested_keys import dotted
from ..documents.document import Document
from ..documents.units import Unit

# The name of a file that a tool reads, or that must stay as it is for legal reasons.
BUILD_FILE = re.compile(
    r"""
      (?: package | composer | bower | deno | manifest | angular | project | nx | lerna | turbo | app | vercel
        | firebase | renovate | biome | npm-shrinkwrap | google-services | [tj]sconfig.*
        | .* (?:settings|presets) .*
        | (?: .*[-_.] )? (?:lock|config|schema)
      ) \.json
    | (?: gradle | local | log4j | logging | application | config | build | project | pom | sonar | system | keystore
        | version
      ) \b .* \.properties
    | (?: .*[-_.] )? (?:requirements|constraints|proguard) (?: [-_.].* )? \.txt
    | (?: CMake\w+ | meson_options | conanfile | robots | ads | security | runtime | VERSION | OFL ) \.txt
    | donottranslate .* \.xml
    | (?: (?:MIT|THIRD.?PARTY) .? | UN )? (?: LICEN[CS]ES? | COPYING | NOTICES? | AUTHORS )
      (?: [-_] (?-i: [A-Z\d] [^.]* ) )?         # LICENSE-MIT, but not notice-board
      (?: \..* )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
# The start of a list of records in JSON, which a file of strings does not have.
_LIST_OF_RECORDS = re.compile(r'(?:\A|":)\s*\[\s*\{\s*"')
# A word as prose has it, unlike a path, a number or an assignment.
_PLAIN_WORD = re.compile(
    r"""
    [^\w\s/=\#$@]{0,3}                              # opening quotes or brackets
    [^\W\d_]                                        # a letter
    (?: [^\W\d_] | [-'’、。，] | [^\w\s!-~] )*      # letters, what joins them, and marks beyond ASCII
    [^\w\s/=]{0,4}                                  # closing punctuation
    """,
    re.VERBOSE,
)
# A value that only a program reads. "yes", "on" and the like are not among them, since they are labels too.
_SETTING_VALUE = re.compile(
    r"""
      true | false | localhost
    | [-+]? \d [\d.:_]*                             # a number, a version or a numeric address
    | [a-z][a-z\d+]* :// \S+                        # a URL
    | (?: ~ | \.{1,2} | [A-Z]: )? [/\\] \S*         # a path
    | [\w@/-]+ (?: \. [\w@/-]+ )+ (?: :\d+ )?       # a host, a file's name or a mail address
    | [a-z][\w-]* : \d+                             # a host of one word, with its port
    """,
    re.VERBOSE | re.ASCII,
)
# A code in capitals, such as EUR or INFO, which may be a setting as well as a label.
_CODE = re.compile(r"[A-Z]+")
# A file is judged by about this many characters of its text.
_SAMPLE_LENGTH = 5000
# The share of a file's strings that must be prose, and the share of the lines of plain text.
_PROSE_SHARE_OF_STRINGS = 2 / 3
_PROSE_SHARE_OF_LINES = 1 / 2


def first_texts(document: Document) -> Iterator[str]:
    """Yield the first texts of a document that would be translated: enough to judge it by."""
    length = 0
    for unit in document.units:
        if not isinstance(unit, Unit):
            continue
        for message in unit.messages:
            text = message.text[:_SAMPLE_LENGTH]
            yield text
            length += len(text)
            if length > _SAMPLE_LENGTH:
                return


def is_data(document: Document) -> bool:
    """Tell whether a file, in a format that data is kept in too, has a list of records or too little prose."""
    texts = [text for text in first_texts(document) if not text.startswith("# ")]  # Data may have prose in comments.
    least_share = _PROSE_SHARE_OF_LINES if document.format.is_prose else _PROSE_SHARE_OF_STRINGS
    if sum(map(_is_prose, texts)) < least_share * len(texts):
        return True
    return bool(_LIST_OF_RECORDS.search(document.source.text))


def are_settings(entries: Iterable[Entry]) -> bool:
    """Tell whether a file's entries are surely settings: none is prose, and half or more are hosts, paths or the like.

    This asks for more than `is_data` does, and so suits a file whose name suggests a catalogue, as en.yml does. A
    catalogue may have too little prose for `is_data`, if its labels are single words in small letters.
    """
    values = _values(entries)
    if not values or _has_prose(values):
        return False
    settings = [value for value in values if _SETTING_VALUE.fullmatch(value)]
    return 2 * len(settings) >= len(values)


def have_prose(entries: Iterable[Entry]) -> bool:
    """Tell whether any of a file's entries is prose."""
    return _has_prose(_values(entries))


def _values(entries: Iterable[Entry]) -> list[str]:
    """Return the values of some entries, except those that only hold a place: empty ones, and copies of their keys."""
    return [value for entry in entries for value in entry.target.values() if value not in ("", dotted(entry.key))]


def _has_prose(values: Iterable[str]) -> bool:
    return any(_is_prose(value[:_SAMPLE_LENGTH]) and not _CODE.fullmatch(value) for value in values)


def _is_prose(text: str) -> bool:
    """Tell whether a text is mostly plain words, and is more than one name in small letters."""
    words = text.split()
    if len(words) <= 1 and text.isascii() and text.islower():
        return False
    plain_words = [word for word in words if _PLAIN_WORD.fullmatch(word)]
    return 2 * len(plain_words) >= len(words)
