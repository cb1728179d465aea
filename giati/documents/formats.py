"""The formats of documents, and how each is recognised. A new format is one more entry."""

import bisect
import re
from collections.abc import Callable
from typing import NamedTuple

from ..formats.corpora.bitext import PO_START, xml_root
from . import gettext, html, markdown, plain, strings, subtitles, xliff
from .filling import Filler, UnitCounts
from .units import Source, Units


def _as_it_was(text: str, codec: str, original: str) -> bytes:
    try:
        return text.encode(codec)
    except UnicodeError:
        return text.encode()


def _with_references(text: str, codec: str, original: str) -> bytes:
    return text.encode(codec, "xmlcharrefreplace")


class Format(NamedTuple):
    """`start` matches the beginning of a file that can only be of this format.

    `encode` takes the translation, and the codec and the text of the original.
    """

    read: Callable[[Source], Units]
    suffixes: tuple[str, ...]
    start: str = "(?!)"
    encode: Callable[[str, str, str], bytes] = _as_it_was


FORMATS = {
    "po": Format(gettext.read, (".po", ".pot"), PO_START, gettext.encode),
    "xliff": Format(xliff.read, (".xlf", ".xliff", ".sdlxliff", ".mqxliff"), xml_root("xliff"), _with_references),
    "json": Format(strings.read_json, (".json", ".arb"), r'\s*\{\s*"[^"\n]*"\s*:'),
    "android": Format(strings.read_android, ("strings.xml",), xml_root("resources"), _with_references),
    "vtt": Format(subtitles.read_vtt, (".vtt",), r"WEBVTT\s"),
    "srt": Format(subtitles.read_srt, (".srt",), r"\s*\d+\s+[\d:,.]+ *-->"),
    "html": Format(html.read, (".html", ".htm", ".xhtml"), r"(?i)\s*<(!doctype )?html[\s>]", html.encode),
    "markdown": Format(markdown.read, (".md", ".markdown", ".mdown", ".mkd")),
    "text": Format(plain.read, (".txt", ".text")),
}


def format_named(name: str) -> str | None:
    return next((key for key, entry in FORMATS.items() if name.lower().endswith(entry.suffixes)), None)


def format_shown(text: str) -> str | None:
    head = text[: 1 << 16].lstrip("\ufeff")
    return next((key for key, entry in FORMATS.items() if re.match(entry.start, head)), None)


def translate_text(source: Source, format: str, filler: Filler) -> tuple[str, UnitCounts]:
    """The translation of a document as it was saved. Adapters see neither its byte-order mark nor CR at line ends."""
    text = source.text.lstrip("\ufeff")
    mark, ends_in_cr = source.text[: len(source.text) - len(text)], "\n" not in text and "\r" in text
    dropped = [end.start() - k for k, end in enumerate(re.finditer(r"\r(?=\r?\n)", text))]
    line_end = "\r" if ends_in_cr else "\r\n" if 2 * len(dropped) > text.count("\n") else "\n"
    source = source._replace(text=text.replace("\r", "\n") if ends_in_cr else re.sub(r"\r(?=\r?\n)", "", text))
    (edits, counts), parts, done = filler.edits(source, FORMATS[format].read(source)), [mark], 0
    for start, end, new in edits:
        if new != source.text[start:end]:
            start, end = (offset + bisect.bisect_left(dropped, offset) for offset in (start, end))
            parts += [text[done:start], new.replace("\n", line_end)]
            done = end
    return "".join(parts) + text[done:], counts
