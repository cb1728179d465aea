"""Aligning the letters of a word list with tags, and labelling each pair as a string of edits."""

from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.edits.alphabet import COPY, DELETE, FIRST_INSERT
from ...text.tags import is_tag_token
from ..alignment.letter_aligner import align_monotone
from ..bitext import Bitext
from ..job import TrainingJob
from .copy_aligner import align_copies

# Targets are made from their words' own letters if they hold over this share of them.
_MIN_KEPT_SHARE = 0.5


def align_tagged(job: TrainingJob, bitext: Bitext) -> Ragged:
    """Return the links of each pair. Tags get none.

    An inflected form keeps most of its lemma, so its copies are linked. Phones and another script keep nothing, so
    each letter is linked to what it stands for.
    """
    source_words, target_words = job.vocabularies
    is_letter = ~np.array([is_tag_token(token) for token in source_words.words])[bitext.source.values]
    lengths = np.bincount(bitext.source.row_of_values()[is_letter], minlength=bitext.rows)
    words = Bitext.unaligned(Ragged(bitext.source.values[is_letter], offsets_of(lengths)), bitext.target)

    copy_of = target_words.encode([source_words.words]).values
    writes_phones = job.tokenizers[1].mode == "none"
    if writes_phones or _kept_share(words.source.mapped(copy_of), words.target) <= _MIN_KEPT_SHARE:
        return align_monotone(words, job.workers)
    return align_copies(words, copy_of, len(target_words))


def _kept_share(sources: Ragged, targets: Ragged) -> float:
    """Return the share of the sources' letters that their own targets have too. Both are in target ids."""
    pairs = zip(sources.lists(), targets.lists(), strict=True)
    kept = sum(letter in target for source, target in pairs for letter in source)
    return kept / len(sources.values)


def label_edits(copies: Sequence[int], target: Sequence[int], links: Sequence[tuple[int, int]]) -> list[int]:
    """Return the edits that turn a word into its target. `copies` are the word's letters, in target ids.

    A letter that is linked to the same letter is copied. Any other is deleted, and what it is linked to is inserted
    straight after. Between two links, the unlinked letters are deleted first, and then the unlinked ones inserted.
    A link that crosses an earlier one is passed over.
    """
    edits: list[int] = []
    read = 0
    written = 0

    def inserts(end: int) -> list[int]:
        return [FIRST_INSERT + letter for letter in target[written:end]]

    for i, j in sorted(links):
        if j < written or i >= len(copies):
            continue
        if i < read:  # The letter has several links, and this is not its first.
            edits += inserts(j + 1)
        else:
            edits += [DELETE] * (i - read) + inserts(j)
            edits += [COPY] if copies[i] == target[j] else [DELETE, FIRST_INSERT + target[j]]
        read = i + 1
        written = j + 1
    return edits + [DELETE] * (len(copies) - read) + inserts(len(target))
