"""GIATI itself, which builds the plain transducers: label, infer, inverse-label."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...automaton import Automaton
from ...modelfile import Contents
from ...streams import SYMBOLS, Stream
from ...transducer import Symbols, put_transducer
from ..bitext import Bitext
from ..inference.counting import Order, count
from ..inference.estimation import Inference, from_counts
from ..job import Job
from ..labelling.all_segmentations import THRESHOLDS, count_all
from ..labelling.alphabet import complete, distinct, gather, label_corpus, occur_in
from ..labelling.decoded_segmentation import segment_by_decoding
from ..labelling.monotone import from_lengths, label_phrases, label_with, label_words
from ..phrases.table import Entries, put_table
from ..runtime.memory import trim_heap
from ..sizes import LARGE_TEXT
from ..tuning.word_bonus import calibrate
from . import full

WEIGHTS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}


class Labelled(NamedTuple):
    """Each pair of `bitext` as a string of ids in `alphabet`. With every segmentation at once, there are none."""

    bitext: Bitext
    alphabet: Symbols
    strings: Ragged


class Inferred(NamedTuple):
    """An automaton over the ids of `symbols`, of which the search may take the `usable` ones."""

    symbols: Symbols
    usable: np.ndarray
    automaton: Automaton


def build(job: Job, bitext: Bitext) -> Contents:
    """The three steps. On a large corpus, a rehearsal on most pairs first chooses the discounts and the word bonus."""
    labelled = label(job, bitext)
    rehearsal = functools.partial(_rehearse, job, labelled)
    stages: list[Callable[[], Any]] = [
        lambda: calibrate(job, bitext, inference_of(job, bitext), rehearsal),
        lambda: _count(job, labelled, np.arange(bitext.rows)),
    ]
    # Side by side their peaks of memory add up, which a large corpus cannot afford.
    large = len(bitext.source.values) > LARGE_TEXT
    (inference, word_bonus), counted = [stage() for stage in stages] if large else job.workers.together(stages)
    trim_heap()
    return inverse_label(job, _smooth(counted, inference), word_bonus)


def label(job: Job, bitext: Bitext) -> Labelled:
    """Step 1: each aligned pair becomes a string of extended symbols."""
    labelling, segments = job.recipe.labelling, job.segments
    if job.recipe.segmentation == "all":
        return Labelled(bitext, Symbols(Ragged.of([]), Ragged.of([])), Ragged.of([]))
    if job.recipe.segmentation == "decoded":
        return Labelled(bitext, *segment_by_decoding(job, bitext, full.build))
    if callable(labelling):
        cut = label_with(labelling, job.vocabularies, bitext)
    elif labelling == "phrase" and segments is not None:
        cut = from_lengths(bitext, segments.values.reshape(-1, 2).T, segments.offsets // 2)
    else:
        return Labelled(
            bitext, *label_corpus(bitext, label_words if labelling == "word" else label_phrases, job.workers)
        )
    alphabet, ids = gather([distinct(cut.symbols)])
    return Labelled(bitext, alphabet, Ragged(ids, cut.offsets))


def infer(job: Job, labelled: Labelled, inference: Inference) -> Inferred:
    """Step 2: the strings' n-grams are counted, and smoothed into a back-off automaton."""
    return _smooth(_count(job, labelled, np.arange(labelled.bitext.rows)), inference)


def inverse_label(job: Job, inferred: Inferred, word_bonus: float = 0) -> Contents:
    """Step 3: each arc reads its symbol's source half and writes its target half."""
    contents = unindexed(job, inferred, word_bonus)
    put_transducer(contents)
    return contents


def unindexed(job: Job, inferred: Inferred, word_bonus: float = 0) -> Contents:
    """The automaton and its symbols as a model, which the general search can read."""
    contents = job.contents("plain", WEIGHTS | {"words": float(word_bonus)} | dict.fromkeys(job.language_models, 0.3))
    pairs = inferred.symbols.take(inferred.usable)
    streams = {"joint": Stream(inferred.automaton, SYMBOLS), **job.language_models}
    put_table(contents, Entries(pairs, Ragged.singles(inferred.usable), job.own_columns(pairs)), streams)
    contents.put("symbols", inferred.symbols.narrowed())
    return contents.but(fixed_weights=["joint", "unknown"], tuning_limits={"rounds": 3, "nbest": 30})


def inference_of(job: Job, bitext: Bitext) -> Inference:
    """The recipe's smoothing and pruning, for a corpus of this size."""
    recipe = job.recipe
    thresholds = job.thresholds(len(bitext.source.values), THRESHOLDS if recipe.segmentation == "all" else ())
    return Inference(recipe.smoothing, thresholds, recipe.prune_entropy)


def _count(job: Job, labelled: Labelled, rows: np.ndarray) -> tuple[Symbols, np.ndarray, list[Order]]:
    """From some of the pairs: the alphabet, the ids that the search may use, and the n-gram counts."""
    if job.recipe.segmentation == "all":
        return count_all(job, labelled.bitext.take(rows))
    trim_heap()
    strings = labelled.strings.take(rows)
    seen = np.bincount(strings.values, minlength=labelled.alphabet.source.rows)
    symbols, usable = complete(labelled.alphabet, seen, labelled.bitext.take(rows), job.sizes[0])
    return symbols, usable, count(strings, job.recipe.order, symbols.source.rows, job.workers)


def _smooth(counted: tuple[Symbols, np.ndarray, list[Order]], inference: Inference) -> Inferred:
    symbols, usable, counts = counted
    return Inferred(symbols, usable, from_counts(counts, *inference))


def _rehearse(job: Job, labelled: Labelled, rows: np.ndarray) -> Callable[[Inference], Contents]:
    """How to make a transducer of some of the pairs, which are counted once for any smoothing.

    It will only translate the other pairs, so it takes no symbol that reads what they lack.
    """
    symbols, usable, counts = _count(job, labelled, rows)
    held = labelled.bitext.source.take(np.delete(np.arange(labelled.bitext.rows), rows))
    usable = usable[occur_in(symbols.source.take(usable), held)]
    trim_heap()
    return lambda inference: inverse_label(job, _smooth((symbols, usable, counts), inference))
