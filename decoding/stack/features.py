"""The features of the stack decoder's log-linear model: their names, and their places in a feature vector.

A vector holds the built-in features, then one log probability for each stream (an n-gram automaton, such as a language
model), then the columns of the phrase table, and last any features that only offers have. A translation's score is the
weighted sum of its vector, and higher is better. Saved models hold their weights by name, so the names must not change.

An *offer* is a translation that the caller adds to those of the phrase table, such as a glossary term. A *symbol* is a
smallest pair of source and target words.
"""

from ...modelfile import Contents

# The orientations: where a phrase lies in the source, seen from the end of the phrase that was translated before it.
MONOTONE = 0  # to the right, with no unread word in between
SWAP = 1  # to the left, with no unread word in between
SKIP = 2  # to the right, past unread words
RETURN = 3  # to the left, past unread words
ORIENTATIONS = ("monotone", "swap", "skip", "return")

# The features that the kernels compute themselves.
BUILT_IN = (
    "words",  # the number of target words
    "phrases",  # the number of phrases
    "unknown",  # the number of source words that have no translation
    "input",  # the scores of the lattice's edges, and the bonuses of offers
    "distortion",  # minus the number of source words that are jumped over between phrases
    "context",  # the context model's log probability of the symbols that read the source words
    "context_order",  # the context model's log odds of the pairs of words that are read in inverse order
    "triggers",  # the trigger model's log odds of the target words, given the whole source
    *(f"enter_{name}" for name in ORIENTATIONS),  # a phrase's log probability of following in that orientation
    *(f"leave_{name}" for name in ORIENTATIONS),  # a phrase's log probability of being followed in it
)
WORDS = BUILT_IN.index("words")
PHRASES = BUILT_IN.index("phrases")
UNKNOWN = BUILT_IN.index("unknown")
INPUT = BUILT_IN.index("input")
DISTORTION = BUILT_IN.index("distortion")
CONTEXT = BUILT_IN.index("context")
CONTEXT_ORDER = BUILT_IN.index("context_order")
TRIGGERS = BUILT_IN.index("triggers")
# The first places of groups of features: add an orientation to the first two, and a stream's number to the last.
ENTER = BUILT_IN.index("enter_monotone")
LEAVE = BUILT_IN.index("leave_monotone")
STREAMS = len(BUILT_IN)


def layout(contents: Contents) -> list[str]:
    """Return the name of each place in the kernels' feature vectors. A model uses those that it has a weight for."""
    settings = contents.settings
    # The weights repeat most of the names before them. Those that are new are the features that only offers have.
    names = [*BUILT_IN, *settings.streams, *settings.columns, *settings.weights]
    return list(dict.fromkeys(names))
