"""The flags that name a parallel corpus, and the corpus that they name.

They are apart from `shared.py` because they import the reader of every format, which would slow the start of `decode`.
"""

import argparse
from typing import Any

from ..errors import InputError
from ..formats.corpora.corpus import FORMATS, Corpus, read_corpus
from .shared import Flags, add_encoding

# The help of each flag that names files.
_FILE_FLAGS = {
    "source": "source sentences, one a line",
    "target": "their translations, line by line",
    "bitext": "both sides in one file, folder or zip: "
    "'source ||| target' lines, TSV, CSV, XLSX, JSON Lines, TMX, XLIFF, PO, MO or TS",
}


def add_corpus(parser: argparse.ArgumentParser, *, train: bool = True, dev: bool = False, links: bool = False) -> None:
    """Add the group of flags that say where a corpus is and how to read it.

    Args:
        parser: The command's parser.
        train: Add --source, --target and --bitext.
        dev: Add --dev-source, --dev-target and --dev-bitext, for a development set.
        links: Add --alignments.
    """
    group = parser.add_argument_group(
        "corpus", "Each flag takes several files, which may be compressed. - is standard input."
    )
    if train:
        _add_file_flags(group)
    if links:
        group.add_argument(
            "--alignments",
            metavar="F",
            action="extend",
            nargs="+",
            help="your own word alignments: a line of links such as '0-0 1-2' for each pair, or GIZA++'s A3 files",
        )
    if dev:
        _add_file_flags(group, flag_prefix="dev-", help_prefix="for tuning: ")
    group.add_argument(
        "--format", choices=list(FORMATS), help="the format of the files that hold both sides (default: detected)"
    )
    group.add_argument("--columns", metavar="A,B", help="the source and target columns, by title or number")
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a table's first row holds titles (default: detected)",
    )
    group.add_argument(
        "--source-lang",
        metavar="L",
        help="the source language, such as es; needed for files with several languages, and for --tokenize moses",
    )
    group.add_argument("--target-lang", metavar="L", help="the target language, such as en")
    add_encoding(group)


def _add_file_flags(group: Flags, flag_prefix: str = "", help_prefix: str = "") -> None:
    for name, help_text in _FILE_FLAGS.items():
        group.add_argument(
            f"--{flag_prefix}{name}", metavar="F", action="extend", nargs="+", help=help_prefix + help_text
        )


def corpus_of(args: argparse.Namespace) -> Corpus:
    """Return the corpus that --source and --target, or --bitext, name. Raise InputError if they name none."""
    return _read_corpus(
        args,
        source=args.source,
        target=args.target,
        bitext=args.bitext,
        alignments=getattr(args, "alignments", None),  # Not every command has this flag.
        format=args.format,
    )


def dev_corpus_of(args: argparse.Namespace) -> Corpus | None:
    """Return the development set that the --dev- flags name, or None if none of them is given."""
    if not (args.dev_source or args.dev_target or args.dev_bitext):
        return None
    if len(args.dev_source or ()) != len(args.dev_target or ()):
        raise InputError("Each --dev-source needs its --dev-target.")
    # There is one --format for both corpora. It is meant only for the training corpus if it is a format with links,
    # or if the development set has no --dev-bitext to apply it to.
    format = args.format
    if format and (FORMATS[format].aligned or not args.dev_bitext):
        format = None
    return _read_corpus(args, source=args.dev_source, target=args.dev_target, bitext=args.dev_bitext, format=format)


def background_of(args: argparse.Namespace) -> Corpus | None:
    """Return the corpus that --background names, if any. It is read in the languages of the main corpus."""
    if not args.background:
        return None
    return read_corpus(
        bitext=args.background, source_lang=args.source_lang, target_lang=args.target_lang, encoding=args.encoding
    )


def _read_corpus(args: argparse.Namespace, **files_and_format: Any) -> Corpus:
    """Call `read_corpus` with the flags that apply to every corpus of a command."""
    return read_corpus(
        **files_and_format,
        columns=args.columns,
        header=args.header,
        source_lang=args.source_lang,
        target_lang=args.target_lang,
        encoding=args.encoding,
    )
