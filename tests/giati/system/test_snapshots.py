"""A loaded model is safe from whatever is done to its file, and guarding it never ends the process."""

import errno
import mmap
import os
import sys
from pathlib import Path

import pytest
from subprocesses import run_python

import giati
from giati.system import snapshots

SENTENCE = "El camarero compró una maleta blanca."
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has leases")


def is_mapped(path):
    return str(path) in Path("/proc/self/maps").read_text()


@pytest.fixture
def large_file(tmp_path, monkeypatch):
    """A file of the letter a that counts as large enough to be mapped."""
    monkeypatch.setattr(snapshots, "MIN_MAPPED_BYTES", 1)
    path = tmp_path / "large"
    path.write_bytes(b"a" * 100_000)
    return path


def snapshot_of(path):
    with open(path, "rb") as file:
        return snapshots.snapshot(file)


@pytest.mark.parametrize("mapped", [False, True], ids=["read", "mapped"])
def test_a_model_outlives_its_file(phrase_model, tmp_path, monkeypatch, mapped):
    monkeypatch.setattr(snapshots, "MIN_MAPPED_BYTES", 1 if mapped else 1 << 40)
    path = tmp_path / "live.giati"
    expected = phrase_model.translate(SENTENCE).text
    for damage in (b"", bytes(1 << 20)):
        phrase_model.save(path)
        model = giati.load(path)
        if sys.platform == "linux":
            assert is_mapped(path) == mapped
        path.write_bytes(damage)
        assert model.translate(SENTENCE).text == expected


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_mapped_file_is_guarded_in_a_forked_child_and_let_go_when_unused(tmp_path):
    script = """
import os, threading
from giati.system.snapshots import MIN_MAPPED_BYTES, snapshot
with open("a", "wb") as file:
    file.write(b"a" * MIN_MAPPED_BYTES)
with open("a", "rb") as file:
    data = snapshot(file)
child = os.fork()
if child == 0:
    open("a", "wb").close()
    os._exit(data[-1])
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), data[-1])
with open("a", "r+b") as file:
    file.truncate(MIN_MAPPED_BYTES)
with open("a", "rb") as file:
    snapshot(file)
# The watching thread ends once its map is unused. Otherwise this would wait for ever.
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join()
"""
    assert run_python(script, tmp_path).stdout == "97 97\n"


@only_on_linux
def test_a_large_file_is_read_if_no_memory_can_be_reserved(large_file, monkeypatch):
    monkeypatch.setattr(snapshots, "_reserve_memory", lambda size: None)
    data = snapshot_of(large_file)
    assert not is_mapped(large_file)
    # Without blocking, this would fail if a lease were left on the file.
    os.close(os.open(large_file, os.O_WRONLY | os.O_TRUNC | os.O_NONBLOCK))
    assert data[:] == b"a" * 100_000


@only_on_linux
def test_the_copy_is_made_even_if_the_process_can_get_no_more_memory(tmp_path):
    script = """
import resource
from giati.system.snapshots import snapshot
with open("a", "wb") as file:
    file.write(b"a" * (128 << 20))
with open("a", "rb") as file:
    data = snapshot(file)
used_bytes = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used_bytes + (8 << 20), resource.RLIM_INFINITY))
open("a", "wb").close()
print(data[0], data[-1])
"""
    done = run_python(script, tmp_path)
    assert done.stdout == "97 97\n", done.stderr


@only_on_linux
def test_a_writer_waits_while_a_refused_move_is_tried_again(large_file, monkeypatch):
    move_memory = snapshots._move_memory
    file_sizes = []

    def refuse_twice(*arguments):
        file_sizes.append(large_file.stat().st_size)
        return len(file_sizes) > 2 and move_memory(*arguments)

    monkeypatch.setattr(snapshots, "_move_memory", refuse_twice)
    data = snapshot_of(large_file)
    assert is_mapped(large_file)
    large_file.write_bytes(b"")
    assert file_sizes == [100_000] * 3
    assert data[:] == b"a" * 100_000


def test_a_lack_of_memory_is_an_error_of_load(phrase_model, tmp_path, monkeypatch):
    def no_memory(*arguments, **options):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    phrase_model.save(tmp_path / "model")
    monkeypatch.setattr(mmap, "mmap", no_memory)
    with pytest.raises(giati.ModelError, match="Cannot allocate memory"):
        giati.load(tmp_path / "model")
