"""A file's bytes as they were when it was opened, whatever is done to the file later.

A plain memory map follows its file, and reading it after `cp new old` kills the process. So a small file is read.
A large one is mapped under a Linux lease, which makes a writer wait while a thread moves the bytes into memory
at the same address. Where no lease is to be had, a large file is read too.
"""

import contextlib
import ctypes
import mmap
import os
import signal
import sys
import threading
import time
import weakref
from typing import BinaryIO

MIN_MAPPED_BYTES = 1 << 24
_POLL_SECONDS = 0.05
_MOVE_TO_ADDRESS = 3  # MREMAP_MAYMOVE | MREMAP_FIXED

_leased: weakref.WeakKeyDictionary[mmap.mmap, int] = weakref.WeakKeyDictionary()  # the descriptor of each map


def snapshot(file: BinaryIO) -> mmap.mmap:
    """The bytes of a file that is not empty. They are writable, and private to this process."""
    size = os.fstat(file.fileno()).st_size
    if size >= MIN_MAPPED_BYTES and (descriptor := _lease(file.fileno())) is not None:
        try:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
        except BaseException:
            os.close(descriptor)
            raise
        _guard(data, descriptor)
        return data
    data = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    with contextlib.suppress(AttributeError, OSError):
        data.madvise(mmap.MADV_HUGEPAGE)  # Fewer page faults.
    file.seek(0)
    file.readinto(data)  # type: ignore[attr-defined]
    return data


def _lease(opened: int) -> int | None:
    """A new descriptor of the same file with a lease on it. It needs the file's owner, and no open writer."""
    if sys.platform != "linux":
        return None
    import fcntl

    descriptor = None
    try:
        descriptor = os.open(f"/proc/self/fd/{opened}", os.O_RDONLY)
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)  # Unlike SIGIO, it does no harm when unhandled.
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        return descriptor
    except OSError:
        if descriptor is not None:
            os.close(descriptor)
        return None


def _guard(data: mmap.mmap, descriptor: int) -> None:
    _leased[data] = descriptor
    threading.Thread(target=_watch, args=(weakref.ref(data), descriptor), daemon=True).start()


def _watch(held: weakref.ref[mmap.mmap], descriptor: int) -> None:
    import fcntl

    while held() is not None and fcntl.fcntl(descriptor, fcntl.F_GETLEASE) == fcntl.F_RDLCK:
        time.sleep(_POLL_SECONDS)
    if (data := held()) is not None:
        _detach(data)
        del _leased[data]
    os.close(descriptor)


def _detach(data: mmap.mmap) -> None:
    """Put a copy in place of the map in one step, so that threads may go on reading it."""
    libc = ctypes.CDLL(None)
    size = ctypes.c_size_t(len(data))
    libc.mmap.restype = libc.mremap.restype = ctypes.c_void_p
    address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(data)))
    access, flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS
    copy = ctypes.c_void_p(libc.mmap(None, size, access, flags, -1, ctypes.c_long(0)))
    if copy.value != ctypes.c_void_p(-1).value:
        ctypes.memmove(copy, address, size.value)
        if libc.mremap(copy, size, size, _MOVE_TO_ADDRESS, address) == address.value:
            return
    os.write(2, b"giati: error: the model's file is being overwritten, and there is no memory for a copy.\n")
    os._exit(2)


def _after_fork() -> None:
    """A child has its parent's maps but not its threads."""
    for data, inherited in list(_leased.items()):
        if (descriptor := _lease(inherited)) is None:
            _detach(data)
            del _leased[data]
        else:
            _guard(data, descriptor)
        os.close(inherited)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
