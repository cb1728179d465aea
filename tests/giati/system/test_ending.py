"""A run leaves no warning, process or file behind, and tidies up after one that was killed."""

import os
import signal
import time

import pytest
from subprocesses import KERNEL_MODULE, ROOT, run_python

from giati.system import scratch
from giati.system.files import atomic_folder, atomic_output
from giati.training import first_run
from giati.training.settings import RECIPES

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.mark.parametrize("start_method", ["spawn", "forkserver"])
def test_training_ends_without_a_warning_where_python_does_not_fork(start_method, tmp_path):
    sample = ROOT / "data" / "sample"
    flags = ["--source", str(sample / "dev.es"), "--target", str(sample / "dev.en"), "--output", "model"]
    script = f"""
import multiprocessing, sys
from giati import cli
multiprocessing.set_start_method({start_method!r})
sys.argv[1:] = ["train", "--recipe", "phrase", *{flags!r}]
cli.main()
"""
    done = run_python(script, tmp_path)
    assert done.returncode == 0, done.stderr
    assert [line for line in done.stderr.splitlines() if not line.startswith("giati: ")] == []


@posix_only
def test_a_signal_in_a_first_run_ends_the_compiling_process(tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE)
    (tmp_path / "helper.py").write_text("import time\ntime.sleep(30)\n")
    script = """
import os, signal
from giati.arrays.second_process import compiled_aside
from giati.system.interrupts import end_on_signals
from steps import step
end_on_signals()
with compiled_aside(step, "helper"):
    print(step._cache.compiling_process.pid, flush=True)
    os.kill(os.getpid(), signal.SIGTERM)
"""
    done = run_python(script, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert done.returncode == 130, done.stderr
    with pytest.raises(ProcessLookupError):
        os.kill(int(done.stdout), 0)


@pytest.mark.parametrize("threads, is_started", [(1, False), (2, True)])
def test_no_compiling_process_is_started_with_one_thread(threads, is_started, monkeypatch):
    started = []
    monkeypatch.setattr(first_run, "compiled_aside", lambda *arguments: started.append(arguments))
    monkeypatch.setattr(first_run, "thread_count", lambda _: 8)
    first_run.compile_in_background(RECIPES["full"], threads)
    assert bool(started) == is_started


def let_time_pass(folder):
    """Make all that is in a folder a minute old, and forget what this process has seen of it."""
    for path in folder.iterdir():
        os.utime(path, (time.time() - 60,) * 2)
    scratch._scratch_names_in.cache_clear()


def write(path):
    with atomic_output(path) as file:
        file.write("whole")


@posix_only
def test_the_next_run_removes_what_a_killed_one_was_writing(tmp_path):
    script = """
import os, signal
from giati.system.files import atomic_folder, atomic_output
with atomic_output("model"), atomic_folder("lattices", lambda path: None) as write:
    write("0.txt", ["half"])
    os.kill(os.getpid(), signal.SIGKILL)
"""
    assert run_python(script, tmp_path).returncode == -signal.SIGKILL
    assert len(list(tmp_path.glob(".*.tmp"))) == 2
    let_time_pass(tmp_path)
    write(tmp_path / "model")
    with atomic_folder(tmp_path / "lattices", lambda path: None):
        pass
    assert sorted(os.listdir(tmp_path)) == ["lattices", "model"]


def test_the_file_of_a_writer_that_is_alive_stays(tmp_path):
    with atomic_output(tmp_path / "model") as slow_file:
        let_time_pass(tmp_path)
        write(tmp_path / "model")
        slow_file.write("last")
    assert (tmp_path / "model").read_text() == "last"


def test_the_temporary_files_of_other_programs_stay(tmp_path):
    names = [".model.tmp", ".model.0123456789ab.tmp"]
    for name in names:
        (tmp_path / name).touch()
    let_time_pass(tmp_path)
    write(tmp_path / "model")
    assert set(os.listdir(tmp_path)) == {"model", *names}
