"""What happens around a running program: files overwritten, caches cut, and signals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import giati
from giati.system import snapshots

ROOT = Path(__file__).parents[3]
SENTENCE = "El camarero compró una maleta blanca."


def python(script, folder, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1", "TMPDIR": str(folder)}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("mapped", [False, True])
def test_a_model_outlives_its_file(phrase_model, tmp_path, monkeypatch, mapped):
    monkeypatch.setattr(snapshots, "MIN_MAPPED_BYTES", 1 if mapped else 1 << 40)
    path, expected = tmp_path / "live.giati", phrase_model.translate(SENTENCE).text
    for damage in (b"", bytes(1 << 20)):
        phrase_model.save(path)
        model = giati.load(path)
        if sys.platform == "linux":
            assert (str(path) in Path("/proc/self/maps").read_text()) == mapped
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
if not (child := os.fork()):
    open("a", "wb").close()
    os._exit(data[-1])
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), data[-1])
with open("a", "r+b") as file:
    file.truncate(MIN_MAPPED_BYTES)
with open("a", "rb") as file:
    snapshot(file)
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join()
"""
    assert python(script, tmp_path).stdout == "97 97\n"


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_that_comes_during_a_finaliser_ends_the_program_and_its_files(tmp_path, number):
    """Python prints and forgets an exception that is raised there, KeyboardInterrupt included."""
    script = f"""
import os, signal, time
from giati import cli
from giati.system.files import atomic_output
from giati.system.interrupts import temporary_folder

class Signalling:
    def __del__(self):
        os.kill(os.getpid(), {number})
        time.sleep(0.01)

def run(arguments):
    with atomic_output("model"), temporary_folder("a") as folder, open(os.path.join(folder, "a"), "w"):
        Signalling()
        time.sleep(20)
    return 0

signal.signal(signal.SIGINT, signal.default_int_handler)
cli.run = run
cli.main()
"""
    done = python(script, tmp_path)
    assert (done.returncode, done.stderr, os.listdir(tmp_path)) == (130, "giati: interrupted\n", [])


def test_kernels_are_compiled_again_when_their_cache_cannot_be_trusted(tmp_path):
    (tmp_path / "values.py").write_text("STEP = 1\n")
    (tmp_path / "steps.py").write_text(
        "from giati.arrays.jit import kernel\nfrom values import STEP\n@kernel\ndef step(n):\n    return n + STEP\n"
    )
    script = """
import importlib, pathlib, sys, numba
from numba.core import caching
from giati.arrays import kernel_cache
numba.config.CACHE_DIR = "cache"

def run():
    for name in ("steps", "values"):
        sys.modules.pop(name, None)
    kernel_cache._module_constants.clear(), kernel_cache._source_digest.cache_clear()
    step = importlib.import_module("steps").step
    print(step(1), "loaded" if step.stats.cache_hits else "compiled")

run(), run()
for damage in (lambda data: b"", lambda data: data[:2000], lambda data: data[:2000] + bytes(64) + data[2064:]):
    (file,) = pathlib.Path("cache").rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    run(), run()
pathlib.Path("values.py").write_text("STEP = 20")
run()
print(len(list(pathlib.Path("cache").rglob("*.kernel"))), "file")
del caching.CompileResultCacheImpl
run()
"""
    done = python(script, tmp_path)
    assert done.stdout == "2 compiled\n2 loaded\n" * 4 + "21 compiled\n1 file\n21 compiled\n", done.stderr
    assert "cannot cache kernels with Numba" in done.stderr


_STEPS = """
from giati.arrays.jit import inline, kernel
@inline
def _double(n):
    return 2 * n
@kernel
def step(n):
    return _double(n) + 1
"""


def test_a_kernel_compiled_aside_is_loaded_and_a_helper_that_fails_does_no_harm(tmp_path):
    (tmp_path / "steps.py").write_text(_STEPS)
    (tmp_path / "helper.py").write_text("import steps\nsteps.step(1)\n")
    script = """
import numba
numba.config.CACHE_DIR = "{0}-cache"
from giati.arrays.kernel_cache import compiled_aside
from steps import step
with compiled_aside(step, "{0}"):
    print(step(3), "loaded" if step.stats.cache_hits else "compiled")
"""
    answers = [python(script.format(module), tmp_path).stdout for module in ("helper", "missing")]
    assert answers == ["7 loaded\n", "7 compiled\n"]


def test_processes_that_compile_one_kernel_for_different_types_at_once_leave_both(tmp_path):
    (tmp_path / "steps.py").write_text(_STEPS)
    script = """
import numba, os
numba.config.CACHE_DIR = "cache"
from steps import step
for value in (1, 1.5):
    if not os.fork():
        step(value)
        os._exit(0)
os.wait(), os.wait()
print(step(1.5), step(1), sum(step.stats.cache_hits.values()))
"""
    assert python(script, tmp_path).stdout == "4.0 3 2\n"


def test_kernels_are_compiled_by_the_usual_compiler_if_the_quick_one_does_not_fit_numba(tmp_path):
    (tmp_path / "steps.py").write_text(_STEPS)
    script = """
from giati.arrays import compiler, jit
compiler._UncountedLower.loadvar = None
from steps import step
print(step(3), jit._compilers()[0].__name__)
"""
    assert python(script, tmp_path).stdout == "7 Compiler\n"
