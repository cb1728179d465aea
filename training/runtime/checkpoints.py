"""Finished stages of training, kept in a work folder so that a killed run can resume."""

import json
import logging
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from ... import __version__, migration, modelfile
from ...errors import InputError, ModelError
from ...modelfile import Contents
from ...system.encodings import check_path

_log = logging.getLogger("giati")


def work_folder(path: str | os.PathLike) -> Path:
    check_path(path)
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot use it as --work-dir: {error.strerror}.") from None
    return Path(path)


class Checkpoints:
    """A stage's file is named for all that the run has depended on so far, so a stale one is never used."""

    def __init__(self, folder: str | os.PathLike | None) -> None:
        self._folder = None if folder is None else work_folder(folder)
        self._digest = xxhash.xxh3_128(__version__.encode())

    def depend_on(self, settings: Any, arrays: Iterable[np.ndarray] = ()) -> None:
        if self._folder:
            self._digest.update(json.dumps(settings).encode())
            for array in arrays:
                self._digest.update(xxhash.xxh3_128_digest(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data))

    def _path(self, name: str) -> Path | None:
        return self._folder and self._folder / f"{name}-{self._digest.hexdigest()[:16]}.stage"

    def kept(self, name: str) -> Contents | None:
        """What an earlier run on the same input last kept under this name."""
        try:
            return migration.read(path) if (path := self._path(name)) else None
        except ModelError:
            return None

    def keep(self, name: str, contents: Contents) -> None:
        if path := self._path(name):
            modelfile.write(contents, path)

    def stage(self, name: str, run: Callable[[], Contents]) -> Contents:
        """The result of `run`, or that of an earlier run on the same input."""
        if contents := self.kept(name):
            _log.info("resuming after the stage '%s'", name)
        else:
            self.keep(name, contents := run())
        return contents
