"""The lattice of a line that is more than its search's own graph: that of its best finished translations."""

from collections.abc import Callable, Sequence

import numpy as np

from ..results import Graph, Step
from ..translation import Translation

_LISTED, _USUAL_TOKENS = 100, 50
_BEHIND = 1e-3


def list_size(tokens: int) -> int:
    """How many translations to take. A long line gets fewer, so that the work does not grow with it."""
    return max(_LISTED * _USUAL_TOKENS // max(tokens, _USUAL_TOKENS), 2)


def graph_of(translations: Sequence[Translation], split: Callable[[str], list[str]]) -> Graph:
    """A tree of their tokens, with each one's score on its last arc. The first is the best path, whatever it scores."""
    children = dict[tuple[int, str], int]()
    ends = dict[int, tuple[float, np.ndarray]]()
    for translation in translations:
        node = 0
        most = translations[0].score - _BEHIND * bool(ends)
        for token in split(translation.text):
            node = children.setdefault((node, token), len(children) + 1)
        ends.setdefault(node, (min(translation.score, most), translation._hypothesis.features))
    final = len(children) + 1
    nothing = 0 * translations[0]._hypothesis.features
    arcs = [(node, child, Step(0, 0, (), (token,), 0.0, nothing)) for (node, token), child in children.items()]
    arcs += [(node, final, Step(0, 0, (), (), *end)) for node, end in ends.items()]
    origins, destinations, steps = zip(*sorted(arcs, key=lambda arc: arc[:2]), strict=True)
    scores = np.array([step.score for step in steps])
    features = np.array([step.features for step in steps])
    words = [step.target for step in steps]
    return Graph(final, np.array(origins), np.array(destinations), words, scores, features, steps.__getitem__)
