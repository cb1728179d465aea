"""Where training runs: tasks over shards on an executor, with their results in memory or spilled to disk."""

import contextlib
import ctypes
import functools
import logging
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from ...errors import GiatiError
from ...system.interrupts import temporary_folder
from ...system.parallel import ordered_map, thread_count

T = TypeVar("T")
DEFAULT_SPILL_BYTES = 1 << 29
_MIN_WINDOW = 8
_M_MMAP_THRESHOLD = -3
_log = logging.getLogger("giati")


def _nbytes(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    return sum(map(_nbytes, value)) if isinstance(value, tuple | list) else 0


class Spillable(Generic[T]):
    """A value kept in memory, or in a private scratch file. Sent to another process, it carries the value."""

    def __init__(self, value: Any, path: str | None = None, release: Callable[[], None] | None = None) -> None:
        self._value, self._path, self._release = value, path, release

    def get(self) -> T:
        if self._path is None:
            return self._value
        with open(self._path, "rb") as file:
            return pickle.load(file)

    def __reduce__(self) -> tuple:
        return Spillable, (self.get(),)

    def __del__(self) -> None:
        if self._release:
            self._release()


class SpillableMapping(Mapping[str, T]):
    """Held values by name, each fetched when it is asked for."""

    def __init__(self, held: Mapping[str, Spillable[T]]) -> None:
        self._held = held

    def __getitem__(self, name: str) -> T:
        return self._held[name].get()

    def __iter__(self) -> Iterator[str]:
        return iter(self._held)

    def __len__(self) -> int:
        return len(self._held)


def _return_freed_memory() -> None:
    """Have glibc give large blocks back when they are freed. By default it keeps those of up to 32 MiB."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 1 << 20)


def _peak_memory() -> int:
    """Bytes, where the system tells."""
    with contextlib.suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) << 10
    return 0


def _capacity(executor: Any) -> int | None:
    """How many tasks it runs at once: our cluster says, and Dask's executor and Python's pools can be asked."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads") and not hasattr(executor, "threads"):
        return sum(client.nthreads().values())  # type: ignore[union-attr]
    return getattr(executor, "threads", None) or getattr(executor, "_max_workers", None)


class Workers:
    """Runs map steps in order. Shards never depend on the executor, so neither does any result."""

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
        self._own = ThreadPoolExecutor(self.threads) if self.threads > 1 else None
        self._executor = executor or self._own
        self._local_window = self.threads if memory is not None and executor is None else 2 * self.threads
        self._room = DEFAULT_SPILL_BYTES if memory is None else memory // 16
        self._folder: str | None = None
        self._cleanup = contextlib.ExitStack()
        self._lock = threading.RLock()
        self._progress = progress
        self._peak_before = _peak_memory()
        if memory is not None:
            _return_freed_memory()

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if not failure and self.memory is not None and _peak_memory() > max(self.memory, self._peak_before):
            _log.warning(
                "used %d MB, more than --memory: the word pairs of the aligner, and then the model, must fit in memory",
                _peak_memory() // 10**6,
            )
        if self._own:
            self._own.shutdown(wait=False, cancel_futures=True)
        self._cleanup.close()

    def map(self, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
        """Results of `task` on the executor, in order, with only a few in flight."""
        if self._executor is self._own:
            return self.local_map(task, *arguments)
        return ordered_map(
            self._executor, max(_MIN_WINDOW, 2 * (_capacity(self._executor) or self.threads)), task, *arguments
        )

    def local_map(self, task: Callable[..., T], *arguments: Iterable) -> Iterator[T]:
        """As `map`, but always on this machine's threads: for tasks that read a large shared value."""
        return ordered_map(self._own, self._local_window, task, *arguments)

    def together(self, stages: Sequence[Callable[[], Any]]) -> list[Any]:
        """Run independent stages, which may `map`, two at a time; in turn if memory is bounded."""
        if self.threads == 1 or self.memory is not None:
            return [stage() for stage in stages]
        pool = ThreadPoolExecutor(2)  # More would add up their peaks of memory.
        try:
            return [future.result() for future in [pool.submit(stage) for stage in stages]]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def bar(self, steps: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
        """`steps`, with a progress bar when one is wanted and stderr is a terminal."""
        if not self._progress:
            return steps
        from tqdm import tqdm

        return tqdm(steps, label, total, leave=False, disable=None)

    def hold(self, value: T) -> Spillable[T]:
        """Keep a shard's value for later: in memory while there is room, and on disk after that."""
        size = _nbytes(value)
        with self._lock:
            if size <= self._room:
                self._room -= size
                return Spillable(value, release=functools.partial(self._free, size))
        try:
            handle, path = tempfile.mkstemp(dir=self._spill_folder())
            with open(handle, "wb") as file:
                pickle.dump(value, file, protocol=4)
        except OSError as error:
            raise GiatiError(f"cannot spill to disk: {error.strerror}. Set TMPDIR to a folder with room.") from None
        return Spillable(None, path, functools.partial(Path(path).unlink, missing_ok=True))

    def _free(self, size: int) -> None:
        with self._lock:
            self._room += size

    def _spill_folder(self) -> str:
        with self._lock:
            self._folder = self._folder or self._cleanup.enter_context(temporary_folder("giati-spill-"))
            return str(self._folder)
