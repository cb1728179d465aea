"""Shrink a model to a size, by dropping the n-grams and phrases that matter least."""

import argparse

from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--size", required=True, help="the most the file may take, such as 20M")
    parser.add_argument("--output", metavar="MODEL", required=True, help="the file to write")


def run(args: argparse.Namespace) -> None:
    """Prune the model with `Model.prune`, and save the result."""
    shared.change_model(args, lambda model: model.prune(args.size))
