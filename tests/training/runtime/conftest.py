"""Fixtures for checking that a model has the same bytes however its training was run."""

import pytest

import giati


@pytest.fixture(scope="session")
def file_bytes(tmp_path_factory):
    """Gives the bytes of a model's file."""
    path = tmp_path_factory.mktemp("models") / "saved.giati"

    def save_and_read(model):
        model.save(path)
        return path.read_bytes()

    return save_and_read


@pytest.fixture(scope="session")
def plain_run(sample, file_bytes):
    """The file of an untuned model of the sample corpus, trained on one thread and in memory."""
    return file_bytes(giati.train(sample["train"], tune=False, threads=1))
