"""Tells a project's settings and data from its text, in the formats that are used for both, such as JSON."""

import re
from collections.abc import Iterator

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


def _is_prose(text: str) -> bool:
    """Tell whether a text is mostly plain words, and is more than one name in small letters."""
    words = text.split()
    if len(words) <= 1 and text.isascii() and text.islower():
        return False
    plain_words = [word for word in words if _PLAIN_WORD.fullmatch(word)]
    return 2 * len(plain_words) >= len(words)
