"""Choosing whether the student of the `distilled` recipe *pre-orders*: puts each source into the target's order first.

A plain transducer cannot reorder by itself, so it gains from a parser on many corpora on which its teacher does not.
"""

import dataclasses
import logging

import numpy as np

from ...decoding.decoders import open_decoder
from ...decoding.order.parser import Orderer, orderer_of
from ...decoding.requests import Search
from ...modelfile import Contents
from .. import pipeline
from ..bitext import Bitext
from ..job import TrainingJob
from ..order.choice import choose_orderer, realign
from ..runtime.checkpoints import Checkpoints
from ..tuning.objectives import BLEU, corpus_quality, statistics

_log = logging.getLogger("giati")

# A parser is tried on a tenth of the pairs, but on at most this many,
_MAX_TRIAL_PAIRS = 1000
# and a corpus that has fewer than this many to spare is not pre-ordered unasked.
_MIN_TRIAL_PAIRS = 100
# A parser slows the search, so it must gain this much BLEU, on a scale from 0 to 1.
_MIN_GAIN = 0.002
# The most time, counted in words, for a pass over the parser's sample. It is more than other recipes allow, since the
# student cannot mend its parser's mistakes by reordering, and trains for minutes anyway.
_MAX_PARSER_COST = 5_000_000


def student_orderer(job: TrainingJob, teacher: Contents, real: Bitext, checkpoints: Checkpoints) -> Orderer | None:
    """Return what is to order the student's sources: the user's function, the teacher's parser, a new one, or None."""
    preorder = job.recipe.preorder
    no_rows = np.zeros(0, int)
    if preorder is False:
        return None
    if teacher.settings.preorder and not callable(preorder):
        return orderer_of(teacher)
    if preorder:
        return choose_orderer(job, real, no_rows, pipeline.align_pairs, checkpoints, _MAX_PARSER_COST)
    return _parser_if_it_helps(job, real, checkpoints)


def _parser_if_it_helps(job: TrainingJob, real: Bitext, checkpoints: Checkpoints) -> Orderer | None:
    """Train a parser on most of the pairs, and return it if a transducer translates the others better with it."""
    trial_size = min(_MAX_TRIAL_PAIRS, real.rows // 10)
    if trial_size < _MIN_TRIAL_PAIRS:
        return None
    trial_rows = np.sort(np.random.default_rng(job.recipe.seed).permutation(real.rows)[:trial_size])
    wants_parser = dataclasses.replace(job, recipe=dataclasses.replace(job.recipe, preorder=True))
    parser = choose_orderer(wants_parser, real, trial_rows, pipeline.align_pairs, checkpoints, _MAX_PARSER_COST)

    without = _trial_bleu(job, real, trial_rows)
    with_parser = _trial_bleu(dataclasses.replace(job, orderer=parser), real, trial_rows)
    helps = with_parser > without + _MIN_GAIN
    outcome = "pre-ordered (see --no-preorder)" if helps else "left as it is (see --preorder)"
    scores = f"a trial transducer scores BLEU {100 * without:.1f}, and {100 * with_parser:.1f} after a parser"
    _log.info("word order: %s, so the source is %s", scores, outcome)
    return parser if helps else None


def _trial_bleu(job: TrainingJob, real: Bitext, trial_rows: np.ndarray) -> float:
    """Return the BLEU, on the pairs in `trial_rows`, of a transducer of the other real pairs alone."""
    training_pairs = real.take(np.setdiff1d(np.arange(real.rows), trial_rows))
    contents = pipeline.build(job, realign(job, training_pairs, job.orderer, pipeline.align_pairs))
    sources, references = job.as_words(real.take(trial_rows))
    nbest_lists = open_decoder(contents, job.vocabularies).decode(sources, Search())
    translations = [nbest[0].words for nbest in nbest_lists]
    totals = statistics("bleu", translations, references, np.arange(len(sources))).sum(axis=0)
    return corpus_quality(BLEU, totals)
