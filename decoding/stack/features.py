"""The features of the log-linear model: their names, and their places in a feature vector.

A vector holds the features below, then one log probability for each stream, then the table's columns, and
last any that only offers have. A hypothesis scores the weighted sum, and higher is better.
"""

from ...modelfile import Contents

# How a phrase lies against the one written before it, counting source words already read as read through.
MONOTONE, SWAP, SKIP, RETURN = range(4)
ORIENTATIONS = ("monotone", "swap", "skip", "return")

BUILT_IN = (
    "words",
    "phrases",
    "unknown",
    "input",
    "distortion",
    "context",
    "context_order",
    "triggers",
    *(f"enter_{name}" for name in ORIENTATIONS),
    *(f"leave_{name}" for name in ORIENTATIONS),
)
WORDS, PHRASES, UNKNOWN, INPUT, DISTORTION, CONTEXT, CONTEXT_ORDER, TRIGGERS, ENTER = range(9)
LEAVE = ENTER + len(ORIENTATIONS)
STREAMS = len(BUILT_IN)


def layout(contents: Contents) -> list[str]:
    """The name of each place in the search's feature vectors. The model uses those it has a weight for."""
    settings = contents.settings
    return list(dict.fromkeys([*BUILT_IN, *settings.streams, *settings.columns, *settings.weights]))
