"""The command line. Each command is a module with `add_arguments(parser)` and `run(args)`."""

import argparse
import contextlib
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence

from .. import __version__
from ..errors import GiatiError
from ..system.interrupts import INTERRUPTED, end, end_on_signals

COMMANDS = {
    "train": "learn a translator from parallel text",
    "decode": "translate text",
    "translate": "translate a document or a catalogue, in its own format",
    "fill": "draft what each language of a project lacks",
    "serve": "translate over HTTP, with a page to work in",
    "align": "link the words of sentence pairs",
    "evaluate": "score translations or links",
    "inspect": "describe a model",
    "export": "write a model as OpenFst text, ARPA or DOT",
    "categories": "draft a list of names from a corpus",
    "tune": "tune a model's weights on a dev set",
    "update": "add sentence pairs to a model",
    "prune": "shrink a model to a size",
    "distill": "infer a plain transducer that imitates a model",
}


def build_parser(wanted: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the arguments of the `wanted` commands. The others are not even imported."""
    parser = argparse.ArgumentParser(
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
    log = logging.getLogger("giati")
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("giati: %(message)s"))
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield log
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status: 2 for bad usage or input."""
    args = build_parser(arguments[:1]).parse_args(arguments)
    with _messages_on_stderr() as log:
        try:
            return args.run(args) or 0
        except GiatiError as error:
            log.error("error: %s", error)
            return 2
        except MemoryError:
            log.error("error: out of memory. In training, --memory spills to disk; in decoding, try --search fast.")
            return 2
        except KeyboardInterrupt:
            log.error("interrupted")
            return INTERRUPTED


def main() -> None:
    """The program."""
    end_on_signals()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # No matrix is multiplied, and its threads slow the start.
    sys.setswitchinterval(0.05)  # Let a thread finish its batch and enter a kernel, which frees the lock anyway.
    gc.set_threshold(500_000)  # Sentences make many small lists and no cycles; frequent collection only costs time.
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
    except BrokenPipeError:
        end(0)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, AttributeError):
            stream.flush()
    end(status)
