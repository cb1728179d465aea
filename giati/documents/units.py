"""What the reader of a format is given, and what it yields.

A *unit* is one thing to translate, such as a paragraph or an entry of a catalogue. It has one or more *messages*, which
are the texts that the translator gets (`layout/messages.py`).
"""

import bisect
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..layout.messages import Message
from ..locales.tags import same_language

# The characters from the first offset to the second are to be replaced by the text.
Edit = tuple[int, int, str]

# Reasons for which a unit is skipped.
MARKED = "marked as not to be translated"
STORED = "stored by a program"
REFERENCE = "referring to another"
# A program needs no translation of such an entry, so it is never missing.
NEEDS_NO_TRANSLATION = (MARKED, STORED, REFERENCE)


class Unit(NamedTuple):
    """A unit at offset `start`.

    `edits` takes the translation of each message, spelt as the file must have it. It may raise `Unwritable`.
    """

    start: int
    messages: Sequence[Message]
    edits: Callable[[list[str]], Iterable[Edit]]


class Skipped(NamedTuple):
    """A unit at offset `start` that is not to be translated. The closing count groups these by `reason`."""

    start: int
    reason: str


class Kept(NamedTuple):
    """An entry at offset `start` that has its translation already."""

    start: int


Units = Iterator[Unit | Skipped | Kept]


class Unwritable(Exception):
    """A translation cannot go into its unit. The `reason` has a few words, and the `detail` says more."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


class OtherLanguage(InputError):
    """A catalogue is for another language than the one wanted."""


class FileText(NamedTuple):
    """A file's text, with LF for its line ends and no byte-order mark, and what is to be done with it."""

    # What messages call the file.
    name: str
    text: str
    # The language that is to be written.
    language: str | None = None
    # Whether the translations that a catalogue has are replaced too.
    retranslate: bool = False
    # Whether the result is written as one language's file, beside a default one.
    is_localised: bool = False
    # Whether the translations that await review are drafted again.
    fuzzy: bool = False
    # Where the file lies, so that its project's settings can be looked for. None if it is not on the disk.
    path: str | None = None
    # Whether nothing says what format it has, so that it is only taken for plain text.
    is_of_unknown_kind: bool = False

    def line(self, offset: int) -> int:
        """Return the number of the line that has this offset. For many offsets, `lines` is faster."""
        return self.text.count("\n", 0, offset) + 1

    def lines(self, offsets: Sequence[int]) -> list[int]:
        if not offsets:
            return []
        line_ends = [end.start() for end in re.finditer("\n", self.text)]
        return [bisect.bisect_left(line_ends, offset) + 1 for offset in offsets]

    def error(self, offset: int, message: str) -> InputError:
        return InputError(f"{self.name}:{self.line(offset)}: {message}")

    def target(self, stated: str | None, offset: int) -> str | None:
        """Return the language to write, given that the file has `stated` one at this offset. Refuse another one."""
        if stated and self.language and not same_language(stated, self.language):
            raise OtherLanguage(
                f"{self.name}:{self.line(offset)}: this catalogue is for {stated}, but the model translates into "
                f"{self.language}. To fill it all the same, give --target-lang {stated}."
            )
        return stated or self.language


def edited(text: str, edits: Sequence[Edit]) -> str:
    """Return a text after some edits, which must be in order and must not overlap."""
    parts = []
    position = 0
    for start, end, new in edits:
        parts += [text[position:start], new]
        position = end
    return "".join(parts) + text[position:]


def in_order(edits: Iterable[Edit]) -> list[Edit]:
    """Return edits by their offsets, and each once, since many units may ask for the same edit of a header."""
    return sorted(dict.fromkeys(edits), key=lambda edit: edit[:2])


def escaped(start: int, end: int, message: Message, escape: Callable[[str], str] = str) -> Units:
    """Yield the unit of a message, if it has words. Its translation is escaped, and goes from `start` to `end`."""

    def edits(translations: list[str]) -> list[Edit]:
        (translation,) = translations
        if translation == message.raw:  # The file may spell it otherwise than `escape` would.
            return []
        return [(start, end, escape(translation))]

    if message.has_words:
        yield Unit(start, [message], edits)


def in_place(start: int, message: Message) -> Units:
    """Yield the unit of a message that the file holds at `start`, if it has words."""
    return escaped(start, start + len(message.raw), message)
