"""A project's record as one object, whichever folders its lines lie in."""

import os
from collections.abc import Iterable, Mapping, Sequence

from ..locales.tags import language_code
from .folders import folders_with_records, languages_with_files, nearest_folder, real_path, remove_file
from .following import Slot, follow_drafts
from .older import OLDER_RECORD, read_older_record
from .sources import SeenSources
from .texts import DraftState, RecordedText, comparable, read_texts, without_repeats, write_texts

_DRAFTS = "drafts"
_HELD_BACK = "held-back"
# The language of the drafts in an older record whose file the project does not have.
_UNKNOWN_LANGUAGE = "und"


class Record:
    """What is recorded of some files. Whoever saves must hold the lock of each of its `folders`, from before reading.

    Args:
        languages: The language of each file, by its real path.
        home: The folder whose record gets the lines of files that have no nearer one.
        other_folders: Further folders that have a record.
        all_languages: The project's languages, if a file may hold several.
    """

    def __init__(
        self,
        languages: Mapping[str, str],
        home: str,
        other_folders: Iterable[str] = (),
        all_languages: Iterable[str] = (),
    ) -> None:
        self._home = home
        self.folders = folders_with_records(languages) | {home, *other_folders}
        recorded_languages = {tag for folder in self.folders for tag in languages_with_files(folder)}
        self._lost_languages = sorted(recorded_languages - {*languages.values(), *all_languages})
        self._drafts = read_texts(self.folders, _DRAFTS)
        self._held_back = read_texts(self.folders, _HELD_BACK)
        beside_files = {os.path.join(os.path.dirname(path), OLDER_RECORD) for path in languages}
        self._older_records = sorted(filter(os.path.isfile, beside_files))
        for path in self._older_records:
            for text in read_older_record(path):
                self._drafts[languages.get(text.path, _UNKNOWN_LANGUAGE)].append(text)
        all_drafts = self._all_drafts()
        paths = {text.path for text in all_drafts}
        gone_paths = {path for path in paths if not os.path.exists(path)}
        self._of_gone_files = [text for text in all_drafts if text.path in gone_paths]
        self._places_of_drafts = {text.place for text in all_drafts if text.state is DraftState.DRAFT}

    def _all_drafts(self) -> list[RecordedText]:
        return [text for texts in self._drafts.values() for text in texts]

    def drafts(self, language: str) -> list[RecordedText]:
        """Return every text that giati has written in a language, whatever became of it."""
        return without_repeats(self._drafts.get(language, ()))

    def had_draft(self, path: str, key: str, text: str) -> bool:
        """Tell whether a text was a draft of giati's own under this key, when the record was read."""
        return (path, key, comparable(text)) in self._places_of_drafts

    def drafts_for_file(self, path: str) -> list[RecordedText]:
        """Return the texts that a file of any language may have: its own, and those of files that are gone."""
        return without_repeats([*(text for text in self._all_drafts() if text.path == path), *self._of_gone_files])

    def held_back(self, language: str) -> list[RecordedText]:
        return without_repeats(self._held_back.get(language, ()))

    def drafts_from_elsewhere(self, language: str) -> list[RecordedText]:
        """Return the drafts that a file may have brought into a language: those of its varieties and of gone files."""
        varieties = [tag for tag in self._drafts if tag != language and language_code(tag) == language_code(language)]
        texts = [*self._of_gone_files, *(text for tag in varieties for text in self._drafts[tag])]
        return [text for text in texts if text.state in (DraftState.DRAFT, DraftState.UNCERTAIN)]

    def rejected(self, language: str) -> list[RecordedText]:
        """Return the texts that people have rejected in a language, also under a former name of it."""
        texts = (text for tag in (language, *self._former_names(language)) for text in self.drafts(tag))
        return [text for text in texts if text.state is DraftState.REJECTED]

    def _former_names(self, language: str) -> list[str]:
        """Return the varieties of a language that are recorded and no longer have files, as de for de-DE."""
        return [tag for tag in self._lost_languages if language_code(tag) == language_code(language)]

    def seen_sources(self, language: str, paths: Iterable[str], slots: Sequence[Slot]) -> SeenSources:
        folders = {path: nearest_folder(path, self.folders) or self._home for path in paths}
        return SeenSources(language, folders, slots, self._former_names(language))

    def save_drafts(self, language: str, texts: Iterable[RecordedText]) -> None:
        """Replace what is recorded of a language's drafts. The first save also takes over any older records."""
        self._drafts[language] = list(texts)
        changed_languages = list(self._drafts) if self._older_records else [language]
        for tag in changed_languages:
            write_texts(self.folders, _DRAFTS, tag, self.drafts(tag))
        while self._older_records:
            remove_file(self._older_records.pop())

    def save_held_back(self, language: str, texts: Iterable[RecordedText]) -> None:
        self._held_back[language] = list(texts)
        write_texts(self.folders, _HELD_BACK, language, self._held_back[language])


def drafts_among(path: str, forms: Sequence[tuple[str, str | None, str]]) -> set[str]:
    """Return the keys of the unreviewed drafts among the forms of one file, each given as its key, source and text."""
    path = real_path(path)
    record = Record({path: _UNKNOWN_LANGUAGE}, os.path.dirname(path))
    slots = [Slot(path, key, source, text) for key, source, text in forms]
    return {slot.key for slot in follow_drafts(record.drafts_for_file(path), slots, {path}).drafts}
