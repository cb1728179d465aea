"""Keeps the record of which translations are drafts, for formats that have no mark for "needs review".

A *draft* is a translation that giati wrote and no person has checked, so it must not be learnt from. Each folder has
one record for its files. It maps a file's name to the keys that were drafted, each with its text. An entry counts as a
draft only while it still has that text.
"""

import json
import os
from collections.abc import Iterator, Mapping

from ..errors import InputError
from ..system.encodings import read_text
from ..system.files import atomic_output
from .catalogue import Catalogue
from .entry import Entry

# The name of the record's file.
RECORD = ".giati-drafts.json"


def is_recorded(drafts: Mapping[str, str], name: str, text: str) -> bool:
    """Tell whether the string of this `name` still has the text that was drafted. A record may have '' as one '."""
    return name in drafts and drafts[name] in (text, text.replace("''", "'"))


def reviewed_pairs(
    catalogue: Catalogue, original: Entry, entry: Entry, drafts: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Yield the source and the translation of each form of a catalogue's `entry`. A recorded draft is given as ""."""
    for form, source, translation in catalogue.pairs(original, entry):
        is_draft = bool(drafts) and is_recorded(drafts, catalogue.record_name(entry, form), entry.target[form])
        yield source, "" if is_draft else translation


def _record_beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), RECORD)


def _load_record(record_path: str) -> dict[str, dict[str, str]]:
    """Return the drafts of each file by its name, or nothing if there is no record yet."""
    if not os.path.isfile(record_path):
        return {}
    try:
        text = "".join(read_text(record_path))
        record = json.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or not all(isinstance(drafts, dict) for drafts in record.values()):
        raise InputError(
            f"{record_path}:1: the record of drafts is damaged. Mend it, or delete it if all are reviewed."
        )
    return record


def drafts_of(path: str) -> dict[str, str]:
    """Return the text that was drafted for each key of a file."""
    record = _load_record(_record_beside(path))
    return record.get(os.path.basename(path), {})


def record_drafts(path: str, drafts: Mapping[str, str]) -> None:
    """Replace what is recorded for a file, and keep what is recorded for the others in its folder."""
    record_path = _record_beside(path)
    record = _load_record(record_path)
    record[os.path.basename(path)] = dict(drafts)
    with atomic_output(record_path) as file:
        print(json.dumps(dict(sorted(record.items())), indent=2, ensure_ascii=False), file=file)
