"""What the readers of corpora share: the `Pair` that they yield, and the `CorpusFile` that they are given."""

import dataclasses
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..system.lines import checked_lines
from ..text.tokenization import split_blanks

# How many characters at the start of a file are examined to recognise its format.
_HEAD_LENGTH = 1 << 16
# The longest that a value may be in a message.
_MAX_SHOWN_LENGTH = 60
# What no sentence may hold: a null character, or half of a surrogate pair.
NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class Pair(NamedTuple):
    """A sentence and its translation."""

    source: str
    target: str
    # Which words translate which, if that was given: (source index, target index), both from 0.
    links: Sequence[tuple[int, int]] | None = None
    # A given cut into phrases that translate each other in order: the (source words, target words) of each.
    segments: Sequence[tuple[int, int]] | None = None
    # The file and the line that it came from, or that its links came from. A pair from memory has only its number.
    origin: str = ""
    line: int = 0
    # The two strings as a catalogue holds them, with their line breaks and blanks.
    written: tuple[str, str] | None = None
    # In a word list with tags, those that ask for this target, as in "V;PST".
    tags: str = ""

    @property
    def place(self) -> str:
        """Where it came from, as messages say it."""
        return f"{self.origin}:{self.line}" if self.origin else f"pair {self.line}"


class OptionNeeded(InputError):
    """A file that cannot be read as it is, but might be with --format, --columns or --source-lang.

    The message is the `cause` and then the `remedy`. A caller that has no such options offers its own remedy instead.
    """

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause}. {remedy}")
        self.cause = cause
        self.remedy = remedy

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the two arguments. By default only the joined message would be, and unpickling would fail."""
        return type(self), (self.cause, self.remedy)


class LanguageNotFound(InputError):
    """A file has several languages, and the one that is wanted cannot be picked out."""


class LanguageNeeded(OptionNeeded, LanguageNotFound):
    """A file has several languages, and the user must say which are wanted."""


@dataclasses.dataclass(frozen=True)
class CorpusOptions:
    """The user's answers to what a file may leave open, as given to `read_corpus`. None leaves it to the file."""

    format: str | None = None
    # The source's, the target's, and perhaps that of the tags.
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    source_lang: str | None = None
    target_lang: str | None = None
    # Whether a table is a glossary, whose rows may have notes after their two sides, and comments between them.
    has_notes: bool = False

    @property
    def languages(self) -> list[str]:
        """Those of the source's and the target's language that were given."""
        return [language for language in (self.source_lang, self.target_lang) if language]


@dataclasses.dataclass
class CorpusReading:
    """One reading of a corpus: how its files are to be read, and what has been found in them so far."""

    options: CorpusOptions = CorpusOptions()
    encoding: str | None = None
    # For each reason to leave something out, [how often it applied, the first place].
    skipped: dict[str, list] = dataclasses.field(default_factory=dict)
    # The first place of each (source code, target code) that a file was read in because the file itself said so.
    directions: dict[tuple[str, str], str] = dataclasses.field(default_factory=dict)
    # The first place of each (source language, target language) that a file named, as it wrote them.
    languages: dict[tuple[str, str], str] = dataclasses.field(default_factory=dict)
    # Whether a row that cannot be parsed is left out. If not, it is an error.
    skips_bad_rows: bool = False
    # If a listing is wanted, each thing that was left out: its place, the reason, and its texts if it has any.
    listing: list[tuple[str, ...]] | None = None

    def skip(self, reason: str, place: str, *texts: str) -> None:
        """Count something that was left out."""
        if self.listing is not None:
            self.listing.append((place, reason, *texts))
        tally = self.skipped.setdefault(reason, [0, place])
        tally[0] += 1


class CorpusFile:
    """An open file of a corpus, which can be read once.

    Attributes:
        name: What messages call it.
        head: Its beginning, by which its format is recognised.
        head_lines: The lines of the head, without a last one that is cut short.
        pieces: All its text, in pieces of any length. Read either these or `lines()`.
    """

    def __init__(self, name: str, pieces: Iterator[str], reading: CorpusReading) -> None:
        self.name = name
        self.options = reading.options
        self.reading = reading
        start = ""
        for piece in pieces:
            start += piece
            if len(start) > _HEAD_LENGTH:
                break
        self.head = start[:_HEAD_LENGTH].lstrip("\ufeff")
        self.pieces = itertools.chain([start.lstrip("\ufeff")], pieces)
        # A file without line feeds may end its lines with carriage returns.
        lines = self.head.split("\n" if "\n" in self.head else "\r")
        if len(start) > _HEAD_LENGTH and len(lines) > 1:
            lines.pop()
        self.head_lines = [line.rstrip("\r") for line in lines]

    @classmethod
    def without_text(cls, name: str, reading: CorpusReading) -> "CorpusFile":
        """Return a file that serves only to make pairs and report places, for a reader that gets its text elsewhere."""
        return cls(name, iter(()), reading)

    def lines(self) -> Iterator[str]:
        """Yield its lines without their ends. Raise `InputError` at one that is not valid text."""
        return checked_lines(self.pieces, self.name)

    def whole_text(self) -> str:
        """Return all its lines, joined by line feeds."""
        return "\n".join(self.lines())

    def place(self, line: int) -> str:
        return f"{self.name}:{line}"

    def pair(self, source: str, target: str, line: int) -> Pair:
        return Pair(source, target, None, None, self.name, line)

    def entry_pair(self, source: str, target: str, line: int) -> Iterator[Pair]:
        """Yield the pair of a catalogue's entry, with single spaces for its blanks, or count it as skipped."""
        plain_source = " ".join(split_blanks(source))
        plain_target = " ".join(split_blanks(target))
        if not plain_source or not plain_target:
            self.skip("untranslated", line)
        elif NOT_TEXT.search(plain_source + plain_target):
            self.skip("a control character", line)
        else:
            yield Pair(plain_source, plain_target, origin=self.name, line=line, written=(source, target))

    def skip(self, reason: str, line: int) -> None:
        """Count something on this line that was left out."""
        self.reading.skip(reason, self.place(line))

    def bad_row(self, error: InputError, line: int, text: str) -> None:
        """Count a row that cannot be parsed as left out if the user has asked for that, and else raise its error."""
        if not self.reading.skips_bad_rows:
            raise error from None
        self.reading.skip("a row that cannot be parsed", self.place(line), text)

    def name_languages(self, source: str, target: str, line: int) -> None:
        """Record the languages that the file names. Either is empty if it is not known."""
        self.reading.languages.setdefault((source, target), self.place(line))

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    def option_needed(self, line: int, cause: str, remedy: str) -> OptionNeeded:
        return OptionNeeded(f"{self.place(line)}: {cause}", remedy)


def without_blank_end(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Yield the pairs, but not the wholly empty ones after the last that has text.

    Blank lines at the end of a file are no pairs. Earlier ones are kept, so that pairs stay in step with lines.
    """
    pending_empty: list[Pair] = []
    for pair in pairs:
        if not (pair.source.strip() or pair.target.strip()):
            pending_empty.append(pair)
            continue
        if pending_empty:
            yield from pending_empty
            pending_empty.clear()
        yield pair


def quote_value(value: Any) -> str:
    """Return a value as messages quote it: escaped, and cut short."""
    text = repr(value)
    if len(text) <= _MAX_SHOWN_LENGTH:
        return text
    return text[: _MAX_SHOWN_LENGTH - len("...")] + "..."
