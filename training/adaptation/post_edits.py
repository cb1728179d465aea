"""Finding the terms that a person replaced while editing the model's own translation.

The aligner knows nothing of a new term, and often links it wrongly. But if the person kept the words on both sides of
a source word's old translation, then whatever now stands between those two is its new one.
"""

import difflib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .parameters import POST_EDITS


class EditedTerm(NamedTuple):
    """The place of a `source` word, of its `old` translation in the model's sentence, and of its `new` one."""

    source: int
    old: range
    new: range


def find_edited_terms(
    original: Sequence[str], edited: Sequence[str], old_affinities: np.ndarray, new_affinities: np.ndarray
) -> Iterator[EditedTerm]:
    """Yield the terms that were replaced between the model's `original` words and the person's `edited` ones.

    The affinities, as [source, target], are those of the source words with each of the two.
    """
    matcher = difflib.SequenceMatcher(None, original, edited, autojunk=False)
    if matcher.ratio() < POST_EDITS.kept_share:
        return
    # Where each kept word is now. The two edges of the sentence count as kept words.
    kept = {-1: -1, len(original): len(edited)}
    for old_start, new_start, size in matcher.get_matching_blocks():
        kept |= {old_start + k: new_start + k for k in range(size)}
    added = sorted(set(range(len(edited))) - set(kept.values()))
    for source, row in enumerate(old_affinities):
        old = _changed_translation(row, original, kept)
        if old is None or old.start - 1 not in kept or old.stop not in kept:
            continue
        term = EditedTerm(source, old, range(kept[old.start - 1] + 1, kept[old.stop]))
        has_usual_length = 0 < len(term.new) <= len(old) + POST_EDITS.more_words
        if has_usual_length and not _has_another_reading(term, added, old_affinities, new_affinities):
            yield term


def _changed_translation(affinities: np.ndarray, original: Sequence[str], kept: Mapping[int, int]) -> range | None:
    """Return the stretch of the model's words that translated one source word and was changed, if there is just one."""
    is_its_translation = affinities > POST_EDITS.sure_affinity
    edges = np.flatnonzero(np.diff(is_its_translation, prepend=False, append=False)).tolist()
    runs = itertools.starmap(range, zip(edges[::2], edges[1::2], strict=True))
    changed_runs = [run for run in runs if not kept.keys() >= set(run)]
    if len(changed_runs) != 1:
        return None
    (run,) = changed_runs
    changed = [position for position in run if position not in kept]
    if all(len(original[position]) == 1 for position in changed):
        return run  # They are characters of a word, and those that were kept belong to it too.
    return range(changed[0], changed[-1] + 1)


def _has_another_reading(
    term: EditedTerm, added: Sequence[int], old_affinities: np.ndarray, new_affinities: np.ndarray
) -> bool:
    """Tell whether an edit may be something else than a new term for its source word."""
    possible = POST_EDITS.possible_affinity
    others = np.arange(len(old_affinities)) != term.source
    old_was_shared = any(row.max() > possible and row.argmax() in term.old for row in old_affinities[others])
    new_translates_another = new_affinities[others][:, term.new].max(initial=0) > possible
    elsewhere = [position for position in added if position not in term.new]
    has_only_moved = any(new_affinities[term.source, position] > possible for position in elsewhere)
    return bool(old_was_shared or new_translates_another or has_only_moved)
