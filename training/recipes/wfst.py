"""The builder of the `wfst` recipe: Kumar and Byrne's translation model of weighted finite-state transducers.

Its *templates* are phrase pairs of words, with their links. They are stored as a phrase table, from which
`decoding/wfst` builds the transducers. One of those cuts the source into phrases, by their unigram probabilities.

A *link* joins a source word to a target word that translates it. The table is made in *parts*, each with all the pairs
of some source phrases.
"""

import importlib

import numpy as np

from ...arrays.hashing import factorize, lookup
from ...modelfile import Contents
from ..bitext import Bitext
from ..job import TrainingJob
from ..phrases.building import phrase_limits, put_entries
from ..phrases.counting import OCCURRENCES, count_phrases
from ..phrases.extraction import cut_out
from ..phrases.lexical_weights import word_table
from ..phrases.scoring import PhraseScorer
from ..phrases.table import Entries
from .shared import alignment_matrices, start_model, translation_pairs

# The features' starting weights, in the groups that `--without` can leave out.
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
# By default, the most words that two swapped phrases span, or that a permutation moves within.
_DISTORTION_LIMIT = 6
# A word that was seen only inside longer phrases gets a template too, with this share of a real one's probability.
_MISSING_WORD_SHARE = 0.05


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the language model and the templates."""
    # This import fails with advice if the optional library for transducers is missing. Find that out before the work.
    importlib.import_module("...decoding.wfst.arrays", __package__)
    contents, streams = start_model(job, bitext, "wfst", GROUPS, _DISTORTION_LIMIT)
    put_entries(job, contents, _make_templates(job, translation_pairs(job, bitext)), streams)
    return contents


def _make_templates(job: TrainingJob, bitext: Bitext) -> list[Entries]:
    """Return the scored phrase pairs, in parts.

    Each has its links in the field `symbols`, and the log unigram probability of its source as "segmentation".
    """
    held_parts, smoother = count_phrases(bitext, phrase_limits(job, bitext), job.workers)
    scorer = PhraseScorer(bitext, smoother, word_table(bitext, job.vocabulary_sizes))
    scored_parts = []
    part_source_hashes = []
    part_source_counts = []
    for held_part in held_parts:
        counted = held_part.get()
        scored_parts.append(scorer.score(counted))
        # Note how often each distinct source phrase occurs, under the hash by which it is looked up below.
        _, first_of_source = factorize(counted.examples["source_hash"])
        part_source_hashes.append(cut_out(bitext, counted.examples[first_of_source]).source.hashes())
        part_source_counts.append(counted.source_marginals[first_of_source, OCCURRENCES])

    missing_words = scorer.score_missing_words([part.entries for part in scored_parts])
    for name in GROUPS["phrase"]:
        missing_words.entries.columns[name] += np.log(_MISSING_WORD_SHARE, dtype=np.float32)
    scored_parts.append(missing_words)

    source_hashes = np.concatenate(part_source_hashes)
    source_counts = np.concatenate([*part_source_counts, [1.0]])  # The last is for the index -1 of an unseen source.
    templates = []
    for phrases, entries in scored_parts:
        counts = source_counts[lookup(source_hashes, phrases.source.hashes())]
        entries.columns["segmentation"] = np.log(counts / source_counts.sum())
        templates.append(entries._replace(symbols=alignment_matrices(phrases)))
    return templates
