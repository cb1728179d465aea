"""Aligning the letters of a word list with tags, by whichever aligner suits its targets."""

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...text.tags import is_tag_token
from ..bitext import Bitext
from ..job import TrainingJob
from .copy_aligner import align_copies
from .letter_aligner import align_monotone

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
