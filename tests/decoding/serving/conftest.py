"""Servers for the tests. Each is started here, on a free loopback port."""

import contextlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import giati


@pytest.fixture(scope="session")
def running():
    httpx = pytest.importorskip("httpx")
    pytest.importorskip("fastapi")

    @contextlib.contextmanager
    def start(*given):
        arguments = [sys.executable, "-m", "giati", "serve", "--port", "0", "--threads", "2", *map(str, given)]
        with subprocess.Popen(arguments, cwd=Path(__file__).parents[3], stderr=subprocess.PIPE, text=True) as process:
            try:
                found = next(filter(None, (re.search(r"http://127\.0\.0\.1:\d+", line) for line in process.stderr)))
                with httpx.Client(base_url=found[0], trust_env=False, timeout=120) as client:
                    yield process, client
            finally:
                process.kill()

    return start


@pytest.fixture(scope="session")
def both_ways(sample, tmp_path_factory):
    """The files of a model from Spanish and of one from English."""
    folder, pairs = tmp_path_factory.mktemp("both"), sample["train"][:1500]
    giati.train(pairs, tune=False, source_lang="spa", target_lang="English").save(folder / "es")
    giati.train([pair[::-1] for pair in pairs], recipe="phrase", source_lang="en", target_lang="es").save(folder / "en")
    return folder / "es", folder / "en"
