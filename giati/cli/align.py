"""Print one line of i-j links for each sentence pair, source index first, counting from 0."""

import argparse
import os

from ..errors import InputError
from ..system.files import atomic_output
from ..system.guard import Guard
from ..text.modes import MODES
from ..training.settings import MAX_LENGTH
from . import corpus_flags, shared
from .train import add_alignment

_PASSED = ("symmetrization", "tokenize", "max_length", "aligner", "save_aligner", "threads", "memory", "scheduler")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    corpus_flags.add_corpus(parser)
    parser.add_argument("--output", metavar="F", default="-", help="default: standard output")
    parser.add_argument("--tokenize", choices=MODES, help="default: none, which splits at blanks")
    add_alignment(parser, MAX_LENGTH)
    parser.add_argument("--save-aligner", metavar="F", help="keep the trained aligner in this file")
    parser.add_argument("--aligner", metavar="F", help="use a saved aligner or a wfst model instead of training one")
    shared.add_threads(parser, scheduler=True, memory=True)


def run(args: argparse.Namespace) -> None:
    corpus = corpus_flags.corpus_of(args)
    Guard(corpus, args.aligner).file(args.output)
    if args.save_aligner and os.path.realpath(args.save_aligner) == os.path.realpath(args.output):
        raise InputError(f"{args.output} cannot hold both the links and the aligner. Give each its own file.")
    options = {name: value for name in _PASSED if (value := getattr(args, name)) is not None}
    from ..api import align

    rows = shared.interruptible(lambda: align(corpus, progress=True, **options))
    with atomic_output(args.output) as out:
        out.writelines(" ".join([f"{i}-{j}" for i, j in links]) + "\n" for links in rows)
