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

from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.order.parser import FunctionOrder, orderer_of
from ...decoding.requests import Search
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
from ..order.choice import realign, with_order
from ..prune import prune_to_size
from ..runtime.checkpoints import Checkpoints
from ..runtime.workers import Workers
from ..second_pass import plan_second_pass
from ..settings import Recipe, recipe_named
from ..tuning.objectives import BLEU, corpus_quality, statistics
from .sampled_pairs import sample_pairs
from .student import with_teacher_length, with_text_conventions
from .teacher import Teacher

_log = logging.getLogger("giati")

# The settings of the student's recipe that its teacher is trained with too.
_SHARED_SETTINGS = ("tokenize", "units", "max_length", "aligner", "tune", "optimizer", "metric", "seed")
# Pre-ordering is tried on a tenth of the pairs, but on at most this many,
_MAX_TRIAL_PAIRS = 1000
# and a corpus that has fewer than this many to spare is not pre-ordered unasked.
_MIN_TRIAL_PAIRS = 100
# A parser slows the search, so it must gain this much BLEU.
_MIN_GAIN_OF_PARSER = 0.002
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

    job = _with_orderer(job, teacher, trained.corpus, Checkpoints(folder, teacher_inputs, recipe.describe()))
    real, alignment = _align_real_pairs(job, trained.corpus)
    if corpus.aligned:
        real = trained.corpus
    checkpoints = Checkpoints(folder, teacher_inputs, recipe.time_budget)
    sampled = _sample_or_resume(job, teacher, real, checkpoints)
    sampled, held_out = _hold_out(job, sampled)
    job.background = _align_sampled_pairs(job, sampled, alignment)

    student = with_text_conventions(pipeline.build(job, real), teacher)
    student = with_teacher_length(job, student, held_out, step=COST_STEP)
    student = prune_to_size(student, max(int(_MAX_SIZE_RATIO * teacher.file_size()), _SMALL_FILE))
    if materials.keep_counts:
        pipeline.put_corpus_and_aligner(student, job, real, alignment)
    return pipeline.Trained(student, real, trained.dev)


def _train_teacher(corpus: Corpus, recipe: Recipe, materials: pipeline.Materials, workers: Workers) -> pipeline.Trained:
    """Train the teacher, with the user's dev set, dictionary and language models."""
    settings = {name: getattr(recipe, name) for name in _SHARED_SETTINGS}
    teacher_recipe = recipe_named(recipe.teacher, **settings)
    _log.info("training the teacher, with --recipe %s", teacher_recipe.name)
    second_pass = plan_second_pass(teacher_recipe, rescorers=None, text=None)
    teacher_materials = dataclasses.replace(materials, second_pass=second_pass, keep_counts=False)
    return pipeline.train(corpus, teacher_recipe, teacher_materials, workers)


def _with_orderer(job: TrainingJob, teacher: Contents, real: Bitext, checkpoints: Checkpoints) -> TrainingJob:
    """Return the job with what is to order the student's sources: the teacher's parser, a new one, or nothing."""
    wish = job.recipe.preorder
    if wish is False:
        return job
    if callable(wish):
        return dataclasses.replace(job, orderer=FunctionOrder(wish))
    if teacher.settings.preorder:
        return dataclasses.replace(job, orderer=orderer_of(teacher))

    trial_size = 0 if wish else min(_MAX_TRIAL_PAIRS, real.rows // 10)
    if not wish and trial_size < _MIN_TRIAL_PAIRS:
        return job
    trial_rows = np.sort(np.random.default_rng(job.recipe.seed).permutation(real.rows)[:trial_size])
    asking_job = dataclasses.replace(job, recipe=dataclasses.replace(job.recipe, preorder=True))
    ordering_job, ordered_real = with_order(asking_job, real, trial_rows, pipeline.align_pairs, checkpoints)
    ordering_job = dataclasses.replace(job, orderer=ordering_job.orderer)
    if wish:
        return ordering_job

    without = _trial_bleu(job, _align_real_pairs(job, real)[0], trial_rows)
    with_parser = _trial_bleu(ordering_job, ordered_real, trial_rows)
    helps = with_parser > without + _MIN_GAIN_OF_PARSER
    outcome = "pre-ordered (see --no-preorder)" if helps else "left as it is (see --preorder)"
    scores = f"a trial transducer scores BLEU {100 * without:.1f}, and {100 * with_parser:.1f} after a parser"
    _log.info("word order: %s, so the source is %s", scores, outcome)
    return ordering_job if helps else job


def _trial_bleu(job: TrainingJob, real: Bitext, trial_rows: np.ndarray) -> float:
    """Return the BLEU, on the pairs in `trial_rows`, of a transducer of the other real pairs alone."""
    contents = pipeline.build(job, real.take(np.setdiff1d(np.arange(real.rows), trial_rows)))
    sources, references = job.as_words(real.take(trial_rows))
    nbest_lists = open_decoder(contents, job.vocabularies).decode(sources, Search())
    translations = [nbest[0].words for nbest in nbest_lists]
    totals = statistics("bleu", translations, references, np.arange(len(sources))).sum(axis=0)
    return corpus_quality(BLEU, totals)


def _align_real_pairs(job: TrainingJob, real: Bitext) -> tuple[Bitext, Contents]:
    """Return the pairs with new links, found in the order that the student reads, and the aligner that found them."""
    alignments = []

    def align(job: TrainingJob, pairs: Bitext) -> Contents:
        alignments.append(pipeline.align_pairs(job, pairs, keep_counts=True))
        return alignments[-1]

    return realign(job, real, job.orderer, align), alignments[0]


def _sample_or_resume(job: TrainingJob, teacher: Contents, real: Bitext, checkpoints: Checkpoints) -> Bitext:
    """Return the teacher's translations of sampled sentences, or those that an earlier run has saved."""

    def sample() -> Contents:
        stage = Contents()
        stage.put("pairs", sample_pairs(job, Teacher(teacher, {}, segments=False), real))
        stage.put("target_words", job.vocabularies[1].to_array())  # The teacher may have written new ones.
        return stage

    stage = checkpoints.stage("sampled", sample)
    job.vocabularies = (job.vocabularies[0], Vocabulary.from_array(stage.get("target_words", np.ndarray)))
    return stage.get("pairs", Bitext)


def _hold_out(job: TrainingJob, sampled: Bitext) -> tuple[Bitext, DevSet]:
    """Split the sampled pairs into those to learn from, and a few to measure the student's length on."""
    count = min(sampled.rows // _HOLD_OUT_EVERY, _MAX_HELD_OUT)
    return sampled.between(count, sampled.rows), DevSet(*job.as_words(sampled.between(0, count)))


def _align_sampled_pairs(job: TrainingJob, sampled: Bitext, alignment: Contents) -> Bitext:
    """Link the sampled pairs by the aligner of the real ones. Training it on them would gain nothing."""
    aligner = alignment.get("aligner", AlignerCounts) if alignment.has("aligner") else None
    align = functools.partial(link, prior=aligner, adapt=False)
    bounds = shard_bounds(sampled.source.lengths, _ALIGNED_WORDS, _ALIGNED_WORDS)
    return Bitext.join([realign(job, sampled.between(start, end), job.orderer, align) for start, end in bounds])
