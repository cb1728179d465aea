"""Running the tasks of training on this machine's threads or on a cluster.

A stage cuts its data into shards, maps a task over them, and merges the results in order. The shards never depend
on where the tasks run, so a model has the same bytes on one thread as on a cluster.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypeVar

from ...system.parallel import ordered_map, thread_count
from ...system.progress import progress_bar
from .memory import peak_memory, return_large_blocks_when_freed
from .spilling import Spillable, SpillStore

T = TypeVar("T")
_log = logging.getLogger("giati")
# With no bound on memory, held values are spilled to disk once they take this many bytes.
_DEFAULT_HELD_BYTES = 1 << 29
# With a bound, they may take the bound divided by this.
_HELD_MEMORY_DIVISOR = 16
# A user's executor is kept supplied with at least this many tasks at a time.
_MIN_TASKS_IN_FLIGHT = 8
# How many whole stages run side by side. More would add up their peaks of memory.
_PARALLEL_STAGES = 2


class Workers:
    """The threads, the executor and the scratch space of one run. Use it in a `with` statement, which frees them.

    Args:
        threads: How many of this machine's threads to use; by default one for each core.
        executor: Where `map` runs its tasks, such as a cluster; by default on those threads.
        memory: The bytes that training should try to stay within.
        progress: Whether to show progress bars.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        executor: Executor | None = None,
        memory: int | None = None,
        progress: bool = False,
    ) -> None:
        self.threads = thread_count(threads)
        self.memory = memory
        self._thread_pool = ThreadPoolExecutor(self.threads) if self.threads > 1 else None
        self._executor = executor or self._thread_pool
        # A second task for each thread keeps it busy, but finished results take memory while they wait their turn.
        saves_memory = memory is not None and executor is None
        self._local_tasks_in_flight = self.threads if saves_memory else 2 * self.threads
        self._store = SpillStore(_DEFAULT_HELD_BYTES if memory is None else memory // _HELD_MEMORY_DIVISOR)
        self._progress = progress
        self._peak_before = peak_memory()
        if memory is not None:
            return_large_blocks_when_freed()

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if not error_type:
            self._warn_if_over_memory()
        if self._thread_pool:
            self._thread_pool.shutdown(wait=False, cancel_futures=True)
        self._store.close()

    def _warn_if_over_memory(self) -> None:
        """Warn if this run, and not something earlier in the process, went over the bound on memory."""
        if self.memory is not None and peak_memory() > max(self.memory, self._peak_before):
            _log.warning(
                "used %d MB, more than --memory: the aligner's table of word pairs and the finished model "
                "cannot be kept on disk",
                peak_memory() // 10**6,
            )

    def map(self, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
        """Yield the results of `task` in order, as the built-in `map` does, but run it on the executor.

        Only a few tasks are in flight at a time. For a cluster, the task and its arguments must be picklable.
        """
        if self._executor is self._thread_pool:
            return self.local_map(task, *arguments)
        capacity = _executor_capacity(self._executor) or self.threads
        return ordered_map(self._executor, max(_MIN_TASKS_IN_FLIGHT, 2 * capacity), task, *arguments)

    def local_map(self, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
        """Do as `map`, but always on this machine's threads. It is for tasks that read a large shared value."""
        return ordered_map(self._thread_pool, self._local_tasks_in_flight, task, *arguments)

    def run_side_by_side(self, stages: Sequence[Callable[[], Any]]) -> list[Any]:
        """Run independent stages side by side, or in turn if memory is bounded, and return their results in order.

        The stages get threads of their own, so they can call `map` without waiting on each other for ever.
        """
        if self.threads == 1 or self.memory is not None:
            return [stage() for stage in stages]
        pool = ThreadPoolExecutor(_PARALLEL_STAGES)
        try:
            futures = [pool.submit(stage) for stage in stages]
            return [future.result() for future in futures]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def with_progress(self, steps: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
        """Return `steps`, wrapped to show a progress bar if one is wanted and stderr is a terminal."""
        if not self._progress:
            return steps
        return progress_bar(steps, desc=label, total=total)

    def hold(self, value: T) -> Spillable[T]:
        """Keep a task's result for later: in memory while there is room, and on disk after that."""
        return self._store.hold(value)


def _executor_capacity(executor: Any) -> int | None:
    """Return how many tasks an executor runs at once, or None if that cannot be told. There is no standard way."""
    if hasattr(executor, "threads"):  # giati's own cluster
        return executor.threads or getattr(executor, "_max_workers", None)
    dask_client: Any = getattr(executor, "_client", None)
    if hasattr(dask_client, "nthreads"):
        return sum(dask_client.nthreads().values())
    return getattr(executor, "_max_workers", None)  # Python's pools of threads and of processes
