"""Remembering which source each of a person's translations was made for, in order to notice when that changes.

A translation is *stale* if its source has changed since a run last saw it, and it has not. There is a line for every
translation, so a line holds only four short checksums: of the file's name, the key, the translation and the source.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from .folders import language_file, read_lines, relative_name, write_lines
from .following import Slot
from .texts import Place, comparable

_PART = "sources"
_SUFFIX = ".txt"
_CHECKSUM_BYTES = 4
_LINE = re.compile(r"([0-9a-f]{8}) ([0-9a-f]{8}) ([0-9a-f]{8}) ([0-9a-f]{8})")


class _Line(NamedTuple):
    """The `folder` whose record has a line, and the line's checksums."""

    folder: str
    file: str
    key: str
    text: str
    source: str


def _checksum(text: str) -> str:
    return hashlib.blake2s(text.encode("utf-8", "surrogatepass"), digest_size=_CHECKSUM_BYTES).hexdigest()


def _read(folder: str, language: str) -> Iterator[_Line]:
    path = language_file(folder, _PART, language, _SUFFIX)
    for number, line in read_lines(path):
        checksums = _LINE.fullmatch(line)
        if not checksums:
            raise InputError(f"{path}:{number}: this line of the record of sources is damaged. Delete the line.")
        yield _Line(folder, *checksums.groups())


class SeenSources:
    """What earlier runs saw of one language's translations.

    Args:
        folders: For each file that is read now, the folder of its record.
        slots: The slots that those files now have.
        former_names: Tags that the language may have had before its files were renamed.
    """

    def __init__(
        self, language: str, folders: Mapping[str, str], slots: Sequence[Slot], former_names: Sequence[str]
    ) -> None:
        self._language = language
        self._folders = set(folders.values())
        # A file is known by its record's folder, and the checksum of its name there.
        self._files = {path: (folder, _checksum(relative_name(path, folder))) for path, folder in folders.items()}
        read_files = set(self._files.values())
        lines = [line for folder in self._folders for line in _read(folder, language)]
        self._of_other_files = [line for line in lines if (line.folder, line.file) not in read_files]
        if not lines:
            lines = [line for tag in former_names for folder in self._folders for line in _read(folder, tag)]
        self._sources = self._match(lines, slots) if lines else {}

    def _match(self, lines: Sequence[_Line], slots: Sequence[Slot]) -> dict[tuple[str, str], set[str]]:
        """Return by each slot's path and key the sources that its text was seen with, perhaps before a renaming."""
        checksums = {slot: (*self._files[slot.path], _checksum(slot.key)) for slot in slots if slot.text}
        present_keys = set(checksums.values())
        read_files = set(self._files.values())
        in_place = defaultdict(set)
        under_lost_keys = defaultdict(set)
        in_other_files = defaultdict(set)
        for folder, file, key, text, source in lines:
            if (folder, file, key) in present_keys:
                in_place[folder, file, key, text].add(source)
            elif (folder, file) in read_files:
                under_lost_keys[text].add(source)
            else:
                in_other_files[key, text].add(source)
        known_keys = {line[:3] for line in lines}
        known_files = {line[:2] for line in lines}
        sources = {}
        for slot, (folder, file, key) in checksums.items():
            text = _checksum(comparable(slot.text))
            if (folder, file, key) in known_keys:
                sources[slot.path, slot.key] = in_place[folder, file, key, text]
            elif (folder, file) in known_files:
                sources[slot.path, slot.key] = under_lost_keys[text]
            else:
                sources[slot.path, slot.key] = in_other_files[key, text] or under_lost_keys[text]
        return sources

    def _sources_seen(self, slot: Slot) -> set[str]:
        return self._sources.get((slot.path, slot.key), set())

    def has(self, slot: Slot) -> bool:
        """Tell whether an earlier run took a slot's text for a person's."""
        return bool(self._sources_seen(slot))

    def is_stale(self, slot: Slot) -> bool:
        sources = self._sources_seen(slot)
        return bool(sources) and slot.source is not None and _checksum(comparable(slot.source)) not in sources

    def save(self, translations: Iterable[Slot], approved: Collection[Place]) -> None:
        """Note the people's `translations` that the files now have. A stale one stays so, unless it is `approved`."""
        lines = list(self._of_other_files)
        for slot in translations:
            if slot.source is None or (self.is_stale(slot) and slot.place not in approved):
                sources = self._sources_seen(slot)
            else:
                sources = {_checksum(comparable(slot.source))}
            start = (*self._files[slot.path], _checksum(slot.key), _checksum(comparable(slot.text)))
            lines += [_Line(*start, source) for source in sources]
        for folder in self._folders:
            spelt = (" ".join(line[1:]) for line in lines if line.folder == folder)
            write_lines(language_file(folder, _PART, self._language, _SUFFIX), spelt)
