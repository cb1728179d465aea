"""Deciding for each pair of a block of a corpus whether it is a translation, and if not, why not."""

import enum
from collections.abc import Sequence

import numpy as np

from ...vocabulary import Vocabulary
from .agreement import LengthModel, WordModel
from .fillers import find_fillers, find_merged
from .languages import are_alike, find_repeats, find_wrong_languages, is_meant_to_copy
from .sides import Side
from .stretches import OFFSETS, believed_stretches, find_out_of_step


class Reason(enum.Enum):
    """Why a pair is left out, in words that follow a count and "for"."""

    COPY = "a copy of the source"
    SWAPPED = "swapped sides"
    FILLER = "a filler in place of a text"
    MERGED = "also holding the text of the filler beside it"
    OUT_OF_STEP = "being out of step"
    UNRELATED = "sides that do not translate each other"


# Fewer pairs than this show too little of how a corpus is.
_MIN_PAIRS = 30
# A corpus in which fewer of the sources have several words is a list of words, whose pairs cannot be judged so.
_MIN_SHARE_OF_PHRASES = 0.1
# The log odds of its words under which a single pair is surely no translation. Loose translations come near that, so
# such pairs are left out only if they are this share of the corpus.
_SURELY_UNRELATED = -4.0
_MIN_UNRELATED_SHARE = 0.03


def find_reasons(sources: Sequence[str], targets: Sequence[str]) -> dict[int, Reason]:
    """Return by their rows the pairs that are no translations, each with the first reason that applies."""
    # A pair with an empty side is skipped for that, and is no evidence of anything.
    rows = [row for row, source in enumerate(sources) if source.strip() and targets[row].strip()]
    if len(rows) < _MIN_PAIRS:
        return {}
    reasons: dict[int, Reason] = {}
    for reason, applies in _findings([sources[row] for row in rows], [targets[row] for row in rows]).items():
        for number in np.flatnonzero(applies).tolist():
            reasons.setdefault(rows[number], reason)
    return reasons


def _findings(sources: Sequence[str], targets: Sequence[str]) -> dict[Reason, np.ndarray]:
    """Return for each reason the pairs that it applies to. What one has faulted teaches the later ones nothing."""
    vocabulary = Vocabulary()
    source = Side(sources, vocabulary)
    target = Side(targets, vocabulary)
    is_repeat = find_repeats(source, target)
    is_word_list = np.mean(source.stems.lengths > 1) < _MIN_SHARE_OF_PHRASES
    if is_word_list or is_meant_to_copy(source, target, is_repeat):
        return {}

    is_copy, are_swapped = find_wrong_languages(source, target, is_repeat, len(vocabulary))
    is_rewriting = are_alike(source, target, is_repeat)
    if is_rewriting:
        is_copy = np.zeros_like(is_copy)
    is_trusted = ~(is_copy | are_swapped)
    lengths = LengthModel(source, target, OFFSETS)
    is_filler = is_trusted & (find_fillers(source, target) | find_fillers(target, source))
    is_trusted &= ~is_filler
    words = WordModel(source, target, len(vocabulary))
    word_odds = words.log_odds(is_trusted)
    is_out_of_step = find_out_of_step(lengths, word_odds, is_trusted)
    if is_out_of_step.any():  # Without those pairs the words are known better, and so are the ends of a stretch.
        word_odds = words.log_odds(is_trusted & ~is_out_of_step)
        is_out_of_step = believed_stretches(find_out_of_step(lengths, word_odds, is_trusted), lengths, word_odds)
    is_unrelated = is_trusted & ~is_out_of_step & (word_odds + np.minimum(lengths.log_odds(), 0) < _SURELY_UNRELATED)
    if is_rewriting or is_unrelated.mean() < _MIN_UNRELATED_SHARE:
        is_unrelated[:] = False

    return {
        Reason.COPY: is_copy,
        Reason.SWAPPED: are_swapped,
        Reason.FILLER: is_filler,
        Reason.OUT_OF_STEP: is_out_of_step,
        Reason.MERGED: find_merged(is_filler, lengths),
        Reason.UNRELATED: is_unrelated,
    }
