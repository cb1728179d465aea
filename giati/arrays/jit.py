"""The decorators that compile hot loops with Numba.

A *kernel* is a compiled function that Python calls. A *part* is one that only compiled functions call: mark it with
`inline`, `routine` or `vectorised`. Both release Python's global lock, and neither checks the bounds of arrays.

Neither can allocate, so callers pass every work array in. That spares the reference counting that would otherwise
dominate a loop over named tuples of arrays.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numba

from .kernel_cache import add_cache, record_constants

# The releases of Numba on which the compilers of `compiler.py` are tested: the oldest that setup.cfg allows, which
# `.ci/oldest` installs, and the one that giati is developed with. docs/architecture.md says how to add one.
TESTED_NUMBA_RELEASES = ("0.60", "0.68")

_NUMBA_OPTIONS = {
    "nogil": True,  # Other threads run meanwhile.
    "_nrt": False,  # No Numba runtime: no allocation, and no reference counting.
    "error_model": "numpy",  # Division by zero does not raise, so it needs no check.
    "no_cfunc_wrapper": True,  # Nothing is called from C.
}
# LLVM may reorder sums, fuse a product with a sum, ignore the sign of zero, and multiply by a reciprocal.
# It may not assume that values are finite.
_SIMD_MATH_FLAGS = {"reassoc", "contract", "nsz", "arcp"}


class _Compilers(NamedTuple):
    """The classes that compile kernels, and their parts."""

    for_kernels: type
    for_parts: type


@functools.cache
def _compilers() -> _Compilers:
    """Choose giati's quicker compilers on a tested release of Numba, and Numba's stock compiler on any other.

    The choice follows from Numba's version and from the source of this file and of `compiler.py`. All three are in
    the key of a cached kernel, so the key needs no mark of which compiler made it.
    """
    stock = _Compilers(numba.core.compiler.Compiler, numba.core.compiler.Compiler)
    release = ".".join(numba.__version__.split(".")[:2])
    if release not in TESTED_NUMBA_RELEASES:
        return stock
    try:
        from . import compiler

        compiler.smoke_test(_NUMBA_OPTIONS)
    except Exception:  # A private class that has changed can fail in any way.
        return stock
    return _Compilers(compiler.KernelCompiler, compiler.PartCompiler)


def _jit(function: Callable, *, is_part: bool, **options: Any) -> Any:
    """Mark a function to be compiled when it is first called, with further `options` of `numba.njit`."""

    def make_compiler(*arguments: Any) -> Any:
        # The choice waits until something must be compiled, so that a run with a warm cache never makes it.
        compilers = _compilers()
        compiler_class = compilers.for_parts if is_part else compilers.for_kernels
        return compiler_class(*arguments)

    record_constants(function)
    return numba.njit(**_NUMBA_OPTIONS, **options, no_cpython_wrapper=is_part, pipeline_class=make_compiler)(function)


def kernel(function: Callable) -> Any:
    """Compile a function that Python calls, and cache its machine code on disk."""
    dispatcher = _jit(function, is_part=False)
    add_cache(dispatcher, function)
    return dispatcher


def inline(function: Callable) -> Any:
    """Compile a short function that only kernels call, into each of its callers."""
    return _jit(function, is_part=True, forceinline=True)


def routine(function: Callable) -> Any:
    """Compile a longer function that only kernels call. LLVM decides whether to inline it."""
    return _jit(function, is_part=True)


def vectorised(function: Callable) -> Any:
    """Compile as `inline` does, and let the function's floating-point sums be reordered so that they can use SIMD."""
    return _jit(function, is_part=True, forceinline=True, fastmath=_SIMD_MATH_FLAGS)
