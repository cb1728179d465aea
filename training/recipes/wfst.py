"""The builder of the `wfst` recipe: Kumar and Byrne's template library, which has words in place of classes."""

import importlib

import numpy as np

from ...arrays.hashing import factorize, lookup
from ...modelfile import Contents
from ..bitext import Bitext
from ..job import Job
from ..phrases.building import phrase_limits, put_entries
from ..phrases.counting import count_phrases
from ..phrases.extraction import cut_out
from ..phrases.lexical_weights import word_table
from ..phrases.scoring import PhraseScorer
from ..phrases.table import Entries
from .shared import begin, matrices, translation_pairs

GROUPS = {
    "lm": {"lm": 0.5},
    "segmentation": {"segmentation": 0.0},
    "phrase": {"phrase_ahead": 0.3, "phrase_back": 0.2},
    "lexical": {"lexical_ahead": 0.1, "lexical_back": 0.15},
    "counts": {"seen_once": -0.1, "seen_twice": -0.05, "seen_more": 0.0},
    "words": {"words": 0.9},
    "phrases": {"phrases": 0.0},
    "deletions": {"deletions": -0.5, "unlinked_source": 0.0, "unlinked_target": 0.0},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.05},
    "orientation": {"enter_monotone": 0.3, "enter_swap": 0.3, "leave_swap": 0.2},
}
# In words: the most that two swapped phrases span, and the window of a permutation.
DISTORTION_LIMIT = 6
# A word that was only seen inside longer phrases gets a template too, with this share of a real one's probability.
_RESCUED_SHARE = 0.05


def _templates(job: Job, bitext: Bitext) -> list[Entries]:
    """The scored phrase pairs, with their alignment matrices and the unigram probability of their source."""
    held, smoother = count_phrases(bitext, phrase_limits(job, bitext), job.workers)
    scorer = PhraseScorer(bitext, smoother, word_table(bitext, job.sizes))
    scored, sources, counts = [], [], []
    for counted in (part.get() for part in held):
        first = factorize(counted.example["source"])[1]
        scored.append(scorer.score(counted))
        sources.append(cut_out(bitext, counted.example[first]).source.hashes())
        counts.append(counted.source[first, 0])
    scored.append(scorer.rescue([entries for _, entries in scored]))
    for name in GROUPS["phrase"]:
        scored[-1][1].columns[name] += np.log(_RESCUED_SHARE, dtype=np.float32)
    known = np.concatenate(sources)
    seen = np.concatenate([*counts, [1.0]])
    for phrases, entries in scored:
        entries.columns["segmentation"] = np.log(seen[lookup(known, phrases.source.hashes())] / seen.sum())
    return [entries._replace(symbols=matrices(phrases)) for phrases, entries in scored]


def build(job: Job, bitext: Bitext) -> Contents:
    importlib.import_module("...decoding.wfst.arrays", __package__)  # Without the extra, say so before the work.
    contents, streams = begin(job, bitext, "wfst", GROUPS, DISTORTION_LIMIT)
    put_entries(job, contents, _templates(job, translation_pairs(job, bitext)), streams)
    return contents
