"""What a picture of a small plain transducer shows, and that picture as SVG and for Graphviz.

A *plain transducer* is one automaton over extended symbols, each a pair of source words and target words. A picture
has an arc for each whole symbol, and a dashed one for each state's back-off.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .automaton import UNIT
from .drawing.machines import DrawnMove, DrawnState, Picture, draw_automaton, in_columns
from .drawing.tokens import phrase
from .formats import dot
from .formats.expanded_fst import SymbolArcs
from .formats.labels import EPSILON, UNKNOWN, word_label
from .histories import EMPTY_HISTORY, Histories
from .vocabulary import EOS, Vocabulary

_LEGEND = "An arc reads source : target / cost. A cost is a negative natural log. A box has a state's history."


class Diagram(NamedTuple):
    """A transducer to draw.

    `histories` names its states, unless it is None. An arc or an ending that costs `impossible` or more is left out.
    """

    arcs: SymbolArcs
    vocabularies: Sequence[Vocabulary]
    histories: Histories | None
    impossible: float

    def svg(self, *, hide_backoff: bool) -> Picture:
        """Return the picture, with its words as a reader would write them."""
        moves = self._moves(phrase)
        start = self.arcs.automaton.start
        return draw_automaton("The transducer", self._states(moves), moves, start, _LEGEND, hide_backoff=hide_backoff)

    def dot(self, *, hide_backoff: bool) -> str:
        """Return the text of a file for Graphviz, with its words as the other exports label them."""
        moves = self._moves(_labels_of)
        states = self._states(moves)
        start = self.arcs.automaton.start
        if hide_backoff:
            states = in_columns(states, moves, [start])
            moves = [move for move in moves if not move.dashed]
        return dot.draw_named(start, states, moves)

    def _moves(self, show: Callable[[list[str]], str]) -> list[DrawnMove]:
        """Return the arcs of the symbols, and then those of back-off. `show` turns some words into text."""
        captions = []
        for sides in zip(*(side.lists() for side in self.arcs.entries), strict=True):
            spelled = [vocabulary.spell(ids) for vocabulary, ids in zip(self.vocabularies, sides, strict=True)]
            if sides[0] == [EOS]:  # A final output reads nothing.
                spelled[0] = []
            # The unknown word has no spelling.
            captions.append(" : ".join(UNKNOWN if words == [""] else show(words) for words in spelled))
        moves = []
        columns = (self.arcs.state, self.arcs.entry, self.arcs.cost, self.arcs.reached)
        for state, entry, cost, next_state in zip(*(column.tolist() for column in columns), strict=True):
            if cost < self.impossible:
                moves.append(DrawnMove(state, next_state, f"{captions[entry]} / {cost:z.2f}"))
        for state, (lower_state, cost) in enumerate(self.arcs.automaton.backoffs().tolist()):
            if state != 0 and cost * UNIT < self.impossible:
                moves.append(DrawnMove(state, lower_state, f"back off / {cost * UNIT:z.2f}", dashed=True))
        return moves

    def _states(self, moves: Sequence[DrawnMove]) -> dict:
        """Return the box of each state that the start leads to."""
        reached: set[Any] = {self.arcs.automaton.start}
        while new_states := {move.destination for move in moves if move.origin in reached} - reached:
            reached |= new_states
        # Any other state ends a sentence only by backing off.
        arcs = self.arcs.automaton.arc_list()
        final_costs = {state: cost * UNIT for state, token, cost, _ in arcs.tolist() if token == EOS}
        states = {}
        for state in sorted(reached):
            is_final = final_costs.get(state, math.inf) < self.impossible
            name = (self.histories.of(state) or [EMPTY_HISTORY]) if self.histories else []
            note = f"ends {final_costs[state]:z.2f}" if is_final else ""
            states[state] = DrawnState(f"#{state}", name, note, final=is_final)
        return states


def _labels_of(words: list[str]) -> str:
    return " ".join(map(word_label, words)) or EPSILON
