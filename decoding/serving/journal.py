"""The journal, which is the file of `giati serve --learn`: the sentence pairs that users have confirmed.

It is JSON Lines, and can also be read as a corpus. A record has its two languages as keys, the source first:

    {"es": "Hola.", "en": "Hello."}

A model that does not record two different languages has its file named instead:

    {"source": "Hola.", "target": "Hello.", "model": "greetings.giati"}

A new pair is appended, and the last one for a source counts. A pair is forgotten by taking its line out.
"""

import contextlib
import io
import json
import logging
import os
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...errors import GiatiError, InputError
from ...system.files import atomic_output, unwritable
from ...system.locks import exclusive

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


class _Line(NamedTuple):
    """A line of the file: its bytes with their line feed, and its record, or None if it is blank."""

    data: bytes
    record: dict[str, str] | None

    def pair_for(self, languages: Languages, model_path: str) -> tuple[str, str] | None:
        """Return the line's source and target, or None if it has no record for this model."""
        if self.record is None or not _is_for_model(self.record, languages, model_path):
            return None
        source, target, *_ = self.record.values()
        return source, target


def _parse_lines(data: bytes, path: str) -> list[_Line]:
    """Return the lines of a journal. Raise an `InputError` at one that is neither a record nor blank."""
    lines = []
    for number, line in enumerate(io.BytesIO(data), 1):
        record = _parse_record(line)
        if record is None and line.strip():
            raise InputError(
                f"{path}:{number}: --learn keeps one JSON pair on each line, and this line is not one. "
                "Mend the line, or name a new file."
            )
        lines.append(_Line(line, record))
    return lines


def _lacks_final_newline(file: io.FileIO, size: int) -> bool:
    """Tell whether a file of this size ends in mid-line, as an editor may leave it. A new record would run on."""
    if size == 0:
        return False
    file.seek(size - 1)
    return file.read(1) != b"\n"


def _sync_folder(folder: str) -> None:
    """Put a folder's list of names on disk, so that a rename outlasts a power cut. Some systems cannot do that."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class Removal(NamedTuple):
    """What `Journal.removing` is about to do to a model's pairs: how many it takes out, and which it leaves."""

    line_count: int
    remaining: list[tuple[str, str]]


class Journal:
    """A journal, which is created if it does not exist. Opening it checks every line.

    The file is opened anew for each use, since its owner may delete it, and an editor may replace it.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._folder = os.path.dirname(os.path.realpath(path))
        self._last_parsed: tuple[bytes, list[_Line]] = (b"", [])
        with self._changing():
            self._drop_half_written_line()
        self._lines()  # A faulty line is refused now, and not when the first pair is confirmed.

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        """Keep other servers from changing the file while the block runs, and report an `OSError` as giati's own."""
        # The lock is a file in the same folder. Where none can be made, no server can replace the journal either.
        can_lock = os.access(self._folder, os.W_OK)
        try:
            with exclusive(self._path) if can_lock else contextlib.nullcontext():
                yield
        except OSError as error:
            raise unwritable(self._path, error) from None

    def _open(self) -> io.FileIO:
        """Open the file without a buffer, so that a write says how much of it has really been made."""
        return open(self._path, "a+b", buffering=0)

    def _drop_half_written_line(self) -> None:
        """Cut off a last record that a crash left unfinished. Its `append` never returned, so nobody relies on it."""
        with self._open() as file:
            file.seek(0)
            data = file.read()
            last_line = data.rpartition(b"\n")[2]
            if _is_half_written(last_line):
                message = "warning: %s ended in a half-written pair, which is dropped: %r"
                _log.warning(message, self._path, last_line)
                file.truncate(len(data) - len(last_line))

    def _lines(self) -> list[_Line]:
        """Return the lines as the file now has them. They are parsed again only if its bytes have changed."""
        try:
            with open(self._path, "rb") as file:
                data = file.read()
        except FileNotFoundError:
            data = b""
        except OSError as error:
            raise GiatiError(f"{self._path}: cannot be read: {error.strerror}. Check its permissions.") from None
        parsed_data, lines = self._last_parsed
        if data != parsed_data:
            lines = _parse_lines(data, self._path)
            self._last_parsed = (data, lines)
        return lines

    def pairs(self, languages: Languages, model_path: str) -> list[tuple[str, str]]:
        """Return the pairs for the model that has these languages and this file, the oldest first."""
        pairs = (line.pair_for(languages, model_path) for line in self._lines())
        return [pair for pair in pairs if pair]

    def count_unused(self, models: Sequence[tuple[Languages, str]]) -> int:
        """Return how many pairs are for none of these models, each given as its languages and its file."""
        unused = 0
        for line in self._lines():
            if line.record and not any(line.pair_for(languages, path) for languages, path in models):
                unused += 1
        return unused

    def append(self, languages: Languages, model_path: str, pairs: Pairs) -> None:
        """Add pairs for a model. When this returns they are on disk. If it fails, none is in the file."""
        data = "".join(_format_record(languages, model_path, pair) for pair in pairs).encode()
        with self._changing(), self._open() as file:
            size = file.seek(0, os.SEEK_END)
            if _lacks_final_newline(file, size):
                data = b"\n" + data
            try:
                if file.write(data) < len(data):
                    raise OSError("the disk is full")
                os.fsync(file.fileno())
            except OSError:
                file.truncate(size)
                raise

    @contextlib.contextmanager
    def removing(self, languages: Languages, model_path: str, source: str, target: str | None) -> Iterator[Removal]:
        """Take a model's lines for a source out of the file, once the block has succeeded. Every other byte stays.

        With a `target`, only the last line of that very pair goes, so the pair that it replaced counts again. The file
        is replaced in one step: after a crash or on a full disk, it is either all old or all new.
        """
        with self._changing():
            lines = self._lines()
            pairs = [line.pair_for(languages, model_path) for line in lines]
            if target is None:
                removed = {row for row, pair in enumerate(pairs) if pair and pair[0] == source}
            else:
                rows_of_pair = [row for row, pair in enumerate(pairs) if pair == (source, target)]
                removed = set(rows_of_pair[-1:])
            yield Removal(len(removed), [pair for row, pair in enumerate(pairs) if pair and row not in removed])
            if removed:
                with atomic_output(self._path, "wb") as file:
                    file.writelines(line.data for row, line in enumerate(lines) if row not in removed)
                _sync_folder(self._folder)
