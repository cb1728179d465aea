"""Draft a list of names from a corpus, as a pattern file for giati train --categories."""

import argparse

from ..system.files import atomic_output
from ..system.guard import Guard
from ..text.modes import MODES
from . import corpus_flags, shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the one action that there is, `giati categories draft`, and its flags."""
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    draft = actions.add_parser(
        "draft", help="write a pattern file of the names in a corpus", description=__doc__, allow_abbrev=False
    )
    corpus_flags.add_corpus(draft, links=True)
    draft.add_argument("--label", default="NAME", help="the names' category (default: %(default)s)")
    draft.add_argument(
        "--tokenize",
        choices=[mode for mode in MODES if mode != "chars"],
        help="how to cut text into tokens, as in giati train",
    )
    shared.add_threads(draft)
    draft.add_argument("--output", metavar="F", default="-", help="the file to write (default: standard output)")


def _draft_pattern_lines(args: argparse.Namespace) -> list[str]:
    """Find the names in the corpus, and return the lines of a pattern file that gives them the category --label."""
    from ..formats.corpora.corpus import as_corpus
    from ..formats.patterns import check_label
    from ..training.categories.name_lists import draft_names
    from ..training.runtime.workers import Workers
    from ..training.settings import recipe_named

    check_label(args.label, "--label")
    corpus = as_corpus(corpus_flags.corpus_of(args))
    recipe = recipe_named("word", tokenize=args.tokenize)
    with Workers(threads=args.threads, progress=True) as workers:
        return list(draft_names(corpus, recipe, workers, args.label))


def run(args: argparse.Namespace) -> None:
    """Write the drafted pattern file to --output."""
    Guard(corpus_flags.corpus_of(args)).check_file(args.output)
    with atomic_output(args.output) as out:
        with shared.private_temporary_files():
            lines = _draft_pattern_lines(args)
        out.writelines(line + "\n" for line in lines)
