"""Reads and writes n-best lists, which have several translations of each sentence, one on a line.

There are two formats, that of Moses and JSON Lines:

    0 ||| a double room ||| lm= -4.5 words= 3 ||| -2.5
    {"index": 0, "text": "a double room", "features": {"lm": -4.5, "words": 3}, "score": -2.5}
"""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..system.inputs import Path, display_name
from ..system.lines import read_lines
from ..system.terminal import visible_json
from .records import quote_value

_EXPECTED_LINE = "'0 ||| text ||| name= 1.5 ||| -2.5', or a JSON object with index, text, features and score"
# How Moses writes a bar.
_ESCAPED_BAR = "&#124;"


class NbestEntry(NamedTuple):
    """One translation of the input line with this `index`, which counts from 0."""

    index: int  # type: ignore[assignment]
    text: str
    features: dict[str, float]
    score: float


def format_moses(index: int, text: str, features: Mapping[str, float], score: float) -> str:
    """Return one line in the format of Moses, without its line break."""
    values = []
    for name, value in features.items():
        safe_name = re.sub("[ |]", "_", name)
        values.append(f"{safe_name}= {value:.9g}")
    one_line = text.replace("\n", " ")
    return f"{index} ||| {_escape_bars(one_line)} ||| {' '.join(values)} ||| {score:.9g}"


def _escape_bars(text: str) -> str:
    """Escape each run of three bars or more, which could be taken for a separator.

    Text that already looks like the escape gains an amp;, so that `_unescape_bars` gives every text back exactly.
    """
    text = re.sub(r"&(?=(?:amp;)*#124;)", "&amp;", text)
    return re.sub(r"\|{3,}", lambda bars: _ESCAPED_BAR * len(bars[0]), text)


def _unescape_bars(text: str) -> str:
    text = re.sub(r"(?:&#124;){3,}", lambda bars: bars[0].replace(_ESCAPED_BAR, "|"), text)
    return re.sub(r"&amp;(?=(?:amp;)*#124;)", "&", text)


def format_json(index: int, text: str, features: Mapping[str, float], score: float, **extra: Any) -> str:
    """Return one line of JSON, without its line break. The `extra` arguments become further keys."""
    values = {name: _to_json_number(value) for name, value in features.items()}
    record = {"index": int(index), "text": text, "features": values, "score": _to_json_number(score), **extra}
    return visible_json(record)


def _to_json_number(value: float) -> float | None:
    """Return the value, or None if it is not finite, since JSON has no infinity."""
    return float(value) if math.isfinite(value) else None


def _from_json_number(value: Any) -> float:
    """Return a score. A null stands for one that was not finite, and is read as the worst possible."""
    return -math.inf if value is None else float(value)


def read_nbest(path: Path, *, encoding: str | None = None) -> Iterator[NbestEntry]:
    """Yield the entries of a list in either format. Raise `InputError` at a line that is in neither."""
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not line.strip():
            continue
        entry = _parse_line(line)
        if entry is None:
            raise InputError(
                f"{display_name(path)}:{number}: expected {_EXPECTED_LINE}, but found {quote_value(line)}."
            )
        yield entry


def _parse_line(line: str) -> NbestEntry | None:
    """Return the entry on a line, or None if the line is malformed in any way."""
    try:
        entry = _parse_json(line) if line.lstrip().startswith("{") else _parse_moses(line)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        return None
    is_valid = type(entry.index) is int and entry.index >= 0 and type(entry.text) is str
    return entry if is_valid else None


def _parse_json(line: str) -> NbestEntry:
    record = json.loads(line)
    features = {name: _from_json_number(value) for name, value in record.get("features", {}).items()}
    return NbestEntry(record["index"], record["text"], features, _from_json_number(record["score"]))


def _parse_moses(line: str) -> NbestEntry:
    index, text, features, score = (field.strip(" \t") for field in line.split("|||")[:4])
    return NbestEntry(int(index), _unescape_bars(text), _parse_features(features), float(score))


def _parse_features(text: str) -> dict[str, float]:
    """Read features written as `lm= -4.5`, `lm: -4.5` or `lm=-4.5`.

    One name may have several values. The second and later are then called name_1, name_2 and so on.
    """
    features = {}
    name = "feature"
    values_of_name = 0
    for item in text.split():
        if item[-1] in "=:":
            name = item[:-1]
            values_of_name = 0
        elif "=" in item:
            key, _, value = item.rpartition("=")
            features[key] = float(value)
        else:
            key = f"{name}_{values_of_name}" if values_of_name else name
            features[key] = float(item)
            values_of_name += 1
    return features
