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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    corpus_flags.add_corpus(parser)
    parser.add_argument("--output", metavar="F", default="-", help="the file to write (default: standard output)")
    parser.add_argument(
        "--tokenize", choices=MODES, help="how to cut text into tokens (default: none, which splits at blanks)"
    )
    add_alignment(parser, default_max_length=MAX_LENGTH)
    parser.add_argument("--save-aligner", metavar="F", help="keep the trained aligner in this file")
    parser.add_argument("--aligner", metavar="F", help="use a saved aligner or a wfst model instead of training one")
    shared.add_threads(parser, scheduler=True, memory=True)


def run(args: argparse.Namespace) -> None:
    """Align the corpus with `giati.align`, and write a line such as "0-0 1-2 2-1" for each pair."""
    corpus = corpus_flags.corpus_of(args)
    Guard(corpus, args.aligner).check_file(args.output)
    if args.save_aligner and os.path.realpath(args.save_aligner) == os.path.realpath(args.output):
        raise InputError(f"{args.output} cannot hold both the links and the aligner. Give each its own file.")
    from ..api import align

    with shared.private_temporary_files():
        links_by_pair = align(
            corpus,
            symmetrization=args.symmetrization,
            tokenize=args.tokenize,
            max_length=MAX_LENGTH if args.max_length is None else args.max_length,
            aligner=args.aligner,
            save_aligner=args.save_aligner,
            threads=args.threads,
            memory=args.memory,
            scheduler=args.scheduler,
            progress=True,
        )
    with atomic_output(args.output) as out:
        for links in links_by_pair:
            out.write(" ".join([f"{i}-{j}" for i, j in links]) + "\n")
