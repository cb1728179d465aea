"""Tune the weights of a trained model on a dev set."""

import argparse
from typing import Any

from ..errors import InputError
from ..formats.lattices.reading import read_lattices
from ..system.lines import read_lines
from ..system.wording import counted
from . import corpus_flags, shared
from .train import add_tuning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, train=False, dev=True)
    shared.add_input_format(parser, "--dev-source")
    add_tuning(parser)
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    """Tune the model with `Model.tune`, and save the result."""
    dev = corpus_flags.dev_corpus_of(args) if args.input_format == "text" else _read_lattice_pairs(args)
    if dev is None:
        raise InputError("Name the dev set with --dev-source and --dev-target, or with --dev-bitext.")

    def tune(model: Any) -> Any:
        return model.tune(
            dev, optimizer=args.optimizer, metric=args.metric, seed=args.seed, threads=args.threads, progress=True
        )

    # Pairs of lattices are in memory and do not know their files, so those are named too.
    dev_files = [*(args.dev_source or ()), *(args.dev_target or ())]
    shared.change_model(args, tune, dev, *dev_files)


def _read_lattice_pairs(args: argparse.Namespace) -> list[tuple]:
    """Read a dev set whose sources are lattices, as pairs of a lattice and its translation."""
    if args.dev_bitext or not args.dev_source or len(args.dev_source) != len(args.dev_target or ()):
        raise InputError("Name each file of lattices with --dev-source, and its translations with --dev-target.")
    pairs: list[tuple] = []
    for source, target in zip(args.dev_source, args.dev_target, strict=True):
        lattices = list(read_lattices(source, args.input_format, encoding=args.encoding))
        lines = list(read_lines(target, encoding=args.encoding))
        has_extra_text = any(line.strip() for line in lines[len(lattices) :])  # Blank lines at the end do no harm.
        if len(lines) < len(lattices) or has_extra_text:
            raise InputError(
                f"{source} has {counted(len(lattices), 'lattice')}, but {target} has "
                f"{counted(len(lines), 'line')}. Give a line for each."
            )
        pairs += zip(lattices, lines, strict=False)
    return pairs
