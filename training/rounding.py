"""Rounding a model's numbers to what the search can tell apart, so that they pack in a few bits each."""

import numpy as np

from ..arrays.packed import Packed, rounded_to
from ..arrays.vector_table import VectorTable
from ..modelfile import Contents
from ..phrase_table import VALUES, PhraseTable
from ..streams import get_streams, put_streams

# In natural logs. On held-out pairs, twice these steps still lose under 0.1 BLEU.
COST_STEP = 1 / 8
_PROBABILITY_STEP = 1 / 4
_ESTIMATE_STEP = 1 / 2
_PROBABILITIES = ("phrase_ahead", "phrase_back", "lexical_ahead", "lexical_back")
_NETWORK_STEPS = {"context/inputs": 1 / 32, "context/outputs": 1 / 64, "triggers/weights": 1 / 8}


def round_streams(contents: Contents) -> None:
    streams = get_streams(contents)
    put_streams(contents, {name: s._replace(automaton=s.automaton.rounded(COST_STEP)) for name, s in streams.items()})


def round_table(contents: Contents) -> None:
    """Counts and the user's features stay as they are. A stream's column only guides the search."""
    settings = contents.settings
    table = contents.get("table", PhraseTable)
    steps = [_PROBABILITY_STEP * (name in _PROBABILITIES) for name in settings.columns]
    multiples = np.array([*steps, *[_ESTIMATE_STEP] * len(settings.streams)]) / table.scales
    columns = enumerate([1] * VALUES + np.maximum(multiples, 1).astype(int).tolist())
    contents.put("table/entries", Packed.of(rounded_to(table.entries.column(k), multiple) for k, multiple in columns))


def round_networks(contents: Contents, coarseness: int = 1) -> None:
    """`coarseness` multiplies the usual steps. A network that is coarser already stays so."""
    for name, step in _NETWORK_STEPS.items():
        if contents.has(name) and (vectors := contents.get(name, VectorTable)).step[0] < step * coarseness:
            contents.put(name, vectors.rounded(step * coarseness))
