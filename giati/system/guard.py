"""The one guard on every output: it can be written, and it is not something that the same work reads."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from .encodings import Path, check_path
from .files import files_under, is_written_directly, scratch_name, unwritable
from .interrupts import temporary

_STDIN, _STDOUT = 0, 1


def files_of(*given: Any) -> Iterator[str]:
    """The absolute paths of what a function was given to read: files, folders and corpora. Data in memory has none."""
    for item in given:
        if callable(getattr(item, "files", None)):
            yield from files_of(*item.files())
        elif isinstance(item, str | os.PathLike) and os.path.isdir(item):
            yield from files_of(*(os.path.join(item, name) for name in files_under(item)))
        elif isinstance(item, str | os.PathLike):
            yield "-" if item == "-" else os.path.abspath(item)


def _identity(path: Path, stream: int) -> tuple[int, int] | None:
    """What all the names of a regular file share. "-" is the file that `stream` was redirected to, if any."""
    with contextlib.suppress(OSError, ValueError):
        status = os.stat(stream if path == "-" else path)
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def is_in_place(given: Path, output: Path) -> bool:
    """Whether the user named one path twice. Reaching a file through a link or a folder is not naming it."""
    return "-" not in (given, output) and os.path.abspath(given) == os.path.abspath(output)


class Guard:
    """Keeps outputs off the files that `inputs` name, under whatever name they are reached."""

    def __init__(self, *inputs: Any) -> None:
        self._inputs = {_identity(path, _STDIN): path for path in files_of(*inputs)}
        self._inputs.pop(None, None)

    def spare(self, output: Path) -> None:
        """Refuse an output that is an input."""
        if read := self._inputs.get(_identity(output, _STDOUT)):
            name = "Standard output" if output == "-" else os.fspath(output)
            source = "standard input" if read == "-" else read
            other = "" if is_in_place(read, output) else f" ({source})"
            raise InputError(f"{name} is also an input{other}, and would be lost. Give the output another name.")

    def file(self, output: Path) -> None:
        """Refuse, before any work, a file that is an input or that cannot be written."""
        check_path(output)
        self.spare(output)
        if output != "-" and os.path.isdir(os.path.realpath(output)):
            raise InputError(f"{os.fspath(output)}: cannot be written: it is a folder. Name a file.")
        if not is_written_directly(output):
            _try_writing(output, os.path.dirname(os.path.realpath(output)))

    def folder(self, output: Path) -> None:
        """Refuse, before any work, a folder that can be neither written nor made."""
        check_path(output)
        home = os.path.realpath(output)
        while not os.path.lexists(home):
            home = os.path.dirname(home)
        _try_writing(output, home)


def _try_writing(output: Path, folder: str) -> None:
    """Permissions do not tell of a read-only disk or a quota, so a file is made and removed."""
    try:
        with contextlib.suppress(FileNotFoundError):
            os.stat(output)  # It fails on a name that is too long, and on a loop of links.
        with temporary(scratch_name(folder, "giati"), lambda path: open(path, "x").close()):
            pass
    except OSError as error:
        raise unwritable(output, error) from None
