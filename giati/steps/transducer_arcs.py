"""The arcs of a plain transducer, spelled out in words. They are what iterating a `Model` gives.

A *plain transducer* is one automaton whose arcs each read some source words and write some target words.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..decoding.viterbi.partial import RECOVERY
from ..drawing.tokens import phrase
from ..formats.expanded_fst import symbol_arcs
from ..transducer import Transducer
from ..vocabulary import Vocabulary
from .symbols import spell_symbols


class TransducerArc(NamedTuple):
    """A move from `state` to `next` that reads `source` and writes `target`. `cost` is a negative natural log."""

    state: int
    source: tuple[str, ...]
    target: tuple[str, ...]
    cost: float
    next: int

    def __str__(self) -> str:
        return f"{self.state} -> {self.next}  {phrase(self.source)} : {phrase(self.target)} / {self.cost:.2f}"


def transducer_arcs(
    transducer: Transducer, vocabularies: Sequence[Vocabulary], *, has_recovery_state: bool
) -> Iterator[TransducerArc]:
    """Yield a transducer's arcs, but not those that copy a word for which it has no translation.

    A transducer that was made from a user's automaton `has_recovery_state`: giati added state 0, and arcs that cost
    about `RECOVERY`, so that every sentence has a path. Those are left out too.
    """
    # The 0 is the bonus for copying an unknown word. It has no effect, since those arcs are left out.
    arcs = symbol_arcs(transducer, len(vocabularies[0]), 0)
    symbols = spell_symbols(arcs.entries, vocabularies)
    columns = [column.tolist() for column in (arcs.state, arcs.entry, arcs.cost, arcs.reached)]
    for state, entry, cost, next_state in zip(*columns, strict=True):
        symbol = symbols[entry]
        if "" in symbol.target:  # The unknown word has no spelling.
            continue
        # Back-off weights may have moved an added arc's cost away from `RECOVERY`, so the line is drawn at half.
        if has_recovery_state and (state == 0 or cost > RECOVERY / 2):
            continue
        yield TransducerArc(state, symbol.source, symbol.target, cost, next_state)
