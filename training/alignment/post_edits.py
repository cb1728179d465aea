"""Finding the terms that a person replaced in a model's own translation.

Between two words that were kept, what stands where a source word's translation stood is its new one. That is surer
than the aligner, which knows nothing of a new term.
"""

import difflib
import itertools
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

# A translation is an edit of the model's if the two share this much of their words.
_KEPT = 0.5
# Affinities: a word is a source word's translation above the first, and may be one above the second.
_OWNED, _POSSIBLE = 0.4, 0.2
_MAX_GROWTH = 2  # words


class Replacement(NamedTuple):
    """The places of a `source` word, of its `old` translation in the model's sentence, and of its `new` one."""

    source: int
    old: range
    new: range


def _runs(flags: np.ndarray) -> Iterator[range]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return itertools.starmap(range, zip(edges[::2], edges[1::2], strict=True))


def _term(run: range, own: Sequence[str], kept: Container[int]) -> range:
    """The part of a run that was changed. Where that is single characters, those that were kept belong to its word."""
    changed = [place for place in run if place not in kept]
    return run if all(len(own[place]) == 1 for place in changed) else range(changed[0], changed[-1] + 1)


def replacements(
    own: Sequence[str], edited: Sequence[str], before: np.ndarray, after: np.ndarray
) -> Iterator[Replacement]:
    """`before` and `after` are the source's affinities with the model's `own` words and with the `edited` ones."""
    matcher = difflib.SequenceMatcher(None, own, edited, autojunk=False)
    if matcher.ratio() < _KEPT:
        return
    kept = {-1: -1, len(own): len(edited)}
    kept |= {start + k: to + k for start, to, size in matcher.get_matching_blocks() for k in range(size)}
    added = sorted(set(range(len(edited))) - set(kept.values()))
    for source, row in enumerate(before):
        changed = [_term(run, own, kept) for run in _runs(row > _OWNED) if not kept.keys() >= set(run)]
        if len(changed) != 1 or (old := changed[0]).start - 1 not in kept or old.stop not in kept:
            continue
        new = range(kept[old.start - 1] + 1, kept[old.stop])
        others = np.arange(len(before)) != source
        is_shared = any(other.max() > _POSSIBLE and other.argmax() in old for other in before[others])
        is_another_s = after[others][:, new].max(initial=0) > _POSSIBLE
        has_moved = any(after[source, place] > _POSSIBLE for place in added if place not in new)
        if 0 < len(new) <= len(old) + _MAX_GROWTH and not (is_shared or is_another_s or has_moved):
            yield Replacement(source, old, new)
