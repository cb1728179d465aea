"""Arguments and habits that several commands share."""

import argparse
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar

from ..formats.lattices.reading import LATTICE_FORMATS
from ..system.guard import Guard, is_in_place
from ..system.interrupts import temporary_folder
from ..system.locks import exclusive

T = TypeVar("T")


def add_encoding(parser: Any) -> None:
    parser.add_argument("--encoding", help="of files that are not Unicode, such as cp1252")


def add_input_format(parser: Any, inputs: str) -> None:
    choices = ("text", *LATTICE_FORMATS)
    parser.add_argument("--input-format", choices=choices, default="text", help=f"of {inputs} (default: text)")


def add_threads(parser: Any, *, scheduler: bool = False, memory: bool = False) -> None:
    parser.add_argument("--threads", metavar="N", type=int, help="default: all cores; results do not depend on it")
    if memory:
        parser.add_argument("--memory", metavar="SIZE", help="spill to disk to stay near this much memory, such as 2G")
    if scheduler:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def add_model(parser: argparse.ArgumentParser, *, changed: bool = False) -> None:
    parser.add_argument("model", metavar="MODEL", help="a file made by giati train")
    if changed:
        parser.add_argument("--output", metavar="MODEL", help="where to write the result (default: in place)")


def interruptible(work: Callable[[], T]) -> T:
    """Do long work so that Ctrl-C also removes the temporary files of the libraries that it calls."""
    with temporary_folder("giati-") as folder:
        usual, tempfile.tempdir = tempfile.tempdir, folder
        try:
            return work()
        finally:
            tempfile.tempdir = usual


def change_model(args: argparse.Namespace, change: Callable[[Any], Any], *inputs: Any) -> None:
    """Load MODEL, `change` it and save it, in place unless --output names another file.

    Commands that write one file take turns, so that each starts from what the last one wrote.
    """
    output = args.output or args.model
    Guard(None if is_in_place(args.model, output) else args.model, *inputs).file(output)
    from ..model import load

    with exclusive(output):
        interruptible(lambda: change(load(args.model))).save(output)
