"""Remembering which source each of a person's translations was made for, in order to notice when that changes.

A translation is *stale* if its source has changed since a run last saw it, and it has not. There is a line for every
translation, so a line holds only four short checksums: of the file's name, the key, the translation and the source.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from ..errors import InputError
from .folders import language_file, read_lines, relative_name, write_lines
from .following import Slot
from .texts import Place, comparable

_PART = "sources"
_SUFFIX = ".txt"
_CHECKSUM_BYTES = 4
_LINE = re.compile(r"([0-9a-f]{8}) ([0-9a-f]{8} [0-9a-f]{8}) ([0-9a-f]{8})")

# For the checksums of a key and its translation, those of the sources that they were seen with.
_Seen = dict[str, set[str]]


def _checksum(text: str) -> str:
    return hashlib.blake2s(text.encode("utf-8", "surrogatepass"), digest_size=_CHECKSUM_BYTES).hexdigest()


def _translation_checksums(slot: Slot) -> str:
    return f"{_checksum(slot.key)} {_checksum(comparable(slot.text))}"


class SeenSources:
    """What earlier runs saw of one language. `folders` has the folder of the record of each file that is read now."""

    def __init__(self, language: str, folders: Mapping[str, str]) -> None:
        self._language = language
        # A file is known by its record's folder, and the checksum of its name there.
        self._files = {path: (folder, _checksum(relative_name(path, folder))) for path, folder in folders.items()}
        self._seen = defaultdict[tuple[str, str], _Seen](dict)
        for folder in set(folders.values()):
            self._read(folder)
        # A file that no run has seen may be one of the others under a new name.
        self._in_other_files: _Seen = {}
        for file in self._seen.keys() - self._files.values():
            for translation, sources in self._seen[file].items():
                self._in_other_files.setdefault(translation, set()).update(sources)

    def _read(self, folder: str) -> None:
        path = language_file(folder, _PART, self._language, _SUFFIX)
        for number, line in read_lines(path):
            checksums = _LINE.fullmatch(line)
            if not checksums:
                raise InputError(f"{path}:{number}: this line of the record of sources is damaged. Delete the line.")
            file, translation, source = checksums.groups()
            self._seen[folder, file].setdefault(translation, set()).add(source)

    def _sources_seen(self, slot: Slot) -> set[str]:
        seen = self._seen.get(self._files[slot.path], self._in_other_files)
        return seen.get(_translation_checksums(slot), set()) if seen else set()

    def has(self, slot: Slot) -> bool:
        """Tell whether an earlier run took a slot's text for a person's."""
        return bool(self._sources_seen(slot))

    def is_stale(self, slot: Slot) -> bool:
        sources = self._sources_seen(slot)
        return bool(sources) and slot.source is not None and _checksum(comparable(slot.source)) not in sources

    def save(self, translations: Iterable[Slot], approved: Collection[Place]) -> None:
        """Note the people's `translations` that the files now have. A stale one stays so, unless it is `approved`."""
        seen = self._seen | {file: {} for file in self._files.values()}
        for slot in translations:
            if slot.source is None or (self.is_stale(slot) and slot.place not in approved):
                sources = self._sources_seen(slot)
            else:
                sources = {_checksum(comparable(slot.source))}
            seen[self._files[slot.path]].setdefault(_translation_checksums(slot), set()).update(sources)
        lines_by_folder = defaultdict[str, list[str]](list)
        for (folder, file), file_seen in seen.items():
            lines_by_folder[folder] += [
                f"{file} {translation} {source}" for translation, sources in file_seen.items() for source in sources
            ]
        for folder, lines in lines_by_folder.items():
            write_lines(language_file(folder, _PART, self._language, _SUFFIX), lines)
