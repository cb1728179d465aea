"""Corpora in JSON Lines, as Hugging Face translation sets have them, or in one JSON array."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...text.languages import is_language
from ..records import Document, Pair, shown
from .languages import check_direction, choose_sides

_FORM = '{"translation": {"en": "...", "fr": "..."}} or {"source": "...", "target": "..."}'
_ARRAY = re.compile(r"\s*\[\s*[{\[]")
_BETWEEN = re.compile(r"[\s,]*")
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


def read_json(document: Document) -> Iterator[Pair]:
    keys: tuple[str, str] | None = None
    for number, record in _records(document):
        fields = _fields(document, record, number)
        keys = keys or _choose_keys(document, fields, number)
        if not fields.keys() >= set(keys) and len(fields) == 2 and all(map(is_language, (*keys, *fields))):
            document.skip("in other languages", number)
            continue
        if not any(key in fields for key in keys) and "translation" not in record:
            raise document.error(number, f"the record has neither {keys[0]!r} nor {keys[1]!r}. Check --columns.")
        source, target = (_sentence(document, fields.get(key), number) for key in keys)
        yield document.pair(source, target, number)


def _records(document: Document) -> Iterator[tuple[int, Any]]:
    first = next((line.strip() for line in document.head_lines if line.strip()), "")
    if (array := _ARRAY.match(document.head)) or first == "{":
        yield from _spread_records(document, array=bool(array))
        return
    for number, line in enumerate(document.lines(), 1):
        if line.strip():
            try:
                yield number, json.loads(line, strict=False)
            except (ValueError, RecursionError) as error:
                raise document.error(number, _not_json(error)) from None


def _spread_records(document: Document, *, array: bool) -> Iterator[tuple[int, Any]]:
    """Records that ignore line ends: the items of an array, or indented objects one after another."""
    text = "\n".join(document.lines()).rstrip()
    position = text.index("[") + 1 if array else 0
    decoder = json.JSONDecoder(strict=False)
    number = 1
    counted = 0
    while True:
        position = _BETWEEN.match(text, position).end()  # type: ignore[union-attr]
        if position == len(text) - array and (not array or text[-1] == "]"):
            return
        number = number + text.count("\n", counted, position)
        counted = position
        try:
            record, position = decoder.raw_decode(text, position)
        except (ValueError, RecursionError) as error:
            raise document.error(getattr(error, "lineno", number), _not_json(error)) from None
        yield number, record


def _not_json(error: Exception) -> str:
    cause = "nested too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
    return f"this is not valid JSON ({cause}). Expected one record on each line: {_FORM}."


def _fields(document: Document, record: Any, number: int) -> dict[str, Any]:
    if isinstance(record, list):
        return {str(position): value for position, value in enumerate(record, 1)}
    if not isinstance(record, dict):
        raise document.error(number, f"expected {_FORM}, but found {shown(record)}.")
    inner = record.get("translation")
    if not isinstance(inner, dict):
        return record
    languages = inner.get("language")
    texts = inner.get("translation")
    if isinstance(languages, list) and isinstance(texts, list):  # sets whose languages vary by record
        return dict(zip(map(str, languages), texts, strict=False))
    return inner


def _choose_keys(document: Document, fields: dict[str, Any], number: int) -> tuple[str, str]:
    names = [name for name, value in fields.items() if value is None or isinstance(value, str)]
    if columns := document.options.columns:
        if not all(column in fields for column in columns):
            raise document.error(number, f"--columns must name two of the keys {shown(list(fields))}.")
        return columns
    if len(names) < 2:
        raise document.error(number, f"expected {_FORM}, but found {shown(fields)}.")
    flags = "--source-lang and --target-lang, or --columns A,B"
    source, target = choose_sides(names, document.options, f"{document.name}:{number}", flags)
    check_direction(document, names[source], names[target], number)
    return names[source], names[target]


def _sentence(document: Document, value: Any, number: int) -> str:
    if value is None:
        return ""
    if type(value) is int:
        return str(value)
    if not isinstance(value, str) or _UNWRITABLE.search(value):
        raise document.error(number, f"{shown(value)} is not a string of valid characters. Repair the record.")
    return value.replace("\r", " ").replace("\n", " ").strip(" \t")
