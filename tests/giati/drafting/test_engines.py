"""Running another translator, and what is said when it fails."""

import os
import shlex
import sys
import time

import pytest

import giati
from giati.drafting import engines
from giati.drafting.engines import Engine, EngineFailure, engines_of


def script(code, *arguments):
    return Engine(shlex.join([sys.executable, "-S", "-c", f"import os, sys, time\n{code}", *arguments]))


def test_a_program_reads_and_writes_lines_in_utf8():
    engine = script("for line in sys.stdin: print(line.strip().upper())")
    assert engine.translate(["één", "two"], "en", "de") == ["ÉÉN", "TWO"]


def test_the_languages_are_in_the_arguments_and_the_environment():
    code = "print(sys.argv[1], os.environ['GIATI_SOURCE_LANG'], os.environ['GIATI_TARGET_LANG'])"
    assert script(code, "{source}>{target}").translate(["a"], "en", "pt-BR") == ["en>pt-BR en pt-BR"]


def test_no_shell_reads_the_command():
    engine = Engine(f"{shlex.quote(sys.executable)} -c 'import sys; print(*sys.argv[1:])' $HOME ; *")
    assert engine.translate(["a"], "en", "de") == ["$HOME ; *"]


def test_a_byte_order_mark_crlf_and_no_last_line_break_change_nothing():
    engine = script(r"sys.stdout.buffer.write(b'\xef\xbb\xbfa\r\nb')")
    assert engine.translate(["1", "2"], "en", "de") == ["a", "b"]


@pytest.mark.parametrize(
    ("engine", "message"),
    [
        (script("sys.exit('no such model')"), "ended with status 1: 'no such model'"),
        (script("print('a')"), "was given 2 lines, and answered with 1"),
        (script("pass"), "was given 2 lines, and answered with 0"),
        (script(r"sys.stdout.buffer.write(b'\xe4\n\xf6\n')"), "not UTF-8"),
        (script("while True: print('y' * 100_000)"), "wrote far more than it was given"),
        (Engine("./no-such-program"), "could not be started"),
        (Engine(lambda lines, source, target: 1 / 0), "raised ZeroDivisionError"),
        (Engine(lambda lines: [None, None]), "not a string"),
    ],
)
def test_a_failure_says_what_went_wrong(engine, message):
    with pytest.raises(EngineFailure, match=message):
        engine.translate(["a", "b"], "en", "de")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs groups of processes")
def test_a_program_that_hangs_is_stopped_with_its_children_and_not_asked_again(monkeypatch, tmp_path):
    monkeypatch.setattr(engines, "_SECONDS_TO_START", 0.2)
    code = "if not os.fork():\n time.sleep(1)\n open(sys.argv[1], 'w')\ntime.sleep(30)"
    engine = script(code, str(tmp_path / "survived"))
    with pytest.raises(EngineFailure, match="wrote nothing"):
        engine.translate(["a"], "en", "de")
    time.sleep(1)
    assert not (tmp_path / "survived").exists()
    with pytest.raises(EngineFailure, match="hung before"):
        engine.translate(["a"], "en", "fr")


@pytest.mark.parametrize("option", ["", "  ", "translate 'unclosed", 5, [None]])
def test_what_is_no_engine_is_refused(option):
    with pytest.raises(giati.InputError, match="engine"):
        engines_of(option)
