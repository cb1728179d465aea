"""Tune the weights of a trained model on a dev set."""

import argparse

from ..errors import InputError
from . import shared
from .train import add_tuning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    shared.add_corpus(parser, train=False, dev=True)
    add_tuning(parser)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    if (dev := shared.corpus_of(args, "dev_")) is None:
        raise InputError("Name the dev set with --dev-source and --dev-target, or with --dev-bitext.")
    output = args.output or args.model
    shared.check_output(output, args.dev_source, args.dev_target, args.dev_bitext)
    from ..model import load

    options = {name: getattr(args, name) for name in ("optimizer", "metric", "seed", "threads")}
    shared.interruptible(lambda: load(args.model).tune(dev, progress=True, **options)).save(output)
