"""The GIATI method itself (Casacuberta and Vidal 2004), which builds the `word` and `phrase` recipes.

1. Label: each aligned pair becomes one string of *extended symbols*. Each is some source words with their target words.
2. Infer: an n-gram automaton is estimated from those strings.
3. Inverse-label: each symbol is split into input and output again, which makes the automaton a transducer.

The *alphabet* lists the distinct symbols. The search may take only the *usable* ones, which leave out those that look
like the work of a bad alignment. The automaton is stored as a *stream*, that is, as a feature that scores a translation
while it is written.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...automaton import BackoffAutomaton
from ...modelfile import Contents
from ...streams import SYMBOLS, Stream
from ...transducer import FIRST_SYMBOL, Symbols, put_transducer
from ..bitext import Bitext
from ..inference.counting import NgramLevel, count
from ..inference.estimation import Inference, from_counts
from ..inference.unsmoothed import unsmoothed_automaton
from ..job import TrainingJob
from ..labelling.all_segmentations import COUNT_THRESHOLDS, count_all_segmentations
from ..labelling.alphabet import complete_alphabet, distinct_symbols, label_corpus, may_occur_in, merge_alphabets
from ..labelling.decoded_segmentation import segment_by_decoding
from ..labelling.monotone import Segmented, from_lengths, label_phrases, label_with, label_words
from ..phrases.table import Entries, put_table
from ..runtime.memory import trim_heap
from ..settings import NO_SMOOTHING
from ..sizes import LARGE_TEXT
from ..tuning.word_bonus import calibrate
from . import full

# With these weights a translation's score is its log probability under the transducer, whose feature is "joint".
_WEIGHTS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}
# The starting weight of a language model that the user adds.
_LANGUAGE_MODEL_WEIGHT = 0.3


class LabelledCorpus(NamedTuple):
    """The result of step 1: each pair of `bitext` as a string of ids in `alphabet`.

    With the segmentation "all" a pair has many strings, which step 2 counts without listing. Both are empty then.
    """

    bitext: Bitext
    alphabet: Symbols
    strings: Ragged


class Inferred(NamedTuple):
    """The result of step 2: an automaton over the ids of `symbols`, of which the search may take the `usable` ones.

    It `is_partial` if it may reject a string. State 0 is then the recovery state of `inference/recovery.py`.
    """

    symbols: Symbols
    usable: np.ndarray
    automaton: BackoffAutomaton
    is_partial: bool = False


class _Counted(NamedTuple):
    """As `Inferred`, but with n-gram counts that are still to be smoothed."""

    symbols: Symbols
    usable: np.ndarray
    ngrams: list[NgramLevel]


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Run the three steps.

    On a large enough corpus, `calibrate` first tries transducers of most of the pairs on the rest. That chooses the
    discounts of the smoothing, and the *word bonus*: what each word written adds to the score.
    """
    labelled = label(job, bitext)
    if job.recipe.smoothing == NO_SMOOTHING:  # It would reject most of the pairs that it is tried on.
        return inverse_label(job, _infer_unsmoothed(job, labelled))
    prepare_trials = functools.partial(_prepare_trials, job, labelled)
    stages: list[Callable[[], Any]] = [
        lambda: calibrate(job, bitext, inference_of(job, bitext), prepare_trials),
        lambda: _count(job, labelled, np.arange(bitext.rows)),
    ]
    if len(bitext.source.values) > LARGE_TEXT:  # Side by side, their peaks of memory would add up.
        calibration, counted = [stage() for stage in stages]
    else:
        calibration, counted = job.workers.run_side_by_side(stages)
    inference, word_bonus = calibration
    trim_heap()
    return inverse_label(job, _smooth(counted, inference), word_bonus)


def label(job: TrainingJob, bitext: Bitext) -> LabelledCorpus:
    """Step 1: turn each aligned pair into a string of extended symbols, by the recipe's labelling."""
    labelling = job.recipe.labelling
    if job.recipe.segmentation == "all":
        alphabet = Symbols(Ragged.of([]), Ragged.of([]))
        strings = Ragged.of([])
    elif job.recipe.segmentation == "decoded":
        alphabet, strings = segment_by_decoding(job, bitext, full.build)
    elif callable(labelling):
        alphabet, strings = _number_symbols(label_with(labelling, job.vocabularies, bitext))
    elif labelling == "word":
        alphabet, strings = label_corpus(bitext, label_words, job.workers)
    elif job.segments is not None:  # The corpus came cut into symbols, with two lengths for each.
        lengths = job.segments.values.reshape(-1, 2).T  # Row 0 has the source lengths, and row 1 the target lengths.
        alphabet, strings = _number_symbols(from_lengths(bitext, lengths, job.segments.offsets // 2))
    else:
        alphabet, strings = label_corpus(bitext, label_phrases, job.workers)
    return LabelledCorpus(bitext, alphabet, strings)


def infer(job: TrainingJob, labelled: LabelledCorpus, inference: Inference) -> Inferred:
    """Step 2: count the n-grams of the strings, and smooth them into a back-off automaton."""
    if inference.smoothing == NO_SMOOTHING:
        return _infer_unsmoothed(job, labelled)
    return _smooth(_count(job, labelled, np.arange(labelled.bitext.rows)), inference)


def inverse_label(job: TrainingJob, inferred: Inferred, word_bonus: float = 0) -> Contents:
    """Step 3: make a transducer of the automaton. An arc reads its symbol's source half and writes its target half."""
    contents = unindexed_model(job, inferred, word_bonus)
    put_transducer(contents)
    return contents


def unindexed_model(job: TrainingJob, inferred: Inferred, word_bonus: float = 0) -> Contents:
    """Return the automaton as a model whose phrase table has an entry for each usable symbol.

    The phrase-based search can read it as it is. The quicker search for transducers needs an index of its arcs too.
    """
    weights = _WEIGHTS | {"words": float(word_bonus)} | dict.fromkeys(job.language_models, _LANGUAGE_MODEL_WEIGHT)
    contents = job.start_contents("automaton" if inferred.is_partial else "plain", weights)
    pairs = inferred.symbols.take(inferred.usable)
    entries = Entries(pairs, Ragged.singles(inferred.usable), job.user_feature_columns(pairs))
    put_table(contents, entries, {"joint": Stream(inferred.automaton, SYMBOLS), **job.language_models})
    contents.put("symbols", inferred.symbols.narrowed())
    # Tuning leaves the weights of "joint" and "unknown" alone, so the other features are weighed against a log
    # probability.
    return contents.but(fixed_weights=["joint", "unknown"], tuning_limits={"rounds": 3, "nbest": 30})


def inference_of(job: TrainingJob, bitext: Bitext) -> Inference:
    """Return the recipe's smoothing and pruning, for a corpus of this size."""
    recipe = job.recipe
    default_thresholds = COUNT_THRESHOLDS if recipe.segmentation == "all" else ()
    thresholds = job.count_thresholds(len(bitext.source.values), default_thresholds)
    return Inference(recipe.smoothing, thresholds, recipe.prune_entropy)


def _number_symbols(segmented: Segmented) -> tuple[Symbols, Ragged]:
    """Return the alphabet of some pairs that are cut into symbols, and each pair as a string of ids in it."""
    alphabet, ids = merge_alphabets([distinct_symbols(segmented.symbols)])
    return alphabet, Ragged(ids, segmented.offsets)


def _count(job: TrainingJob, labelled: LabelledCorpus, rows: np.ndarray) -> _Counted:
    """Count the n-grams in the strings of these pairs, and choose the symbols that the search may use.

    A symbol is added for each source word that no usable one reads alone, so that the word can be translated anywhere.
    """
    if job.recipe.segmentation == "all":
        return _Counted(*count_all_segmentations(job, labelled.bitext.take(rows)))
    trim_heap()
    strings = labelled.strings.take(rows)
    symbol_counts = np.bincount(strings.values, minlength=labelled.alphabet.source.rows)
    symbols, usable = complete_alphabet(
        labelled.alphabet, symbol_counts, labelled.bitext.take(rows), job.vocabulary_sizes[0]
    )
    return _Counted(symbols, usable, count(strings, job.recipe.order, symbols.source.rows, job.workers))


def _smooth(counted: _Counted, inference: Inference) -> Inferred:
    automaton = from_counts(counted.ngrams, inference.smoothing, inference.thresholds, inference.entropy)
    return Inferred(counted.symbols, counted.usable, automaton)


def _infer_unsmoothed(job: TrainingJob, labelled: LabelledCorpus) -> Inferred:
    """Return the textbook's automaton. It has just the symbols of the strings, and the search may take them all."""
    size = labelled.alphabet.source.rows
    automaton = unsmoothed_automaton(count(labelled.strings, job.recipe.order, size, job.workers))
    return Inferred(labelled.alphabet, np.arange(FIRST_SYMBOL, size), automaton, is_partial=True)


def _prepare_trials(job: TrainingJob, labelled: LabelledCorpus, rows: np.ndarray) -> Callable[[Inference], Contents]:
    """Count these pairs once, and return a function that makes a transducer of them with any smoothing.

    Such a transducer will translate only the other pairs. So, to be quick, it has no symbol that reads what they lack.
    """
    counted = _count(job, labelled, rows)
    other_sources = labelled.bitext.source.take(np.delete(np.arange(labelled.bitext.rows), rows))
    is_needed = may_occur_in(counted.symbols.source.take(counted.usable), other_sources)
    counted = counted._replace(usable=counted.usable[is_needed])
    trim_heap()
    return lambda inference: inverse_label(job, _smooth(counted, inference))
