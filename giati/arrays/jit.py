"""How hot loops are compiled: Numba, with the lock released, no allocation and a cache keyed on sources.

Kernels cannot allocate, so callers pass every work array in. That spares the reference counting
that would otherwise dominate a loop over named tuples of arrays.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba

from .kernel_cache import add_cache, note_constants

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@functools.cache
def _compilers() -> tuple[type, type]:
    """For kernels and for their parts. The quick ones rest on Numba's private classes, so they are tried first."""
    try:
        from . import compiler

        compiler.check(_OPTIONS)
    except Exception:
        return (numba.core.compiler.Compiler,) * 2
    return compiler.KernelCompiler, compiler.PartCompiler


def _compiled(function: Callable, *, part: bool, **options: Any) -> Any:
    def pipeline(*arguments: Any) -> Any:
        return _compilers()[part](*arguments)

    note_constants(function)
    return numba.njit(**_OPTIONS, **options, no_cpython_wrapper=part, pipeline_class=pipeline)(function)


def kernel(function: Callable) -> Any:
    """Compile a function that Python calls."""
    compiled = _compiled(function, part=False)
    add_cache(compiled, function)
    return compiled


def inline(function: Callable) -> Any:
    """Compile a short function that only kernels call, into each of its callers."""
    return _compiled(function, part=True, forceinline=True)


def routine(function: Callable) -> Any:
    """Compile a longer function that only kernels call."""
    return _compiled(function, part=True)


def vectorised(function: Callable) -> Any:
    """As `inline`, for a loop whose floating-point sums may be reordered to use SIMD."""
    return _compiled(function, part=True, forceinline=True, fastmath={"reassoc", "contract", "nsz", "arcp"})
