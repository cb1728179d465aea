"""Fixtures shared by all tests."""

import errno
import os
import re
import shutil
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
    """Return one part of the sample corpus as a list of (Spanish, English) pairs."""
    sides = ((ROOT / "data" / "sample" / f"{part}.{side}").read_text("utf-8").splitlines() for side in ("es", "en"))
    return list(zip(*sides, strict=True))


@pytest.fixture(scope="session")
def sample():
    """The sample corpus as lists of pairs, by part."""
    return {part: read_sample(part) for part in ("train", "dev", "test")}


@pytest.fixture(scope="session")
def phrase_model(sample):
    """A plain transducer, trained on the sample."""
    return giati.train(sample["train"], recipe="phrase", threads=1)


@pytest.fixture(scope="session")
def full_model(sample):
    """A model of the default recipe, trained and tuned on part of the sample."""
    return giati.train(sample["train"][:1500], dev=sample["dev"][:60] + sample["train"][-240:], threads=1)


@pytest.fixture(scope="session")
def corpora():
    """The folder of the real corpora, which are not in the project. Without it, the test is skipped."""
    if not os.environ.get("GIATI_CORPORA"):
        pytest.skip("GIATI_CORPORA is not set")
    return Path(os.environ["GIATI_CORPORA"])


@pytest.fixture
def command(capfd):
    """Give a function that runs a giati command in this process, and returns its exit status, stdout and stderr."""

    def run(*arguments):
        try:
            status = cli.run(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run


@pytest.fixture(scope="session")
def needs():
    """Give a function that returns the path of the first of some programs that is installed, or skips the test."""

    def path(*names):
        for name in names:
            program = shutil.which(name)
            if program:
                return program
        pytest.skip(f"{names[0]} is not installed")

    return path


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    # A test of a Latin-1 file name logs lone surrogates, which a worker process could not send.
    report.sections = [(title, text.encode(errors="backslashreplace").decode()) for title, text in report.sections]
    _refuse_skip(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    _refuse_skip(report)
    return report


def _refuse_skip(report):
    """With CI set, turn a skip for a missing program or library into a failure. One for the real corpora stays.

    pytest keeps nothing of a skip but its reason, so that is what tells them apart.
    """
    if os.environ.get("CI") and report.skipped and re.search("not installed|could not import", str(report.longrepr)):
        report.outcome = "failed"
        report.longrepr = f"CI is set, so this may not be skipped: {report.longrepr}"


@pytest.fixture
def make_unreadable(monkeypatch):
    """Give a function that makes a folder which cannot be listed. Its mode would not stop the superuser."""
    unreadable = set()
    scandir = os.scandir

    def refusing_scandir(path="."):
        if str(path) in unreadable:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return scandir(path)

    def make(folder):
        folder.mkdir(parents=True)
        unreadable.add(str(folder))
        return folder

    monkeypatch.setattr(os, "scandir", refusing_scandir)
    return make
