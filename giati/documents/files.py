"""Translating a file or a folder: what is read, what is written, and what is said."""

import dataclasses
import logging
import os
import re
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..errors import InputError, check_number
from ..system.encodings import UNDECODABLE, Path, check_path, display_name, read_whole
from ..system.files import atomic_output, files_under, line_error, make_folder
from ..system.parallel import ordered_map
from ..text.languages import same_language
from .filling import Filler, UnitCounts
from .formats import FORMATS, format_named, format_shown, translate_text
from .html import DECLARED_ENCODING
from .units import OtherLanguage, Source

_log = logging.getLogger("giati")
MAX_BYTES = 200_000_000
_BATCH = 64


@dataclasses.dataclass(frozen=True)
class Job:
    """`run` translates a batch of texts, as `Translator.run` does. `language` is the one that it writes."""

    run: Callable[[list[str]], list[Any]]
    language: str | None
    format: str | None
    retranslate: bool
    min_confidence: float | None
    encoding: str | None
    threads: int
    progress: bool

    def _translated(self, label: str, texts: list[str]) -> Iterator[Any]:
        from tqdm import tqdm

        batches = (texts[start : start + _BATCH] for start in range(0, len(texts), _BATCH))
        bar = tqdm(desc=label, total=len(texts), unit=" texts", leave=False, disable=None if self.progress else True)
        with bar, ThreadPoolExecutor(self.threads) as pool:
            for results in ordered_map(pool if self.threads > 1 else None, 2 * self.threads, self.run, batches):
                bar.update(len(results))
                yield from results

    def _file(self, path: Path, output: Path) -> UnitCounts:
        name = display_name(path)
        format = self.format or format_named(re.sub(r"\.(gz|bz2|xz)$", "", name))
        text, codec = read_whole(path, self.encoding, MAX_BYTES, DECLARED_ENCODING if format == "html" else None)
        if bad := re.search(f"[\0{UNDECODABLE}]", text):
            near = text[max(bad.start() - 20, 0) : bad.end() + 20]
            raise line_error(near, name, text.count("\n", 0, bad.start()) + 1)  # type: ignore[misc]
        format = format or format_shown(text) or _text_format(name, text)
        filler = Filler(lambda texts: self._translated(os.path.basename(name), texts), self.min_confidence)
        result, counts = translate_text(Source(name, text, self.language, self.retranslate), format, filler)
        with atomic_output(output, "wb") as file:
            file.write(text.encode(codec) if result == text else FORMATS[format].encode(result, codec, text))
        return counts

    def _is_wanted(self, path: str, relative: str) -> bool:
        """Whether a file in a folder is a document, and not a catalogue in the folder of another language."""
        format = format_named(path)
        if not format and path.lower().endswith(".xml"):
            format = format_shown(read_whole(path, self.encoding, MAX_BYTES)[0])
        if format == "po" and self.language and (other := re.search("([^/]+)/LC_MESSAGES/", relative)):
            return self.format in (None, "po") and same_language(other[1], self.language)
        return format is not None and self.format in (None, format)

    def _folder(self, folder: Path, output: Path) -> Iterator[UnitCounts | InputError]:
        """What is not translated is copied, so that links to it still work."""
        in_place = os.path.exists(output) and os.path.samefile(folder, output)
        names = files_under(folder, without=None if in_place else output)
        inputs = {os.path.realpath(os.path.join(folder, name)) for name in names}
        if not in_place and any(os.path.realpath(os.path.join(output, name)) in inputs for name in names):
            raise InputError(f"{output}: the output would overwrite files of {folder}. Give --output another folder.")
        for name in names:
            path, target = os.path.join(folder, name), os.path.join(output, name)
            make_folder(os.path.dirname(target))
            try:
                if self._is_wanted(path, name):
                    yield self._file(path, target)
                    continue
            except OtherLanguage:
                _log.info("%s is for another language, and stays as it is", path)
            except InputError as error:
                yield error
                continue
            if not in_place:
                with atomic_output(target, "wb") as copy, open(path, "rb") as original:
                    shutil.copyfileobj(original, copy)

    def translate(self, path: Path, output: Path) -> UnitCounts:
        """In a folder, a broken file does not stop the others: its error is raised at the end."""
        check_path(path)
        check_path(output)
        if self.min_confidence is not None:
            check_number("--min-confidence", self.min_confidence, 0, 1, whole=False)
        if not isinstance(self.language, str | None):
            raise InputError(f"Expected the target language as a string, but got {self.language!r:.60}.")
        if self.format not in (None, *FORMATS):
            raise InputError(f"--format {self.format} is not known. Choose one of: {', '.join(FORMATS)}.")
        if not os.path.isdir(path):
            return self._file(path, os.path.join(output, os.path.basename(path)) if os.path.isdir(output) else output)
        if output == "-" or os.path.isfile(output):
            raise InputError(f"{path} is a folder, so --output must name a folder too.")
        if not (results := list(self._folder(path, output))):
            raise InputError(f"{path} has no file to translate. The formats are: {', '.join(FORMATS)}.")
        if errors := [str(result) for result in results if isinstance(result, InputError)]:
            raise InputError("\n".join([*errors, f"{len(results) - len(errors)} other documents were translated."]))
        return UnitCounts(*map(sum, zip(*results, strict=True)))  # type: ignore[arg-type]


def _text_format(name: str, text: str) -> str:
    """A file of an unknown kind is plain text, unless translating its lines would plainly ruin it."""
    structured = r"(?i)\.(xml|tmx|ts|resx|ya?ml|toml|ini|csv|tsv|properties|strings|ftl|ass|rst|tex|rtf|pdf|js|py|php)$"
    if re.search(structured, name) or text.lstrip("\ufeff").startswith("<?xml"):
        raise InputError(
            f"{name}: giati does not translate this kind of file. If it is one of {', '.join(FORMATS)}, "
            "say which with --format."
        )
    return "text"
