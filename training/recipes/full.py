"""The builder of the `full` recipe, the default: a phrase-based model that GIATI's automata help to score.

The search translates phrase by phrase, and may reorder. Beside the phrase table's own features, it weighs these:

joint        an n-gram model of the pair's extended symbols, unfolded into target order (`labelling/unfolding.py`)
class_joint  the same, with word classes in place of the words
lm           an n-gram model of the target words
class_lm     one of their classes
context      a network that predicts each source word's symbol from the words round it
triggers     a model of which target words the source sentence as a whole calls for

The first four are *streams*: automata that score a translation as it is written. The context network also predicts
the order in which source words are read, which is the feature "context_order".

An *extended symbol* is a small group of source words with the target words that translate it, and the *alphabet* lists
the distinct ones. A source word's *choices* are the symbols that are likely to read it. An *entry* of the table is a
phrase pair with its feature values.
"""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.forms import guesses
from ...decoding.stack.features import ORIENTATIONS
from ...modelfile import Contents
from ...streams import IDENTITY, UNFOLDED, WORDS, Stream
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import RESERVED
from ..background import features as main_features
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..inference.word_classes import induce_classes
from ..job import TrainingJob
from ..labelling.alphabet import distinct_symbols
from ..labelling.unfolding import UnfoldedCorpus, distortion_limit, unfold_corpus
from ..networks.context import MEMBERS, SymbolChoices, average_models, choices_of, train_context
from ..networks.triggers import train_triggers
from ..phrases import overlap
from ..phrases.building import phrase_entries, phrase_limits, put_entries
from ..phrases.counting import PhraseLimits
from ..phrases.recurrence import is_repetitive
from ..phrases.table import Entries
from ..rounding import round_networks, round_streams, round_table
from ..runtime.spilling import Spillable, SpillableMapping
from ..sizes import MEDIUM_TEXT, SMALL_TEXT, TINY_TEXT
from ..tuning.effort import UNTUNED_EFFORT
from .shared import set_reordering, starting_weights

# The features' starting weights, in the groups that `--without` can leave out.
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
# The order of each stream. That of "joint" is the recipe's setting `order`.
_STREAM_ORDERS = {"lm": 5, "class_lm": 6, "class_joint": 5}
# By stream and order, the count at or below which an n-gram is pruned. Long ones that were seen once add little.
_COUNT_THRESHOLDS = {
    "lm": (0, 0, 0, 0, 1),
    "joint": (0, 0, 0, 1),
    "class_lm": (0, 0, 0, 0, 1),
    "class_joint": (0, 0, 1),
}
# The most word classes on a side. On the dev sets of Luganda and Shipibo, 40 and 250 score within 0.1 chrF of this.
_MAX_CLASSES = 100
# A small vocabulary has a class for this many words.
_WORDS_A_CLASS = 8
# The names under which the members of the context network are trained, before they are averaged.
_CONTEXT_MEMBERS = [f"context/{member}" for member in range(MEMBERS)]


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the phrase table and the models that score it, but for those that the recipe leaves out.

    Unless the text is tiny, the numbers are then rounded, to make the model smaller.
    """
    # A short pair with no links would teach no translation, so all its words are linked into one phrase pair.
    bitext = bitext.with_unlinked_pairs_joined(phrase_limits(job, bitext).length)
    weights = starting_weights(job, GROUPS)
    if job.background is not None:
        weights |= main_features.WEIGHTS
    contents = job.start_contents("beam", weights)
    entries, streams = _estimate(job, bitext, weights, contents)
    user_streams: dict[str, Spillable[Stream]] = {name: Spillable(lm) for name, lm in job.language_models.items()}
    put_entries(job, contents, entries, SpillableMapping(streams | user_streams))
    if len(bitext.source.values) >= TINY_TEXT:
        # How widely the search looks by default, until tuning sets that.
        if "lm" in weights:
            contents.settings.effort = UNTUNED_EFFORT._asdict()
        roundings = (round_networks, round_streams, round_table)
        job.workers.run_side_by_side([functools.partial(round_part, contents) for round_part in roundings])
    return contents


def _estimate(
    job: TrainingJob, bitext: Bitext, weights: Mapping[str, float], contents: Contents
) -> tuple[list[Entries], dict[str, Spillable[Stream]]]:
    """Put the networks, the symbols and the reordering into `contents`, and return the table's entries and the streams.

    The large arrays that all of these are estimated from are freed on return, before the table is packed.
    """
    classes = _induce_word_classes(job, bitext)
    unfolded = unfold_corpus(job, bitext)
    choices = choices_of(bitext.source.values, unfolded.symbols, job.vocabulary_sizes[0])
    estimators = _network_estimators(job, bitext, unfolded, choices, classes[0], weights)
    estimators |= _stream_estimators(job, bitext, unfolded, classes, weights)
    stages = [functools.partial(_run_and_hold, job, estimator) for estimator in estimators.values()]
    make_entries = functools.partial(_make_entries, job, bitext, unfolded.alphabet, choices, contents)

    memory_is_ample = len(bitext.source.values) < MEDIUM_TEXT and job.workers.memory is None
    entries = None
    if memory_is_ample:  # The phrases can then be counted while the models are estimated.
        entries, *results = job.workers.run_side_by_side([make_entries, *stages])
    else:
        results = job.workers.run_side_by_side(stages)
    models = dict(zip(estimators, results, strict=True))
    del results  # So that each network is freed once it is stored.

    if _CONTEXT_MEMBERS[0] in models:
        contents.put("context", average_models([models.pop(name).get() for name in _CONTEXT_MEMBERS]))
    if "triggers" in models:
        contents.put("triggers", models.pop("triggers").get())
    contents.put("symbols", unfolded.alphabet.narrowed())
    set_reordering(job, contents, weights, distortion_limit(unfolded.places, preordered=job.orderer is not None))
    if entries is None:
        entries = make_entries()
    # The streams were estimated slowest first, and the model lists them the other way round.
    return entries, dict(reversed(models.items()))


def _run_and_hold(job: TrainingJob, estimator: Callable[[], Any]) -> Spillable:
    """Estimate a model, and let it be spilled to disk while the others are estimated."""
    return job.workers.hold(estimator())


def _induce_word_classes(job: TrainingJob, bitext: Bitext) -> list[np.ndarray]:
    """Return the class of each source word, and that of each target word."""
    stages = []
    for text, vocabulary_size in zip(bitext.sides, job.vocabulary_sizes, strict=True):
        class_count = min(_MAX_CLASSES, max((vocabulary_size - RESERVED) // _WORDS_A_CLASS, 1))
        stages.append(functools.partial(induce_classes, text, vocabulary_size, class_count))
    return job.workers.run_side_by_side(stages)


def _network_estimators(
    job: TrainingJob,
    bitext: Bitext,
    unfolded: UnfoldedCorpus,
    choices: SymbolChoices,
    source_classes: np.ndarray,
    weights: Mapping[str, float],
) -> dict[str, Callable[[], Any]]:
    """Return a function that trains each network which has a weight, slowest first."""
    estimators: dict[str, Callable[[], Any]] = {}
    if "context" in weights or "context_order" in weights:
        codes = choices.code(bitext.source, unfolded.symbols, unfolded.places).values
        for member, name in enumerate(_CONTEXT_MEMBERS):
            estimators[name] = functools.partial(train_context, bitext.source, codes, source_classes, choices, member)
    if "triggers" in weights:
        estimators["triggers"] = functools.partial(train_triggers, bitext, job.vocabulary_sizes)
    return estimators


def _stream_estimators(
    job: TrainingJob, bitext: Bitext, unfolded: UnfoldedCorpus, classes: list[np.ndarray], weights: Mapping[str, float]
) -> dict[str, Callable[[], Any]]:
    """Return a function that estimates each stream which has a weight, slowest first."""

    def estimate(name: str, text: Ragged, reads: int, size: int, tokens: np.ndarray = IDENTITY) -> Stream:
        """Estimate a stream that `reads` words or unfolded symbols. `tokens` maps their ids to those in `text`."""
        order = _STREAM_ORDERS.get(name, job.recipe.order)
        thresholds = () if len(bitext.source.values) < TINY_TEXT else _COUNT_THRESHOLDS[name]
        return Stream(job.infer(text, size, order, thresholds), reads, tokens)

    def estimate_over_classes(name: str, text: Ragged, reads: int, class_of_token: np.ndarray) -> Stream:
        return estimate(name, text.mapped(class_of_token), reads, int(class_of_token.max()) + 1, class_of_token)

    estimators = {
        "class_joint": lambda: estimate_over_classes(
            "class_joint", unfolded.strings, UNFOLDED, _symbol_classes(unfolded.alphabet, classes)
        ),
        "class_lm": lambda: estimate_over_classes("class_lm", bitext.target, WORDS, classes[1]),
        "joint": lambda: estimate("joint", unfolded.strings, UNFOLDED, unfolded.alphabet.source.rows),
        "lm": lambda: estimate("lm", bitext.target, WORDS, job.vocabulary_sizes[1]),
        "main_lm": lambda: main_features.main_language_model(job, job.main_part(bitext)),
    }
    return {name: estimator for name, estimator in estimators.items() if name in weights}


def _symbol_classes(alphabet: Symbols, word_classes: list[np.ndarray]) -> np.ndarray:
    """Return a class for each symbol. Two share one if their words have the same classes. Reserved ids keep theirs."""
    source_classes, target_classes = word_classes
    size = alphabet.source.rows
    sources = alphabet.source.between(FIRST_SYMBOL, size).mapped(source_classes)
    targets = alphabet.target.between(FIRST_SYMBOL, size).mapped(target_classes)
    _, symbol_classes = distinct_symbols(Symbols(sources, targets))
    return np.append(np.arange(FIRST_SYMBOL), symbol_classes + FIRST_SYMBOL).astype(np.int32)


def _make_entries(
    job: TrainingJob, bitext: Bitext, alphabet: Symbols, choices: SymbolChoices, contents: Contents
) -> list[Entries]:
    """Return the phrase table's entries, from the corpus and the user's dictionary.

    They get the two features that count letters too. For a large corpus, those are taken out of the model's weights
    instead.
    """
    limits = _phrase_limits(job, bitext)
    main = job.main_part(bitext)
    bitext = with_dictionary(job, bitext)
    parts = phrase_entries(job, bitext, limits, alphabet, choices)
    overlap.add_columns(job, bitext, parts, contents.settings.weights)
    if job.background is not None:
        main_features.add_main_column(job, with_dictionary(job, main), parts)
    return parts


def _phrase_limits(job: TrainingJob, bitext: Bitext) -> PhraseLimits:
    """Return which phrase pairs to keep: for all but a tiny text, fewer of the long ones that were seen once.

    The n-grams of symbols hold what such a pair would. But in a repetitive text, such as a catalogue, those pairs do
    come again, and are worth 0.4 chrF on the dev sets.

    A *singleton* is a pair that was seen once. `singleton_length` bounds its source words, and `singleton_unlinked` its
    unlinked words.
    """
    limits = phrase_limits(job, bitext)
    words = len(bitext.source.values)
    if words < TINY_TEXT:
        return limits
    if words < MEDIUM_TEXT and is_repetitive(bitext.source):
        return limits._replace(length=job.recipe.phrase_length or 7, singleton_length=6, singleton_unlinked=1)
    return limits._replace(singleton_length=3 if words < SMALL_TEXT else 2, singleton_unlinked=1)
