"""Learn a translator from parallel text, and save it as one file."""

import argparse
import os

from ..decoding.requests import REORDERINGS
from ..errors import InputError
from ..system.guard import Guard
from ..text.modes import MODES
from ..training import settings
from . import corpus_flags, shared

# The flags that are arguments of `giati.train` by the same name. So are those in `settings.SETTINGS`.
_TRAIN_ARGUMENTS = (
    "recipe",
    "lm_text",
    "lm_arpa",
    "rescore_text",
    "rescorers",
    "dictionary",
    "categories",
    "source_lang",
    "target_lang",
    "encoding",
    "keep_counts",
    "screen",
    "skip_bad",
    "skipped",
    "threads",
    "memory",
    "work_dir",
    "scheduler",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="MODEL", required=True, help="the file to write")
    parser.add_argument(
        "--recipe",
        choices=list(settings.RECIPES),
        help="neural translates best, full trains in seconds, distilled is the best plain transducer, phrase is "
        "the paper's and the fastest, g2p learns words letter by letter "
        f"(default: {settings.WORD_LIST_RECIPE} for a word list, else {settings.DEFAULT_RECIPE})",
    )
    corpus_flags.add_corpus(parser, dev=True, links=True)
    screening = parser.add_argument_group("bad pairs")
    screening.add_argument(
        "--screen",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="leave out pairs that are no translations, such as copies and lines out of step (default: on)",
    )
    screening.add_argument("--skip-bad", action="store_true", help="pass over rows that cannot be parsed")
    screening.add_argument("--skipped", metavar="F", help="write what was left out, with its place and the reason")
    _add_model_flags(parser.add_argument_group("model", "Unless stated, each default is the recipe's own."))
    add_tuning(parser)
    _add_running_flags(parser.add_argument_group("running"))


def _add_model_flags(group: shared.Flags) -> None:
    """Add the flags that change the recipe, in the order of the steps of training."""
    group.add_argument(
        "--tokenize",
        choices=MODES,
        help="default takes text as people write it; none splits at blanks, and is the default with --alignments",
    )
    group.add_argument(
        "--units",
        metavar="UNIT",
        choices=settings.UNITS,
        nargs="+",
        help="for full, neural and distilled: words, pieces or letters, for both sides or each (default: by trial)",
    )
    add_alignment(
        group,
        f"{settings.DEFAULT_MAX_LENGTH}, or more if tokens are characters",
        other_defaults="; filled for word and phrase",
    )
    _add_inference(group)
    group.add_argument(
        "--teacher", choices=settings.TEACHERS, help="for distilled: the recipe that translates the sampled text"
    )
    group.add_argument("--phrase-length", metavar="N", type=int, help="the most words in a phrase")
    _add_word_order(group)
    group.add_argument(
        "--without",
        metavar="GROUP",
        action="extend",
        nargs="+",
        help="groups of features to leave out, such as class_lm",
    )
    _add_materials(group)
    group.add_argument(
        "--keep-counts", action="store_true", help="keep the corpus, so that added pairs can be folded in"
    )
    group.add_argument(
        "--no-tune", dest="tune", action="store_false", help="keep the default weights, and hold no pairs out"
    )


def _add_running_flags(group: shared.Flags) -> None:
    """Add the flags that say what training may use: threads, memory, time and disk."""
    shared.add_threads(group, scheduler=True, memory=True)
    group.add_argument(
        "--time-budget",
        metavar="MINUTES",
        type=float,
        help=f"the most CPU time for the networks of a neural recipe (default: {settings.DEFAULT_TIME_BUDGET}). "
        "For --recipe distilled, the CPU time to spend on translating sampled text",
    )
    group.add_argument("--work-dir", metavar="DIR", help="keep finished stages here, and resume from them")


def add_tuning(parser: argparse.ArgumentParser) -> None:
    """Add the group of flags that steer tuning. `giati tune` has them too."""
    group = parser.add_argument_group("tuning")
    group.add_argument(
        "--optimizer", choices=settings.OPTIMIZERS, help=f"how weights are found (default: {settings.Recipe.optimizer})"
    )
    group.add_argument(
        "--metric",
        choices=settings.METRICS,
        help="what is optimised (default: auto for full, neural and distilled; wer for both g2p; else bleu)",
    )
    group.add_argument(
        "--seed",
        metavar="N",
        type=int,
        help=f"of the optimiser and of held-out pairs (default: {settings.Recipe.seed})",
    )


def add_alignment(group: shared.Flags, default_max_length: int | str, other_defaults: str = "") -> None:
    """Add the flags of word alignment, which `giati align` has too. The defaults only go into their help."""
    group.add_argument(
        "--symmetrization",
        choices=settings.SYMMETRIZATIONS,
        help=f"how the aligner's two directions are joined (default: {settings.Recipe.symmetrization}{other_defaults})",
    )
    group.add_argument(
        "--max-length",
        metavar="N",
        type=int,
        help=f"skip pairs with more tokens a side (default: {default_max_length})",
    )


def _add_word_order(group: shared.Flags) -> None:
    """Add the flags that say how far the order of the target may differ from that of the source."""
    group.add_argument(
        "--preorder",
        action=argparse.BooleanOptionalAction,
        help="learn to put the source into the target's order first (default: no, but full tests whether it helps)",
    )
    group.add_argument("--reordering", choices=REORDERINGS, help="mj1 swaps neighbouring phrases only")
    group.add_argument(
        "--distortion-limit",
        metavar="N",
        type=int,
        help="the most source words read out of order (default: chosen from the links)",
    )


def _add_inference(group: shared.Flags) -> None:
    """Add the flags that say how the n-gram automata are estimated."""
    group.add_argument(
        "--order", metavar="N", type=int, help="of the n-grams of symbols, or of words in recipes with no symbols"
    )
    group.add_argument(
        "--smoothing",
        choices=settings.SMOOTHINGS,
        help=f"of the n-gram automata (default: {settings.Recipe.smoothing})",
    )
    group.add_argument(
        "--prune-counts",
        metavar="N",
        type=int,
        nargs="+",
        help="by order, drop n-grams seen at most N times, such as 0 0 1",
    )
    group.add_argument(
        "--prune-entropy", metavar="X", type=float, help="drop n-grams that add less perplexity, such as 1e-7"
    )
    group.add_argument(
        "--segmentation", choices=settings.SEGMENTATIONS, help="how the phrase recipe cuts pairs into symbols"
    )


def _add_materials(group: shared.Flags) -> None:
    """Add the flags of what a model learns from beside the corpus: monolingual text, word lists and patterns."""
    group.add_argument(
        "--lm-text", metavar="F", help="monolingual text for a second language model, or for g2p a word list"
    )
    group.add_argument("--lm-arpa", metavar="F", help="a language model from KenLM, SRILM or IRSTLM")
    group.add_argument("--rescore-text", metavar="F", help="monolingual text; turns the second pass on")
    group.add_argument(
        "--rescorers",
        metavar="NAME",
        choices=settings.RESCORERS,
        nargs="+",
        help=f"second-pass steps in order, from %(choices)s (default: {' '.join(settings.DEFAULT_RESCORERS)})",
    )
    group.add_argument(
        "--background",
        metavar="F",
        action="extend",
        nargs="+",
        help="for full: more pairs, as for --bitext, which teach what the corpus lacks while its own usage wins",
    )
    group.add_argument(
        "--dictionary", metavar="F", help="a word list, as source<TAB>target; not for word, phrase or g2p"
    )
    group.add_argument(
        "--categories", metavar="F", action="extend", nargs="+", help="pattern files for word, phrase, full or cascade"
    )
    group.add_argument(
        "--error-threshold",
        metavar="X",
        type=float,
        help="for cascade: the edit cost a word that a memory match may have",
    )


def run(args: argparse.Namespace) -> None:
    """Train a model with `giati.train`, and save it."""
    recipe_settings = {name: value for name, value in vars(args).items() if name in settings.SETTINGS}
    other_arguments = {name: getattr(args, name) for name in _TRAIN_ARGUMENTS}
    # This only refuses bad settings, before the slow import.
    settings.recipe_named(args.recipe or settings.DEFAULT_RECIPE, **recipe_settings)
    corpus = corpus_flags.corpus_of(args)
    dev = corpus_flags.dev_corpus_of(args)
    background = corpus_flags.background_of(args)
    other_files = [args.lm_text, args.lm_arpa, args.rescore_text, args.dictionary, *(args.categories or ())]
    Guard(corpus, dev, background, *other_files).check_file(args.output)
    if args.skipped and os.path.realpath(args.skipped) == os.path.realpath(args.output):
        raise InputError("--skipped and --output name the same file. Give one of them another name.")
    from ..api import train

    with shared.private_temporary_files():
        model = train(corpus, dev=dev, background=background, progress=True, **other_arguments, **recipe_settings)
    model.save(args.output)
