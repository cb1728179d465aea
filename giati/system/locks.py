"""Making processes take turns at a file that each of them reads, changes and writes back.

The `filelock` package does nearly this. But on Unix it leaves its lock file behind, and here that would be a stray
file in the user's folder, beside every model that was ever updated. This lock removes its file, on Ctrl-C too. That is
safe only because whoever gets the lock checks that the file is still there.
"""

import contextlib
import logging
import os
import time
from collections.abc import Iterator

from .files import is_written_directly, unwritable
from .inputs import Path
from .interrupts import temporary
from .scratch import try_locking

_POLL_SECONDS = 0.1  # between attempts to get the lock
_MAX_NAME_LENGTH = 60  # of the part of a file's name that its lock file repeats, so that this is not too long

_log = logging.getLogger("giati")


def _try_acquiring(lock_path: str) -> int | None:
    """Make one attempt to get the lock. Return a descriptor that holds it, or None."""
    descriptor = os.open(lock_path, os.O_RDWR | os.O_CREAT, 0o666)
    with contextlib.suppress(FileNotFoundError):
        # The last holder may have removed the file since it was opened. A lock on that file would exclude no one.
        if try_locking(descriptor) and os.path.samestat(os.fstat(descriptor), os.stat(lock_path)):
            return descriptor
    os.close(descriptor)
    return None


def _acquire(lock_path: str, path: Path) -> int:
    """Wait for the lock on `path`, telling the user if it is taken. Return a descriptor that holds it."""
    descriptor = _try_acquiring(lock_path)
    if descriptor is None:
        _log.info("waiting for another command that is changing %s", path)
    while descriptor is None:
        time.sleep(_POLL_SECONDS)
        descriptor = _try_acquiring(lock_path)
    return descriptor


@contextlib.contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Wait until no other process is changing `path`, and keep the others out while the block runs.

    The lock is on a hidden file beside it, since the file itself is replaced when it is written. The system frees the
    lock of a process that is killed. A pipe or a device is not locked.
    """
    if is_written_directly(path):
        yield
        return
    folder, name = os.path.split(os.path.realpath(path))
    lock_path = os.path.join(folder, f".{name[:_MAX_NAME_LENGTH]}.lock")
    try:
        descriptor = _acquire(lock_path, path)
    except OSError as error:
        raise unwritable(path, error) from None
    # `temporary` removes the file first, and closing it then frees the lock. On Windows it has to close the file first.
    # That is safe there, since the removal fails if the next holder has opened it.
    with open(descriptor, "rb") as lock_file, temporary(lock_path, make=lambda _: lock_file):
        yield
