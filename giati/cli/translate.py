"""Translate a document, a catalogue or a folder of them, and write it in its own format."""

import argparse
import logging

from ..decoding.requests import EFFORTS, Search
from ..errors import InputError
from ..projects.formats import FORMATS
from ..system.guard import Guard
from . import shared

_log = logging.getLogger("giati")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags, which are the arguments of `Model.translate_file` by the same names, and --json."""
    shared.add_model(parser)
    parser.add_argument("file", metavar="FILE", help="a file or a folder; - is standard input")
    parser.add_argument("--output", metavar="OUT", required=True, help="may be FILE itself; - is standard output")
    parser.add_argument("--format", choices=list(FORMATS), help="default: detected. In a folder, take only this one")
    parser.add_argument("--retranslate", action="store_true", help="also replace the translations that a catalogue has")
    parser.add_argument("--fuzzy", action="store_true", help="also redraft the entries that are marked for review")
    parser.add_argument(
        "--min-confidence",
        metavar="P",
        type=shared.number_or_auto,
        help="leave a unit if the model is less sure: 0 to 1, or auto",
    )
    parser.add_argument("--target-lang", metavar="L", help="for plural forms and headers (default: the model's)")
    shared.add_encoding(parser)
    parser.add_argument("--search", choices=EFFORTS, default=Search.effort, help="default: %(default)s")
    parser.add_argument("--keep", metavar="REGEX", action="append", help="pass what matches through untouched")
    parser.add_argument("--glossary", metavar="F", help="required translations, as term<TAB>translation")
    parser.add_argument("--json", action="store_true", help="print the counts, and each unit that was skipped")
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    """Translate the file or folder with `Model.translate_file`, and report how many units of text were filled."""
    from ..model import load

    if args.json:
        if args.output == "-":
            raise InputError("--json prints to standard output, so --output must name a file.")
        # Refuse a standard output that the shell has redirected to one of the inputs.
        Guard(args.model, args.file, args.glossary).check_not_input("-")
    report = load(args.model).translate_file(
        args.file,
        args.output,
        format=args.format,
        retranslate=args.retranslate,
        fuzzy=args.fuzzy,
        min_confidence=args.min_confidence,
        target_lang=args.target_lang,
        encoding=args.encoding,
        threads=args.threads,
        progress=True,
        search=args.search,
        keep=args.keep,
        glossary=args.glossary,
    )
    _log.info("%s", report.summary())
    if args.json:
        shared.print_json(report.to_json())
