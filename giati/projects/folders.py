"""Translates a folder into itself, or into another of the same shape.

What is not translated is copied, so that links to it still work. A symbolic link stays one, and is never followed.
"""

import logging
import os
import shutil
from typing import NamedTuple

from ..documents.counts import Report
from ..documents.units import OtherLanguage
from ..errors import GiatiError, InputError
from ..system.compression import compress_like
from ..system.files import atomic_output, make_folder, unwritable
from ..system.guard import Guard, is_in_place
from ..system.inputs import Path, open_bytes, read_bytes
from ..system.wording import counted
from .files import format_of
from .formats import FORMATS, format_named
from .selection import Familiarity, FileSelector, LeftBecause
from .translate import FileTranslator, is_in_android_language_folder
from .walk import walk_project

_log = logging.getLogger("giati")


class _TranslatedFile(NamedTuple):
    """The bytes that are to be written for a file, and what became of its units."""

    data: bytes
    report: Report


class FolderTranslator:
    """Translates those files of a `folder` that are in the model's source language into the folder `output`.

    Making one checks the output, so that nothing is written if a file could be lost.

    Args:
        translator: Translates each file.
        folder: The input.
        output: It may be `folder` itself, or lie in it.
        source_language: The model's, or None if it is not known.
        familiarity: Tells how much of a text the model knows.
    """

    def __init__(
        self,
        translator: FileTranslator,
        folder: Path,
        output: Path,
        source_language: str | None,
        familiarity: Familiarity,
    ) -> None:
        if output == "-" or os.path.isfile(output):
            raise InputError(f"{folder} is a folder, so --output must name a folder too.")
        self._translator = translator
        self._folder = os.fspath(folder)
        self._output = os.fspath(output)
        self._in_place = is_in_place(folder, output)
        # The path of the output within the folder, if it lies there.
        self._inner_output = _path_within(output, folder)
        # The reason for each file that was left as it is, by its path.
        self._left: dict[str, str] = {}

        files = walk_project(folder)
        self._unreadable = files.unreadable
        self._selector = FileSelector(self._folder, files.names, source_language, translator.language, familiarity)
        self._names = self._without_output(files.names)
        self._keeps_existing_files = self._may_hold_translations() and not translator.retranslate
        self._guard = self._check_output()

    def translate(self) -> Report:
        """Translate the folder, and return the counts of all its files together.

        Raises:
            InputError: Some files could not be read or written. It names each, after the others are done.
        """
        self._report_unreadable_folders()
        reports = []
        errors = []
        for name in self._names:
            try:
                report = self._translate_or_copy(name)
            except GiatiError as error:
                errors.append(str(error))
                continue
            if report is not None:
                reports.append(report)
        if not (reports or errors or self._left):
            raise InputError(f"{self._folder} has no file to translate. The formats are: {', '.join(FORMATS)}.")
        total = Report.total(reports, self._left)
        if errors:
            raise InputError(
                "\n".join([*errors, f"Translated {counted(len(reports), 'other document')}: {total.summary()}"])
            )
        return total

    def _without_output(self, names: list[str]) -> list[str]:
        """Return the files that do not lie in the output. It may have some only if it is named for another language."""
        if not self._inner_output:
            return names
        inputs = [name for name in names if not name.startswith(self._inner_output + "/")]
        if len(inputs) < len(names) and not self._selector.is_for_another_language(self._inner_output):
            raise InputError(
                f"{self._output} lies in {self._folder} and has files, which are also inputs and could be lost. "
                "Give --output a new folder, or one outside."
            )
        return inputs

    def _may_hold_translations(self) -> bool:
        """Tell whether the output may hold a translator's work: it is in the folder, or is a language's beside it."""
        if self._inner_output:
            return True
        parent, name = os.path.split(os.path.realpath(self._output))
        is_beside = not self._in_place and parent == os.path.dirname(os.path.realpath(self._folder))
        return is_beside and self._selector.is_for_another_language(name)

    def _check_output(self) -> Guard:
        """Refuse an output that would overwrite the folder's files or another input, and return the guard of those."""
        paths = [os.path.join(self._folder, name) for name in self._names]
        protected_files = [] if self._in_place else list(filter(os.path.isfile, paths))
        guard = Guard(*self._translator.inputs, *protected_files)
        guard.check_folder(self._output)
        for name, path in zip(self._names, paths, strict=True):
            target = os.path.join(self._output, name)
            # A link is made anew in its folder, whereas a file is written wherever its name leads.
            written_place = os.path.dirname(target) if os.path.islink(path) else target
            if _path_within(written_place, self._output) is None:
                raise InputError(f"{target}: a link leads it out of {self._output}. Remove the link.")
            replaces_a_link = os.path.islink(path) and os.path.islink(target)
            if not (self._in_place or replaces_a_link):
                guard.check_not_input(target)
        return guard

    def _report_unreadable_folders(self) -> None:
        """Name each folder that could not be listed, and count it as left."""
        for name, reason in self._unreadable.items():
            path = os.path.join(self._folder, name)
            _log.warning("warning: %s: cannot be read, and is passed over: %s.", path, reason)
            self._left[path] = LeftBecause.UNREADABLE.value

    def _translate_or_copy(self, name: str) -> Report | None:
        """Write the output for one file or link. Return its counts if it was translated."""
        path = os.path.join(self._folder, name)
        target = os.path.join(self._output, name)
        make_folder(os.path.dirname(target))
        if os.path.islink(path):
            self._copy_link(path, target)
            return None
        translated = self._translate_file(name, path, target)
        if translated is None:
            self._copy_file(path, target)
            return None
        if self._is_to_be_written(target, translated.data):
            with atomic_output(target, "wb", like=path) as file:
                file.write(translated.data)
        return translated.report

    def _translate_file(self, name: str, path: str, target: str) -> _TranslatedFile | None:
        """Return a file's translation, or None if it has none. If it is in a known format, note why it is left."""
        format = format_of(path, self._translator.encoding)
        if not format or self._translator.format not in (None, format):
            return None
        try:
            result = self._translate_if_selected(name, path, target, format)
        except OtherLanguage:
            result = LeftBecause.OTHER_LANGUAGE
        if isinstance(result, LeftBecause):
            self._left[path] = result.value
            return None
        return result

    def _translate_if_selected(self, name: str, path: str, target: str, format: str) -> _TranslatedFile | LeftBecause:
        """Return a file's translation, or the reason why it is not the model's to translate."""
        if self._in_place and name.endswith(".pot"):
            return LeftBecause.TEMPLATE
        reason = self._selector.reason_in_path(name, format)
        if reason:
            return reason
        document, codec = self._translator.read(path, format, None if self._in_place else target)
        reason = self._selector.reason_in_content(name, document)
        if reason:
            return reason
        self._guard.check_not_input(target)
        data, report = self._translator.translate_document(document, codec)
        return _TranslatedFile(compress_like(data, path, None), report)

    def _is_to_be_written(self, target: str, data: bytes) -> bool:
        """Tell whether `target` lacks these bytes. Raise InputError if it has others, which must not be replaced."""
        if not os.path.isfile(target):
            return True
        if os.path.getsize(target) == len(data) and read_bytes(target) == data:
            return False
        if self._keeps_existing_files:
            raise InputError(f"{target}: the project has this file already. To replace it, give --retranslate.")
        return True

    def _copy_file(self, path: str, target: str) -> None:
        """Copy a file that is not translated. Android needs no copy in a language's folder, since it falls back."""
        if self._in_place or is_in_android_language_folder(os.path.join(self._output, os.path.basename(target))):
            return
        if self._keeps_existing_files and os.path.exists(target):
            if not self._is_to_be_written(target, read_bytes(path)):
                return
        with open_bytes(path) as original, atomic_output(target, "wb", like=path) as copy:
            shutil.copyfileobj(original, copy)

    def _copy_link(self, path: str, target: str) -> None:
        """Make a link in the output. One that leads to a file of the folder then leads to that file's translation."""
        inner_path = _path_within(path, self._folder)
        if inner_path is None and (format_named(path) or os.path.isdir(path)):
            self._left[path] = LeftBecause.LINK.value
        leads_to_the_output = bool(self._inner_output) and inner_path == self._inner_output
        if self._in_place or leads_to_the_output:
            return
        if inner_path is None:
            destination = os.path.realpath(path)
        else:
            destination = os.path.relpath(os.path.join(self._output, inner_path), os.path.dirname(target))
        try:
            if os.path.islink(target):
                os.unlink(target)
            if not os.path.exists(target):
                os.symlink(destination, target)
        except OSError as error:
            raise unwritable(target, error) from None


def _path_within(path: Path, folder: Path) -> str | None:
    """Return where `path` really lies within `folder`, with slashes. That is "" for the folder, and None outside it."""
    real_path = os.path.realpath(path)
    prefix = os.path.join(os.path.realpath(folder), "")  # It ends in a separator.
    if not os.path.join(real_path, "").startswith(prefix):
        return None
    return real_path[len(prefix) :].replace(os.sep, "/")
