"""Reads one file as a document: finds its format and its encoding, and refuses what is no text."""

import os
import re
from collections.abc import Iterator

from ..catalogues.formats.registry import CATALOGUE_FORMATS
from ..documents.document import Document
from ..documents.html import DECLARED_ENCODING
from ..documents.units import FileText, Unit
from ..errors import InputError
from ..layout.messages import Message
from ..system.compression import without_compression_suffix
from ..system.encodings import UNDECODABLE, read_text, read_whole
from ..system.inputs import Path, display_name
from ..system.lines import line_error
from .formats import FORMATS, format_named, format_shown

# The size of the largest file that is read, once it is decompressed.
MAX_BYTES = 200_000_000

# The endings of XML files that other kinds of file have too, so that the content must show the format.
_SHARED_SUFFIXES = (".xml", ".ts", *(suffix for kind in CATALOGUE_FORMATS for suffix in kind.shared_suffixes))
# For each format whose ending another kind of file has too, the pattern of such a file.
_LOOKALIKES = {kind.format_name: kind.lookalike for kind in CATALOGUE_FORMATS if kind.lookalike}
# The endings of files that would be ruined if their lines were translated as plain text.
_STRUCTURED_SUFFIXES = tuple(
    ".xml .tmx .ts .toml .ini .csv .tsv .ass .rst .tex .rtf .pdf .js .py .php .adoc .org .wiki .pod .texi".split()
)
# A character that shows that a file is no text, or is in another encoding than it was read in.
_BAD_CHARACTER = re.compile(f"[\0{UNDECODABLE}]")
# How many characters an error shows on each side of a bad one.
_CONTEXT_CHARACTERS = 20


def format_of(path: str, encoding: str | None) -> str | None:
    """Return the name of the format of a file that was found in a folder, or None if giati does not translate it.

    The file is opened only if its ending leaves that in doubt.
    """
    format = format_named(path)
    if format and is_lookalike(path, format, encoding):
        return None
    if format or not path.lower().endswith(_SHARED_SUFFIXES):
        return format
    text, _ = read_whole(path, encoding, MAX_BYTES)
    is_xml = text.lstrip("\ufeff \t\r\n").startswith("<")
    return format_shown(text) if is_xml else None


def is_lookalike(path: str, format: str, encoding: str | None) -> bool:
    """Tell whether a file has a format's ending and is of another kind, as a FreeMarker template is beside Fluent."""
    pattern = _LOOKALIKES.get(format)
    if pattern is None:
        return False
    try:
        head = next(read_text(path, encoding=encoding), "")
    except InputError:  # It is reported when the file is read as its format.
        return False
    return bool(re.match(pattern, head.lstrip("\ufeff")))


def read_document(
    path: Path, format: str | None, encoding: str | None, settings: FileText, max_bytes: int = MAX_BYTES
) -> tuple[Document, str]:
    """Return a file as a document, and the name of the codec that it is in.

    Args:
        path: The file, or "-" for standard input.
        format: The name of its format. With None, its text must show that, or else it is read as plain text.
        encoding: The one that the user named, if any.
        settings: What is to be done with the file. Its name, text and path are filled in here.
        max_bytes: A larger file is refused.
    """
    name = display_name(path)
    declaration = DECLARED_ENCODING if format == "html" else None
    text, codec = read_whole(path, encoding or _fallback_encoding(format), max_bytes, declaration)
    _check_characters(name, text)
    format = format or format_shown(text)
    if not format:
        _check_plain_text(name, text)
        format = "text"
        settings = settings._replace(is_of_unknown_kind=True)
    is_on_disk = isinstance(path, str | os.PathLike) and path != "-"
    file = settings._replace(name=name, text=text, path=os.fspath(path) if is_on_disk else None)
    return Document(file, FORMATS[format]), codec


def messages_of(path: Path, encoding: str | None, language: str | None) -> Iterator[Message]:
    """Yield all the source text of a file, translated or not. `language` is the one that it would be put into."""
    format = format_named(display_name(path))
    settings = FileText("", "", retranslate=True)
    if format == "xcstrings":
        # A file with many languages can be read only for one of them. "und" stands for an undetermined one.
        settings = settings._replace(language=language or "und")
    document, _ = read_document(path, format, encoding, settings)
    for unit in document.units:
        if isinstance(unit, Unit):
            # Several plural forms may translate the same text, which counts once.
            yield from {message.raw: message for message in unit.messages}.values()


def _fallback_encoding(format: str | None) -> str | None:
    """Return the encoding of a format's files that are not UTF-8 and do not say what they are, if it has one."""
    return next((kind.fallback_encoding for kind in CATALOGUE_FORMATS if kind.format_name == format), None)


def _check_characters(name: str, text: str) -> None:
    """Raise InputError, with the line, if a file's text has a zero byte or bytes that could not be decoded."""
    bad = _BAD_CHARACTER.search(text)
    if not bad:
        return
    excerpt = text[max(bad.start() - _CONTEXT_CHARACTERS, 0) : bad.end() + _CONTEXT_CHARACTERS]
    error = line_error(excerpt, name, text.count("\n", 0, bad.start()) + 1)
    if error:
        raise error


def _check_plain_text(name: str, text: str) -> None:
    """Raise InputError if a file of no known format plainly has a structure, which translating its lines would ruin."""
    has_structured_name = without_compression_suffix(name).lower().endswith(_STRUCTURED_SUFFIXES)
    if has_structured_name or text.lstrip("\ufeff").startswith("<?xml"):
        raise InputError(
            f"{name}: giati does not translate this kind of file. If it is one of {', '.join(FORMATS)}, "
            "say which with --format."
        )
