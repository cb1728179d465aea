"""Running an *engine*: another translator, which is a program or a Python function that turns lines into lines."""

import contextlib
import inspect
import os
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from typing import IO, Any

from ..errors import InputError
from ..system.interrupts import at_end
from ..system.wording import counted

# An engine in Python. It takes the lines and, if it has parameters for them, the tags of the two languages.
EngineFunction = Callable[..., Iterable[str]]

# A program hangs if it writes nothing for this many seconds, and so many more for each character that it was given.
_SECONDS_TO_START = 60.0
_SECONDS_A_CHARACTER = 0.02
# How often a running program is looked at.
_POLL_SECONDS = 0.2
# A program is stopped once it has written this many bytes, and so many more for each that it was given.
_SPARE_BYTES = 10_000_000
_BYTES_A_BYTE = 100
# The last line of a failed program's standard error is looked for in this many bytes.
_ERROR_BYTES = 300


class EngineFailure(Exception):
    """An engine gave no answers that can be used. The message says why, and goes on from the engine's name."""


class Engine:
    """A command, or a function, that translates lines. Its `name` is for messages."""

    def __init__(self, engine: str | os.PathLike | EngineFunction) -> None:
        self._function = engine if callable(engine) else None
        self._has_hung = False
        if callable(engine):
            self.name = getattr(engine, "__name__", type(engine).__name__)
        elif isinstance(engine, os.PathLike):
            self.name = os.fspath(engine)
            self._arguments = [self.name]
        else:
            self._arguments = _split_command(engine)
            self.name = engine

    def translate(self, lines: Sequence[str], source: str, target: str) -> list[str]:
        """Return an answer to each line, from the `source` language into the `target`, or raise EngineFailure."""
        if self._function:
            answers = _call(self._function, lines, source, target)
        else:
            answers = _read_lines(self._run(lines, source, target))
        if len(answers) != len(lines):
            raise EngineFailure(f"was given {counted(len(lines), 'line')}, and answered with {len(answers)}")
        return answers

    def _run(self, lines: Sequence[str], source: str, target: str) -> bytes:
        """Return what the program writes. Files stand in for pipes, which a child that it left behind would hold."""
        if self._has_hung:
            raise EngineFailure("hung before, and was not asked again")
        arguments = [part.replace("{source}", source).replace("{target}", target) for part in self._arguments]
        # The last makes a Python script read and write UTF-8 in any locale.
        variables = {"GIATI_SOURCE_LANG": source, "GIATI_TARGET_LANG": target, "PYTHONIOENCODING": "utf-8"}
        questions = "".join(f"{line}\n" for line in lines)
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            stdin.write(questions.encode("utf-8", "replace"))
            stdin.seek(0)
            try:
                process = subprocess.Popen(
                    arguments,
                    stdin=stdin,
                    stdout=stdout,
                    stderr=stderr,
                    env=os.environ | variables,
                    start_new_session=True,
                )
            except OSError as error:
                raise EngineFailure(f"could not be started: {error.strerror}") from None
            with at_end(lambda: _stop(process)):
                self._wait(process, stdout, stderr, len(questions))
            if process.returncode:
                raise EngineFailure(f"ended with status {process.returncode}{_last_words(stderr)}")
            stdout.seek(0)
            return stdout.read()

    def _wait(self, process: subprocess.Popen, stdout: IO[bytes], stderr: IO[bytes], characters: int) -> None:
        """Wait until a program ends. Raise EngineFailure if it is silent for too long, or writes without end."""
        time_limit = _SECONDS_TO_START + _SECONDS_A_CHARACTER * characters
        deadline = time.monotonic() + time_limit
        written = 0
        while process.poll() is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
            if _size(stdout) + _size(stderr) > _SPARE_BYTES + _BYTES_A_BYTE * characters:
                raise EngineFailure("wrote far more than it was given, and was stopped")
            if _size(stdout) > written:
                written = _size(stdout)
                deadline = time.monotonic() + time_limit
            elif time.monotonic() > deadline:
                self._has_hung = True
                raise EngineFailure(f"wrote nothing for {time_limit:.0f} seconds, and was stopped")


def engines_of(option: Any) -> list[Engine]:
    """Return the engines that the option names: none, one, or several."""
    if option is None:
        return []
    return [Engine(engine) for engine in (option if isinstance(option, list | tuple) else [option])]


def _split_command(command: Any) -> list[str]:
    """Return the program and the arguments of a command, with quotes read as a shell reads them."""
    if not isinstance(command, str):
        raise InputError(f"An engine is a command or a function, but this is a {type(command).__name__}.")
    try:
        arguments = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--engine {command!r} cannot be read: {error}. Quote it as for a shell.") from None
    if not arguments or "\0" in command:
        raise InputError(f"--engine {command!r} names no program. Give one that reads lines and writes lines.")
    return arguments


def _call(function: EngineFunction, lines: Sequence[str], source: str, target: str) -> list[str]:
    """Return the answers of an engine in Python."""
    languages = (source, target) if _takes_languages(function) else ()
    try:
        answers = list(function(list(lines), *languages))
    except (Exception, SystemExit) as error:  # The function is the user's, and may raise anything.
        raise EngineFailure(f"raised {type(error).__name__}: {error}") from error
    if not all(isinstance(answer, str) for answer in answers):
        raise EngineFailure("returned something that is not a string")
    return answers


def _takes_languages(function: EngineFunction) -> bool:
    """Tell whether a function has parameters for the two languages."""
    try:
        inspect.signature(function).bind([], "", "")
    except (TypeError, ValueError):  # Some built-in functions have no signature.
        return False
    return True


def _read_lines(output: bytes) -> list[str]:
    """Return the lines that a program wrote. It may write a byte-order mark, CRLF, and no last line break."""
    try:
        text = output.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise EngineFailure("answered in bytes that are not UTF-8") from None
    if not text:
        return []
    return [line.removesuffix("\r") for line in text.removesuffix("\n").split("\n")]


def _stop(process: subprocess.Popen) -> None:
    """End a program that still runs, with all that it started."""
    if process.poll() is not None:
        return
    if hasattr(os, "killpg"):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    else:
        process.kill()
    process.wait()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _last_words(stderr: IO[bytes]) -> str:
    """Return the last line of a program's standard error as the end of a message, or "" if it wrote none."""
    stderr.seek(max(_size(stderr) - _ERROR_BYTES, 0))
    lines = stderr.read().decode("utf-8", "replace").strip().splitlines()
    return f": {lines[-1]!r}" if lines else ""
