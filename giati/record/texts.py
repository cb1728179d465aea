"""The texts that giati made, as the record holds them: one line of JSON for each."""

import enum
import json
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import InputError
from ..system.terminal import visible_json
from .folders import language_file, languages_in, nearest_folder, read_lines, relative_name, write_lines

_SUFFIX = ".jsonl"
_BLANKS = re.compile(r"[ \t\r\n]+")


class DraftState(enum.Enum):
    """What became of a text. If a merge leaves one text with two states, the earlier in this list counts."""

    # A person has made it their own.
    APPROVED = "approved"
    # A person has refused it, deleted it or written another. It is not drafted again.
    REJECTED = "rejected"
    # It awaits review, and may be a person's work in part or in whole. It is neither learnt from nor replaced.
    UNCERTAIN = "uncertain"
    # It awaits review, and is giati's alone. It is replaced when its source changes.
    DRAFT = "draft"
    # It is not in its file, although nobody refused it: it was taken out, or is about to be written. It is kept in case
    # it turns up there.
    WITHDRAWN = "withdrawn"
    # It was not written, since it is doubtful.
    HELD_BACK = "held back"


_RANKS = {state: rank for rank, state in enumerate(DraftState)}
# What identifies a text in the record: its file, its key, and its `comparable` form.
Place = tuple[str, str, str]


def comparable(text: str) -> str:
    """Return a text without the differences that tools make: wrapped lines, doubled apostrophes, composed letters."""
    return unicodedata.normalize("NFC", _BLANKS.sub(" ", text).strip(" ").replace("''", "'"))


class RecordedText(NamedTuple):
    """One form of a translation that giati made."""

    # The real path of its file, and the name of the form there.
    path: str
    key: str
    # What it was translated from. That is None if it comes from a record of the older kind, which does not say.
    source: str | None
    text: str
    state: DraftState
    confidence: float | None = None
    # Why a person should look closely, if anything speaks against it.
    doubt: str = ""
    # For one that is held back, the text as it would be written, if the format spells it otherwise.
    spelt: str = ""
    # The unreviewed text that it replaced, if that may have been a person's.
    replaced: str = ""

    @property
    def place(self) -> Place:
        return self.path, self.key, comparable(self.text)

    def is_of(self, source: str | None) -> bool:
        """Tell whether it was translated from this source."""
        return self.source is not None and source is not None and comparable(self.source) == comparable(source)


def without_repeats(texts: Iterable[RecordedText]) -> list[RecordedText]:
    """Return one line for each place: the first of those whose state counts."""
    by_place: dict[Place, RecordedText] = {}
    for text in texts:
        place = text.place
        if place not in by_place or _RANKS[text.state] < _RANKS[by_place[place].state]:
            by_place[place] = text
    return list(by_place.values())


def read_texts(folders: Iterable[str], part: str) -> defaultdict[str, list[RecordedText]]:
    """Return by language the texts in one part of some folders' records."""
    by_language = defaultdict[str, list[RecordedText]](list)
    for folder in sorted(folders):
        for language in languages_in(folder, part, _SUFFIX):
            path = language_file(folder, part, language, _SUFFIX)
            by_language[language] += [_parse(line, folder, f"{path}:{number}") for number, line in read_lines(path)]
    return by_language


def write_texts(folders: set[str], part: str, language: str, texts: Iterable[RecordedText]) -> None:
    """Replace a language's texts in one part of some folders' records. Each goes to the folder nearest to its file."""
    by_path = defaultdict(list)
    for text in texts:
        by_path[text.path].append(text)
    lines_by_folder: dict[str, list[str]] = {folder: [] for folder in folders}
    for path, path_texts in by_path.items():
        folder = nearest_folder(path, folders) or min(folders)
        name = relative_name(path, folder)
        lines_by_folder[folder] += [_spell(text, name) for text in path_texts]
    # Lines only move to deeper folders, which are written first. So a run that is killed loses none.
    for folder in sorted(folders, reverse=True):
        write_lines(language_file(folder, part, language, _SUFFIX), lines_by_folder[folder])


def _spell(text: RecordedText, file_name: str) -> str:
    fields = {"file": file_name, "key": text.key, "source": text.source, "text": text.text, "state": text.state.value}
    extras = {name: getattr(text, name) for name in RecordedText._field_defaults}
    return visible_json(fields | {name: value for name, value in extras.items() if value not in (None, "")})


def _parse(line: str, folder: str, position: str) -> RecordedText:
    """Return the text that a line holds. `position` names the line in an error."""
    try:
        fields = json.loads(line)
        extras = {name: fields[name] for name in RecordedText._field_defaults if name in fields}
        path = os.path.normpath(os.path.join(folder, fields["file"]))
        text = RecordedText(
            path, fields["key"], fields["source"], fields["text"], DraftState(fields["state"]), **extras
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        text = None
    if text is None or not _has_right_types(text):
        raise InputError(
            f"{position}: this line of the record of drafts is damaged. Mend it, or take the file from version control."
        )
    return text


def _has_right_types(text: RecordedText) -> bool:
    strings = (text.key, text.text, text.doubt, text.spelt, text.replaced)
    has_strings = all(isinstance(value, str) for value in strings)
    return has_strings and isinstance(text.source, str | None) and isinstance(text.confidence, int | float | None)
