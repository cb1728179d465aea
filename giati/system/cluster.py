"""Running map steps on a Dask cluster."""

import contextlib
import logging
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError, wait
from typing import Any

from ..errors import GiatiError, InputError, missing_extra

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 30  # after which a silent scheduler is taken for dead
_POLL_SECONDS = 1


def _version_probe() -> Callable[[], str]:
    """A local function is sent with its code, so it runs on a worker with any giati, or none."""

    def version() -> str:
        import hashlib
        import importlib.util
        import pathlib

        try:
            import giati
        except ImportError:
            return "no giati"
        specs = map(importlib.util.find_spec, ("giati", "giati.decoding", "giati.training"))
        paths = {path for spec in specs if spec for path in pathlib.Path(spec.origin or "").parent.rglob("*.py")}
        digest = hashlib.sha256(b"".join(sorted(path.read_bytes().replace(b"\r", b"") for path in paths)))
        return f"giati {giati.__version__} (sources {digest.hexdigest()[:8]})"

    return version


class Cluster(Executor):
    """An executor that watches its cluster. `threads` counts those of all the workers, as they come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._executor = client.get_executor(pure=False)
        self._version = _version_probe()()
        self._checked = set[str]()
        self._pending = weakref.WeakSet[Future]()
        self._lock = threading.Lock()
        self._failure: GiatiError | None = None
        self.threads = 1

    def submit(self, fn: Callable, /, *args: Any, **kwargs: Any) -> Future:
        with self._lock:
            if self._failure:
                raise self._failure
            self._pending.add(future := self._executor.submit(fn, *args, **kwargs))
        return future

    def share(self, value: Any) -> Any:
        """What tasks take in place of a large value. Unlike scattered data, it outlives a worker."""
        return self._client.submit(lambda given: given, value, pure=False)

    def _ask(self, method: Callable, *args: Any, **options: Any) -> Any:
        """Dask would go on trying to reach a scheduler that is gone, so the answer is not waited for then."""
        import asyncio

        async def asked() -> Any:
            return await method(*args, **options)  # On the client's own loop, its methods give awaitables.

        answer = asyncio.run_coroutine_threadsafe(asked(), self._client.loop.asyncio_loop)
        deadline = time.monotonic() + _ANSWER_SECONDS
        while self._client.status == "running" and time.monotonic() < deadline:
            if wait([answer], 0.1).done:
                return answer.result()
        answer.cancel()
        raise ConnectionError

    def _find_failure(self) -> GiatiError | None:
        try:
            threads = self._ask(self._client.scheduler.ncores)
            new = sorted(threads.keys() - self._checked)
            versions = self._ask(self._client.run, _version_probe(), workers=new, on_error="ignore") if new else {}
        except (OSError, RuntimeError, AttributeError, CancelledError):
            return GiatiError(
                f"--scheduler {self._address}: the scheduler has stopped answering. Start it again and repeat the "
                "command; with --work-dir, training goes on after its last finished stage."
            )
        self.threads = max(sum(threads.values()), 1)
        self._checked.update(versions)
        for worker, version in versions.items():
            if version != self._version:
                return InputError(
                    f"--scheduler {self._address}: the worker {worker} has {version}, but this is {self._version}. "
                    "Install the same giati there, and restart it."
                )
        return None

    def check(self) -> None:
        """Raise if the scheduler is gone or a worker has another giati. Every waiting task then fails too."""
        if failure := self._failure or self._find_failure():
            with self._lock:
                self._failure = failure
                pending = list(self._pending)
            for future in pending:
                with contextlib.suppress(InvalidStateError):
                    future.set_exception(failure)
            raise failure from None

    def watch(self, stop: threading.Event) -> None:
        with contextlib.suppress(GiatiError):
            while not stop.wait(_POLL_SECONDS):
                self.check()


@contextlib.contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """The cluster whose scheduler is at `address`. The scheduler reruns the tasks of a worker that dies."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("distributed", "--scheduler") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: cannot connect ({error}). Is `dask scheduler` running there?"
        ) from None
    cluster = Cluster(client, address)
    stop = threading.Event()

    def is_news(record: logging.LogRecord) -> bool:
        """Dask logs a traceback for each attempt to reach a scheduler that is gone."""
        return client.status == "running"

    logging.getLogger("distributed.client").addFilter(is_news)
    try:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"--scheduler {address} has no workers. Start one with `dask worker {address}`.") from None
        cluster.check()
        threading.Thread(target=cluster.watch, args=(stop,), daemon=True).start()
        yield cluster
        cluster.check()
    except Exception as error:
        if not isinstance(error, GiatiError | BrokenPipeError):
            cluster.check()  # Dask's own errors for these two causes are obscure.
        raise
    finally:
        stop.set()
        with contextlib.suppress(OSError, RuntimeError):
            client.close(timeout=2)
        logging.getLogger("distributed.client").removeFilter(is_news)
