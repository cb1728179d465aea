"""Searches on a few threads, behind a queue that has a bound and forgets clients who have gone."""

import asyncio
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from fastapi import HTTPException, Request

from ..requests import Search
from ..translator import Translator

T = TypeVar("T")
_CHARACTERS_AT_ONCE = 2000


class Client(threading.Event):
    """Set once nobody waits for the answer."""

    def results(self, translator: Translator, texts: Sequence[str], nbest: int = 1) -> Iterator[Any]:
        """As `Translator.run`, a few texts at a time, and only while the client is there."""
        batch, size = [], 0
        for number, text in enumerate(texts, 1):
            batch.append(text)
            if (size := size + len(text)) >= _CHARACTERS_AT_ONCE or number == len(texts):
                if self.is_set():
                    raise _gone()
                yield from translator.run(batch, Search(), nbest)
                batch, size = [], 0


def _gone() -> HTTPException:
    return HTTPException(400, "The request was abandoned.")


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


class WorkQueue:
    """At most `threads` requests are searched, and at most `room` more wait."""

    def __init__(self, threads: int, room: int) -> None:
        self._pool, self._turns, self._free = ThreadPoolExecutor(threads), asyncio.Semaphore(threads), threads + room

    async def _in_turn(self, work: Callable[[Client], T], client: Client) -> T:
        async with self._turns:
            return await asyncio.wrap_future(self._pool.submit(work, client))

    async def run(self, request: Request, work: Callable[[Client], T]) -> T:
        """The request's body must have been read."""
        if not self._free:
            raise HTTPException(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
        self._free, client = self._free - 1, Client()
        answer, departure = asyncio.create_task(self._in_turn(work, client)), asyncio.create_task(_departure(request))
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
        self._pool.shutdown(wait=False, cancel_futures=True)
