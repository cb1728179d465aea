"""Temporary files, and ending the command line at once on Ctrl-C or SIGTERM with none of them left behind.

KeyboardInterrupt cannot do that. Python drops it when it is raised in a finaliser or a callback, it waits for the
main thread to leave a *kernel*, which is a compiled loop, and it can strike between making a file and guarding it.
So a thread of its own hears the signal, runs the *clean-ups* that are registered here, and ends the process. A clean-up
removes a temporary path, or stops a child process.

Only the command line calls `end_on_signals` and `end`. Used as a library, giati leaves signals alone.
"""

import contextlib
import io
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")

INTERRUPTED = 130  # the exit status by which shells report Ctrl-C
_STDERR = 2  # its file descriptor
# The signals that ask a program to end. Windows lacks SIGHUP, and only it has SIGBREAK.
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]

# Held while a temporary path is made or removed. Whoever ends the process keeps it, so that nothing more is made.
_lock = threading.RLock()
_clean_ups: list[Callable[[], None]] = []
# The signals on which the listening thread ends the process.
_fatal_signals: set[int] = set()


def remove(path: str) -> None:
    """Remove a file, or a folder with all that is in it, as far as that is possible."""
    if not os.path.isdir(path):
        with contextlib.suppress(OSError):
            os.unlink(path)
        return
    with contextlib.suppress(OSError):
        os.rename(path, path + "-done")  # A thread that still runs can then add nothing to it.
        path += "-done"
    shutil.rmtree(path, ignore_errors=True)


@contextlib.contextmanager
def at_end(clean_up: Callable[[], None], *, after: Callable[[], Any] = lambda: None) -> Iterator[Any]:
    """Call `after` and give its result to the block. Call `clean_up` when the block ends, or a signal ends the program.

    No signal takes effect between the start of `after` and the moment from which `clean_up` would be called.
    """
    try:
        with _lock:
            _clean_ups.append(clean_up)
            result = after()
        yield result
    finally:
        with _lock:
            _clean_ups.remove(clean_up)
            clean_up()


def temporary(path: str, make: Callable[[str], T]) -> contextlib.AbstractContextManager[T]:
    """Call `make(path)` to create a file or folder, and give its result to the block.

    Whatever is at `path` is removed when the block ends, or when a signal ends the program.
    """
    made: list[T] = []  # what `make` returned, once it has

    def clean_up() -> None:
        for file in made:
            if isinstance(file, io.IOBase) and sys.platform == "win32":
                with contextlib.suppress(OSError):
                    file.close()  # Windows cannot remove a file that is open.
        remove(path)

    def make_and_keep() -> T:
        made.append(make(path))
        return made[0]

    return at_end(clean_up, after=make_and_keep)


@contextlib.contextmanager
def temporary_folder(prefix: str) -> Iterator[str]:
    """Make a private folder among the system's temporary files, and give its path to the block."""
    with _lock:  # The first call of `gettempdir` tries each place by writing a file there.
        path = os.path.join(tempfile.gettempdir(), prefix + os.urandom(6).hex())
    with temporary(path, lambda name: os.mkdir(name, 0o700)):
        yield path


def uninterrupted() -> contextlib.AbstractContextManager[Any]:
    """Return a context for a short block that must not be cut in two. A signal takes effect after it."""
    return _lock


def end(status: int, message: str = "") -> NoReturn:
    """Run the clean-ups, print `message` on standard error, and end the process with `status`.

    It does not wait for other threads, which may be deep in a kernel.
    """
    _lock.acquire()  # It is never released, so no thread can make another temporary path.
    real_stderr = None
    with contextlib.suppress(OSError):  # Standard error may be closed.
        real_stderr = os.dup(_STDERR)
        # Threads that lose their files would complain, so what they print from now on is discarded.
        os.dup2(os.open(os.devnull, os.O_WRONLY), _STDERR)
    for clean_up in reversed(_clean_ups):
        with contextlib.suppress(Exception):  # The process must end, whatever fails.
            clean_up()
    if real_stderr is not None:
        with contextlib.suppress(OSError):
            os.write(real_stderr, message.encode())
    os._exit(status)


def _end_on_fatal_signal(receiver: socket.socket, _sender: socket.socket) -> None:
    """Wait for a fatal signal, and end the process. `_sender` is passed only to keep it open."""
    while True:
        signal_number = receiver.recv(1)[0]
        if signal_number in _fatal_signals:
            break
    # A terminal has just echoed ^C, so the message starts a new line.
    line_break = "\n" if os.isatty(_STDERR) else ""
    end(INTERRUPTED, f"{line_break}giati: interrupted\n")


def end_on_signals() -> None:
    """Make Ctrl-C, SIGTERM and their like end the process at once. Call it from a program's main thread.

    A signal that is being ignored, as under nohup, stays so.
    """
    # Python writes each signal's number to this socket at once, even while the main thread is in compiled code.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.fileno())
    threading.Thread(target=_end_on_fatal_signal, args=(receiver, sender), daemon=True).start()
    _fatal_signals.update(number for number in _SIGNALS if signal.getsignal(number) is not signal.SIG_IGN)
    for number in _fatal_signals:
        # It does so only for a signal that has a handler in Python, which has nothing else to do.
        signal.signal(number, lambda *_: None)


def leave_to_caller(handler: Callable[..., None]) -> None:
    """Make Ctrl-C and SIGTERM call `handler` instead of ending the process, so that a server can stop gracefully."""
    for number in _fatal_signals & {signal.SIGINT, signal.SIGTERM}:
        signal.signal(number, handler)
        _fatal_signals.discard(number)
