"""Naming the states of an n-gram automaton by their histories, for pictures and the trellis.

A state's *history* is the last few extended symbols that were read, each a pair of source and target words.
"""

import math
from collections.abc import Sequence

import numpy as np

from .automaton import BackoffAutomaton
from .drawing.tokens import phrase
from .formats.labels import END, START, UNKNOWN
from .modelfile import Contents
from .streams import get_streams
from .transducer import FIRST_SYMBOL, Symbols
from .vocabulary import BOS, EOS, Vocabulary

# What a picture calls the state that remembers nothing.
EMPTY_HISTORY = "no history"


class Histories:
    """Spells the history of any state of an n-gram automaton over `symbols`. The automaton itself stores none.

    If the automaton has no smoothing, `unsmoothed_order` is its order. Its state 0 is then no history of its own, but
    the state of recovery that giati adds.
    """

    def __init__(
        self,
        automaton: BackoffAutomaton,
        symbols: Symbols,
        vocabularies: Sequence[Vocabulary],
        unsmoothed_order: int | None,
    ) -> None:
        self._symbols = symbols
        self._vocabularies = vocabularies
        self._longest = math.inf if unsmoothed_order is None else unsmoothed_order - 1
        origins, tokens, _, next_states = automaton.arc_columns()
        if unsmoothed_order is not None:
            is_own = ((origins != 0) & (tokens != EOS)) | (tokens == BOS)
            origins, tokens, next_states = origins[is_own], tokens[is_own], next_states[is_own]
        # Of the arcs that enter a state, the first is the shortest n-gram, which ends in that state's history.
        entered_states, first_arcs = np.unique(next_states, return_index=True)
        self._earlier_state = np.zeros(automaton.state_count, np.int32)
        self._earlier_state[entered_states] = origins[first_arcs]
        self._last_token = np.zeros(automaton.state_count, np.int32)
        self._last_token[entered_states] = tokens[first_arcs]

    def of(self, state: int) -> tuple[str, ...]:
        """Return a state's symbols, the oldest first, as in ("<s>", "(la, the)"). State 0 has none."""
        history: list[str] = []
        while state != 0 and len(history) < self._longest:
            history.append(self._spell(int(self._last_token[state])))
            state = int(self._earlier_state[state])
        return tuple(reversed(history))

    def _spell(self, token: int) -> str:
        if token < FIRST_SYMBOL:
            return {BOS: START, EOS: END}.get(token, UNKNOWN)
        source_vocabulary, target_vocabulary = self._vocabularies
        source = source_vocabulary.spell(self._symbols.source.row(token))
        target = target_vocabulary.spell(self._symbols.target.row(token))
        return f"({phrase(source)}, {phrase(target)})"


def histories_of(contents: Contents, vocabularies: Sequence[Vocabulary], *, is_smoothed: bool) -> Histories | None:
    """Return the histories of a plain transducer's states, or None if its automaton is a user's own.

    `is_smoothed` tells whether it is a back-off n-gram model.
    """
    recipe = contents.settings.recipe
    if not is_smoothed and recipe.get("smoothing") != "none":
        return None
    automaton = get_streams(contents)["joint"].automaton
    unsmoothed_order = None if is_smoothed else recipe["order"]
    return Histories(automaton, contents.get("symbols", Symbols), vocabularies, unsmoothed_order)
