"""The arcs of a plain transducer, spelled out in words. They are what iterating a `Model` gives.

A *plain transducer* is one automaton whose arcs each read some source words and write some target words.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..decoding.viterbi.partial import RECOVERY_THRESHOLD
from ..drawing.tokens import phrase
from ..formats.expanded_fst import symbol_arcs
from ..transducer import Transducer
from ..vocabulary import RESERVED, Vocabulary
from .symbols import UNKNOWN, spell_symbols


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
    transducer: Transducer,
    vocabularies: Sequence[Vocabulary],
    weights: Mapping[str, float],
    *,
    has_recovery_state: bool,
) -> Iterator[TransducerArc]:
    """Yield a transducer's arcs. One of `UNKNOWN` stands for all that copy a word which has no translation.

    A final output is an arc that reads nothing.

    A transducer that was made from a user's automaton `has_recovery_state`: giati added state 0, and arcs that cost
    about `RECOVERY`, so that every sentence has a path. Those are left out too.
    """
    # Copying an unknown word counts as one word, one phrase and one unknown word.
    unknown_bonus = sum(weights.get(name, 0) for name in ("words", "phrases", "unknown"))
    # By counting only the reserved words, this gets one entry for all the unknown words, which comes last.
    arcs = symbol_arcs(transducer, RESERVED, unknown_bonus)
    symbols = spell_symbols(arcs.entries, vocabularies)
    symbols[-1] = UNKNOWN
    columns = [column.tolist() for column in (arcs.state, arcs.entry, arcs.cost, arcs.reached)]
    for state, entry, cost, next_state in zip(*columns, strict=True):
        symbol = symbols[entry]
        # Back-off weights may have moved an added arc's cost away from `RECOVERY`, so the line is drawn at half.
        if has_recovery_state and (state == 0 or cost > RECOVERY_THRESHOLD):
            continue
        source = tuple(filter(None, symbol.source))  # The end mark has no spelling.
        yield TransducerArc(state, source, symbol.target, cost, next_state)
