"""Symbols from monotone phrase-based decoding of the training source (González and Casacuberta, section 4).

A phrase model would translate its own training pairs with the long phrases it has memorised, and the
automaton would learn little that recurs. So each fold of the corpus is translated by a model of the others.
"""

import dataclasses
import functools

import numpy as np

from ..decoding.beam import BeamDecoder
from ..decoding.requests import Search
from ..ragged import Ragged, offsets_of
from ..transducer import Symbols
from . import full
from .alphabet import distinct, gather, label_corpus, own_symbols
from .bitext import Bitext
from .job import Job
from .labelling import label_phrases
from .tuning import DevSet, tune

FOLDS = 3
PHRASE_LENGTH = 3
WITHOUT = ("class_joint", "class_lm", "orientation")
EFFORT = "fast"
MIX = 0
_LEAST_PAIRS = 30
_TUNING_PAIRS = 500
_BATCH = 1000


def _teacher(job: Job, bitext: Bitext) -> BeamDecoder:
    length = job.recipe.phrase_length or PHRASE_LENGTH
    recipe = dataclasses.replace(
        job.recipe, order=3, phrase_length=length, segmentation="minimal", without=WITHOUT, features={}
    )
    return BeamDecoder(full.build(dataclasses.replace(job, recipe=recipe), bitext), *job.vocabularies)


def _segment(job: Job, teacher: BeamDecoder, fold: Bitext, own: Ragged, start: int) -> tuple:
    """The symbols of a batch. A word the teacher does not know takes the target words that it is linked to."""
    source = fold.source.between(start, min(start + _BATCH, fold.rows))
    read, written, steps = teacher.segmentations(
        list(map(job.vocabularies[0].spell, source.lists())), Search(effort=EFFORT)
    )
    unknown = np.flatnonzero(written.values < 0)
    rows = np.arange(written.rows)
    rows[written.owners()[unknown]] = written.rows + ~written.values[unknown]
    symbols = Symbols(Ragged(source.values, offsets_of(read)), Ragged.join([written, own]).take(rows))
    return distinct(symbols), steps


def segment_by_decoding(job: Job, bitext: Bitext) -> tuple[Symbols, Ragged]:
    """The alphabet, and a string for each pair. A corpus too small to cut into folds gets minimal symbols."""
    if bitext.rows < _LEAST_PAIRS:
        return label_corpus(bitext, label_phrases, job.workers)
    linked = own_symbols(bitext, np.ones(job.sizes[0], bool))
    lengths = np.zeros(job.sizes[0], np.int64)
    lengths[linked.source.values] = linked.target.lengths
    own = Ragged(linked.target.values, offsets_of(lengths))
    fold_of, parts, weights = np.arange(bitext.rows) % FOLDS, [], None
    for k in job.workers.bar(range(FOLDS), "segmenting"):
        teacher, fold = (
            _teacher(job, bitext.take(np.flatnonzero(fold_of != k)) if FOLDS > 1 else bitext),
            bitext.take(np.flatnonzero(fold_of == k)),
        )
        if weights is None:
            sample = fold.take(np.arange(0, fold.rows, fold.rows // _TUNING_PAIRS + 1))
            if FOLDS > 1:
                tune(teacher, DevSet(*job.spelled(sample)), job.workers, seed=job.recipe.seed, rounds=3)
            weights = teacher.weights
        teacher.weights = weights
        parts += job.workers.local_map(
            functools.partial(_segment, job, teacher, fold, own), range(0, fold.rows, _BATCH)
        )
    if MIX:
        l = label_phrases(bitext)
        parts.append((distinct(l.symbols), np.diff(l.offsets)))
    shards, steps = zip(*parts, strict=True)
    symbols, ids = gather(shards)
    return symbols, Ragged(ids, offsets_of(np.concatenate(steps)))
