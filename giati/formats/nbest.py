"""N-best lists, one hypothesis a line, in the format of Moses or as JSON Lines."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..system.encodings import Path, display_name
from ..system.files import read_lines
from .records import shown

_FORM = "'0 ||| text ||| name= 1.5 ||| -2.5', or a JSON object with index, text, features and score"
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")


class Entry(NamedTuple):
    """`index` is the input line, from 0."""

    index: int  # type: ignore[assignment]
    text: str
    features: dict[str, float]
    score: float


def format_moses(index: int, text: str, features: Mapping[str, float], score: float) -> str:
    """Bars in a run of three or more are written &#124;, and a literal &#124; gains an amp;."""
    text = re.sub(r"&(?=(?:amp;)*#124;)", "&amp;", text.replace("\n", " "))
    text = re.sub(r"\|{3,}", lambda bars: "&#124;" * len(bars[0]), text)
    values = " ".join(f"{re.sub(r'[ |]', '_', name)}= {value:.9g}" for name, value in features.items())
    return f"{index} ||| {text} ||| {values} ||| {score:.9g}"


def format_json(index: int, text: str, features: Mapping[str, float], score: float, **extra: Any) -> str:
    """JSON has no infinity, so a score that is not finite is null."""
    values = {name: _finite(value) for name, value in features.items()}
    record = {"index": int(index), "text": text, "features": values, "score": _finite(score), **extra}
    return _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(record, ensure_ascii=False))


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def read_nbest(path: Path, *, encoding: str | None = None) -> Iterator[Entry]:
    """The entries of a list in either format."""
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not line.strip():
            continue
        try:
            entry = _from_json(line) if line.lstrip().startswith("{") else _from_moses(line)
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            entry = None
        if entry is None or type(entry.index) is not int or entry.index < 0 or type(entry.text) is not str:
            raise InputError(f"{display_name(path)}:{number}: expected {_FORM}, but found {shown(line)}.")
        yield entry


def _from_json(line: str) -> Entry:
    record = json.loads(line)
    features = {name: _score(value) for name, value in record.get("features", {}).items()}
    return Entry(record["index"], record["text"], features, _score(record["score"]))


def _score(value: Any) -> float:
    return -math.inf if value is None else float(value)


def _from_moses(line: str) -> Entry:
    index, text, values, score = (field.strip(" \t") for field in line.split("|||")[:4])
    text = re.sub(r"(?:&#124;){3,}", lambda bars: "|" * bars[0].count("&"), text)
    text = re.sub(r"&amp;(?=(?:amp;)*#124;)", "&", text)
    return Entry(int(index), text, _features(values), float(score))


def _features(text: str) -> dict[str, float]:
    """The second and later values of one name are name_1, name_2 and so on."""
    features, name, count = {}, "feature", 0
    for item in text.split():
        if item[-1] in "=:":
            name, count = item[:-1], 0
        elif "=" in item:
            key, _, value = item.rpartition("=")
            features[key] = float(value)
        else:
            features[f"{name}_{count}" if count else name] = float(item)
            count += 1
    return features
