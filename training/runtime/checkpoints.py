"""Finished stages of training, kept in a work folder so that a killed run can resume."""

import json
import logging
import os
from collections.abc import Callable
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


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, np.ndarray):
        digest.update(xxhash.xxh3_128_digest(np.ascontiguousarray(value).reshape(-1).view(np.uint8).data))
    elif isinstance(value, tuple):
        for part in value:
            _feed(digest, part)
    else:
        digest.update(json.dumps(value, default=repr).encode())


class Checkpoints:
    """Keeps stages in `folder`, if there is one. Their files are named for their `inputs`, so none is ever stale.

    The inputs are arrays, tuples of them, and JSON data.
    """

    def __init__(self, folder: str | os.PathLike | None, *inputs: Any) -> None:
        self._folder = Path(folder) if folder else None
        self._digest = xxhash.xxh3_128()
        _feed(self._digest, (__version__, *inputs) if self._folder else ())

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
