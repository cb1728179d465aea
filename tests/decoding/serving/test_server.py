"""The server as a process: how it starts and ends, which names it answers to, and how it takes up a new model."""

import os
import shutil
import signal
import socket
import sys
import time

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving.server import _listen  # noqa: E402

SENTENCE = "¿Dónde llevó Elena nuestra botella verde?"


def test_ctrl_c_ends_it_quietly(running, spanish_english):
    with running(spanish_english) as (process, client):
        client.get("/health").raise_for_status()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        assert process.stderr.read() == ""


def test_a_hang_up_ends_it_where_uvloop_is_installed(running, english_spanish):
    pytest.importorskip("uvloop")
    with running(english_spanish) as (process, client):
        client.get("/health").raise_for_status()
        time.sleep(0.1)
        process.send_signal(signal.SIGHUP)
        assert process.wait(30) == 130


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_a_taken_port_is_a_plain_error(spanish_english, command, taken_port):
    status, _, error = command("serve", spanish_english, "--port", taken_port)
    assert status == 2
    assert f"port {taken_port} is taken" in error


@pytest.mark.parametrize("library", ["uvicorn", "python_multipart"])
def test_a_missing_library_names_the_extra(spanish_english, command, taken_port, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    status, _, error = command("serve", spanish_english, "--port", taken_port)
    assert status == 2
    assert "pip install '.[serve]'" in error


def test_a_port_out_of_range_is_refused(spanish_english, command):
    status, _, _ = command("serve", spanish_english, "--port", 65536)
    assert status == 2


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:80", 200), ("[::1]:80", 200), ("MT.example", 200), ("other.example", 403), ("127.0.0.1.example", 403)],
)
def test_only_local_and_allowed_names_are_answered(two_way_client, host, status):
    assert two_way_client.get("/health", headers={"host": host}).status_code == status


def test_connections_do_not_delay_small_answers():
    with _listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        connection, _ = listener.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_replaced_model_is_taken_up_and_no_request_is_dropped(running, spanish_english, english_spanish, tmp_path):
    old_translation = giati.load(spanish_english).translate(SENTENCE).text
    new_translation = giati.load(english_spanish).translate(SENTENCE).text
    assert new_translation != old_translation
    served_path = shutil.copy(spanish_english, tmp_path / "served")
    with running(served_path) as (process, client):

        def translate():
            return client.post("/translate", json={"text": SENTENCE}).raise_for_status().json()["text"]

        os.truncate(served_path, 100)
        assert "still serving" in process.stderr.readline()
        assert translate() == old_translation

        shutil.copyfile(english_spanish, served_path)
        deadline = time.monotonic() + 60
        translation = translate()
        while translation == old_translation and time.monotonic() < deadline:
            time.sleep(0.02)
            translation = translate()
        assert translation == new_translation
