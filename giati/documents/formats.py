"""The formats of documents, and how each is recognised. A new format is one more entry."""

import bisect
import functools
import re
from collections.abc import Callable
from typing import NamedTuple

from ..formats.corpora.bitext import PO_START, xml_root
from ..system.encodings import bare_name
from . import gettext, html, markdown, plain, strings, subtitles, xliff
from .counts import Report
from .filling import Filler
from .units import Source, Unit, Units


def _as_it_was(text: str, codec: str, original: str) -> bytes:
    try:
        return text.encode(codec)
    except UnicodeError:
        return text.encode()


def _with_references(text: str, codec: str, original: str) -> bytes:
    return text.encode(codec, "xmlcharrefreplace")


class Format(NamedTuple):
    """`start` matches the beginning of a file that can only be of this format.

    `encode` takes the translation, and the codec and the text of the original. The patterns `source_language` and
    `target_language` find what a file says of its own languages; only a catalogue has the second.
    """

    read: Callable[[Source], Units]
    suffixes: tuple[str, ...]
    start: str = "(?!)"
    encode: Callable[[str, str, str], bytes] = _as_it_was
    source_language: str = "(?!)"
    target_language: str | None = None


_TAG = r"([A-Za-z]{2,3}(?:[-_@][A-Za-z0-9]{2,8}){0,3})(?![\w-])"
_IS_TAG = rf"""\s{{0,9}}=\s{{0,9}}["']?{_TAG}"""
FORMATS = {
    "po": Format(
        gettext.read,
        (".po", ".pot"),
        PO_START,
        gettext.encode,
        rf'(?:"|\\n)X-Source-Language: *{_TAG}',
        rf'(?:^"|^msgstr "|\\n)Language: *{_TAG}',
    ),
    "xliff": Format(
        xliff.read,
        (".xlf", ".xliff", ".sdlxliff", ".mqxliff"),
        xml_root("xliff"),
        _with_references,
        rf"\s(?:source-language|srcLang){_IS_TAG}",
        rf"\s(?:target-language|trgLang){_IS_TAG}",
    ),
    "json": Format(
        strings.read_json,
        (".json", ".arb"),
        r'\s*\{\s*"[^"\n]*"\s*:',
        source_language=rf'"(?:@@locale|_?locale|@@language)"\s{{0,9}}:\s{{0,9}}"{_TAG}"',
    ),
    "android": Format(
        strings.read_android, ("strings.xml",), xml_root("resources"), _with_references, rf"\stools:locale{_IS_TAG}"
    ),
    "vtt": Format(subtitles.read_vtt, (".vtt",), r"WEBVTT\s", source_language=rf"\A(?:.+\n){{1,9}}?Language: *{_TAG}"),
    "srt": Format(subtitles.read_srt, (".srt",), r"\s*\d+\s+[\d:,.]+ *-->"),
    "html": Format(
        html.read,
        (".html", ".htm", ".xhtml"),
        r"(?i)\s*<(!doctype )?html[\s>]",
        html.encode,
        rf"(?i)<html\b[^<>]{{0,500}}?[\s:]lang{_IS_TAG}",
    ),
    "markdown": Format(
        markdown.read,
        (".md", ".markdown", ".mdown", ".mkd"),
        source_language=rf"""\A[-+]{{3}}\s(?:(?![-+]{{3}}).*\n){{0,99}}?(?:lang|language|locale) ?[:=] *["']?{_TAG}""",
    ),
    "text": Format(plain.read, (".txt", ".text")),
}


def format_named(name: str) -> str | None:
    return next((key for key, entry in FORMATS.items() if bare_name(name).lower().endswith(entry.suffixes)), None)


def format_shown(text: str) -> str | None:
    head = text[: 1 << 16].lstrip("\ufeff")
    return next((key for key, entry in FORMATS.items() if re.match(entry.start, head)), None)


class Document:
    """A file's text as it was saved, and its `units`. Adapters see neither its byte-order mark nor CR at line ends."""

    def __init__(self, source: Source, format: str) -> None:
        self._saved, self.format = source.text, format
        self._text = text = source.text.lstrip("\ufeff")
        self._dropped = [end.start() - k for k, end in enumerate(re.finditer(r"\r(?=\r?\n)", text))]
        if "\n" not in text and "\r" in text:
            self._line_end, text = "\r", text.replace("\r", "\n")
        else:
            self._line_end = "\r\n" if 2 * len(self._dropped) > text.count("\n") else "\n"
            text = re.sub(r"\r(?=\r?\n)", "", text)
        self.source = source._replace(text=text)

    @functools.cached_property
    def units(self) -> list[Unit | str]:
        return list(FORMATS[self.format].read(self.source))

    def translated(self, filler: Filler) -> tuple[str, Report]:
        (edits, report), done = filler.edits(self.source, self.units), 0
        parts = [self._saved[: len(self._saved) - len(self._text)]]
        for start, end, new in edits:
            if new != self.source.text[start:end]:
                start, end = (offset + bisect.bisect_left(self._dropped, offset) for offset in (start, end))
                parts += [self._text[done:start], new.replace("\n", self._line_end)]
                done = end
        return "".join(parts) + self._text[done:], report

    def encoded(self, translation: str, codec: str) -> bytes:
        if translation == self._saved:
            return translation.encode(codec)
        return FORMATS[self.format].encode(translation, codec, self._saved)
