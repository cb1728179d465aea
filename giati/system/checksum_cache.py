"""Remembering which large model files have passed their checksum, so that start-up does not grow with size.

Any write to a file changes its status-change time, and a copy is another file, so either is checked again.
"""

import contextlib
import os
from pathlib import Path

LARGE_BYTES = 1 << 28
_MAX_NOTES = 100


def _note(status: os.stat_result, checksum: int) -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "giati" / "checked"
    marks = checksum, status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return folder / "-".join(f"{mark:x}" for mark in marks)


def was_checked(status: os.stat_result, checksum: int) -> bool:
    return status.st_size >= LARGE_BYTES and os.path.exists(_note(status, checksum))


def note_checked(status: os.stat_result, checksum: int) -> None:
    if status.st_size >= LARGE_BYTES:
        note = _note(status, checksum)
        with contextlib.suppress(OSError):  # Without a cache folder, the file is simply checked every time.
            note.parent.mkdir(parents=True, exist_ok=True)
            for old in sorted(note.parent.iterdir(), key=os.path.getmtime)[:-_MAX_NOTES]:
                old.unlink()
            note.touch()
