"""Finding the term that a person has corrected for a source word. `replacements.py` puts it into translations."""

from typing import NamedTuple

from .history import History, strength
from .pairs import Tokens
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
    if strength(latest, count, len(occurrences)) < OVERLAY.sure_correction:
        return None
    return Replacement(tuple(old), new)
