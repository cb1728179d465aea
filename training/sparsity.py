"""Telling whether a corpus is *sparse*: then several aligners vote, and unexplained words are checked for."""

from .bitext import Bitext
from .job import TrainingJob
from .phrases.recurrence import is_repetitive
from .sizes import SMALL_TEXT, TINY_TEXT


def is_sparse(job: TrainingJob, bitext: Bitext) -> bool:
    """Return whether a corpus is so small that many links of its rare words are wrong, and need more care.

    That is a tiny corpus, or a small one that repeats itself as a catalogue does, or that has a background. On other
    small ones, such as the Bribri and the Luganda of the benchmarks, that care changes chrF by about 0.1 either way.
    """
    words = len(bitext.source.values)
    if words < TINY_TEXT:
        return True
    return words < SMALL_TEXT and (job.background is not None or is_repetitive(bitext.source))
