"""Rounding a model's numbers to what the search can tell apart, so that they pack in a few bits each.

Each function changes the `contents` that it is given. The steps of costs and probabilities are in natural logs. On
held-out pairs, twice those steps still lose under 0.1 BLEU.

A *stream* is an n-gram automaton that scores a translation, and a *cost* is minus a log probability.
"""

import numpy as np

from ..arrays.packed import Packed, rounded_to
from ..arrays.vector_table import VectorTable
from ..modelfile import Contents
from ..phrase_table import VALUES, PhraseTable
from ..streams import get_streams, put_streams

# The step for the costs of an n-gram automaton.
_COST_STEP = 1 / 8
# The step for the phrase table's probabilities.
_PROBABILITY_STEP = 1 / 4
# The step for the table's estimates of what the automata will charge. They only guide the search, so it is coarse.
_ESTIMATE_STEP = 1 / 2
# The table's columns that are log probabilities.
_PROBABILITY_COLUMNS = ("phrase_ahead", "phrase_back", "lexical_ahead", "lexical_back")
# The step for each table of network weights, by its name in the model.
_NETWORK_STEPS = {"context/inputs": 1 / 32, "context/outputs": 1 / 64, "triggers/weights": 1 / 8}


def round_streams(contents: Contents) -> None:
    """Round the costs of the model's n-gram automata."""
    rounded = {
        name: stream._replace(automaton=stream.automaton.rounded(_COST_STEP))
        for name, stream in get_streams(contents).items()
    }
    put_streams(contents, rounded)


def round_table(contents: Contents) -> None:
    """Round the probabilities and the estimates in the phrase table. Counts and the user's features stay exact."""
    settings = contents.settings
    table = contents.get("table", PhraseTable)
    # The table has a column for each feature, and then one for each stream. A step of 0 leaves a column exact.
    feature_steps = [_PROBABILITY_STEP if name in _PROBABILITY_COLUMNS else 0.0 for name in settings.columns]
    estimate_steps = [_ESTIMATE_STEP] * len(settings.streams)
    # A value is stored as a whole number of its column's scale, so a step becomes a multiple to round that number to.
    value_multiples = np.maximum(np.array(feature_steps + estimate_steps) / table.scales, 1).astype(int).tolist()
    multiples = [1] * VALUES + value_multiples  # The columns before `VALUES` are row numbers.
    columns = (rounded_to(table.entries.column(k), multiple) for k, multiple in enumerate(multiples))
    contents.put("table/entries", Packed.of(columns))


def round_networks(contents: Contents, coarseness: int = 1) -> None:
    """Round the networks' weights to `coarseness` times the usual steps. One that is coarser already stays so."""
    for name, usual_step in _NETWORK_STEPS.items():
        if not contents.has(name):
            continue
        vectors = contents.get(name, VectorTable)
        step = usual_step * coarseness
        if vectors.step[0] < step:
            contents.put(name, vectors.rounded(step))
