"""What a decoder answers, and the `Decoder` protocol itself. `requests.py` has what it is asked.

A `Hypothesis` is one whole translation, and is made of `Step`s. A `Graph` holds many translations as a lattice. A score
is the weighted sum of the features, and higher is better.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..arrays.jit import kernel
from ..arrays.ragged import Ragged
from .requests import Search, Source

# Sums of the same scores in different orders may differ by this much, which must not prune the best path.
_ROUNDING = 1e-6
# What a hypothesis has in `unmet` if the model gives its input no probability. Its score then only ranks it.
NO_PATH = "the automaton has no path for the sentence, so it was left and entered again"


class Derivation(NamedTuple):
    """How a step's translation came about, if not from the phrase table. Explanations show it as text.

    This class is a match of a category's pattern, such as a date: `label` names the category, `parts` are the words and
    the smaller matches that it read, and `target` is what it wrote. Its `score` is a cost, so lower is better.
    Subclasses mark guesses at unknown words, and phrases learnt since training.
    """

    label: str
    parts: tuple[Any, ...]
    target: tuple[str, ...]
    score: float

    def __str__(self) -> str:
        parts = " ".join(map(str, self.parts))
        target = " ".join(self.target)
        score = self.score + 0  # Adding 0 turns -0.0 into 0.0.
        return f"{self.label} {{ {parts} # {target} # {score:.2f} }}"


class Step(NamedTuple):
    """One move of a search, which translates one source phrase.

    The last step of a path ends the sentence: it reads and writes nothing, but has a score.

    start, end   the nodes of the input between which it reads
    source       the words that it reads
    target       the words that it writes
    score        its part of the translation's score
    features     its part of each feature, in the order of the decoder's `names`
    symbols      the ids of its extended symbols, which are the smallest pairs of source and target words that it is
                 made of; further ids between them mark where the reading jumps forward or back in the source
    edges        the numbers of the lattice's edges, or of the sentence's words, that it reads
    unknown      whether the model had no translation for its word
    derivations  how its translation came about, if not from the phrase table

    A pre-ordered model puts the source into another order before it searches. It gives `start`, `end` and `source` as
    the user typed the words, and fills in two more fields:

    read         the places of its words in the order that they were read, unless that is all from `start` to `end`
    reordered    in the last step only, the whole sentence in the order that it was read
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
        """The places in the sentence of the words that the step reads, from left to right."""
        return sorted(self.read) or range(self.start, self.end)

    def runs(self) -> list["Step"]:
        """Split the step into steps that each read one unbroken stretch of the sentence as typed.

        Only a step of a pre-ordered model can have several, as words that it reads together may have been typed apart.
        The longest comes first, and keeps the target and the score. The others write nothing.
        """
        if not self.read:
            return [self]
        word_at = dict(zip(self.places, self.source, strict=True))
        silent = Step(start=0, end=0, source=(), target=(), score=0.0, features=0 * self.features)
        steps = list[Step]()
        for run in sorted(_consecutive_runs(word_at), key=len, reverse=True):
            template = silent if steps else self
            words = tuple(word_at[place] for place in run)
            steps.append(template._replace(start=run[0], end=run[-1] + 1, source=words, read=()))
        return steps

    @property
    def is_last(self) -> bool:
        """Whether this is the step that ends the sentence."""
        return self.start == self.end and not self.source and not self.target


def _consecutive_runs(numbers: Iterable[int]) -> list[list[int]]:
    """Split rising numbers at their gaps: 1, 2, 5 gives [[1, 2], [5]]."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


class Hypothesis(NamedTuple):
    """A whole translation of an input.

    words     its tokens
    score     the weighted sum of `features`
    features  in the order of the decoder's `names`
    steps     a function that returns its steps; most callers never need them, so they are built on demand
    unmet     a message for each thing that the decoder could not do for it
    """

    words: list[str]
    score: float
    features: np.ndarray
    steps: Callable[[], list[Step]]
    unmet: tuple[str, ...] = ()


@kernel
def _best_scores(
    origins: np.ndarray, destinations: np.ndarray, scores: np.ndarray, from_start: np.ndarray, to_end: np.ndarray
) -> None:
    """Find the best score from the first node to each node, and from each node to the last. Both start as -inf.

    The arcs are sorted by origin and lead to higher nodes, so one pass over them in each direction is enough.
    """
    from_start[0] = 0
    for arc in range(scores.size):
        from_start[destinations[arc]] = max(from_start[destinations[arc]], from_start[origins[arc]] + scores[arc])
    to_end[-1] = 0
    for arc in range(scores.size - 1, -1, -1):
        to_end[origins[arc]] = max(to_end[origins[arc]], scores[arc] + to_end[destinations[arc]])


class Graph(NamedTuple):
    """A translation lattice: each path from node 0 to node `final` is a translation, and each arc is a step.

    Arcs are sorted by origin, and lead to higher nodes. `final` is 0 if the input has no translation.

    origins, destinations, words, scores, features   one element, or one row, for each arc
    step       a function that returns the `Step` of an arc
    moves      where the decoder has them at hand: each arc's `Step.start` and `Step.end` as int32[arcs, 2], and its
               `Step.symbols`
    reordered  in a pre-ordered model, the sentence in the order that it was read; `moves` counts places in that order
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
        """Return the same graph, with `change` applied to each step when that is asked for."""
        return self._replace(step=lambda arc: change(self.step(arc)))

    def _arcs_within(self, beam: float) -> np.ndarray:
        """Return the numbers of the arcs that lie on a whole path within `beam` of the best."""
        from_start, to_end = np.full((2, self.final + 1), -np.inf)
        origins = self.origins.astype(np.int64)
        destinations = self.destinations.astype(np.int64)
        _best_scores(origins, destinations, self.scores.astype(float), from_start, to_end)
        best_through = from_start[origins] + self.scores + to_end[destinations]
        return np.flatnonzero(np.isfinite(best_through) & (best_through >= to_end[0] - beam - _ROUNDING))

    def pruned(self, beam: float) -> "Graph":
        """Return the part of the graph whose paths score within `beam` of the best, with its nodes numbered again."""
        kept = self._arcs_within(beam)
        # Every node that stays, but for node 0, is entered by a kept arc. So a node's new number is the count of the
        # entered nodes up to it.
        is_entered = np.bincount(self.destinations[kept], minlength=1) > 0
        new_numbers = np.cumsum(is_entered)
        moves = None
        if self.moves:
            spans, symbols = self.moves
            moves = (spans[kept], symbols.take(kept))
        return Graph(
            final=int(new_numbers[-1]),
            origins=new_numbers[self.origins[kept]],
            destinations=new_numbers[self.destinations[kept]],
            words=[self.words[arc] for arc in kept.tolist()],
            scores=self.scores[kept],
            features=self.features[kept],
            step=lambda arc: self.step(kept[arc]),
            moves=moves,
            reordered=self.reordered,
        )


class Decoder(Protocol):
    """The search of a model, from tokens to tokens. `decoders.py` lists the classes that implement it.

    `names` are the model's features, and `weights` has the weight of each. Tuning assigns to `weights`.
    """

    names: list[str]
    weights: np.ndarray

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first; none if its constraints allow none."""

    def graph(self, source: Source, search: Search) -> Graph:
        """Return the lattice of all the translations of an input that the search did not prune."""


def graphs_of(decoder: Decoder, sources: Sequence[Source], search: Search) -> Iterable[Graph]:
    """Return the graph of each input. A decoder that has a `graphs` method searches them together, which is quicker."""
    search_together = getattr(decoder, "graphs", None)
    if search_together:
        return search_together(sources, search)
    return (decoder.graph(source, search) for source in sources)


def graph_of_hypotheses(hypotheses: Sequence[Hypothesis], feature_count: int) -> Graph:
    """Return a graph that has a path of its own for each hypothesis."""
    paths = [hypothesis.steps() for hypothesis in hypotheses]
    final = sum(len(path) - 1 for path in paths) + 1 if paths else 0
    arcs: list[tuple[int, int, Step]] = []
    next_node = 1
    for path in paths:
        nodes = [0, *range(next_node, next_node + len(path) - 1), final]
        arcs += zip(nodes[:-1], nodes[1:], path, strict=True)
        next_node += len(path) - 1
    arcs.sort(key=lambda arc: arc[0])
    steps = [step for _, _, step in arcs]
    return Graph(
        final=final,
        origins=np.array([origin for origin, _, _ in arcs], np.int32),
        destinations=np.array([destination for _, destination, _ in arcs], np.int32),
        words=[step.target for step in steps],
        scores=np.array([step.score for step in steps]),
        features=np.array([step.features for step in steps]).reshape(-1, feature_count),
        step=steps.__getitem__,
    )


def distinct_hypotheses(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Return the hypotheses without those that have the same words as an earlier one."""
    first_with_words: dict[tuple[str, ...], Hypothesis] = {}
    for hypothesis in hypotheses:
        first_with_words.setdefault(tuple(hypothesis.words), hypothesis)
    return list(first_with_words.values())
