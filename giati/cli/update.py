"""Add sentence pairs to a model trained with --keep-counts. Their sources are then translated as given."""

import argparse

from . import corpus_flags, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, links=True)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    output, corpus = args.output or args.model, corpus_flags.corpus_of(args)
    shared.check_output(output, args.source, args.target, args.bitext, args.alignments)
    from ..model import load

    shared.interruptible(lambda: load(args.model).update(corpus, threads=args.threads, progress=True)).save(output)
