"""Finding the stretches of a corpus that are out of step, as after a line that one file has lost."""

import numpy as np

from .agreement import LengthModel

# The offsets of a source's true target that are tried. A stretch with a larger one shows only by its words, and so only
# if most of the corpus is sound.
OFFSETS = range(-5, 6)
# What it costs, in log odds, to go out of step or to come back.
_CHANGE_COST = 20.0
# No single pair counts for more than this, so that a stretch rests on many.
_MAX_ODDS_A_PAIR = 4.0
# A stretch is clear if its lengths fit another offset better by this much, in mean log odds.
_CLEAR_GAIN = 0.15
# It is clear too if the mean log odds of its words are under this.
_UNRELATED_ODDS = -1.0


def find_out_of_step(lengths: LengthModel, word_odds: np.ndarray, is_judged: np.ndarray) -> np.ndarray:
    """Return for each pair whether it lies in a stretch whose sources fit their neighbours' targets better.

    The pairs that are not `is_judged` are no evidence either way.
    """
    in_step = lengths.log_odds() + word_odds
    is_out_of_step = np.zeros(len(word_odds), bool)
    for offset in OFFSETS:
        if offset:
            gains = np.clip(lengths.log_odds(offset) - in_step, -_MAX_ODDS_A_PAIR, _MAX_ODDS_A_PAIR)
            is_out_of_step |= _best_stretches(np.where(is_judged, gains, 0))
    return is_out_of_step


def believed_stretches(is_out_of_step: np.ndarray, lengths: LengthModel, word_odds: np.ndarray) -> np.ndarray:
    """Return only the stretches that are clear by their lengths or their words. A list of rare names is by neither."""
    odds_by_offset = {offset: lengths.log_odds(offset) for offset in OFFSETS}
    is_believed = np.zeros_like(is_out_of_step)
    for rows in _runs(is_out_of_step):
        gain = max(odds[rows].mean() for odds in odds_by_offset.values()) - odds_by_offset[0][rows].mean()
        is_believed[rows] = gain > _CLEAR_GAIN or word_odds[rows].mean() < _UNRELATED_ODDS
    return is_believed


def _runs(is_inside: np.ndarray) -> list[slice]:
    """Return each run of items that are inside."""
    edges = np.flatnonzero(np.diff(is_inside, prepend=False, append=False)).tolist()
    return list(map(slice, edges[::2], edges[1::2]))


def _best_stretches(gains: np.ndarray) -> np.ndarray:
    """Return which items lie in the stretches whose gains sum highest, after the cost of each start and each end.

    This is the Viterbi algorithm for two states. It needs only the *lead* of the best path that ends inside a stretch
    over the best that ends outside. A lead beyond the cost of a change settles the state of its item, since the other
    path then does better to branch off from this one. Any other item has the state of the next.
    """
    totals = np.cumsum(gains)
    if (totals - np.minimum.accumulate(np.minimum(totals, 0))).max() <= _CHANGE_COST:
        return np.zeros(len(gains), bool)  # No stretch could pay for its start, as in nearly every corpus.
    leads = []
    lead = -_CHANGE_COST
    for gain in gains.tolist():
        lead = min(max(lead, -_CHANGE_COST), _CHANGE_COST) + gain
        leads.append(lead)
    states = []
    is_inside = leads[-1] > 0
    for lead in reversed(leads):
        if abs(lead) > _CHANGE_COST:
            is_inside = lead > 0
        states.append(is_inside)
    return np.array(states[::-1])
