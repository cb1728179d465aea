"""Arguments and habits that several commands share."""

import argparse
import os
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar

from ..errors import InputError
from ..formats.corpora.corpus import FORMATS, Corpus, read_corpus
from ..formats.lattices.reading import LATTICE_FORMATS
from ..system.interrupts import temporary_folder

T = TypeVar("T")
_READING = ("format", "columns", "header", "source_lang", "target_lang", "encoding")


def _add_files(group: Any, prefix: str, kind: str) -> None:
    for name, purpose in (
        ("source", "source sentences, one a line"),
        ("target", "their translations, line by line"),
        ("bitext", "or both in one file, folder or zip: |||, TSV, CSV, XLSX, JSON Lines, TMX, XLIFF, PO, MO or TS"),
    ):
        group.add_argument(f"--{prefix}{name}", metavar="F", action="extend", nargs="+", help=kind + purpose)


def add_corpus(parser: argparse.ArgumentParser, *, train: bool = True, dev: bool = False, links: bool = False) -> None:
    group = parser.add_argument_group("corpus", "Files may be compressed or repeated; - is standard input.")
    if train:
        _add_files(group, "", "")
    if links:
        group.add_argument(
            "--alignments", metavar="F", action="extend", nargs="+", help="your own i-j or GIZA++ A3 links"
        )
    if dev:
        _add_files(group, "dev-", "for tuning: ")
    group.add_argument("--format", choices=list(FORMATS), help="of --bitext files (default: detected)")
    group.add_argument("--columns", metavar="A,B", help="the source and target columns, by title or number")
    group.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether the first row is titles")
    group.add_argument(
        "--source-lang", metavar="L", help="the source language, for files with several and for --tokenize moses"
    )
    group.add_argument("--target-lang", metavar="L", help="the target language")
    add_encoding(group)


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


def corpus_of(args: argparse.Namespace, prefix: str = "") -> Corpus | None:
    """The corpus that the flags with this prefix name, if any is given."""
    files = {name: getattr(args, prefix + name, None) for name in ("source", "target", "bitext", "alignments")}
    if prefix and not any(files.values()):
        return None
    if prefix and len(files["source"] or ()) != len(files["target"] or ()):
        raise InputError("Each --dev-source needs its --dev-target.")
    options = {name: getattr(args, name) for name in _READING}
    if prefix and options["format"] and (FORMATS[options["format"]].aligned or not files["bitext"]):
        options["format"] = None
    return read_corpus(**files, **options)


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
