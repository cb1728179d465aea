"""Measuring the process's memory, and having the C library return what was freed to the system.

Otherwise one stage's peak would add to that of the next. These rest on Linux and glibc, and do nothing elsewhere.
"""

import contextlib
import ctypes
from pathlib import Path

# The number of glibc's `mallopt` setting for the size from which a block is mapped apart, and unmapped when freed.
_M_MMAP_THRESHOLD = -3
# The size that it is set to, in bytes.
_LARGE_BLOCK_BYTES = 1 << 20
# What calling into the C library raises where that is not glibc.
_NO_GLIBC = (OSError, AttributeError, TypeError)


def trim_heap() -> None:
    """Return the memory that was freed so far to the system.

    glibc would keep what each thread freed for that thread, which may never ask for it again.
    """
    with contextlib.suppress(*_NO_GLIBC):
        ctypes.CDLL(None).malloc_trim(0)


def return_large_blocks_when_freed() -> None:
    """Have every large block go back to the system as it is freed. By default glibc keeps those of up to 32 MiB."""
    with contextlib.suppress(*_NO_GLIBC):
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)


def peak_memory() -> int:
    """Return the most bytes that this process has had in memory at once, or 0 if the system does not tell."""
    try:
        status = Path("/proc/self/status").read_text()
        kilobytes = status.split("VmHWM:")[1].split()[0]  # The line reads "VmHWM:    1234 kB".
    except (OSError, IndexError):
        return 0
    return int(kilobytes) * 1024
