"""Servers for the tests. Each is started here, on a free loopback port."""

import contextlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import giati

ROOT = Path(__file__).parents[3]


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
