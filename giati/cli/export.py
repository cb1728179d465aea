"""Write a model for other tools: its transducer for OpenFst or Graphviz, or its n-gram models as ARPA."""

import argparse
import logging

from ..formats import EXPORT_BACKOFFS, EXPORT_FORMATS
from . import shared

_log = logging.getLogger("giati")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--format", choices=EXPORT_FORMATS, required=True, help="dot draws a small transducer")
    parser.add_argument("--output", metavar="DIR", required=True, help="the folder to write into")
    parser.add_argument(
        "--backoff",
        choices=EXPORT_BACKOFFS,
        help="for openfst; epsilon is smaller but approximate (default: exact, unless the model is large)",
    )


def run(args: argparse.Namespace) -> None:
    """Export the model with `Model.export`, and say which files were written."""
    from ..model import load

    names = load(args.model).export(args.format, args.output, backoff=args.backoff)
    _log.info("wrote %s in %s", ", ".join(names), args.output)
