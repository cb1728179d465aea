"""Finds the packages that `--installed` borrows from: the system's, Python's, and those in a project's node_modules."""

import functools
import glob
import os
import site
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..locales.tags import same_language
from ..projects.walk import is_build_folder, walk_project
from .packages import COMPILED_SUFFIXES, LIBRARY_FOLDERS, Package, split_into_packages

# Where systems, Homebrew and MacPorts keep their locale folders, and where programs keep theirs.
_SYSTEM_FOLDERS = (
    "/usr/share",
    "/usr/local/share",
    "/opt/homebrew/share",
    "/opt/local/share",
    "/home/linuxbrew/.linuxbrew/share",
    "/usr/lib",
    "/usr/lib64",
    "/usr/local/lib",
    "/opt",
)
# How far below one of those a folder of messages may lie: libreoffice/program/resource/de/LC_MESSAGES.
_MAX_DEPTH = 5
# The folders in which all programs keep their catalogues together, so that each file is a package.
_SHARED_LOCALE_FOLDERS = ("locale", "locale-langpack", "locale-bundle")
# Where a virtual environment has its packages, on Unix and on Windows.
_SITE_PATTERNS = ("lib/*/site-packages", "Lib/site-packages")


class InstalledPackages:
    """Lists what is installed for the project in a folder. Nothing is listed before it is asked for."""

    def __init__(self, project_folder: str) -> None:
        self._project_folder = project_folder

    def packages(self, language: str) -> list[Package]:
        """Return the packages that may have a language, those nearest to the project first."""
        return [*self._libraries, *self._system_packages(language)]

    @functools.cached_property
    def _libraries(self) -> list[Package]:
        packages = []
        for folder in _existing([*_project_libraries(self._project_folder), *python_folders()]):
            try:
                names = walk_project(folder).names
            except InputError:
                continue  # What this user may not read is not installed for them.
            packages += split_into_packages(Package(folder, folder, names, is_installed=True, may_be_copy=True))
        return packages

    @functools.cached_property
    def _message_folders(self) -> list[tuple[str, str]]:
        """Each folder named LC_MESSAGES, as the system folder that it lies under and its path within that."""
        roots = _existing(system_folders())
        return [(root, name) for root in roots for name in _find_message_folders(root, "", roots)]

    def _system_packages(self, language: str) -> Iterator[Package]:
        """Yield the system's compiled catalogues in any variety of a language, by the program that they are of."""
        names_by_package = defaultdict[tuple[str, str], list[str]](list)
        for root, folder in self._message_folders:
            parts = folder.split("/")
            if len(parts) < 2 or not same_language(parts[-2], language):
                continue
            for entry in _entries(os.path.join(root, folder)):
                if entry.name.endswith(COMPILED_SUFFIXES):
                    is_shared = parts[0] in _SHARED_LOCALE_FOLDERS
                    title = os.path.splitext(entry.name)[0] if is_shared else parts[0]
                    names_by_package[title, root].append(f"{folder}/{entry.name}")
        for (title, root), names in names_by_package.items():
            yield Package(title, root, names, is_installed=True, may_be_copy=True)


def system_folders() -> list[str]:
    """Return the folders under which the system's programs may have their translations."""
    user_data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    shared_data = os.environ.get("XDG_DATA_DIRS", "").split(os.pathsep)
    folders = [user_data, *shared_data, os.path.join(sys.prefix, "share"), *_SYSTEM_FOLDERS]
    return list(filter(os.path.isabs, folders))


def python_folders() -> list[str]:
    """Return the folders with the packages of the active virtual environment and of the running Python."""
    active = os.environ.get("VIRTUAL_ENV")
    folders = _site_folders(active) if active else []
    folders += site.getsitepackages()
    return folders + [folder for folder in sys.path if os.path.basename(folder) in LIBRARY_FOLDERS]


def _site_folders(environment: str) -> list[str]:
    patterns = [os.path.join(glob.escape(environment), pattern) for pattern in _SITE_PATTERNS]
    return [folder for pattern in patterns for folder in sorted(glob.glob(pattern))]


def _project_libraries(project_folder: str) -> Iterator[str]:
    """Yield the folders of libraries in a project at any depth, and beside each folder above it in its repository."""
    for folder, inner_names, _ in os.walk(project_folder):
        yield from _libraries_in(folder)
        inner_names[:] = sorted(name for name in inner_names if not (name.startswith(".") or is_build_folder(name)))
    outer_folders = []
    folder = os.path.realpath(project_folder)
    while not os.path.exists(os.path.join(folder, ".git")):
        if os.path.dirname(folder) == folder:
            return  # It is in no repository.
        folder = os.path.dirname(folder)
        outer_folders.append(folder)
    for folder in outer_folders:
        yield from _libraries_in(folder)


def _libraries_in(folder: str) -> Iterator[str]:
    """Yield a folder's node_modules, and the packages of the virtual environments that lie directly in it."""
    for entry in _entries(folder):
        if entry.name == "node_modules":
            yield entry.path
            yield os.path.join(entry.path, ".pnpm")  # pnpm keeps the files here, and only links to them above.
        elif os.path.isfile(os.path.join(entry.path, "pyvenv.cfg")):
            yield from _site_folders(entry.path)


def _find_message_folders(root: str, prefix: str, roots: list[str]) -> Iterator[str]:
    """Yield the folders named LC_MESSAGES under `root`/`prefix`. The other `roots` are searched by themselves."""
    for entry in _entries(os.path.join(root, prefix)):
        name = prefix + entry.name
        if entry.name == "LC_MESSAGES":
            yield name
            continue
        is_skipped = entry.name.startswith(".") or entry.name in LIBRARY_FOLDERS or entry.path in roots
        if entry.is_dir(follow_symlinks=False) and not is_skipped and name.count("/") + 1 < _MAX_DEPTH:
            yield from _find_message_folders(root, f"{name}/", roots)


def _entries(folder: str) -> list[os.DirEntry[str]]:
    """Return what a folder holds, in order, or nothing if it cannot be listed."""
    try:
        with os.scandir(folder) as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except OSError:
        return []


def _existing(folders: Iterable[str]) -> list[str]:
    """Return the real paths of those folders that exist, each once."""
    return list(dict.fromkeys(os.path.realpath(folder) for folder in folders if os.path.isdir(folder)))
