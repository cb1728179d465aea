"""The command line, `giati COMMAND`.

Each command is a module of this folder, with its name:

- The module's docstring is the description that `--help` prints.
- `add_arguments(parser)` declares its flags.
- `run(args)` does the work, mostly by calling the Python API. It returns the exit status, or None for 0.

A command imports the API inside `run`, after it has checked what it can. So `--help` and a mistake in the flags are
answered at once, without loading Numba. Results go to standard output, and messages to standard error.
"""

import argparse
import contextlib
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from typing import NoReturn

from .. import __version__
from ..errors import GiatiError
from ..system.interrupts import INTERRUPTED, end, end_on_signals
from ..system.terminal import visible_lines

_BAD_INPUT = 2  # the exit status for bad usage or bad input, as in argparse
# Let a thread finish its batch and enter a kernel, which frees Python's lock anyway, before another takes its turn.
_THREAD_SWITCH_SECONDS = 0.05
# Sentences make many small lists and no cycles, so collecting garbage often only costs time.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000

# Each command, with the summary that `giati --help` prints.
COMMANDS = {
    "train": "learn a translator from parallel text",
    "decode": "translate plain text, one sentence a line",
    "translate": "translate a document or a catalogue, in its own format",
    "fill": "draft the translations that a software project lacks",
    "review": "approve, edit or reject the drafts of fill",
    "serve": "translate over HTTP, and in a web page",
    "align": "find which words of each sentence pair translate which",
    "evaluate": "score translations, answers for a word list, or word alignments",
    "inspect": "describe a model",
    "export": "write a model for OpenFst, foma, HFST or KenLM, or draw it",
    "categories": "draft a list of names from a corpus",
    "tune": "tune a model's weights on a dev set",
    "update": "add sentence pairs to a model",
    "prune": "shrink a model to a size",
    "distill": "train a fast plain transducer that imitates a model",
    "compile": "compile giati's inner loops now, so that the first run starts at once",
}


class _VisibleFormatter(logging.Formatter):
    """Formats a message with its escape codes spelt out, since it may quote a user's keys, texts and file names."""

    def format(self, record: logging.LogRecord) -> str:
        return visible_lines(super().format(record))


class _VisibleErrorParser(argparse.ArgumentParser):
    """Spells out the escape codes in an argument that it refuses. The shell may have put a file's name there."""

    def error(self, message: str) -> NoReturn:
        super().error(visible_lines(message))


def build_parser(wanted: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """Build a parser that lists all the commands, but has the flags of only the `wanted` ones, which it imports."""
    parser = _VisibleErrorParser(
        prog="giati",
        description="Learn a finite-state translator from parallel text, and translate with it.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"giati {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name in wanted:
            module = importlib.import_module(f".{name}", __name__)
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


@contextlib.contextmanager
def _messages_on_stderr() -> Iterator[logging.Logger]:
    """Print giati's log on standard error while the block runs, and give the logger to the block."""
    log = logging.getLogger("giati")
    handler = logging.StreamHandler()
    handler.setFormatter(_VisibleFormatter("giati: %(message)s"))
    usual_level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield log
    finally:
        log.removeHandler(handler)
        log.setLevel(usual_level)


def run(arguments: Sequence[str]) -> int:
    """Run a command in this process and return its exit status. An error that the user can repair gives no traceback.

    Bad flags, `--help` and `--version` raise SystemExit, as argparse does.
    """
    # The first argument names the command, and only that one's module is imported.
    parser = build_parser(wanted=arguments[:1])
    args = parser.parse_args(arguments)
    with _messages_on_stderr() as log:
        try:
            return args.run(args) or 0
        except GiatiError as error:
            log.error("error: %s", error)
            return _BAD_INPUT
        except MemoryError:
            log.error(
                "error: out of memory. In training, give --memory to keep more on disk. In decoding, try --search fast."
            )
            return _BAD_INPUT
        except KeyboardInterrupt:
            log.error("interrupted")
            return INTERRUPTED


def main() -> None:
    """Run giati as a program: set the process up, run the command in `sys.argv`, and exit without returning."""
    end_on_signals()
    # NumPy's BLAS multiplies no matrix here, and starting its threads takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Numba would colour a message for each instruction that it compiles, in case of an error.
    os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
    except BrokenPipeError:  # The reader has all that it wants, as in `giati decode | head`.
        end(0)
    # `end` skips Python's own shutdown, which would flush these. A closed one is None.
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, AttributeError):
            stream.flush()
    end(status)
