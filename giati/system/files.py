"""Writing files whole or not at all, and making and listing the folders that they lie in.

An output is written under a hidden *scratch* name beside its place, and renamed once it is complete. So a failure or
an interrupt leaves what was there before.
"""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from ..errors import GiatiError, InputError
from .inputs import Path, check_path
from .interrupts import uninterrupted
from .scratch import scratch
from .terminal import TerminalWriter

# /dev/stdout, /dev/stderr, /dev/fd/3 or /proc/self/fd/3
_DESCRIPTOR_PATH = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")
# How text is written. A lone surrogate, which UTF-8 cannot hold, is spelt as \ud83d, as it is in JSON.
_TEXT_OPTIONS: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": "\n"}
_WRITE_PERMISSIONS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


@contextlib.contextmanager
def atomic_output(path: Path, mode: str = "w", *, like: Path | None = None) -> Iterator[IO[Any]]:
    """Open a file for writing, so that a failure in the block leaves what was there.

    Args:
        path: The file, or "-" for standard output. That, devices and pipes are written directly.
        mode: "w" for UTF-8 text, or "wb" for bytes.
        like: A file whose permissions a new file gets, although its owner may always write to it. A file that is
            replaced keeps its own.

    Raises:
        GiatiError: The file is read-only, or cannot be written.
        BrokenPipeError: The reader of a pipe has gone, and the caller should end quietly.
    """
    check_path(path)
    try:
        with _open_output(path, mode, like) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        if path == "-" and os.name == "nt" and error.errno == errno.EINVAL:  # how Windows reports a closed pipe
            raise BrokenPipeError from None
        raise unwritable("<stdout>" if path == "-" else path, error) from None


def _open_output(path: Path, mode: str, like: Path | None) -> contextlib.AbstractContextManager[IO[Any]]:
    """Open an output in the way that suits its kind."""
    is_binary = "b" in mode
    options: dict[str, Any] = {} if is_binary else _TEXT_OPTIONS
    if path == "-":
        return _standard_output(binary=is_binary)
    if _is_descriptor(path):
        # Opening with "w" would empty a file that the shell is appending to.
        return open(path, mode.replace("w", "a"), **options)
    if is_written_directly(path):
        return open(path, mode, **options)
    check_not_read_only(path)
    # Links are followed first, so that the file behind a link is replaced and the link stays.
    return _replace_when_complete(os.path.realpath(path), mode, options, like)


@contextlib.contextmanager
def _standard_output(*, binary: bool) -> Iterator[IO[Any]]:
    """Give standard output to the block, for bytes or for UTF-8 whatever the locale, and leave it open.

    If it is a terminal, escape codes are spelt out.
    """
    sys.stdout.flush()
    stream: Any = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():
        writer = TerminalWriter(stream.buffer)
        stream = writer if binary else io.TextIOWrapper(writer, write_through=True, **_TEXT_OPTIONS)
    elif binary:
        stream = stream.buffer
    elif isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(**_TEXT_OPTIONS)
    yield stream
    stream.flush()


@contextlib.contextmanager
def _replace_when_complete(path: str, mode: str, options: dict[str, Any], like: Path | None) -> Iterator[IO[Any]]:
    """Give the block a scratch file, and if the block succeeds, flush that to disk and rename it to `path`."""
    folder, name = os.path.split(path)

    def create(new_path: str) -> IO[Any]:
        return open(new_path, mode.replace("w", "x"), **options)

    with scratch(folder, name, create) as (scratch_path, stream):
        with stream:
            with contextlib.suppress(OSError):  # There is no earlier file, or the file system has no permissions.
                os.chmod(scratch_path, _permissions_for(path, like))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch_path, path)


def _permissions_for(path: str, like: Path | None) -> int:
    """Return the permissions that the file at `path` is to have once it is written."""
    if like and os.path.isfile(like) and not os.path.exists(path):
        # A copy of a read-only file must not be read-only too, or the next run could not replace it.
        return stat.S_IMODE(os.stat(like).st_mode) | stat.S_IWUSR
    return stat.S_IMODE(os.stat(path).st_mode)


def check_not_read_only(path: Path) -> None:
    """Raise GiatiError if a file exists that the user may not write to, or that is marked so that nobody may.

    Renaming a new file over it would succeed, since that needs only the folder's permission. The system would also let
    the superuser write to any file.
    """
    if not os.path.isfile(path):
        return
    if not (os.access(path, os.W_OK) and os.stat(path).st_mode & _WRITE_PERMISSIONS):
        raise GiatiError(f"{os.fspath(path)}: it is read-only, and is left as it is. To replace it, make it writable.")


@contextlib.contextmanager
def atomic_folder(folder: Path, check: Callable[[str], None]) -> Iterator[Callable[[str, Iterable[str]], None]]:
    """Give the block a function `write(name, lines)`, whose files appear in `folder` only once the block succeeds.

    The folder is made if need be. `check` is called with the path that each file is to take, and may raise an error.
    """
    check_path(folder)

    def write(name: str, lines: Iterable[str]) -> None:
        check(os.path.join(folder, name))
        with reported_as_unwritable(folder):
            with open(os.path.join(scratch_path, name), "w", **_TEXT_OPTIONS) as file:
                file.writelines(lines)

    # The stack lets an OSError in making the scratch folder be reported so, but not one from the caller's block.
    with contextlib.ExitStack() as stack:
        with reported_as_unwritable(folder):
            # The scratch folder goes into the nearest folder that exists. That is on the same file system, as renaming
            # needs, and `folder` need not be made before the block succeeds.
            scratch_path, _ = stack.enter_context(scratch(nearest_existing(folder), "giati", os.mkdir))
        yield write
        with reported_as_unwritable(folder), uninterrupted():
            _move_files(scratch_path, folder)


def _move_files(source_folder: str, folder: Path) -> None:
    """Move all the files of one folder into another, or none if a folder or a read-only file is in the way."""
    names = os.listdir(source_folder)
    for name in names:
        if os.path.isdir(os.path.join(folder, name)):
            raise IsADirectoryError(f"{name} in it is a folder")
        check_not_read_only(os.path.join(folder, name))
    os.makedirs(folder, exist_ok=True)
    for name in names:
        os.replace(os.path.join(source_folder, name), os.path.join(folder, name))


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, unless it exists. Raise GiatiError if that fails."""
    with reported_as_unwritable(folder):
        os.makedirs(folder, exist_ok=True)


def entries_under(folder: Path, on_unreadable: Callable[[str, str], None] | None = None) -> list[str]:
    """List the files and links in a folder, at any depth, but not hidden ones. Links to folders are not followed.

    The paths are sorted, relative to `folder`, and written with slashes on every system.

    Args:
        folder: The folder to list.
        on_unreadable: Is called with the path of each inner folder that cannot be listed, and the system's reason.
            Without it, such a folder raises an InputError, as `folder` itself always does.
    """
    names = []
    prefixes = [""]  # the folders that are still to be listed, each with a slash at its end
    while prefixes:
        prefix = prefixes.pop()
        inner_folder = prefix.removesuffix("/")
        path = os.path.join(folder, inner_folder) if inner_folder else os.fspath(folder)
        try:
            with os.scandir(path) as listing:
                entries = [entry for entry in listing if not entry.name.startswith(".")]
            names += [prefix + entry.name for entry in entries if entry.is_symlink() or entry.is_file()]
            prefixes += [f"{prefix}{entry.name}/" for entry in entries if entry.is_dir(follow_symlinks=False)]
        except OSError as error:
            if not (inner_folder and on_unreadable):
                raise InputError(f"{path}: cannot be read: {error.strerror}. Check its permissions.") from None
            on_unreadable(inner_folder, error.strerror or str(error))
    return sorted(names)


def files_under(folder: Path, on_unreadable: Callable[[str, str], None] | None = None) -> list[str]:
    """List those of a folder's `entries_under` that are files, or links to files."""
    return [name for name in entries_under(folder, on_unreadable) if os.path.isfile(os.path.join(folder, name))]


def nearest_existing(path: Path) -> str:
    """Return the real path if it exists, or else the nearest one above it that does.

    Raises:
        FileNotFoundError: Not even its root exists, as with a wrong drive letter on Windows.
    """
    nearest = os.path.realpath(path)
    while not os.path.lexists(nearest):
        parent = os.path.dirname(nearest)
        if parent == nearest:
            raise FileNotFoundError(errno.ENOENT, f"there is no {nearest}")
        nearest = parent
    return nearest


def names_folder(path: Path) -> bool:
    """Return whether a path is a folder, or ends in a slash of either kind that the system has, as `out/` does."""
    return path != "-" and (os.path.isdir(path) or not os.path.basename(path))


def is_written_directly(path: Path) -> bool:
    """Return whether an output is a stream, a device or a pipe, which cannot be replaced by renaming."""
    if path == "-" or _is_descriptor(path):
        return True
    return os.path.exists(path) and not os.path.isfile(path)


def _is_descriptor(path: Path) -> bool:
    """Return whether a path names an open descriptor. That may lead to a regular file, which must not be replaced."""
    return bool(_DESCRIPTOR_PATH.fullmatch(os.path.abspath(path)))


def unwritable(path: Path, error: OSError) -> GiatiError:
    """Return the error that tells the user why `path` could not be written."""
    return GiatiError(
        f"{os.fspath(path)}: cannot be written: {error.strerror or error}. "
        "Check the folder, its permissions and the free space."
    )


@contextlib.contextmanager
def reported_as_unwritable(path: Path) -> Iterator[None]:
    """Turn an OSError in the block into the `unwritable` error of `path`."""
    try:
        yield
    except OSError as error:
        raise unwritable(path, error) from None
