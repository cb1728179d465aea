"""The builder of plain transducers: label, infer, inverse-label."""

import functools
from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged
from ...automaton import Automaton
from ...decoding.viterbi.decoder import PlainDecoder
from ...errors import InputError
from ...modelfile import Contents
from ...streams import SYMBOLS, Stream, get_streams
from ...transducer import PhraseTable, Symbols, index_arcs
from ..bitext import Bitext
from ..inference.counting import Order, count
from ..inference.estimation import from_counts
from ..job import Job
from ..labelling.all_segmentations import THRESHOLDS, count_all
from ..labelling.alphabet import complete, distinct, gather, label_corpus
from ..labelling.decoded_segmentation import segment_by_decoding
from ..labelling.monotone import from_lengths, label_phrases, label_with, label_words
from ..phrases.table import Entries, put_table
from ..tuning import word_bonus as calibration
from ..tuning.loop import DevSet
from ..tuning.word_bonus import Inference

WEIGHTS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}
# The alphabet, the ids that the search may use, and the n-gram counts.
Counted = tuple[Symbols, np.ndarray, list[Order]]


def _label(job: Job, bitext: Bitext) -> tuple[Symbols, Ragged]:
    labelling = job.recipe.labelling
    if callable(labelling):
        labelled = label_with(labelling, job.vocabularies, bitext)
    elif labelling == "phrase" and "segments" in job.inputs:
        segments: Ragged = job.inputs["segments"]
        labelled = from_lengths(bitext, segments.values.reshape(-1, 2).T, segments.offsets // 2)
    else:
        return label_corpus(bitext, label_words if labelling == "word" else label_phrases, job.workers)
    symbols, ids = gather([distinct(labelled.symbols)])
    return symbols, Ragged(ids, labelled.offsets)


def put_index(contents: Contents) -> None:
    """Sort the arcs for the fast path, with the model's word and phrase weights in their costs."""
    weights, automaton = contents.settings["weights"], get_streams(contents)["joint"].automaton
    contents.put(
        "index", index_arcs(automaton, contents.get("table", PhraseTable), weights["words"], weights["phrases"])
    )


def assemble(job: Job, symbols: Symbols, usable: np.ndarray, automaton: Automaton, word_bonus: float = 0) -> Contents:
    """The transducer of an automaton over `symbols`, of which the search may take the `usable` ids."""
    contents = job.contents("plain", WEIGHTS | {"words": float(word_bonus)} | dict.fromkeys(job.language_models, 0.3))
    pairs = symbols.take(usable)
    streams = {"joint": Stream(automaton, SYMBOLS), **job.language_models}
    put_table(contents, Entries(pairs, Ragged.singles(usable), job.own_columns(pairs)), streams)
    contents.put("symbols", symbols)
    contents.settings["fixed_weights"] = ["joint", "unknown"]
    contents.settings["tuning_limits"] = {"rounds": 3, "nbest": 30}
    put_index(contents)
    return contents


def _counter(job: Job, bitext: Bitext) -> Callable[[np.ndarray], Counted]:
    """A function from rows of the corpus to their counts."""
    if job.recipe.segmentation == "all":
        return lambda rows: count_all(job, bitext.take(rows))
    alphabet, strings = (segment_by_decoding if job.recipe.segmentation == "decoded" else _label)(job, bitext)

    def counted(rows: np.ndarray) -> Counted:
        chosen = strings.take(rows)
        seen = np.bincount(chosen.values, minlength=alphabet.source.rows)
        symbols, usable = complete(alphabet, seen, bitext.take(rows), job.sizes[0])
        return symbols, usable, count(chosen, job.recipe.order, symbols.source.rows, job.workers)

    return counted


def _transducer(job: Job, counted: Counted, inference: Inference, word_bonus: float = 0) -> Contents:
    symbols, usable, counts = counted
    return assemble(job, symbols, usable, from_counts(counts, *inference, job.recipe.prune_entropy), word_bonus)


def _trial(job: Job, counted: Counted, inference: Inference, held: DevSet) -> tuple[float, float]:
    contents = _transducer(job, counted, inference)

    def decoder_with(bonus: float) -> PlainDecoder:
        if bonus != contents.settings["weights"]["words"]:
            contents.settings["weights"]["words"] = bonus
            put_index(contents)
        return PlainDecoder(contents, *job.vocabularies)

    return calibration.word_bonus(decoder_with, held)


def _calibrated(job: Job, bitext: Bitext, counter: Callable, inference: Inference) -> tuple[Inference, float]:
    """The inference and the word bonus that translate held-out pairs best. One the user chose is not changed."""
    held = calibration.held_out_rows(bitext.rows, job.recipe.seed)
    counted, dev = counter(np.setdiff1d(np.arange(bitext.rows), held)), DevSet(*job.spelled(bitext.take(held)))
    free = inference.smoothing == "kneser-ney" and job.recipe.prune_counts is None
    choices = [inference, calibration.HEAVY] if free else [inference]
    trials = job.workers.together([functools.partial(_trial, job, counted, choice, dev) for choice in choices])
    best = trials.index(max(trials))
    return choices[best], trials[best][1]


def build(job: Job, bitext: Bitext) -> Contents:
    recipe = job.recipe
    if recipe.reordering != "monotone" or recipe.distortion_limit or recipe.without:
        raise InputError(f"The {recipe.name} recipe has no reordering and no features to leave out. Use --recipe full.")
    if recipe.segmentation != "minimal" and recipe.labelling != "phrase":
        raise InputError(f"--segmentation {recipe.segmentation} needs --recipe phrase.")
    counter, words, bonus = _counter(job, bitext), len(bitext.source.values), 0.0
    inference = Inference(recipe.smoothing, job.thresholds(words, THRESHOLDS if recipe.segmentation == "all" else ()))
    if recipe.tune and words >= calibration.LEAST_WORDS:
        inference, bonus = _calibrated(job, bitext, counter, inference)
    return _transducer(job, counter(np.arange(bitext.rows)), inference, bonus)
