"""Holding a file's bytes as they were when it was opened, whatever is done to the file later.

A plain memory map follows its file, so reading a mapped model after `cp new old` kills the process or gives wrong
values. A small file is therefore read into memory.

A large one is mapped, so that it opens at once and processes share its pages, but under a Linux *lease*. That makes
anyone who opens the file for writing wait. Meanwhile a thread copies the bytes into private memory, moves the copy to
the address of the map in one step, and gives up the lease. Threads that are reading notice nothing.

That thread has no caller to report a failure to, so the memory for the copy is reserved when the file is opened. It
takes address space, but no RAM until it is filled. If the reserve or the lease is not to be had, a large file is read
like a small one, and a lack of memory is then an OSError for the caller.
"""

import contextlib
import ctypes
import functools
import mmap
import os
import signal
import sys
import threading
import time
import weakref
from typing import BinaryIO

MIN_MAPPED_BYTES = 1 << 24  # A smaller file is read.
_POLL_SECONDS = 0.05  # between looks at a lease, and between attempts to move a copy

# From <sys/mman.h>.
_MREMAP_MAYMOVE = 1
_MREMAP_FIXED = 2
_MAP_FAILED = ctypes.c_void_p(-1).value

_leased_maps: "set[_LeasedMap]" = set()
# Held while a map enters or leaves that set, and during a fork, so that a child finds each map wholly in or out.
_lock = threading.Lock()


def snapshot(file: BinaryIO) -> mmap.mmap:
    """Return the bytes of a file that is not empty. They are writable, and private to this process."""
    size = os.fstat(file.fileno()).st_size
    if size >= MIN_MAPPED_BYTES:
        data = _map_under_lease(file)
        if data is not None:
            return data
    return _read_into_memory(file, size)


def _read_into_memory(file: BinaryIO, size: int) -> mmap.mmap:
    """Return a file's bytes in a map of no file, which -1 asks for, so that callers get one type either way."""
    data = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    with contextlib.suppress(AttributeError, OSError):  # Only Linux has huge pages, which mean fewer page faults.
        data.madvise(mmap.MADV_HUGEPAGE)
    file.seek(0)
    file.readinto(data)  # type: ignore[attr-defined]
    return data


def _map_under_lease(file: BinaryIO) -> mmap.mmap | None:
    """Map a file and start guarding the map. Return None if there is no lease to be had, or no memory to reserve."""
    lease = _take_lease(file.fileno())
    if lease is None:
        return None
    try:
        data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    except BaseException:
        os.close(lease)
        raise
    reserve = _reserve_memory(len(data))
    if reserve is None:
        data.close()
        os.close(lease)
        return None
    leased_map = _LeasedMap(data, lease, reserve)
    with _lock:
        _leased_maps.add(leased_map)
    leased_map.start_watching()
    return data


def _take_lease(descriptor: int) -> int | None:
    """Open the same file again and take a lease on it. Return the new descriptor, or None if that is refused.

    Linux grants one only to the file's owner, and only while no one has the file open for writing.
    """
    if sys.platform != "linux":
        return None
    import fcntl

    try:
        lease = os.open(f"/proc/self/fd/{descriptor}", os.O_RDONLY)
    except OSError:
        return None
    try:
        # A writer's arrival is announced by a signal. Unlike the usual SIGIO, this one does no harm when unhandled.
        fcntl.fcntl(lease, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(lease, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError:
        os.close(lease)
        return None
    return lease


def _is_writer_waiting(lease: int) -> bool:
    """Return whether a writer wants the file. Linux then no longer reports the lease as one for reading."""
    import fcntl

    return fcntl.fcntl(lease, fcntl.F_GETLEASE) != fcntl.F_RDLCK


@functools.cache
def _libc() -> ctypes.CDLL:
    """Return the C library, with the types of its functions for mapping memory."""
    libc = ctypes.CDLL(None)
    address = ctypes.c_void_p
    size = ctypes.c_size_t
    libc.mmap.argtypes = [address, size, ctypes.c_int, ctypes.c_int, ctypes.c_int, ctypes.c_long]
    libc.mmap.restype = address
    libc.mremap.argtypes = [address, size, size, ctypes.c_int, address]
    libc.mremap.restype = address
    libc.munmap.argtypes = [address, size]
    return libc


def _reserve_memory(size: int) -> int | None:
    """Allocate private memory and return its address, or None if the system refuses.

    Python's `mmap` will not do: after the memory has been moved, it would still unmap the old address.
    """
    protection = mmap.PROT_READ | mmap.PROT_WRITE
    address = _libc().mmap(None, size, protection, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS, -1, 0)
    return None if address == _MAP_FAILED else address


def _move_memory(source: int, destination: int, size: int) -> bool:
    """Put the pages at `source` in place of those at `destination`, in one step. Return whether that was done."""
    return _libc().mremap(source, size, size, _MREMAP_MAYMOVE | _MREMAP_FIXED, destination) == destination


class _LeasedMap:
    """A mapped file, the descriptor that holds its `lease`, and the address of the `reserve` for its copy.

    The map is held weakly, so that it is freed with the last array that lies in it.
    """

    def __init__(self, data: mmap.mmap, lease: int, reserve: int) -> None:
        self._data = weakref.ref(data)
        self._size = len(data)
        self._lease = lease
        self._reserve = reserve

    def start_watching(self) -> None:
        threading.Thread(target=self._watch, daemon=True).start()

    def resume_after_fork(self) -> None:
        """Guard the map in a child process, which has its parent's maps and descriptors but not its threads.

        The inherited lease is shared with the parent, so the child takes one of its own, or else its copy at once.
        """
        child_lease = _take_lease(self._lease)
        if child_lease is None:
            self._let_go_of_file()
            return
        os.close(self._lease)
        self._lease = child_lease
        self.start_watching()

    def _watch(self) -> None:
        """Wait until the map is no longer used or a writer wants the file, and then let go of the file."""
        while self._data() is not None and not _is_writer_waiting(self._lease):
            time.sleep(_POLL_SECONDS)
        self._let_go_of_file()

    def _let_go_of_file(self) -> None:
        """Replace the map with a copy if it is still in use, or else free the reserve. Then give up the lease."""
        data = self._data()
        if data is None:
            with _lock:
                _leased_maps.remove(self)
                _libc().munmap(self._reserve, self._size)
        else:
            self._replace_with_copy(data)
        os.close(self._lease)

    def _replace_with_copy(self, data: mmap.mmap) -> None:
        """Copy the map into the reserve, and move that to the map's address.

        The move needs no more memory, but Linux refuses it while a process is at its limit of mappings. It is then
        tried again, and the lease keeps the writer waiting meanwhile, for as long as Linux allows (45 s by default).
        """
        address = ctypes.addressof(ctypes.c_char.from_buffer(data))
        ctypes.memmove(self._reserve, address, self._size)
        while True:
            with _lock:
                if _move_memory(self._reserve, address, self._size):
                    _leased_maps.remove(self)
                    return
            time.sleep(_POLL_SECONDS)


def _after_fork_in_child() -> None:
    """Release the lock that was taken for the fork, and guard each inherited map anew."""
    _lock.release()
    for leased_map in list(_leased_maps):
        leased_map.resume_after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_after_fork_in_child)
