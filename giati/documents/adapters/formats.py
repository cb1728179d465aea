"""The formats of documents, and how each is recognised. A new format is one more entry."""

import bisect
import functools
import logging
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import regex

from ...errors import InputError
from ...formats.corpora.bitext import PO_START, xml_root
from ...formats.key_values import parse_apple, parse_properties
from ...formats.string_catalogue import CATALOGUE_START
from ...system.compression import without_compression_suffix
from ...text.languages import language_tag, same_variety
from ..code import CODE, is_code
from ..counts import Report
from ..filling import Filler
from ..units import Edit, Skipped, Source, Unit, Units
from . import android, gettext, html, markdown, plain, qt, string_catalogue, strings, subtitles, xliff

_log = logging.getLogger("giati")


def _as_it_was(text: str, codec: str, original: str) -> bytes:
    try:
        return text.encode(codec)
    except UnicodeError:
        return text.encode()


def _with_references(text: str, codec: str, original: str) -> bytes:
    return text.encode(codec, "xmlcharrefreplace")


class Format(NamedTuple):
    """`outline` reads what a translation must not change, such as keys, tags and cues.

    `start` matches the beginning of a file that can only be of this format. `encode` takes the translation, and the
    codec and the text of the original. The patterns `source_language` and `target_language` find what a file says of
    its own languages; only a catalogue has the second. `finish` changes a translation as a whole.
    """

    read: Callable[[Source], Units]
    outline: Callable[[Source], list]
    suffixes: tuple[str, ...]
    start: str = "(?!)"
    encode: Callable[[str, str, str], bytes] = _as_it_was
    source_language: str = "(?!)"
    target_language: str | None = None
    finish: Callable[[Source, str], str] = lambda source, translation: translation
    is_prose: bool = False


_TAG = r"([A-Za-z]{2,3}(?:[-_@][A-Za-z0-9]{2,8}){0,3})(?![\w-])"
_IS_TAG = rf"""\s{{0,9}}=\s{{0,9}}["']?{_TAG}"""
_HTML_LANGUAGE = rf"(?i)(?<=<(?:html|body|main)\b[^<>]{{0,500}}[\s:])lang{_IS_TAG}"
FORMATS = {
    "po": Format(
        gettext.read,
        gettext.outline,
        (".po", ".pot"),
        PO_START,
        gettext.encode,
        rf'(?:"|\\n)X-Source-Language: *{_TAG}',
        rf'(?:^"|^msgstr "|\\n)Language: *{_TAG}',
    ),
    "xliff": Format(
        xliff.read,
        xliff.outline,
        (".xlf", ".xliff", ".sdlxliff", ".mqxliff"),
        xml_root("xliff"),
        _with_references,
        rf"\s(?:source-language|srcLang){_IS_TAG}",
        rf"\s(?:target-language|trgLang){_IS_TAG}",
    ),
    # TypeScript has its suffix too.
    "qt": Format(
        qt.read,
        qt.outline,
        (),
        xml_root("TS"),
        _with_references,
        rf"\ssourcelanguage{_IS_TAG}",
        rf"<TS[^>]*\slanguage{_IS_TAG}",
    ),
    "xcstrings": Format(
        string_catalogue.read,
        string_catalogue.outline,
        (".xcstrings",),
        CATALOGUE_START,
        source_language=rf'"sourceLanguage"\s{{0,9}}:\s{{0,9}}"{_TAG}"',
        target_language="(?!)",
    ),
    "json": Format(
        strings.read_json,
        strings.json_outline,
        (".json", ".arb"),
        r'\s*\{\s*"[^"\n]*"\s*:',
        source_language=rf'"(?:@@locale|_?locale|@@language)"\s{{0,9}}:\s{{0,9}}"{_TAG}"',
    ),
    "android": Format(
        android.read,
        android.outline,
        ("strings.xml",),
        xml_root("resources"),
        _with_references,
        rf"\stools:locale{_IS_TAG}",
        finish=android.without_defaults,
    ),
    "properties": Format(
        strings.read_properties, strings.keys_by(parse_properties), (".properties",), encode=strings.encode_properties
    ),
    "strings": Format(strings.read_apple, strings.keys_by(parse_apple), (".strings",)),
    "vtt": Format(
        subtitles.read_vtt,
        subtitles.outline,
        (".vtt",),
        r"WEBVTT\s",
        source_language=rf"\A(?:.+\n){{1,9}}?Language: *{_TAG}",
        is_prose=True,
    ),
    "srt": Format(subtitles.read_srt, subtitles.outline, (".srt",), r"\s*\d+\s+[\d:,.]+ *-->", is_prose=True),
    "html": Format(
        html.read,
        html.outline,
        (".html", ".htm", ".xhtml"),
        r"(?i)\s*<(!doctype )?html[\s>]",
        html.encode,
        _HTML_LANGUAGE,
        finish=html.with_direction,
        is_prose=True,
    ),
    "markdown": Format(
        markdown.read,
        markdown.outline,
        (".md", ".markdown", ".mdown", ".mkd"),
        source_language=rf"""\A[-+]{{3}}\s(?:(?![-+]{{3}}).*\n){{0,99}}?(?:lang|language|locale) ?[:=] *["']?{_TAG}""",
        finish=markdown.with_anchors,
        is_prose=True,
    ),
    "text": Format(plain.read, lambda source: [], (".txt", ".text"), is_prose=True),
}


def format_named(name: str) -> str | None:
    return next(
        (key for key, entry in FORMATS.items() if without_compression_suffix(name).lower().endswith(entry.suffixes)),
        None,
    )


def format_shown(text: str) -> str | None:
    head = text[: 1 << 16].lstrip("\ufeff")
    return next((key for key, entry in FORMATS.items() if re.match(entry.start, head)), None)


def edited(text: str, edits: Sequence[Edit]) -> str:
    parts, done = [], 0
    for start, end, new in edits:
        parts += [text[done:start], new]
        done = end
    return "".join(parts) + text[done:]


class Document:
    """A file's text as it was saved, and its `units`. Adapters see neither its byte-order mark nor CR at line ends."""

    def __init__(self, source: Source, format: str) -> None:
        self.saved, self.format = source.text, format
        self._text = text = source.text.lstrip("\ufeff")
        self._dropped = [end.start() - k for k, end in enumerate(re.finditer(r"\r(?=\r?\n)", text))]
        if "\n" not in text and "\r" in text:
            self._line_end, text = "\r", text.replace("\r", "\n")
        else:
            self._line_end = "\r\n" if 2 * len(self._dropped) > text.count("\n") else "\n"
            text = re.sub(r"\r(?=\r?\n)", "", text)
        self.source = source._replace(text=text)

    @functools.cached_property
    def units(self) -> list[Unit | Skipped | str]:
        entry = FORMATS[self.format]

        def is_left(unit: Unit | Skipped | str) -> bool:
            return isinstance(unit, Unit) and any(is_code(m, in_a_program=not entry.is_prose) for m in unit.messages)

        return [Skipped(unit.start, CODE) if is_left(unit) else unit for unit in entry.read(self.source)]  # type: ignore[union-attr]

    @functools.cached_property
    def _outline(self) -> list:
        return FORMATS[self.format].outline(self.source)

    def reads_back(self, edits: Sequence[Edit]) -> bool:
        text = edited(self.source.text, edits)
        try:
            return (
                text == self.source.text
                or FORMATS[self.format].outline(self.source._replace(text=text)) == self._outline
            )
        except InputError:
            return False

    def _in_its_language(self, text: str) -> str:
        """A file of one language states the new one, as it spelt the old one."""
        entry, language = FORMATS[self.format], self.source.language

        def renamed(found: regex.Match) -> str:
            if not language:
                _log.warning("warning: %s still says that it is in %s. Give --target-lang.", self.source.name, found[1])
            if not language or same_variety(language, found[1]):
                return found[0]
            tag = language_tag(language).replace("-", "_" if "_" in found[1] or "@@" in found[0] else "-")
            return found[0][: found.start(1) - found.start()] + tag + found[0][found.end(1) - found.start() :]

        return text if entry.target_language else regex.sub(entry.source_language, renamed, text, flags=regex.MULTILINE)

    def with_edits(self, edits: Sequence[Edit], finish: Callable[[str], str] = str) -> str:
        """The text as it is to be saved, after these edits of `source.text`."""
        shifted = (
            (*(at + bisect.bisect_left(self._dropped, at) for at in (start, end)), new.replace("\n", self._line_end))
            for start, end, new in edits
            if new != self.source.text[start:end]
        )
        text = edited(self._text, list(shifted))  # type: ignore[arg-type]
        return self.saved[: len(self.saved) - len(self._text)] + (text if text == self._text else finish(text))

    def translated(self, filler: Filler) -> tuple[str, Report]:
        """A unit with which the text would not read back is left as it was."""
        edits, report = filler.edits(self.source, self.units, self.reads_back)
        finish = functools.partial(FORMATS[self.format].finish, self.source)
        return self.with_edits(edits, lambda text: self._in_its_language(finish(text))), report

    def encoded(self, translation: str, codec: str) -> bytes:
        if translation == self.saved:
            return translation.encode(codec)
        return FORMATS[self.format].encode(translation, codec, self.saved)
