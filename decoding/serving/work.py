"""Running the slow work of requests off the event loop, behind a bounded queue that forgets clients who have gone.

There are two pools of threads. Each open request has a thread of the first, which mostly waits. It hands its searches,
in short turns, to the few threads of the second. So a long request holds up no other.
"""

import asyncio
import functools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypeVar

from fastapi import HTTPException, Request

from ..requests import Search
from ..translator import Translator

T = TypeVar("T")

# About how many characters are translated in one turn. A text counts once for each translation that is wanted.
_CHARACTERS_A_TURN = 2000


def _abandoned_error() -> HTTPException:
    return HTTPException(400, "The request was abandoned.")


class Client:
    """The sender of one request, through which the request's work runs its searches.

    They take turns with those of other requests in the pool `searchers`. Without a pool, they run at once.
    """

    def __init__(self, searchers: Executor | None = None) -> None:
        self._searchers = searchers
        self._has_gone = threading.Event()

    def mark_gone(self) -> None:
        """Note that nobody waits for the answer any longer, so that no further turn is taken."""
        self._has_gone.set()

    def run_in_turn(self, work: Callable[[], T]) -> T:
        """Do a short piece of work when its turn comes. Raise a 400 instead if the client has gone by then."""

        def work_if_wanted() -> T:
            if self._has_gone.is_set():
                raise _abandoned_error()
            return work()

        if self._searchers is None:
            return work_if_wanted()
        return self._searchers.submit(work_if_wanted).result()

    def translate(self, translator: Translator, texts: Sequence[Any], nbest: int = 1) -> Iterator[Any]:
        """Yield, for each text, its `nbest` translations or the `InputError` that refuses it; a few texts at a turn."""
        batch = []
        batch_size = 0
        for number, text in enumerate(texts, 1):
            batch.append(text)
            batch_size += len(text) * nbest
            if batch_size >= _CHARACTERS_A_TURN or number == len(texts):
                yield from self.run_in_turn(functools.partial(translator.run, batch, Search(), nbest))
                batch = []
                batch_size = 0


async def _wait_for_disconnect(request: Request) -> None:
    while True:
        message = await request.receive()
        if message["type"] == "http.disconnect":
            return


class WorkQueue:
    """Keeps at most `threads` + `room` requests open, of which `threads` are being searched at any moment."""

    def __init__(self, threads: int, room: int) -> None:
        self._free_places = threads + room  # Only the event loop changes this, so it needs no lock.
        self._request_threads = ThreadPoolExecutor(self._free_places)
        self._searchers = ThreadPoolExecutor(threads)

    async def run(self, request: Request, work: Callable[[Client], T]) -> T:
        """Return the outcome of a request's work. Raise a 503 if the queue is full, and a 400 if the client leaves.

        The request's body must have been read already, since the connection is watched for its end.
        """
        if not self._free_places:
            raise HTTPException(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
        self._free_places -= 1
        client = Client(self._searchers)
        outcome: asyncio.Future[Any] = asyncio.wrap_future(self._request_threads.submit(work, client))
        disconnect = asyncio.create_task(_wait_for_disconnect(request))
        try:
            await asyncio.wait((outcome, disconnect), return_when=asyncio.FIRST_COMPLETED)
            if not outcome.done():
                raise _abandoned_error()
            return outcome.result()
        except asyncio.CancelledError:
            raise HTTPException(503, "The server is stopping.") from None
        finally:
            # However the request ends, its work is stopped: at its next turn if it has begun, and else at once.
            self._free_places += 1
            client.mark_gone()
            outcome.cancel()
            disconnect.cancel()

    def close(self) -> None:
        """Drop the work that waits, without waiting for the work that runs."""
        for pool in (self._request_threads, self._searchers):
            pool.shutdown(wait=False, cancel_futures=True)
