"""The builder of the `distilled` recipe: the three steps of `plain.py`, with an inference that suits much text.

The text is the real pairs and, as the job's background, the sampled pairs that `distillation/recipe.py` has made.
The automaton backs off through the last words of its symbols. `inference/word_backoff.py` explains that, and the
*depth* of a history.
"""

from collections.abc import Sequence

import numpy as np

from ...modelfile import Contents
from ...settings import WORD_BACKOFF
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..inference.arc_pruning import ArcPruner
from ..inference.smoothing import SMOOTHINGS, Smoothing
from ..inference.word_backoff import COST_STEP, infer_with_word_backoff
from ..job import TrainingJob
from ..labelling.alphabet import complete_alphabet
from ..settings import Recipe
from ..tuning.word_bonus import heavy_kneser_ney
from . import plain

# For each depth of history, the count at or below which a token gets no arc. Sampled text is full of accidents.
_THRESHOLDS = (0, 0, 1)


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Label the pairs, infer the automaton and inverse-label it."""
    recipe = job.recipe
    bitext = with_dictionary(job, bitext)
    labelled = plain.label(job, bitext)
    symbol_counts = np.bincount(labelled.strings.values, minlength=labelled.alphabet.source.rows)
    symbols, usable = complete_alphabet(labelled.alphabet, symbol_counts, bitext, job.vocabulary_sizes[0])
    automaton = infer_with_word_backoff(
        labelled.strings, symbols, recipe.order, _smoothing_of(recipe), _thresholds_of(job)
    )
    if recipe.prune_entropy:
        pruner = ArcPruner(automaton)
        automaton = pruner.keep_only(pruner.losses >= np.log1p(recipe.prune_entropy))
    contents = plain.inverse_label(job, plain.Inferred(symbols, usable, automaton.rounded(COST_STEP)))
    return contents.but(decoder=WORD_BACKOFF)


def _smoothing_of(recipe: Recipe) -> Smoothing:
    """Return the user's smoothing. In place of Kneser-Ney's own discounts come heavier ones, which translate better."""
    if callable(recipe.smoothing):
        return recipe.smoothing
    return heavy_kneser_ney if recipe.smoothing == "kneser-ney" else SMOOTHINGS[recipe.smoothing]


def _thresholds_of(job: TrainingJob) -> Sequence[float]:
    """Return the count threshold for each depth.

    The user's are for orders. That of order 2 holds at the depths 1 and 2, that of order 3 at the next two, and so on.
    """
    if job.recipe.prune_counts is None:
        return _THRESHOLDS
    return [threshold for threshold in job.recipe.prune_counts for _ in range(2)][1:]
