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

import llvmlite.binding as llvm
import numba
import numpy as np

from ..system.collector import collector_paused
from .cache_folders import CacheFolders

_POLL_SECONDS = 0.05  # between looks for the file that a second process is compiling
_CHECKSUM_BYTES = 32  # A file is a SHA-256 checksum, and then the pickled kernel.
_SECONDS_TO_SAVE = 60  # An unfinished file that is older was left by a process that was killed.
_DIGEST_DIGITS = 16  # hexadecimal digits of each digest in a file's name

_log = logging.getLogger("giati")
# By module, the text of its constants as they were when its first function was marked for compiling.
_module_constants: dict[str, str] = {}
# The names of the kernels that this process had to compile.
compiled_names: list[str] = []
# Those of them that it could not save.
unsaved_names: list[str] = []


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
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector. In the compiler it would take a tenth of the time, and free little."""
    with collector_paused():
        yield
        if not gc.get_freeze_count():
            # This makes every object an old one, so that the collector does not go through the new ones at once.
            gc.freeze()
            gc.unfreeze()


@contextlib.contextmanager
def _announce_compiling(name: str) -> Iterator[None]:
    """Tell the user which kernel is being compiled."""
    from ..system.progress import progress_bar

    _warn_once("compiling kernels on this first run; they are kept, so that the same work starts at once next time")
    compiled_names.append(name)
    status_line = f"compiling kernel {len(compiled_names)}: {name}"
    start = time.perf_counter()
    with progress_bar(desc=status_line, bar_format="{desc}", is_wanted=_log.isEnabledFor(logging.INFO)):
        yield
    _log.debug("compiled %s in %.2f s", name, time.perf_counter() - start)


def _rebuild(context: Any, library: Any, description: Any, *other_parts: Any) -> Any:
    """Make a compiled kernel from the parts that Numba saves of it.

    Its `library` has the machine code, and LLVM's *bitcode* too. Numba would parse that, which is most of the time of
    loading, to learn the name of the function that Python calls. So it is given a stub with that name, and the real
    bitcode is parsed only if a kernel that calls this one is compiled.
    """
    name, kind, (machine_code, bitcode) = library
    stub = llvm.parse_assembly(f'define void @"{description.llvm_cpython_wrapper_name}"() {{ ret void }}')
    library = (name, kind, (machine_code, stub.as_bitcode()))
    result = numba.core.compiler.CompileResult._rebuild(context, library, description, *other_parts)
    parse = functools.cache(lambda: llvm.parse_bitcode(bitcode))
    # `wraps` is given the method first, so a Numba that has renamed it raises an error and never links to the stub.
    result.library._get_module_for_linking = functools.wraps(result.library._get_module_for_linking)(parse)
    return result


class KernelCache:
    """The cached files of one kernel. It takes the place of Numba's private `FunctionCache`.

    Numba calls `load_overload` and `save_overload`, and reads `cache_path`. An *overload* is the kernel compiled for
    one *signature*, which is the types of its arguments.
    """

    # A second process that is compiling this kernel, if `second_process.py` started one.
    compiling_process: subprocess.Popen | None = None

    def __init__(self, function: Callable) -> None:
        self._module = function.__module__
        self.name = f"{function.__module__}.{function.__name__}"
        self._folders = CacheFolders(function.__code__.co_filename)

    @property
    def cache_path(self) -> Path | None:
        return self._folders.for_writing

    @property
    def has_folder(self) -> bool:
        return self.cache_path is not None

    def current_files(self) -> list[Path]:
        """Return the kernel's files that were made from the present sources, for any signature and processor."""
        return self._folders.find(f"{self.name}-{_source_digest(self._module)}-*.kernel")

    def _file_name(self, signature: Any, codegen: Any) -> str:
        """Return the file name of one overload. Numba's `codegen` describes the processor."""
        target = (signature, codegen.magic_tuple(), sys.version, numba.__version__, numba.config.BOUNDSCHECK)
        target_digest = hashlib.sha256(repr(target).encode()).hexdigest()[:_DIGEST_DIGITS]
        return f"{self.name}-{_source_digest(self._module)}-{target_digest}.kernel"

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
            # The last is in the folder for writing, where a damaged file of a read-only folder is replaced.
            data = self._folders.find(self._file_name(signature, context.codegen()))[-1].read_bytes()
            checksum = data[:_CHECKSUM_BYTES]
            pickled = data[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(pickled).digest():
                return _rebuild(context, *pickle.loads(pickled))
        return None

    def save_overload(self, _signature: Any, result: Any) -> None:
        """Save a kernel that Numba has just compiled. A failure only gives a warning, since the run can go on."""
        try:
            if self.cache_path is None:
                raise PermissionError
            self._write_file(self.cache_path, result)
            self._remove_stale_files(self.cache_path)
        except OSError:
            unsaved_names.append(self.name)
            _warn_of_unwritable_cache()
        except Exception:
            unsaved_names.append(self.name)
            _warn_of_unknown_numba()

    def _write_file(self, folder: Path, result: Any) -> None:
        """Write under a temporary name and rename, so that no other process sees half a file."""
        file = folder / self._file_name(tuple(result.signature.args), result.codegen)
        pickled = numba.core.serialize.dumps(result._reduce())
        unfinished = file.with_suffix(f".{os.getpid()}")
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(hashlib.sha256(pickled).digest() + pickled)
        unfinished.replace(file)

    def _remove_stale_files(self, folder: Path) -> None:
        """Remove the kernel's files that were made from other sources, or were never finished."""
        for file in folder.glob(f"{self.name}-*"):
            with contextlib.suppress(OSError):  # Another process has renamed or removed it, or is reading it.
                is_abandoned = file.suffix != ".kernel" and time.time() - file.stat().st_mtime > _SECONDS_TO_SAVE
                if is_abandoned or _source_digest(self._module) not in file.name:
                    file.unlink()


def add_cache(dispatcher: Any, function: Callable) -> None:
    """Make `dispatcher`, Numba's wrapper of `function`, use this cache and say when it compiles."""
    cache = KernelCache(function)
    try:
        compile_silently = dispatcher._compiler.compile
        load_extensions = dispatcher._compilation_chain_init_hook
    except AttributeError:  # Numba's private classes have changed.
        unsaved_names.append(cache.name)
        _warn_of_unknown_numba()
        return

    def compile_and_announce(*arguments: Any) -> Any:
        load_extensions()
        with _announce_compiling(cache.name.removeprefix("giati.")), _without_collecting():
            return compile_silently(*arguments)

    dispatcher._cache = cache
    dispatcher._compiler.compile = compile_and_announce
    # Numba would look through every installed package for its extensions, even to load a kernel from the cache.
    dispatcher._compilation_chain_init_hook = lambda: None
