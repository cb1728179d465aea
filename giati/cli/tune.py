"""Tune the weights of a trained model on a dev set."""

import argparse

from ..errors import InputError
from ..formats.lattices.reading import read_lattices
from ..system.files import read_lines
from . import corpus_flags, shared
from .train import add_tuning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, train=False, dev=True)
    shared.add_input_format(parser, "--dev-source")
    add_tuning(parser)
    shared.add_threads(parser)


def _lattice_pairs(args: argparse.Namespace) -> list[tuple]:
    if args.dev_bitext or not args.dev_source or len(args.dev_source) != len(args.dev_target or ()):
        raise InputError("Name each file of lattices with --dev-source, and its translations with --dev-target.")
    pairs: list[tuple] = []
    for source, target in zip(args.dev_source, args.dev_target, strict=True):
        lattices = list(read_lattices(source, args.input_format, encoding=args.encoding))
        lines = list(read_lines(target, encoding=args.encoding))
        if len(lines) < len(lattices) or any(map(str.strip, lines[len(lattices) :])):
            raise InputError(
                f"{source} has {len(lattices)} lattices, but {target} has {len(lines)} lines. Give a line for each."
            )
        pairs += zip(lattices, lines, strict=False)
    return pairs


def run(args: argparse.Namespace) -> None:
    if (dev := corpus_flags.corpus_of(args, "dev_") if args.input_format == "text" else _lattice_pairs(args)) is None:
        raise InputError("Name the dev set with --dev-source and --dev-target, or with --dev-bitext.")
    options = {name: getattr(args, name) for name in ("optimizer", "metric", "seed", "threads")}
    inputs = dev, *(args.dev_source or ()), *(args.dev_target or ())
    shared.change_model(args, lambda model: model.tune(dev, progress=True, **options), *inputs)
