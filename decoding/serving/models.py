"""The models being served: which one answers a request, and taking up a file that has been replaced."""

import gc
import logging
import os
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...errors import GiatiError
from ...text.languages import language_tag, same_language
from ..translator import Translator

_log = logging.getLogger("giati")
_POLL_SECONDS = 0.25
_DETECTED_CHARACTERS = 2000


class Served(NamedTuple):
    """A language that the model does not record is None, and matches any."""

    translator: Translator
    source: str | None
    target: str | None

    def fit(self, source: str | None, target: str | None) -> int:
        """0 if it cannot translate between these, and otherwise the higher the closer. None asks for any."""
        scores = [
            1 if not (ours and wanted) else 4 if ours == language_tag(wanted) else 3 * same_language(ours, wanted)
            for ours, wanted in ((self.source, source), (self.target, target))
        ]
        return scores[0] * scores[1]

    def share_known(self, text: str) -> float:
        """Of the text's words, those that the model has seen."""
        return self.translator.familiarity(text[:_DETECTED_CHARACTERS])[1]


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Models:
    """`current` has a model for each path. A request keeps the one it began with."""

    def __init__(self, paths: Sequence[str], load: Callable[[str], Served]) -> None:
        self._paths, self._load, self._stamps = paths, load, list(map(_stamp, paths))
        self.current = list(map(load, paths))

    def watch(self, stop: threading.Event) -> None:
        """Load a file again once it has changed and then stayed the same for a moment."""
        seen = list(self._stamps)
        while not stop.wait(_POLL_SECONDS):
            before, seen = seen, list(map(_stamp, self._paths))
            for k, path in enumerate(self._paths):
                if seen[k] and before[k] == seen[k] != self._stamps[k]:
                    self._stamps[k] = seen[k]
                    try:
                        self.current[k] = self._load(path)
                        _log.info("now serving the new %s", path)
                    except (GiatiError, MemoryError) as error:
                        _log.warning("warning: still serving the earlier model. %s", error)
                    gc.collect()  # A model's caches refer back to it, and the program collects such cycles seldom.
