"""Telling the entries of a bilingual file whose source is a key, such as "print_folder", and not text that users see.

The text of such an entry is its translation in the source language's file. Without that file nothing can be drafted.
"""

import re
from collections.abc import Sequence

from .entry import Entry, EntryState, Forms

# Why an entry is excluded until the source language's file gives its text.
ONLY_A_KEY = "with a key in place of a source text"

# Words that are joined by dots or underscores.
_KEY = re.compile(r"[A-Za-z][A-Za-z0-9-]*+(?:[._]++[A-Za-z0-9-]++)++")
# A file with fewer keys than this may well hold only the names of files or hosts.
_MIN_KEYS = 3


def with_keys_marked(entries: Sequence[Entry]) -> list[Entry]:
    """Return a file's entries, with those marked whose source is a key.

    One source that looks like a key may be text all the same, as "README.md" is. So most of the file's must look so.
    """
    looks_like_key = [bool(_KEY.fullmatch(next(iter(entry.source.values()), ""))) for entry in entries]
    key_count = sum(looks_like_key)
    if key_count < _MIN_KEYS or 2 * key_count <= len(entries):
        return list(entries)
    return [marked_as_key(entry) if is_key else entry for entry, is_key in zip(entries, looks_like_key, strict=True)]


def marked_as_key(entry: Entry) -> Entry:
    """Return an entry whose source is known to be a key. A copy of the key is no translation."""
    if entry.target == entry.source and entry.state is not EntryState.OBSOLETE:
        entry = entry._replace(state=EntryState.UNTRANSLATED)
    return entry._replace(excluded=entry.excluded or ONLY_A_KEY)


def with_source_text(entry: Entry, source: Forms) -> Entry:
    """Return an entry of the source language's file, with the text that its users see in place of its source."""
    excluded = "" if entry.excluded == ONLY_A_KEY else entry.excluded
    return entry._replace(source=source, excluded=excluded)
