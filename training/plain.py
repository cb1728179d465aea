"""The builder of plain transducers: label, infer, inverse-label."""

from collections.abc import Callable

import numpy as np

from ..automaton import Automaton
from ..decoding.plain import PlainDecoder
from ..decoding.requests import Search
from ..errors import InputError
from ..modelfile import Contents
from ..ragged import Ragged
from ..token_streams import SYMBOLS, Stream, get_streams
from ..transducer import PhraseTable, Symbols, index_arcs
from .alphabet import complete, distinct, gather, label_corpus
from .bitext import Bitext
from .job import Job
from .labelling import from_lengths, label_phrases, label_with, label_words
from .table import Entries, put_table
from .tuning import fit_length

WEIGHTS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}
# A corpus with fewer source words keeps the pure joint model.
_CALIBRATED_FROM = 150_000
_CALIBRATION_PAIRS = 2000
_WANTED_RATIO = 0.99
# The alphabet, the ids that the search may use, and the automaton.
Estimate = tuple[Symbols, np.ndarray, Automaton]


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


def _estimator(job: Job, bitext: Bitext) -> Callable[[np.ndarray], Estimate]:
    """A function from rows of the corpus to their estimate."""
    if job.recipe.segmentation == "all":
        from .all_segmentations import infer_from_all

        return lambda rows: infer_from_all(job, bitext.take(rows))
    if job.recipe.segmentation == "decoded":
        from .decoded_segmentation import segment_by_decoding

        alphabet, strings = segment_by_decoding(job, bitext)
    else:
        alphabet, strings = _label(job, bitext)

    def estimate(rows: np.ndarray) -> Estimate:
        chosen = strings.take(rows)
        seen = np.bincount(chosen.values, minlength=alphabet.source.rows)
        symbols, usable = complete(alphabet, seen, bitext.take(rows), job.sizes[0])
        return symbols, usable, job.infer(chosen, symbols.source.rows, job.recipe.order)

    return estimate


def _word_bonus(job: Job, estimate: Estimate, held: Bitext) -> float:
    """On varied text the best path of a joint model is too short. This bonus gives held-out pairs their length."""
    contents, sources = assemble(job, *estimate), job.spelled(held)[0]

    def ratio(bonus: float) -> float:
        if bonus != contents.settings["weights"]["words"]:
            contents.settings["weights"]["words"] = bonus
            put_index(contents)
        found = PlainDecoder(contents, *job.vocabularies).decode(sources, Search(effort="fast"))
        return sum(len(best[0].words) for best in found) / len(held.target.values)

    return fit_length(ratio, 0.0, _WANTED_RATIO)


def build(job: Job, bitext: Bitext) -> Contents:
    recipe = job.recipe
    if recipe.reordering != "monotone" or recipe.distortion_limit or recipe.without:
        raise InputError(f"The {recipe.name} recipe has no reordering and no features to leave out. Use --recipe full.")
    if recipe.segmentation != "minimal" and recipe.labelling != "phrase":
        raise InputError(f"--segmentation {recipe.segmentation} needs --recipe phrase.")
    estimate = _estimator(job, bitext)
    bonus = 0.0
    if recipe.tune and len(bitext.source.values) >= _CALIBRATED_FROM:
        held = np.arange(0, bitext.rows, max(bitext.rows // _CALIBRATION_PAIRS, 10))
        bonus = _word_bonus(job, estimate(np.setdiff1d(np.arange(bitext.rows), held)), bitext.take(held))
    return assemble(job, *estimate(np.arange(bitext.rows)), word_bonus=bonus)
