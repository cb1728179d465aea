"""What a decoder answers: hypotheses with their steps, and graphs of many hypotheses."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..arrays.jit import kernel
from ..arrays.ragged import Ragged
from .requests import Search, Source


class Derivation(NamedTuple):
    """A match of a pattern: the words and smaller matches it read, and what it wrote. A lower `score` is better."""

    label: str
    parts: tuple[Any, ...]
    target: tuple[str, ...]
    score: float

    def __str__(self) -> str:
        return f"{self.label} {{ {' '.join(map(str, self.parts))} # {' '.join(self.target)} # {self.score + 0:.2f} }}"


class Step(NamedTuple):
    """One move of the search: it reads `source`, from node `start` to `end`, and writes `target`.

    `features` follows the decoder's `names`. `symbols` are ids in the model's alphabet, jumps included;
    `edges` index the lattice's edges, or the sentence's words. A path's last step ends the sentence, and
    reads and writes nothing.

    In a pre-ordered model, a step may `read` some of those places in another order, and `source` has their words as
    typed. Its last step has all the words as they were `reordered`.
    """

    start: int
    end: int
    source: tuple[str, ...]
    target: tuple[str, ...]
    score: float
    features: np.ndarray
    symbols: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
    unknown: bool = False
    derivations: tuple[Derivation, ...] = ()
    read: tuple[int, ...] = ()
    reordered: tuple[str, ...] = ()

    @property
    def places(self) -> Sequence[int]:
        """Those of the words that it reads, from left to right."""
        return sorted(self.read) or range(self.start, self.end)

    def runs(self) -> list["Step"]:
        """As steps that each read one stretch. The longest comes first, and has the target and the score."""
        if not self.read:
            return [self]
        words = dict(zip(self.places, self.source, strict=True))
        runs = [[p for _, p in run] for _, run in itertools.groupby(enumerate(words), lambda pair: pair[1] - pair[0])]
        rest = Step(0, 0, (), (), 0.0, 0 * self.features)
        return [
            (rest if k else self)._replace(
                start=run[0], end=run[-1] + 1, source=tuple(map(words.__getitem__, run)), read=()
            )
            for k, run in enumerate(sorted(runs, key=len, reverse=True))
        ]

    @property
    def is_last(self) -> bool:
        return self.start == self.end and not self.source and not self.target


class Hypothesis(NamedTuple):
    """A whole translation. `score` is the weighted sum of `features`; `steps()` builds its path when asked.

    `unmet` describes what the decoder could not do for it.
    """

    words: list[str]
    score: float
    features: np.ndarray
    steps: Callable[[], list[Step]]
    unmet: tuple[str, ...] = ()


@kernel
def _best_scores(
    origins: np.ndarray, destinations: np.ndarray, scores: np.ndarray, before: np.ndarray, after: np.ndarray
) -> None:
    """The best score from the first node to each node, and from each to the last."""
    before[0] = after[-1] = 0
    for arc in range(scores.size):
        before[destinations[arc]] = max(before[destinations[arc]], before[origins[arc]] + scores[arc])
    for arc in range(scores.size - 1, -1, -1):
        after[origins[arc]] = max(after[origins[arc]], scores[arc] + after[destinations[arc]])


class Graph(NamedTuple):
    """A translation lattice from node 0 to node `final`. Arcs are sorted by origin, and lead to higher nodes.

    Each field after `final` has one element an arc; `step(arc)` gives its details. Where a decoder has them at
    hand, `moves` are the steps' `start` and `end` as int32[arcs, 2], and their `symbols`. Those count the words
    as they were `reordered`, if they were.
    """

    final: int
    origins: np.ndarray
    destinations: np.ndarray
    words: list[tuple[str, ...]]
    scores: np.ndarray
    features: np.ndarray
    step: Callable[[int], Step]
    moves: tuple[np.ndarray, Ragged] | None = None
    reordered: Sequence[str] = ()

    def with_steps(self, change: Callable[[Step], Step]) -> "Graph":
        return self._replace(step=lambda arc: change(self.step(arc)))

    def pruned(self, beam: float) -> "Graph":
        """The arcs on whole paths that score within `beam` of the best."""
        before, after = np.full((2, self.final + 1), -np.inf)
        _best_scores(
            self.origins.astype(np.int64), self.destinations.astype(np.int64), self.scores.astype(float), before, after
        )
        through = before[self.origins] + self.scores + after[self.destinations]
        kept = np.flatnonzero(np.isfinite(through) & (through >= after[0] - beam - 1e-6))
        numbers = np.cumsum(np.bincount(self.destinations[kept], minlength=1) > 0)
        origins, destinations = numbers[self.origins[kept]], numbers[self.destinations[kept]]
        words = [self.words[arc] for arc in kept.tolist()]
        return Graph(
            int(numbers[-1]),
            origins,
            destinations,
            words,
            self.scores[kept],
            self.features[kept],
            lambda arc: self.step(kept[arc]),
            self.moves and (self.moves[0][kept], self.moves[1].take(kept)),
            self.reordered,
        )


class Decoder(Protocol):
    """The search of a recipe. `names` are its features, and `weights` theirs."""

    names: list[str]
    weights: np.ndarray

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Up to `nbest` distinct translations of each source, best first; none if its demands cannot be met."""

    def graph(self, source: Source, search: Search) -> Graph:
        """Every translation that the search kept."""


def graphs_of(decoder: Decoder, sources: Sequence[Source], search: Search) -> Iterable[Graph]:
    """That of each source, from one search where the decoder can do that."""
    together = getattr(decoder, "graphs", None)
    return together(sources, search) if together else (decoder.graph(source, search) for source in sources)
