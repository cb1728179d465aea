"""Finding at which order a model's n-gram automaton knew each token of a translation, and what backing off cost.

The search keeps only the scores. So the chosen path is walked through the automaton again here.

A model's automata are its *streams*. One reads either the target words or the *symbols*, which are pairs of source and
target words. Some also read a token for each jump forward or back in the source.
"""

import bisect
import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.adjacency import find_arc
from ...arrays.jit import kernel
from ...automaton import UNIT, BackoffAutomaton
from ...modelfile import Contents
from ...streams import SYMBOLS, WORDS, Stream, get_streams
from ...transducer import BACK, FIRST_SYMBOL, FORWARD, Symbols
from ...vocabulary import BOS, EOS, UNK, Vocabulary
from ..decoders import kind_of
from ..results import Step
from .fields import TracedToken

# The `kind` of each symbol that has no words.
_SPECIAL_KINDS = {EOS: "end", UNK: "unknown", FORWARD: "forward", BACK: "back"}
# The state of an automaton that has no history.
_ROOT = 0
# How far the sum of a step's log probabilities may be from the search's value, which was added up in less precision.
_TOLERANCE = 1e-3


class _PathToken(NamedTuple):
    """A symbol or a target word to be read: its id, and what `TracedToken` shows of it."""

    id: int
    kind: str
    source: tuple[str, ...] = ()
    target: tuple[str, ...] = ()


@kernel
def _has_arc(automaton: BackoffAutomaton, state: int, token: int) -> bool:
    return find_arc(automaton.states, automaton.arcs, state, token) >= 0


class _AutomatonWalk:
    """A walk through an automaton from the start of a sentence.

    A state does not record its order. So the walk keeps, as `_states[k]`, the state that the last k tokens lead to.
    The list ends at the present state, and its length is the order of the n-gram that is tried next.
    """

    def __init__(self, automaton: BackoffAutomaton) -> None:
        self._automaton = automaton
        self._states = [_ROOT]
        self._advance(BOS)

    def _advance(self, token_id: int) -> float:
        """Move on by one token, and return its log probability."""
        costs, reached = self._automaton.steps(np.array(self._states), np.full(len(self._states), token_id))
        states = [_ROOT, *reached.tolist()]
        # Histories that are longer than the automaton knows all lead to the present state, and are cut off.
        self._states = states[: states.index(states[-1]) + 1]
        return -float(costs[-1])

    def read(self, token: _PathToken, token_id: int) -> TracedToken:
        """Move on by one token, which the automaton knows as `token_id`, and say how it was found."""
        state = self._states[-1]
        backoff_units = 0
        while state != _ROOT and not _has_arc(self._automaton, state, token_id):
            state, cost = self._automaton.backoffs(np.array([state]))[0].tolist()
            backoff_units -= cost
        order_tried = len(self._states)
        # The state at index k has a history of k tokens, which with the token itself make an n-gram of order k + 1.
        # A state that keeps only the last word of its oldest symbol is not in the list, and counts as the one before.
        order_found = bisect.bisect_right(self._states, state)
        logprob = self._advance(token_id)
        return TracedToken(
            token.kind, token.source, token.target, order_tried, order_found, backoff_units * UNIT, logprob
        )


def _choose_feature(contents: Contents, streams: Mapping[str, Stream]) -> str | None:
    """Return the feature to trace: the joint model of symbols, or else a language model of target words, or None."""
    if not kind_of(contents.settings).smoothed:
        return None
    if "joint" in streams and contents.has("symbols"):
        return "joint"
    language_models = [name for name, stream in streams.items() if stream.reads == WORDS and name.endswith("lm")]
    if "lm" in language_models:
        return "lm"
    return language_models[0] if language_models else None


class Tracer:
    """Traces paths through one n-gram model of a decoder, whose features are `feature_names`.

    `feature` names that model, or is None if the decoder has none that can be traced.
    """

    def __init__(self, contents: Contents, vocabularies: Sequence[Vocabulary], feature_names: Sequence[str]) -> None:
        streams = {name: stream for name, stream in get_streams(contents).items() if name in feature_names}
        self.feature = _choose_feature(contents, streams)
        self._source_vocabulary, self._target_vocabulary = vocabularies
        if self.feature is not None:
            self._stream = streams[self.feature]
            self._feature_column = feature_names.index(self.feature)
        if self.feature == "joint":
            self._symbols = contents.get("symbols", Symbols)

    def _symbol_token(self, symbol: int) -> _PathToken:
        if symbol < FIRST_SYMBOL:
            return _PathToken(symbol, _SPECIAL_KINDS[symbol])
        source = self._source_vocabulary.spell(self._symbols.source.row(symbol))
        target = self._target_vocabulary.spell(self._symbols.target.row(symbol))
        return _PathToken(symbol, "symbol", tuple(source), tuple(target))

    def _word_token(self, word: str) -> _PathToken:
        return _PathToken(self._target_vocabulary.ids.get(word, UNK), "word", target=(word,))

    def _possible_readings(self, step: Step) -> Iterator[list[_PathToken]]:
        """Yield each list of tokens that the n-gram model may have read for a step.

        There are two for an unknown word, which a language model may have read as unknown however it is then written.
        """
        if self._stream.reads == WORDS:
            if step.unknown:
                yield [self._symbol_token(UNK)]
            yield [self._word_token(word) for word in step.target]
        else:
            # A step lists its jumps among its symbols, but a stream that reads SYMBOLS does not see them.
            unread_jumps = (FORWARD, BACK) if self._stream.reads == SYMBOLS else ()
            yield [self._symbol_token(symbol) for symbol in step.symbols if symbol not in unread_jumps]

    def _automaton_id(self, token: _PathToken) -> int:
        """Return the id under which the automaton knows a token. A stream may have a table that renumbers them."""
        renumbering = self._stream.tokens
        return int(renumbering[token.id]) if len(renumbering) else token.id

    def _trace_step(
        self, start: _AutomatonWalk, step: Step, ends_sentence: bool
    ) -> tuple[list[TracedToken], _AutomatonWalk]:
        """Return the reading of a step that gives the search's value, or no tokens if none does; and the walk after."""
        walk = start
        for tokens in self._possible_readings(step):
            if ends_sentence:
                tokens.append(self._symbol_token(EOS))
            # Each reading starts from the same point. A shallow copy is enough, as a walk replaces its list of states
            # and never changes it.
            walk = copy.copy(start)
            traced = [walk.read(token, self._automaton_id(token)) for token in tokens]
            logprob = sum(token.logprob for token in traced)
            if math.isclose(logprob, step.features[self._feature_column], abs_tol=_TOLERANCE):
                return traced, walk
        return [], walk

    def trace(self, steps: Sequence[Step]) -> list[list[TracedToken]]:
        """Return the tokens of each step of one sentence."""
        if self.feature is None:
            return [[] for _ in steps]
        walk = _AutomatonWalk(self._stream.automaton)
        tokens_by_step = []
        for step in steps:
            tokens, walk = self._trace_step(walk, step, ends_sentence=step is steps[-1])
            tokens_by_step.append(tokens)
        return tokens_by_step
