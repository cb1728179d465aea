"""How hot loops are compiled: Numba, with the lock released, no allocation and a cache keyed on sources.

Kernels cannot allocate, so callers pass every work array in. That spares the reference counting
that would otherwise dominate a loop over named tuples of arrays.
"""

import functools
import hashlib
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_log = logging.getLogger("giati")


def _sources_of(module: str, found: set[str]) -> set[str]:
    """`module` and every giati module that it takes a function or a type from, at any depth."""
    found.add(module)
    for value in list(vars(sys.modules[module]).values()):
        origin = getattr(value, "__module__", None)
        if isinstance(origin, str) and origin.startswith("giati.") and origin not in found:
            _sources_of(origin, found)
    return found


@functools.cache
def _digest(module: str) -> str:
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for name in sorted(_sources_of(module, set())):
        digest.update(Path(sys.modules[name].__file__ or "").read_bytes())
    return digest.hexdigest()


@functools.cache
def _announce() -> None:
    _log.warning("compiling kernels on this first run; later runs start at once")


@functools.cache
def _warn_not_cached() -> None:
    _log.warning("compiled kernels cannot be saved, so every run compiles. Set NUMBA_CACHE_DIR to a writable folder.")


class _NoCache(caching.NullCache):
    """For an install with no writable folder. It warns only when a kernel is really compiled."""

    def load_overload(self, sig: Any, target_context: Any) -> None:
        _warn_not_cached()


class _SourceKeyedCache(caching.FunctionCache):
    """Numba's own key misses a change in a function called from another file."""

    def _index_key(self, sig: Any, codegen: Any) -> tuple:
        return (*super()._index_key(sig, codegen), _digest(self._py_func.__module__))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first load its whole compiler, which a kernel that never allocates can skip.
        try:
            found = self._load_overload(sig, target_context)
        except OSError:
            found = None
        if found is None:
            _announce()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            _warn_not_cached()


_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable) -> Any:
    """Compile a function that Python calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _SourceKeyedCache(function)
    except RuntimeError:
        compiled._cache = _NoCache()
    return compiled


def inline(function: Callable) -> Any:
    """Compile a short function that only kernels call, into each of its callers."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def routine(function: Callable) -> Any:
    """Compile a longer function that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def vectorised(function: Callable) -> Any:
    """As `inline`, for a loop whose floating-point sums may be reordered to use SIMD."""
    flags = {"reassoc", "contract", "nsz", "arcp"}
    return numba.njit(no_cpython_wrapper=True, forceinline=True, fastmath=flags, **_OPTIONS)(function)
