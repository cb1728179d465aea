"""The server's queue of work, with stand-ins for the requests and the translator."""

import asyncio
import threading

import pytest

pytest.importorskip("fastapi")

from giati.decoding.serving.work import WorkQueue  # noqa: E402

# A text of this length takes a whole turn.
LONG = 3000


class FakeRequest:
    """A request that is only a connection, which may end."""

    def __init__(self):
        self._has_hung_up = asyncio.Event()

    def hang_up(self):
        self._has_hung_up.set()

    async def receive(self):
        await self._has_hung_up.wait()
        return {"type": "http.disconnect"}


class HeldTranslator:
    """A translator that waits until it `may_go_on`, and notes the first letter of each text that it has `searched`."""

    def __init__(self):
        self.has_begun = threading.Event()
        self.may_go_on = threading.Event()
        self.searched = []

    def run(self, texts, *_):
        self.has_begun.set()
        self.may_go_on.wait(60)
        self.searched.extend(text[0] for text in texts)
        return texts


def test_a_full_queue_refuses_and_abandoned_work_is_dropped():
    translator = HeldTranslator()

    async def scenario():
        queue = WorkQueue(threads=1, room=2)

        def send(request, letters):
            texts = [letter * LONG for letter in letters]
            return asyncio.create_task(queue.run(request, lambda client: list(client.translate(translator, texts))))

        running_request = FakeRequest()
        waiting_request = FakeRequest()
        abandoned_while_running = send(running_request, "ab")
        abandoned_while_waiting = send(waiting_request, "c")
        patient = send(FakeRequest(), "d")
        refused = send(FakeRequest(), "e")
        await asyncio.to_thread(translator.has_begun.wait, 60)
        waiting_request.hang_up()
        running_request.hang_up()
        errors = await asyncio.gather(abandoned_while_running, abandoned_while_waiting, refused, return_exceptions=True)
        later = send(FakeRequest(), "f")
        translator.may_go_on.set()
        await asyncio.gather(patient, later)
        queue.close()
        return [error.status_code for error in errors]

    assert asyncio.run(scenario()) == [400, 400, 503]
    assert sorted(translator.searched) == ["a", "d", "f"]


def test_a_short_request_is_answered_between_the_turns_of_a_long_one():
    translator = HeldTranslator()
    turn_count = 100_000

    def long_work(client):
        for _ in client.translate(translator, ["a" * LONG] * turn_count):
            if "b" in translator.searched[-2:]:
                break

    def short_work(client):
        translator.may_go_on.set()
        return list(client.translate(translator, ["b"]))

    async def scenario():
        queue = WorkQueue(threads=1, room=1)
        long_request = asyncio.create_task(queue.run(FakeRequest(), long_work))
        await asyncio.to_thread(translator.has_begun.wait, 60)
        await asyncio.gather(long_request, queue.run(FakeRequest(), short_work))
        queue.close()

    asyncio.run(scenario())
    assert translator.searched[0] == "a"
    assert len(translator.searched) < turn_count
