"""Opening an input as bytes, whether it is a file, standard input ("-") or a member of a zip archive.

Whatever goes wrong becomes an InputError that names the input. `encodings.py` turns the bytes into text.
"""

import contextlib
import dataclasses
import gzip
import io
import lzma
import os
import sys
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from ..errors import InputError

Path = str | os.PathLike[str]

_SIGNATURE_BYTES = 4


@dataclasses.dataclass(frozen=True)
class ZipMember:
    """A `member` of an open zip archive, which can be given wherever an input's path can. Messages call it `name`."""

    archive: zipfile.ZipFile
    member: str
    name: str

    def __fspath__(self) -> str:
        return self.name


def check_path(path: Any) -> None:
    """Raise InputError for a value that is no path. `open` would fail on it, or would take it for a file descriptor."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Expected the path of a file or folder, but got {path!r:.60}.")


def display_name(path: Path) -> str:
    """Return the name by which messages call an input."""
    check_path(path)
    return "<stdin>" if path == "-" else os.fspath(path)


@contextlib.contextmanager
def open_bytes(path: Path) -> Iterator[Any]:
    """Open an input as a stream of bytes, without decompressing it.

    What goes wrong in the block, in decompressing and decoding too, becomes an InputError.
    """
    name = display_name(path)
    try:
        with _open(path) as stream:
            yield stream
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{name}: the compressed data is incomplete or damaged ({error}).") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror or error}. Check the path.") from None
    except UnicodeError as error:
        raise InputError(f"{name}: cannot be decoded ({error}). Check --encoding.") from None


def read_bytes(path: Path) -> bytes:
    """Return all the bytes of an input, without decompressing it."""
    with open_bytes(path) as stream:
        return stream.read()


def signature(path: Path) -> bytes:
    """Return the first four bytes of a file, which tell its kind.

    A pipe gives b"", since bytes that were taken from it could not be read again.
    """
    if not isinstance(path, ZipMember) and (path == "-" or not os.path.isfile(path)):
        return b""
    with open_bytes(path) as stream:
        return stream.read(_SIGNATURE_BYTES)


def _open(path: Path) -> Any:
    """Return a context manager that gives the input's stream. It leaves standard input open."""
    if isinstance(path, ZipMember):
        try:
            return path.archive.open(path.member)
        except RuntimeError as error:  # It needs a password, or a method that zipfile lacks.
            raise InputError(f"{path.name}: cannot be unpacked ({error}). Unpack the archive first.") from None
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise InputError("Standard input is closed. Name a file instead.")
    if not hasattr(sys.stdin, "buffer"):  # Notebooks replace it with a stream that has only text.
        return io.BytesIO(sys.stdin.read().encode("utf-8", "surrogatepass"))
    return contextlib.nullcontext(sys.stdin.buffer)
