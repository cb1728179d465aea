"""Taking turns at a file that is read, changed and written back."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Iterator

from .encodings import Path
from .files import is_written_directly, unwritable
from .interrupts import temporary

_POLL_SECONDS = 0.1


def _try_locking(descriptor: int) -> bool:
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


def _acquired(lock: str) -> int | None:
    """A descriptor that holds the lock. Its last holder removes the file, so the one locked must still be there."""
    descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    with contextlib.suppress(FileNotFoundError):
        if _try_locking(descriptor) and os.path.samestat(os.fstat(descriptor), os.stat(lock)):
            return descriptor
    os.close(descriptor)
    return None


@contextlib.contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Wait until no other process is changing `path`. The system frees the lock of one that is killed.

    The lock is on a hidden file beside it, since the file itself is replaced when it is written.
    """
    if is_written_directly(path):
        yield
        return
    folder, name = os.path.split(os.path.realpath(path))
    lock = os.path.join(folder, f".{name[:60]}.lock")
    try:
        if (descriptor := _acquired(lock)) is None:
            logging.getLogger("giati").info("waiting for another command that is changing %s", path)
        while descriptor is None:
            time.sleep(_POLL_SECONDS)
            descriptor = _acquired(lock)
    except OSError as error:
        raise unwritable(path, error) from None
    with open(descriptor, "rb"), temporary(lock, str):
        yield
