"""Running the parallel steps of training or decoding on a Dask cluster, for `--scheduler`.

A cluster is offered as an ordinary `Executor`, so the same code runs on it and on threads. Left to itself, Dask waits
for ever on a scheduler that has died, and runs tasks on a worker whatever its version of giati. So a thread here
watches for both, and turns them into errors.
"""

import contextlib
import logging
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError, wait
from typing import Any

from ..errors import GiatiError, InputError, missing_extra

_CONNECT_SECONDS = 10  # to reach the scheduler, and again for its first worker to appear
_ANSWER_SECONDS = 30  # after which a silent scheduler is taken for dead
_ANSWER_POLL_SECONDS = 0.1  # between looks at the client's status, while an answer is awaited
_CHECK_SECONDS = 1  # between checks of the cluster
_CLOSE_SECONDS = 2  # to close the connection


def _make_version_probe() -> Callable[[], str]:
    """Return a function that describes the giati of the process that runs it, by version and a digest of its source.

    Dask sends a local function with its code, so this one runs on a worker with any giati, or none.
    """

    def describe_version() -> str:
        import hashlib
        import importlib.util
        import pathlib

        try:
            import giati
        except ImportError:
            return "no giati"
        paths: set[pathlib.Path] = set()
        for package in ("giati", "giati.decoding", "giati.training"):
            spec = importlib.util.find_spec(package)
            if spec:
                paths.update(pathlib.Path(spec.origin or "").parent.rglob("*.py"))
        # Neither the system's line ends nor the folders' layout may change the digest.
        sources = sorted(path.read_bytes().replace(b"\r", b"") for path in paths)
        digest = hashlib.sha256(b"".join(sources)).hexdigest()
        return f"giati {giati.__version__} (sources {digest[:8]})"

    return describe_version


class Cluster(Executor):
    """An executor that runs tasks through a Dask client, and fails them all once the cluster cannot be used.

    `threads` counts the threads of all the workers, and follows them as they come and go.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        # With `pure=False`, Dask runs every call, and does not hash the arguments to share the result of an equal one.
        self._executor = client.get_executor(pure=False)
        describe_version = _make_version_probe()
        self._local_version = describe_version()
        self._checked_workers: set[str] = set()
        self._futures: weakref.WeakSet[Future] = weakref.WeakSet()
        self._failure: GiatiError | None = None
        self._lock = threading.Lock()  # No task may be submitted while a failure is being recorded.
        self.threads = 1

    def submit(self, fn: Callable, /, *args: Any, **kwargs: Any) -> Future:
        """Run a function on a worker. If the cluster has failed, raise that error."""
        with self._lock:
            if self._failure:
                raise self._failure
            future = self._executor.submit(fn, *args, **kwargs)
            self._futures.add(future)
        return future

    def share(self, value: Any) -> Any:
        """Send a large value to the cluster once, and return a handle that tasks can take in its place.

        It is sent as the result of a task, which Dask can run again. Scattered data would be lost with its worker.
        """
        return self._client.submit(lambda shared_value: shared_value, value, pure=False)

    def check(self) -> None:
        """Raise an error if the scheduler is gone or a worker has another giati. Every waiting task then fails too."""
        failure = self._failure or self._find_failure()
        if failure is None:
            return
        with self._lock:
            self._failure = failure
            futures = list(self._futures)
        for future in futures:
            with contextlib.suppress(InvalidStateError):  # It has finished already.
                future.set_exception(failure)
        raise failure from None

    def watch(self, stop: threading.Event) -> None:
        """Check the cluster again and again, until it fails or `stop` is set. This is the work of a thread."""
        with contextlib.suppress(GiatiError):
            while not stop.wait(_CHECK_SECONDS):
                self.check()

    def _find_failure(self) -> GiatiError | None:
        """Count the workers' threads and ask new workers for their version. Return the error, if there is one."""
        versions = {}
        try:
            threads_by_worker = self._ask(self._client.scheduler.ncores)
            # A worker that fails to answer is not marked as checked, and so is asked again the next time.
            new_workers = sorted(threads_by_worker.keys() - self._checked_workers)
            if new_workers:
                versions = self._ask(self._client.run, _make_version_probe(), workers=new_workers, on_error="ignore")
        except (OSError, RuntimeError, AttributeError, CancelledError):
            return GiatiError(
                f"--scheduler {self._address}: the scheduler has stopped answering. Start it again and repeat the "
                "command; with --work-dir, training goes on after its last finished stage."
            )
        self.threads = max(sum(threads_by_worker.values()), 1)
        self._checked_workers.update(versions)
        for worker, version in versions.items():
            if version != self._local_version:
                return InputError(
                    f"--scheduler {self._address}: the worker {worker} has {version}, but this is "
                    f"{self._local_version}. Install the same giati there, and restart it."
                )
        return None

    def _ask(self, method: Callable, *args: Any, **options: Any) -> Any:
        """Call a method of the client and return its answer. Raise ConnectionError if the scheduler is gone.

        A plain call would go on trying to reach the scheduler. So it runs on the client's event loop, where the same
        methods give awaitables, and this thread can stop waiting.
        """
        import asyncio

        async def call() -> Any:
            return await method(*args, **options)

        answer = asyncio.run_coroutine_threadsafe(call(), self._client.loop.asyncio_loop)
        deadline = time.monotonic() + _ANSWER_SECONDS
        while self._client.status == "running" and time.monotonic() < deadline:
            if wait([answer], _ANSWER_POLL_SECONDS).done:
                return answer.result()
        answer.cancel()
        raise ConnectionError


def _open_client(address: str) -> Any:
    """Return a Dask client that is connected to the scheduler at `address`."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("distributed", "--scheduler") from None
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: cannot connect ({error}). Is `dask scheduler` running there?"
        ) from None


def _wait_for_a_worker(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        raise InputError(f"--scheduler {address} has no workers. Start one with `dask worker {address}`.") from None


@contextlib.contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Connect to the cluster whose scheduler is at `address`, and watch it while the block runs.

    A worker that dies is no failure, since the scheduler runs its tasks again.
    """
    client = _open_client(address)
    cluster = Cluster(client, address)
    stop_watching = threading.Event()

    def is_worth_logging(record: logging.LogRecord) -> bool:
        """Drop the traceback that Dask logs for each attempt to reach a scheduler that is gone."""
        return client.status == "running"

    dask_log = logging.getLogger("distributed.client")
    dask_log.addFilter(is_worth_logging)
    try:
        _wait_for_a_worker(client, address)
        cluster.check()
        threading.Thread(target=cluster.watch, args=(stop_watching,), daemon=True).start()
        yield cluster
        cluster.check()
    except Exception as error:
        # Dask's errors for a dead scheduler or a wrong worker are obscure. If either is the cause, say so instead.
        if not isinstance(error, GiatiError | BrokenPipeError):
            cluster.check()
        raise
    finally:
        stop_watching.set()
        with contextlib.suppress(OSError, RuntimeError):
            client.close(timeout=_CLOSE_SECONDS)
        dask_log.removeFilter(is_worth_logging)
