"""A large file is translated by several processes, with the same result."""

import pytest

from giati.cli import decode_processes
from giati.cli.decode_task import DecodeTask


@pytest.fixture
def decode(command, full_model, sample, tmp_path, monkeypatch):
    """Give a function that decodes a file with a bad line, and says how many pieces this process translated."""
    monkeypatch.setattr(decode_processes, "_BYTES_A_WORKER", 100)
    monkeypatch.chdir(tmp_path)
    full_model.save("model")
    lines = [source.encode() for source, _ in sample["test"][:40]]
    (tmp_path / "input").write_bytes(b"\n".join([*lines, b"la " * 100_000, b"La llave de Ana %s."]))
    (tmp_path / "terms").write_text("llave\tlatchkey\n", "utf-8")
    (tmp_path / "numpy.py").write_text("raise SystemExit", "utf-8")
    pieces = []
    run = DecodeTask.run
    monkeypatch.setattr(DecodeTask, "run", lambda *arguments: pieces.append(1) or run(*arguments))

    def decode(threads):
        pieces.clear()
        flags = ["--json", "--glossary", "terms", "--keep", "Ana", "--threads", threads]
        return command("decode", "model", "--input", "input", *flags), len(pieces)

    return decode


def test_workers_give_the_output_and_the_messages_of_one_thread(decode):
    expected, _ = decode(1)
    assert "latchkey" in expected[1]
    assert decode(2) == (expected, 0)


def test_the_pieces_of_a_worker_that_dies_are_translated_here(decode, monkeypatch):
    expected, _ = decode(1)
    monkeypatch.setattr(decode_processes, "__name__", "no_such_module")
    result, pieces_here = decode(2)
    assert result == expected
    assert pieces_here > 0


def test_a_small_file_or_a_pipe_gets_no_workers(tmp_path):
    (tmp_path / "small").write_text("word\n" * 1000)
    assert decode_processes.worker_count(str(tmp_path / "small"), __file__, 8) == 0
    assert decode_processes.worker_count("-", __file__, 8) == 0
