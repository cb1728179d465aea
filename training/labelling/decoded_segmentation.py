"""Symbols from monotone phrase-based decoding of the training source (González and Casacuberta, section 4).

A phrase model would translate its own training pairs with the long phrases it has memorised, and the
automaton would learn little that recurs. So each fold of the corpus is translated by a model of the others.
"""

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.requests import Search
from ...decoding.stack.decoder import StackDecoder
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..job import Job
from ..tuning.length import fit_length
from ..tuning.loop import tune
from .alphabet import distinct, gather, label_corpus, own_symbols
from .monotone import label_phrases

FOLDS = 5
PHRASE_LENGTH = 4
_WITHOUT = ("class_joint", "orientation", "forms", "letters")
_SEARCH = Search(beam=3.0, width=20)
_MIN_PAIRS = 30
_TUNING_PAIRS = 1000
_BATCH = 1000


def _teacher(job: Job, bitext: Bitext, build: Callable[[Job, Bitext], Contents]) -> StackDecoder:
    length = job.recipe.phrase_length or PHRASE_LENGTH
    recipe = dataclasses.replace(
        job.recipe, order=3, phrase_length=length, segmentation="minimal", without=_WITHOUT, features={}
    )
    return StackDecoder(build(dataclasses.replace(job, recipe=recipe), bitext), *job.vocabularies)


def _tuned(job: Job, teacher: StackDecoder, fold: Bitext) -> np.ndarray:
    """The teacher's weights, tuned on pairs it has not seen, and then set to give them their length."""
    sample = fold.take(np.random.default_rng(job.recipe.seed).permutation(fold.rows)[:_TUNING_PAIRS])
    dev = DevSet(*job.spelled(sample))
    words = teacher.names.index("words")
    tune(teacher, dev, job.workers, seed=job.recipe.seed, rounds=4)

    def ratio(weight: float) -> float:
        teacher.weights[words] = weight
        return sum(len(found[0].words) for found in teacher.decode(dev.sources, _SEARCH)) / len(sample.target.values)

    teacher.weights[words] = fit_length(ratio, teacher.weights[words], 1.0)
    return teacher.weights


def _segment(job: Job, teacher: StackDecoder, fold: Bitext, own: Ragged, start: int) -> tuple:
    """The symbols of a batch. A word the teacher does not know takes the target words that it is linked to."""
    source = fold.source.between(start, min(start + _BATCH, fold.rows))
    read, written, steps = teacher.segmentations(list(map(job.vocabularies[0].spell, source.lists())), _SEARCH)
    unknown = np.flatnonzero(written.values < 0)
    rows = np.arange(written.rows)
    rows[written.owners()[unknown]] = written.rows + ~written.values[unknown]
    symbols = Symbols(Ragged(source.values, offsets_of(read)), Ragged.join([written, own]).take(rows))
    return distinct(symbols), steps


def segment_by_decoding(job: Job, bitext: Bitext, build: Callable[[Job, Bitext], Contents]) -> tuple[Symbols, Ragged]:
    """The alphabet, and a string for each pair. `build` makes the teacher.

    A corpus too small to cut into folds gets minimal symbols.
    """
    if bitext.rows < _MIN_PAIRS:
        return label_corpus(bitext, label_phrases, job.workers)
    linked = own_symbols(bitext, np.ones(job.sizes[0], bool))
    lengths = np.zeros(job.sizes[0], np.int64)
    lengths[linked.source.values] = linked.target.lengths
    own = Ragged(linked.target.values, offsets_of(lengths))
    fold_of = np.arange(bitext.rows) % FOLDS
    parts = list[tuple]()
    weights = None
    for k in job.workers.bar(range(FOLDS), "segmenting"):
        teacher = _teacher(job, bitext.take(np.flatnonzero(fold_of != k)), build)
        fold = bitext.take(np.flatnonzero(fold_of == k))
        teacher.weights = weights = _tuned(job, teacher, fold) if weights is None else weights
        segment = functools.partial(_segment, job, teacher, fold, own)
        parts += job.workers.local_map(segment, range(0, fold.rows, _BATCH))
    shards, steps = zip(*parts, strict=True)
    symbols, ids = gather(shards)
    strings = Ragged(ids, offsets_of(np.concatenate(steps)))
    return symbols, strings.take(np.argsort(np.argsort(fold_of, kind="stable")))
