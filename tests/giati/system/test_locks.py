"""Writers of one file take turns, and leave no lock file behind."""

import threading

import pytest

from giati.errors import GiatiError
from giati.system.locks import exclusive


def test_no_change_is_lost_when_writers_compete(tmp_path):
    path = tmp_path / "counter"
    path.write_text("0")

    def add_ten():
        for _ in range(10):
            with exclusive(path):
                path.write_text(str(int(path.read_text()) + 1))

    threads = [threading.Thread(target=add_ten) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert path.read_text() == "40"


def test_the_lock_file_is_removed_even_after_an_error(tmp_path):
    with pytest.raises(KeyError), exclusive(tmp_path / "model"):
        assert [path.name for path in tmp_path.iterdir()] == [".model.lock"]
        raise KeyError
    assert list(tmp_path.iterdir()) == []


def test_a_missing_folder_is_reported_as_unwritable(tmp_path):
    with pytest.raises(GiatiError, match="cannot be written"), exclusive(tmp_path / "missing" / "model"):
        pass
