"""Running tasks in parallel with their results in order. Training and decoding share this."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import TypeVar

from ..errors import InputError

T = TypeVar("T")

MAX_THREADS = 1024  # that a user may ask for


def thread_count(threads: int | None) -> int:
    """Check the option `threads` and return it. For None, return the number of cores that this process may use."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not isinstance(threads, int) or not 1 <= threads <= MAX_THREADS:
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")
    return threads


def ordered_map(executor: Executor | None, window: int, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
    """Yield what `map(task, *arguments)` would, running the tasks on `executor`, or in this thread if that is None.

    `Executor.map` reads all its arguments at once. This keeps at most `window` tasks in flight, so the arguments may
    be a stream that does not fit in memory. If the caller stops early, the tasks that have not started are cancelled.
    """
    if executor is None:
        yield from map(task, *arguments)
        return
    pending: deque[Future[T]] = deque()
    try:
        for task_arguments in zip(*arguments, strict=False):
            pending.append(executor.submit(task, *task_arguments))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
