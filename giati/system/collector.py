"""Keeping Python's garbage collector from running in the middle of a batch of work."""

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Put off the collection of garbage until the block ends.

    A batch of sentences makes many small objects and hardly a cycle. Each few thousand would start a collection, and
    now and then one that walks every object of the program. That takes a fifth of the time, and frees nothing.

    Only a block that has switched the collector off switches it on again, so blocks may nest or run on several threads.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
