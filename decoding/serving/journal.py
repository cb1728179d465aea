"""The file of --learn: JSON Lines of the pairs that were confirmed, which is also a corpus."""

import json
import logging
import os
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import InputError
from ...system.files import unwritable

_log = logging.getLogger("giati")
Pairs = Sequence[tuple[str, str]]
Languages = tuple[str | None, str | None]


class Journal:
    """A record has its two languages as keys, the source first. That of a model with no two names the model's file."""

    def __init__(self, path: str) -> None:
        self._path = path
        try:
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
            self._file.seek(0)
            data = self._file.read()
            if _is_cut(last := data.rpartition(b"\n")[2]):
                _log.warning("warning: %s ended in half a pair, never confirmed. It is dropped: %r", path, last)
                self._file.truncate(len(data) - len(last))
        except OSError as error:
            raise unwritable(path, error) from None
        list(self._records())

    def _records(self) -> Iterator[dict[str, Any]]:
        with open(self._path, "rb") as file:
            for number, line in enumerate(file, 1):
                if record := _record(line):
                    yield record
                elif line.strip():
                    raise InputError(
                        f"{self._path}:{number}: --learn keeps one JSON pair on each line, and this is none. "
                        "Mend the line, or name a new file."
                    )

    def pairs(self, languages: Languages, model: str) -> list[tuple[str, str]]:
        return [(*record.values(),)[:2] for record in self._records() if _is_for(record, languages, model)]

    def strays(self, models: Sequence[tuple[Languages, str]]) -> int:
        """How many pairs are for none of these models."""
        return sum(not any(_is_for(record, *model) for model in models) for record in self._records())

    def append(self, languages: Languages, model: str, pairs: Pairs) -> None:
        """They are on disk when it returns, or else not in the file at all."""
        keys = _keys(languages)
        more = {"model": os.path.basename(model)} if keys != languages else {}
        lines = (json.dumps(dict(zip(keys, pair, strict=True)) | more, ensure_ascii=False) + "\n" for pair in pairs)
        try:
            if not os.path.exists(self._path) or not os.path.samestat(
                os.fstat(self._file.fileno()), os.stat(self._path)
            ):
                self._file.close()
                self._file = open(self._path, "a+b", buffering=0)  # noqa: SIM115  An editor has replaced it.
            size = self._file.seek(0, os.SEEK_END)
            self._file.seek(max(size - 1, 0))
            data = b"\n" * (self._file.read(1) not in b"\n") + "".join(lines).encode()
            if self._file.write(data) < len(data):
                self._file.truncate(size)
                raise OSError("the disk is full")
            os.fsync(self._file.fileno())
        except OSError as error:
            raise unwritable(self._path, error) from None


def names_both(languages: Languages) -> bool:
    return all(languages) and languages[0] != languages[1]


def _keys(languages: Languages) -> tuple[Any, Any]:
    return languages if names_both(languages) else ("source", "target")


def _is_for(record: dict[str, Any], languages: Languages, model: str) -> bool:
    if "model" in record:
        return record["model"] == os.path.basename(model)
    return tuple(record)[:2] == _keys(languages)


def _is_cut(line: bytes) -> bool:
    """Whether a crash left only the start of a record. A whole one with a slip in it is a person's work."""
    return line.startswith(b'{"') and b"\r" not in line and _record(line) is None and b'"}' not in line


def _record(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return (
        record
        if isinstance(record, dict) and sum(isinstance(text, str) for text in record.values()) == len(record) > 1
        else None
    )
