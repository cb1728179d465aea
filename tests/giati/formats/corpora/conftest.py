"""Fixtures that write small corpora into a temporary folder."""

import pytest
from corpus_samples import read_outcome

from giati import read_corpus


@pytest.fixture
def corpus(tmp_path):
    """Gives a function like read_corpus, which takes the contents of files in place of their paths."""

    def write_and_open(**arguments):
        for key in {"source", "target", "bitext", "alignments"} & arguments.keys():
            data = arguments[key]
            (tmp_path / key).write_bytes(data if isinstance(data, bytes) else data.encode())
            arguments[key] = tmp_path / key
        return read_corpus(**arguments)

    return write_and_open


@pytest.fixture
def read_text(save_files):
    """Gives a function that returns the `Outcome` of reading a text as a bitext named "corpus"."""

    def read(text, **options):
        folder = save_files({"corpus": text})
        return read_outcome(bitext=folder / "corpus", **options)

    return read
