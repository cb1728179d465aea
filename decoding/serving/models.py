"""The models being served: what they learn, and taking up a file that has been replaced."""

import gc
import logging
import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...errors import GiatiError, InputError
from ...text.languages import language_tag, same_language, same_script
from ..translator import Translator
from .journal import Journal, Pairs, names_both

_log = logging.getLogger("giati")
_POLL_SECONDS = 0.25


def does_for(ours: str, wanted: str) -> bool:
    return same_language(ours, wanted) and same_script(ours, wanted)


class Served(NamedTuple):
    """A language that the model does not record is None, and matches any. `model` has the method `update`."""

    translator: Translator
    source: str | None
    target: str | None
    model: Any = None

    def fit(self, source: str | None, target: str | None) -> int:
        """0 if it cannot translate between these, and otherwise the higher the closer. None asks for any."""
        scores = [
            1 if not (ours and wanted) else 4 if ours == language_tag(wanted) else 3 * does_for(ours, wanted)
            for ours, wanted in ((self.source, source), (self.target, target))
        ]
        return scores[0] * scores[1]

    def taught(self, pairs: Pairs, *, skip_bad: bool = False) -> "Served":
        model = self.model.update(pairs, skip_bad=skip_bad)
        return self._replace(translator=model._translator, model=model)


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Models:
    """`current` has a model for each path. A request keeps the one it began with."""

    def __init__(self, paths: Sequence[str], load: Callable[[str], Served], journal: Journal | None = None) -> None:
        self.paths = paths
        self._load = load
        self._stamps = list(map(_stamp, paths))
        self.journal = journal
        self._lock = threading.Lock()
        self.current = [self._caught_up(load(path), path) for path in paths]
        self._report_strays()

    def _caught_up(self, model: Served, path: str) -> Served:
        """With all that the journal has for it."""
        if self.journal and (pairs := self.journal.pairs((model.source, model.target), path)):
            try:
                return model.taught(pairs, skip_bad=True)
            except InputError as error:
                _log.warning("warning: %s has learnt none of its confirmed pairs. %s", path, error)
        return model

    def _report_strays(self) -> None:
        served = [((model.source, model.target), path) for model, path in zip(self.current, self.paths, strict=True)]
        if self.journal and (count := self.journal.strays(served)):
            _log.warning("warning: %d confirmed pairs are not used, since no model has their very languages", count)

    def learn(self, number: int, pairs: Pairs) -> None:
        """Teach a model, and any other of its two languages. What is refused or cannot be saved teaches none."""
        with self._lock:
            assert self.journal
            languages = self.current[number][1:3]
            twins = [
                k
                for k, one in enumerate(self.current)
                if k == number or (one[1:3] == languages and names_both(languages))
            ]
            taught = [self.current[k].taught(pairs) for k in twins]
            self.journal.append(languages, self.paths[number], pairs)
            for k, model in zip(twins, taught, strict=True):
                self.current[k] = model

    def _replace(self, number: int, model: Served) -> None:
        with self._lock:
            self.current[number] = self._caught_up(model, self.paths[number])
            self._report_strays()

    def watch(self, stop: threading.Event) -> None:
        """Load a file again once it has changed and then stayed the same for a moment."""
        seen = list(self._stamps)
        while not stop.wait(_POLL_SECONDS):
            before = seen
            seen = list(map(_stamp, self.paths))
            for k, path in enumerate(self.paths):
                if seen[k] and before[k] == seen[k] != self._stamps[k]:
                    self._stamps[k] = seen[k]
                    try:
                        self._replace(k, self._load(path))
                        _log.info("now serving the new %s", path)
                    except (GiatiError, MemoryError) as error:
                        _log.warning("warning: still serving the earlier model. %s", error)
                    gc.collect()  # A model's caches refer back to it, and the program collects such cycles seldom.
