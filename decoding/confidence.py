"""How good a translation is likely to be: a linear estimate of its chrF, from the search's own figures."""

import math
from collections.abc import Mapping, Sequence

from .results import Hypothesis


def terms(names: Sequence[str], found: Hypothesis, read: int) -> dict[str, float]:
    """What the estimate weighs, for a translation of `read` tokens: each feature by the token, and the lengths."""
    size, ratio = read + 1, math.log((len(found.words) + 1) / (read + 1))
    by_token = {name: value / size for name, value in zip(names, found.features.tolist(), strict=False)}
    return by_token | {"(one)": 1.0, "(shortness)": 1 / size, "(length)": math.log(size), "(stretch)": abs(ratio)}


def estimate(fit: Mapping[str, float], names: Sequence[str], found: Hypothesis, read: int) -> float:
    total = sum(fit.get(name, 0.0) * value for name, value in terms(names, found, read).items())
    return min(max(total, 0.0), 1.0)
