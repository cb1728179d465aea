"""The files of a project, while `discovery.py` works out what each is for.

A file's *name* is its path within the project, with slashes. Its *path* starts with the project's folder.
"""

import contextlib
import functools
import os
from collections.abc import Iterable, Iterator

from ..catalogues.catalogue import Catalogue
from ..catalogues.platforms import Platform
from ..documents.document import Document
from ..errors import InputError
from ..locales.paths import languages_in_path
from .catalogue_files import CatalogueFiles
from .walk import is_in_build_folder, walk_project

# Why a file is left that holds source text, such as a module's en.json or a template, if no language has its like.
NO_TRANSLATION = "of which no translation was found"
# How many files are kept in memory while their languages are found. Each is asked about a few times in a row.
_KEPT_FILES = 4


class Inventory:
    """Lists a project's files, and records what becomes of them. With `names`, only those files are taken.

    Attributes:
        kinds: The format of each file that has one of the catalogues' formats, by its name.
        other_names: The names of the other files, and of links.
        used: The names of the files that are accounted for.
        unread: The reason why a file that looks like a catalogue is not used, by its path.
        errors: The error of each broken catalogue.
    """

    def __init__(
        self, folder: str, source_language: str, files: CatalogueFiles, names: Iterable[str] | None = None
    ) -> None:
        self.folder = folder
        self.source_language = source_language
        self._files = files
        self.kinds: dict[str, type[Catalogue]] = {}
        self.other_names: set[str] = set()
        self.used: set[str] = set()
        self.unread: dict[str, str] = {}
        self.errors: list[str] = []
        self.catalogue = functools.lru_cache(_KEPT_FILES)(self._catalogue)
        for name in self._list_files() if names is None else names:
            self._add(name)

    def _list_files(self) -> list[str]:
        listing = walk_project(self.folder)
        for name, reason in listing.unreadable.items():
            self.leave([name], f"that could not be listed ({reason})")
        return [name for name in listing.names if not is_in_build_folder(name)]

    def _add(self, name: str) -> None:
        path = self.path(name)
        try:
            kind = None if os.path.islink(path) else self._files.kind_of(path)
        except InputError:
            if any(reading.sure for reading in languages_in_path(name)):
                self.leave([name], "that could not be read")
            return
        if kind:
            self.kinds[name] = kind
        else:
            self.other_names.add(name)

    def path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self.folder, name))

    def paths(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.path, names))

    def document(self, name: str) -> Document:
        return self._files.read(self.path(name), self.kinds[name]).document

    def _catalogue(self, name: str) -> Catalogue:
        """Return a file as a catalogue of any platform, which is enough to ask it for its languages."""
        kind = self.kinds[name]
        return kind(self.document(name).source, kind.platforms[-1])

    def stated_language(self, name: str) -> str | None:
        return next(iter(self.catalogue(name).languages()), None)

    def platform_of(self, name: str) -> Platform:
        return self._files.platform_of(self.catalogue(name))

    def leave(self, names: Iterable[str], reason: str) -> None:
        """Note that some files are not used. The reason goes on from "left 3 files"."""
        for name in names:
            self.used.add(name)
            self.unread[self.path(name)] = reason

    @contextlib.contextmanager
    def going_on(self) -> Iterator[None]:
        """Note the error of a broken file, so that it does not stop the others."""
        try:
            yield
        except InputError as error:
            self.errors.append(str(error))
