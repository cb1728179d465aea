"""Translating one file: how it is read, and how it is written."""

import dataclasses
import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..documents.counts import Report
from ..documents.document import Document
from ..documents.filling import Filler
from ..documents.html import DECLARED_ENCODING
from ..documents.units import FileText, Unit
from ..errors import InputError, check_number
from ..formats.key_values import fallback_encoding
from ..layout.messages import Message
from ..locales.paths import android_language
from ..system.compression import compress_like, without_compression_suffix
from ..system.encodings import UNDECODABLE, read_whole
from ..system.files import atomic_output, make_folder
from ..system.guard import Guard, is_in_place
from ..system.inputs import Path, display_name
from ..system.lines import line_error
from ..system.parallel import ordered_map
from .formats import FORMATS, format_named, format_shown

MAX_BYTES = 200_000_000
_MAX_BATCH = 500


@dataclasses.dataclass(frozen=True)
class Job:
    """`run` translates a batch of messages, as `Translator.run` does. `language` is the one that it writes.

    `inputs` are the other files that it rests on, such as the model.
    """

    run: Callable[[list[Message]], list[Any]]
    language: str | None
    format: str | None
    retranslate: bool
    min_confidence: float | None
    encoding: str | None
    threads: int
    progress: bool
    inputs: Sequence[Any] = ()
    fuzzy: bool = False

    def __post_init__(self) -> None:
        if self.min_confidence is not None:
            check_number("--min-confidence", self.min_confidence, 0, 1, whole=False)
        if not isinstance(self.language, str | None):
            raise InputError(f"Expected the target language as a string, but got {self.language!r:.60}.")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format {self.format} is not known. Choose one of: {', '.join(FORMATS)}.")

    def _translated(self, label: str, texts: list[Message]) -> Iterator[Any]:
        from tqdm import tqdm

        size = min(len(texts) // self.threads + 1, _MAX_BATCH)
        batches = (texts[start : start + size] for start in range(0, len(texts), size))
        bar = tqdm(desc=label, total=len(texts), unit=" texts", leave=False, disable=None if self.progress else True)
        with bar, ThreadPoolExecutor(self.threads) as pool:
            for results in ordered_map(pool if self.threads > 1 else None, 2 * self.threads, self.run, batches):
                bar.update(len(results))
                yield from results

    def read(self, path: Path, format: str | None, output: Path | None) -> tuple[Document, str]:
        """The file, and the codec that it is in. It is to be written to `output`, or with None in its own place."""
        wishes = FileText("", "", self.language, self.retranslate, is_localised(output), self.fuzzy)
        return read_document(path, format, self.encoding, wishes)

    def translation(self, document: Document, codec: str, path: Path, output: Path | None) -> tuple[bytes, Report]:
        """The bytes to write, compressed as the name of `output` says, or else as they were."""
        label = os.path.basename(document.source.name)
        text, report = document.translated(Filler(lambda texts: self._translated(label, texts), self.min_confidence))
        return compress_like(document.encoded(text, codec), path, output), report

    def translate(self, path: Path, output: Path) -> Report:
        """An `output` that is a folder gets a file of the same name."""
        name, in_place = display_name(path), is_in_place(path, output)
        if output != "-" and (os.path.isdir(output) or os.fspath(output).endswith(os.sep)):
            make_folder(output)
            output = os.path.join(output, os.path.basename(path))
        Guard(*self.inputs, None if in_place else path).check_file(output)
        document, codec = self.read(path, self.format or format_named(name), None if in_place else output)
        data, report = self.translation(document, codec, path, None if in_place else output)
        with atomic_output(output, "wb", like=path) as file:
            file.write(data)
        return report


def format_of(path: str, encoding: str | None) -> str | None:
    """That of a file in a folder: by its name, or for XML by its content."""
    if not (format := format_named(path)) and path.lower().endswith((".xml", ".ts")):
        text = read_whole(path, encoding, MAX_BYTES)[0]
        return format_shown(text) if text.lstrip("\ufeff \t\r\n").startswith("<") else None
    return format


def read_document(
    path: Path, format: str | None, encoding: str | None, wishes: FileText, most: int = MAX_BYTES
) -> tuple[Document, str]:
    """A file and its codec. `wishes` says what is to be done with it, and it may have the `most` bytes."""
    name, encoding = display_name(path), encoding or fallback_encoding(f".{format}")
    text, codec = read_whole(path, encoding, most, DECLARED_ENCODING if format == "html" else None)
    if bad := re.search(f"[\0{UNDECODABLE}]", text):
        near = text[max(bad.start() - 20, 0) : bad.end() + 20]
        raise line_error(near, name, text.count("\n", 0, bad.start()) + 1)  # type: ignore[misc]
    format = format or format_shown(text) or _text_format(without_compression_suffix(name), text)
    on_disk = os.fspath(path) if isinstance(path, str | os.PathLike) and path != "-" else None
    return Document(wishes._replace(name=name, text=text, path=on_disk), FORMATS[format]), codec


def messages_of(path: Path, encoding: str | None, language: str | None) -> Iterator[Message]:
    """All the source text of a file, translated or not."""
    format = format_named(display_name(path))
    wishes = FileText("", "", (language or "und") if format == "xcstrings" else None, retranslate=True)
    units = read_document(path, format, encoding, wishes)[0].units
    return (
        message
        for unit in units
        if isinstance(unit, Unit)
        for message in dict((m.raw, m) for m in unit.messages).values()
    )


def is_localised(output: Path | None) -> bool:
    """Whether it lies in one of Android's folders for a language."""
    return (
        output is not None and android_language(os.path.basename(os.path.dirname(os.path.abspath(output)))) is not None
    )


def _text_format(name: str, text: str) -> str:
    """A file of an unknown kind is plain text, unless translating its lines would plainly ruin it."""
    structured = r"(?i)\.(xml|tmx|ts|resx|ya?ml|toml|ini|csv|tsv|stringsdict|ftl|ass|rst|tex|rtf|pdf|js|py|php)$"
    if re.search(structured, name) or text.lstrip("\ufeff").startswith("<?xml"):
        raise InputError(
            f"{name}: giati does not translate this kind of file. If it is one of {', '.join(FORMATS)}, "
            "say which with --format."
        )
    return "text"
