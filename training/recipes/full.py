"""The builder of the `full` recipe: phrases step the search, and automata over minimal symbols score it."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.forms import guesses
from ...decoding.stack.features import ORIENTATIONS
from ...modelfile import Contents
from ...streams import IDENTITY, UNFOLDED, WORDS, Stream
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import RESERVED
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..inference.word_classes import induce_classes
from ..job import Job
from ..labelling.alphabet import distinct
from ..labelling.unfolding import UnfoldedCorpus, distortion_limit, unfold_corpus
from ..networks.context import MEMBERS, Choices, averaged, choices_of, train_context
from ..networks.triggers import train_triggers
from ..phrases import overlap
from ..phrases.building import phrase_entries, phrase_limits, put_entries
from ..phrases.counting import PhraseLimits
from ..phrases.recurrence import is_repetitive
from ..phrases.table import Entries
from ..rounding import round_networks, round_streams, round_table
from ..runtime.workers import Spillable, SpillableMapping
from ..sizes import MEDIUM_TEXT, SMALL_TEXT, TINY_TEXT
from ..tuning.effort import UNTUNED
from .shared import starting_weights

# Starting weights, by the name that `--without` takes to leave a group out.
GROUPS = {
    "joint": {"joint": 0.15},
    "lm": {"lm": 0.38},
    "class_lm": {"class_lm": 0.2},
    "class_joint": {"class_joint": 0.05},
    "context": {"context": 0.45},
    "context_order": {"context_order": 0.2},
    "triggers": {"triggers": 0.1},
    "phrase": {"phrase_ahead": 0.35, "phrase_back": 0.35},
    "lexical": {"lexical_ahead": 0.0, "lexical_back": 0.15},
    "counts": {"seen_once": -0.05, "seen_twice": 0.0, "seen_more": 0.0},
    "words": {"words": 0.7},
    "phrases": {"phrases": 0.0},
    "deletions": {"deletions": -0.3, "unlinked_source": -0.1, "unlinked_target": 0.0},
    "unknown": {"unknown": -1.0},
    "forms": guesses.WEIGHTS,
    "letters": overlap.WEIGHTS,
    "distortion": {"distortion": 0.0},
    "orientation": {f"{side}_{name}": 0.1 for side in ("enter", "leave") for name in ORIENTATIONS},
}
LM_ORDER = 5
CLASS_ORDER = 6
CLASS_JOINT_ORDER = 5
# On the dev sets of Luganda and Shipibo, 40 and 250 classes score within 0.1 chrF of this.
CLASSES = 100
# The longest n-grams that were seen once fill the model and add little. These are count thresholds by order.
_THRESHOLDS = {"lm": (0, 0, 0, 0, 1), "joint": (0, 0, 0, 1), "class_lm": (0, 0, 0, 0, 1), "class_joint": (0, 0, 1)}


def class_count(vocabulary: int) -> int:
    return min(CLASSES, max((vocabulary - RESERVED) // 8, 1))


def _limits(job: Job, bitext: Bitext) -> PhraseLimits:
    """The automata over symbols hold what a long pair seen once would, so all but a tiny text keeps fewer.

    In a repetitive text, such as a catalogue, those pairs do come again: they are worth 0.4 chrF on the dev sets.
    """
    limits = phrase_limits(job, bitext)
    words = len(bitext.source.values)
    if words < TINY_TEXT:
        return limits
    if words < MEDIUM_TEXT and is_repetitive(bitext.source):
        return limits._replace(length=job.recipe.phrase_length or 7, singleton_length=6, singleton_unlinked=1)
    return limits._replace(singleton_length=3 if words < SMALL_TEXT else 2, singleton_unlinked=1)


def _class_symbols(alphabet: Symbols, classes: list[np.ndarray]) -> np.ndarray:
    """For each symbol, the number of the symbol that has classes in place of its words."""
    general = Symbols(
        *(side.between(FIRST_SYMBOL, side.rows).mapped(c) for side, c in zip(alphabet, classes, strict=True))
    )
    return np.append(np.arange(FIRST_SYMBOL), distinct(general)[1] + FIRST_SYMBOL).astype(np.int32)


def _models(
    job: Job, bitext: Bitext, unfolded: UnfoldedCorpus, choices: Choices, classes: list[np.ndarray]
) -> dict[str, Callable[[], Any]]:
    """How to make each model that scores a hypothesis, slowest first."""
    alphabet, strings = unfolded[:2]

    codes = choices.code(bitext.source, unfolded.symbols, unfolded.places).values
    context = functools.partial(train_context, bitext.source, codes, classes[0], choices)

    def stream(name: str, text: Ragged, reads: int, size: int, order: int, tokens: np.ndarray = IDENTITY) -> Stream:
        thresholds = () if len(bitext.source.values) < TINY_TEXT else _THRESHOLDS[name]
        return Stream(job.infer(text, size, order, thresholds), reads, tokens)

    def mapped(name: str, text: Ragged, reads: int, order: int, tokens: np.ndarray) -> Stream:
        return stream(name, text.mapped(tokens), reads, int(tokens.max()) + 1, order, tokens)

    return {
        **{f"context/{member}": functools.partial(context, member) for member in range(MEMBERS)},
        "triggers": lambda: train_triggers(bitext, job.sizes),
        "class_joint": lambda: mapped(
            "class_joint", strings, UNFOLDED, CLASS_JOINT_ORDER, _class_symbols(alphabet, classes)
        ),
        "class_lm": lambda: mapped("class_lm", bitext.target, WORDS, CLASS_ORDER, classes[1]),
        "joint": lambda: stream("joint", strings, UNFOLDED, alphabet.source.rows, job.recipe.order),
        "lm": lambda: stream("lm", bitext.target, WORDS, job.sizes[1], LM_ORDER),
    }


def _entries(job: Job, bitext: Bitext, alphabet: Symbols, choices: Choices, contents: Contents) -> list[Entries]:
    limits = _limits(job, bitext)
    bitext = with_dictionary(job, bitext)
    parts = phrase_entries(job, bitext, limits, alphabet, choices)
    overlap.add_columns(job, bitext, parts, contents.settings.weights)
    return parts


def _held(job: Job, make: Callable[[], Any]) -> Spillable:
    return job.workers.hold(make())


def build(job: Job, bitext: Bitext) -> Contents:
    recipe = job.recipe
    bitext = bitext.with_unlinked_pairs_joined(phrase_limits(job, bitext)[0])
    weights = starting_weights(job, GROUPS)
    clusterings = [
        functools.partial(induce_classes, side, size, class_count(size))
        for side, size in zip(bitext, job.sizes, strict=False)
    ]
    classes = job.workers.together(clusterings)
    unfolded = unfold_corpus(job, bitext)
    choices = choices_of(bitext.source.values, unfolded.symbols, job.sizes[0])
    makers = _models(job, bitext, unfolded, choices, classes)
    has_context = "context" in weights or "context_order" in weights
    wanted = [name for name in makers if name in weights or (name.startswith("context") and has_context)]
    stages = [functools.partial(_held, job, makers[name]) for name in wanted]
    contents = job.contents("beam", weights)
    entries = functools.cache(functools.partial(_entries, job, bitext, unfolded.alphabet, choices, contents))
    # Where memory is no concern, the phrases are counted beside the models.
    early = [entries] if len(bitext.source.values) < MEDIUM_TEXT and job.workers.memory is None else []
    models = dict(zip(wanted, job.workers.together([*early, *stages])[len(early) :], strict=True))
    if has_context:
        contents.put("context", averaged([models.pop(f"context/{member}").get() for member in range(MEMBERS)]))
    if "triggers" in models:
        contents.put("triggers", models.pop("triggers").get())
    contents.put("symbols", unfolded.alphabet.narrowed())
    usual = distortion_limit(unfolded.places, preordered=job.orderer is not None)
    limit = usual if recipe.distortion_limit is None else recipe.distortion_limit
    reordering = recipe.reordering if "distortion" in weights else "monotone"
    contents.settings.reordering, contents.settings.distortion_limit = reordering, limit
    if "lm" in weights and len(bitext.source.values) >= TINY_TEXT:
        contents.settings.effort = UNTUNED._asdict()
    parts = entries()
    del makers, stages, entries, early, unfolded
    extra: dict[str, Spillable[Stream]] = {name: Spillable(stream) for name, stream in job.language_models.items()}
    put_entries(job, contents, parts, SpillableMapping(dict(reversed(models.items())) | extra))
    if len(bitext.source.values) >= TINY_TEXT:
        job.workers.together(
            [functools.partial(step, contents) for step in (round_networks, round_streams, round_table)]
        )
    return contents
