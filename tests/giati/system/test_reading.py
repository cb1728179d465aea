"""Text is read as the same lines however it was compressed, encoded and ended, and what is not text is named."""

import bz2
import gzip
import io
import lzma
import os
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.errors import InputError
from giati.system import encodings
from giati.system.lines import read_lines, stream_batches

LINES = ["¿Dónde está?", "", "a\u2028b\x85c\x0cd\x1ce", "última"]
TEXT = "\n".join(LINES) + "\n"


@pytest.fixture
def read(tmp_path):
    """Give a function that writes bytes to a file, and returns the lines that are read from it."""

    def read(data, **options):
        (tmp_path / "in").write_bytes(data)
        return list(read_lines(tmp_path / "in", **options))

    return read


@pytest.mark.parametrize(
    "pack",
    [bytes, gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)],
    ids=["plain", "gzip", "bzip2", "xz"],
)
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_way_of_saving_reads_the_same(read, pack, codec):
    for mark in ("", "\ufeff"):
        for end in ("\n", "\r\n", "\r", "\r\r\n"):
            for last in ("", end):
                assert read(pack((mark + end.join(LINES) + last).encode(codec))) == LINES


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "line",
    ["Привет всем", "你好世界，今天天气很好", "नमस्ते दुनिया", "สวัสดีครับ", "a"],
    ids=["Cyrillic", "Chinese", "Devanagari", "Thai", "one letter"],
)
def test_utf16_without_a_mark_in_any_script(read, line, codec):
    assert read(f"{line}\n{line}\n".encode(codec)) == [line, line]


def test_pieces_may_break_anywhere(read, monkeypatch):
    for size in range(1, 9):
        monkeypatch.setattr(encodings, "_CHUNK_BYTES", size)
        assert read(("\ufeff" + TEXT.replace("\n", "\r\n")).encode()) == LINES


def test_stray_marks_are_not_text_or_line_ends(read):
    assert read("a\rb\n\ufeffc\n\x1a".encode()) == ["a b", "c"]
    assert read(b"") == []
    assert read(b"\xef\xbb\xbf") == []
    assert read(b"\n") == [""]
    assert read(b"BZh is a word\n") == ["BZh is a word"]


def test_a_code_page_needs_the_flag_which_spares_unicode_files(read):
    with pytest.raises(InputError, match=r"in:2: .*--encoding"):
        read("a\ncafé\n".encode("cp1252"))
    for codec in ("cp1252", "utf-8", "utf-8-sig", "utf-16"):
        assert read("a\ncafé\n".encode(codec), encoding="cp1252") == ["a", "café"]
    assert read("日本語です".encode("shift_jis"), encoding="shift_jis") == ["日本語です"]
    for name in ("klingon", "base64"):
        with pytest.raises(InputError, match="not known"):
            read(b"a", encoding=name)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress], ids=["gzip", "bzip2", "xz"])
def test_half_an_archive_is_refused(read, pack):
    with pytest.raises(InputError, match="incomplete or damaged"):
        read(pack(TEXT.encode() * 9)[:-12])


def test_what_is_not_a_text_file_is_named(read, tmp_path):
    with pytest.raises(InputError, match="Save it as CSV|save it as CSV"):
        read(b"PK\x03\x04....")
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError, match="cannot be read"):
            list(read_lines(path))


def test_bad_lines_keep_their_places(tmp_path, monkeypatch):
    monkeypatch.setattr("giati.system.lines.MAX_LINE", 20)
    monkeypatch.setattr(encodings, "_CHUNK_BYTES", 16)
    (tmp_path / "in").write_bytes(b"the first line\n\xe9\n" + b"x" * 99 + b"\n\nnul\0\nlast")
    batches = list(stream_batches(tmp_path / "in", size=2))
    lines = [line for batch in batches for line in batch]
    assert max(map(len, batches)) <= 2
    assert [line if isinstance(line, str) else None for line in lines] == [
        "the first line",
        None,
        None,
        "",
        None,
        "last",
    ]
    assert "in:3: the line is longer than 20" in str(lines[2])


def test_a_pipe_is_answered_line_by_line(monkeypatch):
    reader, writer = os.pipe()
    with open(reader) as stdin, open(writer, "wb", buffering=0) as feed:
        monkeypatch.setattr(sys, "stdin", stdin)
        batches = stream_batches("-")
        for line in ("B", "", "é"):
            feed.write(f"{line}\n".encode())
            assert next(batches) == [line]


def test_compressed_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXT.encode()))))
    assert list(read_lines("-")) == LINES


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sampled_from([b"", *encodings._SIGNATURES]), st.binary(max_size=40))
def test_any_bytes_give_lines_or_our_error(tmp_path_factory, signature, data):
    path = tmp_path_factory.getbasetemp() / "bytes"
    path.write_bytes(signature + data)
    try:
        assert all(b"\n" not in line.encode() for line in read_lines(path))
    except InputError as error:
        assert str(path) in str(error)
