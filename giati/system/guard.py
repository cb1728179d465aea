"""Checking an output before any work is done: that it can be written, and that it is not one of the work's inputs.

The command line and the Python API both check every output here. A path of "-" is standard input or output.
"""

import contextlib
import os
import stat
from collections.abc import Hashable, Iterator
from typing import Any

from ..errors import InputError
from .files import (
    check_not_read_only,
    files_under,
    is_written_directly,
    names_folder,
    nearest_existing,
    reported_as_unwritable,
)
from .inputs import Path, check_path
from .scratch import scratch

# File descriptors.
_STDIN = 0
_STDOUT = 1


def files_of(*inputs: Any) -> Iterator[str]:
    """Yield the absolute path of every file among the inputs of a function.

    An input may be the path of a file or of a folder, or an object with a method `files`, as a corpus is. Anything
    else is data in memory, and is passed over.
    """
    for item in inputs:
        if callable(getattr(item, "files", None)):
            yield from files_of(*item.files())
        elif isinstance(item, str | os.PathLike) and os.path.isdir(item):
            names = files_under(item, on_unreadable=lambda folder, reason: None)  # The work itself reports those.
            yield from files_of(*(os.path.join(item, name) for name in names))
        elif isinstance(item, str | os.PathLike):
            yield "-" if item == "-" else os.path.abspath(item)


def _file_identity(path: Path, descriptor: int) -> Hashable | None:
    """Return the device and inode of a regular file, which all its names share, or None for anything else.

    "-" stands for the file that `descriptor` was redirected to, if there is one. Some drives on Windows give every file
    the inode 0, and there the file's real path stands in.
    """
    with contextlib.suppress(OSError, ValueError):
        status = os.stat(descriptor if path == "-" else path)
        if stat.S_ISREG(status.st_mode) and status.st_ino:
            return status.st_dev, status.st_ino
        if stat.S_ISREG(status.st_mode) and path != "-":
            return os.path.normcase(os.path.realpath(path))
    return None


def is_in_place(input_path: Path, output: Path) -> bool:
    """Return whether the user gave the same path as input and output, and so asked for a file to be changed in place.

    Reaching the same file through a link, or through the folder that it is in, does not count.
    """
    if "-" in (input_path, output):
        return False
    return os.path.normcase(os.path.abspath(input_path)) == os.path.normcase(os.path.abspath(output))


class Guard:
    """Refuses outputs that would overwrite one of the `inputs`, under whatever name the file is reached.

    The inputs are what `files_of` takes.
    """

    def __init__(self, *inputs: Any) -> None:
        self._path_by_identity: dict[Hashable, str] = {}
        for path in files_of(*inputs):
            identity = _file_identity(path, _STDIN)
            if identity is not None:
                self._path_by_identity[identity] = path

    def check_not_input(self, output: Path) -> None:
        """Raise InputError if `output` is one of the inputs."""
        identity = _file_identity(output, _STDOUT)
        if identity is None or identity not in self._path_by_identity:
            return
        input_path = self._path_by_identity[identity]
        output_name = "Standard output" if output == "-" else os.fspath(output)
        input_name = "standard input" if input_path == "-" else input_path
        other_name = "" if is_in_place(input_path, output) else f" ({input_name})"
        raise InputError(
            f"{output_name} is also an input{other_name}, and would be lost. Give the output another name."
        )

    def check_file(self, output: Path) -> None:
        """Raise an error if the file `output` is one of the inputs, is read-only, or cannot be written."""
        check_path(output)
        self.check_not_input(output)
        real_path = os.path.realpath(output)
        if names_folder(output) or (output != "-" and os.path.isdir(real_path)):
            raise InputError(f"{os.fspath(output)}: cannot be written: it is a folder. Name a file.")
        if not is_written_directly(output):
            check_not_read_only(output)
            with reported_as_unwritable(output):
                _try_writing(output, *os.path.split(real_path))

    def check_folder(self, output: Path) -> None:
        """Raise an error if the folder `output` can be neither written in nor made."""
        check_path(output)
        with reported_as_unwritable(output):
            _try_writing(output, nearest_existing(output), "giati")


def _try_writing(output: Path, folder: str, name: str) -> None:
    """Make and remove a scratch file for `name` in `folder`. Raise OSError if that fails, or `output` is a bad path.

    Reading the permissions would not tell of a read-only disk or a quota.
    """
    with contextlib.suppress(FileNotFoundError):
        os.stat(output)  # It fails on a name that is too long, and on a loop of links.
    with scratch(folder, name, lambda path: open(path, "x").close()):
        pass
