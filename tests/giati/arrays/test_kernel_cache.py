"""Compiled kernels are kept on disk, and never used when they are stale or damaged."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from subprocesses import KERNEL_MODULE, run_python


def test_kernels_are_compiled_again_when_their_cache_cannot_be_trusted(tmp_path):
    (tmp_path / "values.py").write_text("STEP = 1\n")
    (tmp_path / "steps.py").write_text(
        "from giati.arrays.jit import kernel\nfrom values import STEP\n@kernel\ndef step(n):\n    return n + STEP\n"
    )
    script = """
import importlib, pathlib, sys, numba
from giati.arrays import kernel_cache
numba.config.CACHE_DIR = "cache"

def run():
    for name in ("steps", "values"):
        sys.modules.pop(name, None)
    kernel_cache._module_constants.clear()
    kernel_cache._source_digest.cache_clear()
    step = importlib.import_module("steps").step
    print(step(1), "loaded" if step.stats.cache_hits else "compiled")

run()
run()
for damage in (lambda data: b"", lambda data: data[:2000], lambda data: data[:2000] + bytes(64) + data[2064:]):
    (file,) = pathlib.Path("cache").rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    run()
    run()
pathlib.Path("values.py").write_text("STEP = 20")
run()
print(len(list(pathlib.Path("cache").rglob("*.kernel"))), "file")
del numba.core.compiler.CompileResult._rebuild, numba.core.compiler.CompileResult._reduce
run()
"""
    done = run_python(script, tmp_path)
    at_first_and_after_each_damage = "2 compiled\n2 loaded\n" * 4
    after_a_constant_changed = "21 compiled\n1 file\n"
    with_an_unknown_numba = "21 compiled\n"
    assert done.stdout == at_first_and_after_each_damage + after_a_constant_changed + with_an_unknown_numba, done.stderr
    assert "cannot cache kernels with Numba" in done.stderr


def test_a_kernel_compiled_aside_is_loaded_and_a_helper_that_fails_does_no_harm(tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE)
    (tmp_path / "helper.py").write_text("import steps\nsteps.step(1)\n")
    script = """
import numba
numba.config.CACHE_DIR = "{0}-cache"
from giati.arrays.second_process import compiled_aside
from steps import step
with compiled_aside(step, "{0}"):
    print(step(3), "loaded" if step.stats.cache_hits else "compiled")
"""
    assert run_python(script.format("helper"), tmp_path).stdout == "7 loaded\n"
    assert run_python(script.format("missing"), tmp_path).stdout == "7 compiled\n"


def test_processes_that_compile_one_kernel_for_different_types_at_once_leave_both(tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE)
    script = """
import numba, os
numba.config.CACHE_DIR = "cache"
from steps import step
for value in (1, 1.5):
    if not os.fork():
        step(value)
        os._exit(0)
os.wait()
os.wait()
print(step(1.5), step(1), sum(step.stats.cache_hits.values()))
"""
    assert run_python(script, tmp_path).stdout == "4.0 3 2\n"


@pytest.mark.parametrize("folder_is_found", [False, True], ids=["no folder at the start", "folder lost later"])
def test_a_kernel_cache_that_cannot_be_written_is_reported_once(folder_is_found, tmp_path):
    """Files stand where the cache folders would go, since permissions do not stop root."""
    (tmp_path / "blocked").touch()
    (tmp_path / "__pycache__").touch()
    (tmp_path / "script.py").write_text(f"""
import pathlib, shutil
from giati.arrays.jit import kernel
def double(x): return 2 * x
def triple(x): return 3 * x
kernels = kernel(double), kernel(triple)
if {folder_is_found}:
    assert all(compiled.stats.cache_path for compiled in kernels)
    shutil.rmtree("cache")
    pathlib.Path("cache").touch()
print(*(compiled(2) for compiled in kernels))
""")
    blocked = str(tmp_path / "blocked")
    root = str(Path(__file__).parents[3])
    cache = str(tmp_path / "cache") if folder_is_found else blocked
    settings = {"NUMBA_CACHE_DIR": cache, "XDG_CACHE_HOME": blocked, "HOME": blocked, "PYTHONPATH": root}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
    )
    assert done.stdout == "4 6\n", done.stderr
    assert done.stderr.count("Set NUMBA_CACHE_DIR") == 1, done.stderr


@pytest.mark.parametrize("cache_folder", ["cache", ""], ids=["NUMBA_CACHE_DIR", "beside the source"])
def test_kernels_are_loaded_from_a_folder_that_is_read_only(cache_folder, tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE)
    script = "from steps import step\nprint(step(3), 'loaded' if step.stats.cache_hits else 'compiled')"
    # Permissions do not stop root.
    read_only = "from giati.arrays import cache_folders\ncache_folders._can_write_in = lambda folder: False\n"
    assert run_python(script, tmp_path, NUMBA_CACHE_DIR=cache_folder).stdout == "7 compiled\n"
    done = run_python(read_only + script, tmp_path, NUMBA_CACHE_DIR=cache_folder)
    assert done.stdout == "7 loaded\n"
    assert done.stderr == ""


def test_a_kernel_that_was_loaded_can_be_called_by_one_that_is_compiled(tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE + "@kernel\ndef two_steps(n):\n    return step(step(n))\n")
    run_python("from steps import step\nstep(3)", tmp_path, NUMBA_CACHE_DIR="cache")
    script = "from steps import *\nprint(step(3), two_steps(3), len(step.stats.cache_hits))"
    assert run_python(script, tmp_path, NUMBA_CACHE_DIR="cache").stdout == "7 15 1\n"
    script = "from steps import *\nprint(two_steps(3), len(two_steps.stats.cache_hits))"
    assert run_python(script, tmp_path, NUMBA_CACHE_DIR="cache").stdout == "15 1\n"
