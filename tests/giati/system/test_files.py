import bz2
import gzip
import io
import lzma
import os
import stat
import subprocess
import sys
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.errors import GiatiError, InputError
from giati.system import encodings
from giati.system import lines as lines_module
from giati.system.files import atomic_output, read_lines, stream_batches

LINES = ["¿Dónde está?", "", "a\u2028b\x85c\x0cd\x1ce", "última"]
TEXT = "\n".join(LINES) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "in").write_bytes(data)
        return list(read_lines(tmp_path / "in", **options))

    return read


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_way_of_saving_reads_the_same(read, pack, codec):
    for mark in ("", "\ufeff"):
        for end in ("\n", "\r\n", "\r", "\r\r\n"):
            for last in ("", end):
                assert read(pack((mark + end.join(LINES) + last).encode(codec))) == LINES


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line", ["Привет всем", "你好世界，今天天气很好", "नमस्ते दुनिया", "สวัสดีครับ", "a"])
def test_utf16_without_a_mark_in_any_script(read, line, codec):
    assert read(f"{line}\n{line}\n".encode(codec)) == [line, line]


def test_pieces_may_break_anywhere(read, monkeypatch):
    for size in range(1, 9):
        monkeypatch.setattr(encodings, "_CHUNK_BYTES", size)
        assert read(("\ufeff" + TEXT.replace("\n", "\r\n")).encode()) == LINES


def test_stray_marks_are_not_text_or_line_ends(read):
    assert read("a\rb\n\ufeffc\n\x1a".encode()) == ["a b", "c"]
    assert read(b"") == read(b"\xef\xbb\xbf") == []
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


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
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
    monkeypatch.setattr(lines_module, "MAX_LINE", 20)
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


@pytest.mark.parametrize("failure, seen", [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "Full"), GiatiError)])
def test_a_failed_write_leaves_the_old_file(tmp_path, failure, seen):
    (tmp_path / "out").write_text("old")
    with pytest.raises(seen), atomic_output(tmp_path / "out") as out:
        out.write("new")
        raise failure
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_permissions_and_links_are_kept(tmp_path):
    (tmp_path / "plain").touch()
    with atomic_output(tmp_path / "new", "wb") as out:
        out.write(b"1")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "plain").stat().st_mode
    (tmp_path / "new").chmod(0o600)
    (tmp_path / "link").symlink_to("new")
    with atomic_output(tmp_path / "link") as out:
        out.write("é")
    assert (tmp_path / "new").read_bytes() == "é".encode()
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o600
    with pytest.raises(GiatiError, match="cannot be written"), atomic_output(tmp_path / "no" / "out"):
        pass


def test_a_named_pipe_is_written_directly(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    received = []
    reader = threading.Thread(target=lambda: received.append(fifo.read_text()), daemon=True)
    reader.start()
    with atomic_output(fifo) as out:
        out.write("text")
    reader.join()
    assert received == ["text"] and fifo.is_fifo()


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_standard_output_is_utf8_in_any_locale(tmp_path, path):
    code = f"from giati.system.files import atomic_output\nwith atomic_output({path!r}) as out: out.write('\\xe9')"
    (tmp_path / "log").write_text("kept ")
    with open(tmp_path / "log", "a") as log:
        environment = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
        subprocess.run([sys.executable, "-c", code], stdout=log, env=environment, check=True)
    assert (tmp_path / "log").read_bytes() == "kept é".encode()
