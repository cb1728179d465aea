"""A file that is being translated, whatever its format: its text as it was saved, its units, and its translation."""

import bisect
import functools
import logging
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import regex

from ..errors import InputError
from ..locales.matching import same_variety
from ..locales.tags import language_tag
from .code import CODE, is_code
from .counts import Report
from .filling import Filler
from .units import Edit, FileText, Kept, Skipped, Unit, Units, edited

_log = logging.getLogger("giati")

# A pattern that matches nothing.
NEVER = "(?!)"
# The pattern of a language's tag, which is its group 1.
LANGUAGE_TAG = r"([A-Za-z]{2,3}(?:[-_@][A-Za-z0-9]{2,8}){0,3})(?![\w-])"
# The pattern of what follows the name of an attribute whose value is a language's tag.
EQUALS_LANGUAGE_TAG = rf"""\s{{0,9}}=\s{{0,9}}["']?{LANGUAGE_TAG}"""
# The carriage return of a CRLF. Some tools double it.
_CARRIAGE_RETURN = re.compile(r"\r(?=\r?\n)")


def encode_as_it_was(text: str, codec: str, original: str) -> bytes:
    """Encode a translation as its original was, or else, if that encoding lacks a character, in UTF-8."""
    try:
        return text.encode(codec)
    except UnicodeError:
        return text.encode()


def encode_with_references(text: str, codec: str, original: str) -> bytes:
    """Encode XML as its original was. A character that the encoding lacks becomes a reference, such as &#8364;."""
    return text.encode(codec, "xmlcharrefreplace")


class Format(NamedTuple):
    """How the files of one format are recognised, read and written."""

    # What --format calls it.
    name: str
    read: Callable[[FileText], Units]
    # Reads what a translation must not change, such as keys, tags and cues.
    outline: Callable[[FileText], list]
    # The endings of its files' names.
    suffixes: tuple[str, ...]
    # The pattern of the beginning of a file that can only be of this format.
    start: str = NEVER
    # Takes the translation, and the codec and the text of the original.
    encode: Callable[[str, str, str], bytes] = encode_as_it_was
    # The pattern of what a file says of its source language. Its group 1 is the tag.
    source_language: str = NEVER
    # The same for its target language. It is None for a format whose files have only one language.
    target_language: str | None = None
    # Changes a translation as a whole, given the original.
    finish: Callable[[FileText, str], str] = lambda file, translation: translation
    # Whether it holds running text, and not a program's strings.
    is_prose: bool = False


class Document:
    """A file's text as it was `saved`, and as a format's reader sees it, which is `source`.

    A reader sees neither a byte-order mark nor carriage returns, and the edits that it asks for are moved to fit.
    """

    def __init__(self, source: FileText, format: Format) -> None:
        self.saved = source.text
        self.format = format
        self._text = source.text.lstrip("\ufeff")
        # For each carriage return that the reader does not see, its offset in the reader's text.
        self._hidden_returns = [mark.start() - k for k, mark in enumerate(_CARRIAGE_RETURN.finditer(self._text))]
        if "\n" not in self._text and "\r" in self._text:
            self.line_end = "\r"
            text = self._text.replace("\r", "\n")
        else:
            is_mostly_crlf = 2 * len(self._hidden_returns) > self._text.count("\n")
            self.line_end = "\r\n" if is_mostly_crlf else "\n"
            text = _CARRIAGE_RETURN.sub("", self._text)
        self.source = source._replace(text=text)

    @functools.cached_property
    def units(self) -> list[Unit | Skipped | Kept]:
        """The file's units. One that looks like code, or has markup that is not understood, is skipped."""
        units = list(self.format.read(self.source))
        in_a_program = not self.format.is_prose
        for number, unit in enumerate(units):
            if isinstance(unit, Unit) and any(is_code(text, in_a_program=in_a_program) for text in unit.messages):
                units[number] = Skipped(unit.start, CODE)
        return units

    @functools.cached_property
    def _outline(self) -> list:
        return self.format.outline(self.source)

    def reads_back(self, edits: Sequence[Edit]) -> bool:
        """Tell whether the file can still be read after these edits, and has the same outline."""
        text = edited(self.source.text, edits)
        if text == self.source.text:
            return True
        try:
            return self.format.outline(self.source._replace(text=text)) == self._outline
        except InputError:
            return False

    def with_edits(self, edits: Sequence[Edit], finish: Callable[[str], str] = str) -> str:
        """Return the text as it is to be saved after these edits of `source.text`. If it changes, `finish` it."""
        moved_edits = [
            (self._saved_offset(start), self._saved_offset(end), new.replace("\n", self.line_end))
            for start, end, new in edits
            if new != self.source.text[start:end]
        ]
        text = edited(self._text, moved_edits)
        if text != self._text:
            text = finish(text)
        byte_order_mark = self.saved[: len(self.saved) - len(self._text)]
        return byte_order_mark + text

    def _saved_offset(self, offset: int) -> int:
        return offset + bisect.bisect_left(self._hidden_returns, offset)

    def translated(self, filler: Filler) -> tuple[str, Report]:
        """Return the translated text, and what became of the units."""

        def finish(text: str) -> str:
            return self._state_new_language(self.format.finish(self.source, text))

        edits, report = filler.edits(self.source, self.units, self.reads_back)
        return self.with_edits(edits, finish), report

    def _state_new_language(self, text: str) -> str:
        """Make a translated file of one language state its new language, spelt as it spelt the old one."""
        if self.format.target_language:
            return text
        return regex.sub(self.format.source_language, self._with_new_language, text, flags=regex.MULTILINE)

    def _with_new_language(self, statement: regex.Match) -> str:
        language = self.source.language
        old_tag = statement[1]
        if not language:
            _log.warning("warning: %s still says that it is in %s. Give --target-lang.", self.source.name, old_tag)
        if not language or same_variety(language, old_tag):
            return statement[0]
        uses_underscores = "_" in old_tag or "@@" in statement[0]  # Flutter's @@locale always does.
        new_tag = language_tag(language).replace("-", "_") if uses_underscores else language_tag(language)
        before = statement.string[statement.start() : statement.start(1)]
        after = statement.string[statement.end(1) : statement.end()]
        return before + new_tag + after

    def encoded(self, translation: str, codec: str) -> bytes:
        """Return the bytes of a translation of this file, whose own encoding was `codec`."""
        if translation == self.saved:
            return translation.encode(codec)
        return self.format.encode(translation, codec, self.saved)
