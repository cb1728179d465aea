"""Saving the finished stages of training in a work folder, so that a killed run can resume."""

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
from ...system.inputs import check_path

_log = logging.getLogger("giati")


def make_work_folder(path: str | os.PathLike) -> Path:
    """Create the folder that the user gave as `--work-dir`, unless it exists, and return its path."""
    check_path(path)
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot use it as --work-dir: {error.strerror}.") from None
    return Path(path)


def _add_to_digest(digest: Any, value: Any) -> None:
    """Update a hash with an array, with JSON data, or with each item of a tuple of those."""
    if isinstance(value, np.ndarray):
        array_bytes = np.ascontiguousarray(value).reshape(-1).view(np.uint8)
        digest.update(xxhash.xxh3_128_digest(array_bytes.data))
    elif isinstance(value, tuple):
        for item in value:
            _add_to_digest(digest, item)
    else:
        digest.update(json.dumps(value, default=repr).encode())


class Checkpoints:
    """Saves and loads the results of stages that depend on the same inputs.

    A file's name holds a hash of the `inputs` and of giati's version, so a stale result is never loaded. The inputs
    are arrays, JSON data and tuples of those. If `folder` is None, nothing is saved and every stage is run.
    """

    def __init__(self, folder: str | os.PathLike | None, *inputs: Any) -> None:
        self._folder = Path(folder) if folder else None
        self._digest = xxhash.xxh3_128()
        if self._folder:
            _add_to_digest(self._digest, (__version__, *inputs))

    def _path(self, name: str) -> Path | None:
        if self._folder is None:
            return None
        return self._folder / f"{name}-{self._digest.hexdigest()[:16]}.stage"

    def load(self, name: str) -> Contents | None:
        """Load what a run on the same inputs last saved under this name. Return None if it is missing or damaged."""
        path = self._path(name)
        if path is None:
            return None
        try:
            return migration.read(path)
        except ModelError:
            return None

    def save(self, name: str, contents: Contents) -> None:
        """Save the result of a stage under this name, if there is a folder."""
        path = self._path(name)
        if path is not None:
            modelfile.write(contents, path)

    def stage(self, name: str, run: Callable[[], Contents]) -> Contents:
        """Return the saved result of a stage if there is one. Otherwise call `run`, and save what it returns."""
        contents = self.load(name)
        if contents is None:
            contents = run()
            self.save(name, contents)
        else:
            _log.info("resuming after the stage '%s'", name)
        return contents
