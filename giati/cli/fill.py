"""Draft what each language of a project lacks, in place, from that language's reviewed strings."""

import argparse
import dataclasses
import json
import logging

from ..system.files import atomic_output
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", metavar="PROJECT", help="a folder with catalogues at any depth")
    add("--check", action="store_true", help="write nothing, list what is missing, and exit 1 if anything is")
    add("--fuzzy", action="store_true", help="also redraft the entries that are marked for review")
    add("--language", metavar="L", action="extend", type=lambda text: text.split(","), help="only this one, or de,fr")
    add("--source-lang", metavar="L", default="en", help="where the files do not say (default: %(default)s)")
    add("--via", metavar="L", help="translate from this related language too, or none (default: the one that helps)")
    add("--bitext", metavar="F", action="extend", nargs="+", help="other projects' catalogues, or any corpus")
    add("--glossary", metavar="F", help="required translations for one --language, as term<TAB>translation")
    add("--min-confidence", metavar="P", type=float, help="leave an entry if the model is less sure, from 0 to 1")
    add("--json", action="store_true", help="print the table, and each draft, the least sure first")
    shared.add_encoding(parser)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> int:
    from ..drafting.project import Project, Wishes

    args.progress = True
    wishes = Wishes(**{field.name: getattr(args, field.name) for field in dataclasses.fields(Wishes)})
    report = Project(args.project, wishes, lists_drafts=args.json).fill()
    with atomic_output("-") as out:
        if args.json:
            print(json.dumps(report.to_json(), indent=2, ensure_ascii=False), file=out)
        else:
            lines = (str(remark._replace(detail=repr(remark.detail))) for remark in report.missing if args.check)
            print(*lines, report, sep="\n", file=out)
    for error in report.errors:
        logging.getLogger("giati").error("error: %s", error)
    return 2 if report.errors else int(args.check and bool(report.missing))
