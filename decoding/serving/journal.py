"""The journal, which is the file of `giati serve --learn`: the sentence pairs that users have confirmed.

It is JSON Lines, and can also be read as a corpus. A record has its two languages as keys, the source first:

    {"es": "Hola.", "en": "Hello."}

A model that does not record two different languages has its file named instead:

    {"source": "Hola.", "target": "Hello.", "model": "greetings.giati"}
"""

import json
import logging
import os
from collections.abc import Iterator, Sequence
from io import FileIO
from typing import Any

from ...errors import InputError
from ...system.files import unwritable

_log = logging.getLogger("giati")

# Sentence pairs, each a source and its translation.
Pairs = Sequence[tuple[str, str]]
# The source and target language of a model, each None if the model does not record it.
Languages = tuple[str | None, str | None]


def has_two_languages(languages: Languages) -> bool:
    """Return whether both languages are known and differ, so that they can be the keys of a record."""
    source, target = languages
    return bool(source and target) and source != target


def _record_keys(languages: Languages) -> tuple[Any, Any]:
    """Return the keys under which a model's records have their source and their target."""
    return languages if has_two_languages(languages) else ("source", "target")


def _is_for_model(record: dict[str, str], languages: Languages, model_path: str) -> bool:
    """Tell whether a record is this model's: by the file that it names, or else by its first two keys, in order."""
    if "model" in record:
        return record["model"] == os.path.basename(model_path)
    first_two_keys = tuple(record)[:2]
    return first_two_keys == _record_keys(languages)


def _parse_record(line: bytes) -> dict[str, str] | None:
    """Return a line's record, or None if the line is not a JSON object with two or more values, all of them strings."""
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    if isinstance(record, dict) and len(record) >= 2 and all(isinstance(value, str) for value in record.values()):
        return record
    return None


def _format_record(languages: Languages, model_path: str, pair: tuple[str, str]) -> str:
    record = dict(zip(_record_keys(languages), pair, strict=True))
    if not has_two_languages(languages):
        record["model"] = os.path.basename(model_path)
    return json.dumps(record, ensure_ascii=False) + "\n"


def _is_half_written(line: bytes) -> bool:
    """Return whether a last line is only the start of a record, as a crash leaves it.

    A line that has a record's closing `"}`, or a carriage return, is a person's work with a slip in it, and is kept.
    """
    if not line.startswith(b'{"') or b'"}' in line or b"\r" in line:
        return False
    return _parse_record(line) is None


class Journal:
    """An open journal, which is created if it does not exist. Opening it checks every line."""

    def __init__(self, path: str) -> None:
        self._path = path
        try:
            self._file = self._open()
            self._drop_half_written_line()
        except OSError as error:
            raise unwritable(path, error) from None
        for _ in self._records():  # A faulty line is refused now, and not when the first pair is confirmed.
            pass

    def _open(self) -> FileIO:
        """Open the file without a buffer, so that a write says how much of it has really been made."""
        return open(self._path, "a+b", buffering=0)

    def _drop_half_written_line(self) -> None:
        """Cut off a last record that a crash left unfinished. Its `append` never returned, so nobody relies on it."""
        self._file.seek(0)
        data = self._file.read()
        last_line = data.rpartition(b"\n")[2]
        if _is_half_written(last_line):
            _log.warning("warning: %s ended in half a pair, never confirmed. It is dropped: %r", self._path, last_line)
            self._file.truncate(len(data) - len(last_line))

    def _records(self) -> Iterator[dict[str, str]]:
        """Yield the records as the file now has them. Raise an `InputError` at a line that is neither one nor blank."""
        with open(self._path, "rb") as file:
            for number, line in enumerate(file, 1):
                record = _parse_record(line)
                if record is not None:
                    yield record
                elif line.strip():
                    raise InputError(
                        f"{self._path}:{number}: --learn keeps one JSON pair on each line, and this is none. "
                        "Mend the line, or name a new file."
                    )

    def pairs(self, languages: Languages, model_path: str) -> list[tuple[str, str]]:
        """Return the pairs for the model that has these languages and this file."""
        pairs = []
        for record in self._records():
            if _is_for_model(record, languages, model_path):
                source, target, *_ = record.values()
                pairs.append((source, target))
        return pairs

    def count_unused(self, models: Sequence[tuple[Languages, str]]) -> int:
        """Return how many pairs are for none of these models, each given as its languages and its file."""
        unused = 0
        for record in self._records():
            if not any(_is_for_model(record, languages, path) for languages, path in models):
                unused += 1
        return unused

    def _reopen_if_replaced(self) -> None:
        """Follow the path to a new file, if the user has deleted the old one or an editor has replaced it."""
        if os.path.exists(self._path) and os.path.samestat(os.fstat(self._file.fileno()), os.stat(self._path)):
            return
        self._file.close()
        self._file = self._open()

    def _lacks_final_newline(self, size: int) -> bool:
        """Tell whether a file of this size ends in mid-line, as an editor may leave it. A new record would run on."""
        if size == 0:
            return False
        self._file.seek(size - 1)
        return self._file.read(1) != b"\n"

    def append(self, languages: Languages, model_path: str, pairs: Pairs) -> None:
        """Add pairs for a model. When this returns they are on disk. If the disk is full, none is in the file."""
        try:
            self._reopen_if_replaced()
            data = "".join(_format_record(languages, model_path, pair) for pair in pairs).encode()
            size = self._file.seek(0, os.SEEK_END)
            if self._lacks_final_newline(size):
                data = b"\n" + data
            if self._file.write(data) < len(data):
                self._file.truncate(size)
                raise OSError("the disk is full")
            os.fsync(self._file.fileno())
        except OSError as error:
            raise unwritable(self._path, error) from None
