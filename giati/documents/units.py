"""What an adapter is given and what it yields."""

import bisect
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ..errors import InputError
from ..layout.messages import Message
from ..text.languages import same_language

Edit = tuple[int, int, str]  # replace the characters from the first offset to the second


class Unit(NamedTuple):
    """An entry or paragraph at offset `start`. `edits` takes the spelling of each message's translation."""

    start: int
    messages: Sequence[Message]
    edits: Callable[[list[str]], Iterable[Edit]]


class Skipped(NamedTuple):
    """A unit at offset `start` that is not to be translated. The closing count groups these by `reason`."""

    start: int
    reason: str


MARKED, STORED = "marked as not to be translated", "stored by a program"
# "kept" is an entry that has its translation.
Units = Iterator[Unit | Skipped | Literal["kept"]]


class OtherLanguage(InputError):
    """A catalogue for another language than the one wanted."""


class Source(NamedTuple):
    """A document's text, with LF for line ends, and what is to be done with it."""

    name: str
    text: str
    language: str | None = None  # of the translation
    retranslate: bool = False
    is_localised: bool = False  # whether it is written as one language's file, beside a default one
    fuzzy: bool = False  # whether translations that await review are drafted again

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def lines(self, offsets: Sequence[int]) -> list[int]:
        ends = [end.start() for end in re.finditer("\n", self.text)] if offsets else []
        return [bisect.bisect_left(ends, offset) + 1 for offset in offsets]

    def error(self, offset: int, message: str) -> InputError:
        return InputError(f"{self.name}:{self.line(offset)}: {message}")

    def target(self, stated: str | None, offset: int) -> str | None:
        """The language to write, where the file has `stated` one."""
        if stated and self.language and not same_language(stated, self.language):
            raise OtherLanguage(
                f"{self.name}:{self.line(offset)}: this catalogue is for {stated}, but the model translates into "
                f"{self.language}. To fill it all the same, give --target-lang {stated}."
            )
        return stated or self.language


def escaped(start: int, end: int, message: Message, escape: Callable[[str], str] = str) -> Units:
    """The unit of a message, if it has words, whose translation goes from `start` to `end` unless it is the same."""

    def edits(written: list[str]) -> list[Edit]:
        return [] if written[0] == message.raw else [(start, end, escape(written[0]))]

    if message.has_words:
        yield Unit(start, [message], edits)


def in_place(start: int, message: Message) -> Units:
    return escaped(start, start + len(message.raw), message)
