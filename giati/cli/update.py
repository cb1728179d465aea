"""Add sentence pairs to a model. Their sources are then translated as given, and their words used elsewhere."""

import argparse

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
    only_folds = args.fold and not (args.source or args.target or args.bitext)
    corpus = () if only_folds else corpus_flags.corpus_of(args)
    options = {name: getattr(args, name) for name in ("fold", "skip_bad", "threads")}
    shared.change_model(args, lambda model: model.update(corpus, progress=True, **options), corpus)
