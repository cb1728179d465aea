"""Choosing how large the symbol networks are and how long they train, from the size of the corpus.

Sizes are counted in arcs, the steps in which a network reads a pair. A pair has about one for each target word.
"""

from typing import NamedTuple

import numpy as np

from ...settings import DEFAULT_TIME_BUDGET, Recipe

# The arcs that a network learns from, over all its passes, if the corpus is large enough.
ENOUGH_ARCS = 4_500_000
# The most passes over a corpus.
_MAX_EPOCHS = 20
# A pronunciation lexicon is small if those passes give fewer arcs than this. It then gets more passes, more dropout
# and twice the networks. On held-out entries of 800-word lexicons, the passes and the networks each save about 0.4
# points of word error.
_FEWEST_ARCS = 400_000
# The most passes over a small lexicon.
_SMALL_LEXICON_EPOCHS = 45


class SymbolPlan(NamedTuple):
    """How to train a model's symbol networks.

    width     the size of a word vector
    state     the size of the decoder LSTM
    dropout   the share of values that is dropped
    batch     about how many arcs a batch has
    epochs    the passes over the corpus
    rate      the highest step size
    seconds   the most CPU time for each network
    networks  how many networks there are; half of them read backwards
    """

    width: int
    state: int
    dropout: float
    batch: int
    epochs: float
    rate: float
    seconds: float
    networks: int = 2


def plan_for(recipe: Recipe, arcs: int) -> SymbolPlan:
    """Return the plan for a corpus of so many `arcs`.

    A corpus that is passed over many times gets more dropout, and a small one gets smaller batches.
    """
    is_lexicon = recipe.system.letters
    is_small_lexicon = is_lexicon and arcs * _MAX_EPOCHS < _FEWEST_ARCS
    if is_small_lexicon:
        epochs = min(_FEWEST_ARCS / arcs, _SMALL_LEXICON_EPOCHS)
        networks = 4
    else:
        epochs = min(ENOUGH_ARCS / arcs, _MAX_EPOCHS)
        networks = 2
    batch = int(np.clip(arcs / 100, 100, 700))
    minutes = recipe.time_budget or DEFAULT_TIME_BUDGET
    seconds = 60 * minutes / networks

    if is_lexicon:
        dropout = float(np.interp(epochs, [_MAX_EPOCHS, _SMALL_LEXICON_EPOCHS], [0.25, 0.4], left=0.1))
        return SymbolPlan(
            width=64,
            state=128,
            dropout=dropout,
            batch=batch,
            epochs=epochs,
            rate=0.008,
            seconds=seconds,
            networks=networks,
        )
    dropout = float(np.clip(0.02 * epochs, 0.05, 0.3))
    return SymbolPlan(
        width=128,
        state=256,
        dropout=dropout,
        batch=batch,
        epochs=epochs,
        rate=0.004,
        seconds=seconds,
        networks=networks,
    )
