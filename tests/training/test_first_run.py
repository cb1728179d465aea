"""The kernels that a first run compiles in a second process are those that training goes on to use."""

from giati.arrays import compiler, jit
from giati.decoding.stack.readout import decode
from giati.training.first_run import compile_search


def test_the_search_that_is_compiled_in_advance_is_the_one_that_models_use(full_model):
    full_model.translate("quiero una habitación", recall=False)
    compile_search()
    assert len(decode.signatures) == 1


def test_the_quick_compiler_fits_the_installed_numba():
    assert jit._compilers() == (compiler.KernelCompiler, compiler.PartCompiler)
