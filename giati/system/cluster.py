"""Running map steps on a Dask cluster."""

import contextlib
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, missing_extra

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client for the scheduler at `address`. The scheduler reruns the tasks of a worker that dies."""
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
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"--scheduler {address} has no workers. Start one with `dask worker {address}`.") from None
        yield client
