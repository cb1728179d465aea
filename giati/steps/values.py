"""The public `Automaton`: a stochastic automaton over extended symbols, made of plain Python values.

An *extended symbol* is a pair of some source words and the target words that translate them. This form is for people
to read and to build. The search reads the arrays of `giati/automaton.py`, which `automaton_arrays.py` makes from it.
"""

import functools
import logging
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..automaton import UNIT
from ..drawing.machines import MAX_DRAWN_ARCS, MAX_UNASKED_ARCS, DrawnMove, DrawnState, Picture, draw_automaton
from ..drawing.tokens import phrase
from ..errors import InputError
from ..formats.records import quote_value
from ..histories import EMPTY_HISTORY, Histories
from ..system.wording import counted
from ..training.inference.recovery import RECOVERY_STATE
from ..transducer import FIRST_SYMBOL
from ..vocabulary import EOS, UNK
from .automaton_checks import check_automaton
from .definition import Arc, Definition
from .pickling import picklable
from .printing import abridged_listing
from .probability import StringScorer

# Automata that earlier releases pickled look for `Arc` and `Symbol` in this module.
from .symbols import UNKNOWN, Symbol, UnusableSymbol, as_string, as_symbol, as_words, spell_symbols

_log = logging.getLogger("giati")
_LEGEND = "An arc has a symbol (source, target) and its probability. A box has a state's name or history."


class Automaton:
    """A stochastic automaton over extended symbols, which `giati.inverse_label` turns into a translator.

    States are any hashable values, and the automaton need not be deterministic. Iterating gives the arcs. The
    properties return copies, so an automaton never changes.

    Args:
        start: The first state.
        arcs: Tuples (state, symbol, probability, next state). A symbol is a pair (source words, target words), each
            a string or a sequence of tokens, and it must read at least one word. The symbol `Automaton.UNKNOWN`
            copies a word that no other symbol reads alone.
        finals: The probability of ending in each final state.
        backoff: For a state, a pair (lower state, weight). A symbol that the state has no arc for, or the end, then
            has the lower state's probability times the weight.
        final_outputs: For a final state, the target words that it writes if the sentence ends there.

    Raises:
        InputError: An argument, an arc or a symbol has a wrong form. The probabilities and the paths are checked
            later, by `inverse_label`.

    Example:
        >>> arcs = [("start", ("una", "a"), 1.0, "noun"), ("noun", ("camera doppia", "double room"), 1.0, "end")]
        >>> automaton = giati.Automaton("start", arcs, finals={"end": 1.0})
        >>> automaton
        <automaton: 3 states, 2 arcs, start 'start'>
        >>> giati.inverse_label(automaton).translate("una camera doppia").text
        'a double room'
    """

    UNKNOWN: Symbol = UNKNOWN

    def __init__(
        self,
        start: Hashable,
        arcs: Iterable[tuple[Hashable, Any, float, Hashable]],
        finals: Mapping[Any, float],
        backoff: Mapping[Any, tuple[Hashable, float]] | None = None,
        *,
        final_outputs: Mapping[Any, Any] | None = None,
    ) -> None:
        if not isinstance(arcs, Iterable) or not isinstance(finals, Mapping) or not isinstance(backoff, Mapping | None):
            raise InputError("Automaton takes a start state, a list of arcs, and mappings of finals and of back-off.")
        if not isinstance(final_outputs, Mapping | None):
            raise InputError("final_outputs takes a mapping from final states to the words that they write.")
        outputs = {state: as_words(words, f"state {state!r}") for state, words in (final_outputs or {}).items()}
        self._parts = (start, [_as_arc(arc) for arc in arcs], dict(finals), dict(backoff or {}), outputs)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_scorer"}

    @property
    def _definition(self) -> Definition:
        """The `_parts` by name. They are kept as a plain tuple, since that is what a pickled automaton holds."""
        return Definition(*self._parts)

    @property
    def start(self) -> Hashable:
        """The first state."""
        return self._definition.start

    @property
    def arcs(self) -> list[Arc]:
        """The arcs, each with its `state`, `symbol`, `probability` and `next` state."""
        return list(self._definition.arcs)

    @property
    def finals(self) -> dict[Any, float]:
        """The probability of ending in each final state."""
        return dict(self._definition.finals)

    @property
    def backoff(self) -> dict[Any, tuple[Hashable, float]]:
        """The pair (lower state, weight) of each state that backs off."""
        return dict(self._definition.backoff)

    @property
    def final_outputs(self) -> dict[Any, tuple[str, ...]]:
        """The words that a final state writes at the end of a sentence, for the states that were given any."""
        return dict(self._definition.final_outputs)

    def log_probability(self, string: Iterable[Any]) -> float:
        """Return the natural log of the probability of a string of symbols and its end, summed over all its paths.

        A symbol that is on no arc is read as `UNKNOWN`. A string that the automaton does not accept gets -inf.

        Raises:
            InputError: The string has a wrong form, or the automaton is not sound.

        Example:
            >>> automaton = giati.Automaton(0, [(0, ("la", "the"), 0.5, 0)], finals={0: 0.5})
            >>> round(automaton.log_probability([("la", "the")]), 3), automaton.log_probability([("la", "it")])
            (-1.386, -inf)
        """
        return self._scorer.log_probability(as_string(string, "the string"))

    def perplexity(self, strings: Iterable[Iterable[Any]]) -> float:
        """Return the perplexity of some strings for each symbol, with the end of a string counted as one.

        If the automaton does not accept them all, it is infinite, and a warning says how many it rejects.

        Raises:
            InputError: There is no string, one has a wrong form, or the automaton is not sound.

        Example:
            >>> automaton = giati.Automaton(0, [(0, ("la", "the"), 0.5, 0)], finals={0: 0.5})
            >>> round(automaton.perplexity([[("la", "the")], []]), 3)
            2.0
        """
        items = strings if isinstance(strings, Iterable) else []
        parsed = [as_string(string, f"string {number}") for number, string in enumerate(items, 1)]
        if not parsed:
            raise InputError("perplexity takes what label gives, or one or more lists of (source words, target words).")
        logprobs = list(map(self._scorer.log_probability, parsed))
        rejected_count = logprobs.count(-math.inf)
        if rejected_count:
            warning = "warning: the automaton rejects %d of the %d strings, so their perplexity is infinite"
            _log.warning(warning, rejected_count, len(parsed))
        return math.exp(-sum(logprobs) / sum(len(string) + 1 for string in parsed))

    @functools.cached_property
    def _scorer(self) -> StringScorer:
        return StringScorer(self.start, check_automaton(self._definition))

    def __iter__(self) -> Iterator[Arc]:
        return iter(self._definition.arcs)

    def _states(self) -> list[Hashable]:
        """Return the states in order of first mention, the start first."""
        mentions = [self.start]
        for arc in self:
            mentions += [arc.state, arc.next]
        mentions += [*self.finals, *self.backoff]
        return list(dict.fromkeys(mentions))

    def __repr__(self) -> str:
        return (
            f"<automaton: {counted(len(self._states()), 'state')}, {counted(len(self.arcs), 'arc')}, start "
            f"{self.start!r}>"
        )

    def __str__(self) -> str:
        lines: list[Arc | str] = list(self)  # Only the arcs that are printed are turned into text.
        final_outputs = self.final_outputs
        for state, probability in self.finals.items():
            output = f" with {phrase(final_outputs[state])}" if final_outputs.get(state) else ""
            lines.append(f"{state} ends{output}  {probability:.3g}")
        for state, (lower_state, weight) in self.backoff.items():
            lines.append(f"{state} backs off to {lower_state}  {weight:.3g}")
        return abridged_listing(repr(self), map(str, lines), len(lines))

    def draw(self, *, hide_backoff: bool = False) -> Picture:
        """Return a picture of a small automaton: SVG text, which a notebook shows and its `save(path)` writes.

        Args:
            hide_backoff: Leave out the back-off arcs, and the states that only they lead to.

        Raises:
            InputError: The automaton is too large to draw.

        Example:
            >>> automaton.draw().save("automaton.svg")
        """
        if len(self.arcs) > MAX_DRAWN_ARCS:
            raise InputError(
                f"The automaton has {len(self.arcs):,} arcs, and a drawing can show {MAX_DRAWN_ARCS}. Use fewer pairs."
            )
        moves = [DrawnMove(arc.state, arc.next, f"{arc.symbol} {arc.probability:.2g}") for arc in self]
        for state, (lower_state, weight) in self.backoff.items():
            moves.append(DrawnMove(state, lower_state, f"back off {weight:.2g}", dashed=True))
        finals = self.finals
        final_outputs = self.final_outputs
        states = {}
        for state, number in _number_states(self._states()).items():
            note = f"ends {finals[state]:.2g}" if state in finals else ""
            if final_outputs.get(state):
                note += f" with {phrase(final_outputs[state])}"
            states[state] = DrawnState(f"#{number}", self._name_of(state), note, final=state in finals)
        return draw_automaton("The automaton", states, moves, self.start, _LEGEND, hide_backoff=hide_backoff)

    def _name_of(self, state: Hashable) -> Sequence[str]:
        """Return the lines of a state's name in a picture. A tuple, such as a history, has one for each item."""
        if isinstance(state, int):
            return []
        if type(state) is tuple and state:
            return list(map(str, state))
        return [str(state)]

    def _repr_svg_(self) -> Picture | None:
        """Draw a small automaton in a notebook."""
        return self.draw() if len(self.arcs) <= MAX_UNASKED_ARCS else None


def _number_states(states: list[Any]) -> dict[Any, int]:
    """Give each state the number that a drawing shows for it. If all the states are numbers, they keep them."""
    if all(isinstance(state, int) for state in states):
        return {state: state for state in states}
    return {state: number for number, state in enumerate(states)}


def _as_arc(value: Any) -> Arc:
    """Make an arc from a user's tuple. Raise InputError if that has a wrong form."""
    try:
        state, symbol, probability, next_state = value
        hash((state, next_state))  # This raises TypeError for a state that cannot be a key.
    except (TypeError, ValueError):
        raise InputError(
            f"{quote_value(value)} is not an arc. Give (state, symbol, probability, next state), with hashable states."
        ) from None
    return Arc(state, as_symbol(symbol, f"state {state!r}"), probability, next_state)


class NgramAutomaton(Automaton):
    """What `infer` returns. It keeps the training's `job` and arrays, for `inverse_label` to go on from.

    It may have millions of arcs, so they are spelled out only if they are read.
    """

    def __init__(self, job: Any, labelled: Any, inferred: Any) -> None:
        self._job = job
        self._labelled = labelled
        self._inferred = inferred

    def __reduce__(self) -> tuple:
        return NgramAutomaton, (picklable(self._job), self._labelled, self._inferred)

    @functools.cached_property
    def _parts(self) -> tuple:  # type: ignore[override]
        """The start, arcs, finals and back-off, read off the arrays."""
        arrays = self._inferred.automaton
        symbols = spell_symbols(self._inferred.symbols, self._job.vocabularies)
        for token in np.setdiff1d(np.arange(FIRST_SYMBOL, len(symbols)), self._inferred.usable).tolist():
            symbols[token] = UnusableSymbol(*symbols[token])
        symbols[UNK] = UNKNOWN
        arcs = []
        finals = {}
        # The tokens before `FIRST_SYMBOL` are reserved. Of those only UNK and EOS have a meaning here.
        for state, token, cost, next_state in arrays.arc_list().tolist():
            if self._inferred.is_partial and state == RECOVERY_STATE:
                continue
            if token >= FIRST_SYMBOL or token == UNK:
                arcs.append(Arc(state, symbols[token], _probability(cost), next_state))
            elif token == EOS:
                finals[state] = _probability(cost)
        backoff = {}
        for state, (lower_state, cost) in enumerate(arrays.backoffs().tolist()):
            # The empty history has nothing to back off to, and an unsmoothed automaton backs off only to recover.
            if state != 0 and not self._inferred.is_partial:
                backoff[state] = (lower_state, _probability(cost))
        return arrays.start, arcs, finals, backoff

    @functools.cached_property
    def _histories(self) -> Histories:
        unsmoothed_order = self._job.recipe.order if self._inferred.is_partial else None
        return Histories(self._inferred.automaton, self._inferred.symbols, self._job.vocabularies, unsmoothed_order)

    def _name_of(self, state: Any) -> Sequence[str]:
        return self._histories.of(state) or [EMPTY_HISTORY]


def _probability(cost: int) -> float:
    """Turn a stored cost, which is a negative natural log in multiples of `UNIT`, into a probability."""
    return float(np.exp(-cost * UNIT))
