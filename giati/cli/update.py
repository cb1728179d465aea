"""Add sentence pairs to a model trained with --keep-counts. Their sources are then translated as given."""

import argparse

from . import corpus_flags, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, links=True)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    corpus = corpus_flags.corpus_of(args)
    shared.change_model(args, lambda model: model.update(corpus, threads=args.threads, progress=True), corpus)
