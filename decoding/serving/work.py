"""Searches on a few threads, behind a queue that has a bound and forgets clients who have gone."""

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
_CHARACTERS_AT_ONCE = 2000


class Client(threading.Event):
    """Set once nobody waits for the answer. Its searches take turns with those of others in `searchers`."""

    def __init__(self, searchers: Executor | None = None) -> None:
        super().__init__()
        self._searchers = searchers

    def in_turn(self, work: Callable[[], T]) -> T:
        """Do a short piece of work, if the client is still there when its turn comes."""

        def wanted() -> T:
            if self.is_set():
                raise _gone()
            return work()

        return self._searchers.submit(wanted).result() if self._searchers else wanted()

    def results(self, translator: Translator, texts: Sequence[Any], nbest: int = 1) -> Iterator[Any]:
        """As `Translator.run`, a few texts at a turn, so that a long request holds up no other."""
        batch, size = [], 0
        for number, text in enumerate(texts, 1):
            batch.append(text)
            if (size := size + len(text) * nbest) >= _CHARACTERS_AT_ONCE or number == len(texts):
                yield from self.in_turn(functools.partial(translator.run, batch, Search(), nbest))
                batch, size = [], 0


def _gone() -> HTTPException:
    return HTTPException(400, "The request was abandoned.")


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


class WorkQueue:
    """At most `threads` + `room` requests are open, and `threads` of them are searched at any moment."""

    def __init__(self, threads: int, room: int) -> None:
        self._free = threads + room
        self._requests = ThreadPoolExecutor(self._free)
        self._searchers = ThreadPoolExecutor(threads)

    async def run(self, request: Request, work: Callable[[Client], T]) -> T:
        """The request's body must have been read."""
        if not self._free:
            raise HTTPException(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
        self._free = self._free - 1
        client = Client(self._searchers)
        answer: asyncio.Future[Any] = asyncio.wrap_future(self._requests.submit(work, client))
        departure = asyncio.create_task(_departure(request))
        try:
            await asyncio.wait((answer, departure), return_when=asyncio.FIRST_COMPLETED)
            if not answer.done():
                raise _gone()
            return answer.result()
        except asyncio.CancelledError:
            raise HTTPException(503, "The server is stopping.") from None
        finally:
            self._free += 1
            client.set()
            answer.cancel()
            departure.cancel()

    def close(self) -> None:
        for pool in (self._requests, self._searchers):
            pool.shutdown(wait=False, cancel_futures=True)
