"""Remembering which large model files have passed their checksum, so that start-up does not grow with a model's size.

A *note* is an empty file in the user's cache folder, whose name holds the checksum and the model file's identity, size
and times. Any write to a file changes its status-change time, and a copy is another file, so either is checked again.
"""

import contextlib
import os
from pathlib import Path

LARGE_BYTES = 1 << 28  # A smaller file is checked every time.
_MAX_NOTES = 100  # Older ones than the latest so many are removed.


def _note_path(status: os.stat_result, checksum: int) -> Path:
    """Return where the note on a file with this status and checksum is, or would be."""
    cache_home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    fingerprint = (checksum, status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    name = "-".join(f"{number:x}" for number in fingerprint)
    return Path(cache_home) / "giati" / "checked" / name


def was_checked(status: os.stat_result, checksum: int) -> bool:
    """Return whether the file with this status is large, and has passed this checksum since it last changed."""
    return status.st_size >= LARGE_BYTES and os.path.exists(_note_path(status, checksum))


def note_checked(status: os.stat_result, checksum: int) -> None:
    """Remember that the file with this status has passed this checksum, if the file is large."""
    if status.st_size < LARGE_BYTES:
        return
    note = _note_path(status, checksum)
    with contextlib.suppress(OSError):  # Without a cache folder, the file is simply checked every time.
        note.parent.mkdir(parents=True, exist_ok=True)
        oldest_first = sorted(note.parent.iterdir(), key=os.path.getmtime)
        for old_note in oldest_first[:-_MAX_NOTES]:
            old_note.unlink()
        note.touch()
