"""The server's queue, with requests that are only a connection that may end."""

import asyncio
import threading
from types import SimpleNamespace

import pytest

work = pytest.importorskip("giati.decoding.serving.work")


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
    assert searched == ["a", "d", "f"]
