"""An output is written whole or not at all, and keeps its permissions and links."""

import os
import stat
import subprocess
import sys
import threading

import pytest

from giati.errors import GiatiError
from giati.system.files import atomic_output


@pytest.mark.parametrize(
    "failure, expected_error",
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "Full"), GiatiError)],
    ids=["interrupted", "disk full"],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, failure, expected_error):
    (tmp_path / "out").write_text("old")
    with pytest.raises(expected_error), atomic_output(tmp_path / "out") as out:
        out.write("new")
        raise failure
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_permissions_and_links_are_kept(tmp_path):
    (tmp_path / "plain").touch()
    with atomic_output(tmp_path / "new", "wb") as out:
        out.write(b"1")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "plain").stat().st_mode
    (tmp_path / "new").chmod(0o600)
    (tmp_path / "link").symlink_to("new")
    with atomic_output(tmp_path / "link") as out:
        out.write("é")
    assert (tmp_path / "new").read_bytes() == "é".encode()
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o600
    with pytest.raises(GiatiError, match="cannot be written"), atomic_output(tmp_path / "no" / "out"):
        pass


def test_a_named_pipe_is_written_directly(tmp_path):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    received = []
    reader = threading.Thread(target=lambda: received.append(fifo.read_text()), daemon=True)
    reader.start()
    with atomic_output(fifo) as out:
        out.write("text")
    reader.join()
    assert received == ["text"]
    assert fifo.is_fifo()


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_standard_output_is_utf8_in_any_locale(tmp_path, path):
    code = f"from giati.system.files import atomic_output\nwith atomic_output({path!r}) as out: out.write('\\xe9')"
    (tmp_path / "log").write_text("kept ")
    with open(tmp_path / "log", "a") as log:
        environment = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
        subprocess.run([sys.executable, "-c", code], stdout=log, env=environment, check=True)
    assert (tmp_path / "log").read_bytes() == "kept é".encode()


def test_a_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(GiatiError, match="out: it is read-only"), atomic_output(path) as out:
        out.write("new")
    assert path.read_text() == "old"


def test_a_new_file_that_is_like_a_read_only_one_can_be_written_again(tmp_path):
    (tmp_path / "original").touch(0o440)
    with atomic_output(tmp_path / "new", like=tmp_path / "original"):
        pass
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o640


def test_a_lone_surrogate_is_spelt_out(tmp_path):
    with atomic_output(tmp_path / "out") as out:
        out.write("half \ud83d")
    assert (tmp_path / "out").read_text() == r"half \ud83d"
