"""Finds what the paths of `--bitext` hold: packages of catalogues, and corpora. `packages.py` defines a package."""

import enum
import os
import tempfile
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..locales.paths import languages_in_path
from ..projects.walk import walk_project
from ..record.folders import RECORD_FOLDER
from .archives import is_archive, unpack
from .packages import Package, has_catalogues, has_suffix, is_in_other_language, may_be_catalogue, split_into_packages

# The ending of a translation memory, which no other kind of file has.
MEMORY_SUFFIXES = (".tmx",)
# The endings of the files that may be a whole corpus.
_CORPUS_SUFFIXES = (*MEMORY_SUFFIXES, ".tsv", ".csv", ".jsonl", ".xlsx")


class CorpusPlace(enum.Enum):
    """Where a corpus was met. `borrower.py` says what follows from that."""

    # The user named just this.
    NAMED = enum.auto()
    # It is all that an unpacked archive has to offer.
    ARCHIVE = enum.auto()
    # It lies in a folder or an archive that has catalogues, so it may be any other data.
    AMONG_CATALOGUES = enum.auto()


class NamedCorpus(NamedTuple):
    """What the corpus reader is to read. `title` is what the report calls it."""

    title: str
    path: str
    place: CorpusPlace = CorpusPlace.NAMED


class NamedPaths:
    """Opens the paths that the user named. Archives are unpacked into temporary folders, which `close` removes.

    Of an archive, only the files are unpacked that may be in one of `languages` or in `source_language`.
    """

    def __init__(self, source_language: str, languages: Sequence[str], note_error: Callable[[str], None]) -> None:
        self._source_language = source_language
        self._languages = [source_language, *languages]
        self._note_error = note_error
        self._unpacked: list[tuple[tempfile.TemporaryDirectory[str], str]] = []

    def close(self) -> None:
        while self._unpacked:
            folder, _ = self._unpacked.pop()
            folder.cleanup()

    def with_archive_names(self, message: str) -> str:
        """Return a message with the path of each archive in place of that of its temporary folder."""
        for folder, archive in self._unpacked:
            message = message.replace(folder.name, archive)
        return message

    def contents(self, path: str) -> list[Package | NamedCorpus]:
        """Return what a path holds. Raise InputError if it is a folder or an archive, and cannot be read."""
        if os.path.isdir(path):
            return self._folder_contents(path) or [NamedCorpus(path, path)]
        if is_archive(path):
            return self._archive_contents(path) or self._archived_corpus(path)
        return [NamedCorpus(path, path)]

    def _folder_contents(self, folder: str) -> list[Package | NamedCorpus]:
        """Return the packages in a folder and in the archives under it, or nothing if there are no catalogues."""
        names, unreadable = walk_project(folder)
        contents = []
        for name in filter(is_archive, names):
            path = os.path.join(folder, name)
            try:
                contents += self._archive_contents(path) if os.path.isfile(path) else []
            except InputError as error:
                self._note_error(str(error))
        if not contents and not has_catalogues(names, self._source_language):
            return []
        for name, reason in unreadable.items():
            self._note_error(f"{os.path.join(folder, name)}: cannot be listed: {reason}.")
        return _divide(Package(folder, folder, names)) + contents

    def _archive_contents(self, path: str) -> list[Package | NamedCorpus]:
        """Return the packages in an archive, or nothing if it has no catalogues."""
        folder, all_names = self._unpack(path, self._is_needed)
        if not has_catalogues(all_names, self._source_language):
            return []
        return _divide(Package(path, folder, walk_project(folder).names))

    def _archived_corpus(self, path: str) -> list[Package | NamedCorpus]:
        """Return an archive that has no catalogues as a corpus, or nothing if it has none of that either."""
        if path.lower().endswith(".zip"):
            return [NamedCorpus(path, path)]  # The corpus reader opens these itself.
        folder, _ = self._unpack(path, _may_be_corpus)
        return [NamedCorpus(path, folder, CorpusPlace.ARCHIVE)] if os.listdir(folder) else []

    def _unpack(self, path: str, is_wanted: Callable[[str], bool]) -> tuple[str, list[str]]:
        folder = tempfile.TemporaryDirectory(prefix="giati-")
        self._unpacked.append((folder, path))
        return folder.name, unpack(path, folder.name, is_wanted)

    def _is_needed(self, name: str) -> bool:
        """Tell whether a member of an archive may have wanted text, or says which of its texts are drafts."""
        if RECORD_FOLDER in name.split("/") or has_suffix(name, _CORPUS_SUFFIXES):
            return True
        return may_be_catalogue(name) and not is_in_other_language(name, self._languages)


def _divide(whole: Package) -> list[Package | NamedCorpus]:
    """Return the packages and the corpora among some files. There is a package even if it is empty."""
    paths = [os.path.join(whole.folder, name) for name in whole.names if has_suffix(name, _CORPUS_SUFFIXES)]
    corpora = [NamedCorpus(whole.title, path, CorpusPlace.AMONG_CATALOGUES) for path in paths]
    packages = split_into_packages(whole) or [whole._replace(names=())]
    return [*packages, *corpora]


def _may_be_corpus(name: str) -> bool:
    """Tell whether a file has the ending of a corpus, or of one side of a corpus, as train.de has."""
    ends_in_language = any(reading.sure and not reading.after for reading in languages_in_path(name))
    return ends_in_language or has_suffix(name, _CORPUS_SUFFIXES)
