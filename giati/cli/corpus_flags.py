"""The flags that name a corpus. They import every reader, so `decode` starts sooner without them."""

import argparse
from typing import Any

from ..errors import InputError
from ..formats.corpora.corpus import FORMATS, Corpus, read_corpus
from .shared import add_encoding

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
