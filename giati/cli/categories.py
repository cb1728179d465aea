"""Draft a list of names from a corpus, or print how a model's patterns derive its translations."""

import argparse

from ..files import atomic_output, read_lines
from ..tokenization import MODES
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    draft = actions.add_parser("draft", help="write a pattern file of the names in a corpus", allow_abbrev=False)
    shared.add_corpus(draft, links=True)
    draft.add_argument("--label", default="NAME", help="default: %(default)s")
    draft.add_argument("--tokenize", choices=[mode for mode in MODES if mode != "chars"], help="as in giati train")
    shared.add_threads(draft)
    derive = actions.add_parser("derive", help="translate, and print the nested derivations", allow_abbrev=False)
    shared.add_model(derive)
    derive.add_argument("--input", metavar="F", default="-", help="default: standard input")
    shared.add_encoding(derive)
    for action in (draft, derive):
        action.add_argument("--output", metavar="F", default="-", help="default: standard output")


def _draft(args: argparse.Namespace) -> list[str]:
    from ..corpus import as_corpus
    from ..formats.patterns import check_label
    from ..training.name_lists import draft_names
    from ..training.recipes import recipe_named
    from ..training.workers import Workers

    check_label(args.label, "--label")
    corpus, recipe = as_corpus(shared.corpus_of(args)), recipe_named("word", tokenize=args.tokenize)
    with Workers(threads=args.threads, progress=True) as workers:
        return list(draft_names(corpus, recipe, workers, args.label))


def run(args: argparse.Namespace) -> None:
    inputs = ("source", "target", "bitext", "alignments", "model", "input")
    shared.check_output(args.output, *(getattr(args, name, None) for name in inputs))
    with atomic_output(args.output) as out:
        if args.action == "draft":
            out.writelines(line + "\n" for line in shared.interruptible(lambda: _draft(args)))
            return
        from ..model import load

        for translation in load(args.model).translate_all(read_lines(args.input, encoding=args.encoding), threads=1):
            out.write(f"{translation.text}\n{translation.derivation}\n\n")
