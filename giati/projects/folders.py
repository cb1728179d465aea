"""Translating a folder into itself, or into another of the same shape."""

import io
import os
import shutil
from collections.abc import Iterator

from ..documents.counts import Report
from ..documents.units import OtherLanguage
from ..errors import InputError
from ..system.files import atomic_output, entries_under, make_folder, unwritable
from ..system.guard import Guard, is_in_place
from ..system.inputs import Path, read_bytes
from .files import Job, format_of, is_localised
from .formats import FORMATS, format_named
from .selection import OTHER_LANGUAGE, TEMPLATE, Familiarity, Project

_LINK = "that a link leads out to"


def _path_within(path: Path, folder: Path) -> str | None:
    """Where `path` really lies in `folder`, with slashes, if it does."""
    inner, outer = os.path.realpath(path), os.path.join(os.path.realpath(folder), "")
    return inner[len(outer) :].replace(os.sep, "/") if os.path.join(inner, "").startswith(outer) else None


class Folder:
    """What is not translated is copied, so that links to it still work. A link stays a link, and is never followed."""

    def __init__(self, job: Job, folder: Path, output: Path, source: str | None, familiarity: Familiarity) -> None:
        if output == "-" or os.path.isfile(output):
            raise InputError(f"{folder} is a folder, so --output must name a folder too.")
        self._job, self._folder, self._output, self._left = job, folder, output, dict[str, str]()
        self._in_place, self._nested = is_in_place(folder, output), _path_within(output, folder)
        names = entries_under(folder)
        self._project = Project(os.fspath(folder), names, (source, job.language), familiarity)
        self._names = [name for name in names if not (self._nested and name.startswith(self._nested + "/"))]
        if self._nested and len(self._names) < len(names) and not self._is_another_language(self._nested):
            raise InputError(
                f"{output} lies in {folder} and has files, which are also inputs and could be lost. "
                "Give --output a new folder, or one outside."
            )
        home, name = os.path.split(os.path.realpath(output))
        is_beside = not self._in_place and home == os.path.dirname(os.path.realpath(folder))
        # Another language's folder in the project may hold a translator's work.
        self._spares = bool(self._nested or (is_beside and self._is_another_language(name))) and not job.retranslate
        self._guard = self._checked()

    def _is_another_language(self, path: str) -> bool:
        return any(mark.sure and not self._project.is_source(mark.language) for mark in self._project.marks(path + "/"))

    def _checked(self) -> Guard:
        """Refuse, before any work, an output that would overwrite the folder's files or the job's other inputs."""
        paths = [os.path.join(self._folder, name) for name in self._names]
        guard = Guard(*self._job.inputs, *() if self._in_place else filter(os.path.isfile, paths))
        guard.check_folder(self._output)
        for name, path in zip(self._names, paths, strict=True):
            target = os.path.join(self._output, name)
            reached = os.path.dirname(target) if os.path.islink(path) else target
            if _path_within(reached, self._output) is None:
                raise InputError(f"{target}: a link leads it out of {self._output}. Remove the link.")
            if not self._in_place and not (os.path.islink(path) and os.path.islink(target)):
                guard.check_not_input(target)
        return guard

    def _format(self, path: str) -> str | None:
        format = format_of(path, self._job.encoding)
        return format if self._job.format in (None, format) else None

    def _translation(self, name: str, path: str) -> tuple[bytes, Report] | None:
        """A file's new bytes and its counts, or None if it is left."""
        if not (format := self._format(path)):
            return None
        reason = self._project.refusal_by_name(name, format)
        if self._in_place and name.endswith(".pot"):
            reason = TEMPLATE
        target = os.path.join(self._output, name)
        try:
            if not reason:
                document, codec = self._job.read(path, format, None if self._in_place else target)
                reason = self._project.refusal(name, document)
            if not reason:
                self._guard.check_not_input(target)
                return self._job.translation(document, codec, path, None)
        except OtherLanguage:
            reason = OTHER_LANGUAGE
        self._left[path] = reason
        return None

    def _link(self, path: str, target: str) -> None:
        """A link within the folder leads to the translation of its file."""
        inside = _path_within(path, self._folder)
        if inside is None and (format_named(path) or os.path.isdir(path)):
            self._left[path] = _LINK
        if self._in_place or (self._nested and inside == self._nested):
            return
        goal = os.path.realpath(path)
        if inside is not None:
            goal = os.path.relpath(os.path.join(self._output, inside), os.path.dirname(target))
        try:
            if os.path.islink(target):
                os.unlink(target)
            if not os.path.exists(target):
                os.symlink(goal, target)
        except OSError as error:
            raise unwritable(target, error) from None

    def _file(self, name: str) -> Report | None:
        path, target = os.path.join(self._folder, name), os.path.join(self._output, name)
        make_folder(os.path.dirname(target))
        if os.path.islink(path):
            self._link(path, target)
            return None
        data, report = self._translation(name, path) or (None, None)
        if (self._in_place and data is not None) or (self._spares and os.path.exists(target)):
            if read_bytes(target) == (read_bytes(path) if data is None else data):
                return report
            if self._spares:
                raise InputError(f"{target}: the project has this file already. To replace it, give --retranslate.")
        if data is not None or not (self._in_place or is_localised(os.path.join(self._output, "a.xml"))):
            with atomic_output(target, "wb", like=path) as file, open(path, "rb") as original:
                shutil.copyfileobj(original if data is None else io.BytesIO(data), file)
        return report

    def _results(self) -> Iterator[Report | InputError]:
        for name in self._names:
            try:
                if (report := self._file(name)) is not None:
                    yield report
            except InputError as error:
                yield error

    def translate(self) -> Report:
        """A broken file does not stop the others: its error is raised at the end."""
        results = list(self._results())
        if not results and not self._left:
            raise InputError(f"{self._folder} has no file to translate. The formats are: {', '.join(FORMATS)}.")
        reports = [result for result in results if isinstance(result, Report)]
        total = Report.total(reports, self._left)
        if errors := [str(result) for result in results if isinstance(result, InputError)]:
            raise InputError("\n".join([*errors, f"{len(reports)} other documents were translated: {total.summary()}"]))
        return total
