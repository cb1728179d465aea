"""Finding the pairs with a side in the wrong language: a copy of the source, or swapped columns."""

from typing import NamedTuple

import numpy as np

from .sides import Side, sum_by_row

# Added to each stem's count on each side.
_SMOOTHING = 0.5
# The log odds from which a text is surely in the other side's language.
_SURE = 6.0
# If this share of the pairs is surely wrong in one way, the corpus was filled up like that, and less proof is needed.
_WIDESPREAD_SHARE = 0.05
# The two sides are in one language if, apart from copies, they share this much of their runs of letters.
_SAME_LANGUAGE_LIKENESS = 0.5
# Texts are compared by runs of two letters or, from this length on, of four.
_LONG_TEXT = 20
_SAMPLE_PAIRS = 300


class WrongLanguages(NamedTuple):
    """For each pair, whether its target `is_untranslated`, and whether its sides `are_swapped`."""

    is_untranslated: np.ndarray
    are_swapped: np.ndarray


def is_one_language(source: Side, target: Side) -> bool:
    """Tell whether the targets only rewrite their sources, as when spelling is normalised. Copies are then right."""
    changed = [pair for pair in zip(source.texts, target.texts, strict=True) if pair[0] != pair[1]]
    likenesses = [_likeness(*pair) for pair in changed[:: len(changed) // _SAMPLE_PAIRS + 1]]
    return not likenesses or float(np.median(likenesses)) >= _SAME_LANGUAGE_LIKENESS


def _likeness(first: str, second: str) -> float:
    """Return the Dice coefficient of the runs of letters in two texts."""
    size = 2 if len(first) < _LONG_TEXT else 4
    first_runs, second_runs = ({text[k : k + size] for k in range(len(text))} for text in (first, second))
    return 2 * len(first_runs & second_runs) / max(len(first_runs) + len(second_runs), 1)


def find_wrong_languages(source: Side, target: Side, vocabulary_size: int) -> WrongLanguages:
    """Judge each text by how much likelier its words are on the other side. Names are as likely on both."""
    is_copy = np.array(list(map(str.__eq__, source.texts, target.texts)))
    is_trusted = ~is_copy
    # The second round no longer learns from the pairs that the first has found.
    for _ in range(2):
        source_odds, target_odds = _odds_of_other_side(source, target, is_trusted, vocabulary_size)
        looks_swapped = (source_odds > 0) & (target_odds > 0)
        is_trusted = ~is_copy & ~looks_swapped
    are_swapped = _surely_or_widely(looks_swapped, np.minimum(source_odds, target_odds) > _SURE)
    is_untranslated = _surely_or_widely(is_copy & (target.stems.lengths > 0), is_copy & (target_odds > _SURE))
    return WrongLanguages(is_untranslated, are_swapped)


def _surely_or_widely(is_suspect: np.ndarray, is_sure: np.ndarray) -> np.ndarray:
    return is_suspect if is_sure.mean() >= _WIDESPREAD_SHARE else is_sure


def _odds_of_other_side(source: Side, target: Side, is_trusted: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the log odds that each source is in the targets' language, and that each target is in the sources'."""
    source_counts, target_counts = (
        np.bincount(side.stems.values, is_trusted[side.stems.row_of_values()], size) for side in (source, target)
    )

    def odds(side: Side, own_counts: np.ndarray, other_counts: np.ndarray) -> np.ndarray:
        stems = side.stems.values
        # A word is no evidence for itself, so its own occurrence is not counted.
        own = own_counts[stems] - is_trusted[side.stems.row_of_values()]
        return sum_by_row(side.stems, np.log((other_counts[stems] + _SMOOTHING) / (own + _SMOOTHING)))

    return odds(source, source_counts, target_counts), odds(target, target_counts, source_counts)
