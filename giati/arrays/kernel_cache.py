"""Keeping compiled kernels on disk: one whole file for each, named by all that it was made from.

Numba's own key misses a change in a function called from another file, and its index can be left wrong by a process
that is killed, or by two that compile at once.
"""

import contextlib
import functools
import gc
import hashlib
import logging
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np

_log = logging.getLogger("giati")
_constants: dict[str, str] = {}  # by module, as they were when its first function was marked for compiling
_compiled: list[str] = []  # the kernels that this process had to compile
_POLL_SECONDS = 0.05


def _spelt(value: Any) -> str:
    """A value that Numba would freeze into a kernel, or "" for any other."""
    if isinstance(value, tuple):
        return f"({','.join(map(_spelt, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    return repr(value) if isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype) else ""


def note_constants(function: Callable) -> None:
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
    digest = hashlib.sha256(Path(__file__).with_name("compiler.py").read_bytes())
    for name in sorted(_sources_of(module, set())):
        digest.update(Path(sys.modules[name].__file__ or "").read_bytes() + _constants.get(name, "").encode())
    return digest.hexdigest()[:16]


@functools.cache
def _warn(message: str) -> None:
    _log.warning(message)


def _warn_not_cached() -> None:
    _warn("compiled kernels cannot be saved, so every run compiles. Set NUMBA_CACHE_DIR to a writable folder.")


def _warn_of_numba() -> None:
    _warn(f"giati cannot cache kernels with Numba {numba.__version__}, so every run compiles. Upgrade giati.")


@contextlib.contextmanager
def _compiling(name: str) -> Iterator[None]:
    """Say what is going on. Collecting garbage would take a tenth of the time, and free little."""
    from tqdm import tqdm

    _warn("compiling kernels on this first run; later runs start at once")
    _compiled.append(name)
    line = f"compiling kernel {len(_compiled)}: {name}"
    shown = _log.isEnabledFor(logging.INFO)
    collecting = gc.isenabled()
    start = time.perf_counter()
    gc.disable()
    try:
        with tqdm(desc=line, bar_format="{desc}", leave=False, disable=None if shown else True):
            yield
    finally:
        if collecting:
            gc.enable()
    _log.debug("compiled %s in %.2f s", name, time.perf_counter() - start)


class _Cache:
    """Stands in for Numba's private `FunctionCache`. `helper` is a process that is compiling the kernel."""

    helper: subprocess.Popen | None = None

    def __init__(self, function: Callable) -> None:
        self._module, self.name = function.__module__, f"{function.__module__}.{function.__name__}"
        try:
            self._codec = numba.core.caching.CompileResultCacheImpl(function)
            self.cache_path = Path(self._codec.locator.get_cache_path())
        except RuntimeError:  # No folder can be written.
            self._codec = None

    def files(self) -> list[Path]:
        """Those of today's sources, for any arguments and processor."""
        return list(self.cache_path.glob(f"{self.name}-{_digest(self._module)}-*.kernel"))

    def _file(self, signature: Any, codegen: Any) -> Path:
        key = signature, codegen.magic_tuple(), sys.version, numba.__version__, numba.config.BOUNDSCHECK
        code = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return self.cache_path / f"{self.name}-{_digest(self._module)}-{code}.kernel"

    def await_helper(self) -> None:
        while self.helper and self.helper.poll() is None and not self.files():
            time.sleep(_POLL_SECONDS)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None if the file is missing or damaged. Unlike Numba's own, this does not load the compiler."""
        self.await_helper()
        with contextlib.suppress(Exception):
            data = self._file(signature, context.codegen()).read_bytes()
            if data[:32] == hashlib.sha256(data[32:]).digest():
                return self._codec.rebuild(context, pickle.loads(data[32:]))
        return None

    def save_overload(self, _: Any, result: Any) -> None:
        if self._codec is None:
            return _warn_not_cached()
        try:
            file = self._file(tuple(result.signature.args), result.codegen)
            data = numba.core.serialize.dumps(self._codec.reduce(result))
            unfinished = file.with_suffix(f".{os.getpid()}")
            self.cache_path.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(hashlib.sha256(data).digest() + data)
            unfinished.replace(file)
            for other in self.cache_path.glob(f"{self.name}-*"):
                if _digest(self._module) not in other.name:
                    other.unlink(missing_ok=True)
        except Exception as error:
            (_warn_not_cached if isinstance(error, OSError) else _warn_of_numba)()


def add_cache(kernel: Any, function: Callable) -> None:
    try:
        cache = _Cache(function)
        compile_ = kernel._compiler.compile
    except (AttributeError, TypeError):
        return _warn_of_numba()

    def announced(*arguments: Any) -> Any:
        with _compiling(cache.name.removeprefix("giati.")):
            return compile_(*arguments)

    kernel._cache, kernel._compiler.compile = cache, announced


@contextlib.contextmanager
def compiled_aside(kernel: Any, module: str) -> Iterator[None]:
    """If `kernel` is not in the cache, run `module`, which compiles it, in a second process. Its first call waits."""
    cache = kernel._cache
    if not isinstance(cache, _Cache) or cache._codec is None or kernel.signatures or cache.files():
        yield
        return
    streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    settings = {
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "NUMBA_CACHE_DIR": numba.config.CACHE_DIR,
    }
    with contextlib.suppress(OSError):
        cache.helper = subprocess.Popen([sys.executable, "-P", "-m", module], env=os.environ | settings, **streams)
    helper = cache.helper
    try:
        yield
        cache.await_helper()
    finally:
        if helper:
            helper.kill()
            helper.wait()
