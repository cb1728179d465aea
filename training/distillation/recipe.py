"""The `distilled` recipe: the best plain transducer of a corpus, made with no other text.

A plain transducer translates well where its training pairs had the same words side by side, and a corpus has too few
such neighbours. So a stronger model, the *teacher*, makes more pairs for the transducer, its *student*:

1. Train the teacher on the corpus.
2. Choose whether the student *pre-orders*: whether a parser puts each source into the target's order first.
3. Sample new sources, have the teacher translate them, and link their words.
4. Infer the student from the real and the sampled pairs together, and prune it to less than twice the teacher's size.
"""

import dataclasses
import functools
import logging

import numpy as np

from ...decoding.decoders import tokenizers_of, vocabularies_of
from ...formats.corpora.corpus import Corpus
from ...modelfile import Contents
from ...vocabulary import Vocabulary
from .. import pipeline
from ..alignment.links import link
from ..alignment.word_aligner import AlignerCounts
from ..bitext import Bitext, shard_bounds
from ..corpus.dev_sets import DevSet
from ..inference.word_backoff import COST_STEP
from ..job import TrainingJob
from ..order.choice import realign
from ..order.reordering import orders_of, reordered
from ..prune import prune_to_size
from ..runtime.checkpoints import Checkpoints
from ..runtime.workers import Workers
from ..second_pass import plan_second_pass
from ..settings import DEFAULT_RECIPE, Recipe, recipe_named
from .sampled_pairs import sample_pairs
from .student import with_teacher_length, with_text_conventions
from .student_order import student_orderer
from .teacher import Teacher

_log = logging.getLogger("giati")

# The settings of the student's recipe that its teacher is trained with too.
_SHARED_SETTINGS = ("tokenize", "units", "max_length", "aligner", "tune", "optimizer", "metric", "seed")
# One sampled pair in this many is held out, to give the student its teacher's length,
_HOLD_OUT_EVERY = 50
# but no more than this many.
_MAX_HELD_OUT = 2000
# The sampled pairs are aligned this many words at a time, which bounds the memory.
_ALIGNED_WORDS = 1_000_000
# The student's file is at most this many times as large as its teacher's,
_MAX_SIZE_RATIO = 1.95
# unless it has no more than this many bytes.
_SMALL_FILE = 1_000_000


def train_distilled(
    corpus: Corpus, recipe: Recipe, materials: pipeline.Materials, workers: Workers
) -> pipeline.Trained:
    """Train a teacher, and return its student."""
    trained = _train_teacher(corpus, recipe, materials, workers)
    teacher = trained.contents
    student_recipe = dataclasses.replace(recipe, max_length=teacher.settings.recipe["max_length"])
    job = TrainingJob(student_recipe, vocabularies_of(teacher), tokenizers_of(teacher), workers)
    folder = pipeline.stage_folder(recipe, materials)
    teacher_arrays = tuple(teacher.arrays[name] for name in sorted(teacher.arrays))
    teacher_inputs = (teacher_arrays, teacher.settings.weights, trained.corpus, recipe.seed)

    real = trained.corpus
    job.orderer = student_orderer(job, teacher, real, Checkpoints(folder, teacher_inputs, recipe.describe()))
    alignment = _train_aligner(job, real)
    if not corpus.aligned:  # Links that the user gave are kept.
        real = _with_links(job, real, alignment)

    checkpoints = Checkpoints(folder, teacher_inputs, recipe.time_budget)
    stage = checkpoints.stage("sampled", lambda: _sample(job, teacher, real))
    job.vocabularies = (job.vocabularies[0], Vocabulary.from_array(stage.get("target_words", np.ndarray)))
    sampled, held_out = _hold_out(job, stage.get("pairs", Bitext))
    job.background = _with_links(job, sampled, alignment)
    job.dictionary = trained.dictionary

    student = with_text_conventions(pipeline.build(job, real), teacher)
    student = with_teacher_length(job, student, held_out, step=COST_STEP)
    student = prune_to_size(student, max(int(_MAX_SIZE_RATIO * teacher.file_size()), _SMALL_FILE))
    if materials.keep_counts:
        pipeline.put_corpus_and_aligner(student, job, real, alignment)
    return pipeline.Trained(student, real, trained.dev)


def _train_teacher(corpus: Corpus, recipe: Recipe, materials: pipeline.Materials, workers: Workers) -> pipeline.Trained:
    """Train the teacher, with the user's dev set, dictionary and language models."""
    settings = {name: getattr(recipe, name) for name in _SHARED_SETTINGS}
    teacher_recipe = recipe_named(recipe.teacher or DEFAULT_RECIPE, **settings)
    _log.info("training the teacher, with --recipe %s", teacher_recipe.name)
    second_pass = plan_second_pass(teacher_recipe, rescorers=None, text=None)
    teacher_materials = dataclasses.replace(materials, second_pass=second_pass, keep_counts=False)
    return pipeline.train(corpus, teacher_recipe, teacher_materials, workers)


def _train_aligner(job: TrainingJob, real: Bitext) -> Contents:
    """Train a word aligner on the real pairs, with their sources in the order in which the student reads them."""
    ordered = reordered(real, orders_of(job, job.orderer, real)) if job.orderer else real
    return pipeline.align_pairs(job, ordered, keep_counts=True)


def _with_links(job: TrainingJob, pairs: Bitext, alignment: Contents) -> Bitext:
    """Link some pairs by the trained aligner. Training it further on sampled pairs would gain nothing."""
    aligner = alignment.get("aligner", AlignerCounts) if alignment.has("aligner") else None
    align = functools.partial(link, prior=aligner, adapt=False)
    bounds = shard_bounds(pairs.source.lengths, _ALIGNED_WORDS, _ALIGNED_WORDS)
    return Bitext.join([realign(job, pairs.between(start, end), job.orderer, align) for start, end in bounds])


def _sample(job: TrainingJob, teacher: Contents, real: Bitext) -> Contents:
    """Return the sampled pairs as a checkpoint can keep them, with the target words, to which they may have added."""
    stage = Contents()
    stage.put("pairs", sample_pairs(job, Teacher(teacher, {}, segments=False), real))
    stage.put("target_words", job.vocabularies[1].to_array())
    return stage


def _hold_out(job: TrainingJob, sampled: Bitext) -> tuple[Bitext, DevSet]:
    """Split the sampled pairs into those to learn from, and a few to measure the student's length on."""
    count = min(sampled.rows // _HOLD_OUT_EVERY, _MAX_HELD_OUT)
    return sampled.between(count, sampled.rows), DevSet(*job.as_words(sampled.between(0, count)))
