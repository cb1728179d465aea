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
from .settings import WORD_BACKOFF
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
        source, target = self._words_of(token)
        return f"({phrase(source)}, {phrase(target)})"

    def _words_of(self, symbol: int) -> tuple[list[str], list[str]]:
        source_vocabulary, target_vocabulary = self._vocabularies
        source = source_vocabulary.spell(self._symbols.source.row(symbol))
        target = target_vocabulary.spell(self._symbols.target.row(symbol))
        return source, target


class WordBackoffHistories(Histories):
    """The same for an automaton that backs off through last words, as `training/inference/word_backoff.py` makes it.

    Each back-off step forgets half a symbol there. A symbol of which only the last word is left is spelled "(…, word)",
    or "(… word, ε)" if it writes nothing.
    """

    def __init__(self, automaton: BackoffAutomaton, symbols: Symbols, vocabularies: Sequence[Vocabulary]) -> None:
        super().__init__(automaton, symbols, vocabularies, unsmoothed_order=None)
        self._depths = automaton.depths()
        # A history is spelled by following an arc that enters its state. Some states are entered only by backing off.
        # Their history is the end of that of any state that backs off to them, so they borrow the arc of such a state.
        is_entered = np.bincount(automaton.arc_columns()[-1], minlength=automaton.state_count) > 0
        backoff_states = automaton.backoffs()[:, 0]
        for depth in range(self._depths.max(), 1, -1):
            deeper = np.flatnonzero((self._depths == depth) & ~is_entered[backoff_states])
            self._earlier_state[backoff_states[deeper]] = self._earlier_state[deeper]
            self._last_token[backoff_states[deeper]] = self._last_token[deeper]

    def of(self, state: int) -> tuple[str, ...]:
        history = []
        for halves_left in range(self._depths[state], 0, -2):
            token = int(self._last_token[state])
            history.append(self._spell(token) if halves_left > 1 else self._spell_last_word(token))
            state = int(self._earlier_state[state])
        return tuple(reversed(history))

    def _spell_last_word(self, token: int) -> str:
        if token < FIRST_SYMBOL:
            return self._spell(token)
        source, target = self._words_of(token)
        return f"(…, {phrase(target[-1:])})" if target else f"(… {phrase(source[-1:])}, {phrase([])})"


def histories_of(contents: Contents, vocabularies: Sequence[Vocabulary], *, is_smoothed: bool) -> Histories | None:
    """Return the histories of a plain transducer's states, or None if its automaton is a user's own.

    `is_smoothed` is False both for a user's automaton and for one that was inferred without smoothing.
    """
    recipe = contents.settings.recipe
    if not is_smoothed and recipe.get("smoothing") != "none":
        return None
    automaton = get_streams(contents)["joint"].automaton
    symbols = contents.get("symbols", Symbols)
    if contents.settings.inner_decoder == WORD_BACKOFF:
        return WordBackoffHistories(automaton, symbols, vocabularies)
    unsmoothed_order = None if is_smoothed else recipe["order"]
    return Histories(automaton, symbols, vocabularies, unsmoothed_order)
