"""Progress bars, which are drawn on standard error if that is a terminal."""

import functools
import threading
from collections.abc import Iterable
from typing import Any


@functools.cache
def _bar_class() -> type:
    """Return tqdm's bar, with a lock for threads in place of its own.

    Its own is for processes. Where Python does not fork them, as on macOS and from Python 3.14 on, that lock starts a
    process to watch over it, which warns of a "leaked semaphore" when the command line ends.
    """
    from tqdm import tqdm

    class Bar(tqdm):
        pass

    Bar.set_lock(threading.RLock())
    return Bar


def progress_bar(steps: Iterable | None = None, *, is_wanted: bool = True, **options: Any) -> Any:
    """Return a bar with tqdm's `options`, which is wiped when it is closed."""
    disable = None if is_wanted else True  # With None, tqdm draws only on a terminal.
    return _bar_class()(steps, leave=False, disable=disable, **options)
