"""Finding the pairs with a side in the wrong language: a copy of the source, or swapped columns."""

from typing import NamedTuple

import numpy as np

from .sides import Side, is_in_same_row, sum_by_row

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
# A target repeats its source if they have this share of their words in common.
_REPEATED_SHARE = 0.8
# Copies are meant if they are this share of a corpus, or if the sources have this share of the other targets' words.
_NEARLY_ALL = 0.85
_SAME_LANGUAGE_WORDS = 0.4
# The languages of the sides are learnt in rounds, each from the pairs that the last did not fault.
_ROUNDS = 3
_FIRST_SHARE = 0.3
_MOST = 0.55


class WrongLanguages(NamedTuple):
    """For each pair, whether it `is_copy` of a source that needs translating, and whether its sides `are_swapped`."""

    is_copy: np.ndarray
    are_swapped: np.ndarray


def find_repeats(source: Side, target: Side) -> np.ndarray:
    """Return for each pair whether its target only repeats the words of its source."""
    shared = sum_by_row(target.stems, is_in_same_row(target.stems, source.stems))
    return (shared > 0) & (shared >= _REPEATED_SHARE * np.maximum(source.stems.lengths, target.stems.lengths))


def is_meant_to_copy(source: Side, target: Side, is_repeat: np.ndarray) -> bool:
    """Tell whether a corpus is mostly copies on purpose. It is not if the rest are in another language."""
    if is_repeat.mean() <= 0.5:
        return False
    other_stems = target.stems.values[~is_repeat[target.stems.row_of_values()]]
    return is_repeat.mean() >= _NEARLY_ALL or np.isin(other_stems, source.stems.values).mean() >= _SAME_LANGUAGE_WORDS


def are_alike(source: Side, target: Side, is_repeat: np.ndarray) -> bool:
    """Tell whether the targets only rewrite their sources, as when spelling is modernised. Copies are then right."""
    rows = np.flatnonzero(~is_repeat).tolist()
    likenesses = [_likeness(source.texts[row], target.texts[row]) for row in rows[:: len(rows) // _SAMPLE_PAIRS + 1]]
    return float(np.median(likenesses)) >= _SAME_LANGUAGE_LIKENESS


def _likeness(first: str, second: str) -> float:
    """Return the Dice coefficient of the runs of letters in two texts."""
    size = 2 if len(first) < _LONG_TEXT else 4
    first_runs, second_runs = ({text[k : k + size] for k in range(len(text))} for text in (first, second))
    return 2 * len(first_runs & second_runs) / max(len(first_runs) + len(second_runs), 1)


def find_wrong_languages(source: Side, target: Side, is_repeat: np.ndarray, vocabulary_size: int) -> WrongLanguages:
    """Judge each text by how much likelier its words are on the other side. Names are as likely on both."""
    # The first round learns from the start of the corpus alone, which tells the sides apart even if half is swapped.
    is_trusted = ~is_repeat & (np.arange(len(is_repeat)) < _FIRST_SHARE * len(is_repeat))
    for _ in range(_ROUNDS):
        source_odds, target_odds = _odds_of_other_side(source, target, is_trusted, vocabulary_size)
        looks_swapped = (source_odds > 0) & (target_odds > 0)
        is_trusted = ~is_repeat & ~looks_swapped
        if looks_swapped.sum() > _MOST * (~is_repeat).sum():  # It was the start that is swapped.
            is_trusted = looks_swapped
    are_swapped = _all_if_widespread(looks_swapped, np.minimum(source_odds, target_odds) > _SURE)
    return WrongLanguages(_all_if_widespread(is_repeat, is_repeat & (target_odds > _SURE)), are_swapped)


def _all_if_widespread(is_suspect: np.ndarray, is_sure: np.ndarray) -> np.ndarray:
    """Return the pairs that are surely wrong or, if those are widespread, all that are suspect."""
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
