"""Keeping the results of tasks for later: in memory while there is room, and *spilled* to scratch files after that."""

import contextlib
import functools
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from ...errors import GiatiError
from ...system.interrupts import temporary_folder

T = TypeVar("T")


class Spillable(Generic[T]):
    """A value that is either in memory or, if there is a `path`, in a private scratch file.

    `release` is called when the object is dropped, to delete the file or to give its room in memory to other values.
    """

    def __init__(self, value: Any, path: str | None = None, release: Callable[[], None] | None = None) -> None:
        self._value = value
        self._path = path
        self._release = release

    def get(self) -> T:
        """Return the value. A spilled one is read again each time, so that it does not stay in memory."""
        if self._path is None:
            return self._value
        with open(self._path, "rb") as file:
            return pickle.load(file)

    def __reduce__(self) -> tuple:
        """Pickle the value itself, since a worker on another machine could not read the file."""
        return Spillable, (self.get(),)

    def __del__(self) -> None:
        if self._release:
            self._release()


class SpillableMapping(Mapping[str, T]):
    """A mapping whose values may be spilled. Each is fetched only when it is asked for."""

    def __init__(self, values: Mapping[str, Spillable[T]]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> T:
        return self._values[name].get()

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class SpillStore:
    """Makes `Spillable` values, of which at most `room` bytes are in memory at a time. Threads may share it."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._folder: str | None = None
        self._cleanup = contextlib.ExitStack()
        # Re-entrant, because the garbage collector may release a value while its thread holds the lock.
        self._lock = threading.RLock()

    def hold(self, value: T) -> Spillable[T]:
        """Keep a value in memory if it fits in the room that is left, and else write it to a scratch file."""
        size = _array_bytes(value)
        with self._lock:
            if size <= self._room:
                self._room -= size
                return Spillable(value, release=functools.partial(self._give_back_room, size))
        try:
            handle, path = tempfile.mkstemp(dir=self._scratch_folder())
            with open(handle, "wb") as file:
                pickle.dump(value, file, protocol=4)
        except OSError as error:
            raise GiatiError(
                f"cannot write temporary files: {error.strerror}. Set TMPDIR to a folder with room."
            ) from None
        return Spillable(None, path, release=functools.partial(Path(path).unlink, missing_ok=True))

    def close(self) -> None:
        """Delete the scratch files."""
        self._cleanup.close()

    def _give_back_room(self, size: int) -> None:
        with self._lock:
            self._room += size

    def _scratch_folder(self) -> str:
        """Return the folder for scratch files, which is made when the first value is spilled."""
        with self._lock:
            if self._folder is None:
                self._folder = str(self._cleanup.enter_context(temporary_folder("giati-spill-")))
            return self._folder


def _array_bytes(value: Any) -> int:
    """Return the size of an array, or of all the arrays in nested tuples and lists. Anything else counts as 0."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(map(_array_bytes, value))
    return 0
