"""Finding the term that a person has corrected for a source word. `replacements.py` puts it into translations."""

from typing import NamedTuple

from .evidence import outvotes_for_term
from .history import History, strength
from .pairs import LearntPair, Tokens
from .parameters import OVERLAY


class Replacement(NamedTuple):
    """A source word that the model translates as the `old` tokens is now to get the `new` ones."""

    old: Tokens
    new: Tokens


def find_replacement(history: History, word: str) -> Replacement | None:
    """Return the correction that a source word got when it was last seen, if it is sure and still holds."""
    occurrences = history.of_word(word)
    if not occurrences:
        return None
    latest = occurrences[0]
    old = latest.pair.replaced[latest.place]
    if not old or latest.pair.corrected[latest.place] < OVERLAY.sure_correction:
        return None
    new = latest.linked_tokens
    count = sum(occurrence.linked_tokens == new for occurrence in occurrences)
    # A correction that is old, and that the word's other pairs do not share, is no longer sure enough.
    if strength(latest, count, len(occurrences)) < OVERLAY.sure_correction:
        return None
    if not outvotes_for_term(count, latest.pair, latest.place):
        return None
    return Replacement(tuple(old), new)


def correction_holds(history: History, pair: LearntPair, place: int) -> bool:
    """Tell whether a word of a learnt pair had the same translation when last seen, and enough pairs agree on it."""
    new = pair.linked_tokens(place)
    agreeing = [occurrence.linked_tokens == new for occurrence in history.of_word(pair.source[place])]
    return agreeing[0] and outvotes_for_term(sum(agreeing), pair, place)
