"""giati's quick compiler is used only on tested releases of Numba, and Numba's stock compiler works in its place."""

import re

import pytest
from requirements import requirements_on
from subprocesses import KERNEL_MODULE, run_python

from giati.arrays.jit import TESTED_NUMBA_RELEASES

# Prints the kernel's result, whether it was cached, and the compiler, as if Numba had the given version.
RUN_AS_VERSION = """
import sys, numba
numba.__version__ = "{version}"
numba.config.CACHE_DIR = "cache"
from giati.arrays import jit
from steps import step
print(step(3), "loaded" if step.stats.cache_hits else "compiled", jit._compilers().for_kernels.__name__)
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "steps.py").write_text(KERNEL_MODULE)
    return tmp_path


@pytest.mark.parametrize("version", ["0.61.2", "0.6.0", "0.680.0", "1.68.0"])
def test_an_untested_release_gets_the_stock_compiler_and_no_private_class_is_subclassed(folder, version):
    script = RUN_AS_VERSION.format(version=version) + 'print("giati.arrays.compiler" in sys.modules)'
    done = run_python(script, folder)
    assert done.stdout == "7 compiled Compiler\nFalse\n", done.stderr


def test_a_kernel_that_one_compiler_cached_is_not_loaded_for_the_other(folder):
    tested = RUN_AS_VERSION.format(version=f"{TESTED_NUMBA_RELEASES[-1]}.0")
    untested = RUN_AS_VERSION.format(version="0.1.0")
    assert run_python(tested, folder).stdout == "7 compiled KernelCompiler\n"
    assert run_python(untested, folder).stdout == "7 compiled Compiler\n"
    assert run_python(untested, folder).stdout == "7 loaded Compiler\n"


def test_the_stock_compiler_is_used_if_the_quick_one_fails_its_smoke_test(folder):
    script = """
from giati.arrays import compiler, jit
compiler._UncountedLower.loadvar = None
from steps import step
print(step(3), jit._compilers().for_kernels.__name__)
"""
    assert run_python(script, folder).stdout == "7 Compiler\n"


def test_the_stock_compiler_trains_a_model_that_translates_alike(tmp_path):
    script = """
import giati
from giati.arrays import jit
pairs = [("una camera doppia", "a double room", "0-0 1-2 2-1"), ("la camera", "the room", "0-0 1-1")]
translation = giati.train(pairs, recipe="phrase", threads=1).translate("la camera doppia")
print(translation.text, translation.score)
"""
    as_untested = 'import numba\nnumba.__version__ = "0.1.0"\n'
    name_compiler = "print(jit._compilers().for_kernels.__name__)"
    usual = run_python(script, tmp_path)
    stock = run_python(as_untested + script + name_compiler, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert usual.stdout.startswith("the double room "), usual.stderr
    assert stock.stdout == usual.stdout + "Compiler\n", stock.stderr


def test_the_oldest_tested_release_is_the_one_that_the_check_of_oldest_versions_installs():
    requirements = " ".join(requirements_on("Linux, x86-64", "moses"))
    assert re.findall(r"numba>=([\d.]+)", requirements) == [TESTED_NUMBA_RELEASES[0]]
