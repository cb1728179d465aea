"""Inferring an automaton over extended symbols that backs off through their last words.

An *extended symbol* reads a few source words and writes their target words. An n-gram model forgets a whole symbol each
time that it backs off. But many symbols end in the same target word, and that word alone says much about what follows.
So this model forgets a symbol in two steps: first all but its *last word*, and then that too. After the symbols
(la, the) and (casa roja, red house), a model of order 3 has these histories, from the longest to the shortest:

    depth 3    (..., the) (casa roja, red house)
    depth 2    (casa roja, red house)
    depth 1    (..., house)
    depth 0    nothing

So the automaton holds a language model of the target as well, and is still one automaton. An *event* is a history with
the token that follows it, and a *place* is an index into the tokens of all the strings.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.packed import rounded_to
from ...arrays.ragged import Ragged
from ...automaton import UNIT, BackoffAutomaton, integer_costs
from ...transducer import Symbols
from ...vocabulary import BOS, EOS
from .counting import NgramLevel, unigram_level, with_ends
from .estimation import MIN_BACKOFF, discount
from .smoothing import Smoothing

# A model stores the costs of such an automaton as multiples of this, so that each takes only a few bits.
COST_STEP = 1 / 16


class _Counts(NamedTuple):
    """The events and the histories of one depth."""

    events: NgramLevel  # `parent` is the event's history, and `suffix` is the same event one depth lower.
    event_places: np.ndarray  # By event: a place at which its token stands.
    shorter: np.ndarray  # By history: the history of one depth lower that it backs off to.
    history_at: np.ndarray  # By place: the history before it, or -1 if the string so far is too short for this depth.


class _Estimate(NamedTuple):
    """The events of one depth that are kept, and its states: the histories that have such an event."""

    is_kept: np.ndarray  # By event.
    probabilities: np.ndarray  # By event.
    backoff_weights: np.ndarray  # By history.
    state_of: np.ndarray  # By history: its number among the states of all depths, or -1.


class _Arcs(NamedTuple):
    """Some arcs, with an item in each array for each."""

    origins: np.ndarray
    tokens: np.ndarray
    costs: np.ndarray
    next_states: np.ndarray


def infer_with_word_backoff(
    strings: Ragged, symbols: Symbols, order: int, smoothing: Smoothing, thresholds: Sequence[float]
) -> BackoffAutomaton:
    """Return the automaton of `strings` of ids in `symbols`. Its longest histories reach `order` - 1 symbols back,
    and know the oldest of those only by its last word.

    An event of depth d is left out if it was seen at most `thresholds[d]` times. A threshold holds for the greater
    depths too, unless theirs is higher. The smoothing is always interpolated.
    """
    tokens = with_ends(strings).values
    last_words = _last_word_ids(symbols)
    counts = _count(tokens, last_words, max_depth=max(2 * order - 3, 0))
    return _as_automaton(counts, _estimate(counts, smoothing, thresholds), last_words)


def with_rounded_costs(automaton: BackoffAutomaton) -> BackoffAutomaton:
    """Round all costs to `COST_STEP`. Those of the root are too, since a transducer packs them with the rest."""
    costs, next_states = automaton.root.T
    root = np.column_stack([rounded_to(costs, round(COST_STEP / UNIT)), next_states])
    return automaton.rounded(COST_STEP)._replace(root=root)


def _last_word_ids(symbols: Symbols) -> np.ndarray:
    """Number the symbols so that those with the same last target word have the same number.

    A symbol that writes nothing is known by its last source word. A reserved token has neither, and stands alone.
    """
    reserved, read, written = range(3)
    kinds = np.full(symbols.source.rows, reserved, np.int32)
    words = np.arange(symbols.source.rows, dtype=np.int32)
    for kind, side in ((read, symbols.source), (written, symbols.target)):
        rows = np.flatnonzero(side.lengths)
        kinds[rows] = kind
        words[rows] = side.values[side.offsets[rows + 1] - 1]
    ids, _ = factorize(pack(kinds, words))
    return ids


def _count(tokens: np.ndarray, last_words: np.ndarray, max_depth: int) -> list[_Counts]:
    """Count the events of each depth in strings that lie end to end, each between `BOS` and `EOS`."""
    token_count = len(last_words)
    places = np.flatnonzero(tokens != BOS).astype(np.int32)  # Those that have a history of the current depth.
    unigrams = unigram_level(np.bincount(tokens[places], minlength=token_count))
    unigram_places = np.full(token_count, -1, np.int32)
    unigram_places[tokens] = np.arange(len(tokens))
    levels = [_Counts(unigrams, unigram_places, np.zeros(1, np.int32), np.zeros(len(tokens), np.int32))]
    event_at = tokens
    for depth in range(1, max_depth + 1):
        distance = (depth + 1) // 2  # How far back the oldest token of the history lies.
        if depth % 2:
            added = last_words[tokens[places - distance]]
        else:
            # The start of a string is fully known at the odd depth, and nothing comes before it.
            places = places[tokens[places - distance] != BOS]
            added = tokens[places - distance]
        shorter_at = levels[-1].history_at
        histories, first = factorize(pack(shorter_at[places], added))
        shorter = shorter_at[places[first]]
        events, first = factorize(pack(histories, tokens[places]))
        event_places = places[first]
        event_counts = np.bincount(events, minlength=len(first)).astype(np.float32)
        level = NgramLevel(histories[first], tokens[event_places], event_at[event_places], event_counts)
        levels.append(_Counts(level, event_places, shorter, _by_place(histories, places, len(tokens))))
        event_at = _by_place(events, places, len(tokens))
    return levels


def _by_place(values: np.ndarray, places: np.ndarray, place_count: int) -> np.ndarray:
    """Return an array that has the `values` at their `places`, and -1 elsewhere."""
    spread = np.full(place_count, -1, np.int32)
    spread[places] = values
    return spread


def _estimate(counts: Sequence[_Counts], smoothing: Smoothing, thresholds: Sequence[float]) -> list[_Estimate]:
    """Smooth the counts, from depth 0 up. Depth 0 keeps every token, and backs off to a uniform distribution."""
    levels = [level.events for level in counts]
    lower_probabilities = np.array([1 / (len(levels[0].token) - 1)])  # `BOS` is never predicted.
    state_count = 0
    estimates = []
    for depth, events in enumerate(levels):
        threshold = max(thresholds[: depth + 1], default=0) if depth else -1
        is_kept = events.counts > threshold
        shares = discount(smoothing, levels, depth) * is_kept
        history_count = len(counts[depth].shorter)
        weights = np.maximum(1 - np.bincount(events.parent, shares, history_count), MIN_BACKOFF)
        probabilities = shares + weights[events.parent] * lower_probabilities[events.suffix]

        is_state = np.bincount(events.parent[is_kept], minlength=history_count) > 0
        state_of = np.where(is_state, state_count + np.cumsum(is_state) - 1, -1).astype(np.int32)
        state_count += int(is_state.sum())
        estimates.append(_Estimate(is_kept, probabilities, weights, state_of))
        lower_probabilities = probabilities
    return estimates


def _as_automaton(
    counts: Sequence[_Counts], estimates: Sequence[_Estimate], last_words: np.ndarray
) -> BackoffAutomaton:
    """Make an arc of each event that is kept, and a back-off step for each state."""
    arcs = [_arcs_of_depth(depth, counts, estimates) for depth in range(len(counts))]
    origins, tokens, costs, next_states = map(np.concatenate, zip(*arcs, strict=True))
    costs[BOS] = integer_costs(np.array(-np.inf))
    # A symbol that the strings lack leads to the state of its last word, if another symbol has made one.
    places = counts[0].event_places
    is_seen = places >= 0
    word_states = np.zeros(len(last_words), np.int32)
    word_states[last_words[is_seen]] = _states_after(places, arcs[0].tokens, counts[:2], estimates[:2])[is_seen]
    next_states[np.flatnonzero(~is_seen)] = word_states[last_words[~is_seen]]

    backoff_states = [np.zeros(1, np.int32)]  # The root backs off to nothing.
    backoff_weights = [np.ones(1)]
    for level, estimate, lower in zip(counts[1:], estimates[1:], estimates, strict=False):
        is_state = estimate.state_of >= 0
        backoff_states.append(lower.state_of[level.shorter[is_state]])
        backoff_weights.append(estimate.backoff_weights[is_state])

    is_root = origins == 0
    return BackoffAutomaton.of(
        root=np.column_stack([costs[is_root], next_states[is_root]]),
        arcs=[column[~is_root] for column in (origins, tokens, costs, next_states)],
        backoff=(np.concatenate(backoff_states), integer_costs(np.log(np.concatenate(backoff_weights)))),
    )


def _arcs_of_depth(depth: int, counts: Sequence[_Counts], estimates: Sequence[_Estimate]) -> _Arcs:
    events = counts[depth].events
    estimate = estimates[depth]
    kept = np.flatnonzero(estimate.is_kept)
    tokens = events.token[kept]
    # The token adds two to the depth of what is known: its last word, and the rest of it.
    next_depth = depth + 2
    reachable = slice(next_depth + 1)
    return _Arcs(
        origins=estimate.state_of[events.parent[kept]],
        tokens=tokens,
        costs=integer_costs(np.log(estimate.probabilities[kept])),
        next_states=_states_after(counts[depth].event_places[kept], tokens, counts[reachable], estimates[reachable]),
    )


def _states_after(
    places: np.ndarray, tokens: np.ndarray, counts: Sequence[_Counts], estimates: Sequence[_Estimate]
) -> np.ndarray:
    """Return the deepest state, of these depths, that stands for the history after each of the tokens at `places`.

    It is the root after the end of a string, and after a token that the strings lack, whose place is -1.
    """
    states = np.zeros(len(places), np.int32)
    rows = np.flatnonzero((places >= 0) & (tokens != EOS))
    for level, estimate in zip(counts, estimates, strict=True):
        histories = level.history_at[places[rows] + 1]
        rows = rows[histories >= 0]
        deeper_states = estimate.state_of[histories[histories >= 0]]
        rows = rows[deeper_states >= 0]
        states[rows] = deeper_states[deeper_states >= 0]
    return states
