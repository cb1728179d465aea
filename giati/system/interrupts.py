"""Ending at once on Ctrl-C or SIGTERM, with no temporary file left behind.

KeyboardInterrupt cannot do that. Python drops it when it is raised in a finaliser or a callback, it waits for the
main thread to leave a kernel, and it can strike between making a file and guarding it. So a thread of its own hears
the signal, removes the temporary paths that are registered here, and ends the process.
"""

import contextlib
import os
import shutil
import signal
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")
INTERRUPTED = 130

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_lock = threading.RLock()  # Whoever ends the process keeps it, so that nothing more is made.
_paths: set[str] = set()
_fatal: set[int] = set()


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        if not os.path.isdir(path):
            return os.unlink(path)
        with contextlib.suppress(OSError):
            os.rename(path, path + "-done")  # A thread that still runs can then add nothing to it.
            path += "-done"
        shutil.rmtree(path, ignore_errors=True)


@contextlib.contextmanager
def temporary(path: str, make: Callable[[str], T]) -> Iterator[T]:
    """Gives `make(path)`. What is at `path` is removed afterwards, or when a signal ends the program."""
    try:
        with _lock:
            _paths.add(path)
            made = make(path)
        yield made
    finally:
        with _lock:
            _remove(path)
            _paths.discard(path)


@contextlib.contextmanager
def temporary_folder(prefix: str) -> Iterator[str]:
    """A private folder among the system's temporary files."""
    with _lock:  # The first call tries each place by writing a file there.
        path = os.path.join(tempfile.gettempdir(), prefix + os.urandom(6).hex())
    with temporary(path, lambda name: os.mkdir(name, 0o700)):
        yield path


def uninterrupted() -> contextlib.AbstractContextManager[Any]:
    """A short block that a signal does not cut in two."""
    return _lock


def end(status: int, message: str = "") -> NoReturn:
    """End the process without waiting for its threads, which may be deep in a kernel."""
    _lock.acquire()
    with contextlib.suppress(OSError):
        errors = os.dup(2)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # Threads that lose their files would complain.
    for path in list(_paths):
        _remove(path)
    with contextlib.suppress(OSError, NameError):
        os.write(errors, message.encode())
    os._exit(status)


def _listen(heard: socket.socket, _sender: socket.socket) -> None:
    while heard.recv(1)[0] not in _fatal:
        pass
    end(INTERRUPTED, "\n" * os.isatty(2) + "giati: interrupted\n")


def end_on_signals() -> None:
    """For a program's main thread. A signal that is ignored, as under nohup, stays so."""
    heard, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.fileno())
    threading.Thread(target=_listen, args=(heard, sender), daemon=True).start()
    _fatal.update(number for number in _SIGNALS if signal.getsignal(number) is not signal.SIG_IGN)
    for number in _fatal:
        signal.signal(number, lambda *_: None)


def leave_to_caller(handler: Callable[..., None]) -> None:
    """For a server, which stops gracefully on Ctrl-C and SIGTERM."""
    for number in _fatal & {signal.SIGINT, signal.SIGTERM}:
        signal.signal(number, handler)
        _fatal.discard(number)
