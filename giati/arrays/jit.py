"""How hot loops are compiled: Numba, with the lock released, no allocation and a cache keyed on sources.

Kernels cannot allocate, so callers pass every work array in. That spares the reference counting
that would otherwise dominate a loop over named tuples of arrays.
"""

import contextlib
import functools
import hashlib
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np

_log = logging.getLogger("giati")
_constants: dict[str, str] = {}  # by module, as they were when its first function was marked for compiling


def _spelt(value: Any) -> str:
    """A value that Numba would freeze into a kernel, or "" for any other."""
    if isinstance(value, tuple):
        return f"({','.join(map(_spelt, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    return repr(value) if isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype) else ""


def _note_constants(function: Callable) -> None:
    """A constant does not say which module it came from, so the key takes its value."""
    if function.__module__ not in _constants:
        named = (item for item in function.__globals__.items() if not item[0].startswith("__"))
        _constants[function.__module__] = " ".join(f"{name}={text}" for name, value in named if (text := _spelt(value)))


def _sources_of(module: str, found: set[str]) -> set[str]:
    """`module` and every module of its package that it imports or takes a function or a type from, at any depth."""
    found.add(module)
    for value in list(vars(sys.modules[module]).values()):
        origin = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        is_ours = isinstance(origin, str) and origin.startswith(("giati.", module.partition(".")[0] + "."))
        if is_ours and origin not in found and not hasattr(sys.modules[origin], "__path__"):  # type: ignore[index]
            _sources_of(origin, found)  # type: ignore[arg-type]
    return found


@functools.cache
def _digest(module: str) -> str:
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for name in sorted(_sources_of(module, set())):
        digest.update(Path(sys.modules[name].__file__ or "").read_bytes() + _constants.get(name, "").encode())
    return digest.hexdigest()


@functools.cache
def _announce() -> None:
    _log.warning("compiling kernels on this first run; later runs start at once")


@functools.cache
def _warn_not_cached() -> None:
    _log.warning("compiled kernels cannot be saved, so every run compiles. Set NUMBA_CACHE_DIR to a writable folder.")


@functools.cache
def _warn_of_numba() -> None:
    _log.warning("giati cannot cache kernels with Numba %s, so every run compiles. Upgrade giati.", numba.__version__)


class _SourceKeyed:
    """Changes to Numba's private `FunctionCache`, whose key misses a change in another file."""

    _py_func: Callable
    _load_overload: Callable
    flush: Callable

    def _index_key(self, *arguments: Any) -> tuple:
        return (*super()._index_key(*arguments), _digest(self._py_func.__module__))  # type: ignore[misc]

    def load_overload(self, *arguments: Any) -> Any:
        # Numba would first load its whole compiler, which a kernel that never allocates can skip.
        try:
            found = self._load_overload(*arguments)
        except Exception:  # A file is empty or cut. An empty index lets the kernel be saved again.
            found = None
            with contextlib.suppress(Exception):
                self.flush()
        if found is None:
            _announce()
        return found

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)  # type: ignore[misc]
        except Exception as error:
            (_warn_not_cached if isinstance(error, OSError) else _warn_of_numba)()
            with contextlib.suppress(Exception):  # The index is written first, and may now name an older kernel's file.
                Path(self._cache_file._index_path).unlink()  # type: ignore[attr-defined]


@functools.cache
def _cache_classes() -> tuple[type, type]:
    """The cache, and its stand-in for an install with no writable folder, which warns only on really compiling."""
    from numba.core.caching import FunctionCache, NullCache

    if not all(hasattr(FunctionCache, name) for name in ("_index_key", "_load_overload", "save_overload", "flush")):
        raise AttributeError
    warning = {"load_overload": lambda *_: _warn_not_cached()}
    return type("Cache", (_SourceKeyed, FunctionCache), {}), type("NoCache", (NullCache,), warning)


def _add_cache(compiled: Any, function: Callable) -> None:
    cache, no_cache = _cache_classes()
    if not hasattr(compiled, "_cache"):
        raise AttributeError
    try:
        compiled._cache = cache(function)
    except RuntimeError:
        compiled._cache = no_cache()


_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiled(function: Callable, **options: Any) -> Any:
    _note_constants(function)
    return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Callable) -> Any:
    """Compile a function that Python calls."""
    compiled = _compiled(function)
    try:
        _add_cache(compiled, function)
    except (ImportError, AttributeError, TypeError):
        _warn_of_numba()
    return compiled


def inline(function: Callable) -> Any:
    """Compile a short function that only kernels call, into each of its callers."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def routine(function: Callable) -> Any:
    """Compile a longer function that only kernels call."""
    return _compiled(function, no_cpython_wrapper=True)


def vectorised(function: Callable) -> Any:
    """As `inline`, for a loop whose floating-point sums may be reordered to use SIMD."""
    flags = {"reassoc", "contract", "nsz", "arcp"}
    return _compiled(function, no_cpython_wrapper=True, forceinline=True, fastmath=flags)
