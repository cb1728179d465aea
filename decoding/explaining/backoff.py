"""Walking a path through an n-gram automaton again, to see at which order each of its symbols was found."""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.adjacency import find_arc
from ...arrays.jit import kernel
from ...automaton import UNIT, Automaton
from ...modelfile import Contents
from ...streams import SYMBOLS, WORDS, get_streams
from ...transducer import BACK, FIRST_SYMBOL, FORWARD, Symbols
from ...vocabulary import BOS, EOS, UNK, Vocabulary
from ..decoders import kind_of
from ..results import Step

# An id, then the first fields of its `Symbol`.
_Token = tuple[int, str, tuple[str, ...], tuple[str, ...]]
_SPECIAL = {EOS: "end", UNK: "unknown", FORWARD: "forward", BACK: "back"}


class Symbol(NamedTuple):
    """One token that the n-gram model read. `kind` is "symbol", "word", "unknown", "forward", "back" or "end".

    The search for it began at order `tried` and found it at `order`. `logprob` includes `backoff`, the sum
    of the log back-off weights paid on the way down.
    """

    kind: str
    source: tuple[str, ...]
    target: tuple[str, ...]
    tried: int
    order: int
    backoff: float
    logprob: float


@kernel
def _has_arc(automaton: Automaton, state: int, token: int) -> bool:
    return find_arc(automaton.states, automaton.arcs, state, token) >= 0


class _Walk:
    """`_states[k]` is the state that the last k tokens lead to; the list ends at the present state."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton, self._states = automaton, [0]
        self.read(BOS)

    def read(self, token: int) -> tuple[int, int, float, float]:
        """The order tried, the order found, the back-off paid and the log probability."""
        automaton, states = self._automaton, self._states
        state, paid = states[-1], 0
        while state and not _has_arc(automaton, state, token):
            state, cost = automaton.backoffs(np.array([state]))[0].tolist()
            paid -= cost
        costs, reached = automaton.steps(np.array(states), np.full(len(states), token))
        following = [0, *reached.tolist()]
        self._states = following[: following.index(following[-1]) + 1]
        return len(states), states.index(state) + 1, paid * UNIT, -float(costs[-1])


class Tracer:
    """Follows the feature `name`: the joint model of symbols, or else the first model of target words, or none."""

    def __init__(self, contents: Contents, vocabularies: Sequence[Vocabulary], names: Sequence[str]) -> None:
        streams = {name: stream for name, stream in get_streams(contents).items() if name in names}
        streams = streams if kind_of(contents.settings).ngrams else {}
        usable = ["joint"] if "joint" in streams and contents.has("symbols") else []
        usable += [name for name, stream in streams.items() if stream.reads == WORDS and name.endswith("lm")]
        self.name = min(usable, key=lambda name: (name != "joint", name != "lm"), default=None)
        self._symbols = contents.get("symbols", Symbols) if "joint" in usable else ()
        self._vocabularies = vocabularies
        if self.name:
            self._stream = streams[self.name]
            self._column = names.index(self.name)

    def _symbol(self, token: int) -> _Token:
        if token < FIRST_SYMBOL:
            return token, _SPECIAL[token], (), ()
        sides = zip(self._vocabularies, self._symbols, strict=True)
        source, target = (tuple(vocabulary.spell(side.row(token))) for vocabulary, side in sides)
        return token, "symbol", source, target

    def _readings(self, step: Step) -> Iterator[list[_Token]]:
        """What the search may have read. An unknown word may count as such however it is then written."""
        if self._stream.reads != WORDS:
            skipped = (FORWARD, BACK) if self._stream.reads == SYMBOLS else ()
            yield [self._symbol(token) for token in step.symbols if token not in skipped]
            return
        if step.unknown:
            yield [self._symbol(UNK)]
        yield [(self._vocabularies[1].ids.get(word, UNK), "word", (), (word,)) for word in step.target]

    def _read(self, walk: _Walk, token: _Token) -> Symbol:
        (number, kind, source, target), own = token, self._stream.tokens
        return Symbol(kind, source, target, *walk.read(int(own[number]) if len(own) else number))

    def trace(self, steps: Sequence[Step]) -> list[list[Symbol]]:
        """The tokens of each step. A step has none if they do not give the value that the search gave it."""
        traced: list[list[Symbol]] = [[] for _ in steps]
        if not self.name:
            return traced
        before = walk = _Walk(self._stream.automaton)
        for number, step in enumerate(steps):
            for tokens in self._readings(step):
                walk = copy.copy(before)
                end = [self._symbol(EOS)] * (step is steps[-1])
                read = [self._read(walk, token) for token in tokens + end]
                if math.isclose(sum(symbol.logprob for symbol in read), step.features[self._column], abs_tol=1e-3):
                    traced[number] = read
                    break
            before = walk
        return traced
