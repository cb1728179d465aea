"""Where a project's record lies, and reading and writing its files line by line."""

import contextlib
import glob
import os
import re
import urllib.parse
from collections.abc import Callable, Iterable, Iterator

from ..locales.paths import languages_in_path
from ..system.encodings import read_text
from ..system.files import atomic_output, make_folder, unwritable
from ..system.locks import exclusive

RECORD_FOLDER = ".giati"
# This makes git keep the lines of both branches, where it would else report a conflict.
_GIT_ATTRIBUTES = "*.jsonl merge=union\n*.txt merge=union\n"
# A merge by a tool that ignores those attributes leaves such lines. What lies between them is sound.
CONFLICT_MARKER = re.compile(r"(?:<{7}|\|{7}|={7}|>{7})(?: .*)?")


def real_path(path: str) -> str:
    """Return the name by which the record knows a file, however the user reached its folder."""
    folder, name = os.path.split(os.path.abspath(path))
    return os.path.join(os.path.realpath(folder), name)


def _upwards(folder: str) -> Iterator[str]:
    """Yield a folder and each one above it."""
    yield folder
    while os.path.dirname(folder) != folder:
        folder = os.path.dirname(folder)
        yield folder


def _has_record(folder: str) -> bool:
    return os.path.isdir(os.path.join(folder, RECORD_FOLDER))


def home_of(project: str) -> str:
    """Return the folder whose record a project's new drafts go into.

    That is the nearest one in its repository that has a record. If none has, it is the project's folder. But tools take
    anything in a folder of locales for a language, so if it is one of those, the repository's root is taken.
    """
    project = os.path.realpath(project)
    for folder in _upwards(project):
        if _has_record(folder):
            return folder
        if os.path.exists(os.path.join(folder, ".git")):
            return folder if _holds_locales(project) else project
    return project


def _holds_locales(folder: str) -> bool:
    """Tell whether a folder has files or folders that are named for languages."""
    try:
        with os.scandir(folder) as entries:
            paths = [f"{entry.name}/messages.json" if entry.is_dir() else entry.name for entry in entries]
    except OSError:
        return False  # Walking the project will report it.
    return any(reading.sure for path in paths for reading in languages_in_path(path))


def lock_record(folder: str) -> contextlib.AbstractContextManager[None]:
    """Keep other runs from a folder's record, which need not exist yet, while the block runs."""
    return exclusive(os.path.join(folder, "giati-record"))


def folders_with_records(paths: Iterable[str]) -> set[str]:
    """Return every folder above some files that has a record. Runs on parts of a project may leave several."""
    parents = {os.path.dirname(path) for path in paths}
    folders = {folder for parent in parents for folder in _upwards(parent)}
    return set(filter(_has_record, folders))


def records_under(project: str, is_skipped: Callable[[str], bool]) -> set[str]:
    """Return the folders in a project that have a record. Their files may since have been moved out of them."""
    folders = set()
    for folder, names, _ in os.walk(os.path.realpath(project)):
        if RECORD_FOLDER in names:
            folders.add(folder)
        names[:] = [name for name in names if not (name.startswith(".") or is_skipped(name))]
    return folders


def languages_with_files(folder: str) -> set[str]:
    """Return the languages of which any part of a folder's record has a file."""
    paths = glob.glob(os.path.join(glob.escape(folder), RECORD_FOLDER, "*", "*"))
    return {urllib.parse.unquote(os.path.splitext(os.path.basename(path))[0]) for path in paths}


def nearest_folder(path: str, folders: set[str]) -> str | None:
    """Return the deepest of some folders that holds a file, if any does."""
    return next((folder for folder in _upwards(os.path.dirname(path)) if folder in folders), None)


def relative_name(path: str, folder: str) -> str:
    """Return a file's path within a folder, written in the same way on every system."""
    return os.path.relpath(path, folder).replace(os.sep, "/")


def language_file(folder: str, part: str, language: str, suffix: str) -> str:
    """Return the path of a language's file in one part of a folder's record."""
    return os.path.join(folder, RECORD_FOLDER, part, urllib.parse.quote(language, safe="@") + suffix)


def languages_in(folder: str, part: str, suffix: str) -> list[str]:
    """Return the languages that have a file in one part of a folder's record."""
    part_folder = os.path.join(folder, RECORD_FOLDER, part)
    names = sorted(os.listdir(part_folder)) if os.path.isdir(part_folder) else []
    return [urllib.parse.unquote(name.removesuffix(suffix)) for name in names if name.endswith(suffix)]


def read_lines(path: str) -> Iterator[tuple[int, str]]:
    """Yield each line of a record's file with its number, without blank ones and a merge's markers."""
    if not os.path.isfile(path):
        return
    text = "".join(read_text(path)).lstrip("\ufeff")
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line and not CONFLICT_MARKER.fullmatch(line):
            yield number, line


def write_lines(path: str, lines: Iterable[str]) -> None:
    """Give a record's file these lines, sorted. It is not touched if it has just those, and is removed if none."""
    text = "".join(f"{line}\n" for line in sorted(set(lines)))
    old_text = "".join(read_text(path)).replace("\r\n", "\n") if os.path.isfile(path) else ""
    if text == old_text:
        return
    if not text:
        remove_file(path)
        return
    part_folder = os.path.dirname(path)
    make_folder(part_folder)
    attributes = os.path.join(os.path.dirname(part_folder), ".gitattributes")
    if not os.path.exists(attributes):
        _write(attributes, _GIT_ATTRIBUTES)
    _write(path, text)


def _write(path: str, text: str) -> None:
    with atomic_output(path, "wb") as file:
        file.write(text.encode())


def remove_file(path: str) -> None:
    try:
        os.remove(path)
    except OSError as error:
        raise unwritable(path, error) from None
