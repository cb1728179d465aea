"""The models that are being served: matching them to languages, teaching them, making them forget, and reloading.

A served model is never changed. Each of those steps makes a new one, which takes its place for later requests.

To *teach* a model is to give it sentence pairs that users have confirmed. The *journal* is the file that saves them, so
that a model can be taught them again whenever it is loaded. A model's *number* is its index among the served ones.
"""

import gc
import logging
import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...errors import GiatiError, InputError
from ...locales.matching import Fit, can_stand_for, match
from ...system.wording import counted
from ..adaptation.pairs import source_key
from ..translator import Translator
from .journal import Journal, Languages, Pairs, Removal, has_two_languages

_log = logging.getLogger("giati")

# How often the models' files are looked at.
_POLL_SECONDS = 0.25

# How well a model's language fits one that is asked for. The fits of source and target are multiplied, so a language
# that is not stated counts for less than any that is.
_UNKNOWN_LANGUAGE_FIT = 1
_FIT_WEIGHTS = {Fit.OTHER_SCRIPT: 5, Fit.OTHER_REGION: 6, Fit.RELATED: 7, Fit.SAME: 8}


def _language_fit(language: str | None, wanted: str | None) -> int:
    """Return how well a model's language fits a wanted one. If either is not stated it fits, but least well."""
    if not language or not wanted:
        return _UNKNOWN_LANGUAGE_FIT
    return _FIT_WEIGHTS[match(wanted, language)] if can_stand_for(language, wanted) else 0


class ServedModel(NamedTuple):
    """One model that is being served.

    translator      does its translating
    source, target  its languages; one that the model does not record is None, and matches any
    model           the `giati.Model`, which is needed only for learning. This layer may not import that class.
    """

    translator: Translator
    source: str | None
    target: str | None
    model: Any = None

    @property
    def languages(self) -> Languages:
        return self.source, self.target

    def fit(self, source: str | None, target: str | None) -> int:
        """Return 0 if it cannot translate between two languages, and else more the closer it is. None asks for any."""
        return _language_fit(self.source, source) * _language_fit(self.target, target)

    def after_learning(self, pairs: Pairs, *, skip_bad: bool = False) -> "ServedModel":
        """Return a new model that has also learnt these pairs. With `skip_bad`, a faulty pair is left out."""
        return self._with_model(self.model.update(pairs, skip_bad=skip_bad))

    def after_forgetting(self, source: str) -> "ServedModel":
        """Return a new model without what was learnt for a source."""
        return self._with_model(self.model.forget([source], missing_ok=True))

    def _with_model(self, model: Any) -> "ServedModel":
        return self._replace(translator=model._translator, model=model)

    def notes_on(self, sources: Sequence[str]) -> list[list[str]]:
        """Return, for each source, plain sentences that say what its learnt pair teaches other sentences."""
        learnt = {source_key(pair.source): pair for pair in self.model.learnt(sources)}
        return [list(learnt[key].notes) if key in learnt else [] for key in map(source_key, sources)]


def _after_replay(model: ServedModel, path: str, pairs: Pairs) -> ServedModel:
    """Return the model from the file at `path` after it has learnt its pairs from the journal.

    Pairs that it refuses are left out, so that the journal never keeps a model from being served.
    """
    if not pairs:
        return model
    try:
        return model.after_learning(pairs, skip_bad=True)
    except InputError as error:
        _log.warning("warning: %s has learnt none of its confirmed pairs. %s", path, error)
        return model


def _file_stamp(path: str) -> tuple[int, ...] | None:
    """Return something that changes whenever a file does, or None if there is no such file at the moment."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class ServedModels:
    """The models in some files, each opened by `load` and taught what the `journal`, if any, has for it.

    `current` has the latest model for each path. A request keeps the one that it began with.
    """

    def __init__(
        self, paths: Sequence[str], load: Callable[[str], ServedModel], journal: Journal | None = None
    ) -> None:
        self.paths = paths
        self.journal = journal
        self._load = load
        self._loaded_stamps = [_file_stamp(path) for path in paths]
        self._lock = threading.Lock()  # Is held while `current` and the journal are changed.
        self._as_loaded = [load(path) for path in paths]  # These have learnt nothing from the journal.
        self.current = [self._teach_journal(model, path) for model, path in zip(self._as_loaded, paths, strict=True)]
        self._warn_of_unused_pairs()

    def _teach_journal(self, model: ServedModel, path: str) -> ServedModel:
        """Return a newly loaded model after it has learnt all that the journal has for it."""
        pairs = self.journal.pairs(model.languages, path) if self.journal else []
        return _after_replay(model, path, pairs)

    def _warn_of_unused_pairs(self) -> None:
        if not self.journal:
            return
        served = [(model.languages, path) for model, path in zip(self.current, self.paths, strict=True)]
        count = self.journal.count_unused(served)
        if count:
            _log.warning(
                "warning: not using %s of --learn, since no model has exactly the same languages",
                counted(count, "confirmed pair"),
            )

    def _models_sharing_pairs(self, number: int) -> list[int]:
        """Return the numbers of the models that the journal would give the pairs of this one, itself included."""
        languages = self.current[number].languages
        if not has_two_languages(languages):
            return [number]
        return [other for other, model in enumerate(self.current) if model.languages == languages]

    def learn(self, number: int, pairs: Pairs) -> ServedModel:
        """Teach pairs to a model and to any other with its two languages, and save them in the journal.

        Return the taught model. If a model refuses the pairs or they cannot be saved, nothing changes.
        """
        assert self.journal
        with self._lock:
            taught = {other: self.current[other].after_learning(pairs) for other in self._models_sharing_pairs(number)}
            self.journal.append(self.current[number].languages, self.paths[number], pairs)
            for other, model in taught.items():
                self.current[other] = model
            return taught[number]

    def confirmed(self, number: int) -> dict[str, str]:
        """Return the translation that counts for each source that the journal has for a model, the oldest first."""
        assert self.journal
        with self._lock:
            pairs = self.journal.pairs(self.current[number].languages, self.paths[number])
        targets: dict[str, str] = {}
        for source, target in pairs:
            targets.pop(source, None)  # A source that is confirmed again moves to the end.
            targets[source] = target
        return targets

    def _without(self, number: int, source: str, remaining: Pairs) -> ServedModel:
        """Return a model as it is to be once the journal has lost pairs for a source, and has only the `remaining`.

        A model does not keep a pair that was replaced. If one is to come back, from the journal or from the model's
        own file, the whole journal is learnt again. That is slower, but puts the pair in its old place among the rest.
        So it is if the pair has been folded in, since the folds of a restart would then come at other pairs.
        """
        as_loaded = self._as_loaded[number]
        is_still_in_journal = source_key(source) in {source_key(other) for other, _ in remaining}
        is_folded = any(pair.folded for pair in self.current[number].model.learnt([source]))
        if is_still_in_journal or is_folded or as_loaded.model.learnt([source]):
            return _after_replay(as_loaded, self.paths[number], remaining)
        return self.current[number].after_forgetting(source)

    def forget(self, number: int, source: str, target: str | None) -> Removal:
        """Take pairs out of the journal, as `Journal.removing` does, and out of the models that learnt them.

        The models become what a restart would make them. If the journal cannot be written, nothing changes.
        """
        assert self.journal
        with self._lock:
            changed = {}
            with self.journal.removing(self.current[number].languages, self.paths[number], source, target) as removal:
                if removal.line_count:
                    for other in self._models_sharing_pairs(number):
                        changed[other] = self._without(other, source, removal.remaining)
            for other, model in changed.items():
                self.current[other] = model
        return removal

    def _reload(self, number: int) -> None:
        """Load a model's file again. If that fails, the earlier model stays."""
        path = self.paths[number]
        try:
            model = self._load(path)
            with self._lock:
                self.current[number] = self._teach_journal(model, path)
                self._as_loaded[number] = model
                self._warn_of_unused_pairs()
            _log.info("now serving the new %s", path)
        except (GiatiError, MemoryError) as error:
            _log.warning("warning: still serving the earlier model. %s", error)

    def watch(self, stop: threading.Event) -> None:
        """Until `stop` is set, reload each file that has changed and has then stayed the same for a moment.

        The wait keeps a file that is still being written from being loaded.
        """
        stamps = list(self._loaded_stamps)
        while not stop.wait(_POLL_SECONDS):
            previous_stamps = stamps
            stamps = [_file_stamp(path) for path in self.paths]
            for number, stamp in enumerate(stamps):
                has_settled = stamp is not None and stamp == previous_stamps[number]
                if has_settled and stamp != self._loaded_stamps[number]:
                    # This is noted even if the loading fails, so a bad file is not tried again until it changes.
                    self._loaded_stamps[number] = stamp
                    self._reload(number)
                    # This frees the old model. Its caches refer back to it, and the program seldom collects cycles.
                    gc.collect()
