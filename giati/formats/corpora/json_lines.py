"""Reads corpora in JSON Lines, as Hugging Face's translation sets have them, or in one JSON array.

A *record* is one pair. It is an array of strings, or an object such as {"source": ..., "target": ...} or
{"translation": {"en": ..., "fr": ...}}.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...locales.tags import is_language
from ..line_numbers import LineCounter
from ..records import NOT_TEXT, CorpusFile, Pair, quote_value
from .directions import check_direction
from .languages import choose_sides

_EXPECTED_RECORD = '{"translation": {"en": "...", "fr": "..."}} or {"source": "...", "target": "..."}'
# The start of a file that is one array of records.
_ARRAY_OF_RECORDS = re.compile(r"\s*\[\s*[{\[]")
_BETWEEN_RECORDS = re.compile(r"[\s,]*")


def read_json(file: CorpusFile) -> Iterator[Pair]:
    """Yield the pair of each record. The first record decides which keys hold the source and the target."""
    keys: tuple[str, str] | None = None
    for line, record in _read_records(file):
        try:
            fields = _fields_of(file, record, line)
            keys = keys or _choose_keys(file, fields, line)
            if _is_in_other_languages(fields, keys):
                file.skip("in other languages", line)
                continue
            pair = _pair_of(file, record, fields, keys, line)
        except InputError as error:
            if keys is None and isinstance(record, dict):  # It is the options that do not fit, and not one row.
                raise
            file.bad_row(error, line, str(record))
        else:
            yield pair


def _pair_of(file: CorpusFile, record: Any, fields: dict[str, Any], keys: tuple[str, str], line: int) -> Pair:
    """Return a record's pair. One side may be lacking, but with neither the keys are probably wrong."""
    source_key, target_key = keys
    if source_key not in fields and target_key not in fields and "translation" not in record:
        raise file.option_needed(line, f"the record has neither {source_key!r} nor {target_key!r}", "Check --columns.")
    source = _as_sentence(file, fields.get(source_key), line)
    target = _as_sentence(file, fields.get(target_key), line)
    return file.pair(source, target, line)


def _is_in_other_languages(fields: dict[str, Any], keys: tuple[str, str]) -> bool:
    """Tell whether the wanted keys are languages, and a record has just two languages, which are not both those."""
    return len(fields) == 2 and not fields.keys() >= set(keys) and all(map(is_language, (*keys, *fields)))


def _read_records(file: CorpusFile) -> Iterator[tuple[int, Any]]:
    """Yield each record, with the line on which it starts."""
    is_array = bool(_ARRAY_OF_RECORDS.match(file.head))
    first_line = next((line.strip() for line in file.head_lines if line.strip()), "")
    if is_array or first_line == "{":
        yield from _read_multiline_records(file, is_array=is_array)
        return
    for number, line in enumerate(file.lines(), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line, strict=False)
        except (ValueError, RecursionError) as error:
            file.bad_row(file.error(number, _describe_json_error(error)), number, line)
        else:
            yield number, record


def _read_multiline_records(file: CorpusFile, *, is_array: bool) -> Iterator[tuple[int, Any]]:
    """Yield records that ignore the ends of lines: the items of an array, or indented objects one after another."""
    text = file.whole_text().rstrip()
    position = text.index("[") + 1 if is_array else 0
    closer = "]" if is_array else ""
    decoder = json.JSONDecoder(strict=False)
    lines = LineCounter(text)
    while True:
        position = _BETWEEN_RECORDS.match(text, position).end()  # type: ignore[union-attr]
        if position == len(text) - len(closer) and text.endswith(closer):
            return
        line = lines.line_at(position)
        try:
            record, position = decoder.raw_decode(text, position)
        except (ValueError, RecursionError) as error:
            raise file.error(getattr(error, "lineno", line), _describe_json_error(error)) from None
        yield line, record


def _describe_json_error(error: Exception) -> str:
    cause = "nested too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
    return f"this is not valid JSON ({cause}). Expected one record on each line: {_EXPECTED_RECORD}."


def _fields_of(file: CorpusFile, record: Any, line: int) -> dict[str, Any]:
    """Return the values of a record by key, whatever its shape. Those of an array have the keys "1", "2" and so on."""
    if isinstance(record, list):
        return {str(position): value for position, value in enumerate(record, 1)}
    if not isinstance(record, dict):
        raise file.error(line, f"expected {_EXPECTED_RECORD}, but found {quote_value(record)}.")
    translation = record.get("translation")
    if not isinstance(translation, dict):
        return record
    # A set whose languages vary from record to record has a list of them, and a list of their texts.
    languages = translation.get("language")
    texts = translation.get("translation")
    if isinstance(languages, list) and isinstance(texts, list):
        return dict(zip(map(str, languages), texts, strict=False))
    return translation


def _choose_keys(file: CorpusFile, fields: dict[str, Any], line: int) -> tuple[str, str]:
    """Return the key of the source and that of the target, given the fields of the first record."""
    columns = file.options.columns
    if columns:
        if len(columns) > 2 or not all(column in fields for column in columns):
            raise file.error(line, f"--columns must name two of the keys {quote_value(list(fields))}.")
        return columns[0], columns[1]
    text_keys = [key for key, value in fields.items() if value is None or isinstance(value, str)]
    if len(text_keys) < 2:
        raise file.error(line, f"expected {_EXPECTED_RECORD}, but found {quote_value(fields)}.")
    flags = "--source-lang and --target-lang, or --columns A,B"
    source, target = choose_sides(text_keys, file.options, file.place(line), flags)
    check_direction(file, text_keys[source], text_keys[target], line)
    return text_keys[source], text_keys[target]


def _as_sentence(file: CorpusFile, value: Any, line: int) -> str:
    """Return a record's value as one line of text. A whole number may be a sentence, as when it is to be spelt out."""
    if value is None:
        return ""
    if type(value) is int:
        return str(value)
    if not isinstance(value, str) or NOT_TEXT.search(value):
        raise file.error(line, f"{quote_value(value)} is not a string of valid characters. Repair the record.")
    return value.replace("\r", " ").replace("\n", " ").strip(" \t")
