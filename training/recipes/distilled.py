"""The builder of the `distilled` recipe: the three steps of `plain.py`, with an inference that suits much text.

The text is the real pairs and, as the job's background, the sampled pairs that `distillation/recipe.py` has made.
The automaton backs off through the last words of its symbols. `inference/word_backoff.py` explains that, and the
*depth* of a history.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...settings import WORD_BACKOFF
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import UNK
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..inference.arc_pruning import ArcPruner
from ..inference.smoothing import SMOOTHINGS, Smoothing
from ..inference.word_backoff import infer_with_word_backoff, with_rounded_costs
from ..job import TrainingJob
from ..labelling.alphabet import complete_alphabet
from ..settings import Recipe
from ..tuning.word_bonus import heavy_kneser_ney
from . import plain

# For each depth of history, the count at or below which a token gets no arc. Sampled text is full of accidents.
_THRESHOLDS = (0, 0, 1)
# A symbol that no real pair has must occur more often than this.
_MAX_ACCIDENT_COUNT = 1
# A word that only a longer entry of the dictionary has should be read by that entry, and not be copied as unknown.
_UNKNOWN_WEIGHT = -10.0


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Label the pairs, infer the automaton and inverse-label it."""
    recipe = job.recipe
    alphabet, strings = _without_accidents(job, bitext, plain.label(job, with_dictionary(job, bitext)))
    symbol_counts = np.bincount(strings.values, minlength=alphabet.source.rows)
    symbols, usable = complete_alphabet(alphabet, symbol_counts, bitext, job.vocabulary_sizes[0])
    automaton = infer_with_word_backoff(strings, symbols, recipe.order, _smoothing_of(recipe), _thresholds_of(job))
    if recipe.prune_entropy:
        pruner = ArcPruner(automaton)
        automaton = pruner.keep_only(pruner.losses >= np.log1p(recipe.prune_entropy))
    contents = plain.inverse_label(job, plain.Inferred(symbols, usable, with_rounded_costs(automaton)))
    return contents.but(decoder=WORD_BACKOFF, weights=contents.settings.weights | {"unknown": _UNKNOWN_WEIGHT})


def _without_accidents(job: TrainingJob, bitext: Bitext, labelled: plain.LabelledCorpus) -> tuple[Symbols, Ragged]:
    """Return the alphabet and the strings, with the unknown symbol in place of each that only a few sampled pairs have.

    Most of those come of a wrong link or a slip of the teacher's, and they would be over half of the alphabet.
    """
    _, alphabet, strings = labelled
    size = alphabet.source.rows
    sampled = strings.between(job.main_part(bitext).rows, bitext.rows)
    counts = np.bincount(strings.values, minlength=size)
    is_only_sampled = counts == np.bincount(sampled.values, minlength=size)
    is_kept = ~is_only_sampled | (counts > _MAX_ACCIDENT_COUNT)
    is_kept[:FIRST_SYMBOL] = True
    new_ids = np.where(is_kept, np.cumsum(is_kept) - 1, UNK).astype(np.int32)
    return alphabet.take(np.flatnonzero(is_kept)), strings.mapped(new_ids)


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
