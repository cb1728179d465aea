"""Files compressed with gzip, bzip2 or xz. An input is recognised by its first bytes, and an output by its name."""

import bz2
import gzip
import io
import lzma
import os
import re
from typing import Any

from .inputs import Path, open_bytes

# A text may well begin with "BZh", so the level and the mark that follows are matched too.
_BZIP2_FIRST_BLOCK = b"1AY&SY"
_BZIP2_END_OF_STREAM = b"\x17rE8P\x90"  # follows at once in an empty file
_BZIP2_SIGNATURES = [
    b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (_BZIP2_FIRST_BLOCK, _BZIP2_END_OF_STREAM)
]
# The standard library's module for each kind of file, by the bytes that the file begins with.
LIBRARY_BY_SIGNATURE: dict[bytes, Any] = {
    b"\x1f\x8b": gzip,
    b"\xfd7zXZ\x00": lzma,
    **dict.fromkeys(_BZIP2_SIGNATURES, bz2),
}
_LONGEST_SIGNATURE = max(map(len, LIBRARY_BY_SIGNATURE))
_LIBRARY_BY_SUFFIX: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}


def _library_for(head: bytes) -> Any:
    """Return the module that reads a file which begins with `head`, or None if the file is not compressed."""
    for signature, library in LIBRARY_BY_SIGNATURE.items():
        if head.startswith(signature):
            return library
    return None


class _RewoundStream(io.RawIOBase):
    """A stream that cannot seek, with the `head` that was already read from it put back in front."""

    def __init__(self, head: bytes, stream: Any) -> None:
        self._head = io.BytesIO(head)
        self._stream = stream

    def readinto(self, buffer: Any) -> int:
        """Give the head first, and then what the stream has ready, without waiting to fill the buffer."""
        return self._head.readinto(buffer) or self._stream.readinto1(buffer)


def open_if_compressed(head: bytes, stream: Any) -> Any:
    """Return a stream of the decompressed bytes, or None if `stream` is not compressed.

    `head` is what has been read from `stream` so far. It may be a pipe, so it is not rewound.
    """
    library = _library_for(head)
    if library is None:
        return None
    return library.open(_RewoundStream(head, stream), "rb")


def compress_like(data: bytes, path: Path, output: Path | None) -> bytes:
    """Compress `data` as the name of `output` asks or, if there is no output, as the file at `path` is compressed."""
    if output is not None:
        suffix = os.path.splitext(output)[1].lower()
        library = _LIBRARY_BY_SUFFIX.get(suffix)
    else:
        with open_bytes(path) as stream:
            library = _library_for(stream.read(_LONGEST_SIGNATURE))
    if library is None:
        return data
    if library is gzip:
        return gzip.compress(data, mtime=0)  # With no time in it, the same data gives the same bytes.
    return library.compress(data)


def without_compression_suffix(name: str) -> str:
    """Return a file's name without a final .gz, .bz2 or .xz."""
    return re.sub(r"\.(gz|bz2|xz)$", "", name)
