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
        help="the kind of model: neural translates best, full trains in seconds, distilled is the best plain "
        "transducer, phrase is GIATI as published and the fastest, g2p learns words letter by letter "
        f"(default: {settings.WORD_LIST_RECIPE} for a word list, else {settings.DEFAULT_RECIPE})",
    )
    corpus_flags.add_corpus(parser, dev=True, links=True)
    screening = parser.add_argument_group("bad pairs")
    screening.add_argument(
        "--screen",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="leave out pairs whose sides do not translate each other, such as copies, or the lines after one file "
        "has lost a line (default: on)",
    )
    screening.add_argument("--skip-bad", action="store_true", help="pass over rows that cannot be parsed")
    screening.add_argument(
        "--skipped",
        metavar="F",
        help="list the pairs that were left out in this file, each with its place and the reason",
    )
    _add_model_flags(parser.add_argument_group("model", "Unless stated, each default is the recipe's own."))
    add_tuning(parser)
    _add_running_flags(parser.add_argument_group("running"))


def _add_model_flags(group: shared.Flags) -> None:
    """Add the flags that change the recipe, in the order of the steps of training."""
    group.add_argument(
        "--tokenize",
        choices=MODES,
        help="how to cut text into tokens: default takes text as people write it, none splits at blanks, chars into "
        "characters, and moses as Moses does (default: none with --alignments, else default)",
    )
    group.add_argument(
        "--units",
        metavar="UNIT",
        choices=settings.UNITS,
        nargs="+",
        help="for full, neural and distilled: read and write words, pieces or letters. "
        "Give one unit for both sides, or the source's and then the target's (default: chosen by trying them)",
    )
    add_alignment(
        group,
        f"{settings.DEFAULT_MAX_LENGTH}, or more if tokens are characters",
        other_defaults=", but filled for the recipes word and phrase",
    )
    _add_inference(group)
    group.add_argument(
        "--teacher", choices=settings.TEACHERS, help="for distilled: the recipe of the model that it learns to imitate"
    )
    group.add_argument("--phrase-length", metavar="N", type=int, help="the most words in a phrase")
    _add_word_order(group)
    group.add_argument(
        "--without",
        metavar="GROUP",
        action="extend",
        nargs="+",
        help="groups of features to leave out, such as class_lm, the language model of word classes",
    )
    _add_materials(group)
    group.add_argument(
        "--keep-counts", action="store_true", help="store the corpus in the model, which giati update --fold needs"
    )
    group.add_argument(
        "--no-tune",
        dest="tune",
        action="store_false",
        help="do not tune: keep the default weights, and set no pairs aside as a dev set",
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
        help="the score that tuning improves (default: auto for full, neural and distilled; "
        "wer for g2p and g2p-neural; else bleu)",
    )
    group.add_argument(
        "--seed",
        metavar="N",
        type=int,
        help=f"the random seed for the optimiser and for choosing held-out pairs (default: {settings.Recipe.seed})",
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
        help=f"skip a pair if either side has more than N tokens (default: {default_max_length})",
    )


def _add_word_order(group: shared.Flags) -> None:
    """Add the flags that say how far the order of the target may differ from that of the source."""
    group.add_argument(
        "--preorder",
        action=argparse.BooleanOptionalAction,
        help="learn to put the source into the target's order first (default: "
        "off, but the recipe full turns it on if it helps)",
    )
    group.add_argument(
        "--reordering",
        choices=REORDERINGS,
        help="how phrases may change order: monotone keeps it, mj1 swaps neighbours, and distortion moves them up to "
        "--distortion-limit",
    )
    group.add_argument(
        "--distortion-limit",
        metavar="N",
        type=int,
        help="the most source words read out of order (default: chosen from the word alignments)",
    )


def _add_inference(group: shared.Flags) -> None:
    """Add the flags that say how the n-gram automata are estimated."""
    group.add_argument(
        "--order",
        metavar="N",
        type=int,
        help="the length of the n-grams of extended symbols, or of words in recipes that have no symbols",
    )
    group.add_argument(
        "--smoothing",
        choices=settings.SMOOTHINGS,
        help="how the n-gram automata give probability to what the corpus lacks (default: "
        f"{settings.Recipe.smoothing})",
    )
    group.add_argument(
        "--prune-counts",
        metavar="N",
        type=int,
        nargs="+",
        help="drop n-grams seen at most N times. Give an N for each length: 0 0 1 drops the 3-grams seen once",
    )
    group.add_argument(
        "--prune-entropy",
        metavar="X",
        type=float,
        help="drop each n-gram whose removal raises perplexity by a share under X, such as 1e-7",
    )
    group.add_argument(
        "--segmentation", choices=settings.SEGMENTATIONS, help="how the phrase recipe cuts pairs into symbols"
    )


def _add_materials(group: shared.Flags) -> None:
    """Add the flags of what a model learns from beside the corpus: monolingual text, word lists and patterns."""
    group.add_argument(
        "--lm-text",
        metavar="F",
        help="target-language text for a second language model; for g2p, a list of target words",
    )
    group.add_argument(
        "--lm-arpa", metavar="F", help="a model of the target language in ARPA format, as from KenLM, SRILM or IRSTLM"
    )
    group.add_argument(
        "--rescore-text",
        metavar="F",
        help="target-language text for a second pass, which ranks the best translations again",
    )
    group.add_argument(
        "--rescorers",
        metavar="NAME",
        choices=settings.RESCORERS,
        nargs="+",
        help="the steps of the second pass, in order, from %(choices)s (default: "
        f"{' '.join(settings.DEFAULT_RESCORERS)})",
    )
    group.add_argument(
        "--background",
        metavar="F",
        action="extend",
        nargs="+",
        help="for full: more pairs, in any format of --bitext. "
        "They teach what your corpus lacks, and where the two differ, your corpus wins",
    )
    group.add_argument(
        "--dictionary",
        metavar="F",
        help="more translations of words, as lines of source<TAB>target; not for the recipes word, phrase or g2p",
    )
    group.add_argument(
        "--categories",
        metavar="F",
        action="extend",
        nargs="+",
        help="files of patterns that translate such things as dates and names; "
        "for the recipes word, phrase, full and cascade",
    )
    group.add_argument(
        "--error-threshold",
        metavar="X",
        type=float,
        help="for cascade: how far the input may differ from a stored sentence and still match it, as an edit cost "
        "per word",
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
