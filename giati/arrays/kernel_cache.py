"""Keeping compiled kernels on disk, so that only the first run has to compile them.

A *kernel* is a function that Numba compiles to machine code, and that Python calls.

Numba has a cache of its own, but its key misses a change in a function called from another file. And its index can
be left wrong by a process that is killed, or by two that compile at once. So here each kernel is one file, with a
checksum and no index, and the file's name covers all that the kernel was made from:

    <module>.<function>-<digest of the sources>-<digest of the argument types, processor and versions>.kernel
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

_POLL_SECONDS = 0.05  # between looks for the file that a second process is compiling
_CHECKSUM_BYTES = 32  # A file is a SHA-256 checksum, and then the pickled kernel.
_DIGEST_DIGITS = 16  # hexadecimal digits of each digest in a file's name

_log = logging.getLogger("giati")
# By module, the text of its constants as they were when its first function was marked for compiling.
_module_constants: dict[str, str] = {}
# The names of the kernels that this process had to compile.
_compiled_names: list[str] = []


def _constant_text(value: Any) -> str:
    """Return a text that identifies a value which Numba would freeze into a kernel, or "" for any other value."""
    if isinstance(value, tuple):
        return f"({','.join(map(_constant_text, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype):
        return repr(value)
    return ""


def record_constants(function: Callable) -> None:
    """Record the values of the global constants in a function's module, for the key of its kernels.

    An imported constant does not say which module it came from, so that module's source cannot be put in the key.
    """
    if function.__module__ in _module_constants:
        return
    assignments = []
    for name, value in function.__globals__.items():
        if name.startswith("__"):
            continue
        text = _constant_text(value)
        if text:
            assignments.append(f"{name}={text}")
    _module_constants[function.__module__] = " ".join(assignments)


def _direct_dependencies(module: str) -> Iterator[str]:
    """Yield the modules that `module` imports, or takes a function or a class from.

    Only those of giati and of the module's own package count, and a package's `__init__` does not.
    """
    top_package = module.partition(".")[0]
    for value in list(vars(sys.modules[module]).values()):
        origin = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        if not isinstance(origin, str) or not origin.startswith(("giati.", f"{top_package}.")):
            continue
        is_package = hasattr(sys.modules[origin], "__path__")
        if not is_package:
            yield origin


def _all_dependencies(module: str) -> set[str]:
    """Return `module` and all the modules that it depends on, at any depth."""
    reached = {module}
    pending = [module]
    while pending:
        new_modules = set(_direct_dependencies(pending.pop())) - reached
        reached |= new_modules
        pending += new_modules
    return reached


@functools.cache
def _source_digest(module: str) -> str:
    """Return a digest of all the source and constants that the kernels of a module could be made from."""
    # The compiler is imported only when it is needed, so it is not found among the dependencies.
    digest = hashlib.sha256(Path(__file__).with_name("compiler.py").read_bytes())
    for name in sorted(_all_dependencies(module)):
        digest.update(Path(sys.modules[name].__file__ or "").read_bytes())
        digest.update(_module_constants.get(name, "").encode())
    return digest.hexdigest()[:_DIGEST_DIGITS]


@functools.cache
def _warn_once(message: str) -> None:
    """Log a warning. The decorator's cache skips the call for a message that was logged before."""
    _log.warning(message)


def _warn_of_unwritable_cache() -> None:
    _warn_once("compiled kernels cannot be saved, so every run compiles. Set NUMBA_CACHE_DIR to a writable folder.")


def _warn_of_unknown_numba() -> None:
    _warn_once(f"giati cannot cache kernels with Numba {numba.__version__}, so every run compiles. Upgrade giati.")


@contextlib.contextmanager
def _announce_compiling(name: str) -> Iterator[None]:
    """Tell the user which kernel is being compiled, and pause the garbage collector meanwhile.

    Collecting would take a tenth of the time, and free little.
    """
    from tqdm import tqdm

    _warn_once("compiling kernels on this first run; later runs start at once")
    _compiled_names.append(name)
    status_line = f"compiling kernel {len(_compiled_names)}: {name}"
    # With None, tqdm shows the line only on a terminal.
    disable_line = None if _log.isEnabledFor(logging.INFO) else True
    was_collecting = gc.isenabled()
    start = time.perf_counter()
    gc.disable()
    try:
        with tqdm(desc=status_line, bar_format="{desc}", leave=False, disable=disable_line):
            yield
    finally:
        if was_collecting:
            gc.enable()
    _log.debug("compiled %s in %.2f s", name, time.perf_counter() - start)


class _KernelCache:
    """The cached files of one kernel. It takes the place of Numba's private `FunctionCache`.

    Numba calls `load_overload` and `save_overload`, and reads `cache_path`. An *overload* is the kernel compiled for
    one *signature*, which is the types of its arguments.
    """

    # A second process that is compiling this kernel, if `compiled_aside` started one.
    compiling_process: subprocess.Popen | None = None

    def __init__(self, function: Callable) -> None:
        self._module = function.__module__
        self.name = f"{function.__module__}.{function.__name__}"
        try:
            # This chooses the folder, and converts a compiled function to and from what can be pickled.
            self._serializer = numba.core.caching.CompileResultCacheImpl(function)
            self.cache_path = Path(self._serializer.locator.get_cache_path())
        except RuntimeError:  # No folder can be written.
            self._serializer = None

    @property
    def has_folder(self) -> bool:
        return self._serializer is not None

    def current_files(self) -> list[Path]:
        """Return the kernel's files that were made from the present sources, for any signature and processor."""
        return list(self.cache_path.glob(f"{self.name}-{_source_digest(self._module)}-*.kernel"))

    def _file_for(self, signature: Any, codegen: Any) -> Path:
        """Return the path of one overload. Numba's `codegen` describes the processor."""
        target = (signature, codegen.magic_tuple(), sys.version, numba.__version__, numba.config.BOUNDSCHECK)
        target_digest = hashlib.sha256(repr(target).encode()).hexdigest()[:_DIGEST_DIGITS]
        return self.cache_path / f"{self.name}-{_source_digest(self._module)}-{target_digest}.kernel"

    def wait_for_compiling_process(self) -> None:
        """Wait until the second process, if there is one, has saved the kernel or has ended."""
        process = self.compiling_process
        while process and process.poll() is None and not self.current_files():
            time.sleep(_POLL_SECONDS)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None if its file is missing or damaged, so that Numba compiles it.

        Unlike Numba's own method, this does not load the compiler, which a run with a warm cache has no use for.
        """
        self.wait_for_compiling_process()
        with contextlib.suppress(Exception):
            data = self._file_for(signature, context.codegen()).read_bytes()
            checksum = data[:_CHECKSUM_BYTES]
            pickled = data[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(pickled).digest():
                return self._serializer.rebuild(context, pickle.loads(pickled))
        return None

    def save_overload(self, _signature: Any, result: Any) -> None:
        """Save a kernel that Numba has just compiled. A failure only gives a warning, since the run can go on."""
        if not self.has_folder:
            _warn_of_unwritable_cache()
            return
        try:
            self._write_file(result)
            self._remove_stale_files()
        except OSError:
            _warn_of_unwritable_cache()
        except Exception:
            _warn_of_unknown_numba()

    def _write_file(self, result: Any) -> None:
        """Write under a temporary name and rename, so that no other process sees half a file."""
        file = self._file_for(tuple(result.signature.args), result.codegen)
        pickled = numba.core.serialize.dumps(self._serializer.reduce(result))
        unfinished = file.with_suffix(f".{os.getpid()}")
        self.cache_path.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(hashlib.sha256(pickled).digest() + pickled)
        unfinished.replace(file)

    def _remove_stale_files(self) -> None:
        """Remove the kernel's files that were made from other sources."""
        for file in self.cache_path.glob(f"{self.name}-*"):
            if _source_digest(self._module) not in file.name:
                file.unlink(missing_ok=True)


def add_cache(dispatcher: Any, function: Callable) -> None:
    """Make `dispatcher`, Numba's wrapper of `function`, use this cache and say when it compiles."""
    try:
        cache = _KernelCache(function)
        compile_silently = dispatcher._compiler.compile
    except (AttributeError, TypeError):  # Numba's private classes have changed.
        _warn_of_unknown_numba()
        return

    def compile_and_announce(*arguments: Any) -> Any:
        with _announce_compiling(cache.name.removeprefix("giati.")):
            return compile_silently(*arguments)

    dispatcher._cache = cache
    dispatcher._compiler.compile = compile_and_announce


def _start_module(module: str) -> subprocess.Popen | None:
    """Run a module silently in a second process that has the same imports and cache. Return None if that fails."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "NUMBA_CACHE_DIR": numba.config.CACHE_DIR,
    }
    # -P keeps the working folder off the path, which is then exactly this process's.
    command = [sys.executable, "-P", "-m", module]
    try:
        return subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    except OSError:
        return None


@contextlib.contextmanager
def compiled_aside(kernel: Any, module: str) -> Iterator[None]:
    """Have a second process compile `kernel` while the block runs, unless it is compiled or cached already.

    The process runs `module`, which must call the kernel. The kernel's first call here waits for that process, and
    so does the end of the block. If the process fails, the kernel is compiled here as usual.
    """
    cache = kernel._cache
    can_be_cached = isinstance(cache, _KernelCache) and cache.has_folder
    if not can_be_cached or kernel.signatures or cache.current_files():
        yield
        return
    process = _start_module(module)
    cache.compiling_process = process
    try:
        yield
        cache.wait_for_compiling_process()
    finally:
        if process:
            process.kill()
            process.wait()
