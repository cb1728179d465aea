"""The folders in which compiled kernels are kept. They are those that Numba would choose."""

import functools
import hashlib
import os
import tempfile
from pathlib import Path

import numba
from numba.misc.appdirs import AppDirs


def _candidates(source_folder: Path) -> list[Path]:
    """Return the folders that may hold the kernels of the modules in `source_folder`, the preferred one first."""
    path_digest = hashlib.sha1(os.fsencode(source_folder), usedforsecurity=False).hexdigest()
    inner_name = f"{source_folder.name}_{path_digest}"
    user_cache = AppDirs(appname="numba", appauthor=False).user_cache_dir
    folders = [source_folder / "__pycache__", Path(user_cache, inner_name)]
    if numba.config.CACHE_DIR:
        folders.insert(0, Path(numba.config.CACHE_DIR, inner_name))
    return folders


def _can_write_in(folder: Path) -> bool:
    """Make the folder and try a file in it. Its permissions would not tell of a read-only disk."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class CacheFolders:
    """Where the kernels of one source file are looked for, and where they are saved."""

    def __init__(self, source_file: str) -> None:
        self._source_folder = Path(os.path.abspath(source_file)).parent

    @functools.cached_property
    def for_writing(self) -> Path | None:
        """The first folder that can be written, if there is one."""
        return next(filter(_can_write_in, _candidates(self._source_folder)), None)

    def find(self, pattern: str) -> list[Path]:
        """Return the files that match, in the folder for writing and in the read-only ones that come before it."""
        files: list[Path] = []
        for folder in _candidates(self._source_folder):
            if os.path.isdir(folder):
                files += folder.glob(pattern)
            if folder == self.for_writing:
                break
        return files
