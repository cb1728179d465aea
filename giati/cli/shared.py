"""Flags that several commands have, and the steps that they share."""

import argparse
import contextlib
import io
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..formats.lattices.reading import LATTICE_FORMATS
from ..system.files import atomic_output
from ..system.guard import Guard, is_in_place
from ..system.interrupts import temporary_folder
from ..system.locks import exclusive
from ..system.terminal import visible, visible_json, visible_lines

# A parser, or a group of its flags. argparse has no public name for what they have in common.
Flags = argparse._ActionsContainer


def add_encoding(parser: Flags) -> None:
    parser.add_argument("--encoding", help="the encoding of files that are not Unicode, such as cp1252")


def number_or_auto(text: str) -> float | str:
    """Read the value of --min-confidence. What is no number is passed on, and checked where it is used."""
    try:
        return float(text)
    except ValueError:
        return text


def add_input_format(parser: Flags, inputs: str) -> None:
    """Add --input-format. `inputs` says, for its help, which files may be lattices."""
    choices = ("text", *LATTICE_FORMATS)
    parser.add_argument(
        "--input-format",
        choices=choices,
        default="text",
        help=f"the format of {inputs}: text, or a format of lattices (default: text)",
    )


def add_threads(parser: Flags, *, scheduler: bool = False, memory: bool = False) -> None:
    """Add --threads, and also --scheduler and --memory for a command that can use them."""
    parser.add_argument(
        "--threads",
        metavar="N",
        type=int,
        help="how many threads to use; results do not depend on it (default: all cores)",
    )
    if memory:
        parser.add_argument(
            "--memory", metavar="SIZE", help="keep data on disk so as to use about this much memory, such as 2G"
        )
    if scheduler:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def add_model(parser: Flags, *, changed: bool = False) -> None:
    """Add the argument MODEL, and also --output if the model is `changed`, which by default is done in place."""
    parser.add_argument("model", metavar="MODEL", help="a file made by giati train")
    if changed:
        parser.add_argument("--output", metavar="MODEL", help="where to write the result (default: in place)")


def add_project(parser: Flags) -> None:
    """Add a project's folder, and the flags that say which of its languages are meant."""
    parser.add_argument(
        "project", metavar="PROJECT", help="the project's folder, which is searched for catalogues such as de.po"
    )
    parser.add_argument(
        "--language",
        metavar="L",
        action="extend",
        type=_split_at_commas,
        help="work only on these languages, such as de or de,fr (default: all)",
    )
    parser.add_argument(
        "--source-lang",
        metavar="L",
        default="en",
        help="the source language, if the files do not name it (default: %(default)s)",
    )


def _split_at_commas(text: str) -> list[str]:
    return text.split(",")


def print_in_utf_8() -> None:
    """Make `print` write UTF-8 whatever the locale, as all of giati's other output is."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


def print_json(data: Any) -> None:
    """Print one JSON value on standard output, indented, and in UTF-8 whatever the locale."""
    with atomic_output("-") as out:
        print(visible_json(data, indent=2), file=out)


def print_lines(lines: Iterable[object]) -> None:
    """Print a listing for people on standard output, with any escape codes in it spelt out."""
    with atomic_output("-") as out:
        for line in lines:
            print(visible_lines(str(line)), file=out)


def on_one_line(text: str) -> str:
    """Return a user's text as it can safely be shown in a column: with single blanks, and no control characters."""
    return visible(" ".join(text.split()))


@contextlib.contextmanager
def private_temporary_files() -> Iterator[None]:
    """Send all the temporary files of the block, those of libraries too, to a folder that Ctrl-C removes.

    Ctrl-C ends the program at once (see `system/interrupts.py`), so a library gets no chance to clean up by itself.
    """
    with temporary_folder("giati-") as folder:
        usual_folder = tempfile.tempdir
        tempfile.tempdir = folder
        try:
            yield
        finally:
            tempfile.tempdir = usual_folder


def change_model(args: argparse.Namespace, change: Callable[[Any], Any], *inputs: Any) -> None:
    """Load MODEL, and save what `change(model)` returns: in place, unless --output names another file.

    `inputs` are the other things that the change reads, which the output must not overwrite. Commands that write the
    same file take turns, so that each starts from what the last one wrote.
    """
    output = args.output or args.model
    # The guard refuses to overwrite an input. MODEL counts as one unless the output has the very same path.
    if is_in_place(args.model, output):
        Guard(*inputs).check_file(output)
    else:
        Guard(args.model, *inputs).check_file(output)
    from ..model import load

    with exclusive(output):
        with private_temporary_files():
            changed_model = change(load(args.model))
        changed_model.save(output)
