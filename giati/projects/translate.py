"""Translates one file with a model, and writes it in its own format, encoding and compression."""

import dataclasses
import functools
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..documents.counts import Report
from ..documents.document import Document
from ..documents.doubts import MinConfidence, check_min_confidence
from ..documents.filling import Filler
from ..documents.units import FileText
from ..errors import InputError
from ..layout.messages import Message
from ..locales.paths import android_language
from ..system.compression import compress_like
from ..system.files import atomic_output, make_folder, names_folder
from ..system.guard import Guard, is_in_place
from ..system.inputs import Path, display_name
from ..system.parallel import ordered_map
from ..system.progress import progress_bar
from ..system.terminal import visible
from .files import read_document
from .formats import FORMATS, format_named

# The most messages that a thread translates at a time.
_MAX_BATCH = 500


@dataclasses.dataclass(frozen=True)
class FileTranslator:
    """Translates files with one model and one set of options.

    Attributes:
        run: Translates a batch of messages, as `Translator.run` does.
        language: The language that it writes, if that is known.
        inputs: The other files that the work reads, such as the model. No output may overwrite them.

    The rest are the arguments of `Model.translate_file` by the same names.
    """

    run: Callable[[list[Message]], list[Any]]
    language: str | None = None
    format: str | None = None
    retranslate: bool = False
    min_confidence: MinConfidence = None
    encoding: str | None = None
    threads: int = 1
    progress: bool = False
    inputs: Sequence[Any] = ()
    fuzzy: bool = False

    def __post_init__(self) -> None:
        check_min_confidence(self.min_confidence)
        if not isinstance(self.language, str | None):
            raise InputError(f"Expected the target language as a string, but got {self.language!r:.60}.")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format {self.format} is not known. Choose one of: {', '.join(FORMATS)}.")

    def translate(self, path: Path, output: Path) -> Report:
        """Translate the file at `path` into `output`. An `output` that is a folder gets a file of the same name."""
        in_place = is_in_place(path, output)
        if names_folder(output):
            make_folder(output)
            output = os.path.join(output, os.path.basename(path))
        guard = Guard(*self.inputs) if in_place else Guard(*self.inputs, path)
        guard.check_file(output)
        new_path = None if in_place else output
        document, codec = self.read(path, self.format or format_named(display_name(path)), new_path)
        data, report = self.translate_document(document, codec)
        with atomic_output(output, "wb", like=path) as file:
            file.write(compress_like(data, path, new_path))
        return report

    def read(self, path: Path, format: str | None, new_path: Path | None) -> tuple[Document, str]:
        """Return a file as a document, and its codec. It is to be written to `new_path`, or with None in its place."""
        is_localised = new_path is not None and is_in_android_language_folder(new_path)
        settings = FileText(
            name="",
            text="",
            language=self.language,
            retranslate=self.retranslate,
            is_localised=is_localised,
            fuzzy=self.fuzzy,
        )
        return read_document(path, format, self.encoding, settings)

    def translate_document(self, document: Document, codec: str) -> tuple[bytes, Report]:
        """Return the bytes of a document's translation, not yet compressed, and what became of its units."""
        label = visible(os.path.basename(document.source.name))
        filler = Filler(functools.partial(self._translate_messages, label), self.min_confidence)
        text, report = document.translated(filler)
        return document.encoded(text, codec), report

    def _translate_messages(self, label: str, messages: list[Message]) -> Iterator[Any]:
        """Yield the result for each message, in order. `label` stands beside the progress bar."""
        batch_size = min(len(messages) // self.threads + 1, _MAX_BATCH)
        batches = (messages[start : start + batch_size] for start in range(0, len(messages), batch_size))
        bar = progress_bar(desc=label, total=len(messages), unit=" texts", is_wanted=self.progress)
        with bar, ThreadPoolExecutor(self.threads) as pool:
            for results in ordered_map(pool if self.threads > 1 else None, 2 * self.threads, self.run, batches):
                bar.update(len(results))
                yield from results


def is_in_android_language_folder(path: Path) -> bool:
    """Tell whether a file lies in one of Android's folders for a language, such as values-de."""
    folder = os.path.basename(os.path.dirname(os.path.abspath(path)))
    return android_language(folder) is not None
