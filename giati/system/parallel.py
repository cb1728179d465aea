"""Ordered, bounded mapping on an executor, shared by training and decoding."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import TypeVar

from ..errors import InputError

T = TypeVar("T")
MAX_THREADS = 1024


def thread_count(threads: int | None) -> int:
    """`threads`, or the number of cores this process may use."""
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(threads, int) or not 1 <= threads <= MAX_THREADS:
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")
    return threads


def ordered_map(executor: Executor | None, window: int, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
    """Like `map`, with at most `window` tasks in flight; with no executor, in the calling thread."""
    if executor is None:
        yield from map(task, *arguments)
        return
    pending: deque[Future[T]] = deque()
    try:
        for call in zip(*arguments, strict=False):
            pending.append(executor.submit(task, *call))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
