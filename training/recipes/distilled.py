"""The builder of the `distilled` recipe: the three steps of `plain.py`, with an inference that suits much text.

The text is the real pairs and, as the job's background, the sampled pairs that `distillation/recipe.py` has made.
The automaton backs off through the last words of its symbols: see `inference/word_backoff.py`.
"""

from collections.abc import Sequence

import numpy as np

from ...modelfile import Contents
from ...settings import WORD_BACKOFF
from ..bitext import Bitext
from ..inference.arc_pruning import ArcPruner
from ..inference.smoothing import SMOOTHINGS, Smoothing
from ..inference.word_backoff import COST_STEP, infer_with_word_backoff
from ..job import TrainingJob
from ..labelling.alphabet import complete_alphabet
from ..settings import Recipe
from ..tuning.word_bonus import heavy_kneser_ney
from . import plain

# For each depth of history, the count at or below which an event is left out. Sampled text is full of accidents.
_THRESHOLDS = (0, 0, 1)


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Label the pairs, infer the automaton and inverse-label it."""
    recipe = job.recipe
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
    """Return the count threshold for each depth. The user's are for orders, and each order above 1 has two depths."""
    if job.recipe.prune_counts is None:
        return _THRESHOLDS
    return np.repeat(job.recipe.prune_counts, 2)[1:].tolist()
