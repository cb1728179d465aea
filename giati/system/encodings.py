"""Reading an input as text: decompressing it, refusing what is not text, and finding its character encoding.

The encoding is the first of these that applies:

1. the one that a byte-order mark shows, or UTF-16 or UTF-32 if the zero bytes show it;
2. UTF-8, if the first bytes beyond ASCII are valid in it;
3. the one that the user named with --encoding;
4. the one that an XML declaration or a gettext header names;
5. UTF-8.

What the bytes show goes before --encoding, since that one flag covers all the files of a command, and often only some
of them need it.
"""

import codecs
import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from .compression import LIBRARY_BY_SIGNATURE, open_if_compressed
from .inputs import Path, display_name, open_bytes

# Stands for bytes that could not be decoded. It is a lone surrogate, which no valid text holds.
UNDECODABLE = "\udc80"
_MARK_UNDECODABLE = "giati"  # the name of the error handler that puts it in
codecs.register_error(_MARK_UNDECODABLE, lambda error: (UNDECODABLE, error.end))  # type: ignore[attr-defined]

_CHUNK_BYTES = 1 << 18  # the most that is read at a time
# How far into a file each kind of evidence is looked for.
_WIDE_SAMPLE_BYTES = 4096  # the zero bytes of UTF-16 and UTF-32, the *wide* encodings
_CALLERS_DECLARATION_BYTES = 8192  # the `declaration` that is given to `read_whole`
_DECLARATION_BYTES = 1 << 16  # an XML declaration or a gettext header

# Files that people give for text by mistake, by their first bytes: what each is, and what to do.
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Office document. Give it as a file to --bitext, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document. Save it as CSV, .xlsx or text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip, bzip2 or xz",
    b"PAR1\x15": "a Parquet file. Export it as JSON Lines or CSV",
    b"\xde\x12\x04\x95": "a compiled gettext catalogue. Give it as a file to --bitext, or give the .po file",
    b"bplist00": "a binary property list, which giati does not read. Convert it with plutil -convert xml1",
}
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# The *signatures*: all the first bytes that show what kind of file it is.
_SIGNATURES = (*LIBRARY_BY_SIGNATURE, *_NOT_TEXT, *_BYTE_ORDER_MARKS)

_DECLARATION = re.compile(
    rb"""
    # <?xml version="1.0" encoding="latin-1"?>, at the start of the file
    \A \s* <\?xml [^>]{0,100} encoding \s* = \s* ["'] (?P<xml> [\w.-]+ )
    |
    # "Content-Type: text/plain; charset=latin-1\n", at the start of a gettext string or of a line inside one
    (?: [\r\n] [ \t]* " | msgstr \s* " | \\n )
    Content-Type: [ ]* text/plain; [ ]* charset= (?P<gettext> [\w.-]+ )
    """,
    re.VERBOSE,
)


class _DecodedPiece(NamedTuple):
    """Some of a file's text, and the name of the codec that read it."""

    text: str
    codec: str


def read_text(path: Path, *, encoding: str | None = None) -> Iterator[str]:
    """Yield an input's text in pieces, each as soon as it arrives. Bad bytes come as `UNDECODABLE`."""
    _check_encoding(encoding)
    with open_bytes(path) as stream:
        chunks = _read_chunks(stream, display_name(path))
        for piece in _decode(chunks, encoding):
            yield piece.text


def read_whole(
    path: Path, encoding: str | None, max_bytes: int, declaration: re.Pattern | None = None
) -> tuple[str, str]:
    """Return all of an input's text, with any byte-order mark, and the name of the codec that it was in.

    Args:
        path: The input.
        encoding: The one that the user named, if any.
        max_bytes: An input that is larger, once it is decompressed, raises InputError.
        declaration: A pattern of bytes whose first group is the encoding, for a format that names its own.
    """
    _check_encoding(encoding)
    data = bytearray()
    with open_bytes(path) as stream:
        name = display_name(path)
        for chunk in _read_chunks(stream, name):
            data += chunk
            if len(data) > max_bytes:
                raise InputError(f"{name}: it is over {max_bytes // 10**6} MB. Cut it into parts.")
        if declaration and not encoding:
            match = declaration.search(data[:_CALLERS_DECLARATION_BYTES])
            if match and _is_encoding(match[1].decode()):
                encoding = match[1].decode()
        pieces = list(_decode(iter([bytes(data)]), encoding))
    return "".join(piece.text for piece in pieces), pieces[-1].codec


def _is_encoding(name: str) -> bool:
    """Return whether Python knows a text encoding of this name. Codecs such as base64 are not."""
    try:
        b"\n\n\n\n".decode(name, "ignore")  # Empty bytes would be decoded without a look at the name.
    except (LookupError, ValueError):
        return False
    return True


def _check_encoding(encoding: Any) -> None:
    if encoding is not None and not (isinstance(encoding, str) and _is_encoding(encoding)):
        raise InputError(f"--encoding {encoding} is not known. Try utf-8, cp1252, latin-1 or shift_jis.")


def _read_chunks(stream: Any, name: str) -> Iterator[bytes]:
    """Yield a stream's bytes as they arrive, decompressed if need be. Raise InputError if they are plainly not text."""
    chunk = _read_head(stream)
    decompressed = open_if_compressed(chunk, stream)
    if decompressed is not None:
        stream = decompressed
        chunk = stream.read(_CHUNK_BYTES)
    _refuse_other_than_text(chunk, name)
    while chunk:
        yield chunk
        chunk = stream.read1(_CHUNK_BYTES)


def _read_head(stream: Any) -> bytes:
    """Read a stream's first bytes, and wait for more only while they could be the start of a signature.

    A program at the other end of a pipe may send one short line, and then wait for its translation.
    """
    head = stream.read1(_CHUNK_BYTES)
    while head and any(len(head) < len(mark) and mark.startswith(head) for mark in _SIGNATURES):
        more = stream.read1(_CHUNK_BYTES)
        if not more:
            break
        head += more
    return head


def _refuse_other_than_text(head: bytes, name: str) -> None:
    """Raise InputError if a file begins as a known binary format does."""
    for mark, description in _NOT_TEXT.items():
        if head.startswith(mark):
            raise InputError(f"{name}: this is not text but {description}.")
    # A tar archive begins with a name padded with zeros, and has its mark further on.
    tar_name = head[:100]
    tar_mark = head[257:263]
    if tar_mark in (b"ustar\0", b"ustar ") and b"\0" in tar_name:
        raise InputError(f"{name}: this is a tar archive. Unpack it and name the files inside.")


def _decode(chunks: Iterator[bytes], encoding: str | None) -> Iterator[_DecodedPiece]:
    """Yield the text of each chunk, in the encoding that the module's docstring describes."""
    head = next(chunks, b"")
    evident_codec = _marked_encoding(head) or _wide_encoding(head[:_WIDE_SAMPLE_BYTES])
    codec = evident_codec or _stated_encoding(head, encoding)
    # ASCII reads the same either way, so the choice between a code page and UTF-8 can wait for other bytes.
    may_prove_utf8 = not codec.startswith("utf")
    decoder = _make_decoder(codec)
    for chunk in itertools.chain([head], chunks):
        if may_prove_utf8 and not chunk.isascii():
            may_prove_utf8 = False
            as_utf8 = _make_decoder("utf-8").decode(chunk)
            # If the only bytes beyond ASCII are a character that the chunk's end cuts, they prove nothing.
            if UNDECODABLE not in as_utf8 and not as_utf8.isascii():
                codec = "utf-8"
                decoder = _make_decoder(codec)
        yield _DecodedPiece(decoder.decode(chunk), codec)
    # True tells the decoder that the input has ended, so a character that is cut short comes out as a bad one.
    yield _DecodedPiece(decoder.decode(b"", True), codec)


def _make_decoder(codec: str) -> codecs.IncrementalDecoder:
    """Return a decoder that gives `UNDECODABLE` for bad bytes, and keeps a character that a chunk cuts for the next."""
    return codecs.getincrementaldecoder(codec)(_MARK_UNDECODABLE)


def _marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or None if there is no mark."""
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return codec
    return None


def _wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 that has no byte-order mark. Return None if the text is in neither.

    Of the readings that have no bad character, the one with the most ASCII wins.
    """
    if b"\0" not in head or _has_only_stray_zeros(head):
        return None
    best_codec = None
    best_score = 0
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = _make_decoder(codec).decode(head)
        # Blanks and line ends count for more, since text in any script has them.
        score = sum(map(str.isascii, text)) + 4 * (text.count("\n") + text.count(" "))
        if score > best_score and "\0" not in text and UNDECODABLE not in text:
            best_codec = codec
            best_score = score
    return best_codec


def _has_only_stray_zeros(head: bytes) -> bool:
    """Return whether bytes that include a zero look like ordinary UTF-8 text all the same."""
    # In UTF-16 and UTF-32, every blank and every line end comes with a zero byte.
    if head.count(0) >= max(2, head.count(b" ") + head.count(b"\n")):
        return False
    # In UTF-16, every other byte of Greek, Cyrillic or Arabic is a control code below the tab.
    control_bytes = sum(byte < ord("\t") for byte in head)
    if control_bytes >= len(head) / 5:
        return False
    # Otherwise it is UTF-8, unless more than a few of its bytes are bad in that.
    bad_characters = _make_decoder("utf-8").decode(head).count(UNDECODABLE)
    return bad_characters < len(head) / 20


def _stated_encoding(head: bytes, encoding: str | None) -> str:
    """Return the standard name of the encoding that the user or the file names, or else "utf-8"."""
    codec = codecs.lookup(encoding or _declared_encoding(head) or "utf-8").name
    if codec.startswith(("utf-16", "utf-32")):
        if b"\n" in head and b"\0" not in head:
            return "utf-8"  # In either of those, a line end has a zero byte.
        if codec in ("utf-16", "utf-32"):
            return f"{codec}-le"  # These two would demand a byte-order mark.
    return codec


def _declared_encoding(head: bytes) -> str | None:
    """Return the encoding that an XML declaration or a gettext header names, or None.

    The declaration was found as ASCII, so an encoding in which ASCII reads differently cannot be the true one.
    """
    match = _DECLARATION.search(head[:_DECLARATION_BYTES])
    if not match:
        return None
    name = (match["xml"] or match["gettext"]).decode()
    if _is_encoding(name) and b"<?xml".decode(name, "ignore") == "<?xml":
        return name
    return None
