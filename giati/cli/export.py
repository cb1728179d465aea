"""Write a model for other tools: its transducer for OpenFst, foma or HFST, a picture, or its n-gram models as ARPA."""

import argparse
import logging

from ..formats import EXPORT_BACKOFFS, EXPORT_FORMATS
from . import shared

_log = logging.getLogger("giati")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument(
        "--format",
        choices=EXPORT_FORMATS,
        required=True,
        help="att is for foma and HFST; dot and svg draw a small transducer",
    )
    parser.add_argument("--output", metavar="DIR", required=True, help="the folder to write into")
    parser.add_argument(
        "--backoff",
        choices=EXPORT_BACKOFFS,
        help="for openfst and att; epsilon is smaller but approximate (default: exact, unless the model is large)",
    )
    parser.add_argument("--hide-backoff", action="store_true", help="for dot and svg: leave out the back-off arcs")


def run(args: argparse.Namespace) -> None:
    """Export the model with `Model.export`, and say which files were written."""
    from ..model import load

    names = load(args.model).export(args.format, args.output, backoff=args.backoff, hide_backoff=args.hide_backoff)
    _log.info("wrote %s in %s", ", ".join(names), args.output)
