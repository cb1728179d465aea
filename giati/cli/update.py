"""Add sentence pairs to a model. Their sources are then translated as given, and their words used elsewhere."""

import argparse
from typing import Any

from . import corpus_flags, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, links=True)
    parser.add_argument("--skip-bad", action="store_true", help="leave bad pairs out, where one would stop the update")
    parser.add_argument(
        "--fold", action="store_true", help="estimate the model again with all added pairs; needs --keep-counts"
    )
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    """Add the pairs with `Model.update`, and save the result. --fold by itself needs no pairs."""
    names_corpus = args.source or args.target or args.bitext
    pairs = () if args.fold and not names_corpus else corpus_flags.corpus_of(args)

    def update(model: Any) -> Any:
        return model.update(pairs, fold=args.fold, skip_bad=args.skip_bad, threads=args.threads, progress=True)

    shared.change_model(args, update, pairs)
