"""Servers and a browser for the tests. Each server is started here, on a free loopback port."""

import contextlib
import functools
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import giati

ROOT = Path(__file__).parents[3]
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-sync",
]


def wait_for_address(process):
    """Return the address that a starting server announces."""
    for line in process.stderr:
        match = re.search(r"http://127\.0\.0\.1:\d+", line)
        if match:
            return match[0]
    pytest.fail("The server ended without announcing its address.")


@pytest.fixture(scope="session")
def running():
    """Gives a context manager that runs `giati serve` with some arguments, and yields its process and a client."""
    httpx = pytest.importorskip("httpx")
    pytest.importorskip("fastapi")

    @contextlib.contextmanager
    def run_server(*arguments):
        command = [sys.executable, "-m", "giati", "serve", "--port", "0", "--threads", "2", *map(str, arguments)]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
            try:
                with httpx.Client(base_url=wait_for_address(process), trust_env=False, timeout=120) as client:
                    yield process, client
            finally:
                process.kill()

    return run_server


@pytest.fixture(scope="session")
def spanish_english(sample, tmp_path_factory):
    """The file of a model from Spanish to English. Its languages are given by other names than their usual codes."""
    path = tmp_path_factory.mktemp("models") / "es"
    giati.train(sample["train"][:1500], tune=False, source_lang="spa", target_lang="English").save(path)
    return path


@pytest.fixture(scope="session")
def english_spanish(sample, tmp_path_factory):
    """The file of a model from English to Spanish."""
    path = tmp_path_factory.mktemp("models") / "en"
    pairs = [(english, spanish) for spanish, english in sample["train"][:1500]]
    giati.train(pairs, recipe="phrase", source_lang="en", target_lang="es").save(path)
    return path


@pytest.fixture(scope="session")
def two_way_client(running, spanish_english, english_spanish):
    """A client of a server with both of those models, which also answers to the name mt.example."""
    with running(spanish_english, english_spanish, "--allow-host", "mt.example") as (_, client):
        yield client


@pytest.fixture(scope="session")
def journal_path(tmp_path_factory):
    """The journal of the server that `teacher` asks."""
    return tmp_path_factory.mktemp("journal") / "confirmed.jsonl"


@pytest.fixture(scope="session")
def learning_server(running, spanish_english, english_spanish, journal_path):
    with running(spanish_english, english_spanish, "--learn", journal_path) as (process, client):
        # The log is read, or its pipe would fill up and stop the server.
        threading.Thread(target=process.stderr.read, daemon=True).start()
        yield client


@pytest.fixture
def teacher(learning_server, journal_path):
    """A client of a server that has both models, and learns. What a test has taught is forgotten afterwards."""
    yield learning_server
    for model in ("es:en", "en:es"):
        for pair in learning_server.post("/learnt", params={"model": model}, json={}).json()["pairs"]:
            learning_server.post("/forget", params={"model": model}, json={"source": pair["source"]})
    journal_path.write_bytes(b"")


@pytest.fixture(scope="module")
def browser(needs):
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=needs("chromium"), args=CHROMIUM_FLAGS, chromium_sandbox=not is_root
        )


@pytest.fixture(scope="module")
def opened_page(browser):
    """Gives a context manager for a new tab. It must end with no error, and no wider than its window."""

    @contextlib.contextmanager
    def open_page(context):
        errors = []

        def note_policy_violation(message):
            if "Content Security" in message.text:
                errors.append(message.text)

        with context.new_page() as page:
            page.on("pageerror", lambda error: errors.append(error))
            page.on("console", note_policy_violation)
            yield page
            assert errors == []
            assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]

    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        yield functools.partial(open_page, context)
