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
    parser.add_argument(
        "--output",
        metavar="OUT",
        required=True,
        help="the file or folder to write, which may be FILE itself; - is standard output",
    )
    parser.add_argument(
        "--format",
        choices=list(FORMATS),
        help="the file's format (default: detected). For a folder, translate only the files of this format",
    )
    parser.add_argument("--retranslate", action="store_true", help="also replace the translations that a catalogue has")
    parser.add_argument(
        "--fuzzy", action="store_true", help="also translate again the entries that are marked for review"
    )
    parser.add_argument(
        "--min-confidence",
        metavar="P",
        type=shared.number_or_auto,
        help="leave an entry or paragraph untranslated if the model's confidence is under P: 0 to 1, or auto",
    )
    parser.add_argument(
        "--target-lang",
        metavar="L",
        help="the target language, for plural forms and file headers (default: the model's)",
    )
    shared.add_encoding(parser)
    parser.add_argument(
        "--search",
        choices=EFFORTS,
        default=Search.effort,
        help="how hard to search: wider is slower (default: %(default)s)",
    )
    parser.add_argument(
        "--keep", metavar="REGEX", action="append", help="copy text that matches this regular expression unchanged"
    )
    parser.add_argument(
        "--glossary", metavar="F", help="a file of required translations, as lines of term<TAB>translation"
    )
    parser.add_argument("--json", action="store_true", help="print the counts, and each text that was skipped, as JSON")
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
