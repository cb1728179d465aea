"""Fixtures shared by all tests."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import giati
from giati import cli

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
ROOT = Path(__file__).parent.parent


def read_sample(part):
    sides = ((ROOT / "data" / "sample" / f"{part}.{side}").read_text("utf-8").splitlines() for side in ("es", "en"))
    return list(zip(*sides, strict=True))


@pytest.fixture(scope="session")
def sample():
    """The sample corpus as lists of pairs, by part."""
    return {part: read_sample(part) for part in ("train", "dev", "test")}


@pytest.fixture(scope="session")
def phrase_model(sample):
    return giati.train(sample["train"], recipe="phrase", threads=1)


@pytest.fixture(scope="session")
def full_model(sample):
    return giati.train(sample["train"][:1500], dev=sample["dev"][:60] + sample["train"][-240:], threads=1)


@pytest.fixture(scope="session")
def corpora():
    if not os.environ.get("GIATI_CORPORA"):
        pytest.skip("GIATI_CORPORA is not set")
    return Path(os.environ["GIATI_CORPORA"])


@pytest.fixture
def command(capfd):
    """Run a giati command in this process; gives its exit status, stdout and stderr."""

    def run(*arguments):
        try:
            status = cli.run(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run
