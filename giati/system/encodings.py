"""From a path to pieces of decoded text: opening, decompression and character encodings."""

import bz2
import codecs
import contextlib
import dataclasses
import gzip
import io
import itertools
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from ..errors import InputError

Path = str | os.PathLike[str]

# Stands for bytes that could not be decoded. No valid text holds a lone surrogate.
UNDECODABLE = "\udc80"
codecs.register_error("giati", lambda error: (UNDECODABLE, error.end))  # type: ignore[attr-defined]

_CHUNK = 1 << 18
_COMPRESSED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip,
    b"\xfd7zXZ\x00": lzma,
    **{b"BZh%d%s" % (n, block): bz2 for n in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P\x90")},
}
_SUFFIXES = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Office document. Give it as a file to --bitext, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document. Save it as CSV, .xlsx or text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip, bzip2 or xz",
    b"PAR1\x15": "a Parquet file. Export it as JSON Lines or CSV",
    b"\xde\x12\x04\x95": "a compiled gettext catalogue. Give it as a file to --bitext, or give the .po file",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = (*_COMPRESSED, *_NOT_TEXT, *_BYTE_ORDER_MARKS)
_DECLARATION = re.compile(
    rb"""\A\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)"""
    rb"""|(?:[\r\n][ \t]*"|msgstr\s*"|\\n)Content-Type: *text/plain; *charset=([\w.-]+)"""
)


@dataclasses.dataclass(frozen=True)
class Packed:
    """The path of a `member` of an open zip archive. Messages call it `name`."""

    archive: zipfile.ZipFile
    member: str
    name: str

    def __fspath__(self) -> str:
        return self.name


def check_path(path: Any) -> None:
    """Refuse what `open` would fail on, or would take for a file descriptor."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Expected the path of a file or folder, but got {path!r:.60}.")


def display_name(path: Path) -> str:
    """How messages name a file."""
    check_path(path)
    return "<stdin>" if path == "-" else os.fspath(path)


@contextlib.contextmanager
def open_bytes(path: Path) -> Iterator[Any]:
    """The file as it lies. What goes wrong while it is open, in unpacking and decoding too, becomes an InputError."""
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
    with open_bytes(path) as stream:
        return stream.read()


def signature(path: Path) -> bytes:
    """The first four bytes. None are taken from a pipe, which could not give them again."""
    if not isinstance(path, Packed) and (path == "-" or not os.path.isfile(path)):
        return b""
    with open_bytes(path) as stream:
        return stream.read(4)


def packed_like(data: bytes, path: Path, output: Path | None) -> bytes:
    """`data`, compressed as the name of `output` says or, without one, as the file at `path` is."""
    if output is not None:
        library = _SUFFIXES.get(os.path.splitext(output)[1].lower())
    else:
        with open_bytes(path) as stream:
            library = _library(stream.read(10))
    return data if library is None else library.compress(data, **{"mtime": 0} if library is gzip else {})


def _library(head: bytes) -> Any:
    return next((library for magic, library in _COMPRESSED.items() if head.startswith(magic)), None)


def bare_name(name: str) -> str:
    """Without the ending of a compressed file."""
    return re.sub(r"\.(gz|bz2|xz)$", "", name)


def _check_encoding(encoding: Any) -> None:
    if encoding is not None and not (isinstance(encoding, str) and _is_encoding(encoding)):
        raise InputError(f"--encoding {encoding} is not known. Try utf-8, cp1252, latin-1 or shift_jis.")


def read_text(path: Path, *, encoding: str | None = None) -> Iterator[str]:
    """The file's text in pieces, each as soon as it arrives. Bad bytes come as `UNDECODABLE`."""
    _check_encoding(encoding)
    with open_bytes(path) as stream:
        yield from (text for text, _ in _decode(_unpack(stream, display_name(path)), encoding))


def read_whole(
    path: Path, encoding: str | None, max_bytes: int, declaration: re.Pattern | None = None
) -> tuple[str, str]:
    """The text, with any byte-order mark, and the codec it was in. `declaration` finds one that the file names."""
    _check_encoding(encoding)
    data = bytearray()
    with open_bytes(path) as stream:
        for chunk in _unpack(stream, display_name(path)):
            data += chunk
            if len(data) > max_bytes:
                raise InputError(f"{display_name(path)}: it is over {max_bytes // 10**6} MB. Cut it into parts.")
        if not encoding and declaration and (named := declaration.search(data[:8192])):
            encoding = named[1].decode() if _is_encoding(named[1].decode()) else None
        pieces = list(_decode(iter([bytes(data)]), encoding))
    return "".join(text for text, _ in pieces), pieces[-1][1]


def _open(path: Path) -> Any:
    if isinstance(path, Packed):
        try:
            return path.archive.open(path.member)
        except RuntimeError as error:  # a password, or a method that zipfile lacks
            raise InputError(f"{path.name}: cannot be unpacked ({error}). Unpack the archive first.") from None
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise InputError("Standard input is closed. Name a file instead.")
    if not hasattr(sys.stdin, "buffer"):  # notebooks replace it with a text-only stream
        return io.BytesIO(sys.stdin.read().encode("utf-8", "surrogatepass"))
    return contextlib.nullcontext(sys.stdin.buffer)


def _head(stream: Any) -> bytes:
    """The first bytes. It waits for more only while they could be the start of a signature."""
    head = stream.read1(_CHUNK)
    while head and any(len(head) < len(mark) and mark.startswith(head) for mark in _SIGNATURES):
        if not (more := stream.read1(_CHUNK)):
            break
        head += more
    return head


class _Rewound(io.RawIOBase):
    """A stream that cannot seek, with the bytes already taken from it put back."""

    def __init__(self, head: bytes, stream: Any) -> None:
        self._head = io.BytesIO(head)
        self._stream = stream

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._stream.readinto1(buffer)


def _unpack(stream: Any, name: str) -> Iterator[bytes]:
    head = _head(stream)
    if library := _library(head):
        stream = library.open(_Rewound(head, stream), "rb")
        head = stream.read(_CHUNK)
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            raise InputError(f"{name}: this is not text but {kind}.")
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:100]:
        raise InputError(f"{name}: this is a tar archive. Unpack it and name the files inside.")
    while head:
        yield head
        head = stream.read1(_CHUNK)


def _is_encoding(name: str) -> bool:
    try:
        b"\n\n\n\n".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def _decode(chunks: Iterator[bytes], encoding: str | None) -> Iterator[tuple[str, str]]:
    """Pieces of text, each with its codec.

    A byte-order mark wins over `encoding`, and so does text that proves to be UTF-8: one --encoding covers all
    the files of a command, and often only some of them need it.
    """
    head = next(chunks, b"")
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    certain = marked or _wide_encoding(head[:4096])
    codec = codecs.lookup(certain or encoding or _declared_encoding(head) or "utf-8").name
    if not certain and codec.startswith(("utf-16", "utf-32")):
        if b"\n" in head and b"\0" not in head:
            codec = "utf-8"
        elif codec in ("utf-16", "utf-32"):
            codec += "-le"
    doubtful = not certain and not codec.startswith("utf")
    decoder = codecs.getincrementaldecoder(codec)("giati")
    for chunk in itertools.chain([head], chunks):
        if doubtful and not chunk.isascii():
            doubtful = False
            text = _try_decoding(chunk, "utf-8")
            if UNDECODABLE not in text and not text.isascii():
                codec = "utf-8"
                decoder = codecs.getincrementaldecoder("utf-8")("giati")
        yield decoder.decode(chunk), codec
    yield decoder.decode(b"", True), codec


def _try_decoding(data: bytes, codec: str) -> str:
    return codecs.getincrementaldecoder(codec)("giati").decode(data)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the reading with no bad character and the most ASCII."""
    if b"\0" not in head:
        return None
    if (
        head.count(0) < max(2, head.count(b" ") + head.count(b"\n"))
        and sum(byte < 9 for byte in head) * 5 < len(head)
        and _try_decoding(head, "utf-8").count(UNDECODABLE) * 20 < len(head)
    ):
        return None  # ordinary text with a stray zero byte
    best, most = None, 0
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = _try_decoding(head, codec)
        plain = sum(map(str.isascii, text)) + 4 * (text.count("\n") + text.count(" "))
        if plain > most and "\0" not in text and UNDECODABLE not in text:
            best, most = codec, plain
    return best


def _declared_encoding(head: bytes) -> str | None:
    """The encoding in an XML declaration or a gettext header, when its ASCII spelling bears it out."""
    match = _DECLARATION.search(head[: 1 << 16])
    name = (match[1] or match[2]).decode() if match else ""
    return name if name and _is_encoding(name) and b"<?xml".decode(name, "ignore") == "<?xml" else None
