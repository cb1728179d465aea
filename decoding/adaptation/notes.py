"""Telling whoever taught a pair what it changes in other sentences."""

from collections.abc import Callable, Sequence

from ...text.pretokenizer import STAND_IN
from ...text.units import JOIN
from .corrected_terms import correction_holds
from .overlay import Overlay
from .pairs import LearntPair, PairKind
from .parameters import OVERLAY

# Makes text of some tokens of one language.
Speller = Callable[[Sequence[str]], str]

_ONLY_ITSELF = "it is used only for this exact source, since it is far from what the model would write"


def notes_on(source: str, overlay: Overlay, spell_source: Speller, spell_target: Speller) -> tuple[str, ...]:
    """Return a plain sentence for each word that the pair for a source has taught, and for what was held back."""
    notes = []
    for pair in overlay.history.taught_for(source):
        if pair.kind == PairKind.ALONE:
            notes.append(_ONLY_ITSELF)
        if pair.symbols:  # The "words" of a model of letters are letters, which are never corrected.
            continue
        for place in range(len(pair.corrected)):
            if not _is_taught(pair, place, overlay):
                continue
            word = spell_source(_tokens_of_word(pair, place))
            translation = spell_target(pair.linked_tokens(place))
            if not translation or STAND_IN.search(word + translation):
                continue
            if pair.replaced[place] is None or correction_holds(overlay.history, pair, place):
                notes.append(f"{word} is now {translation}")
            else:
                notes.append(f"{word} becomes {translation} elsewhere only if more pairs agree")
    return tuple(dict.fromkeys(notes))


def _is_taught(pair: LearntPair, place: int, overlay: Overlay) -> bool:
    """Tell whether a pair brought a new word or surely corrected a known one, and no later pair says otherwise."""
    is_new_word = pair.replaced[place] is None
    least_sureness = OVERLAY.noted_new_word if is_new_word else OVERLAY.sure_correction
    has_letters = any(map(str.isalpha, pair.source[place]))
    return has_letters and pair.corrected[place] >= least_sureness and overlay.history.still_holds(pair, place)


def _tokens_of_word(pair: LearntPair, place: int) -> Sequence[str]:
    """Return the tokens of the word that starts at a place. There are several if it was cut into pieces."""
    end = place + 1
    while end < len(pair.source) and pair.source[end].startswith(JOIN):
        end += 1
    return pair.source[place:end]
