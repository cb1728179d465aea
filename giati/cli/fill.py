"""Draft the translations that a project lacks, and write them into its files. Each language learns from its own."""

import argparse
import dataclasses
import logging
from typing import Any

from . import shared

_log = logging.getLogger("giati")

# Exit statuses.
_SUCCESS = 0
_CHECK_FAILED = 1  # --check found strings without a translation, or with --reviewed unreviewed ones
_BAD_FILES = 2  # some of the project's files could not be used


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags, which are the arguments of `giati.fill` by the same names, and --json."""
    shared.add_project(parser)
    parser.add_argument(
        "--check", action="store_true", help="write nothing, list what is missing, and exit 1 if anything is"
    )
    parser.add_argument(
        "--reviewed",
        action="store_true",
        help="with --check, also fail on unreviewed drafts, and on translations whose source has changed",
    )
    parser.add_argument("--fuzzy", action="store_true", help="also draft again the entries that await review")
    parser.add_argument(
        "--via",
        metavar="L",
        help="also translate from the project's strings in this related language; none turns that off (default: "
        "a language that helps, if there is one)",
    )
    parser.add_argument(
        "--bitext",
        metavar="F",
        action="extend",
        nargs="+",
        help="also learn from these: other projects' folders or archives, or any corpus",
    )
    parser.add_argument(
        "--installed",
        action="store_true",
        help="also learn from the translations of the system and of installed packages",
    )
    parser.add_argument(
        "--engine",
        metavar="COMMAND",
        action="append",
        help="another translator for a second opinion: a program that reads lines and writes lines (may be repeated)",
    )
    parser.add_argument(
        "--glossary",
        metavar="F",
        help="a file of required translations for one --language, as lines of term<TAB>translation",
    )
    parser.add_argument(
        "--min-confidence",
        metavar="P",
        type=shared.number_or_auto,
        help="do not write a draft whose confidence is under P, from 0 to 1. "
        "With auto, the default, giati decides for each draft",
    )
    parser.add_argument(
        "--json", action="store_true", help="print the table and each draft as JSON, the least confident draft first"
    )
    shared.add_encoding(parser)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> int:
    """Fill the project's catalogues as `giati.fill` does, print the report, and return the exit status."""
    from ..drafting.filling import ProjectFiller
    from ..drafting.options import FillOptions

    # Each field of the options has the name of its flag. Only progress has no flag, since a command always shows it.
    values: dict[str, Any] = vars(args) | {"progress": True}
    options = FillOptions(**{field.name: values[field.name] for field in dataclasses.fields(FillOptions)})
    report = ProjectFiller(args.project, options).fill()
    if args.json:
        shared.print_json(report.to_json())
    else:
        _print_report(report, list_missing=args.check)
    for error in report.errors:
        _log.error("error: %s", error)
    if report.errors:
        return _BAD_FILES
    needs_review = args.reviewed and (report.unreviewed or report.stale)
    if args.check and (report.missing or needs_review):
        return _CHECK_FAILED
    return _SUCCESS


def _print_report(report: Any, *, list_missing: bool) -> None:
    """Print the table of languages, after a line for each stale string and, in a check, for each that fails it."""
    remarks = [*report.missing, *report.unreviewed, *report.stale] if list_missing else report.stale
    # The detail is the string itself. Quoted, it takes one line whatever it holds.
    shared.print_lines(remark._replace(detail=repr(remark.detail)) for remark in remarks)
    shared.print_lines([report])
