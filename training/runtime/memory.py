"""Keeping one stage's peak of memory from adding to that of the next."""

import contextlib
import ctypes


def trim_heap() -> None:
    """Have glibc give back what was freed. It keeps each thread's share for that thread, which may never ask again."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
