"""A user's text is shown as text, whatever it holds."""

import json
import os
import sys

import pytest

from giati.system.files import atomic_output
from giati.system.terminal import visible, visible_json, visible_lines

HOSTILE_TEXT = "a\x1b[2J\x9b1m\r\ud83d\udce9\u202eé"


def test_a_line_has_its_unsafe_characters_spelt_out():
    assert visible(HOSTILE_TEXT + "\n") == r"a\x1b[2J\x9b1m\r\ud83d\udce9\u202eé\n"


def test_a_listing_keeps_its_lines_and_columns():
    assert visible_lines("a\tb\x07\nc") == "a\tb\\x07\nc"


@pytest.mark.parametrize("text", ["a\x1b\x7f\x9b\u2028\né", "half \ud83d", "caf\udce9", "\\\ud83d"])
def test_json_is_printable_and_reads_back(text):
    written = visible_json({text: [text]}, indent=2)
    assert written.replace("\n", "").isprintable()
    assert json.loads(written) == {text: [text]}


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
@pytest.mark.parametrize("mode, data", [("w", "é\x1b[2J\x9b\t."), ("wb", "é\x1b[2J\x9b\t.".encode())])
def test_a_terminal_gets_no_escape_code_in_a_result(monkeypatch, mode, data):
    screen, terminal = os.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "w") as stdout:
        monkeypatch.setattr(sys, "stdout", stdout)
        with atomic_output("-", mode) as out:
            out.write(data)
        assert shown.read(100).decode() == "é\\x1b[2J\\x9b\t."


def test_a_pipe_gets_a_result_exactly(capfd):
    with atomic_output("-") as out:
        out.write("\x1b[1m")
    assert capfd.readouterr().out == "\x1b[1m"
