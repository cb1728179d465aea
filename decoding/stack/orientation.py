"""Lexicalised reordering in the stack search: which way a phrase lies from the one before, and what that scores.

`features.py` lists the four orientations. Each entry of the phrase table has a cost for following in each orientation
("entering"), and one for being followed in each ("leaving"). Many entries have the same costs, so an entry only has the
number of a row in `PhraseTable.turn_rows`, which the search calls `orientation_costs`.

A *hypothesis* is a partial translation, and an *option* is a translation of the phrase that it may read next. An
option's *symbols* are the smallest pairs of source and target words that it is made of.
"""

import numpy as np

from ...arrays.jit import inline
from ...phrase_table import ORIENTATION_UNIT
from ...transducer import BACK, FORWARD
from .features import MONOTONE, ORIENTATIONS, RETURN, SKIP, SWAP

# A row has the costs of entering, by orientation, and from this column on those of leaving.
LEAVING = len(ORIENTATIONS)
# What `jump_before` gives when there is no jump token.
NO_JUMP = 0


@inline
def _is_all_read(hypothesis: np.record, start: int, end: int) -> bool:
    """Return whether a hypothesis has read every word between two nodes.

    Every word before `first_unread` is read, and bit b of `coverage` says whether the word b places after that is.
    """
    low = max(start - hypothesis.first_unread, 0)
    high = end - hypothesis.first_unread
    if high <= low:
        return True
    mask = (1 << (high - low)) - 1
    return ((~hypothesis.coverage >> low) & mask) == 0


@inline
def orientation_of(hypothesis: np.record, start: int, end: int) -> int:
    """Return the orientation of the phrase from `start` to `end`, if a hypothesis reads it next."""
    if start >= hypothesis.last_end:
        return MONOTONE if _is_all_read(hypothesis, hypothesis.last_end, start) else SKIP
    return SWAP if _is_all_read(hypothesis, end, hypothesis.last_end) else RETURN


@inline
def entering_score(orientation_costs: np.ndarray, option: np.record, orientation: int) -> float:
    """Return the log probability that an option follows the phrase before it in this orientation."""
    return -ORIENTATION_UNIT * orientation_costs[option.orientation_row, orientation]


@inline
def leaving_score(orientation_costs: np.ndarray, hypothesis: np.record, orientation: int) -> float:
    """Return the log probability that the last phrase of a hypothesis is followed in this orientation."""
    return -ORIENTATION_UNIT * orientation_costs[hypothesis.orientation_row, LEAVING + orientation]


@inline
def jump_before(orientation: int, tokens: np.ndarray, option: np.record) -> tuple[int, int]:
    """Return the jump token that goes before an option's symbols, or `NO_JUMP`, and where in `tokens` those then start.

    Some n-gram models read the symbols with a token for each jump in the source. An option's symbols may begin with a
    jump forward of their own, and two jumps in a row are written as one: a jump back takes its place, and a jump
    forward is not added to it.
    """
    first_symbol = np.int64(option.symbols_start)
    begins_forward = first_symbol < option.tokens_end and tokens[first_symbol] == FORWARD
    if orientation == SWAP or orientation == RETURN:
        return BACK, (first_symbol + 1 if begins_forward else first_symbol)  # type: ignore[return-value]
    if orientation == SKIP and not begins_forward:
        return FORWARD, first_symbol  # type: ignore[return-value]
    return NO_JUMP, first_symbol  # type: ignore[return-value]
