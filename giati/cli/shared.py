"""Arguments and habits that several commands share."""

import argparse
import os
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar

from ..errors import InputError
from ..formats.lattices.reading import LATTICE_FORMATS
from ..system.interrupts import temporary_folder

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


def check_output(path: str, *inputs: Any) -> None:
    """Refuse, before any long work, a file that cannot be written or that is one of the `inputs`."""
    folder = os.path.dirname(os.path.abspath(path))
    if os.path.isdir(path) or not os.path.isdir(folder):
        raise InputError(f"{path}: cannot write there. Name a file in a folder that exists.")
    check_not_input(path, *inputs)


def check_not_input(path: str, *inputs: Any) -> None:
    paths = [item for given in inputs if given for item in ([given] if isinstance(given, str) else given)]
    if os.path.isfile(path) and any(os.path.exists(item) and os.path.samefile(path, item) for item in paths):
        raise InputError(f"{path} is also an input, and would be lost. Give --output another name.")


def interruptible(work: Callable[[], T]) -> T:
    """Do long work so that Ctrl-C also removes the temporary files of the libraries that it calls."""
    with temporary_folder("giati-") as folder:
        usual, tempfile.tempdir = tempfile.tempdir, folder
        try:
            return work()
        finally:
            tempfile.tempdir = usual
