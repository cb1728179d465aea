"""Making a translation lattice from a line's best finished translations.

The search's own graph holds one sentence, before any check. Where the answer is not that graph's best path, as when a
line has several sentences or was mended, the lattice is a tree of its n-best list instead.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..results import Graph, Step
from ..translation import Translation

# A line of up to this many tokens gets this many translations.
_USUAL_TOKENS = 50
_USUAL_LIST = 100
# Every other path scores at least this much less than the answer's.
_LEAST_LEAD = 1e-3


def list_size(tokens: int) -> int:
    """Return how many translations to take. A long line gets fewer, so that the work does not grow with it."""
    return max(_USUAL_LIST * _USUAL_TOKENS // max(tokens, _USUAL_TOKENS), 2)


def graph_of(translations: Sequence[Translation], split: Callable[[str], list[str]]) -> Graph:
    """Return the prefix tree of the translations' tokens, with each one's score on its arc to the final node.

    The first translation is the best path, even if the checks chose it over one with a higher score.
    """
    best = translations[0]
    no_features = 0 * best._hypothesis.features
    children: dict[tuple[int, str], int] = {}
    last_steps: dict[int, Step] = {}  # by the node at which a translation ends
    for translation in translations:
        node = 0
        for token in split(translation.text):
            node = children.setdefault((node, token), len(children) + 1)
        best_score = best._hypothesis.score  # Unlike a translation's own, this is always finite.
        score = min(translation._hypothesis.score, best_score - _LEAST_LEAD) if last_steps else best_score
        last_steps.setdefault(node, Step(0, 0, (), (), score, translation._hypothesis.features))
    final = len(children) + 1
    arcs = [(node, child, Step(0, 0, (), (token,), 0.0, no_features)) for (node, token), child in children.items()]
    arcs += [(node, final, step) for node, step in last_steps.items()]
    origins, destinations, steps = zip(*sorted(arcs, key=lambda arc: arc[:2]), strict=True)
    return Graph(
        final=final,
        origins=np.array(origins),
        destinations=np.array(destinations),
        words=[step.target for step in steps],
        scores=np.array([step.score for step in steps]),
        features=np.array([step.features for step in steps]),
        step=steps.__getitem__,
    )
