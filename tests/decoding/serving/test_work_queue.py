"""The server's queue, with requests that are only a connection that may end."""

import asyncio
import threading
from types import SimpleNamespace

import pytest

pytest.importorskip("fastapi")

from giati.decoding.serving import work  # noqa: E402


class Connection(asyncio.Event):
    """Set to hang up."""

    async def receive(self):
        await self.wait()
        return {"type": "http.disconnect"}


def test_a_full_queue_refuses_and_abandoned_work_is_dropped():
    begun, release, searched = threading.Event(), threading.Event(), []

    def search(texts, *_):
        begun.set()
        release.wait(60)
        searched.extend(text[0] for text in texts)
        return texts

    async def scenario():
        queue, connections = work.WorkQueue(threads=1, room=2), [Connection() for _ in range(4)]

        def ask(k, *letters):
            texts = [letter * 3000 for letter in letters]
            results = queue.run(connections[k], lambda client: list(client.results(SimpleNamespace(run=search), texts)))
            return asyncio.create_task(results)

        running, abandoned, patient, refused = ask(0, "a", "b"), ask(1, "c"), ask(2, "d"), ask(3, "e")
        await asyncio.to_thread(begun.wait, 60)
        connections[1].set()
        connections[0].set()
        errors = await asyncio.gather(running, abandoned, refused, return_exceptions=True)
        later = ask(3, "f")
        release.set()
        await asyncio.gather(patient, later)
        queue.close()
        return [error.status_code for error in errors]

    assert asyncio.run(scenario()) == [400, 400, 503]
    assert sorted(searched) == ["a", "d", "f"]


def test_a_short_request_is_answered_between_the_turns_of_a_long_one():
    begun, asked, searched = threading.Event(), threading.Event(), []

    def search(texts, *_):
        begun.set()
        asked.wait(60)
        searched.extend(text[0] for text in texts)
        return texts

    async def scenario():
        queue, translator = work.WorkQueue(threads=1, room=1), SimpleNamespace(run=search)

        def short(client):
            asked.set()
            return list(client.results(translator, ["b"]))

        def long(client):
            lines = client.results(translator, ["a" * 3000] * 100_000)
            return any(line and "b" in searched[-2:] for line in lines)

        first = asyncio.create_task(queue.run(Connection(), long))
        await asyncio.to_thread(begun.wait, 60)
        await asyncio.gather(first, queue.run(Connection(), short))
        queue.close()

    asyncio.run(scenario())
    assert searched[0] == "a" and len(searched) < 100_000
