"""Telling whether a person corrected the model's word for something, or only chose another form or a free variant.

A correction carries over to other sentences at once, so it is assumed only where the model was sure of another word.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...decoding.forms.relatives import shared_length
from ...evaluation.error_rates import edit_distance
from .affinities import KnownTranslations, folded, likeness
from .parameters import ALIGNMENT, CORRECTIONS


class Correction(NamedTuple):
    """How `sure` it is that a word was corrected, from 0 to 1, and which of the model's words were `replaced`."""

    sure: float = 0.0
    replaced: range = range(0)


def detect_correction(
    source_word: str,
    known: KnownTranslations,
    person_words: Sequence[str],
    model_words: Sequence[str],
    *,
    is_shared: bool = False,
) -> Correction:
    """Return the correction, if any, of a source word that the model knows.

    `person_words` are those that are linked to it in the person's translation, and `is_shared` says that other
    source words are linked to them too. `model_words` are the model's translation of the whole sentence.
    """
    new_words = [word for word in map(folded, person_words) if any(map(str.isalpha, word))]
    old_words = list(map(folded, model_words))
    if _is_choice_of_grammar(source_word, known, new_words):
        return Correction()
    kept = [(old, new) for old in old_words for new in new_words if _is_form_of(old, new, known, is_shared)]
    if {new for _, new in kept}.issuperset(new_words):
        return Correction()
    kept_old_words = {old for old, _ in kept}
    dropped = [position for position, old in enumerate(old_words) if old not in kept_old_words]
    return _surest_run({position: _share_of(old_words[position], known) for position in dropped})


def may_be_mistyped(old: str, new: str) -> bool:
    """Tell whether a new term is the old one with one wrong letter, or with its letters in another order."""
    old = folded(old)
    new = folded(new)
    if len(old) < CORRECTIONS.mistyped_word_letters:
        return False
    return sorted(old) == sorted(new) or edit_distance(list(old), list(new)) <= 1


def _is_form_of(old: str, new: str, known: KnownTranslations, is_shared: bool) -> bool:
    """Tell whether the person's word is the model's, inflected or in a compound, and so is no new term.

    A new word that merely holds the old one, as `Zieldatei` holds `Datei`, is a new term, unless it translates
    other source words too or is a known translation.
    """
    if not likeness(old, new):
        return False
    if is_shared or new in known:
        return True
    return max(len(old), len(new)) - shared_length(old, new) <= ALIGNMENT.ending_letters


def _is_choice_of_grammar(source_word: str, known: KnownTranslations, new_words: Sequence[str]) -> bool:
    """Tell whether a short word, such as an article, merely got one of its rarer translations."""
    is_short = len(source_word.encode()) <= CORRECTIONS.function_word_bytes
    return is_short and any(known.get(word, 0) > CORRECTIONS.known_variant_share for word in new_words)


def _share_of(word: str, known: KnownTranslations) -> float:
    """Return the share of a source word's translations that this target word has, in any of its forms."""
    return sum(share for translation, share in known.items() if likeness(word, translation))


def _surest_run(dropped: dict[int, float]) -> Correction:
    """Return the correction of the word that the model was surest of, with any such neighbours.

    `dropped` has each of the model's words that is not among the person's for this source word, with its share.
    """
    shares = {position: share for position, share in dropped.items() if share > CORRECTIONS.unsure_share}
    if not shares:
        return Correction()
    surest = max(shares, key=shares.__getitem__)
    start = surest
    while start - 1 in shares:
        start -= 1
    end = surest + 1
    while end in shares:
        end += 1
    sure = (shares[surest] - CORRECTIONS.unsure_share) / (CORRECTIONS.sure_share - CORRECTIONS.unsure_share)
    return Correction(min(sure, 1), range(start, end))
