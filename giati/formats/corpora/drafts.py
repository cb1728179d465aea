"""The record of drafts, for formats that have no mark for review. Each folder has one for its files.

It maps a file's name to its drafted keys, each with its text. An entry is a draft while it still has that text.
"""

import json
import os
from collections.abc import Mapping, Sequence

from ...errors import InputError
from ...system.encodings import read_text
from ...system.files import atomic_output

RECORD = ".giati-drafts.json"


def key_name(key: Sequence[str | int]) -> str:
    return "/".join(str(part) for part in key if part != "")


def _record(path: str) -> tuple[str, dict[str, dict[str, str]]]:
    name = os.path.join(os.path.dirname(path), RECORD)
    try:
        record = json.loads("".join(read_text(name)).lstrip("\ufeff")) if os.path.isfile(name) else {}
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or not all(isinstance(drafts, dict) for drafts in record.values()):
        raise InputError(f"{name}:1: the record of drafts is damaged. Mend it, or delete it if all are reviewed.")
    return name, record


def drafts_of(path: str) -> dict[str, str]:
    return _record(path)[1].get(os.path.basename(path), {})


def record_drafts(path: str, drafts: Mapping[str, str]) -> None:
    name, record = _record(path)
    record[os.path.basename(path)] = dict(drafts)
    with atomic_output(name) as file:
        print(json.dumps(dict(sorted(record.items())), indent=2, ensure_ascii=False), file=file)
