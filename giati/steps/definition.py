"""The plain values that define a public `Automaton`: its arcs, its ends and its back-off."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from .symbols import Symbol


class Arc(NamedTuple):
    """A move from `state` to `next` over a symbol."""

    state: Hashable
    symbol: Symbol
    probability: float
    next: Hashable

    def __str__(self) -> str:
        return f"{self.state} -> {self.next}  {self.symbol}  {self.probability:.3g}"


class Definition(NamedTuple):
    """The things that define an automaton. `Automaton` describes them."""

    start: Hashable
    arcs: list[Arc]
    finals: dict[Any, float]
    backoff: dict[Any, tuple[Hashable, float]]
    final_outputs: Mapping[Any, tuple[str, ...]] = {}  # An automaton that an earlier release pickled has none.
