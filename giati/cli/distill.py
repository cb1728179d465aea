"""Have a model translate source-language text, and infer a plain transducer from how it did so."""

import argparse

from ..decoding.requests import EFFORTS
from ..system.guard import Guard
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--text", metavar="F", required=True, help="source-language text, one sentence a line")
    parser.add_argument("--output", metavar="MODEL", required=True, help="the file to write")
    parser.add_argument(
        "--order",
        metavar="N",
        type=int,
        help="the length of the new model's n-grams (default: 5, or a g2p model's own)",
    )
    parser.add_argument(
        "--preorder",
        action=argparse.BooleanOptionalAction,
        help="have the new model put the source into the target's order first (default: only if MODEL does)",
    )
    parser.add_argument(
        "--search",
        choices=EFFORTS,
        default="default",
        help="how hard MODEL searches when it translates the text (default: %(default)s)",
    )
    shared.add_encoding(parser)
    shared.add_threads(parser, scheduler=True)


def run(args: argparse.Namespace) -> None:
    """Learn a student from MODEL, the teacher, with `giati.distill`, and save it."""
    Guard(args.model, args.text).check_file(args.output)
    from ..api import distill
    from ..model import load

    with shared.private_temporary_files():
        student = distill(
            load(args.model),
            args.text,
            order=args.order,
            preorder=args.preorder,
            search=args.search,
            encoding=args.encoding,
            threads=args.threads,
            scheduler=args.scheduler,
            progress=True,
        )
    student.save(args.output)
