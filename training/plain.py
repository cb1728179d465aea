"""The builder of plain transducers: label, infer, inverse-label."""

import numpy as np

from ..automaton import Automaton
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

WEIGHTS = {"joint": 1.0, "words": 0.0, "phrases": 0.0, "unknown": 0.0, "input": 1.0}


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


def assemble(job: Job, symbols: Symbols, usable: np.ndarray, automaton: Automaton) -> Contents:
    """The transducer of an automaton over `symbols`, of which the search may take the `usable` ids."""
    contents = job.contents("plain", WEIGHTS | dict.fromkeys(job.language_models, 0.3))
    pairs = symbols.take(usable)
    streams = {"joint": Stream(automaton, SYMBOLS), **job.language_models}
    put_table(contents, Entries(pairs, Ragged.singles(usable), job.own_columns(pairs)), streams)
    contents.put("symbols", symbols)
    contents.settings["fixed_weights"] = ["joint", "unknown"]
    contents.settings["tuning_limits"] = {"rounds": 3, "nbest": 30}
    put_index(contents)
    return contents


def build(job: Job, bitext: Bitext) -> Contents:
    recipe = job.recipe
    if recipe.reordering != "monotone" or recipe.distortion_limit or recipe.without:
        raise InputError(f"The {recipe.name} recipe has no reordering and no features to leave out. Use --recipe full.")
    if recipe.segmentation != "minimal" and recipe.labelling != "phrase":
        raise InputError(f"--segmentation {recipe.segmentation} needs --recipe phrase.")
    if recipe.segmentation == "all":
        from .all_segmentations import infer_from_all

        return assemble(job, *infer_from_all(job, bitext))
    if recipe.segmentation == "decoded":
        from .decoded_segmentation import segment_by_decoding

        symbols, strings = segment_by_decoding(job, bitext)
    else:
        symbols, strings = _label(job, bitext)
    symbols, usable = complete(
        symbols, np.bincount(strings.values, minlength=symbols.source.rows), bitext, job.sizes[0]
    )
    return assemble(job, symbols, usable, job.infer(strings, symbols.source.rows, recipe.order))
