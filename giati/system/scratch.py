"""Scratch files and folders: the hidden ones in which an output is made, before it is renamed.

A process that is killed outright cannot remove its scratch file, so the next one to write the same output does. It
tells an *abandoned* file by its lock: a writer holds one, and the system frees it when the writer dies.
"""

import contextlib
import functools
import os
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from .interrupts import remove, temporary

T = TypeVar("T")

_MAX_NAME_LENGTH = 40  # of the part of a file's name that its scratch name repeats, so that this is not too long
_SUFFIX = ".tmp"
_SECONDS_TO_LOCK = 2  # A newer file may have a writer that has yet to lock it.


def try_locking(descriptor: int) -> bool:
    """Lock an open file without waiting. Return False if another process has locked it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


@contextlib.contextmanager
def _locked(path: str) -> Iterator[bool]:
    """Try to lock a file or folder while the block runs, and tell the block whether no other process is using it."""
    if sys.platform == "win32":
        # A lock would keep the writer out too, and none is needed: Windows refuses to remove a file that is open.
        yield os.path.isfile(path)
        return
    with contextlib.ExitStack() as stack:
        try:
            descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            stack.callback(os.close, descriptor)
            is_locked = try_locking(descriptor)
        except OSError:  # It is gone, or is someone else's, or the file system has no locks.
            is_locked = False
        yield is_locked


@functools.lru_cache
def _scratch_names_in(folder: str) -> list[str]:
    """List what may be scratch files in a folder. That is done once, since thousands of outputs may go there."""
    try:
        return [name for name in os.listdir(folder) if name.endswith(_SUFFIX)]
    except OSError:
        return []


def _remove_if_abandoned(path: str) -> None:
    with contextlib.suppress(OSError):
        if time.time() - os.path.getmtime(path) < _SECONDS_TO_LOCK:
            return
        with _locked(path) as is_unused:
            if is_unused:
                remove(path)


@contextlib.contextmanager
def scratch(folder: str, name: str, make: Callable[[str], T]) -> Iterator[tuple[str, T]]:
    """Call `make` with a hidden path in `folder`, for what will be called `name` once it is complete.

    The block is given the path and what `make` returned. Whatever is still at the path afterwards is removed.
    """
    # The checksum tells these from the files of other programs, and of outputs whose names begin alike.
    prefix = f".{name[:_MAX_NAME_LENGTH]}.{zlib.crc32(ascii(name).encode()):08x}-"
    for earlier_name in _scratch_names_in(folder):
        if earlier_name.startswith(prefix):
            _remove_if_abandoned(os.path.join(folder, earlier_name))
    path = os.path.join(folder, prefix + os.urandom(6).hex() + _SUFFIX)
    with temporary(path, make) as result, _locked(path):
        yield path, result
