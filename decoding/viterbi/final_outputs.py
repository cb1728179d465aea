"""Searching a transducer that has *final outputs*: words that a state writes if the sentence ends there.

The searches write words only when they read some. So a final output is stored as a symbol that reads the *end mark*,
a word that is put after each input. The mark's id is `EOS`, which no text gives, and which an export spells as epsilon.
This module adds the mark to an input, and takes it out of the answers.
"""

import copy

from ...lattice import Edge, Lattice
from ...transducer import Symbols
from ...vocabulary import EOS, Vocabulary
from ..requests import Request, Source, nodes_of
from ..results import Graph, Hypothesis, Step

END_MARK = "<end of input>"  # No token of a text has a blank.


def has_final_outputs(symbols: Symbols) -> bool:
    """Return whether a transducer with these symbols expects the end mark."""
    return bool((symbols.source.values == EOS).any())


def knowing_end_mark(vocabulary: Vocabulary) -> Vocabulary:
    """Return a vocabulary that also encodes the end mark. It shares its list of words with the given one."""
    extended = copy.copy(vocabulary)
    extended.ids = vocabulary.ids | {END_MARK: EOS}
    return extended


def with_end_mark(source: Source) -> Source:
    """Return an input with the end mark after it. Nothing is reordered across the mark."""
    if not isinstance(source, Request):
        return [*source, END_MARK]
    final, edges = source.lattice
    lattice = Lattice(final + 1, (*edges, Edge(final, final + 1, END_MARK)))
    return source._replace(lattice=lattice, walls=(*source.walls, final))


def _step_without_end_mark(step: Step, source: Source) -> Step:
    """Return a step as it is for the unmarked `source`. The one that read the mark then reads nothing."""
    final = nodes_of(source) - 1
    if step.end <= final:
        return step
    return step._replace(start=final, end=final, source=(), edges=())


def hypothesis_without_end_mark(hypothesis: Hypothesis, source: Source) -> Hypothesis:
    """Return a translation of the marked `source` as one of `source` itself. An empty final output gets no step."""

    def steps() -> list[Step]:
        *earlier, output, last = [_step_without_end_mark(step, source) for step in hypothesis.steps()]
        is_empty = output.is_last  # A step that reads and writes nothing looks like the one that ends a path.
        if not is_empty:
            return [*earlier, output, last]
        return [*earlier, last._replace(score=output.score + last.score, features=output.features + last.features)]

    return hypothesis._replace(steps=steps)


def graph_without_end_mark(graph: Graph, source: Source) -> Graph:
    """Return the graph of the marked `source` as one of `source` itself."""
    # The table of moves still has the end mark. Without that table, callers read the steps.
    return graph.with_steps(lambda step: _step_without_end_mark(step, source))._replace(moves=None)
