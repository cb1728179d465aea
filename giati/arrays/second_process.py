"""Compiling a kernel in a second process, while this one does other work. The kernel passes through the cache."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

import numba

from ..system.interrupts import at_end
from .kernel_cache import KernelCache


def _start_module(module: str) -> subprocess.Popen | None:
    """Run a module silently in a second process that has the same imports and cache. Return None if that fails."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "NUMBA_CACHE_DIR": numba.config.CACHE_DIR,
        "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1",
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
    so does the end of the block. If the process fails, the kernel is compiled here as usual. It never outlives the
    block, nor a program that a signal ends.
    """
    cache = kernel._cache
    if kernel.signatures or not isinstance(cache, KernelCache) or cache.current_files() or not cache.has_folder:
        yield
        return

    def start() -> None:
        cache.compiling_process = _start_module(module)

    def stop() -> None:
        if cache.compiling_process:
            cache.compiling_process.kill()
            cache.compiling_process.wait()

    with at_end(stop, after=start):
        yield
        cache.wait_for_compiling_process()
